//! Thompson's construction, from back to front: each expression is compiled knowing the state
//! that follows it, so no edge needs patching except a loop's, and no state is a bare ε.
//!
//! Repeats take the shapes that the `regex` crate gives them, since with a body that can match
//! nothing the shape decides which match wins. `empty` has the shape for other dialects.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use starlift_syntax::internal::{
    Capture, Class, EmptyLoops, Folding, Hir, HirKind, Parsed, Repeat,
};

use super::around::Purpose;
use super::atomic::Guards;
use super::shadow::{ClassLoop, Shadows};
use super::trie::{self, Word};
use super::utf8::Templates;
use super::{Direction, Graph, Nfa, Question, State, Transition, list};
use crate::{Alphabet, Assertion, NfaId, PatternId, Slot};

/// How to build an NFA.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The most bytes that the NFA may take.
    pub size_limit: usize,
    /// Whether the text is UTF-8, in which no match may split a character.
    pub utf8: bool,
    /// Whether its bytes are those of valid UTF-8, and not symbols that stand for characters. The first byte
    /// of a character can then settle a question.
    pub decodes: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { size_limit: 10 << 20, utf8: true, decodes: false }
    }
}

/// The NFA would be larger than [`Options::size_limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooBig {
    /// The limit, in bytes.
    pub limit: usize,
}

impl fmt::Display for TooBig {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the pattern's NFA exceeds the size limit of {} bytes", self.limit)
    }
}

impl std::error::Error for TooBig {}

/// Whatever the limit, offsets into the edge lists must fit in 32 bits.
pub(super) const MAX_BYTES: usize = (u32::MAX / 2) as usize;

/// Builds one NFA for all of `patterns`, in which earlier patterns have priority.
pub fn thompson(patterns: &[Parsed], options: Options) -> Result<Nfa, TooBig> {
    build(patterns, options, None)
}

/// The same NFA over the symbols of `alphabet`, which must be one for these patterns. It asks the same
/// questions by the same numbers.
pub fn folded_thompson(
    patterns: &[Parsed],
    options: Options,
    alphabet: Arc<Alphabet>,
) -> Result<Nfa, TooBig> {
    build(patterns, options, Some(alphabet))
}

fn build(
    patterns: &[Parsed],
    options: Options,
    alphabet: Option<Arc<Alphabet>>,
) -> Result<Nfa, TooBig> {
    let mut builder = Builder {
        graph: Graph::with_room(),
        templates: Templates::over(alphabet),
        patterns,
        slot_count: patterns.iter().map(Parsed::slot_count).max().unwrap_or(2),
        limit: options.size_limit,
        decodes: options.decodes,
        allowance: options.size_limit.saturating_add(exempt_bytes(patterns)).min(MAX_BYTES),
        ..Builder::default()
    };
    let branches: Vec<_> = (patterns.iter().enumerate())
        .map(|(id, parsed)| (&parsed.hir, builder.graph.add(State::Match(PatternId::new(id)))))
        .collect();
    let start = builder.alternation(&branches, Branches::Patterns)?;
    builder.check()?;
    let may_be_empty = patterns.iter().any(|parsed| parsed.hir.min_len() == Some(0));
    let mut nfa = Nfa::new(builder.graph, start, Direction::Forward, options.utf8 && may_be_empty);
    (nfa.slot_count, nfa.alphabet) = (builder.slot_count, builder.templates.alphabet);
    if nfa.questions().is_empty() {
        nfa.shadows = Shadows::of(&nfa, &builder.wide_loops);
    }
    Ok(nfa)
}

/// `regex` builds no NFA for a plain list of words, and so accepts one of any length. Such a list
/// cannot grow beyond its own text, so it is left out of the limit here too.
fn exempt_bytes(patterns: &[Parsed]) -> usize {
    let [parsed] = patterns else { return 0 };
    fn plain_len(hir: &Hir) -> Option<usize> {
        if let Some(list) = hir.list() {
            return (list.folding() == Folding::Exact).then_some(list.text().len());
        }
        match hir.kind() {
            HirKind::Literal(bytes) => Some(bytes.len()),
            HirKind::Concat(subs) | HirKind::Alternation(subs) => subs.iter().map(plain_len).sum(),
            _ => None,
        }
    }
    plain_len(&parsed.hir).map_or(0, |len| (len + 1) * 2 * size_of::<State>())
}

/// Whether it is a class with all printable ASCII characters, such as `.`.
fn is_wide(hir: &Hir) -> bool {
    match hir.node() {
        Some(HirKind::Class(Class::Bytes(set))) => {
            set.ranges().iter().any(|r| r.0 <= b' ' && r.1 >= b'~')
        }
        Some(HirKind::Class(Class::Unicode(set))) => {
            set.ranges().iter().take_while(|r| r.0 <= ' ').any(|r| r.1 >= '~')
        }
        _ => false,
    }
}

