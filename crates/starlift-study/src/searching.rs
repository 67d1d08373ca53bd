//! What a search would say, where the rest of this crate asks only about whole strings.
//!
//! Two patterns of one language can still find different matches, as `<.*>` and `<.*?>` do, since a
//! search takes the first way to match by priority, and its assertions see the text around it. To
//! learn whether they do, both NFAs run in step from one place, breadth-first over all texts, with
//! their threads in order of priority. A text on which their last matches end apart is a suspect,
//! and a real search of it decides.

use std::collections::HashSet;
use std::ops::Range;

use crate::compare::letters;
use crate::engine::Engine;
use crate::machine::alphabet::Unit;
use crate::machine::flat::{Kind, holds};
use crate::machine::{Label, Machine};
use crate::subject::Subject;
use crate::trace::quote;
use crate::{Comparison, Relation};

/// The threads that one comparison may advance, a fraction of a second's worth. A note is optional.
const BUDGET: usize = 2_000_000;
const MAX_SUSPECTS: usize = 1000;
/// The most bytes of a match that a note quotes.
const MAX_QUOTED: usize = 60;

fn describe(text: &[u8], found: Option<Range<usize>>) -> String {
    let Some(span) = found else { return "nothing".into() };
    let shown = &text[span.start..span.end.min(span.start + MAX_QUOTED)];
    let more = if shown.len() < span.len() { "..." } else { "" };
    format!("{}{more} at bytes {span:?}", quote(shown))
}

/// A line to go with the verdict on the whole of `text`, if a search finds only a part of it.
pub fn of_text(subject: &Subject, text: &str) -> Option<String> {
    let found = Engine::new(subject.searchable()?).ok()?.find(text.as_bytes(), 0)?;
    let tell = || describe(text.as_bytes(), Some(found.clone()));
    (found != (0..text.len()))
        .then(|| format!("this is about the whole text; a search finds {}", tell()))
}

/// A line to go with `comparison`, if searches differ where the languages are equal, or the reverse.
pub fn of_comparison(subjects: [&Subject; 2], comparison: &Comparison) -> Option<String> {
    let patterns = [subjects[0].searchable()?, subjects[1].searchable()?];
    let engines = [Engine::new(patterns[0]).ok()?, Engine::new(patterns[1]).ok()?];
    // The automata see where a match ends, and `\K` moves where it starts.
    let has_keep = patterns.iter().any(|pattern| pattern.parsed.flavor.has_keep);
    let unit = subjects[0].common_unit(subjects[1]);
    let machines = [subjects[0].nfa_over(unit).ok()?, subjects[1].nfa_over(unit).ok()?];
    let lead = "this is about whole strings";
    if comparison.relation() != Relation::Equal {
        let outcome = suspects(&machines, unit, |_| Some(()));
        return (matches!(outcome, Outcome::Alike) && !has_keep)
            .then(|| format!("{lead}; a search finds the same matches with either pattern"));
    }
    let tell = |text: &[u8], from| {
        let [a, b] = engines.each_ref().map(|engine| engine.find(text, from));
        let place = if from == 0 { String::new() } else { format!(" from byte {from}") };
        (a != b).then(|| {
            let (quoted, a, b) = (quote(text), describe(text, a), describe(text, b));
            format!(
                "{lead}; a search of {quoted}{place} finds {a} with the first pattern, and {b} with \
                 the second"
            )
        })
    };
    if let Some(note) = comparison.both().filter(|_| has_keep).and_then(|text| tell(text, 0)) {
        return Some(note);
    }
    // A search from the start is what the reader will try, so one from elsewhere is a last resort.
    let mut last_resort = None;
    let outcome = suspects(&machines, unit, |(text, from)| {
        last_resort = last_resort.take().or_else(|| tell(&text, from));
        tell(&text, 0)
    });
    if let Outcome::Differ(note) = outcome { Some(note) } else { last_resort }
}

