//! What a builder decides.

use starlift_runtime::Kernels;

use super::{EngineKind, Forced};

/// When a regex is compiled to machine code. The answers are the same in every case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Native {
    /// Once the code would have saved more time than compiling takes. It is tuned to the text seen
    /// until then. A search spends at most about 15 ms on this, or as long as it takes itself, and an
    /// automaton for which Cranelift would need longer keeps its first, quick code or a transition table.
    #[default]
    Auto,
    /// At once: for `find` when the regex is built, and for `is_match` and `captures` on their
    /// first call. Of a large automaton only the first few hundred states are compiled then. A search
    /// that often needs others compiles again, with no limit of time. Where there can be no native code,
    /// a table is built instead.
    Always,
    /// Never. A regex that is used much gets a transition table.
    Never,
}

#[derive(Clone, Debug)]
pub(crate) struct Config {
    pub(crate) syntax: starlift_syntax::internal::Config,
    pub(crate) size_limit: usize,
    pub(crate) dfa_size_limit: usize,
    pub(crate) longest: bool,
    pub(crate) native: Native,
    pub(crate) forced: Forced,
}

impl Config {
    pub(super) fn kernels(&self) -> Kernels {
        self.forced.isa.map_or_else(Kernels::best, Kernels::at_most)
    }

    /// Whether each goal is compiled at its first call.
    #[inline]
    pub(super) fn compiles_at_once(&self) -> bool {
        match self.forced.tier {
            None => self.native == Native::Always,
            Some(kind) => matches!(kind, EngineKind::Table | EngineKind::Native),
        }
    }

    pub(super) fn allows_native(&self) -> bool {
        self.native != Native::Never && self.forced.tier != Some(EngineKind::Table)
    }
}

impl Default for Config {
    fn default() -> Config {
        Config {
            syntax: starlift_syntax::internal::Config::default(),
            size_limit: 10 << 20,
            dfa_size_limit: 2 << 20,
            longest: false,
            native: Native::Auto,
            forced: Forced::default(),
        }
    }
}
