#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod read;

use std::path::{Path, PathBuf};
use std::{env, fmt, fs, process};

use starlift_codegen::lexer::Fault;
use starlift_codegen::rust::File;
use starlift_codegen::{Definition, LineError, Text, definitions, doubt, rules};

/// Named patterns to compile. The name `log_line` gives the type `LogLine`.
#[derive(Clone, Debug, Default)]
pub struct Patterns {
    inputs: Vec<Input>,
    text: Text,
}

#[derive(Clone, Debug)]
enum Input {
    Pattern { name: String, pattern: String },
    File(PathBuf),
    Lexer { name: String, path: PathBuf },
}

/// Why patterns were not compiled: the place, the cause and what to try.
///
/// `Debug` shows the same text as `Display`, so `main` can return it.
pub struct Error(String);

impl Patterns {
    /// No patterns yet.
    pub fn new() -> Patterns {
        Patterns::default()
    }

    /// Adds a pattern. Its name is an ASCII letter, then letters, digits and underscores.
    pub fn pattern(&mut self, name: &str, pattern: &str) -> &mut Patterns {
        self.inputs.push(Input::Pattern { name: name.to_owned(), pattern: pattern.to_owned() });
        self
    }

    /// Adds the patterns in a file of `name = pattern` lines, blank lines and `#` comments.
    ///
    /// The file is UTF-8, or UTF-16 with a byte-order mark, and at most 1 MiB.
    pub fn file(&mut self, path: impl AsRef<Path>) -> &mut Patterns {
        self.inputs.push(Input::File(path.as_ref().to_owned()));
        self
    }

    /// Adds a lexer: an enum called `name`, as `starlift::lexer!` declares, with a token for each
    /// line of a pattern file. `left_paren` and `LEFT_PAREN` give the variant `LeftParen`, and the
    /// text of a line `skip name = pattern` is passed over.
    pub fn lexer(&mut self, name: &str, path: impl AsRef<Path>) -> &mut Patterns {
        self.inputs.push(Input::Lexer { name: name.to_owned(), path: path.as_ref().to_owned() });
        self
    }

    /// Whether all the matchers and lexers search `[u8]`, as `bytes::Regex` does. By default they search `str`.
    pub fn bytes(&mut self, yes: bool) -> &mut Patterns {
        self.text = if yes { Text::Bytes } else { Text::Str };
        self
    }

    /// Returns the Rust source of the matchers.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, or a name or a pattern is refused.
    pub fn generate(&self) -> Result<String, Error> {
        self.compile(|_| {})
    }

    fn compile(&self, warn: impl Fn(Error)) -> Result<String, Error> {
        let mut file = File::new(self.text);
        for input in &self.inputs {
            match input {
                Input::Pattern { name, pattern } => Definition::new(name, pattern)
                    .and_then(|definition| file.add(&definition))
                    .map_err(|cause| Error(format!("pattern {name:?}: {cause}")))?,
                Input::File(path) => {
                    for (line, definition) in lines(path, definitions, Definition::pattern, &warn)?
                    {
                        file.add(&definition).map_err(|cause| Error::at(path, line, cause))?;
                    }
                }
                Input::Lexer { name, path } => {
                    let lines = lines(path, rules, |rule| &rule.pattern, &warn)?;
                    let (lines, rules): (Vec<_>, _) = lines.into_iter().unzip();
                    file.add_lexer(name, rules).map_err(|Fault { rule, error }| match rule {
                        Some(rule) => Error::at(path, lines[rule], error),
                        None => Error::within(path, error),
                    })?;
                }
            }
        }
        Ok(file.finish())
    }

    /// Writes the source to the file `name` in Cargo's `OUT_DIR`, and tells Cargo to run the build
    /// script again when a pattern file changes. Cargo shows a warning for a line of a file that
    /// seems to have a comment after its pattern, or quotes around it.
    ///
    /// # Errors
    ///
    /// As [`generate`](Self::generate), outside a build script, and if the file cannot be written.
    /// An earlier file is then left as it was.
    pub fn write(&self, name: impl AsRef<Path>) -> Result<(), Error> {
        for input in &self.inputs {
            if let Input::File(path) | Input::Lexer { path, .. } = input {
                println!("cargo::rerun-if-changed={}", path.display());
            }
        }
        let folder = env::var_os("OUT_DIR").ok_or_else(|| {
            Error("OUT_DIR is not set: outside a build script, call `generate`".to_owned())
        })?;
        let source = self.compile(|doubt| println!("cargo::warning={doubt}"))?;
        let path = Path::new(&folder).join(name);
        let draft = path.with_added_extension(process::id().to_string());
        fs::write(&draft, source).and_then(|()| fs::rename(&draft, &path)).map_err(|cause| {
            _ = fs::remove_file(&draft);
            Error(format!("cannot write {}: {cause}", path.display()))
        })
    }
}

/// The entries of a file, each with the number of its line.
fn lines<T>(
    path: &Path,
    parse: impl Fn(&str) -> Result<Vec<(usize, T)>, LineError>,
    pattern: fn(&T) -> &str,
    warn: impl Fn(Error),
) -> Result<Vec<(usize, T)>, Error> {
    let text = read::text(path).map_err(|cause| Error::within(path, cause))?;
    let lines = parse(&text).map_err(|cause| Error::within(path, cause))?;
    for (line, entry) in &lines {
        doubt(pattern(entry)).inspect(|doubt| warn(Error::at(path, *line, doubt)));
    }
    Ok(lines)
}

impl Error {
    fn within(path: &Path, cause: impl fmt::Display) -> Error {
        Error(format!("{}: {cause}", path.display()))
    }

    fn at(path: &Path, line: usize, cause: impl fmt::Display) -> Error {
        Error::within(path, LineError { line, cause: cause.to_string() })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
