//! What a builder decides.

use super::Forced;

/// When a regex is compiled to machine code. The answers are the same in every case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Native {
    /// Once searching has taken about as long as compiling will. The code is tuned to the text
    /// seen until then, so this is also the fastest in the long run.
    #[default]
    Auto,
    /// At once: for `find` when the regex is built, and for `is_match` and `captures` on their
    /// first call. Where there can be no native code, a table is built instead.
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
