//! A set of literals finds exactly their occurrences, and its filter marks the positions before them.

use std::ops::ControlFlow;

use fastrand::Rng;
use starlift_runtime::literals::{FOLD, Lead, LiteralStarts, Literals};
use starlift_runtime::{Batch, ByteSet, Kernels};

use crate::candidates;
use crate::fenced::Fenced;

fn word(rng: &mut Rng, len: usize) -> Vec<u8> {
    (0..len).map(|_| b"aAbcq \xe1\0"[rng.usize(..8)]).collect()
}

fn occurrences(literals: &[Vec<u8>], text: &[u8]) -> Vec<(usize, usize)> {
    let is_at = |literal: &[u8], at: usize| {
        let there = text.get(at..at + literal.len());
        there.is_some_and(|there| there.iter().zip(literal).all(|(a, b)| a | FOLD == b | FOLD))
    };
    let all = (0..literals.len()).flat_map(|id| (0..text.len()).map(move |at| (id, at)));
    all.filter(|&(id, at)| is_at(&literals[id], at)).collect()
}

#[test]
fn every_occurrence_is_found_and_nothing_else() {
    let (rng, mut fenced) = (&mut Rng::with_seed(1), Fenced::new());
    for (count, lengths) in [(0, 2..3), (1, 2..3), (5, 2..6), (9, 8..20), (60, 2..14), (170, 3..10)]
    {
        let literals: Vec<_> = (0..count).map(|_| rng.usize(lengths.clone())).collect();
        let literals: Vec<_> = literals.into_iter().map(|len| word(rng, len)).collect();
        let lead =
            |id: u32| Lead { min: id % 3, max: id % 3 + id % 2 * 70, bytes: !ByteSet::of(b'q') };
        let leads: Vec<_> = (0..count).map(lead).collect();
        let set = Literals::new(&literals, |byte| f32::from(byte) / 1e4);
        let filter = LiteralStarts::new(set.clone(), leads.clone().into(), lengths.end);
        for len in (0..150).chain([255, 256, 257, 258, 600]) {
            let mut text = word(rng, len);
            for literal in literals.iter().filter(|literal| literal.len() <= len).take(9) {
                let at =
                    [0, rng.usize(..=len - literal.len()), len - literal.len()][rng.usize(..3)];
                text[at..at + literal.len()].copy_from_slice(literal);
            }
            let expected = occurrences(&literals, &text);
            let marks = |start: usize| {
                let fits = |lead: Lead, before: &[u8]| {
                    (lead.min..=lead.max).contains(&(before.len() as u32))
                        && !before.contains(&b'q')
                };
                expected.iter().any(|&(id, at)| {
                    text.get(start..at).is_some_and(|before| fits(leads[id], before))
                })
            };
            for (text, kernels) in
                fenced.place(&text).into_iter().zip(Kernels::all().cycle().skip(len))
            {
                let mut found = Vec::new();
                let _ = set.scan(kernels, text, 0..len, |id, at| {
                    found.push((id, at));
                    ControlFlow::Continue(())
                });
                found.sort_unstable();
                assert_eq!(found, expected, "{kernels:?}");

                let (from, mut batch) = (len / 8, Batch::new());
                filter.fill(kernels, text, from..len + 1, 1, &mut batch);
                let marked: Vec<_> = (from..batch.end()).filter(|&start| marks(start)).collect();
                assert_eq!((candidates(&batch, from), batch.end() > from), (marked, true));
            }
        }
    }
}

#[test]
fn an_unbounded_lead_is_marked_however_far_its_literal_is() {
    let lead = Lead { min: 1, max: u32::MAX, bytes: ByteSet::of(b'7') };
    let filter = LiteralStarts::new(Literals::new(&[":AA"], |_| 0.1), [lead].into(), 3);
    for (len, kernels) in (1..400).zip(Kernels::all().cycle()) {
        let (text, mut batch) = (format!("7 {}:AA", "7".repeat(len)), Batch::new());
        filter.fill(kernels, text.as_bytes(), 0..text.len() + 1, 1, &mut batch);
        assert_eq!(candidates(&batch, 0), Vec::from_iter(2..batch.end().min(2 + len)));
    }
}