/// How groups are recorded at the place that is being compiled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Tagging {
    /// They are not.
    Off,
    /// A match passes the place at most once.
    #[default]
    Once,
    /// It may pass again.
    Repeated,
}

/// What the branches of an alternation are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Branches {
    /// The patterns, each of which leads to the state with its own number.
    Patterns,
    Parts,
}

#[derive(Default)]
pub(super) struct Builder<'h> {
    /// The NFA under construction, its classes, and the states of its atomic groups.
    pub(super) graph: Graph,
    pub(super) templates: Templates<'h>,
    pub(super) settled: Vec<Range<usize>>,
    /// The pattern that it accepts at the current place, and how groups are recorded there.
    pub(super) pattern: PatternId,
    pub(super) tagging: Tagging,
    patterns: &'h [Parsed],
    /// The index of the one that is being compiled.
    current: usize,
    pub(super) slot_count: usize,
    /// The size limit that errors report, and the bytes that may really be taken: see
    /// `exempt_bytes`.
    limit: usize,
    allowance: usize,
    /// The bytes of the other NFAs, which are the bodies of questions.
    pub(super) spent: usize,
    pub(super) question_count: usize,
    pub(super) decodes: bool,
    /// What has been made for each body, by its address, since a repetition compiles it again.
    pub(super) questions: FxHashMap<(*const Hir, Purpose), Arc<Question>>,
    pub(super) guards: FxHashMap<(*const Hir, Tagging), Arc<Guards>>,
    /// The bodies of look-around, in order.
    pub(super) tested: Vec<(&'h Hir, Arc<Question>)>,
    /// The loops that may shadow other states.
    wide_loops: Vec<ClassLoop>,
}

impl<'h> Builder<'h> {
    pub(super) fn check(&self) -> Result<(), TooBig> {
        if self.graph.bytes() + self.spent > self.allowance {
            Err(TooBig { limit: self.limit })
        } else {
            Ok(())
        }
    }

    /// Returns the state that matches `hir` and goes on to `next`.
    pub(super) fn compile(&mut self, hir: &'h Hir, next: NfaId) -> Result<NfaId, TooBig> {
        self.check()?;
        if let Some(list) = hir.list() {
            return Ok(list::build(&mut self.graph, list, next));
        }
        match hir.kind() {
            HirKind::Empty => Ok(next),
            HirKind::Literal(bytes) => {
                Ok(match self.templates.alphabet.as_ref().filter(|_| !bytes.is_ascii()) {
                    Some(alphabet) => trie::chain(&mut self.graph, &alphabet.spell(bytes), next),
                    None => trie::chain(&mut self.graph, bytes, next),
                })
            }
            HirKind::Class(class) => Ok(self.class(class, next)),
            HirKind::Look(_) => self.concat(std::slice::from_ref(hir), next),
            HirKind::Concat(items) => self.concat(items, next),
            HirKind::Repeat(repeat) => self.repeat(repeat, next),
            HirKind::Around(around) => self.around(around, next),
            HirKind::Atomic(body) => self.atomic(body, next),
            HirKind::Capture(capture) if self.tagging == Tagging::Off => {
                self.compile(&capture.sub, next)
            }
            HirKind::Capture(Capture { index: 0, .. }) => {
                // This is `\K`. Its position goes in an extra group, after the pattern's own.
                let slot = Slot::new(self.patterns[self.current].slot_count() - 2);
                Ok(self.graph.add(State::Tag { slot, next }))
            }
            HirKind::Capture(capture) => {
                let close = self.graph.add(State::Tag { slot: Slot(2 * capture.index + 1), next });
                let next = self.compile(&capture.sub, close)?;
                Ok(self.graph.add(State::Tag { slot: Slot(2 * capture.index), next }))
            }
            HirKind::Alternation(branches) => {
                let branches: Vec<_> = branches.iter().map(|hir| (hir, next)).collect();
                self.alternation(&branches, Branches::Parts)
            }
        }
    }

    fn concat(&mut self, items: &'h [Hir], mut next: NfaId) -> Result<NfaId, TooBig> {
        for (index, item) in items.iter().enumerate().rev() {
            next = if let Some(&HirKind::Look(look)) = item.node() {
                let assertion = Assertion::between(&items[..index], look, &items[index + 1..])
                    .among_surrogates(self.patterns[self.current].flavor.surrogates);
                self.graph.add(State::Assert { assertion, next })
            } else {
                self.compile(item, next)?
            };
        }
        Ok(next)
    }

