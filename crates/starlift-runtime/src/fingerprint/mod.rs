//! A fingerprint: three bytes that stand near each other somewhere in every match.
//!
//! It is what a search uses before anything has been planned, and what turns away most short texts
//! afterwards. So, unlike a window, it is small enough to lie inside the regex, takes nanoseconds to
//! make, and has nothing to set up. The name is Teddy's, from Hyperscan.
//!
//! Each of the three probes looks its byte up in two tables, by the low and by the high nibble, and
//! keeps the bits that both entries have. A test of any kind can be put that way, and the portable
//! kernel knows no other. The vector kernels compare instead where they can.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;

use crate::{ByteSet, Kernels};

/// The number of probes.
pub const PROBES: usize = 3;

/// What a kernel returns if no position passes.
const NOWHERE: usize = usize::MAX;

/// Returns the first position that passes. It needs the extensions of its instruction set.
type Kernel = unsafe fn(&Fingerprint, &[u8]) -> usize;

/// A test of three bytes. It may pass more than it was asked to, and never less.
#[derive(Clone, Debug)]
#[repr(C)]
pub struct Fingerprint {
    kernel: Kernel,
    kind: Kind,
    /// The number of probes, repeats aside.
    distinct: u8,
    /// In ascending order, from 0.
    offsets: [u8; PROBES],
    /// The fewest bytes that a hit needs. Less than the span if some bucket is short.
    needed: u8,
    /// For [`Kind::Equal`]: a byte passes if `byte | ignored == value`.
    ignored: [u8; PROBES],
    values: [u8; PROBES],
    /// For each probe, by the low nibble and by the high one.
    tables: [[[u8; 16]; 2]; PROBES],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// Each probe is one byte.
    Exact,
    /// Each is one byte, or the two cases of a letter.
    Equal,
    /// Each probe must leave some bit.
    Sets,
    /// The bits are buckets, and one of them must survive all probes.
    Buckets,
}

impl Fingerprint {
    /// Passes where the byte at each offset is in its set. The offsets ascend from 0. For fewer
    /// probes, the last is repeated.
    pub fn of_sets(probes: [(u8, ByteSet); PROBES], kernels: Kernels) -> Fingerprint {
        let offsets = probes.map(|probe| probe.0);
        assert!(offsets[0] == 0 && offsets.is_sorted() && offsets[PROBES - 1] < u8::MAX);
        let equalities = probes.map(|probe| equality(probe.1));
        let kind = match equalities {
            [Some((0, _)), Some((0, _)), Some((0, _))] => Kind::Exact,
            [Some(_), Some(_), Some(_)] => Kind::Equal,
            _ => Kind::Sets,
        };
        // The probes that differ from the last, and one for it and its repeats.
        let distinct = probes
            .iter()
            .rposition(|probe| *probe != probes[PROBES - 1])
            .map_or(1, |last| last + 2);
        Fingerprint {
            kernel: kernel(kind, distinct, kernels),
            kind,
            distinct: distinct as u8,
            offsets,
            needed: offsets[PROBES - 1] + 1,
            ignored: equalities.map(|equality| equality.unwrap_or_default().0),
            values: equalities.map(|equality| equality.unwrap_or_default().1),
            tables: probes.map(|probe| set_tables(probe.1)),
        }
    }

