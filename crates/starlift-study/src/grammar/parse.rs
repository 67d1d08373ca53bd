//! The shift-reduce loop.
//!
//! A node of the tree is also an entry of the stack, linked to the entry below it. Nothing is ever
//! popped, so an earlier stack can be had back. That makes the list of expected tokens exact:
//! LALR(1) may reduce a few times before it sees an error, so each token is tried on the stack as
//! the last shift left it.

use std::ops::Range;

use starlift_syntax::internal::{Diagnostic, Outline, OutlineRow, visible};

use super::lalr::{Action, Parser, StateId};
use super::text::{Next, Text};
use super::{MAX_LEN, ProductionId, Symbol, TokenId, quote};
use crate::columns::align;
use crate::draw::Tree;
use crate::{Error, Format};

/// Empty rules can make a tree exponentially larger than its text.
const MAX_NODES: usize = 1_000_000;
const MAX_TRACED: usize = 100_000;
/// The indentation of a tree as text grows with its depth times its size.
const MAX_TEXT_DEPTH: usize = 2_000;
const MAX_TEXT_LEVELS: usize = 30_000_000;
/// How much of the stack and of the input a row of the trace shows.
const SHOWN_ENTRIES: usize = 8;
const SHOWN_CHARACTERS: usize = 40;

/// What became of a text.
#[derive(Debug)]
pub struct Parse {
    /// A table of the steps, if one was asked for.
    pub trace: String,
    /// The result.
    pub outcome: Outcome,
}

/// Whether a text is in the language.
#[derive(Debug)]
pub enum Outcome {
    /// It is, with this tree.
    Parsed(Outline),
    /// It is not: where, and what was expected there.
    Rejected(Error),
}

impl Outcome {
    /// The tree of a text, if it can be written in `format`.
    pub fn drawable(outline: Outline, format: Format) -> Result<Tree, Error> {
        let depths = || outline.rows.iter().map(|row| row.depth);
        let depth = depths().max().unwrap_or(0);
        if format == Format::Text
            && (depth > MAX_TEXT_DEPTH || depths().sum::<usize>() > MAX_TEXT_LEVELS)
        {
            return Err(Error::new(format_args!(
                "the tree is {depth} deep, and the limit for text is {MAX_TEXT_DEPTH}, or \
                 {MAX_TEXT_LEVELS} levels in all lines; try the json format"
            )));
        }
        Ok(Tree::from(outline))
    }
}

struct Node {
    symbol: Symbol,
    span: Range<usize>,
    /// The state after it, and the entry under it on the stack.
    state: StateId,
    below: usize,
    /// Its last child. The others are the entries between that and `below`.
    last_child: usize,
}

/// The entry at the bottom of the stack.
const BOTTOM: usize = 0;

struct Machine<'a> {
    parser: &'a Parser,
    text: Text<'a>,
    nodes: Vec<Node>,
    bytes_read: usize,
    rows: Option<Vec<Vec<String>>>,
}

impl Parser {
    /// Parses `text`. An error is a reduce/reduce conflict, or a limit.
    pub fn parse<'t>(&self, text: impl Into<Text<'t>>, traced: bool) -> Result<Parse, Error> {
        let text = text.into();
        self.conflicts().map_or(Ok(()), |report| Err(Error::new(report)))?;
        if text.given.len() as u64 > MAX_LEN {
            return Err(Error::new(format_args!(
                "the text is larger than the limit of {MAX_LEN} bytes"
            )));
        }
        let symbol = Symbol::Token(self.grammar.end());
        let bottom =
            Node { symbol, span: 0..0, state: StateId(0), below: BOTTOM, last_child: BOTTOM };
        let rows = traced.then(|| vec![["action", "stack", "input"].map(String::from).into()]);
        let mut machine = Machine { parser: self, text, nodes: vec![bottom], bytes_read: 0, rows };
        let outcome = machine.parse()?;
        Ok(Parse { trace: align(&machine.rows.unwrap_or_default()), outcome })
    }
}

