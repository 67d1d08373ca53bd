//! The crate's tests, in one binary so that Cranelift is linked once.

mod loading;
