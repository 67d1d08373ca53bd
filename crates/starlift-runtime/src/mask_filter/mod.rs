//! The mask filter: a relaxed form of the pattern, run on every position at once.
//!
//! A chunk of text becomes one bit mask for each byte class. A *marker* mask holds the positions
//! from which the rest of the pattern matches; it starts full and each operation prepends one
//! element, so the pattern is taken from its end to its start. Bits are in reverse text order,
//! which makes stepping back a left shift and crossing a run an addition (Cameron and others,
//! Parabix). Nothing branches on the text.
//!
//! For the pattern `ab`, each step shifts the markers left and keeps those on a byte of its class:
//!
//! ```text
//! text        a b b a b
//! at first    1 1 1 1 1
//! take b      0 1 1 0 1    where `b` matches
//! take a      1 0 0 1 0    where `ab` matches
//! ```
//!
//! **Why it is sound.** The planner only ever widens the pattern or cuts off its end, and whatever
//! lies outside the chunk is assumed to match.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
#[cfg(not(debug_assertions))]
mod inlined;
mod markers;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod portable;
mod runs;

use core::mem::MaybeUninit;

use self::markers::Vector;
pub use self::runs::WholeRuns;
use crate::batch::WORDS;
use crate::isa::dispatch;
use crate::{Batch, ByteSet, Kernels, Store};

/// The most classes in a program.
pub const MAX_CLASSES: usize = 16;
/// The deepest that [`Op::Fork`] may nest.
pub const MAX_DEPTH: usize = 2;

/// An operation on the markers. A class is an index into the program's list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// Prepends `count` bytes of `class`, and after them `gap` of any kind; under 64 in all.
    Take {
        /// The class.
        class: u8,
        /// At least one.
        count: u8,
        /// The bytes that are not tested.
        gap: u8,
    },
    /// Prepends this many bytes of any kind, one to 63.
    Skip(u8),
    /// Prepends one byte of the class, or none.
    Maybe(u8),
    /// Prepends any number of bytes of the class.
    Star(u8),
    /// Keeps the positions that do not follow a byte of the class.
    NotAfter(u8),
    /// Keeps the positions that are not at a byte of the class.
    NotAt(u8),
    /// Begins the first of several alternatives.
    Fork,
    /// Begins another alternative.
    Or,
    /// Ends the alternatives.
    Join,
}

/// Eight classes, in the form of each kernel.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub struct Classes {
    /// For each byte, a bit for each class.
    table: [u8; 256],
    /// For each class and each half of the bytes, by low nibble, a bit for each high nibble.
    nibbles: [[[u8; 16]; 2]; 8],
}

impl Classes {
    /// The tables of up to eight sets.
    pub const fn new(sets: &[ByteSet]) -> Classes {
        let mut classes = Classes { table: [0; 256], nibbles: [[[0; 16]; 2]; 8] };
        let mut index = 0;
        while index < 4 * sets.len() {
            let (class, mut word) = (index / 4, sets[index / 4].bits()[index % 4]);
            while word != 0 {
                let byte = index % 4 * 64 + word.trailing_zeros() as usize;
                classes.table[byte] |= 1 << class;
                classes.nibbles[class][byte / 128][byte % 16] |= 1 << (byte / 16 % 8);
                word &= word - 1;
            }
            index += 1;
        }
        classes
    }
}

/// A mask filter.
#[derive(Clone, Debug)]
pub struct MaskFilter {
    groups: Store<Classes>,
    /// For a chunk of ASCII, and for any other.
    programs: [Store<Op>; 2],
    /// How many classes each program needs.
    class_counts: [usize; 2],
    whole_runs: Option<WholeRuns>,
}

/// A word for each 64 positions, last first.
type Mask = [MaybeUninit<u64>; WORDS];

#[repr(align(64))]
struct Aligned([Mask; MAX_CLASSES]);

/// Turns text into masks. Each kernel has one, with that kernel's extensions.
trait Classify {
    /// Whether every byte of `text` is ASCII.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `Self`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn is_ascii(text: &[u8]) -> bool {
        text.iter().fold(0, |any, byte| any | byte).is_ascii()
    }

    /// Writes `words` words of each of the first `masks.len()` classes, for the bytes of `text`.
    /// Positions past its end are in no class.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `Self`. Only eight masks are sure to be written,
    /// so a caller that will read them must pass no more.
    unsafe fn classify(classes: &Classes, text: &[u8], words: usize, masks: &mut [Mask]);
}

