//! The mask filter kernels pass every position at which their program matches, and others only where it
//! would read past their chunk.

use fastrand::Rng;
use starlift_runtime::mask_filter::{Classes, MAX_CLASSES, MAX_DEPTH, MaskFilter, Op};
use starlift_runtime::{Batch, ByteSet, Filter, Kernels, Starts};

use crate::fenced::Fenced;
use crate::{candidates, positions, store};

/// The ASCII ones come first. Zero is what kernels pad a text with.
const BYTES: &[u8] = b"a\0~\x80\xe1";
const KINDS: usize = 7;

fn push_op(rng: &mut Rng, kind: usize, classes: u8, depth: usize, ops: &mut Vec<Op>) {
    let class = rng.u8(..classes);
    let small = |rng: &mut Rng| if rng.u8(..4) == 0 { rng.u8(1..32) } else { rng.u8(1..3) };
    let op = match kind {
        0 => Op::Take { class, count: small(rng), gap: small(rng) - 1 },
        1 => Op::Skip(2 * small(rng) + 1),
        2 => Op::Maybe(class),
        3 => Op::Star(class),
        4 => Op::NotAfter(class),
        5 => Op::NotAt(class),
        _ => {
            for op in [Op::Fork, Op::Or, Op::Or] {
                ops.push(op);
                let kind = rng.usize(..KINDS - usize::from(depth + 1 == MAX_DEPTH));
                push_op(rng, kind, classes, depth + 1, ops);
            }
            Op::Join
        }
    };
    ops.push(op);
}

/// A mask filter with an operation of this kind, after one that leaves it something to do.
fn mask_filter(rng: &mut Rng, kind: usize) -> MaskFilter {
    let count = [2, 8, MAX_CLASSES][rng.usize(..3)];
    let sets: Vec<ByteSet> =
        (0..count).map(|_| BYTES.iter().copied().filter(|_| rng.u8(..5) < 3).collect()).collect();
    let [ascii, general] = [(); 2].map(|()| {
        let mut ops = vec![Op::Take { class: count as u8 - 1, count: 1, gap: 0 }];
        for kind in [kind, rng.usize(..KINDS)] {
            push_op(rng, kind, count as u8, 0, &mut ops);
        }
        store(ops)
    });
    MaskFilter::new(store(sets.chunks(8).map(Classes::new).collect()), ascii, general)
}

/// Runs of a byte, some of which cross words and vectors.
fn text(rng: &mut Rng, len: usize) -> Vec<u8> {
    let (bytes, mut text) = (&BYTES[..if rng.bool() { 3 } else { BYTES.len() }], Vec::new());
    while text.len() < len {
        let run = if rng.u8(..40) == 0 { rng.usize(..=len / 2) } else { 1 };
        text.resize(len.min(text.len() + run), bytes[rng.usize(..bytes.len())]);
    }
    text
}

/// Whether `ops` match at each position before `horizon`, if all from there on do.
fn model(ops: &[Op], classes: &[ByteSet], text: &[u8], horizon: usize) -> Vec<bool> {
    let is =
        |class: u8, at: usize| text.get(at).is_some_and(|&b| classes[class as usize].contains(b));
    let (mut marks, mut forks) = (vec![true; horizon], Vec::new());
    for &op in ops {
        if op == Op::Fork {
            forks.push((marks.clone(), vec![false; horizon]));
        }
        let mut new = vec![true; horizon + 1];
        for at in (0..horizon).rev() {
            let on = |step: u8| marks.get(at + usize::from(step)).is_none_or(|&mark| mark);
            new[at] = match op {
                Op::Take { class, count, gap } => {
                    on(count + gap) && (at..horizon.min(at + count as usize)).all(|i| is(class, i))
                }
                Op::Skip(count) => on(count),
                Op::Maybe(class) => on(0) || is(class, at) && on(1),
                Op::Star(class) => on(0) || is(class, at) && new[at + 1],
                Op::NotAfter(class) => on(0) && !is(class, at.wrapping_sub(1)),
                Op::NotAt(class) => on(0) && !is(class, at),
                Op::Fork => on(0),
                Op::Or | Op::Join => {
                    let (before, finished) = forks.last_mut().unwrap();
                    finished[at] |= on(0);
                    if op == Op::Or { before[at] } else { finished[at] }
                }
            };
        }
        forks.pop_if(|_| op == Op::Join);
        marks = new[..horizon].to_vec();
    }
    marks
}

