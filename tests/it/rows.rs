//! A search over the buffer of a column gives what each row gives by itself.

use std::ops::Range;

use fastrand::Rng;
use starlift::internal::engine::{Cursor, Engine, JoinedRows, RowFilter};
use starlift_syntax::internal::{Config, parse};
use starlift_tests::for_each_seed;

const PARTS: [&str; 14] = [
    "a",
    "b+",
    "ab",
    "(a|ab)",
    "[ab]{2,3}",
    "(1+)",
    "[a1]+?",
    "b?",
    "a*",
    "é",
    "1.",
    "^",
    r"\b",
    "(?=b)",
];

fn engine(rng: &mut Rng) -> (String, Engine) {
    let mut pattern = String::from_iter((0..rng.usize(1..4)).map(|_| rng.choice(PARTS).unwrap()));
    if rng.bool() {
        pattern = format!("{pattern}|{}", rng.choice(PARTS).unwrap());
    }
    let (config, bytes) = (Config::default(), pattern.len());
    let parsed = parse(&pattern, &config).unwrap();
    (pattern, Engine::from_hir(vec![parsed], bytes, &config, 1 << 20).unwrap())
}

/// Rows, some of them empty, and some with text between them as a null or a slice leaves it.
fn column(rng: &mut Rng) -> (String, Vec<Range<usize>>) {
    let (mut buffer, mut rows) = (String::new(), Vec::new());
    for _ in 0..rng.usize(..40) {
        let start = buffer.len();
        buffer.extend((0..rng.usize(..7)).map(|_| rng.choice(['a', 'b', '1', 'é', ' ']).unwrap()));
        if rng.usize(..5) > 0 {
            rows.push(start..buffer.len());
        }
    }
    (buffer, rows)
}

#[test]
fn joined_rows_give_the_matches_of_each_row() {
    let mut joined_cases = 0;
    for_each_seed(600, |rng| {
        let ((pattern, engine), (buffer, rows)) = (engine(rng), column(rng));
        let Some(joined) = JoinedRows::new(&engine) else { return };
        let most = rng.choice([1, 2, usize::MAX]).unwrap();
        let mut slots = vec![0; engine.slot_count()];
        let (mut expected, mut found) = (Vec::new(), Vec::new());
        for (index, row) in rows.iter().enumerate() {
            let (text, mut cursor) = (&buffer.as_bytes()[..row.end], Cursor::new(row.start));
            for _ in 0..most {
                if !engine.next_into(text, &mut cursor, &mut slots) {
                    break;
                }
                expected.push((index, slots.clone()));
            }
        }
        joined.matches((buffer.as_bytes(), &rows), most, &mut slots, |index, slots| {
            found.push((index, slots.to_vec()));
        });
        assert_eq!(found, expected, "{pattern} in {buffer:?} at {rows:?}, at most {most}");
        joined_cases += 1;
    });
    assert!(joined_cases > 0);
}

#[test]
fn a_row_filter_passes_every_row_that_matches() {
    let mut ruled_out = 0;
    for_each_seed(600, |rng| {
        let ((pattern, engine), (buffer, rows)) = (engine(rng), column(rng));
        let Some(filter) = RowFilter::new(&engine) else { return };
        let mut passed = Vec::new();
        filter.candidates(buffer.as_bytes(), &rows, |index| passed.push(index));
        assert!(passed.is_sorted_by(|a, b| a < b), "{pattern} in {buffer:?} at {rows:?}");
        for (_, row) in rows.iter().enumerate().filter(|(index, _)| !passed.contains(index)) {
            let text = &buffer[row.clone()];
            assert!(!engine.is_match(text.as_bytes(), 0), "{pattern} in {text:?} of {buffer:?}");
            ruled_out += 1;
        }
    });
    assert!(ruled_out > 0);
}
