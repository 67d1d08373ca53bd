//! The textbook NFA of a pattern: the compiler's own Thompson construction, run on the HIR with its
//! groups removed and each class replaced by its symbols.

use std::collections::{HashMap, HashSet};

use starlift_automata::nfa::{self, Nfa};
use starlift_runtime::ByteSet;
use starlift_syntax::internal::unicode::word_chars;
use starlift_syntax::internal::{
    ByteRanges, Capture, CharSet, Class, Hir, HirKind, Look, Parsed, Repeat, WordSet,
};

use super::alphabet::{Alphabet, Unit};
use super::{Label, Machine, State};
use crate::Error;

/// What becomes of a pattern's groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Groups {
    Removed,
    Kept,
}

/// `unit` may be `Char` only if `hir` matches nothing but UTF-8.
pub fn nfa(hir: &Hir, unit: Unit, names: Vec<(String, CharSet)>) -> Result<Machine, Error> {
    if hir.looks().has_around() {
        return Err(Error::new(
            "a textbook automaton has no look-around and no atomic groups; the search automata have, \
             and `starlift dump nfa --search` draws them. `\\Z`, `\\R` and the `$` of PCRE and Python \
             look around too; `\\z` does not",
        ));
    }
    compile(&Parsed::bare(hir.clone()), unit, names, Groups::Removed)
        .map(|(nfa, alphabet)| from_nfa(&nfa, alphabet))
}

/// The compiler's NFA, and the alphabet whose symbols are its bytes.
pub fn compile(
    parsed: &Parsed,
    unit: Unit,
    names: Vec<(String, CharSet)>,
    groups: Groups,
) -> Result<(Nfa, Alphabet), Error> {
    let hir = &parsed.hir;
    let alphabet = match unit {
        Unit::Char | Unit::Word => Alphabet { names, ..Alphabet::separating(sets_of(hir))? },
        Unit::Byte if tests_unicode_words(hir) => {
            return Err(Error::new(
                "a textbook automaton over raw bytes cannot test a Unicode word boundary; write \
                 `(?-u:\\b)`, or try the search automaton",
            ));
        }
        Unit::Byte => Alphabet::bytes(),
    };
    let hir = Encoder { alphabet: &alphabet, groups, known: HashMap::new() }.encode(hir);
    let options = nfa::Options { utf8: false, ..nfa::Options::default() };
    let nfa = nfa::thompson(&[parsed.with(hir)], options);
    Ok((nfa.map_err(Error::new)?, alphabet))
}

fn tests_unicode_words(hir: &Hir) -> bool {
    hir.looks().iter().any(|look| matches!(look, Look::Word(_, WordSet::Unicode)))
        || hir.looks().has_around() && hir.children().iter().any(tests_unicode_words)
}

/// Every set of characters that the pattern tells from the rest.
fn sets_of(hir: &Hir) -> HashSet<CharSet> {
    let one = |c| CharSet::from_ranges([(c, c)]);
    let (mut sets, mut pending) = (HashSet::new(), vec![hir]);
    while let Some(hir) = pending.pop() {
        pending.extend(hir.children());
        match hir.kind() {
            HirKind::Literal(bytes) => sets.extend(String::from_utf8_lossy(bytes).chars().map(one)),
            HirKind::Class(class) => sets.extend(class.to_chars()),
            HirKind::Look(Look::StartLine(_) | Look::EndLine(_)) => sets.extend([one('\n')]),
            HirKind::Look(Look::StartCrlf | Look::EndCrlf) => sets.extend([one('\n'), one('\r')]),
            HirKind::Look(Look::Word(_, WordSet::Unicode)) => sets.extend([word_chars().clone()]),
            HirKind::Look(Look::Word(_, WordSet::Ascii)) => {
                sets.insert(word_chars().intersection(&CharSet::from_ranges([('\0', '\x7F')])));
            }
            _ => {}
        }
    }
    sets
}

struct Encoder<'a> {
    alphabet: &'a Alphabet,
    groups: Groups,
    known: HashMap<&'a Class, Hir>,
}

impl<'a> Encoder<'a> {
    fn encode(&mut self, hir: &'a Hir) -> Hir {
        let mut subs = Vec::new();
        for sub in hir.children() {
            subs.push(self.encode(sub));
        }
        self.node(hir, subs)
    }

    /// Apart from `encode`, to keep the frames of the recursion small.
    #[inline(never)]
    fn node(&mut self, hir: &'a Hir, mut subs: Vec<Hir>) -> Hir {
        let alphabet = self.alphabet;
        match hir.kind() {
            HirKind::Capture(capture) if self.groups == Groups::Kept => {
                Hir::capture(Capture { index: capture.index, sub: Box::new(subs.remove(0)) })
            }
            HirKind::Capture(_) | HirKind::Concat(_) => Hir::concat(subs),
            HirKind::Alternation(_) => Hir::alternation(subs),
            HirKind::Around(around) => Hir::around(around.side, around.negated, subs.remove(0)),
            HirKind::Atomic(_) => Hir::atomic(subs.remove(0)),
            HirKind::Repeat(repeat) => {
                Hir::repeat(Repeat { sub: Box::new(subs.remove(0)), ..*repeat })
            }
            HirKind::Literal(bytes) if alphabet.unit == Unit::Char => {
                let text = String::from_utf8_lossy(bytes);
                Hir::literal(text.chars().map(|c| alphabet.symbol_of(c)).collect::<Vec<_>>())
            }
            HirKind::Class(class) if alphabet.unit == Unit::Char => {
                let encode = || {
                    let symbols = alphabet.symbols_in(&class.to_chars().unwrap_or_default());
                    Hir::class(Class::Bytes(ByteRanges::from_ranges(symbols.ranges())))
                };
                self.known.entry(class).or_insert_with(encode).clone()
            }
            _ => hir.clone(),
        }
    }
}

/// `nfa`, whose bytes are the symbols of `alphabet`, numbered breadth-first. The bodies of its questions
/// follow it.
pub fn from_nfa(nfa: &Nfa, alphabet: Alphabet) -> Machine {
    let mut states = states_of(nfa, 0);
    for question in nfa.all_questions() {
        let first = states.len();
        states.extend(states_of(question.body(), first));
        states[first].note = question.to_string();
    }
    Machine::new(alphabet, states)
}

fn states_of(nfa: &Nfa, first: usize) -> Vec<State> {
    let order = nfa.breadth_first();
    let numbers: HashMap<_, _> = order.iter().copied().zip(first..).collect();
    let states = order.iter().map(|&id| {
        let mut state = State::default();
        let (label, action) = match *nfa.state(id) {
            nfa::State::Assert { assertion, .. } => (Label::Assertion(assertion.look()), None),
            nfa::State::Ask { question, negated, .. } => (
                Label::Probe(format!("{} {question}", if negated { "unless" } else { "if" })),
                None,
            ),
            nfa::State::Tag { slot, .. } => (Label::Epsilon, Some(format!("{slot} = here"))),
            _ => (Label::Epsilon, None),
        };
        // Not `link`, which would take quadratic time on a long alternation.
        state.edges.extend(nfa.epsilons(id).iter().map(|next| super::Edge {
            label: label.clone(),
            to: numbers[next],
            action: action.clone().unwrap_or_default(),
        }));
        for (first, last, next) in nfa.transitions(id) {
            state.link(Label::Symbols(ByteSet::range(first, last)), numbers[&next], String::new());
        }
        State { accepting: matches!(nfa.state(id), nfa::State::Match(_)), ..state }
    });
    states.collect()
}
