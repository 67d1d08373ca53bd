//! The sections of the page that show the compiler's stages, each with its size and its time.

use std::time::Duration;

use starlift_syntax::internal as syntax;

use super::data::Data;
use super::skipped;
use crate::compiled::Compiled;
use crate::draw::{Drawing, Tree, xml_escape};
use crate::machine::Machine;
use crate::subject::Pattern;
use crate::subject::Subject;
use crate::{Error, Format, Stage, stage, timed};

/// Where a listing is cut, in lines and in bytes.
const MAX_LINES: usize = 3000;
const MAX_BYTES: usize = 300_000;

/// A stage's anchor, its title, and what its pass does.
type Heading = (&'static str, &'static str, &'static str);

#[rustfmt::skip]
mod headings {
    use super::Heading;
    pub const TOKENS: Heading = ("tokens", "Tokens",
        "The lexer cuts the pattern into tokens. Each keeps its span of bytes, so that an error can point at it.");
    pub const AST: Heading = ("ast", "Syntax tree",
        "The parser builds the tree as the pattern was written: repetition binds tightest, then concatenation, then alternation.");
    pub const HIR: Heading = ("hir", "HIR",
        "Flags, escapes and set operators are resolved, adjacent literals are joined, and a choice of single characters becomes a class.");
    pub const NFA: Heading = ("nfa", "NFA",
        "Thompson's construction gives each node of the tree a few states. An ε edge reads nothing, so several states can be live at once. A text is accepted if it can end in a double circle.");
    pub const TYPED: Heading = ("nfa", "NFA",
        "The automaton as it was given. An ε edge reads nothing, and several states can be live at once. A text is accepted if it can end in a double circle.");
    pub const DFA: Heading = ("dfa", "DFA",
        "The powerset construction makes one state of each set of NFA states that can be live together; the set is in braces. A missing edge rejects the text.");
    pub const MIN: Heading = ("min", "Minimal DFA",
        "Hopcroft's algorithm merges the DFA states that no text tells apart; they are in braces. No DFA for this language has fewer states.");
    pub const SEARCH: Heading = ("search", "Search DFA",
        "The matcher repeats those three passes over UTF-8 bytes, for a match that starts at a given place and may end anywhere. Its edges also act: they accept the text before their byte, and keep the positions of groups in registers.");
    pub const PLAN: Heading = ("plan", "Plan",
        "The planner chooses a filter that skips text where no match can start, and a shape for each state: how its code finds the next one.");
    pub const CLIF: Heading = ("clif", "Cranelift IR",
        "Each state becomes a few blocks, and each edge a branch. The current state is no longer a number in a variable, but the place in the code.");
    pub const ASM: Heading = ("asm", "Machine code",
        "Cranelift allocates registers and emits these bytes. Labels mark where each state begins.");
}

/// What a section shows.
struct Shown {
    size: String,
    time: Duration,
    html: String,
}

#[derive(Default)]
pub struct Sections {
    pub links: String,
    pub body: String,
}

impl Sections {
    fn section(&mut self, (id, title, about): Heading, shown: Result<Shown, Error>) {
        let (figures, html) = match shown {
            Ok(Shown { size, time, html }) => (format!("{size} · {time:.1?}"), html),
            Err(error) => (String::new(), skipped(&error)),
        };
        self.links += &format!("<a href=\"#{id}\">{title}</a>");
        self.body += &format!(
            "<section id=\"{id}\">\n<h2>{title} <small>{figures}</small></h2>\n\
             <p class=\"about\">{about}</p>\n{html}</section>\n"
        );
    }

    pub fn automata(&mut self, subject: &Subject, data: &mut Data) {
        let (nfa, time) = timed(|| subject.located());
        let nfa = match nfa {
            Ok(nfa) => nfa,
            Err(error) => return self.section(headings::NFA, Err(error)),
        };
        data.add_nfa(&nfa);
        let heading = if subject.pattern().is_ok() { headings::NFA } else { headings::TYPED };
        self.section(heading, Ok(textbook("nfa", &nfa.machine, time, data)));
        if !nfa.asks.is_empty() {
            let cause = "this NFA asks questions about the text around it, and a textbook DFA cannot; \
                         the search DFA below can";
            return self.section(headings::DFA, Err(Error::new(cause)));
        }
        match subject.determinize(&nfa.machine) {
            Ok(all) => {
                data.add_dfas(&all.dfa.0, &all.min.0);
                self.section(headings::DFA, Ok(textbook("dfa", &all.dfa.0, all.dfa.1, data)));
                self.section(headings::MIN, Ok(textbook("min", &all.min.0, all.min.1, data)));
            }
            Err(error) => self.section(headings::DFA, Err(error)),
        }
    }

    pub fn front_end(&mut self, subject: &Subject, pattern: &Pattern) {
        let (tokens, time) = timed(|| stage::drawing(subject, Stage::Tokens)?.render(Format::Text));
        let shown = |text: String| Shown {
            size: count(text.lines().count(), "token"),
            time,
            html: listing(&text),
        };
        self.section(headings::TOKENS, tokens.map(shown));
        let tree = |tree: Tree, time| Shown {
            size: count(tree.node_count(), "node"),
            time,
            html: picture(&tree, None),
        };
        let (ast, time) = timed(|| stage::syntax_tree(subject));
        self.section(headings::AST, ast.map(|ast| tree(ast, time)));
        let Ok(ast) = syntax::ast(&pattern.text, &pattern.config) else { return };
        let (Ok(parsed), time) = timed(|| syntax::hir(&ast, &pattern.config)) else { return };
        self.section(headings::HIR, Ok(tree(parsed.hir.outline(&pattern.names()).into(), time)));
    }

    pub fn back_end(&mut self, pattern: &Pattern, subject: &Subject, data: &mut Data) {
        let (compiled, nfa_time) = timed(|| Compiled::new(pattern, subject));
        let compiled = match compiled {
            Ok(compiled) => compiled,
            Err(error) => return self.section(headings::SEARCH, Err(error)),
        };
        let (whole, whole_time) = timed(|| compiled.whole());
        let view =
            whole.as_ref().ok().map(|stages| compiled.view(compiled.machine(&stages.minimal)));
        let (native, time) = timed(|| compiled.native(whole).map(|native| (native.plan(), native)));
        let (plan, native) = match native {
            Ok(planned) => planned,
            Err(error) => return self.section(headings::SEARCH, Err(error)),
        };
        let partial = "<p class=\"about\">The whole is too large to build, so these are the states nearest the \
                       start. Past <code>exit</code>, a search builds states as it needs them.</p>\n";
        let (view, remark) = view.map_or_else(|| (native.view(), partial), |whole| (whole, ""));
        let graph = view.graph();
        data.add_graph("search", &graph);
        let mut size = size(view.machine.size());
        if graph.states.len() < view.machine.states.len() {
            size +=
                &format!(", folded to {} states that read whole characters", graph.states.len());
        }
        let html = remark.to_owned() + &picture(&graph, Some("search").filter(|id| data.has(id)));
        self.section(headings::SEARCH, Ok(Shown { size, time: nfa_time + whole_time, html }));

        let shown = |size, time, text: &str| Shown { size, time, html: listing(text) };
        self.section(headings::PLAN, Ok(shown(count(native.state_count(), "state"), time, &plan)));
        let (clif, time) = timed(|| native.clif());
        self.section(
            headings::CLIF,
            clif.map(|(text, blocks)| shown(count(blocks, "block"), time, &text)),
        );
        let (code, time) = timed(|| native.code());
        let asm = code.map(|c| shown(count(c.bytes().len(), "byte"), time, &native.assembly(&c)));
        self.section(headings::ASM, asm);
    }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn size((states, edges): (usize, usize)) -> String {
    format!("{}, {}", count(states, "state"), count(edges, "edge"))
}

fn textbook(id: &str, machine: &Machine, time: Duration, data: &Data) -> Shown {
    Shown {
        size: size(machine.size()),
        time,
        html: picture(machine, Some(id).filter(|id| data.has(id))),
    }
}

/// The picture, and the text form for what a picture cuts short. If the script knows the drawing as
/// `automaton`, it can draw any part of it, and there need be no picture of the whole.
fn picture(drawing: &dyn Drawing, automaton: Option<&str>) -> String {
    let figure = match (drawing.render(Format::Svg), automaton) {
        (Ok(svg), None) => format!("<figure><div class=\"picture\">{svg}</div></figure>\n"),
        (Err(error), None) => skipped(&error),
        (svg, Some(id)) => {
            let svg = svg.unwrap_or_default();
            format!("<figure data-automaton=\"{id}\"><div class=\"picture\">{svg}</div></figure>\n")
        }
    };
    let text = listing(&drawing.render(Format::Text).unwrap_or_default());
    format!("{figure}<details><summary>As text</summary>{text}</details>\n")
}

fn listing(text: &str) -> String {
    let lines = text.match_indices('\n').nth(MAX_LINES).map_or(text.len(), |(at, _)| at);
    let cut = text.floor_char_boundary(lines.min(MAX_BYTES));
    let more = if cut < text.len() { "\n… `starlift dump` prints the rest." } else { "" };
    format!("<pre>{}{more}</pre>\n", xml_escape(&text[..cut]))
}
