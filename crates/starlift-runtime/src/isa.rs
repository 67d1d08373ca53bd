//! Which vector kernels this processor can run.
//!
//! All x86-64 vector code is behind `target_feature = "sse2"`. A target without it (an operating
//! system's kernel, UEFI) does not save vector registers, and rustc cannot compile vectors for it.

/// A family of kernels, from narrow to wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Isa {
    /// Plain Rust.
    Portable,
    /// The vectors of AArch64.
    Neon,
    /// AVX2 with BMI.
    Avx2,
    /// AVX-512 with byte permutes (VBMI).
    Avx512,
}

/// Proof that this processor runs the kernels of an [`Isa`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernels(Isa);

impl Kernels {
    /// The widest kernels that run here.
    #[inline]
    pub fn best() -> Kernels {
        Kernels(detect())
    }

    /// The widest kernels that run here and are no wider than `isa`.
    pub fn at_most(isa: Isa) -> Kernels {
        Kernels::all().filter(|kernels| kernels.0 <= isa).last().unwrap_or(Kernels(Isa::Portable))
    }

    /// Every family that runs here.
    pub fn all() -> impl Iterator<Item = Kernels> + Clone {
        let all = [Isa::Portable, Isa::Neon, Isa::Avx2, Isa::Avx512];
        let runs = |&isa: &Isa| if isa == Isa::Neon { detect() == isa } else { isa <= detect() };
        all.into_iter().filter(runs).map(Kernels)
    }

    /// The family.
    #[inline]
    pub fn isa(self) -> Isa {
        self.0
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
#[inline]
fn detect() -> Isa {
    let neon =
        cfg!(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"));
    if neon { Isa::Neon } else { Isa::Portable }
}

/// Asks the processor itself, as `std`'s detection is not available here.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline]
fn detect() -> Isa {
    use core::arch::x86_64::{__cpuid, __cpuid_count, _xgetbv};
    use core::sync::atomic::{AtomicU8, Ordering};

    #[cold]
    fn ask() -> Isa {
        let all = |value: u32, bits: &[u32]| bits.iter().all(|bit| value >> bit & 1 != 0);
        // An enclave and Miri may not ask.
        let may_ask = cfg!(all(not(target_env = "sgx"), not(miri)));
        // POPCNT, OSXSAVE, AVX.
        if !may_ask || __cpuid(0).eax < 7 || !all(__cpuid(1).ecx, &[23, 27, 28]) {
            return Isa::Portable;
        }
        // SAFETY: OSXSAVE says that the instruction exists.
        let saved = unsafe { _xgetbv(0) } as u32;
        let features = __cpuid_count(7, 0);
        // The system saves XMM and YMM; BMI1, AVX2, BMI2.
        if !all(saved, &[1, 2]) || !all(features.ebx, &[3, 5, 8]) {
            return Isa::Portable;
        }
        // It saves masks and ZMM; AVX-512 F, BW and VL; VBMI.
        let wide = all(saved, &[5, 6, 7]) && all(features.ebx, &[16, 30, 31]);
        if wide && all(features.ecx, &[1]) { Isa::Avx512 } else { Isa::Avx2 }
    }

    // The answer as `Isa as u8`, or `u8::MAX` before the first call. Threads that race all store
    // the same value.
    static KNOWN: AtomicU8 = AtomicU8::new(u8::MAX);
    match KNOWN.load(Ordering::Relaxed) {
        0 => Isa::Portable,
        2 => Isa::Avx2,
        3 => Isa::Avx512,
        _ => {
            let isa = ask();
            KNOWN.store(isa as u8, Ordering::Relaxed);
            isa
        }
    }
}

/// Calls a generic kernel with the lanes of `$kernels`, inside a function that enables their
/// instructions. The kernel and all that it calls must be `#[inline(always)]`, but only in optimized
/// builds: without optimization, all its variants together would take hundreds of kilobytes of stack.
///
/// Each of the four expressions is put in an `unsafe` block. It may rely on the extensions of its
/// own family, and must be sound with nothing more than that.
macro_rules! dispatch {
    ($kernels:expr, fn($($arg:ident: $ty:ty),*) $(-> $ret:ty)?,
     portable: $portable:expr, neon: $neon:expr, avx2: $avx2:expr, avx512: $avx512:expr $(,)?) => {{
        /// # Safety
        ///
        /// Nothing is required. It is `unsafe` only to be called like the others.
        #[inline(never)]
        unsafe fn portable($($arg: $ty),*) $(-> $ret)? {
            // SAFETY: these lanes need no extension.
            unsafe { $portable }
        }
        /// # Safety
        ///
        /// Nothing is required, as it exists only where the whole program is built with NEON.
        #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
        #[inline(never)]
        unsafe fn neon($($arg: $ty),*) $(-> $ret)? {
            // SAFETY: the whole program is built with these lanes.
            unsafe { $neon }
        }
        /// # Safety
        ///
        /// The processor must have the extensions of `Isa::Avx2`.
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        unsafe fn avx2($($arg: $ty),*) $(-> $ret)? {
            // SAFETY: this function has the extensions of these lanes.
            unsafe { $avx2 }
        }
        /// # Safety
        ///
        /// The processor must have the extensions of `Isa::Avx512`.
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,bmi1,bmi2,popcnt")]
        unsafe fn avx512($($arg: $ty),*) $(-> $ret)? {
            // SAFETY: this function has the extensions of these lanes.
            unsafe { $avx512 }
        }
        // SAFETY: a `Kernels` exists only for a family that the processor has.
        unsafe {
            match $crate::Kernels::isa($kernels) {
                #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
                $crate::Isa::Avx512 => avx512($($arg),*),
                #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
                $crate::Isa::Avx2 => avx2($($arg),*),
                #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
                $crate::Isa::Neon => neon($($arg),*),
                _ => portable($($arg),*),
            }
        }
    }};
}
pub(crate) use dispatch;
