//! Compiles a pattern for the engine, or finds why `re` has to run it.

use std::fmt::Write;
use std::ops::Range;

use pyo3::prelude::*;
use starlift::internal::Latest;
use starlift::internal::engine::{Engine, RowFilter};
use starlift_syntax::Dialect;
use starlift_syntax::internal::Config;
use starlift_syntax::internal::python::{GroupOrder, Reading, leading_flags, read};

use super::text::{Kind, Text};
use crate::call::{self, Gil};

/// `re` has no such limit, so this is more than the Rust API allows by default.
const SIZE_LIMIT: usize = 100 << 20;

/// The flags of `re`, and ours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flags(pub i32);

impl Flags {
    const IGNORECASE: Flags = Flags(2);
    const MULTILINE: Flags = Flags(8);
    const DOTALL: Flags = Flags(16);
    const UNICODE: Flags = Flags(32);
    const VERBOSE: Flags = Flags(64);
    pub const DEBUG: Flags = Flags(128);
    const ASCII: Flags = Flags(256);
    /// Far above those of `re`, which leaves it alone.
    pub const LINEAR: Flags = Flags(1 << 24);
    /// `TEMPLATE`, `LOCALE` and `DEBUG`.
    const FOR_RE_ONLY: Flags = Flags(1 | 4 | 128);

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
    /// The pattern with each `\B` ruled out, where that does not hold in an empty text.
    for_empty: Option<Engine>,
    pub groups: GroupOrder,
    pub syntax: Config,
    pub source_len: usize,
    row_filter: Latest<Option<RowFilter>>,
}

/// What became of a pattern that `re` may not have seen yet.
pub struct Compiled {
    pub program: Program,
    pub flags: Flags,
    /// Whether `re` has to check the pattern, and say what its flags are.
    pub is_doubtful: bool,
}

/// Why the engine cannot give `re`'s answers.
pub type Reason = String;

impl Program {
    pub fn compile(pattern: &Bound<'_, PyAny>, flags: Flags) -> PyResult<Result<Compiled, Reason>> {
        if flags.has(Flags::FOR_RE_ONLY) {
            return Ok(Err("the flags LOCALE, DEBUG and TEMPLATE are not supported".into()));
        }
        let text = Text::new(pattern)?;
        let Some(mut source) = spelled(&text) else {
            return Ok(Err("the pattern has a lone surrogate".into()));
        };
        let kind = text.kind();
        if kind == Kind::Str && source.contains(r"\N") {
            let helpers = pattern.py().import("starlift._support")?;
            source = helpers.call_method1("spell_named_characters", (source,))?.extract()?;
        }
        let complete = flags.completed(&source, kind);
        let is_at_odds =
            complete.has(Flags::UNICODE) && (complete.has(Flags::ASCII) || kind == Kind::Bytes);
        if flags.has(Flags::ASCII) {
            source.insert_str(0, "(?a)");
        }
        let syntax = Config {
            dialect: Dialect::Python,
            case_insensitive: flags.has(Flags::IGNORECASE),
            multi_line: flags.has(Flags::MULTILINE),
            dot_matches_new_line: flags.has(Flags::DOTALL),
            ignore_whitespace: flags.has(Flags::VERBOSE),
            unicode: kind == Kind::Str,
            utf8: kind == Kind::Str,
            ..Config::default()
        };
        call::guarded(pattern.py(), Gil::Kept, || {
            let (program, is_doubtful) = Program::new(&source, syntax)?;
            Ok(Compiled { program, flags: complete, is_doubtful: is_doubtful || is_at_odds })
        })
    }

    fn new(source: &str, syntax: Config) -> Result<(Program, bool), Reason> {
        let Reading { parsed, is_doubtful, difference, groups, not_boundaries } =
            read(source, &syntax).map_err(|error| error.message().to_owned())?;
        if let Some(difference) = difference {
            return Err(difference.to_string());
        }
        let engine = Engine::from_hir(vec![parsed], source.len(), &syntax, SIZE_LIMIT)
            .map_err(|_| format!("its automaton would take over {} MiB", SIZE_LIMIT >> 20))?;
        let for_empty = match not_boundaries.is_empty() || cfg!(Py_3_14) {
            true => None,
            false => {
                Some(Program::new(&ruled_out(source, &not_boundaries), syntax.clone())?.0.engine)
            }
        };
        let (source_len, row_filter) = (source.len(), Latest::new());
        Ok((Program { engine, for_empty, groups, syntax, source_len, row_filter }, is_doubtful))
    }

    /// The engine for all texts that are not empty.
    #[inline]
    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    #[inline]
    pub fn engine_for(&self, text: &[u8]) -> &Engine {
        self.for_empty.as_ref().filter(|_| text.is_empty()).unwrap_or(&self.engine)
    }

    pub fn row_filter(&self) -> Option<&RowFilter> {
        self.row_filter.get_or_init(|| RowFilter::new(&self.engine)).as_ref()
    }
}

/// The pattern as the parser takes it: a byte beyond ASCII becomes `\xHH`.
fn spelled(pattern: &Text<'_>) -> Option<String> {
    let (mut source, mut is_escaped) = (String::with_capacity(pattern.len()), false);
    for code in pattern.units.codes() {
        if code < 0x80 || pattern.kind() == Kind::Str {
            source.push(char::from_u32(code)?);
        } else {
            write!(source, "{}x{code:02x}", if is_escaped { "" } else { r"\" }).ok()?;
        }
        is_escaped = code == u32::from(b'\\') && !is_escaped;
    }
    Some(source)
}

fn ruled_out(source: &str, assertions: &[Range<usize>]) -> String {
    let (mut changed, mut from) = (String::new(), 0);
    for span in assertions {
        changed.extend([&source[from..span.start], "(?!)"]);
        from = span.end;
    }
    changed + &source[from..]
}
