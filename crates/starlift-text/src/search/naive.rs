//! The naive search: compare from the left at every offset, and learn nothing from a mismatch.

use super::{Observer, Scan};

pub(super) fn scan(scan: &mut Scan<impl Observer>) {
    for offset in 0..scan.alignments() {
        scan.compare_forward(offset, 0);
    }
}
