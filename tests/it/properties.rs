//! Random patterns of each family, on texts made from their own pieces.

use fastrand::Rng;
use starlift::EngineKind;
use starlift::internal::Forced;
use starlift_tests::patterns::{self, Family};
use starlift_tests::texts::Texts;
use starlift_tests::{Case, Query, Subject, for_each_seed, some_variants, verify};

const CASES: u64 = 25;

fn check(rng: &mut Rng, case: &Case) {
    verify(case, &Texts::new(case).assorted(rng), &some_variants(rng));
}

fn family(family: Family) {
    for_each_seed(CASES, |rng| {
        let case = patterns::case(rng, family);
        check(rng, &case);
    });
}

#[test]
fn arbitrary_trees() {
    family(patterns::tree);
}

#[test]
fn groups_in_loops() {
    family(patterns::loops);
}

#[test]
fn required_literals() {
    family(patterns::literal);
}

#[test]
fn word_lists() {
    family(patterns::words);
}

#[test]
fn class_runs() {
    family(patterns::run);
}

#[test]
fn counted_gaps() {
    family(patterns::gap);
}

#[test]
fn record_fields() {
    family(patterns::fields);
}

#[test]
fn sets() {
    for_each_seed(CASES, |rng| {
        let case = patterns::set(rng);
        check(rng, &case);
    });
}

#[test]
fn leftmost_longest() {
    for_each_seed(CASES, |rng| {
        let case = if rng.bool() { patterns::set(rng) } else { patterns::any_case(rng) };
        check(rng, &Case { longest: true, ..case });
    });
}

/// Guards the tests above against passing because nothing compiles, or nothing matches.
#[test]
fn generated_patterns_are_valid_and_match_their_texts() {
    let (mut valid, mut matched) = (0, 0);
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let case = patterns::any_case(rng);
        valid += usize::from(case.parse().is_some());
        let Ok(re) = regex::bytes::Regex::new(&case.patterns[0]) else { continue };
        matched += usize::from(re.is_match(&Texts::new(&case).of_length(rng, 300)));
    }
    assert!(valid >= 180 && matched >= 130, "of 200, {valid} valid and {matched} matched");
}

/// A forced filter that does not fit a pattern is left out, so this shows that each kind is tested.
#[test]
fn every_forced_filter_fits_many_patterns() {
    use starlift::internal::ForcedFilter::*;
    for (filter, words) in [
        (Window, "a window filter"),
        (ShortMaskFilter, "a mask filter"),
        (LongMaskFilter, "a mask filter"),
        (GateAndWindow, "behind a gate"),
        (GateAndMaskFilter, "a mask filter behind a gate"),
        (WholeRuns, "runs read off a class mask"),
        (Literals, "a filter by literals"),
        (Sweep, "unanchored pass"),
    ] {
        let forced =
            Forced { tier: Some(EngineKind::Table), filter: Some(filter), ..Forced::default() };
        let fits = |seed: &u64| {
            let case = patterns::any_case(&mut Rng::with_seed(*seed));
            Subject::new(&case, forced).is_ok_and(|subject| {
                subject.answer(&[b'a'; 99], Query::FindIter);
                subject.engine().reason().contains(words)
            })
        };
        assert_eq!((0..300).filter(fits).take(4).count(), 4, "{filter:?}");
    }
}