    /// Each branch has its own successor. Neighboring literals share a trie.
    fn alternation(
        &mut self,
        branches: &[(&'h Hir, NfaId)],
        kind: Branches,
    ) -> Result<NfaId, TooBig> {
        let is_folded = self.templates.alphabet.is_some();
        let word = |&(hir, next): &(&'h Hir, NfaId)| match hir.node()? {
            HirKind::Literal(rest) if !is_folded || rest.is_ascii() => Some(Word { rest, next }),
            _ => None,
        };
        let mut starts = Vec::new();
        for run in branches.chunk_by(|a, b| word(a).is_some() && word(b).is_some()) {
            starts.push(if let [(hir, next)] = *run {
                if kind == Branches::Patterns {
                    (self.current, self.pattern) = (next.index(), PatternId(next.0));
                }
                self.compile(hir, next)?
            } else {
                trie::build(&mut self.graph, &mut run.iter().filter_map(word).collect::<Vec<_>>())
            });
        }
        Ok(self.graph.add_choice(&starts))
    }

    /// Builds the optional part of a repeat, and then the required copies before it:
    ///
    /// ```text
    /// x{2,4}   x x (x (x)?)?
    /// x{3,}    x x x+          the loop's body is the last required copy
    /// x*       a loop, entered at its choice
    /// x*       (x+)?           if x can be empty
    /// ```
    ///
    /// The last shape is for priorities. An ε-closure visits a state once, so a round that read
    /// nothing and came back to the choice where it began would die there. As `(x+)?`, it comes to
    /// the loop's choice for the first time, and can leave by it. In dialects where such a round
    /// ends the loop, `copy_unread` leads it to the exit.
    fn repeat(&mut self, repeat: &'h Repeat, exit: NfaId) -> Result<NfaId, TooBig> {
        let order = |more: NfaId| if repeat.greedy { [more, exit] } else { [exit, more] };
        let (mut next, mut required, tagging) = (exit, repeat.min, self.tagging);
        if tagging == Tagging::Once && repeat.max != Some(1) {
            self.tagging = Tagging::Repeated;
        }
        let empty_loops = match repeat.sub.min_len() {
            Some(0) => self.patterns[self.current].flavor.empty_loops(),
            _ => EmptyLoops::Dropped,
        };
        if let Some(max) = repeat.max {
            // Each optional copy skips straight to the exit, which keeps ε-closures small.
            for _ in repeat.min..max {
                let mut body = self.compile(&repeat.sub, next)?;
                if empty_loops == EmptyLoops::EndOptional && next != exit {
                    body = self.graph.copy_unread(body, |id, _| id == next, exit);
                }
                next = self.graph.add_choice(&order(body));
            }
        } else {
            // The body must lead back to this choice, which is filled in once the body exists.
            let again = self.graph.add_choice(&[]);
            let mut body = self.compile(&repeat.sub, again)?;
            let last = NfaId::new(self.graph.states.len() - 1);
            if is_wide(&repeat.sub) && (self.templates.alphabet.is_some() || last.0 == again.0 + 1)
            {
                self.wide_loops.push(ClassLoop { choice: again, last });
            }
            if empty_loops != EmptyLoops::Dropped {
                body = self.graph.copy_unread(body, |id, _| id == again, exit);
            }
            self.graph.states[again.index()] = self.graph.choice(&order(body));
            (next, required) = match repeat.min {
                _ if empty_loops == EmptyLoops::EndOptional => (again, required),
                0 if repeat.sub.min_len().is_some_and(|len| len > 0) => (again, 0),
                0 => (self.graph.add_choice(&order(body)), 0),
                _ => (body, required - 1),
            };
        }
        for _ in 0..required {
            next = self.compile(&repeat.sub, next)?;
        }
        self.tagging = tagging;
        Ok(next)
    }

    fn class(&mut self, class: &'h Class, next: NfaId) -> NfaId {
        let edge = |first, last| Transition { first, last, target: next.0 };
        let transitions: Vec<_> = match class {
            Class::Bytes(bytes) => bytes.ranges().iter().map(|&(a, b)| edge(a, b)).collect(),
            Class::Unicode(chars)
                if !chars.has_surrogates()
                    && chars.ranges().last().is_none_or(|r| r.1.is_ascii()) =>
            {
                chars.ranges().iter().map(|&(a, b)| edge(a as u8, b as u8)).collect()
            }
            Class::Unicode(chars) => return self.templates.copy(&mut self.graph, chars, next),
        };
        let state = self.graph.reader(&transitions);
        self.graph.add(state)
    }
}

impl Graph {
    /// An empty graph, with room for an everyday pattern.
    fn with_room() -> Graph {
        Graph {
            states: Vec::with_capacity(48),
            transitions: Vec::with_capacity(32),
            alternatives: Vec::with_capacity(32),
            ..Graph::default()
        }
    }

    /// A state that tries `alternatives` in order, which for a single one is that state itself.
    pub(super) fn add_choice(&mut self, alternatives: &[NfaId]) -> NfaId {
        if let [only] = *alternatives {
            return only;
        }
        let state = self.choice(alternatives);
        self.add(state)
    }
}
