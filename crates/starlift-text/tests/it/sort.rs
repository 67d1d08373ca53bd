//! The radix sorts, against the standard library's.

use proptest::prelude::*;
use starlift_text::sort::{Radix, sort, trace};

proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn both_are_stable_sorts(
        strings in prop::collection::vec(prop::collection::vec(prop::sample::select(&[0u8, 1, 97, 255][..]), 0..6), 0..30)
    ) {
        let given: Vec<&Vec<u8>> = strings.iter().collect();
        let mut expected = given.clone();
        expected.sort();
        for radix in [Radix::Lsd, Radix::Msd] {
            let mut ours = given.clone();
            sort(radix, &mut ours);
            prop_assert!(ours.iter().zip(&expected).all(|(a, b)| std::ptr::eq(*a, *b)), "{:?}", ours);
        }
    }
}

#[test]
fn long_lines_do_not_slow_short_ones() {
    let (long, longer) = ("a".repeat(50_000), "a".repeat(60_000));
    for radix in [Radix::Lsd, Radix::Msd] {
        let mut lines = [vec!["b"; 10_000], vec![&longer, &long]].concat();
        let mut dealt = 0;
        trace(radix, &mut lines, |pass| dealt += pass.range.len());
        assert!(lines.is_sorted() && dealt < 130_000, "{radix:?} dealt {dealt}");
    }
}
