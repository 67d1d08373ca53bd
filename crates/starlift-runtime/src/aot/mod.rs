//! What Rust generated at build time calls, so that it needs no `unsafe`. Helpers are forced inline
//! only in optimized builds, where their constant arguments fold.

mod lexer;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(debug_assertions)))]
pub(crate) mod line;
mod search;
pub mod simulate;
mod symbols;
pub mod v1;
mod vector_loop;

pub use self::search::Machine;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(debug_assertions)))]
pub(crate) use self::search::may_start;
pub use self::symbols::Symbols;