enum Outcome<T> {
    Alike,
    Differ(T),
    Unknown,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pair {
    before: Kind,
    /// Each NFA's threads before their closure, best first.
    threads: [Vec<usize>; 2],
    /// Whether the best matches so far end in different places.
    apart: bool,
}

/// Offers `confirm` each suspect text, with the offset of the attempt, until it accepts one.
fn suspects<T>(
    machines: &[Machine; 2],
    unit: Unit,
    mut confirm: impl FnMut((Vec<u8>, usize)) -> Option<T>,
) -> Outcome<T> {
    let letters = letters(&machines[0], &machines[1]);
    // Each pair, with the pair and the letter before it. The first few, one for each kind of
    // character that may come before the attempt, have neither.
    let (mut pairs, mut seen) = (Vec::new(), HashSet::new());
    let contexts = || [None].into_iter().chain(letters.iter().map(|letter| Some(letter.0)));
    let kind = |c: Option<char>| c.map_or(Kind::Nothing, |c| Kind::of(unit, c));
    for before in contexts().map(kind) {
        let pair = Pair { before, threads: [vec![0], vec![0]], apart: false };
        if seen.insert(pair.clone()) {
            pairs.push((pair, None, None));
        }
    }
    let (mut done, mut spent, mut offered) = (0, 0, 0);
    while let Some((pair, ..)) = pairs.get(done).cloned() {
        for letter in [None].into_iter().chain(letters.iter().map(Some)) {
            let after = kind(letter.map(|letter| letter.0));
            let [(a, first), (b, second)] = [0, 1].map(|side| {
                let symbol = letter.map(|letter| [letter.1, letter.2][side]);
                advance(
                    &machines[side],
                    &pair.threads[side],
                    [pair.before, after],
                    symbol,
                    &mut spent,
                )
            });
            let apart = if first || second { first != second } else { pair.apart };
            let next = Pair { before: after, threads: [a, b], apart };
            if let Some(letter) = letter.filter(|_| seen.insert(next.clone())) {
                pairs.push((next, Some(done), Some(letter.0)));
            } else if letter.is_none() && apart {
                let mut trail: Vec<_> =
                    std::iter::successors(Some(done), |&at| pairs[at].1).collect();
                let root = &pairs[trail.pop().expect("a trail has its end")];
                let attempt = unit.join(trail.iter().rev().filter_map(|&at| pairs[at].2));
                // The context must not start a match of its own, so each of its kind is tried.
                for context in contexts().filter(|&context| kind(context) == root.0.before) {
                    let context = unit.join(context.into_iter());
                    spent += attempt.len();
                    if let Some(found) = confirm(([&context[..], &attempt].concat(), context.len()))
                    {
                        return Outcome::Differ(found);
                    }
                }
                offered += 1;
            }
        }
        if spent > BUDGET || offered > MAX_SUSPECTS {
            return Outcome::Unknown;
        }
        done += 1;
    }
    if offered == 0 { Outcome::Alike } else { Outcome::Unknown }
}

/// The threads after `symbol`, and whether one matched before it. A match ends all worse threads.
fn advance(
    nfa: &Machine,
    threads: &[usize],
    [before, after]: [Kind; 2],
    symbol: Option<u8>,
    spent: &mut usize,
) -> (Vec<usize>, bool) {
    let (mut next, mut seen) = (Vec::new(), HashSet::new());
    let mut pending: Vec<_> = threads.iter().rev().copied().collect();
    *spent += 1;
    while let Some(id) = pending.pop() {
        *spent += 1;
        if !seen.insert(id) {
            continue;
        } else if nfa.states[id].accepting {
            return (next, true);
        }
        for edge in nfa.states[id].edges.iter().rev() {
            match edge.label {
                Label::Epsilon => pending.push(edge.to),
                Label::Assertion(look) if holds(look, before, after) => pending.push(edge.to),
                Label::Symbols(set) if symbol.is_some_and(|s| set.contains(s)) => {
                    next.push(edge.to)
                }
                _ => {}
            }
        }
    }
    (next, false)
}
