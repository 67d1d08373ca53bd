//! The crate's tests, in one binary so that Cranelift is linked once.

#[cfg(all(target_os = "linux", feature = "matcher"))]
#[path = "../../../../tests/it/fenced.rs"]
mod fenced;
#[cfg(target_os = "linux")]
mod formula_bounds;
mod loading;
#[cfg(all(target_os = "linux", feature = "matcher"))]
mod matcher;
#[cfg(target_os = "linux")]
mod stack;
