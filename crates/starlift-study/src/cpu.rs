//! The processor whose code is shown.

/// The processor that the plan and the code are for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cpu {
    /// This machine.
    #[default]
    Host,
    /// x86-64 with AVX2, on Linux. The result is the same on every machine.
    X86_64V3,
}
