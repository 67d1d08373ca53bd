//! The window filter: tests the bytes at a few fixed offsets from each position, 64 positions at
//! a time.
//!
//! The ways in which a match can begin are sorted into eight buckets. A probe maps the byte at its
//! offset to the buckets that allow it, and a position passes if some bucket survives every
//! probe. For more buckets there are several *groups* of probes, and a position needs to pass one.
//! Bytes past the end of the text are read as zero, which a bucket that is shorter than the
//! window allows like any other. Vector kernels use coarser tables, so they may pass more.
//!
//! For `cat|dog`, with a bucket for each word, the probe at offset 0 maps `c` to `0b01` and `d` to
//! `0b10`, and the one at offset 2 does the same for `t` and `g`. At `cot` the first bucket
//! survives, so an attempt is made. At `cog` nothing is left of `0b01 & 0b10`.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
mod confirm;
#[cfg(not(debug_assertions))]
mod inlined;
mod nearby;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod portable;
mod probe;

pub use confirm::Confirm;
pub use probe::Probe;

use crate::batch::WORDS;
use crate::isa::dispatch;
use crate::{Batch, Kernels, Store};

/// The most probes in a group.
pub const MAX_PROBES: usize = 6;
/// Probes lie before this offset.
pub const MAX_SPAN: usize = 32;
/// The fewest words that a batch takes, if the text has them. The loop that skips tests two blocks
/// a turn, and does not say which of them had the hit.
const MIN_WORDS: usize = 2;

/// How a window's probes are evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// The probes form this many groups of equal size.
    pub groups: usize,
    /// Whether the AVX-512 kernel looks at all eight bits of a byte, at twice the cost.
    pub exact: bool,
}

/// A window filter.
#[derive(Clone, Debug)]
pub struct Window {
    probes: Store<Probe>,
    layout: Layout,
    group_len: usize,
    confirm: Option<Confirm>,
    /// One more than the highest offset.
    span: usize,
    only_equalities: bool,
}

impl Window {
    /// A filter with one to [`MAX_PROBES`] probes in each group.
    pub const fn new(probes: Store<Probe>, layout: Layout, confirm: Option<Confirm>) -> Window {
        let list = probes.as_slice();
        let group_len = list.len() / layout.groups;
        assert!(
            group_len >= 1 && group_len <= MAX_PROBES && group_len * layout.groups == list.len()
        );
        let (mut span, mut only_equalities, mut index) = (0, true, 0);
        while index < list.len() {
            if list[index].offset >= span {
                span = list[index].offset + 1;
            }
            only_equalities &= list[index].equality.is_some();
            index += 1;
        }
        Window { probes, layout, group_len, confirm, span, only_equalities }
    }

    /// The probes.
    pub fn probes(&self) -> &[Probe] {
        &self.probes
    }

    /// How many bytes the probes look across.
    pub fn span(&self) -> usize {
        self.span
    }

