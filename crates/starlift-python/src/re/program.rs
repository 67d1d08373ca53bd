//! Compiles a pattern for the engine, or finds why `re` has to run it.

use std::fmt::Write;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use starlift::internal::Latest;
use starlift::internal::engine::{Engine, RowFilter};
use starlift_syntax::internal::python::{GroupOrder, Reading, leading_flags, read, window};
use starlift_syntax::internal::{Config, HostTables, MAX_DEPTH};
use starlift_syntax::{Dialect, Error, ErrorKind};

use super::text::{Kind, Text};
use crate::call::{self, Gil};

/// `re` has no such limit, so this is more than the Rust API allows by default.
const SIZE_LIMIT: usize = 100 << 20;
/// Building a scout and warming it up costs about as much as encoding this many characters.
const COST_OF_SCOUT: usize = 64 << 10;

/// The flags of `re`, and ours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flags(pub i32);

impl Flags {
    const TEMPLATE: Flags = Flags(1);
    const IGNORECASE: Flags = Flags(2);
    const LOCALE: Flags = Flags(4);
    const MULTILINE: Flags = Flags(8);
    const DOTALL: Flags = Flags(16);
    const UNICODE: Flags = Flags(32);
    const VERBOSE: Flags = Flags(64);
    pub const DEBUG: Flags = Flags(128);
    const ASCII: Flags = Flags(256);
    /// Far above those of `re`, which leaves it alone.
    pub const LINEAR: Flags = Flags(1 << 24);
    /// The syntax of the module `regex`.
    pub const EXTRAS: Flags = Flags(1 << 25);
    /// Unicode's `\w`, `\d`, `\s`, `\b` and cases, in the place of Python's.
    pub const OWN_TABLES: Flags = Flags(1 << 26);
    /// The syntax of Rust's `regex`, which is that of Polars. Only for columns.
    pub const RUST: Flags = Flags(1 << 27);

    /// Whether `re` would read the pattern otherwise, and so can neither check it nor run it.
    pub fn is_foreign(self) -> bool {
        [Flags::EXTRAS, Flags::OWN_TABLES, Flags::RUST].into_iter().any(|flag| self.has(flag))
    }

    pub fn has(self, flag: Flags) -> bool {
        self.0 & flag.0 != 0
    }

    /// With those that `pattern` begins by setting, and the one that its kind implies.
    fn completed(self, pattern: &str, kind: Kind) -> Flags {
        let inline = leading_flags(pattern).0;
        let all = inline.chars().fold(self.0, |all, letter| {
            let Flags(bit) = match letter {
                'a' => Flags::ASCII,
                'i' => Flags::IGNORECASE,
                'm' => Flags::MULTILINE,
                's' => Flags::DOTALL,
                'u' => Flags::UNICODE,
                _ => Flags::VERBOSE,
            };
            all | bit
        });
        let is_unicode = kind == Kind::Str && !Flags(all).has(Flags::ASCII);
        Flags(if is_unicode { all | Flags::UNICODE.0 } else { all })
    }
}

/// A pattern that the engine runs.
pub struct Program {
    engine: Engine,
    twin: Option<Twin>,
    pub groups: GroupOrder,
    pub syntax: Config,
    pub source_len: usize,
    row_filter: Latest<Option<RowFilter>>,
    context: Latest<usize>,
    scout: Latest<Option<Engine>>,
    openers: Latest<window::Openers>,
    /// The characters that have been encoded for want of the scout.
    encoded: AtomicUsize,
}

/// A second engine, for some texts.
enum Twin {
    /// The pattern with each `\B` ruled out, where that does not hold in an empty text.
    ForEmpty(Engine),
    /// The pattern with Python's word boundaries, which are much quicker than Unicode's are here.
    ForAscii(Engine),
}

/// What became of a pattern that `re` may not have seen yet.
pub struct Compiled {
    pub program: Program,
    pub flags: Flags,
    /// Whether `re` has to check the pattern, and say what its flags are.
    pub is_doubtful: bool,
}

