//! The page of `explain`: one HTML file with every stage, which loads nothing.
//!
//! Whatever comes from the user is escaped where it enters the page, in `code`, `listing` or a
//! picture. A stage that fails or is too large leaves a line that says why, and the rest goes on.

mod stepper;

use std::time::Duration;

use starlift_syntax::internal::{self as syntax, visible};

use crate::compiled::{self, Compiled, Cpu};
use crate::draw::{Drawing, Tree, xml_escape};
use crate::machine::Machine;
use crate::machine::flat::Flat;
use crate::machine::passes::determinize;
use crate::study::Pattern;
use crate::{Error, Format, Study, timed};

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
struct Page {
    links: String,
    body: String,
}

pub fn page(study: &Study, text: &str) -> String {
    let mut page = Page::default();
    let pattern = study.pattern().ok();
    if let Some(pattern) = pattern {
        page.front_end(pattern);
    }
    page.automata(study, text);
    if let Some(pattern) = pattern {
        page.back_end(pattern, study.cpu);
    }
    let title = pattern.map_or("automaton".into(), |pattern| {
        let cut = pattern.text.floor_char_boundary(400);
        xml_escape(&visible(&pattern.text[..cut]))
            + if cut < pattern.text.len() { "…" } else { "" }
    });
    let (style, script) = (include_str!("style.css"), include_str!("stepper.js"));
    let Page { links, body } = page;
    format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{title} · starlift</title>
<style>
{style}</style>
<h1><code>{title}</code></h1>
<nav>{links}</nav>
{body}<script>
{script}</script>
</html>
"#
    )
}

impl Page {
    fn section(&mut self, (id, title, about): Heading, shown: Result<Shown, Error>) {
        let (figures, html) = match shown {
            Ok(Shown { size, time, html }) => (format!("{size} · {time:.1?}"), html),
            Err(error) => (String::new(), skipped(&error)),
        };
        self.links += &format!("<a href=\"#{id}\">{title}</a>");
        self.body += &format!(
            "<section id=\"{id}\">\n<h2>{title} <small>{figures}</small></h2>\n<p>{about}</p>\n\
             {html}</section>\n"
        );
    }

    fn front_end(&mut self, pattern: &Pattern) {
        let Pattern { text, config, .. } = pattern;
        let (tokens, time) = timed(|| syntax::tokens(text, config));
        let shown = tokens.map(|tokens| Shown {
            size: count(tokens.list.len(), "token"),
            time,
            html: listing(&tokens.to_string()),
        });
        self.section(headings::TOKENS, shown.map_err(Error::from));
        let tree = |outline, time| {
            let tree = Tree::from(outline);
            Shown { size: count(tree.node_count(), "node"), time, html: picture(&tree) }
        };
        let (Ok(ast), time) = timed(|| syntax::ast(text, config)) else { return };
        self.section(headings::AST, Ok(tree(ast.outline(), time)));
        let (Ok(parsed), time) = timed(|| syntax::hir(&ast, config)) else { return };
        self.section(headings::HIR, Ok(tree(parsed.hir.outline(&pattern.names()), time)));
    }

    fn automata(&mut self, study: &Study, text: &str) {
        let (nfa, time) = timed(|| study.nfa());
        let passes = nfa.as_ref().map_err(Error::clone).and_then(|n| determinize(n, &Flat::new(n)));
        self.body += "<div id=\"automata\">\n";
        if let (Ok(nfa), Ok(passes)) = (&nfa, &passes) {
            self.body += &stepper::stepper(nfa, passes, text);
        }
        self.section(headings::NFA, nfa.map(|nfa| automaton(&nfa, time)));
        let passes = passes.as_ref().map_err(Error::clone);
        self.section(headings::DFA, passes.clone().map(|all| automaton(&all.dfa.0, all.dfa.1)));
        self.section(headings::MIN, passes.map(|all| automaton(&all.min.0, all.min.1)));
        self.body += "</div>\n";
    }

    fn back_end(&mut self, pattern: &Pattern, cpu: Cpu) {
        let (compiled, nfa_time) = timed(|| Compiled::new(pattern, cpu));
        let compiled = match compiled {
            Ok(compiled) => compiled,
            Err(error) => return self.section(headings::SEARCH, Err(error)),
        };
        let (whole, time) = timed(|| compiled.whole());
        let min = whole.as_ref().map(|stages| compiled.machine(&stages.minimal));
        let shown = min.map(|min| automaton(&min, nfa_time + time));
        self.section(headings::SEARCH, shown.map_err(Error::clone));

        let (stages, time) = timed(|| compiled.native(whole).map(|s| (compiled.plan(&s), s.plan)));
        let (text, plan) = match stages {
            Ok(planned) => planned,
            Err(error) => return self.section(headings::PLAN, Err(error)),
        };
        let shown = |size, time, text: &str| Shown { size, time, html: listing(text) };
        self.section(headings::PLAN, Ok(shown(count(plan.states().len(), "state"), time, &text)));
        let (clif, time) = timed(|| compiled.clif(&plan));
        let blocks = |text: &str| count(text.matches("\nblock").count(), "block");
        self.section(headings::CLIF, clif.map(|text| shown(blocks(&text), time, &text)));
        let (code, time) = timed(|| compiled.code(&plan));
        let asm = code.map(|c| shown(count(c.bytes().len(), "byte"), time, &compiled::listing(&c)));
        self.section(headings::ASM, asm);
    }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn automaton(machine: &Machine, time: Duration) -> Shown {
    let (states, edges) = machine.size();
    let size = format!("{}, {}", count(states, "state"), count(edges, "edge"));
    Shown { size, time, html: picture(machine) }
}

/// The picture, and the text form for what a picture cuts short.
fn picture(drawing: &dyn Drawing) -> String {
    let svg =
        drawing.render(Format::Svg).map(|svg| format!("<div class=\"picture\">{svg}</div>\n"));
    let text = listing(&drawing.render(Format::Text).unwrap_or_default());
    svg.unwrap_or_else(|error| skipped(&error))
        + &format!("<details><summary>As text</summary>{text}</details>\n")
}

fn listing(text: &str) -> String {
    let lines = text.match_indices('\n').nth(MAX_LINES).map_or(text.len(), |(at, _)| at);
    let cut = text.floor_char_boundary(lines.min(MAX_BYTES));
    let more = if cut < text.len() { "\n… `starlift dump` prints the rest." } else { "" };
    format!("<pre>{}{more}</pre>\n", xml_escape(&text[..cut]))
}

fn skipped(error: &Error) -> String {
    format!("<p class=\"skipped\">Not shown: {}.</p>\n", xml_escape(&error.to_string()))
}
