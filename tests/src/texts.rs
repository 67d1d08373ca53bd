//! Random texts that are hard for a given pattern: its matches, near misses made by damaging them,
//! and filler in between, from none to stretches that span several vectors.

use fastrand::Rng;
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::Case;
use crate::backtracker::Backtracker;

const NOISE: &[&str] = &[
    "a", "b", "c", "A", "0", " ", " ", "-", "_", "\n", "\r\n", "\0", "é", "я", "\u{212A}", "𝒜", "—",
];
/// Stray, cut short, overlong, and a surrogate.
const INVALID: &[&[u8]] = &[b"\xFF", b"\x80", b"\xC3", b"\xE4\xB8", b"\xC0\x80", b"\xED\xA0\x80"];

/// Makes texts for one case.
#[derive(Debug)]
pub struct Texts {
    patterns: Vec<Hir>,
    bytes: bool,
}

impl Texts {
    /// If the case is malformed, its texts are only noise.
    pub fn new(case: &Case) -> Texts {
        let outline = |pattern: &String| Some(Backtracker::new(case, pattern)?.outline());
        let patterns =
            case.parse().unwrap_or_else(|| case.patterns.iter().filter_map(outline).collect());
        Texts { patterns, bytes: case.bytes }
    }

    /// Texts of every order of size: the empty one, bare matches, and up to thousands of bytes.
    pub fn assorted(&self, rng: &mut Rng) -> Vec<Vec<u8>> {
        let mut texts = vec![Vec::new(), self.matching(rng), self.matching(rng)];
        let largest = if rng.u8(..6) == 0 { 5000 } else { 600 };
        for most in [6, 20, 70, 200, largest] {
            let len = rng.usize(most / 3..most);
            texts.push(self.of_length(rng, len));
        }
        texts
    }

    /// A text that one of the patterns matches whole, if its assertions happen to hold.
    pub fn matching(&self, rng: &mut Rng) -> Vec<u8> {
        let mut text = Vec::new();
        if let Some(pattern) = rng.choice(&self.patterns) {
            sample(pattern, rng, &mut text);
        }
        text
    }

    /// A text of exactly `len` bytes.
    pub fn of_length(&self, rng: &mut Rng, len: usize) -> Vec<u8> {
        let mut text = Vec::new();
        let mut filler = 0;
        while text.len() < len {
            // Now and then the text changes character, which filters must survive.
            if text.is_empty() || rng.u8(..40) == 0 {
                filler = [0, 0, 3, 30, 300][rng.usize(..5)].min(len / 2);
            }
            let fill = b" ~zZ"[rng.usize(..4)];
            text.resize(text.len() + rng.usize(..=filler), fill);
            let piece = self.piece(rng);
            let times = if rng.u8(..20) == 0 { rng.usize(..40) } else { 1 };
            text.extend(piece.repeat(times));
        }
        // Cutting at the front, half the time, leaves a whole match at the very end.
        let excess = text.len() - len;
        text.drain(if rng.bool() { 0..excess } else { len..len + excess });
        if self.bytes { text } else { mend(&text) }
    }

    fn piece(&self, rng: &mut Rng) -> Vec<u8> {
        let mut piece = self.matching(rng);
        let at = rng.usize(..=piece.len());
        match rng.u8(..10) {
            0 | 1 => piece.truncate(at),
            2 => drop(piece.drain(..at)),
            3 => drop(piece.splice(at..piece.len().min(at + 1), self.noise(rng).to_vec())),
            4..=6 => piece = self.noise(rng).to_vec(),
            _ => {}
        }
        piece
    }

    fn noise(&self, rng: &mut Rng) -> &'static [u8] {
        if self.bytes && rng.u8(..6) == 0 {
            INVALID[rng.usize(..INVALID.len())]
        } else {
            NOISE[rng.usize(..NOISE.len())].as_bytes()
        }
    }
}

/// Makes `text` valid UTF-8 and keeps its length.
pub fn mend(text: &[u8]) -> Vec<u8> {
    let mut mended = Vec::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        mended.extend(chunk.valid().as_bytes());
        mended.extend(chunk.invalid().iter().map(|_| b'a'));
    }
    mended
}

fn sample(hir: &Hir, rng: &mut Rng, text: &mut Vec<u8>) {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => text.extend(&literal.0),
        HirKind::Class(Class::Bytes(class)) => {
            let ranges = class.ranges().iter().map(|r| (r.start().into(), r.end().into()));
            text.extend(member(&ranges.collect::<Vec<_>>(), rng).map(|byte| byte as u8));
        }
        HirKind::Class(Class::Unicode(class)) => {
            // The low ranges of a large class are the ones that the rest of the pattern shares.
            let skip = if rng.bool() { 0 } else { rng.usize(..class.ranges().len().max(1)) };
            let ranges = class.ranges().iter().skip(skip).take(6);
            let ranges: Vec<_> = ranges.map(|r| (r.start().into(), r.end().into())).collect();
            let c = member(&ranges, rng).and_then(char::from_u32).unwrap_or('a');
            text.extend(c.encode_utf8(&mut [0; 4]).as_bytes());
        }
        HirKind::Repetition(repeat) => {
            let more = if text.len() < 100 && rng.u8(..10) == 0 { 80 } else { 3 };
            let most = repeat.max.unwrap_or(u32::MAX).min(repeat.min.saturating_add(more));
            (0..rng.u32(repeat.min..=most)).for_each(|_| sample(&repeat.sub, rng, text));
        }
        HirKind::Capture(group) => sample(&group.sub, rng, text),
        HirKind::Concat(parts) => parts.iter().for_each(|part| sample(part, rng, text)),
        HirKind::Alternation(branches) => sample(&branches[rng.usize(..branches.len())], rng, text),
    }
}

/// A member of some range: mostly a letter that patterns use, otherwise often an end of the range.
fn member(ranges: &[(u32, u32)], rng: &mut Rng) -> Option<u32> {
    let common = NOISE[rng.usize(..NOISE.len())].chars().next().map(u32::from)?;
    if ranges.iter().any(|&(low, high)| (low..=high).contains(&common)) && rng.u8(..8) != 0 {
        return Some(common);
    }
    let &(low, high) = rng.choice(ranges)?;
    Some([low, high, rng.u32(low..=high)][rng.usize(..3)])
}
