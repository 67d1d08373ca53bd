//! The table and the automaton of a parser, as things to write.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::json;

use super::lalr::{Action, Parser, StateId};
use super::{NameId, ProductionId, Symbol, TokenId};
use crate::columns::align;
use crate::draw::{Drawing, Edge, Graph, State, json_document};
use crate::{Error, Format};

/// Beyond this, the text of a table is tens of megabytes of blanks.
const MAX_CELLS: usize = 2_000_000;

struct Table<'p>(&'p Parser);

struct Automaton<'p>(&'p Parser);

impl Parser {
    /// The actions and the gotos of each state.
    pub fn table(&self) -> impl Drawing {
        Table(self)
    }

    /// The states with their items.
    pub fn automaton(&self) -> impl Drawing {
        Automaton(self)
    }

    /// The columns of the table.
    fn symbols(&self) -> impl Iterator<Item = Symbol> {
        let tokens = (0..self.grammar.tokens.len()).map(|id| Symbol::Token(TokenId(id)));
        tokens.chain((1..self.grammar.names.len()).map(|id| Symbol::Name(NameId(id))))
    }

    /// `s4`, `r2`, `acc` or a state; a conflict is `s4/r2`.
    fn cell(&self, state: StateId, symbol: Symbol) -> String {
        let Symbol::Token(token) = symbol else {
            return self.states[state.0]
                .edges
                .get(&symbol)
                .map(|to| to.0.to_string())
                .unwrap_or_default();
        };
        let spell = |action| match action {
            Action::Shift(state) => format!("s{}", state.0),
            Action::Reduce(ProductionId::START) => "acc".to_owned(),
            Action::Reduce(id) => format!("r{}", id.0),
        };
        self.actions(state, token).map(spell).collect::<Vec<_>>().join("/")
    }

    fn spell_item(&self, item: usize) -> String {
        self.grammar.spell_production(self.items[item].production, Some(self.items[item].dot))
    }

    fn accepts(&self, state: StateId) -> bool {
        self.actions(state, self.grammar.end())
            .any(|action| action == Action::Reduce(ProductionId::START))
    }
}

impl Drawing for Table<'_> {
    fn render(&self, format: Format) -> Result<String, Error> {
        let (parser, grammar) = (self.0, &self.0.grammar);
        let productions = (0..grammar.productions.len())
            .map(|id| grammar.spell_production(ProductionId(id), None));
        let states = (0..parser.states.len()).map(StateId);
        if format == Format::Json {
            let row = |state: StateId| {
                let cells = parser
                    .symbols()
                    .map(|symbol| (grammar.spell(symbol), parser.cell(state, symbol)));
                let cells: BTreeMap<_, _> = cells.filter(|cell| !cell.1.is_empty()).collect();
                json!({"id": state.0, "cells": cells})
            };
            let head =
                format!("\"productions\": {}, \"states\"", json!(productions.collect::<Vec<_>>()));
            return Ok(json_document(&head, states.map(row)));
        }
        if !matches!(format, Format::Text | Format::Table) {
            return Err(no_picture());
        }
        if states.len() * parser.symbols().count() > MAX_CELLS {
            return Err(Error::new(format_args!(
                "the table has more than {MAX_CELLS} cells, the limit for text; try the json format"
            )));
        }
        let row = |first: String, cell: &dyn Fn(Symbol) -> String| {
            [first].into_iter().chain(parser.symbols().map(cell)).collect::<Vec<_>>()
        };
        let heading = row("state".to_owned(), &|symbol| grammar.spell(symbol).to_owned());
        let rows =
            states.map(|state| row(state.0.to_string(), &|symbol| parser.cell(state, symbol)));
        let numbered =
            productions.enumerate().skip(1).map(|(id, text)| vec![format!("r{id}"), text]);
        Ok(align(&[heading].into_iter().chain(rows).collect::<Vec<_>>())
            + "\n"
            + &align(&numbered.collect::<Vec<_>>()))
    }

    fn check_size(&self) -> Result<(), Error> {
        Err(no_picture())
    }
}

fn no_picture() -> Error {
    Error::new("a table's only formats are text and json; the automaton can be drawn")
}

impl Automaton<'_> {
    /// Each state with all its items. One that is complete shows its look-ahead.
    fn text(&self) -> String {
        let (parser, grammar, mut text) = (self.0, &self.0.grammar, String::new());
        for (id, state) in parser.states.iter().enumerate() {
            _ = writeln!(text, "state {id}");
            for item in state.items.clone() {
                _ = write!(text, "  {}", parser.spell_item(item));
                if parser.rest(item).is_empty() {
                    let lookahead: Vec<_> = parser.items[item]
                        .lookahead
                        .iter()
                        .map(|t| &*grammar.tokens[t.0])
                        .collect();
                    _ = write!(text, "  [{}]", lookahead.join(" "));
                }
                text.push('\n');
            }
            for (symbol, to) in parser.edges(StateId(id)) {
                _ = writeln!(text, "  on {} go to {}", grammar.spell(symbol), to.0);
            }
        }
        text
    }

    /// Each state with its kernel.
    fn graph(&self) -> Graph {
        let parser = self.0;
        let states = parser.states.iter().enumerate().map(|(id, state)| {
            let kernel =
                state.items.clone().take(state.kernel_len).map(|item| parser.spell_item(item));
            let edges = parser
                .edges(StateId(id))
                .map(|(symbol, to)| Edge::new(parser.grammar.spell(symbol), to.0));
            State {
                accepting: parser.accepts(StateId(id)),
                note: kernel.collect::<Vec<_>>().join("; "),
                edges: edges.collect(),
                ..State::default()
            }
        });
        Graph { states: states.collect(), ..Graph::default() }
    }
}

impl Drawing for Automaton<'_> {
    fn render(&self, format: Format) -> Result<String, Error> {
        match format {
            Format::Text => Ok(self.text()),
            Format::Table => Table(self.0).render(format),
            _ => self.graph().render(format),
        }
    }

    fn check_size(&self) -> Result<(), Error> {
        self.graph().check_size()
    }
}
