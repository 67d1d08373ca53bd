//! The window kernels pass exactly the positions that their probes allow.

use fastrand::Rng;
use starlift_runtime::window::{Confirm, Layout, MAX_PROBES, MAX_SPAN, Probe, Window};
use starlift_runtime::{Batch, Filter, Isa, Kernels, Starts};

use crate::fenced::Fenced;
use crate::{candidates, positions, store};

/// Bytes that differ in case, in the top bit and in each nibble, and the one that pads a text.
const BYTES: &[u8] = b"aAbq\xe1\0";
const FILLER: u8 = b'~';

fn probe(rng: &mut Rng, equality: bool) -> Probe {
    let mut table = [0; 256];
    if equality {
        let byte = BYTES[rng.usize(..BYTES.len())];
        table[usize::from(byte)] = 1;
        table[usize::from(byte ^ [0, 0x20][rng.usize(..2)])] = 1;
    } else {
        BYTES.iter().for_each(|&byte| table[usize::from(byte)] = rng.u8(..));
    }
    Probe::new(rng.usize(..MAX_SPAN), table)
}

/// A window of every kind.
fn windows(rng: &mut Rng) -> Vec<Window> {
    let kinds = (1..=MAX_PROBES).flat_map(|len| (0..16).map(move |kind| (len, kind)));
    kinds
        .map(|(len, kind)| {
            let [equality, exact, grouped, confirmed] = [1, 2, 4, 8].map(|bit| kind & bit != 0);
            let groups = if grouped { rng.usize(2..=3) } else { 1 };
            let probes = (0..len * groups).map(|_| probe(rng, equality)).collect();
            let bitmap = store((0..64).map(|_| rng.u8(..) | rng.u8(..)).collect());
            let confirm = confirmed.then(|| Confirm::new(rng.usize(1..=8), bitmap));
            let window = Window::new(store(probes), Layout { groups, exact }, confirm);
            assert!(window.only_equalities() || !equality);
            window
        })
        .collect()
}

/// Noise, or filler that the kernels skip, with a few places made to pass.
fn text(rng: &mut Rng, window: &Window, len: usize) -> Vec<u8> {
    let noisy = rng.bool();
    let mut text: Vec<u8> =
        (0..len).map(|_| if noisy { BYTES[rng.usize(..BYTES.len())] } else { FILLER }).collect();
    for at in [rng.usize(..=len), len.saturating_sub(rng.usize(..2 * MAX_SPAN))] {
        for probe in window.groups().nth(rng.usize(..window.layout().groups)).unwrap() {
            let allowed = BYTES.iter().find(|&&byte| probe.table()[usize::from(byte)] & 1 != 0);
            if let (Some(place), Some(&byte)) = (text.get_mut(at + probe.offset()), allowed) {
                *place = byte;
            }
        }
    }
    text
}

fn model(window: &Window, isa: Isa, text: &[u8]) -> Vec<usize> {
    let tables = if isa == Isa::Avx512 && window.layout().exact { Isa::Portable } else { isa };
    let passes = |at: usize, group: &[Probe]| {
        let byte = |probe: &Probe| text.get(at + probe.offset()).copied().unwrap_or(0);
        group.iter().fold(!0, |buckets, probe| buckets & probe.passes(tables, byte(probe))) != 0
    };
    (0..text.len())
        .filter(|&at| window.groups().any(|group| passes(at, group)))
        .filter(|&at| window.confirm().is_none_or(|confirm| confirm.passes(text, at)))
        .collect()
}

#[test]
fn coarse_tables_pass_all_that_the_exact_one_does() {
    let rng = &mut Rng::with_seed(0);
    for probe in (0..40).map(|round| probe(rng, round % 2 == 0)) {
        for (isa, byte) in Kernels::all().flat_map(|k| (0..=255).map(move |byte| (k.isa(), byte))) {
            assert_eq!(probe.table()[usize::from(byte)] & !probe.passes(isa, byte), 0, "{isa:?}");
        }
    }
}

#[test]
fn fill_agrees_with_the_model() {
    let (rng, mut fenced, mut passed) = (&mut Rng::with_seed(1), Fenced::new(), 0);
    for (number, window) in windows(rng).iter().enumerate() {
        // Between them, the windows of one size see every length.
        let long = (number % 3 == 0).then(|| rng.usize(2100..2400));
        for len in (number % 16..400).step_by(16).chain(long) {
            let text = text(rng, window, len);
            let from = if rng.bool() { 0 } else { rng.usize(..=len.min(64)) };
            let until = if rng.bool() { len + 1 } else { rng.usize(from..=len) };
            let words = [1, 2, 5, 32, usize::MAX][rng.usize(..5)];
            for kernels in Kernels::all() {
                let mut expected = model(window, kernels.isa(), &text);
                expected.retain(|at| (from..until).contains(at));
                passed += expected.len();
                for text in fenced.place(&text) {
                    let (mut batch, mut at, mut found) = (Batch::new(), from, Vec::new());
                    while at < until {
                        window.fill(kernels, text, at, until, words, &mut batch);
                        assert!((at + 1..=until).contains(&batch.end()));
                        found.extend(candidates(&batch, at));
                        at = batch.end();
                    }
                    assert_eq!(found, expected, "window {number}, {kernels:?}, {len} bytes");
                }
            }
        }
    }
    assert!(passed > 10_000);
}

#[test]
fn short_agrees_with_the_model() {
    let (rng, mut fenced) = (&mut Rng::with_seed(2), Fenced::new());
    for (number, window) in windows(rng).iter().enumerate() {
        let filter = Filter { starts: Starts::Window(window.clone()), ..Filter::NONE };
        for len in (number % 8..Filter::SHORT).step_by(8) {
            let text = text(rng, window, len);
            for kernels in Kernels::all() {
                let expected = model(window, kernels.isa(), &text);
                for text in fenced.place(&text) {
                    let found = positions(filter.short(kernels, text, 0), 0);
                    assert_eq!(found, expected, "window {number}, {kernels:?}, {len} bytes");
                }
            }
        }
    }
}

#[test]
fn nearby_passes_over_no_candidate() {
    let (rng, mut fenced, mut exact) = (&mut Rng::with_seed(3), Fenced::new(), 0);
    for (number, window) in windows(rng).iter().enumerate() {
        for len in (number % 16..300).step_by(16).chain([1200]) {
            let (text, from) = (text(rng, window, len), rng.usize(..=len.min(64)));
            let first = model(window, Isa::Portable, &text).into_iter().find(|&at| at >= from);
            for kernels in Kernels::all() {
                for text in fenced.place(&text) {
                    let result = window.nearby(kernels, text, from);
                    let (Ok(at) | Err(at)) = result;
                    assert!((from..=first.unwrap_or(len)).contains(&at), "{number}, {kernels:?}");
                    exact += usize::from(result.ok() == first && first.is_some());
                }
            }
        }
    }
    assert!(exact > 100);
}