impl Machine<'_> {
    fn parse(&mut self) -> Result<Outcome, Error> {
        let mut shifted = BOTTOM;
        loop {
            let (token, span) = self.token(shifted)?;
            let (top, action) = match token {
                Some(token) => self.reduce_before(shifted, token, span.start)?,
                None => (shifted, None),
            };
            self.note(top, action, span.start)?;
            match (action, token) {
                (Some(Action::Shift(state)), Some(token)) => {
                    let symbol = Symbol::Token(token);
                    shifted =
                        self.push(Node { symbol, span, state, below: top, last_child: top })?;
                }
                (Some(_), _) => return Ok(Outcome::Parsed(self.outline(top))),
                (None, _) => return self.rejection(shifted, token, span).map(Outcome::Rejected),
            }
        }
    }

    /// The token after the entry `shifted`, or else the character at which none begins.
    fn token(&mut self, shifted: usize) -> Result<(Option<TokenId>, Range<usize>), Error> {
        let (grammar, Node { state, span, .. }) = (&self.parser.grammar, &self.nodes[shifted]);
        let is_expected = |token| self.parser.actions(*state, token).next().is_some();
        Ok(match grammar.lexer.next(&self.text, span.end, &mut self.bytes_read, is_expected)? {
            (Next::Token(token), span) => (Some(token), span),
            (Next::Stray, span) => (None, span),
            (Next::End, span) => (Some(grammar.end()), span),
        })
    }

    /// Reduces while the table says so. Returns the stack, and the shift or the acceptance that
    /// comes next. `token` begins at `at`.
    fn reduce_before(
        &mut self,
        mut top: usize,
        token: TokenId,
        at: usize,
    ) -> Result<(usize, Option<Action>), Error> {
        loop {
            let action = self.parser.actions(self.nodes[top].state, token).next();
            let production = match action {
                Some(Action::Reduce(id)) if id != ProductionId::START => {
                    self.parser.grammar.production(id)
                }
                _ => return Ok((top, action)),
            };
            self.note(top, action, at)?;
            let (mut below, end) = (top, self.nodes[top].span.end);
            let mut start = end;
            for _ in &production.symbols {
                let child = &self.nodes[below];
                (below, start) =
                    (child.below, if child.span.is_empty() { start } else { child.span.start });
            }
            let symbol = Symbol::Name(production.name);
            let state = self.parser.states[self.nodes[below].state.0].edges[&symbol];
            top = self.push(Node { symbol, span: start..end, state, below, last_child: top })?;
        }
    }

    fn push(&mut self, node: Node) -> Result<usize, Error> {
        if self.nodes.len() > MAX_NODES {
            return Err(Error::new(format_args!("the tree has more than {MAX_NODES} nodes")));
        }
        self.nodes.push(node);
        Ok(self.nodes.len() - 1)
    }

    /// The entries from `top` down to just above `below`.
    fn entries(&self, top: usize, below: usize) -> impl Iterator<Item = usize> {
        let down = std::iter::successors(Some(top), |&entry| Some(self.nodes[entry].below));
        down.take_while(move |&entry| entry != below)
    }

    /// Adds a row to the trace, for `action` with the input from `at` on.
    fn note(&mut self, top: usize, action: Option<Action>, at: usize) -> Result<(), Error> {
        let Some(mut rows) = self.rows.take() else { return Ok(()) };
        if rows.len() > MAX_TRACED {
            return Err(Error::new(format_args!("the trace has more than {MAX_TRACED} steps")));
        }
        let grammar = &self.parser.grammar;
        let action = match action {
            Some(Action::Shift(state)) => format!("shift {}", state.0),
            Some(Action::Reduce(ProductionId::START)) => "accept".to_owned(),
            Some(Action::Reduce(id)) => format!("reduce {}", grammar.spell_production(id, None)),
            None => "error".to_owned(),
        };
        let mut entries = self.entries(top, BOTTOM).map(|entry| &self.nodes[entry]);
        let entry = |node: &Node| format!(" {} {}", grammar.spell(node.symbol), node.state.0);
        let mut stack: Vec<_> = entries.by_ref().take(SHOWN_ENTRIES).map(entry).collect();
        stack.push(if entries.next().is_some() { "..." } else { "0" }.to_owned());
        stack.reverse();
        drop(entries);
        rows.push(vec![
            action,
            stack.concat(),
            visible(&shortened(&self.text.plain[self.text.plain_offset(at)..])),
        ]);
        self.rows = Some(rows);
        Ok(())
    }

    fn outline(&self, root: usize) -> Outline {
        let (mut rows, mut pending) = (Vec::new(), vec![(root, 0)]);
        while let Some((entry, depth)) = pending.pop() {
            let Node { symbol, ref span, below, last_child, .. } = self.nodes[entry];
            // The items of a repetition are children of the rule that has it.
            if matches!(symbol, Symbol::Name(name) if name >= self.parser.grammar.first_part) {
                pending.extend(self.entries(last_child, below).map(|child| (child, depth)));
                continue;
            }
            let (name, span) = (self.parser.grammar.spell(symbol), span.clone());
            let label = match symbol {
                Symbol::Token(token) if !name.starts_with('"') => {
                    let read =
                        self.parser.grammar.lexer.read(&self.text, Some(token), span.clone());
                    format!("{name} {}", quote(read))
                }
                _ => name.to_owned(),
            };
            let span = self.text.mark + span.start..self.text.mark + span.end;
            rows.push(OutlineRow { depth, label, span: Some(span) });
            pending.extend(self.entries(last_child, below).map(|child| (child, depth + 1)));
        }
        Outline { rows }
    }

    fn rejection(
        &mut self,
        shifted: usize,
        found: Option<TokenId>,
        span: Range<usize>,
    ) -> Result<Error, Error> {
        let (grammar, rows) = (&self.parser.grammar, self.rows.take());
        let spell = |token: TokenId| match token == grammar.end() {
            true => "the end of the text",
            false => &grammar.tokens[token.0],
        };
        let mut expected = Vec::new();
        for token in
            (0..=grammar.end().0).map(TokenId).filter(|&token| Some(token) != grammar.error)
        {
            self.nodes.truncate(shifted + 1);
            expected
                .extend(self.reduce_before(shifted, token, span.start)?.1.map(|_| spell(token)));
        }
        self.rows = rows;
        let expected = match expected.split_last() {
            Some((last, others)) if !others.is_empty() => {
                format!("{} or {last}", others.join(", "))
            }
            Some((only, _)) => (*only).to_owned(),
            None => "nothing that this parser can read".to_owned(),
        };
        let text = quote(&shortened(grammar.lexer.read(&self.text, found, span.clone())));
        let found = match found.map(spell) {
            None => format!("{text}, which begins no token"),
            Some(name) if span.is_empty() || name.starts_with('"') => name.to_owned(),
            Some(name) => format!("{name} {text}"),
        };
        // The end of the text is shown after the last token, and not after the blanks that follow.
        let last = self.nodes[shifted].span.end;
        let span = if span.is_empty() { last..last } else { span };
        let span = self.text.plain_offset(span.start)..self.text.plain_offset(span.end);
        let before = &self.text.plain[..span.start];
        let line = before.matches('\n').count() + 1;
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        let message =
            format!("line {line}, column {column}: expected {expected}, but found {found}");
        Ok(Error::new(Diagnostic::new(&self.text.plain, span, message, None)))
    }
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(SHOWN_CHARACTERS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
