//! A list of strings as a trie, by a radix sort of their offsets: the strings of a node are sorted by
//! their next unit, and each group becomes a child. A unit is a byte, or a character where letters of
//! any script are folded. As in `trie`, no string moves across one that has ended.

use starlift_syntax::internal::{Folding, List};

use super::trie::{self, Word};
use super::{Graph, Transition};
use crate::NfaId;

/// What lies below this many forks is built later. The NFA may be built inside a search, on a small stack.
const MAX_DEPTH: usize = 6;

/// The unread part of a string, and the unit that was read last.
#[derive(Clone, Copy)]
struct Rest {
    at: u32,
    end: u32,
    unit: u32,
}

struct Builder<'a> {
    graph: &'a mut Graph,
    list: &'a List,
    exit: NfaId,
    /// The children of the nodes under construction, innermost last.
    children: Vec<(u32, NfaId)>,
    transitions: Vec<Transition>,
    /// Strings to build later, and the state that is to read them.
    postponed: Vec<(NfaId, &'a mut [Rest])>,
}

/// States that read any string of `list`, earlier ones having priority, and go on to `exit`.
pub(super) fn build(graph: &mut Graph, list: &List, exit: NfaId) -> NfaId {
    graph.has_long_list = true;
    let rest = |span: std::ops::Range<u32>| Rest { at: span.start, end: span.end, unit: 0 };
    let mut strings: Vec<Rest> = list.spans().map(rest).collect();
    let (children, transitions, postponed) = Default::default();
    let mut builder = Builder { graph, list, exit, children, transitions, postponed };
    let start = builder.node(&mut strings, 0);
    while let Some((id, strings)) = builder.postponed.pop() {
        let built = builder.node(strings, 0);
        builder.graph.states[id.index()] = builder.graph.states[built.index()];
    }
    start
}

impl<'a> Builder<'a> {
    /// States that read any of `strings`: a chain for the prefix that they share, and then a fork.
    ///
    /// A string that ends with that prefix splits the others into those listed before it and after
    /// it, to keep their priorities. So `ab|a|ac` reads `a`, and then tries `b`, the exit, and `c`,
    /// in that order.
    fn node(&mut self, strings: &'a mut [Rest], depth: usize) -> NfaId {
        if let [only] = *strings {
            return self.chain(only.at, only.end, self.exit);
        }
        if depth > MAX_DEPTH && strings.iter().any(|rest| rest.at < rest.end) {
            // A placeholder, which `build` overwrites with the real state.
            let id = self.graph.add_choice(&[]);
            self.postponed.push((id, strings));
            return id;
        }
        let (start, shared) = (strings[0].at, self.shared_len(strings));
        strings.iter_mut().for_each(|rest| rest.at += shared);
        let fork = match strings.iter().position(|rest| rest.at == rest.end) {
            None => self.fork(strings, depth),
            Some(ended) => {
                let (before, after) = strings.split_at_mut(ended);
                // A string that is listed again adds nothing.
                let mut kept = 0;
                for index in 0..after.len() {
                    after[kept] = after[index];
                    kept += usize::from(after[kept].at < after[kept].end);
                }
                let mut fork =
                    |side: &'a mut [Rest]| (!side.is_empty()).then(|| self.fork(side, depth));
                let (before, after) = (fork(before), fork(&mut after[..kept]));
                let order = [before, Some(self.exit), after];
                self.graph.add_choice(&order.into_iter().flatten().collect::<Vec<_>>())
            }
        };
        self.chain(start, start + shared, fork)
    }

    /// The bytes in the units with which all `strings` begin.
    fn shared_len(&self, strings: &[Rest]) -> u32 {
        let text = self.list.text();
        let bytes = |rest: &Rest| &text.as_bytes()[rest.at as usize..rest.end as usize];
        let mut shared = bytes(&strings[0]);
        for other in &strings[1..] {
            shared = &shared[..shared.iter().zip(bytes(other)).take_while(|(a, b)| a == b).count()];
            if shared.is_empty() {
                break;
            }
        }
        let start = strings[0].at as usize;
        match self.list.folding() {
            Folding::Unicode => (text.floor_char_boundary(start + shared.len()) - start) as u32,
            _ => shared.len() as u32,
        }
    }

    /// A state that reads the next unit of `strings`, of which none has ended.
    fn fork(&mut self, strings: &'a mut [Rest], depth: usize) -> NfaId {
        let (text, folding) = (self.list.text(), self.list.folding());
        for rest in strings.iter_mut() {
            let (unit, len) = match text.as_bytes()[rest.at as usize] {
                0x80.. if folding == Folding::Unicode => {
                    let c = text[rest.at as usize..].chars().next().expect("it has not ended");
                    (c.into(), c.len_utf8())
                }
                byte => (byte.into(), 1),
            };
            (rest.unit, rest.at) = (unit, rest.at + len as u32);
        }
        strings.sort_by_key(|rest| rest.unit);
        let first = self.children.len();
        for group in strings.chunk_by_mut(|a, b| a.unit == b.unit) {
            let child = (group[0].unit, self.node(group, depth + 1));
            self.children.push(child);
        }
        self.reader(first)
    }

    /// States that read this part of the list's text and go on to `next`.
    fn chain(&mut self, start: u32, end: u32, next: NfaId) -> NfaId {
        let (text, span) = (self.list.text(), start as usize..end as usize);
        let folding = self.list.folding();
        if folding == Folding::Exact {
            return trie::chain(self.graph, &text.as_bytes()[span], next);
        }
        let link = |next, unit: u32| {
            self.children.push((unit, next));
            self.reader(self.children.len() - 1)
        };
        match folding {
            Folding::Unicode => text[span].chars().map(u32::from).rfold(next, link),
            _ => text.as_bytes()[span].iter().map(|&byte| u32::from(byte)).rfold(next, link),
        }
    }

    /// Takes the children from `first` on, and returns a state that reads any case of their units.
    #[inline(never)]
    fn reader(&mut self, first: usize) -> NfaId {
        let folding = self.list.folding();
        // The spellings of more than a byte, each with its length and target.
        let mut wide = Vec::new();
        self.transitions.clear();
        for (unit, next) in self.children.drain(first..) {
            let edge = |byte| Transition { first: byte, last: byte, target: next.0 };
            if folding == Folding::Exact || folding == Folding::Ascii && unit >= 0x80 {
                self.transitions.push(edge(unit as u8));
                continue;
            }
            let cases = folding.cases(char::from_u32(unit).expect("it is a character"));
            for c in cases.ranges().iter().flat_map(|&(first, last)| first..=last) {
                let mut bytes = [0; 4];
                match c.encode_utf8(&mut bytes).len() {
                    1 => self.transitions.push(edge(bytes[0])),
                    len => wide.push((bytes, len, next)),
                }
            }
        }
        wide.sort_unstable();
        for group in wide.chunk_by(|a, b| a.0[0] == b.0[0]) {
            let tails =
                group.iter().map(|(bytes, len, next)| Word { rest: &bytes[1..*len], next: *next });
            let (lead, target) =
                (group[0].0[0], trie::build(self.graph, &mut Vec::from_iter(tails)));
            self.transitions.push(Transition { first: lead, last: lead, target: target.0 });
        }
        self.transitions.sort_unstable_by_key(|edge| edge.first);
        // Join neighboring ranges that have the same target.
        self.transitions.dedup_by(|edge, kept| {
            let joins = edge.target == kept.target && edge.first - 1 == kept.last;
            kept.last = if joins { edge.last } else { kept.last };
            joins
        });
        let state = self.graph.reader(&self.transitions);
        self.graph.add(state)
    }
}
