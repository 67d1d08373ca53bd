//! Thompson's construction as books draw it, which the compiler's own is too thrifty to resemble.
//!
//! Each part becomes an automaton with one start, which no edge enters, and one end, which no edge
//! leaves. So a concatenation can let the end of one part be the start of the next. A union and a
//! star each add a new start and a new end. States are numbered in the order that they are made,
//! which gives `(a|b)*abb` the familiar 0 to 10.

use std::ops::Range;

use starlift_runtime::ByteSet;
use starlift_syntax::internal::{CharSet, HirKind, Part, PartKind};

use super::located::Located;
use crate::Error;
use crate::machine::alphabet::Alphabet;
use crate::machine::{Edge, Label, Machine, State};

/// `root` must come from textbook notation, which has no classes, counts or assertions.
pub fn nfa(root: &Part) -> Result<Located, Error> {
    let (mut sets, mut pending) = (Vec::new(), vec![root]);
    while let Some(part) = pending.pop() {
        pending.extend(&part.subs);
        if let PartKind::Text { text, .. } = &part.kind {
            sets.extend(text.chars().map(|c| CharSet::from_ranges([(c, c)])));
        }
    }
    let machine = Machine::new(Alphabet::separating(sets)?, Vec::new());
    let mut builder = Builder { machine, spans: Vec::new() };
    let start = builder.state(root);
    let end = builder.build(root, start);
    builder.machine.states[end].accepting = true;
    Ok(Located { spans: builder.spans, ..Located::nowhere(builder.machine) })
}

struct Builder {
    machine: Machine,
    spans: Vec<Range<usize>>,
}

impl Builder {
    fn state(&mut self, part: &Part) -> usize {
        self.machine.states.push(State::default());
        self.spans.push(part.span.clone());
        self.spans.len() - 1
    }

    fn edge(&mut self, from: usize, label: Label, to: usize) {
        self.machine.states[from].edges.push(Edge { label, to, action: String::new() });
    }

    /// A new state, and an edge to it.
    fn after(&mut self, from: usize, label: Label, part: &Part) -> usize {
        let to = self.state(part);
        self.edge(from, label, to);
        to
    }

    /// Builds `part` from `start`, and returns its end.
    fn build(&mut self, part: &Part, start: usize) -> usize {
        self.spans[start] = part.span.clone();
        match &part.kind {
            PartKind::Text { text, .. } => text.chars().fold(start, |from, c| {
                let symbol = self.machine.alphabet.symbol_of(c);
                self.after(from, Label::Symbols(ByteSet::of(symbol)), part)
            }),
            PartKind::Leaf(hir) if *hir.kind() != HirKind::Empty => self.state(part),
            PartKind::Leaf(_) | PartKind::Flags => self.after(start, Label::Epsilon, part),
            PartKind::Group { .. } | PartKind::Concat => {
                part.subs.iter().fold(start, |from, sub| self.build(sub, from))
            }
            PartKind::Alternation => self.union(part, start),
            PartKind::Around { .. } | PartKind::Atomic => unreachable!("no textbook has these"),
            PartKind::Repeat { min, .. } => {
                let first = self.after(start, Label::Epsilon, part);
                let last = self.build(&part.subs[0], first);
                self.edge(last, Label::Epsilon, first);
                let end = self.after(last, Label::Epsilon, part);
                if *min == 0 {
                    self.edge(start, Label::Epsilon, end);
                }
                end
            }
        }
    }

    /// A union has two branches, so `a+b+c` is `(a+b)+c`: one fork inside another.
    fn union(&mut self, part: &Part, start: usize) -> usize {
        let (mut forks, mut first) = (Vec::new(), start);
        for _ in 1..part.subs.len() {
            forks.push(first);
            first = self.after(first, Label::Epsilon, part);
        }
        let mut end = self.build(&part.subs[0], first);
        for (branch, fork) in part.subs[1..].iter().zip(forks.into_iter().rev()) {
            let first = self.after(fork, Label::Epsilon, part);
            let last = self.build(branch, first);
            end = self.after(end, Label::Epsilon, part);
            self.edge(last, Label::Epsilon, end);
        }
        end
    }
}