    /// How the probes are evaluated.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The probes of each group.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn groups(&self) -> impl Iterator<Item = &[Probe]> {
        self.probes.chunks(self.group_len)
    }

    /// The second stage.
    pub fn confirm(&self) -> Option<&Confirm> {
        self.confirm.as_ref()
    }

    /// Whether every probe is a plain comparison, which is cheaper than a table without AVX-512.
    pub fn only_equalities(&self) -> bool {
        self.only_equalities
    }

    /// Skips from `from` to the first position that passes, and puts up to `words` words from
    /// about there in `batch`. It covers at least one position, and none from `until` on.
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
        let window = self;
        dispatch!(
            kernels,
            fn(window: &Window, text: &[u8], from: usize, until: usize, words: usize, batch: &mut Batch),
            portable: if window.only_equalities {
                window.mark::<portable::Equal>(text, from..until, words, batch)
            } else {
                window.mark::<portable::Lookup>(text, from..until, words, batch)
            },
            neon: if window.only_equalities {
                window.mark::<neon::Equal>(text, from..until, words, batch)
            } else {
                window.mark::<neon::Lookup>(text, from..until, words, batch)
            },
            avx2: if window.only_equalities {
                window.mark::<avx2::Equal>(text, from..until, words, batch)
            } else {
                window.mark::<avx2::Lookup>(text, from..until, words, batch)
            },
            avx512: if window.layout.exact {
                window.mark::<avx512::Lookup<true>>(text, from..until, words, batch)
            } else {
                window.mark::<avx512::Lookup<false>>(text, from..until, words, batch)
            },
        )
    }

    /// The positions that pass, in a text of under 128 bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn short(&self, kernels: Kernels, text: &[u8]) -> u128 {
        let window = self;
        let mut passed = dispatch!(
            kernels,
            fn(window: &Window, text: &[u8]) -> u128,
            portable: portable::Lookup::short(window, text),
            neon: neon::Lookup::short(window, text),
            avx2: avx2::Lookup::short(window, text),
            avx512: if window.layout.exact {
                avx512::Lookup::<true>::short(window, text)
            } else {
                avx512::Lookup::<false>::short(window, text)
            },
        );
        if let Some(confirm) = &self.confirm {
            passed = confirm.retain(text, passed);
        }
        passed
    }

    /// `fill` with the kernel `L`. Each number of probes has its own copy of the loop, so that they
    /// can stay in registers.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `L`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn mark<L: Lanes>(&self, text: &[u8], range: Range, words: usize, batch: &mut Batch) {
        // SAFETY: the caller vouches for the lanes, and `new` for the number of probes.
        unsafe {
            if text.len() - range.start < crate::batch::SHORT {
                self.fill_short::<L>(text, range, batch);
            } else {
                match self.group_len {
                    1 => self.skip::<L, 1>(text, range, words, batch),
                    2 => self.skip::<L, 2>(text, range, words, batch),
                    3 => self.skip::<L, 3>(text, range, words, batch),
                    4 => self.skip::<L, 4>(text, range, words, batch),
                    5 => self.skip::<L, 5>(text, range, words, batch),
                    _ => self.skip::<L, 6>(text, range, words, batch),
                }
            }
        }
        if let Some(confirm) = &self.confirm {
            batch.retain(|at| confirm.passes(text, at));
        }
    }

    /// `mark` for a long text and `N` probes in a group, without the second stage.
    ///
    /// One group skips the blocks in which nothing passes, and fills the batch from about the first
    /// hit. Several groups do not skip: each is loaded in turn, and run over the whole batch. The
    /// last positions of the text, where a block would read past its end, are left to a later call.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `L`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn skip<L: Lanes, const N: usize>(
        &self,
        text: &[u8],
        Range { start: mut at, end: until }: Range,
        words: usize,
        batch: &mut Batch,
    ) {
        // SAFETY: the caller vouches for the lanes. `block` runs only at positions before `whole`,
        // from which its 64 positions and their windows lie within the text.
        unsafe {
            let probes = load::<L, N>(&self.probes);
            // A block at `at` reads up to `at + 63 + (span - 1)`, which must be under the length.
            let whole = until.min(text.len().saturating_sub(62 + self.span));
            if self.layout.groups > 1 && at < whole {
                let mut passed = [0; WORDS];
                let passed =
                    &mut passed[..words.clamp(MIN_WORDS, WORDS).min((whole - at).div_ceil(64))];
                for group in self.groups() {
                    let probes = load::<L, N>(group);
                    for (index, word) in passed.iter_mut().enumerate() {
                        *word |= L::block(&probes, text.as_ptr().add(at + 64 * index));
                    }
                }
                return batch.fill(at, passed.len(), until, |index| passed[index]);
            }
            if at < whole && L::block(&probes, text.as_ptr().add(at)) == 0 {
                // A load that spans two cache lines costs double, so align the first probe's.
                at += 64 - (text.as_ptr().addr() + at + self.probes[0].offset) % 64;
                while at + 64 < whole {
                    crate::prefetch::upcoming(text, at);
                    crate::prefetch::upcoming(text, at + 64);
                    let first = L::block(&probes, text.as_ptr().add(at));
                    if first | L::block(&probes, text.as_ptr().add(at + 64)) != 0 {
                        break;
                    }
                    at += 128;
                }
            }
            if at < whole {
                let count = words.max(MIN_WORDS).min((whole - at).div_ceil(64));
                batch.fill(
                    at,
                    count,
                    until,
                    #[inline(always)]
                    |index| {
                        crate::prefetch::upcoming(text, at + 64 * index);
                        L::block(&probes, text.as_ptr().add(at + 64 * index))
                    },
                );
            } else {
                // The next call, if any, finds a short text.
                batch.clear(at.min(until));
            }
        }
    }

    /// `mark` where under 128 bytes are left, without the second stage.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `L`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn fill_short<L: Lanes>(&self, text: &[u8], range: Range, batch: &mut Batch) {
        // SAFETY: the caller vouches for the lanes.
        let passed = unsafe { L::short(self, &text[range.start..]) };
        batch.fill(range.start, 2, range.end, |index| (passed >> (64 * index)) as u64);
    }
}

/// Loads the first `N` of `probes`, and repeats the first if there are fewer.
///
/// # Safety
///
/// The processor must have the extensions of `L`.
#[cfg_attr(not(debug_assertions), inline(always))]
unsafe fn load<L: Lanes, const N: usize>(probes: &[Probe]) -> [L; N] {
    // SAFETY: the caller vouches for the lanes.
    unsafe {
        let mut loaded = [L::load(&probes[0]); N];
        for index in 1..N.min(probes.len()) {
            loaded[index] = L::load(&probes[index]);
        }
        loaded
    }
}

type Range = core::ops::Range<usize>;

/// A probe in the registers of one kernel. Its extensions are those of that kernel.
trait Lanes: Copy {
    /// Prepares `probe` for `block`. The result may point into it.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `Self`.
    unsafe fn load(probe: &Probe) -> Self;

    /// A bit for each of the 64 positions from `text` at which some bucket survives all `probes`.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `Self`. For each probe, the 64 bytes from `text`
    /// plus its offset must be readable, and the `Probe` that it was loaded from must still be
    /// borrowed.
    unsafe fn block(probes: &[Self], text: *const u8) -> u64;

    /// Tests every position of a text of under 128 bytes.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `Self`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn short(window: &Window, text: &[u8]) -> u128 {
        // Two blocks, and the bytes that their windows reach.
        let mut padded = [0; 128 + MAX_SPAN];
        padded[..text.len()].copy_from_slice(text);
        let mut passed = 0;
        for group in window.groups() {
            // SAFETY: the caller vouches for the lanes, and the buffer holds every window.
            unsafe {
                let probes = &load::<Self, MAX_PROBES>(group)[..group.len()];
                passed |= u128::from(Self::block(probes, padded.as_ptr()));
                if text.len() > 64 {
                    passed |= u128::from(Self::block(probes, padded.as_ptr().add(64))) << 64;
                }
            }
        }
        passed & ((1 << (text.len() % 128)) - 1)
    }
}
