//! The crate's tests, in one binary so that Cranelift is linked once.

#[cfg(all(target_os = "linux", feature = "matcher"))]
#[path = "../../../../tests/it/fenced.rs"]
mod fenced;
#[cfg(all(target_os = "linux", feature = "cranelift"))]
mod formula_bounds;
#[cfg(feature = "cranelift")]
mod loading;
#[cfg(all(target_os = "linux", feature = "matcher", feature = "cranelift"))]
mod matcher;
#[cfg(target_os = "linux")]
mod stack;
