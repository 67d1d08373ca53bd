//! The interpreter of mask filter programs, over a long integer made of vectors.

use super::{MAX_DEPTH, Mask, Op};

/// Some words of a mask, lowest first. The methods need their kernel's extensions.
pub(super) trait Vector: Copy {
    const WORDS: usize;
    unsafe fn ones() -> Self;
    unsafe fn and(self, other: Self) -> Self;
    unsafe fn or(self, other: Self) -> Self;
    /// `self & !other`.
    unsafe fn without(self, other: Self) -> Self;
    /// Shifts left by 1 to 63 bits, taking the low bits from the top of `lower`.
    unsafe fn shift_in(self, lower: Self, bits: u32) -> Self;
    /// Shifts right by one bit, taking the top bit from the bottom of `higher`.
    unsafe fn shift_down(self, higher: Self) -> Self;
    /// Adds `other`, which has all the bits of `self`, and a carry, which is updated.
    unsafe fn add(self, other: Self, carry: &mut u32) -> Self;
}

/// Where a program finds the masks of its classes.
pub(super) trait Masks<V, const N: usize> {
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
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) unsafe fn run<V: Vector, const N: usize>(
    ops: &[Op],
    masks: &(impl Masks<V, N> + ?Sized),
) -> [V; N] {
    // SAFETY: the caller vouches for the extensions and the masks.
    unsafe { Markers::run(ops, masks).0 }
}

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
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn run(ops: &[Op], masks: &(impl Masks<V, N> + ?Sized)) -> Self {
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn maybe(&mut self, class: &[V; N]) {
        // SAFETY: the caller vouches for the extensions.
        unsafe { self.add(&self.shift(1).and(Markers(*class))) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn star(&mut self, class: &[V; N]) {
        // SAFETY: the caller vouches for the extensions.
        unsafe {
            // Adding a bit at the bottom of a run clears the run from there up.
            let (seeds, mut carry) = (self.shift(1).and(Markers(*class)), 0);
            self.add(&seeds);
            self.add(&each!(Markers(*class), |i, run| run.without(seeds.0[i].add(run, &mut carry))));
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn not_after(&mut self, class: &[V; N]) {
        // SAFETY: the caller vouches for the extensions.
        unsafe {
            let none = V::ones().without(V::ones());
            *self = each!(*self, |i, v| v
                .without(class[i].shift_down(*class.get(i + 1).unwrap_or(&none))));
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn not_at(&mut self, class: &[V; N]) {
        // SAFETY: the caller vouches for the extensions.
        unsafe { *self = each!(*self, |i, v| v.without(class[i])) }
    }

    /// Moves every marker back by `bits` positions. What follows the chunk is assumed to match.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn shift(self, bits: u8) -> Self {
        // SAFETY: the caller vouches for the extensions.
        unsafe {
            each!(self, |i, v| v
                .shift_in(if i == 0 { V::ones() } else { self.0[i - 1] }, bits.into()))
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn and(self, other: Self) -> Self {
        // SAFETY: the caller vouches for the extensions.
        unsafe { each!(self, |i, v| v.and(other.0[i])) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn add(&mut self, other: &Self) {
        // SAFETY: the caller vouches for the extensions.
        unsafe { *self = each!(*self, |i, v| v.or(other.0[i])) }
    }
}

/// Given a bit for each lane that overflowed and for each that is all ones, returns the lanes
/// into which a carry goes, and leaves the carry out of the last in `carry`.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn ripple(overflowed: u32, full: u32, lanes: u32, carry: &mut u32) -> u32 {
    let sum = (overflowed << 1 | *carry) + full;
    *carry = sum >> lanes;
    sum ^ full
}
