//! What Rust generated ahead of time (AOT) calls, so that it needs no `unsafe`. Helpers are forced
//! inline only in optimized builds, where their constant arguments fold.

mod bytes;
#[cfg(not(debug_assertions))]
mod constant_filter;
mod lexer;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(debug_assertions)))]
mod line;
mod machine;
mod search;
pub mod simulate;
mod symbols;
pub mod v1;
mod vector_loop;

pub use self::symbols::Symbols;
