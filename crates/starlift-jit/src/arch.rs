//! The architectures that code is generated for.

use crate::JitError;

/// A supported architecture. Both are little-endian, with 64-bit pointers and 128-bit vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arch {
    /// x86-64.
    X86_64,
    /// 64-bit Arm.
    Aarch64,
}

impl Arch {
    /// The architecture of this machine.
    pub fn host() -> Result<Arch, JitError> {
        let layout_fits = cfg!(all(target_endian = "little", target_pointer_width = "64"));
        match std::env::consts::ARCH {
            "x86_64" if layout_fits => Ok(Arch::X86_64),
            "aarch64" if layout_fits => Ok(Arch::Aarch64),
            other => Err(JitError::UnsupportedArchitecture(other)),
        }
    }

    /// The name that users write.
    pub fn name(self) -> &'static str {
        match self {
            Arch::X86_64 => "x86-64",
            Arch::Aarch64 => "aarch64",
        }
    }
}
