//! Compiles the patterns of `aot rust`, each for a search and for a whole string, and the lexers
//! of `aot lexers`.

#[cfg(feature = "aot")]
#[path = "src/commands/aot/patterns.rs"]
mod patterns;

#[cfg(feature = "aot")]
fn main() -> Result<(), starlift_build::Error> {
    println!("cargo::rerun-if-changed=build.rs");
    let mut all = starlift_build::Patterns::new();
    for (name, pattern) in patterns::PATTERNS {
        all.pattern(name, pattern).pattern(&format!("whole_{name}"), &patterns::whole(pattern));
    }
    all.write("patterns.rs")?;
    let mut lexers = starlift_build::Patterns::new();
    for name in ["json", "c"] {
        lexers.lexer(name, format!("src/commands/aot/lexers/{name}.txt"));
    }
    lexers.write("lexers.rs")
}

#[cfg(not(feature = "aot"))]
fn main() {
    println!("cargo::rerun-if-changed=build.rs");
}
