//! Edit distances.

use proptest::prelude::*;
use starlift_text::distance::{indel, levenshtein};

/// The distance by insertions and deletions, from the textbook's table.
pub fn plain_indel<T: Eq>(a: &[T], b: &[T]) -> usize {
    let mut above: Vec<usize> = (0..=b.len()).collect();
    for x in a {
        let mut row = vec![above[0] + 1];
        for (j, y) in b.iter().enumerate() {
            row.push(if x == y { above[j] } else { 1 + row[j].min(above[j + 1]) });
        }
        above = row;
    }
    above[b.len()]
}

fn check(a: &str, b: &str) {
    assert_eq!(levenshtein(a, b), strsim::levenshtein(a, b), "{a:?} {b:?}");
    let chars = |text: &str| text.chars().collect::<Vec<_>>();
    assert_eq!(indel(a, b), plain_indel(&chars(a), &chars(b)), "{a:?} {b:?}");
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    // These share leading bytes, trailing bytes, or a slot in the table of masks.
    #[test]
    fn short_strings(a in "[a\0éèũ😀]{0,8}", b in "[a\0éèũ😀]{0,8}") {
        check(&a, &b);
    }

    #[test]
    fn several_strips(a in "[abé]{0,200}", b in "[abé]{0,200}") {
        check(&a, &b);
    }

    #[test]
    fn a_large_alphabet(a in "[一-伀]{0,150}", b in "[一-伀]{0,150}") {
        check(&a, &b);
    }
}

#[test]
fn lengths_around_the_edge_of_a_strip() {
    let lengths = [0, 1, 63, 64, 65, 127, 128, 129];
    let text = |unit: &str, length| unit.chars().cycle().take(length).collect::<String>();
    for (m, n) in lengths.into_iter().flat_map(|m| lengths.map(|n| (m, n))) {
        check(&text("ab", m), &text("ba", n));
        check(&text("яx", m), &text("z", n));
    }
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn a_table_has_the_distances_and_its_path_makes_the_edits(a in "[abé]{0,8}", b in "[abé]{0,8}") {
        use starlift_text::distance::{Move, Table};
        let (x, y): (Vec<_>, Vec<_>) = (a.chars().collect(), b.chars().collect());
        for (table, distance) in [(Table::levenshtein(&a, &b), levenshtein(&a, &b)), (Table::indel(&a, &b), indel(&a, &b))] {
            let (mut i, mut j, mut cost) = (0, 0, 0);
            for step in table.path() {
                prop_assert!(step != Move::Keep || x[i] == y[j]);
                (i, j) = (i + step.advance().0, j + step.advance().1);
                cost += usize::from(step != Move::Keep);
                prop_assert_eq!(table.cell(i, j), cost);
            }
            prop_assert_eq!((i, j, cost), (x.len(), y.len(), distance));
        }
    }
}
