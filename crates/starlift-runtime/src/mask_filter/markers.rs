//! The interpreter of mask filter programs, over a long integer made of vectors.
//!
//! The first position of a chunk is the highest bit, so a mask written as a binary number reads
//! like the text. A left shift, and the carry of an addition, move toward the start of the text.

use super::{MAX_DEPTH, Mask, Op};

/// Some words of a mask, lowest first. The extensions of a vector are those of the kernel that
/// implements it; `u64` needs none.
pub(super) trait Vector: Copy {
    const WORDS: usize;
    /// Every bit set.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `Self`.
    unsafe fn ones() -> Self;
    /// `self & other`.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `Self`.
    unsafe fn and(self, other: Self) -> Self;
    /// `self | other`.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `Self`.
    unsafe fn or(self, other: Self) -> Self;
    /// `self & !other`.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `Self`.
    unsafe fn without(self, other: Self) -> Self;
    /// Shifts left by 1 to 63 bits, taking the low bits from the top of `lower`.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `Self`.
    unsafe fn shift_in(self, lower: Self, bits: u32) -> Self;
    /// Shifts right by one bit, taking the top bit from the bottom of `higher`.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `Self`.
    unsafe fn shift_down(self, higher: Self) -> Self;
    /// Adds `other`, which has all the bits of `self`, and a carry, which is updated.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `Self`.
    unsafe fn add(self, other: Self, carry: &mut u32) -> Self;
}

/// Where a program finds the masks of its classes.
pub(super) trait Masks<V, const N: usize> {
    /// The positions that hold a byte of `class`.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of the kernel that made the masks. If they are a
    /// slice of `Mask`, the first `N` vectors of each must have been written.
    unsafe fn get(&self, class: u8) -> [V; N];
}

/// The first `N * V::WORDS` words of every mask must have been written.
impl<V: Vector, const N: usize> Masks<V, N> for [Mask] {
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn get(&self, class: u8) -> [V; N] {
        const { assert!(size_of::<[V; N]>() <= size_of::<Mask>()) };
        // SAFETY: the mask is large enough, and the caller says that this much has been written.
        unsafe { self[usize::from(class)].as_ptr().cast::<[V; N]>().read_unaligned() }
    }
}

/// The positions at which `ops` match.
///
/// # Safety
///
/// The processor must have the extensions of `V`, and `masks` must be fit for `Masks::get`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) unsafe fn evaluate<V: Vector, const N: usize>(
    ops: &[Op],
    masks: &(impl Masks<V, N> + ?Sized),
) -> [V; N] {
    // SAFETY: the caller vouches for the extensions and the masks.
    unsafe { Markers::evaluate(ops, masks).0 }
}

/// The positions from which the part of the pattern taken so far matches, lowest vector first.
#[derive(Clone, Copy)]
struct Markers<V, const N: usize>([V; N]);

/// Applies `$body` to each vector. Closures would not inherit the caller's extensions.
macro_rules! each {
    ($markers:expr, |$index:ident, $vector:ident| $body:expr) => {{
        let mut result = $markers;
        for $index in 0..N {
            let $vector = result.0[$index];
            result.0[$index] = $body;
        }
        result
    }};
}

