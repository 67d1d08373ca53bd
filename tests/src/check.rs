//! The comparison itself.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use starlift::internal::Forced;
use starlift::{Dialect, ErrorKind};

use crate::peer::Peer;
use crate::shrink::shrink;
use crate::{Anchor, Answer, Case, Oracle, Query, Subject, setting};

/// Texts up to this long are searched from every offset, and longer ones from a few.
const SHORT_TEXT: usize = 6;
/// From this length on they are searched from one offset, besides being iterated over.
const LONG_TEXT: usize = 100;

const FEW_VARIANTS: usize = 4;

/// Every variant of the engine that this machine can run, default tiering among them.
pub fn variants() -> Vec<Forced> {
    Forced::variants()
}

/// Variants for one random case: a few, so that a default run is quick and its cases share them all
/// out, or every one when `STARLIFT_CASES` asks for a longer run.
pub fn some_variants(rng: &mut Rng) -> Vec<Forced> {
    let all = variants();
    // Drawn either way, so that a seed gives the same cases in both kinds of run.
    let few = rng.choose_multiple(all.iter().copied(), FEW_VARIANTS);
    if setting("STARLIFT_CASES").is_some() { all } else { few }
}

/// A wrong answer.
pub(crate) struct Fault {
    pub(crate) variant: Forced,
    pub(crate) text: Vec<u8>,
    pub(crate) what: String,
}

/// Checks every query about each text under each variant. Texts are searched where they lie.
///
/// # Panics
///
/// At the first wrong answer, with the smallest case that could be found to give one.
#[track_caller]
pub fn verify(case: &Case, texts: &[impl AsRef<[u8]>], variants: &[Forced]) {
    let texts: Vec<&[u8]> = texts.iter().map(AsRef::as_ref).collect();
    let Err(fault) = compare(case, &texts, variants) else { return };
    let (small, fault) = shrink(case.clone(), fault);
    panic!(
        "{}\n   case: {small:?}\n   text: b\"{}\"\nvariant: {:?}\n(shrunk from {:?})",
        fault.what,
        fault.text.escape_ascii(),
        fault.variant,
        case.patterns,
    );
}

pub(crate) fn compare(case: &Case, texts: &[&[u8]], variants: &[Forced]) -> Result<(), Fault> {
    let peer = Peer::new(case);
    // The two crates count size differently, and starlift may accept more.
    if matches!(peer, Err(regex::Error::CompiledTooBig(_))) {
        return Ok(());
    }
    let peer = peer.ok().filter(|_| case.dialect == Dialect::Default);
    let judge = Oracle::new(case).map(|oracle| Judge::new(case, (peer, oracle), texts));
    for &variant in variants {
        let fault = |text: &[u8], what| Fault { variant, text: text.to_vec(), what };
        let built = catch_unwind(|| Subject::new(case, variant))
            .map_err(|_| fault(b"", "panic while building".to_owned()))?;
        match (&judge, built) {
            (None, Err(_)) => break,
            (None, Ok(_)) if case.may_be_beyond_regex() => break,
            (None, Ok(_)) => return Err(fault(b"", "accepted, but regex refuses it".to_owned())),
            // The backtracker has no limits, and refuses nothing.
            (Some(_), Err(error))
                if case.parse().is_none() && error.kind() != ErrorKind::Malformed =>
            {
                break;
            }
            (Some(_), Err(error)) => return Err(fault(b"", format!("refused: {error}"))),
            (Some(judge), Ok(subject)) => {
                for question in &judge.questions {
                    judge.ask(&subject, question).map_err(|what| fault(question.text, what))?;
                }
            }
        }
    }
    Ok(())
}

struct Question<'t> {
    text: &'t [u8],
    query: Query,
    expected: Answer,
}

struct Judge<'t> {
    oracle: Oracle,
    questions: Vec<Question<'t>>,
}

impl<'t> Judge<'t> {
    fn new(case: &Case, (peer, oracle): (Option<Peer>, Oracle), texts: &[&'t [u8]]) -> Self {
        let searches =
            texts.iter().flat_map(|&t| queries(case, t).into_iter().map(move |q| (t, q)));
        let groups = (!case.set && peer.is_some()).then_some((&b""[..], Query::Groups));
        let questions = searches.chain(groups).filter_map(|(text, query)| {
            let same_meaning = !case.longest || query == Query::Groups;
            // `regex` allows a start one past the end, but panics on it for some patterns.
            let in_text = query.start() <= text.len();
            let from_peer =
                (same_meaning && in_text).then(|| peer.as_ref()?.answer(text, query)).flatten();
            let expected = from_peer.or_else(|| oracle.try_answer(text, query))?;
            Some(Question { text, query, expected })
        });
        let questions = questions.collect();
        Judge { oracle, questions }
    }

    fn ask(&self, subject: &Subject, question: &Question<'_>) -> Result<(), String> {
        let &Question { text, query, ref expected } = question;
        let got = catch_unwind(AssertUnwindSafe(|| subject.answer(text, query)))
            .map_err(|_| format!("panic in {query:?}"))?;
        let right = match (query, &got, expected) {
            (Query::Shortest(at), Answer::End(Some(end)), Answer::End(Some(latest))) => {
                (at..=*latest).contains(end)
            }
            (Query::Groups, ..) => got == *expected,
            // Where a shortcut of `regex` departs from its own simulation, the simulation is right.
            _ => got == *expected || got == self.oracle.answer(text, query),
        };
        if right { Ok(()) } else { Err(format!("{query:?}: {}", difference(&got, expected))) }
    }
}

fn queries(case: &Case, text: &[u8]) -> Vec<Query> {
    let len = text.len();
    let offsets = match len {
        ..=SHORT_TEXT => (0..=len + 1).collect(),
        LONG_TEXT.. => vec![len / 3],
        _ => vec![0, 1, len / 3, len - 1, len],
    };
    let mut queries = vec![Query::FindIter, Query::CapturesIter];
    let mut anchors = vec![Anchor::Whole];
    for at in offsets {
        queries.push(Query::IsMatch(at));
        queries.push(if case.set { Query::Which(at) } else { Query::Shortest(at) });
        anchors.extend([Anchor::From(at), Anchor::At(at)]);
    }
    queries.extend(anchors.iter().flat_map(|&at| [Query::Find(at), Query::Captures(at)]));
    queries
}

fn difference(got: &Answer, expected: &Answer) -> String {
    let show = |got: &dyn Debug, expected: &dyn Debug| format!("got {got:?}, not {expected:?}");
    let (Answer::Hits(got), Answer::Hits(expected)) = (got, expected) else {
        return show(got, expected);
    };
    let i = got.iter().zip(expected).take_while(|(a, b)| a == b).count();
    format!("for match {i}, {}", show(&got.get(i), &expected.get(i)))
}
