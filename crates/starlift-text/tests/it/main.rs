//! Each algorithm against an oracle, on seeded random inputs and on published examples.

mod brackets;
mod diff;
mod distance;
mod phonetic;
mod search;
mod similar;
mod sort;

use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Config::default() }
}
