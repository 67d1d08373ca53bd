//! What plans are made from. At run time that is the caller's text while it is at hand, and counts of
//! bytes; no text is ever copied. Ahead of time it is a short mixture of prose, code and logs.

use std::ops::Range;

use starlift_runtime::{ByteSet, Latest};

pub(crate) const ORDINARY: &[u8] = include_bytes!("ordinary.txt");

/// Evenly spaced pieces of one long text.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sample<'t> {
    text: &'t [u8],
    step: usize,
}

impl<'t> Sample<'t> {
    /// Shows rates down to about one in five thousand positions, below which a failed attempt
    /// costs less than the probe that would prevent it.
    pub const SIZE: usize = 16 << 10;
    /// Small, so that the pieces come from many places.
    pub const PIECE: usize = 512;
    /// A quick plan has time to count only one piece in this many.
    const THINNING: usize = 4;
    /// A long text is sampled over this much, since what lies further on may never be searched.
    const SPREAD: usize = 1 << 20;

    /// The built-in sample.
    pub fn ordinary() -> Sample<'static> {
        Sample::of(ORDINARY)
    }

    /// The sample of `text`.
    pub fn of(text: &'t [u8]) -> Sample<'t> {
        let text = &text[..text.len().min(Sample::SPREAD)];
        Sample { text, step: (text.len() / (Sample::SIZE / Sample::PIECE)).max(Sample::PIECE) }
    }

    /// A quarter of the pieces, if there are many.
    pub(crate) fn thinned(self) -> Sample<'t> {
        let pieces = Sample::SIZE / Sample::PIECE / Sample::THINNING;
        Sample { step: self.step.max(self.text.len() / pieces), ..self }
    }

    /// The whole text, which [`Sample::ranges`] refer to.
    pub(crate) fn text(&self) -> &'t [u8] {
        self.text
    }

    pub(crate) fn ranges(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let len = self.text.len();
        (0..len).step_by(self.step.max(1)).map(move |start| start..len.min(start + Sample::PIECE))
    }

    /// The pieces.
    pub fn pieces(&self) -> impl Iterator<Item = &'t [u8]> + use<'t> {
        let text = self.text;
        self.ranges().map(move |range| &text[range])
    }

    /// The bytes in all pieces.
    pub(crate) fn len(&self) -> usize {
        self.ranges().map(|range| range.len()).sum()
    }
}

/// How often each byte occurred in some texts.
#[derive(Clone, Debug)]
pub struct ByteCounts {
    counts: [u32; 256],
    total: usize,
}

impl Default for ByteCounts {
    fn default() -> ByteCounts {
        ByteCounts { counts: [0; 256], total: 0 }
    }
}

impl ByteCounts {
    /// The counts of a sample.
    pub fn of(sample: Sample<'_>) -> ByteCounts {
        let mut counts = ByteCounts::default();
        sample.pieces().for_each(|piece| counts.add(piece));
        counts
    }

    /// Counts the first piece of `text`.
    pub fn add(&mut self, text: &[u8]) {
        let piece = &text[..text.len().min(Sample::PIECE)];
        piece.iter().for_each(|&byte| self.counts[usize::from(byte)] += 1);
        self.total += piece.len();
    }

    /// The number of bytes counted.
    pub fn total(&self) -> usize {
        self.total
    }
}

/// How likely each byte is. None is impossible.
#[derive(Clone, Debug)]
pub(crate) struct Frequencies {
    /// For each byte, the chance of all lower ones.
    below: [f64; 257],
}

impl Frequencies {
    pub(crate) fn ordinary() -> &'static Frequencies {
        static KNOWN: Latest<Frequencies> = Latest::new();
        KNOWN.get_or_init(|| {
            Frequencies::smoothed(&ByteCounts::of(Sample::ordinary()), |_| 1.0 / 256.0)
        })
    }

    pub(crate) fn of(counts: &ByteCounts) -> Frequencies {
        Frequencies::smoothed(counts, |byte| Frequencies::ordinary().mass(ByteSet::of(byte)))
    }

    /// As if a few more bytes had been counted, distributed like `prior`.
    fn smoothed(
        ByteCounts { counts, total }: &ByteCounts,
        prior: impl Fn(u8) -> f64,
    ) -> Frequencies {
        /// Enough that no byte is impossible, and few beside even one piece of a sample.
        const PRIOR_BYTES: f64 = 32.0;
        let (mut below, total) = ([0.0; 257], *total as f64 + PRIOR_BYTES);
        for (byte, &count) in (0..=u8::MAX).zip(counts) {
            let index = usize::from(byte);
            below[index + 1] =
                below[index] + (f64::from(count) + PRIOR_BYTES * prior(byte)) / total;
        }
        Frequencies { below }
    }

    /// The chance that a byte is in `set`.
    #[inline]
    pub(crate) fn mass(&self, set: ByteSet) -> f64 {
        if set == ByteSet::ALL {
            return 1.0;
        }
        let run =
            |(first, last)| self.below[usize::from(last) + 1] - self.below[usize::from(first)];
        set.ranges().map(run).sum()
    }
}
