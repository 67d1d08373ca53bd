//! The text that plans are tried on. At run time it is a few kilobytes of what has been searched;
//! ahead of time it is a short mixture of prose, code and logs.

use std::sync::LazyLock;

use starlift_runtime::{ByteSet, Filter};

const ORDINARY: &[u8] = include_bytes!("ordinary.txt");

/// Pieces of the haystacks, for choosing a filter.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    searches: usize,
    searched: usize,
}

impl Sample {
    /// Shows rates down to about one in five thousand positions, below which a failed attempt
    /// costs less than the probe that would prevent it.
    const SIZE: usize = 16 << 10;
    /// Small, so that the pieces come from many places.
    const PIECE: usize = 512;
    /// A long text is sampled over this much, since what lies further on may never be searched.
    const SPREAD: usize = 1 << 20;

    /// The built-in sample, as part of a long text.
    pub fn ordinary() -> Sample {
        Sample::of(ORDINARY)
    }

    /// Evenly spaced pieces of one long text.
    pub fn of(text: &[u8]) -> Sample {
        let text = &text[..text.len().min(Sample::SPREAD)];
        let mut sample = Sample { searches: 1, searched: Sample::SPREAD, ..Sample::default() };
        let step = (text.len() / (Sample::SIZE / Sample::PIECE)).max(Sample::PIECE);
        text.chunks(step).for_each(|part| sample.add(part));
        sample
    }

    /// Whether one text of this length makes a sample by itself.
    pub fn is_filled_by(len: usize) -> bool {
        len >= Sample::SIZE / 4
    }

    /// Notes a search of `text`.
    pub fn record(&mut self, text: &[u8]) {
        if self.bytes.len() < Sample::SIZE && self.ends.len() < Sample::PIECE {
            self.searches += 1;
            self.searched = self.searched.saturating_add(text.len());
            self.add(text);
        }
    }

    fn add(&mut self, text: &[u8]) {
        self.bytes.extend(&text[..text.len().min(Sample::PIECE)]);
        self.ends.push(self.bytes.len());
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn pieces(&self) -> impl Iterator<Item = &[u8]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| &self.bytes[start..end])
    }

    /// The mean length of a search, if most are short enough to be filtered in one step.
    pub(crate) fn short_len(&self) -> Option<f64> {
        let len = self.searched as f64 / self.searches.max(1) as f64;
        (len < 0.75 * Filter::SHORT as f64).then_some(len)
    }

    /// How many searches fall to as much text as the sample holds.
    pub(crate) fn searches(&self) -> f64 {
        self.searches as f64 * (self.bytes.len() + 1) as f64 / (self.searched as f64 + 1.0)
    }
}

/// The text of some attempts, for finding the states that matter and the order of their edges.
#[derive(Clone, Debug, Default)]
pub struct Runs {
    bytes: Vec<u8>,
    /// Where each run's text ends in `bytes`, and how much of it precedes the attempt.
    runs: Vec<(usize, usize)>,
    eager: bool,
}

impl Runs {
    /// A character on either side, for assertions.
    const CONTEXT: usize = 4;
    /// A longer run mostly repeats its states.
    const LONGEST: usize = 4 << 10;

    /// No attempts, but a wish for every shape of code wherever it fits. For tests.
    pub fn eager() -> Runs {
        Runs { eager: true, ..Runs::default() }
    }

    pub(crate) fn is_eager(&self) -> bool {
        self.eager
    }

    /// Notes the attempt that read `text` from `start` to `stopped`.
    pub fn record(&mut self, text: &[u8], start: usize, stopped: usize) {
        let from = start.saturating_sub(Runs::CONTEXT);
        let to = text.len().min(stopped.min(start + Runs::LONGEST) + Runs::CONTEXT);
        self.bytes.extend(&text[from..to]);
        self.runs.push((self.bytes.len(), start - from));
    }

    /// Moves the runs of `other` here.
    pub fn append(&mut self, other: &mut Runs) {
        let Runs { bytes, runs, .. } = std::mem::take(other);
        self.runs.extend(runs.into_iter().map(|(end, start)| (self.bytes.len() + end, start)));
        self.bytes.extend(bytes);
    }

    /// The memory taken, in bytes.
    pub fn size(&self) -> usize {
        self.bytes.len() + size_of_val(&self.runs[..])
    }

    /// Each run's text, and where in it the attempt begins.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&[u8], usize)> {
        let froms = [0].into_iter().chain(self.runs.iter().map(|run| run.0));
        froms.zip(&self.runs).map(|(from, &(end, start))| (&self.bytes[from..end], start))
    }
}

/// How likely each byte is. None is impossible.
#[derive(Clone, Debug)]
pub(crate) struct Frequencies([f32; 256]);

impl Frequencies {
    pub(crate) fn ordinary() -> &'static Frequencies {
        static KNOWN: LazyLock<Frequencies> =
            LazyLock::new(|| Frequencies::count(ORDINARY, &[1.0 / 256.0; 256]));
        &KNOWN
    }

    pub(crate) fn of(sample: &Sample) -> Frequencies {
        Frequencies::count(&sample.bytes, &Frequencies::ordinary().0)
    }

    /// Counts `text`, as if it were followed by a few bytes distributed like `prior`.
    fn count(text: &[u8], prior: &[f32; 256]) -> Frequencies {
        const PRIOR_BYTES: f32 = 32.0;
        let mut counts = [0u32; 256];
        text.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        let total = text.len() as f32 + PRIOR_BYTES;
        Frequencies(std::array::from_fn(|i| (counts[i] as f32 + PRIOR_BYTES * prior[i]) / total))
    }

    pub(crate) fn byte(&self, byte: u8) -> f64 {
        self.0[usize::from(byte)].into()
    }

    /// The chance that a byte is in `set`.
    pub(crate) fn mass(&self, set: ByteSet) -> f64 {
        if set.len() > 128 {
            return 1.0 - self.mass(!set);
        }
        set.iter().map(|byte| self.byte(byte)).sum()
    }
}