    /// Passes where one of `paths` begins. Each has one to three sets, for bytes that are `stride`
    /// apart.
    pub fn of_paths<'p>(
        paths: impl Iterator<Item = &'p [ByteSet]>,
        stride: u8,
        kernels: Kernels,
    ) -> Fingerprint {
        // The kernels rely on ascending offsets, which must not wrap.
        assert!((1..u8::MAX / 2).contains(&stride));
        let (mut tables, mut needed) = ([[[0; 16]; 2]; PROBES], PROBES);
        for (index, path) in paths.enumerate() {
            assert!((1..=PROBES).contains(&path.len()));
            needed = needed.min(path.len());
            for (offset, tables) in tables.iter_mut().enumerate() {
                let rows = rows(path.get(offset).copied().unwrap_or(ByteSet::ALL));
                rows.for_each(|(high, row)| add_row(tables, high, row, 1 << (index % 8)));
            }
        }
        Fingerprint {
            kernel: kernel(Kind::Buckets, PROBES, kernels),
            kind: Kind::Buckets,
            distinct: PROBES as u8,
            offsets: [0, stride, 2 * stride],
            needed: (needed as u8 - 1) * stride + 1,
            ignored: [0; PROBES],
            values: [0; PROBES],
            tables,
        }
    }

    /// The number of distinct probes, and whether they are plain comparisons.
    pub fn shape(&self) -> (usize, bool) {
        (self.distinct.into(), matches!(self.kind, Kind::Exact | Kind::Equal))
    }

    /// How many bytes it looks across.
    pub fn span(&self) -> usize {
        usize::from(self.offsets[PROBES - 1]) + 1
    }

    /// The first position of `text` that passes.
    #[inline(always)]
    pub fn find(&self, text: &[u8]) -> Option<usize> {
        // SAFETY: the kernel was chosen by a `Kernels`, which proves that the processor runs it.
        Some(unsafe { (self.kernel)(self, text) }).filter(|&at| at != NOWHERE)
    }

    /// As [`Fingerprint::find`], in a text that is `before` followed by `after`.
    #[inline]
    pub fn find_in_both(&self, before: &[u8], after: &[u8]) -> Option<usize> {
        // From the seam on, a position has probes in both parts.
        let (seam, len) = (self.whole_positions(before), before.len() + after.len());
        let byte = |at: usize| before.get(at).or_else(|| after.get(at - before.len())).copied();
        let crosses = |&at: &usize| {
            self.probe(0, before[at]) != 0 && self.passes_on(len - at, |offset| byte(at + offset))
        };
        let within = if seam > 0 { self.find(before).filter(|&at| at < seam) } else { None };
        within
            .or_else(|| (seam..before.len()).find(crosses))
            .or_else(|| Some(before.len() + self.find(after)?))
    }

    /// Whether the position `at` passes.
    #[inline(always)]
    pub fn passes(&self, text: &[u8], at: usize) -> bool {
        let rest = text.get(at..).unwrap_or_default();
        self.passes_on(rest.len(), |offset| rest.get(offset).copied())
    }

    /// Whether a position passes that has `len` bytes from it on, and this `byte` at each offset.
    #[inline(always)]
    fn passes_on(&self, len: usize, byte: impl Fn(usize) -> Option<u8>) -> bool {
        // Past the end of the text, a short bucket allows any byte.
        let probe = |index: usize| self.probe(index, byte(self.offsets[index].into()).unwrap_or(0));
        let (a, b, c) = (probe(0), probe(1), probe(2));
        let left = if self.kind == Kind::Buckets { a & b & c } else { a.min(b).min(c) };
        left != 0 && len >= usize::from(self.needed)
    }

    /// The bits that a probe leaves for `byte`.
    #[inline(always)]
    fn probe(&self, index: usize, byte: u8) -> u8 {
        let [low, high] = &self.tables[index];
        low[usize::from(byte % 16)] & high[usize::from(byte / 16)]
    }

    /// How many positions of `text` have the bytes of all their probes within it.
    #[inline(always)]
    fn whole_positions(&self, text: &[u8]) -> usize {
        text.len().saturating_sub(usize::from(self.offsets[PROBES - 1]))
    }

    /// The plain kernel, for the positions from `from` on.
    #[inline(never)]
    fn find_plainly(&self, text: &[u8], from: usize) -> usize {
        let until = (text.len() + 1).saturating_sub(usize::from(self.needed));
        (from..until).find(|&at| self.passes(text, at)).unwrap_or(NOWHERE)
    }
}

/// A kernel that may leave out all but the first `distinct` probes.
fn kernel(kind: Kind, distinct: usize, kernels: Kernels) -> Kernel {
    match (kernels.isa(), (kind, distinct)) {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        (crate::Isa::Avx2 | crate::Isa::Avx512, _) => avx2::kernel(kind, distinct),
        #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
        (crate::Isa::Neon, _) => neon::find,
        _ => |fingerprint, text| fingerprint.find_plainly(text, 0),
    }
}

/// `(ignored, value)`, if the set is one byte, or two that differ in one bit.
fn equality(set: ByteSet) -> Option<(u8, u8)> {
    let mut members = set.iter();
    let first = members.next()?;
    let last = members.next().unwrap_or(first);
    ((first ^ last).count_ones() <= 1 && members.next().is_none()).then_some((first ^ last, last))
}

/// For each high nibble that occurs in `set`, a bit for each low nibble that goes with it.
fn rows(set: ByteSet) -> impl Iterator<Item = (usize, u16)> {
    let row = move |high: usize| (high, (set.bits()[high / 4] >> (high % 4 * 16)) as u16);
    (0..16).map(row).filter(|row| row.1 != 0)
}

/// Lets the bytes with the nibble `high` and a low nibble in `row` keep `bit`.
fn add_row(tables: &mut [[u8; 16]; 2], high: usize, mut row: u16, bit: u8) {
    tables[1][high] |= bit;
    while row != 0 {
        tables[0][row.trailing_zeros() as usize] |= bit;
        row &= row - 1;
    }
}

/// Gives each distinct row a bit of its own, which is exact for up to eight of them.
///
/// Think of the bytes as a grid, with a row for each high nibble. In `[0-9a-f]`, row 3 has the
/// columns 0 to 9 and gets bit 0; row 6 has 1 to 6 and gets bit 1. The high table gives a row's
/// bit, and the low one the bits of the rows that have that column. So `a` (0x61) leaves
/// `0b10 & 0b11` and passes, and `g` (0x67) leaves `0b10 & 0b01` and fails. A ninth kind of row
/// shares a bit with the first, and both pass the columns of either.
fn set_tables(set: ByteSet) -> [[u8; 16]; 2] {
    let (mut tables, mut distinct, mut count) = ([[0; 16]; 2], [0; 16], 0);
    for (high, row) in rows(set) {
        match distinct[..count].iter().position(|&known| known == row) {
            Some(index) => tables[1][high] = 1 << (index % 8),
            None => {
                add_row(&mut tables, high, row, 1 << (count % 8));
                distinct[count] = row;
                count += 1;
            }
        }
    }
    tables
}
