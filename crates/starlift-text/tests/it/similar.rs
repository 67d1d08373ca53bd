//! Shingles and shared passages.

use proptest::prelude::*;
use starlift_text::similar::{Similarity, similarity};

fn compare(a: &str, b: &str, k: usize) -> Similarity {
    similarity(a, b, k.try_into().unwrap()).unwrap()
}

#[test]
fn only_the_words_count() {
    for (a, b, words) in [
        ("Don’t STOP -- the café!", "don't\r\nstop, the cafe\u{301}", 4),
        ("Straße ﬁn 'ΟΔΟΣ'", "STRASSE fin οδος", 3),
        ("我爱北京ok", "我 爱，北京 ok", 5),
    ] {
        let found = compare(a, b, 1);
        assert_eq!((found.shared(), found.shingles(), found.passages().len()), (words, words, 1));
    }
    assert_eq!(similarity("two words", "two words", 3.try_into().unwrap()), None);
}

proptest! {
    #![proptest_config(crate::seeded(500))]

    #[test]
    fn passages_hold_exactly_the_shared_shingles(a in "([abc] ){3,14}", b in "([abc] ){0,14}", k in 1..4usize) {
        let found = compare(&a, &b, k);
        let spans = (0..=a.len() - 2 * k).step_by(2).map(|at| at..at + 2 * k - 1);
        let all: std::collections::HashSet<_> = spans.clone().map(|span| &a[span]).collect();
        prop_assert_eq!(found.shingles(), all.len());
        prop_assert_eq!(found.shared(), all.iter().filter(|&shingle| b.contains(shingle)).count());
        for passage in found.passages() {
            prop_assert_eq!(&a[passage.first.clone()], &b[passage.second.clone()]);
        }
        for span in spans {
            let inside = found.passages().iter().any(|p| p.first.start <= span.start && span.end <= p.first.end);
            prop_assert_eq!(inside, b.contains(&a[span]));
        }
    }
}
