//! Moving from one engine to another changes no answer, in mid-iteration and across threads too.

use std::ops::Range;
use std::sync::Barrier;
use std::thread;

use starlift::bytes::{Regex, RegexBuilder};
use starlift::{EngineKind, Native};
use starlift_tests::texts::Texts;
use starlift_tests::{Case, Oracle, Query, Subject, for_some_seeds, patterns, variants};

/// Whether this build and machine have the quick emitter, Cranelift, and either.
pub const QUICK: bool = cfg!(all(feature = "native", target_arch = "x86_64"));
pub const CRANELIFT: bool =
    cfg!(all(feature = "jit", any(target_arch = "x86_64", target_arch = "aarch64")));
pub const JIT: bool = QUICK || CRANELIFT;

const PATTERN: &str = r"([a-z]+)=([0-9]+)";
const RECORD: &[u8] = b"width=80, height=24; ";

/// Far more searching than it takes to pay for compiling `PATTERN`.
const ENOUGH_BYTES: usize = 64 << 20;

fn is_native(re: &Regex) -> bool {
    re.engine().kind() == EngineKind::Native
}

/// Where match `i` lies in `RECORD` repeated.
fn span(i: usize) -> Range<usize> {
    let base = i / 2 * RECORD.len();
    if i.is_multiple_of(2) { base..base + 8 } else { base + 10..base + 19 }
}

#[test]
fn the_builder_chooses_when() {
    let build = |when| RegexBuilder::new(PATTERN).native(when).build().unwrap();
    assert_eq!(is_native(&build(Native::Always)), JIT);
    assert!(!is_native(&build(Native::Auto)));

    let never = build(Native::Never);
    assert_eq!(never.find_iter(&RECORD.repeat(50_000)).count(), 100_000);
    assert!(!is_native(&never));
    assert!(!never.engine().reason().is_empty());
}

#[test]
#[cfg(feature = "native")]
fn many_short_searches_earn_native_code() {
    let re = Regex::new(PATTERN).unwrap();
    let searches = (0..ENOUGH_BYTES / RECORD.len()).take_while(|_| !is_native(&re));
    searches.for_each(|_| assert_eq!(re.find(RECORD).unwrap().range(), 0..8));
    assert_eq!(is_native(&re), JIT, "{}", re.engine());
    assert_eq!(re.find(RECORD).unwrap().range(), 0..8);
}

#[test]
#[cfg(feature = "native")]
fn iterators_carry_on_across_promotion() {
    let text = RECORD.repeat(ENOUGH_BYTES / RECORD.len());
    let re = Regex::new(PATTERN).unwrap();
    let mut paused = re.find_iter(&text);
    assert_eq!(paused.next().unwrap().range(), span(0));

    let mut since_promotion = 0;
    for (i, (found, caps)) in re.find_iter(&text).zip(re.captures_iter(&text)).enumerate() {
        assert_eq!(found.range(), span(i));
        assert_eq!(caps.get(2).unwrap().range(), span(i).end - 2..span(i).end);
        since_promotion += usize::from(is_native(&re));
        if since_promotion > 5000 {
            break;
        }
    }
    assert_eq!(since_promotion > 0, JIT, "{}", re.engine());
    assert!(paused.take(5000).map(|m| m.range()).eq((1..=5000).map(span)));
}

#[test]
#[cfg(all(feature = "native", target_arch = "x86_64"))]
fn a_parser_has_quick_code_within_a_thousand_lines_and_cranelift_follows() {
    let re = Regex::new(r"^(\S+) (\d+) \[([^\]]*)\] (.*)$").unwrap();
    let line =
        "höst 200 [02/Jan/2027:17:55:00] GET /a/rather/long/path?with=a&query HTTP/1.1".as_bytes();
    let mut locations = re.capture_locations();
    let mut parse_until = |lines, maker| {
        let has_code = (0..lines / 100).any(|_| {
            for _ in 0..100 {
                re.captures_read(&mut locations, line).unwrap();
                assert_eq!(
                    [2, 3].map(|group| locations.get(group)),
                    [Some((6, 9)), Some((11, 31))]
                );
            }
            re.engine().reason().contains(maker)
        });
        assert!(has_code, "{}", re.engine());
    };
    parse_until(1000, "quick emitter");
    if CRANELIFT {
        parse_until(2_000_000, "Cranelift compiled");
    }
}

#[test]
fn random_patterns_keep_their_answers_as_they_warm_up() {
    for_some_seeds(8, 4, |rng| {
        let case = patterns::any_case(rng);
        let (Some(oracle), Ok(subject)) =
            (Oracle::new(&case), Subject::new(&case, Default::default()))
        else {
            return None;
        };
        let text = Texts::new(&case).of_length(rng, 5000);
        let queries = [Query::FindIter, Query::CapturesIter];
        let expected = queries.map(|query| oracle.answer(&text, query));
        let mut settled = 0;
        for round in 0..200 {
            let got = queries.map(|query| subject.answer(&text, query));
            assert!(got == expected, "round {round} of {case:?} on \"{}\"", text.escape_ascii());
            let kind = subject.engine().kind();
            settled += usize::from(matches!(kind, EngineKind::Native | EngineKind::Table));
            if settled == 3 {
                return Some(());
            }
        }
        None
    });
}

#[test]
fn threads_share_a_regex() {
    const THREADS: usize = 6;
    let text = RECORD.repeat(200);
    for variant in variants() {
        let re = RegexBuilder::new(PATTERN).forced(variant).build().unwrap();
        let start = Barrier::new(THREADS);
        thread::scope(|scope| {
            for _ in 0..THREADS {
                scope.spawn(|| {
                    start.wait();
                    for re in [&re, &re.clone()] {
                        let spans = re.captures_iter(&text).map(|caps| caps.get_match().range());
                        assert!(spans.eq((0..400).map(span)), "{variant:?}");
                    }
                });
            }
        });
    }
}

#[test]
#[cfg(feature = "native")]
fn threads_race_through_promotion() {
    let text = RECORD.repeat(500);
    let re = Regex::new(PATTERN).unwrap();
    let search = || assert!(re.find_iter(&text).map(|m| m.range()).eq((0..1000).map(span)));
    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                (0..ENOUGH_BYTES / text.len())
                    .take_while(|_| !is_native(&re))
                    .for_each(|_| search());
                search();
            });
        }
    });
    assert_eq!(is_native(&re), JIT, "{}", re.engine());
}

#[test]
fn an_iterator_moves_to_another_thread() {
    let text = RECORD.repeat(100);
    for variant in variants() {
        let re = RegexBuilder::new(PATTERN).forced(variant).build().unwrap();
        let mut spans = re.find_iter(&text).map(|m| m.range());
        assert_eq!(spans.next(), Some(span(0)));
        thread::scope(|scope| {
            scope.spawn(move || assert!(spans.eq((1..200).map(span)), "{variant:?}"));
        });
    }
}

#[test]
fn a_clone_outlives_its_original() {
    for variant in variants() {
        let original = Subject::new(&Case::new(PATTERN), variant).unwrap();
        let expected = original.answer(RECORD, Query::CapturesIter);
        let clone = original.clone();
        drop(original);
        assert_eq!(clone.answer(RECORD, Query::CapturesIter), expected);
    }
}