/// Why the engine cannot give `re`'s answers.
pub enum Reason {
    Syntax(Error),
    Other(String),
}

impl Reason {
    /// In one line.
    pub fn message(&self) -> &str {
        match self {
            Reason::Syntax(error) => error.message(),
            Reason::Other(message) => message,
        }
    }

    /// The exception for a `pattern` that `re` cannot be asked about.
    pub fn to_error(&self, pattern: &Bound<'_, PyAny>) -> PyResult<PyErr> {
        let (message, is_malformed) = match self {
            Reason::Syntax(error) => (error.to_string(), error.kind() == ErrorKind::Malformed),
            Reason::Other(message) => (message.clone(), false),
        };
        let class = match is_malformed {
            true => super::standard_module(pattern.py())?.getattr("error")?,
            false => pattern.py().import("starlift._support")?.getattr("NotLinearError")?,
        };
        Ok(PyErr::from_value(class.call1((message, pattern))?))
    }
}

impl Program {
    pub fn compile(pattern: &Bound<'_, PyAny>, flags: Flags) -> PyResult<Result<Compiled, Reason>> {
        if flags.has(Flags::LOCALE) {
            return Ok(Err(Reason::Other("the flag LOCALE is not supported".into())));
        }
        let text = Text::new(pattern)?;
        let (mut source, kind) = (spelled(&text), text.kind());
        let is_python = !flags.has(Flags::RUST);
        if is_python && kind == Kind::Str && source.contains(r"\N") {
            let helpers = pattern.py().import("starlift._support")?;
            source = helpers.call_method1("spell_named_characters", (source,))?.extract()?;
        }
        let complete = flags.completed(&source, kind);
        let is_at_odds =
            complete.has(Flags::UNICODE) && (complete.has(Flags::ASCII) || kind == Kind::Bytes);
        // These change no match. They only make `re` print the pattern, or refuse it.
        let is_for_re = flags.has(Flags::DEBUG) || flags.has(Flags::TEMPLATE);
        if flags.has(Flags::ASCII) {
            if !is_python {
                return Err(PyValueError::new_err(r"Polars has no flag ASCII: write (?-u:\w)"));
            }
            source.insert_str(0, "(?a)");
        }
        let syntax = Config {
            dialect: if is_python { Dialect::Python } else { Dialect::Default },
            python_extras: flags.has(Flags::EXTRAS),
            host_tables: if flags.has(Flags::OWN_TABLES) {
                HostTables::None
            } else {
                HostTables::All
            },
            case_insensitive: flags.has(Flags::IGNORECASE),
            multi_line: flags.has(Flags::MULTILINE),
            dot_matches_new_line: flags.has(Flags::DOTALL),
            ignore_whitespace: flags.has(Flags::VERBOSE),
            unicode: kind == Kind::Str,
            utf8: kind == Kind::Str,
            surrogates: is_python && kind == Kind::Str,
            nest_limit: MAX_DEPTH,
            ..Config::default()
        };
        call::guarded(pattern.py(), Gil::Kept, || {
            let (program, is_doubtful) = Program::new(&source, syntax)?;
            Ok(Compiled {
                program,
                flags: complete,
                is_doubtful: is_at_odds || !flags.is_foreign() && (is_doubtful || is_for_re),
            })
        })
    }

