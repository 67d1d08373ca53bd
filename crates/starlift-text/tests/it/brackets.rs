//! Balanced brackets, against striking out pairs until none is left.

use proptest::prelude::*;
use starlift_text::brackets::{Imbalance, imbalance};

#[test]
fn each_fault_has_its_places() {
    assert_eq!(imbalance(""), None);
    assert_eq!(imbalance("é)("), Some(Imbalance::Unopened { close: 2 }));
    assert_eq!(imbalance("{[()}"), Some(Imbalance::Mismatched { open: 1, close: 4 }));
    assert_eq!(imbalance("({[]"), Some(Imbalance::Unclosed { open: 1 }));
    assert_eq!(imbalance(&("(".repeat(1_000_000) + &")".repeat(1_000_000))), None);
}

proptest! {
    #![proptest_config(crate::seeded(2000))]

    #[test]
    fn balanced_means_that_pairs_cancel(text in r"(\(|\)|\[|\]|\{|\}|\(\)|\[x\]){0,6}") {
        let mut left = text.replace('x', "");
        for _ in 0..text.len() {
            left = left.replace("()", "").replace("[]", "").replace("{}", "");
        }
        prop_assert_eq!(imbalance(&text).is_none(), left.is_empty());
    }
}