impl<V: Vector, const N: usize> Markers<V, N> {
    /// Runs the operations in order, from a marker at every position.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `V`, and `masks` must be fit for `Masks::get`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn evaluate(ops: &[Op], masks: &(impl Masks<V, N> + ?Sized)) -> Self {
        // SAFETY: the caller vouches for the extensions and the masks.
        unsafe {
            let mut m = Markers([V::ones(); N]);
            // For each open fork, the markers before it and those of its finished alternatives.
            let (mut forks, mut depth) = ([[m; 2]; MAX_DEPTH], 0);
            for &op in ops {
                match op {
                    Op::Take { class, count, gap } => m.take(Markers(masks.get(class)), count, gap),
                    Op::Skip(count) => m = m.shift(count),
                    Op::Maybe(class) => m.maybe(&masks.get(class)),
                    Op::Star(class) => m.star(&masks.get(class)),
                    Op::NotAfter(class) => m.not_after(&masks.get(class)),
                    Op::NotAt(class) => m.not_at(&masks.get(class)),
                    Op::Fork => {
                        forks[depth][0] = m;
                        forks[depth][1].0 = [V::ones().without(V::ones()); N];
                        depth += 1;
                    }
                    Op::Or => {
                        let [before, finished] = &mut forks[depth - 1];
                        finished.add(&m);
                        m = *before;
                    }
                    Op::Join => {
                        depth -= 1;
                        m.add(&forks[depth][1]);
                    }
                }
            }
            m
        }
    }

    // Each operation is a function of its own, which keeps frames small in an unoptimized build.

    /// Prepends `count` bytes of the class whose mask is `run`, and `gap` bytes after them.
    ///
    /// In the loop, `run` has the positions at which `len` bytes of the class begin. Where that
    /// holds both here and `more` bytes on, with `more <= len`, there are `len + more`. So the
    /// length doubles, and a count of 5 takes three steps: to 2, 4 and 5.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `V`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn take(&mut self, mut run: Self, count: u8, gap: u8) {
        // SAFETY: the caller vouches for the extensions.
        unsafe {
            let mut len = 1;
            while len < count {
                let more = len.min(count - len);
                (run, len) = (run.and(run.shift(more)), len + more);
            }
            *self = self.shift(count + gap).and(run);
        }
    }

    /// Prepends one byte of `class`, or none.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `V`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn maybe(&mut self, class: &[V; N]) {
        // SAFETY: the caller vouches for the extensions.
        unsafe { self.add(&self.shift(1).and(Markers(*class))) }
    }

    /// Prepends any number of bytes of `class`.
    ///
    /// A seed is a byte of the class just before a marker. Adding it to the mask of the class sends
    /// a carry through the run of ones that it is in, which clears them from the seed back to the
    /// start of the run. The cleared bits are the new markers. For `[a-z]*;`:
    ///
    /// ```text
    /// text             x = a b ; c
    /// markers          0 0 0 0 1 0
    /// class            1 0 1 1 0 1
    /// seeds            0 0 0 1 0 0
    /// class + seeds    1 1 0 0 0 1
    /// cleared          0 0 1 1 0 0
    /// result           0 0 1 1 1 0
    /// ```
    ///
    /// A second seed in the same run meets the carry and stays set, so the seeds are also marked
    /// directly.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `V`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn star(&mut self, class: &[V; N]) {
        // SAFETY: the caller vouches for the extensions.
        unsafe {
            let (seeds, mut carry) = (self.shift(1).and(Markers(*class)), 0);
            self.add(&seeds);
            self.add(&each!(Markers(*class), |i, run| run.without(seeds.0[i].add(run, &mut carry))));
        }
    }

    /// Drops the markers that follow a byte of `class`. The byte before the chunk is not known, so
    /// a marker at its first position stays.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `V`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn not_after(&mut self, class: &[V; N]) {
        // SAFETY: the caller vouches for the extensions.
        unsafe {
            let none = V::ones().without(V::ones());
            *self = each!(*self, |i, v| v
                .without(class[i].shift_down(*class.get(i + 1).unwrap_or(&none))));
        }
    }

    /// Drops the markers that are at a byte of `class`.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `V`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn not_at(&mut self, class: &[V; N]) {
        // SAFETY: the caller vouches for the extensions.
        unsafe { *self = each!(*self, |i, v| v.without(class[i])) }
    }

    /// Moves every marker back by `bits` positions. What follows the chunk is assumed to match.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `V`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn shift(self, bits: u8) -> Self {
        // SAFETY: the caller vouches for the extensions.
        unsafe {
            each!(self, |i, v| v
                .shift_in(if i == 0 { V::ones() } else { self.0[i - 1] }, bits.into()))
        }
    }

    /// The markers that both have.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `V`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn and(self, other: Self) -> Self {
        // SAFETY: the caller vouches for the extensions.
        unsafe { each!(self, |i, v| v.and(other.0[i])) }
    }

    /// Takes in the markers of `other`. This is a union, not the arithmetic of `Vector::add`.
    ///
    /// # Safety
    ///
    /// The processor must have the extensions of `V`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn add(&mut self, other: &Self) {
        // SAFETY: the caller vouches for the extensions.
        unsafe { *self = each!(*self, |i, v| v.or(other.0[i])) }
    }
}

/// Given a bit for each lane that overflowed and for each that is all ones, returns the lanes
/// into which a carry goes, and leaves the carry out of the last in `carry`.
///
/// A vector adds its lanes apart, so the carries between them are still owed. One comes out of each
/// lane that overflowed, and passes through each lane that is all ones, just as a carry passes
/// through the one bits of an integer. So a small addition finds them all. If lane 0 overflowed and
/// lanes 1 and 2 are full, `0b0010 + 0b0110` is `0b1000`, which differs from `full` in the lanes 1,
/// 2 and 3. Bits of the result above the lanes mean nothing.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn ripple(overflowed: u32, full: u32, lanes: u32, carry: &mut u32) -> u32 {
    let sum = (overflowed << 1 | *carry) + full;
    *carry = sum >> lanes;
    sum ^ full
}
