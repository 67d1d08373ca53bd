//! The cost model for filters, in nanoseconds on a current x86-64 core. Only ratios matter.

use starlift_runtime::mask_filter::{MaskFilter, Op};
use starlift_runtime::{Attempt, Fingerprint, Isa, Starts};

pub(super) type Nanos = f64;

/// An attempt that fails: a call, and about one mispredicted branch.
pub(super) const FAILURE: Nanos = 8.0;
/// An attempt that matches, beyond what any way of finding the match costs.
const SUCCESS: Nanos = 6.0;
/// Each byte that a failed attempt reads.
pub(super) const WASTED_BYTE: Nanos = 0.6;
/// Each byte read past a match, which is mostly in a vector loop.
const OVERSHOT_BYTE: Nanos = 0.05;
/// Picking a match out of a filter's candidates, which trying every position does not need.
pub(super) const CANDIDATE: Nanos = 1.5;
/// The same for the prefilter, which enters its kernel anew for each.
pub(super) const FINGERPRINT_HIT: Nanos = 5.0;
/// Hashing a position that passed a window's probes.
pub(super) const CONFIRM: Nanos = 2.5;
/// Below this share of positions, a second stage saves too little to earn its cache lines.
pub(super) const RARE: f64 = 5e-4;
/// Scanning back from a hit of a gate, and restarting both filters.
pub(super) const GATE_HIT: Nanos = 40.0;
/// Loading a byte and testing the result, whatever the probes.
pub(super) const WINDOW: Nanos = 0.008;
/// A byte of the pass for literals, with a usual share of looking keys up.
const LITERALS: Nanos = 0.5;
/// The same where it looks up only every other pair of bytes.
const FEW_LITERALS: Nanos = 0.25;
/// Entering a window's kernel.
pub(super) const WINDOW_SETUP: Nanos = 4.0;
/// Setting up the scan of a long text, and filtering its first batch.
pub(super) const RESTART: Nanos = 40.0;
/// What a probe adds for each byte of a short text, where loading it takes longer than using it.
const SHORT_PROBE: Nanos = 0.025;
/// Entering a mask filter's kernel, before its classes and operations add a nanosecond each.
const MASK_FILTER_SETUP: Nanos = 10.0;
/// Crossing a run, in units of a plain operation. It is an addition, whose carry passes between
/// words.
const STAR_WORK: f64 = 2.5;
/// A byte in the unanchored lazy DFA, which waits for one load each.
const SWEEP_BYTE: Nanos = 1.8;
/// Leaving that DFA at a match, rewinding to its start, and entering again.
pub(super) const SWEEP_MATCH: Nanos = 70.0;
/// Borrowing that DFA.
const SWEEP_SETUP: Nanos = 30.0;

/// What the attempt from `start` costs, beyond reading its match.
pub(super) fn attempt(start: usize, result: Attempt) -> Nanos {
    match result.matched() {
        true => SUCCESS + (result.stopped - result.end) as f64 * OVERSHOT_BYTE,
        false => FAILURE + (result.stopped - start) as f64 * WASTED_BYTE,
    }
}

/// Unanchored passes over this much text, without their matches.
pub(super) fn sweep(bytes: usize, searches: usize) -> Nanos {
    bytes as f64 * SWEEP_BYTE + searches as f64 * SWEEP_SETUP
}

/// The prefilter's kernel, for each byte. There is none for AVX-512.
pub(super) fn fingerprint(fingerprint: &Fingerprint, isa: Isa) -> Nanos {
    let (probes, compares) = fingerprint.shape();
    WINDOW
        + probes as f64 * probe(isa.min(Isa::Avx2), false, compares && isa != Isa::Portable, false)
}

/// The pass of a filter by literals, for each byte.
pub(super) fn literals(starts: &Starts) -> Nanos {
    match starts {
        Starts::Literals(literals) if literals.skips_pairs() => FEW_LITERALS,
        _ => LITERALS,
    }
}

/// One probe, for each byte.
pub(super) fn probe(isa: Isa, exact: bool, equality: bool, short: bool) -> Nanos {
    let time = match isa {
        Isa::Avx512 if exact => 0.01,
        Isa::Avx512 => 0.005,
        Isa::Avx2 if equality => 0.007,
        Isa::Avx2 => 0.016,
        // Estimated from the instruction counts.
        Isa::Neon if equality => 0.012,
        Isa::Neon => 0.03,
        Isa::Portable if equality => 0.02,
        Isa::Portable => 0.25,
    };
    if short { time + SHORT_PROBE } else { time }
}

/// A mask filter's time for each byte, and for each search.
pub(super) fn mask_filter(mask_filter: &MaskFilter, ascii: bool, isa: Isa) -> (Nanos, Nanos) {
    let (ops, classes) = mask_filter.programs()[usize::from(!ascii)];
    let weight = |op: &Op| match *op {
        Op::Star(_) => STAR_WORK,
        Op::Take { count, .. } => 1.0 + f64::from(count.next_power_of_two().ilog2()) / 2.0,
        _ => 1.0,
    };
    let work: f64 = ops.iter().map(weight).sum();
    // For each byte: the time for a group of eight classes, for one class, and for a unit of work.
    let (group, class, op) = match isa {
        Isa::Avx512 => (0.025, 0.006, 0.002),
        Isa::Avx2 => (0.03, 0.016, 0.003),
        Isa::Neon => (0.12, 0.025, 0.008),
        Isa::Portable => (0.3, 0.07, 0.008),
    };
    let per_byte = group * classes.div_ceil(8) as f64 + class * classes as f64 + op * work;
    (per_byte, MASK_FILTER_SETUP + classes as f64 + ops.len() as f64)
}
