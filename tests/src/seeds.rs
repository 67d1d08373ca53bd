//! Seeded repetition. `STARLIFT_CASES` sets how many cases each property test runs, and
//! `STARLIFT_SEED` the first seed; case `i` has the seed that is `i` higher, so each can be rerun
//! alone. With `STARLIFT_TRACE=1` and `--nocapture`, each seed is printed first, to locate a crash.

use std::hash::{DefaultHasher, Hash, Hasher};

use fastrand::Rng;

/// The number in the environment variable `name`, if it is set.
///
/// # Panics
///
/// If it holds something else.
pub fn setting(name: &str) -> Option<u64> {
    let value = std::env::var(name).ok()?;
    Some(value.parse().unwrap_or_else(|_| panic!("{name} must be a number, not {value:?}")))
}

/// Runs `test` with `cases` random generators. Tests with different names get different ones.
pub fn for_each_seed(cases: u64, mut test: impl FnMut(&mut Rng)) {
    struct Reporter(u64);

    impl Drop for Reporter {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("to run this case alone: STARLIFT_SEED={} STARLIFT_CASES=1", self.0);
            }
        }
    }

    let thread = std::thread::current();
    let first = setting("STARLIFT_SEED").unwrap_or(0);
    let trace = setting("STARLIFT_TRACE").is_some();
    for seed in (0..setting("STARLIFT_CASES").unwrap_or(cases)).map(|i| first.wrapping_add(i)) {
        if trace {
            eprintln!("{}: seed {seed}", thread.name().unwrap_or("test"));
        }
        let _reporter = Reporter(seed);
        let mut hasher = DefaultHasher::new();
        (thread.name(), seed).hash(&mut hasher);
        test(&mut Rng::with_seed(hasher.finish()));
    }
}

/// As [`for_each_seed`], for a test that may find its case unfit and return `None`.
///
/// # Panics
///
/// If fewer than `least` cases ran to their end, unless `STARLIFT_CASES` has changed their number.
#[track_caller]
pub fn for_some_seeds(cases: u64, least: u64, mut test: impl FnMut(&mut Rng) -> Option<()>) {
    let mut ran = 0;
    for_each_seed(cases, |rng| ran += u64::from(test(rng).is_some()));
    assert!(ran >= least || setting("STARLIFT_CASES").is_some(), "only {ran} of {cases} cases ran");
}
