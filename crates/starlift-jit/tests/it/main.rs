//! The crate's tests, in one binary so that Cranelift is linked once.

#[cfg(target_os = "linux")]
mod formula_bounds;
mod loading;