impl MaskFilter {
    /// `ascii` runs on chunks without other bytes, where a character is one byte; `general` on the
    /// rest. Both list their operations in the order in which they run.
    pub const fn new(groups: Store<Classes>, ascii: Store<Op>, general: Store<Op>) -> MaskFilter {
        let class_counts = [class_count(ascii.as_slice()), class_count(general.as_slice())];
        let known = 8 * groups.as_slice().len();
        assert!(known <= MAX_CLASSES && class_counts[0] <= known && class_counts[1] <= known);
        MaskFilter { groups, programs: [ascii, general], class_counts, whole_runs: None }
    }

    /// Declares that the programs pass exactly the first bytes of a repeated class, which is the
    /// whole pattern. The filter must have no gate.
    pub const fn with_whole_runs(mut self, runs: WholeRuns) -> MaskFilter {
        self.whole_runs = Some(runs);
        self
    }

    /// When a run of candidates is a match.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn whole_runs(&self) -> Option<WholeRuns> {
        self.whole_runs
    }

    /// The classes that the programs refer to.
    pub fn classes(&self) -> impl Iterator<Item = ByteSet> {
        (0..self.class_counts[0].max(self.class_counts[1])).map(|class| {
            let table = &self.groups[class / 8].table;
            (0..=u8::MAX).filter(|&byte| table[usize::from(byte)] >> (class % 8) & 1 != 0).collect()
        })
    }

    /// The program for ASCII text and the general one, each with the number of its classes.
    pub fn programs(&self) -> [(&[Op], usize); 2] {
        [0, 1].map(|index| (&*self.programs[index], self.class_counts[index]))
    }

    /// Puts the candidates of a chunk that begins at `from` in `batch`: more of them for more
    /// `words`, at least one position, and none from `until` on.
    #[inline]
    pub fn fill(
        &self,
        kernels: Kernels,
        text: &[u8],
        from: usize,
        until: usize,
        words: usize,
        batch: &mut Batch,
    ) {
        let mask_filter = self;
        if text.len() - from < crate::batch::SHORT {
            let passed = self.short(kernels, &text[from..]);
            return batch.fill(from, 2, until, |index| (passed >> (64 * index)) as u64);
        }
        // The words that it takes to reach the end of the text, which is a position too, or to
        // reach `until` with one to spare, since `mark_chunk` drops the last word of a full chunk.
        let needed = (text.len() + 1 - from).min(until - from + 64).div_ceil(64);
        // Each kernel has a few fixed sizes of chunk. The smallest has two words and may keep only
        // one, so it is chosen only if it covers all that is needed, however few were asked for.
        let words = if needed <= 2 { needed } else { needed.min(words).max(3) };
        dispatch!(
            kernels,
            fn(mask_filter: &MaskFilter, text: &[u8], from: usize, until: usize, words: usize, batch: &mut Batch),
            portable: match words {
                ..=2 => mask_filter.mark_chunk::<portable::Bytes, u64, 2>(text, from, until, batch),
                _ => mask_filter.mark_chunk::<portable::Bytes, u64, 8>(text, from, until, batch),
            },
            neon: match words {
                ..=2 => mask_filter.mark_chunk::<neon::Bytes, u64, 2>(text, from, until, batch),
                _ => mask_filter.mark_chunk::<neon::Bytes, u64, 8>(text, from, until, batch),
            },
            avx2: match words {
                ..=2 => mask_filter.mark_chunk::<avx2::Bytes, u64, 2>(text, from, until, batch),
                3..=8 => mask_filter.mark_chunk::<avx2::Bytes, avx2::Words, 2>(text, from, until, batch),
                _ => mask_filter.mark_chunk::<avx2::Bytes, avx2::Words, 6>(text, from, until, batch),
            },
            avx512: match words {
                ..=2 => mask_filter.mark_chunk::<avx512::Bytes, u64, 2>(text, from, until, batch),
                3..=8 => mask_filter.mark_chunk::<avx512::Bytes, avx512::Words, 1>(text, from, until, batch),
                _ => mask_filter.mark_chunk::<avx512::Bytes, avx512::Words, 4>(text, from, until, batch),
            },
        )
    }

    /// The positions that pass, in a text of under 128 bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn short(&self, kernels: Kernels, text: &[u8]) -> u128 {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn in_order([last, first]: [u64; 2], len: usize) -> u128 {
            // Position `p` is bit `127 - p`. Those past the end of the text are dropped.
            let marks = (u128::from(first) << 64 | u128::from(last)) & !0 << (127 - len % 128);
            if marks == 0 { 0 } else { marks.reverse_bits() }
        }
        let mask_filter = self;
        dispatch!(
            kernels,
            fn(mask_filter: &MaskFilter, text: &[u8]) -> u128,
            portable: in_order(mask_filter.markers::<portable::Bytes, u64, 2>(text), text.len()),
            neon: in_order(mask_filter.markers::<neon::Bytes, u64, 2>(text), text.len()),
            avx2: in_order(mask_filter.markers::<avx2::Bytes, u64, 2>(text), text.len()),
            avx512: in_order(avx512::short(mask_filter, text), text.len()),
        )
    }

    /// Runs the program on a chunk of up to `N` vectors of positions.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `C` and of `V`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn markers<C: Classify, V: Vector, const N: usize>(&self, chunk: &[u8]) -> [V; N] {
        let mut masks = MaybeUninit::<Aligned>::uninit();
        // SAFETY: the caller vouches for the extensions. `Aligned` holds only `MaybeUninit`s. `new`
        // has checked that the groups cover every class, so each mask is written before it is read.
        unsafe {
            let general = usize::from(!C::is_ascii(chunk));
            let masks = &mut masks.assume_init_mut().0[..self.class_counts[general]];
            for (classes, masks) in self.groups.iter().zip(masks.chunks_mut(8)) {
                C::classify(classes, chunk, N * V::WORDS, masks);
            }
            markers::evaluate(&self.programs[general], &*masks)
        }
    }

    /// Puts the candidates of one chunk of `N` vectors, which begins at `from`, in `batch`.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `C` and of `V`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn mark_chunk<C: Classify, V: Vector, const N: usize>(
        &self,
        text: &[u8],
        from: usize,
        until: usize,
        batch: &mut Batch,
    ) {
        let words = N * V::WORDS;
        let chunk = &text[from..text.len().min(from + 64 * words)];
        if V::WORDS > 1 {
            (0..words).for_each(|word| crate::prefetch::upcoming(chunk, 64 * word));
        }
        // SAFETY: the caller vouches for the extensions.
        let markers = unsafe { self.markers::<C, V, N>(chunk) };
        // SAFETY: a vector is `V::WORDS` plain words.
        let result = unsafe { core::slice::from_raw_parts(markers.as_ptr().cast::<u64>(), words) };
        // What follows a chunk is assumed to match, so near its end too much passes. Unless the
        // text ends within the chunk, its last word, `result[0]`, is left to the next one.
        let (kept, last) =
            if chunk.len() < 64 * words { (words, result[0]) } else { (words - 1, 0) };
        if result[1..].iter().fold(last, |any, word| any | word) == 0 {
            batch.clear(until.min(from + 64 * kept));
        } else {
            batch.fill(from, words, until.min(from + 64 * kept), |index| {
                result[words - 1 - index].reverse_bits()
            });
        }
    }
}

/// Checks a program, and returns one more than its highest class.
const fn class_count(ops: &[Op]) -> usize {
    let (mut classes, mut depth, mut index) = (0, 0, 0);
    while index < ops.len() {
        let class = match ops[index] {
            Op::Take { class, count, gap } => {
                assert!(count >= 1 && count as usize + (gap as usize) < 64);
                class as usize + 1
            }
            Op::Maybe(class) | Op::Star(class) | Op::NotAfter(class) | Op::NotAt(class) => {
                class as usize + 1
            }
            Op::Skip(count) => {
                assert!(count >= 1 && count < 64);
                0
            }
            op => {
                depth += matches!(op, Op::Fork) as usize;
                assert!(depth >= 1 && depth <= MAX_DEPTH);
                depth -= matches!(op, Op::Join) as usize;
                0
            }
        };
        if class > classes {
            classes = class;
        }
        index += 1;
    }
    classes
}