    fn new(source: &str, syntax: Config) -> Result<(Program, bool), Reason> {
        let Reading { parsed, is_doubtful, groups, not_boundaries } =
            read(source, &syntax).map_err(Reason::Syntax)?;
        let engine =
            Engine::from_hir(vec![parsed], source.len(), &syntax, SIZE_LIMIT).map_err(|_| {
                Reason::Other(format!("its automaton would take over {} MiB", SIZE_LIMIT >> 20))
            })?;
        let has_boundary = || [r"\b", r"\B", r"\<", r"\>"].iter().any(|it| source.contains(it));
        let twin = match syntax.host_tables {
            HostTables::All if !not_boundaries.is_empty() && !cfg!(Py_3_14) => {
                let source = ruled_out(source, &not_boundaries);
                Some(Twin::ForEmpty(Program::new(&source, syntax.clone())?.0.engine))
            }
            HostTables::None if syntax.unicode && has_boundary() => {
                let syntax = Config { host_tables: HostTables::Boundaries, ..syntax.clone() };
                Some(Twin::ForAscii(Program::new(source, syntax)?.0.engine))
            }
            _ => None,
        };
        let (source_len, (row_filter, context, scout, openers, encoded)) =
            (source.len(), Default::default());
        let program = Program {
            engine,
            twin,
            groups,
            syntax,
            source_len,
            row_filter,
            context,
            scout,
            openers,
            encoded,
        };
        Ok((program, is_doubtful))
    }

    /// The engine for all texts that are not empty.
    #[inline]
    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    #[inline]
    pub fn engine_for(&self, text: &[u8], is_ascii: impl FnOnce() -> bool) -> &Engine {
        match &self.twin {
            Some(Twin::ForEmpty(twin)) if text.is_empty() => twin,
            Some(Twin::ForAscii(twin)) if is_ascii() => twin,
            _ => &self.engine,
        }
    }

    /// For a text that is short, or will be read anyway.
    #[inline]
    pub fn engine_for_row(&self, text: &[u8]) -> &Engine {
        self.engine_for(text, || text.is_ascii())
    }

    /// How many characters before `pos` a search can depend on.
    pub fn context(&self) -> usize {
        *self.context.get_or_init(|| window::context(&self.engine.patterns()[0]))
    }

    #[inline]
    pub fn openers(&self) -> window::Openers {
        *self.openers.get_or_init(|| window::Openers::of(&self.engine.patterns()[0]))
    }

    /// Whether the texts that were encoded for this pattern have cost as much as its scout would. If not, one
    /// of `len` characters is counted. A text that all the patterns of a lexer share thus builds no scouts.
    pub fn has_earned_scout(&self, len: usize) -> bool {
        self.encoded.load(Relaxed) >= COST_OF_SCOUT
            || self.encoded.fetch_add(len, Relaxed) >= COST_OF_SCOUT
    }

    /// What tells whether a window of a text is wide enough, if that can be had.
    pub fn scout(&self) -> Option<&Engine> {
        let build = || {
            let scout = window::scout(&self.engine.patterns()[0])?;
            Engine::from_hir(vec![scout], self.source_len, &self.syntax, SIZE_LIMIT).ok()
        };
        self.scout.get_or_init(build).as_ref()
    }

    pub fn row_filter(&self) -> Option<&RowFilter> {
        self.row_filter.get_or_init(|| RowFilter::new(&self.engine)).as_ref()
    }
}

/// The pattern as the parser takes it: a byte beyond ASCII becomes `\xHH`, and a surrogate `\uHHHH`.
fn spelled(pattern: &Text<'_>) -> String {
    let (mut source, mut is_escaped) = (String::with_capacity(pattern.len()), false);
    for code in pattern.units().codes() {
        let backslash = if is_escaped { "" } else { r"\" };
        match (char::from_u32(code), pattern.kind()) {
            (Some(c), kind) if c.is_ascii() || kind == Kind::Str => source.push(c),
            (Some(_), _) => write!(source, "{backslash}x{code:02x}").expect("strings grow"),
            (None, _) => write!(source, "{backslash}u{code:04x}").expect("strings grow"),
        }
        is_escaped = code == u32::from(b'\\') && !is_escaped;
    }
    source
}

fn ruled_out(source: &str, assertions: &[Range<usize>]) -> String {
    let (mut changed, mut from) = (String::new(), 0);
    for span in assertions {
        changed.extend([&source[from..span.start], "(?!)"]);
        from = span.end;
    }
    changed + &source[from..]
}