/// Checks what was `found` among the first `covered` positions of `text`.
#[track_caller]
fn check(
    mask_filter: &MaskFilter,
    classes: &[ByteSet],
    text: &[u8],
    covered: usize,
    found: &[usize],
) {
    // A chunk has one more word than it covers, unless it reaches the end of the text.
    let chunk = covered.next_multiple_of(64) + if covered > text.len() { 0 } else { 64 };
    let ops = mask_filter.programs()[usize::from(!text[..chunk.min(text.len())].is_ascii())].0;
    let [most, least] = [chunk, chunk + 2048]
        .map(|horizon| model(ops, classes, text, horizon.min((text.len() + 256).max(chunk))));
    let mut passed = vec![false; covered];
    found.iter().for_each(|&at| passed[at] = true);
    for at in 0..covered {
        let right = if passed[at] { most[at] } else { !least[at] };
        assert!(right, "{ops:?} at {at} of \"{}\"", text.escape_ascii());
    }
}

#[test]
fn fill_agrees_with_the_model() {
    let (rng, mut fenced) = (&mut Rng::with_seed(0), Fenced::new());
    // Each tail length, and each side of the end of every size of chunk.
    let edges = [512, 1536, 2048].into_iter().flat_map(|size| size - 2..size + 5);
    for (number, len) in (120..260).chain(edges).chain(2300..2307).enumerate() {
        let (mask_filter, text) = (mask_filter(rng, number % KINDS), text(rng, len));
        let classes: Vec<_> = mask_filter.classes().collect();
        let words = if len > 600 { 32 } else { [1, 8, 32][rng.usize(..3)] };
        for kernels in Kernels::all() {
            let (mut batch, mut from) = (Batch::new(), 0);
            while from <= len {
                let [low, high] = fenced.place(&text).map(|text| {
                    mask_filter.fill(kernels, text, from, len + 1, words, &mut batch);
                    candidates(&batch, from).iter().map(|at| at - from).collect::<Vec<_>>()
                });
                assert!(low == high && batch.end() > from);
                check(&mask_filter, &classes, &text[from..], batch.end() - from, &low);
                from = batch.end();
            }
        }
    }
}

#[test]
fn fill_stops_where_it_is_told_to() {
    let (rng, mut batch) = (&mut Rng::with_seed(1), Batch::new());
    let take = || store(vec![Op::Take { class: 0, count: 2, gap: 0 }]);
    let mask_filter =
        MaskFilter::new(store(vec![Classes::new(&[ByteSet::of(b'a')])]), take(), take());
    for (from, until) in (0..200).map(|len| (len % 67, len % 67 + len + 1)) {
        let text = text(rng, 400);
        for kernels in Kernels::all() {
            mask_filter.fill(kernels, &text, from, until, 32, &mut batch);
            assert!((from + 1..=until).contains(&batch.end()));
            let expected = (from..batch.end()).filter(|&at| text[at..].starts_with(b"aa"));
            assert!(expected.eq(candidates(&batch, from)), "{kernels:?}, {from}..{until}");
        }
    }
}

#[test]
fn short_agrees_with_the_model() {
    let (rng, mut fenced) = (&mut Rng::with_seed(2), Fenced::new());
    for number in 0..2 * Filter::SHORT {
        let (mask_filter, text) =
            (mask_filter(rng, number % KINDS), text(rng, number % Filter::SHORT));
        let classes: Vec<_> = mask_filter.classes().collect();
        let filter = Filter { starts: Starts::MaskFilter(mask_filter.clone()), ..Filter::NONE };
        for kernels in Kernels::all() {
            let [low, high] = fenced.place(&text).map(|text| filter.short(kernels, text, 0));
            assert_eq!(low, high);
            check(&mask_filter, &classes, &text, text.len() + 1, &positions(low, 0));
        }
    }
}
