//! Looks for a stream's [`Landmark`]s, ahead of the search. Each byte is read once for each of them.

use starlift_plan::Landmark;

/// The most bytes of a character that is cut short.
const LONGEST_PART_OF_CHAR: u64 = 3;

/// For each landmark, a position before which it has no hit that an undecided match could hold.
#[derive(Clone, Debug, Default)]
pub(super) struct Lookout([u64; Landmark::MOST]);

/// What the landmarks show about the text so far.
#[derive(Clone, Copy, Debug)]
pub(super) struct Clearance {
    /// No match that is still to be reported starts before this.
    pub(super) earliest: u64,
    /// Whether one of them is missing from there on, so that there is no match yet.
    pub(super) is_empty: bool,
}

impl Lookout {
    /// Looks from `open` on, in `kept` and then in `chunk`, which begins at `cut`.
    #[inline]
    pub(super) fn scan(
        &mut self,
        landmarks: &[Landmark],
        open: u64,
        (kept, cut, chunk): (&[u8], u64, &[u8]),
    ) -> Clearance {
        let mut earliest = open;
        for (Landmark { fingerprint, lead }, clear) in landmarks.iter().zip(&mut self.0) {
            let from = earliest.max(*clear);
            let (before, after) = match from.checked_sub(cut) {
                Some(passed) => (&[][..], &chunk[passed as usize..]),
                None => (&kept[kept.len() - (cut - from) as usize..], chunk),
            };
            let hit = fingerprint.find_in_both(before, after);
            // The last few positions may yet pass, once their other bytes have come.
            let judged = (before.len() + after.len()).saturating_sub(fingerprint.span() - 1);
            *clear = from + hit.map_or(judged, |hit| hit.min(judged)) as u64;
            // A search may leave out a last character that is cut short. What is decided must not
            // depend on who looks, so those bytes rule out no attempt here either.
            let known = (from + judged as u64).saturating_sub(LONGEST_PART_OF_CHAR);
            earliest = earliest.max(known.min(*clear).saturating_sub(*lead as u64));
            if hit.is_none() {
                return Clearance { earliest, is_empty: true };
            }
        }
        Clearance { earliest, is_empty: false }
    }
}
