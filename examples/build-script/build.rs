//! Compiles `patterns.txt`, and again whenever it changes.

fn main() -> Result<(), starlift_build::Error> {
    starlift_build::Patterns::new().file("patterns.txt").write("patterns.rs")
}
