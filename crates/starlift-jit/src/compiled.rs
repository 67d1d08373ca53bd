//! The machine code of one function, with what a listing needs to know of it.

use std::ops::Range;

use crate::Arch;

/// The machine code of one function, whose entry is its first byte.
#[derive(Clone, Debug)]
pub struct Compiled {
    pub(crate) bytes: Vec<u8>,
    pub(crate) alignment: u32,
    pub(crate) block_offsets: Vec<u32>,
    pub(crate) sources: Vec<(Range<u32>, u32)>,
    pub(crate) arch: Arch,
}

impl Compiled {
    /// Instructions, jump tables and constants.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The alignment that the first byte needs.
    pub fn alignment(&self) -> u32 {
        self.alignment
    }

    /// Where each machine-level block starts, in ascending order.
    pub fn block_offsets(&self) -> &[u32] {
        &self.block_offsets
    }

    /// The bytes generated for each source location that a front end has set, in ascending order. Blocks
    /// are merged and reordered, so this is how a front end finds its own states in the code.
    pub fn sources(&self) -> &[(Range<u32>, u32)] {
        &self.sources
    }

    /// The architecture of the instructions.
    pub fn arch(&self) -> Arch {
        self.arch
    }
}
