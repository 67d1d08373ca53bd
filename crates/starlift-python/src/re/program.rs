//! Compiles a pattern for the engine, or finds why `re` has to run it.

use std::fmt::Write;
use std::ops::Range;

use pyo3::prelude::*;
use starlift::internal::Latest;
use starlift::internal::engine::{Engine, RowFilter};
use starlift_syntax::Dialect;
use starlift_syntax::internal::python::{GroupOrder, Reading, leading_flags, read, window};
use starlift_syntax::internal::{Config, MAX_DEPTH};

use super::text::{Kind, Text};
use crate::call::{self, Gil};

/// `re` has no such limit, so this is more than the Rust API allows by default.
const SIZE_LIMIT: usize = 100 << 20;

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
    context: Latest<usize>,
    scout: Latest<Option<Engine>>,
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
        if flags.has(Flags::LOCALE) {
            return Ok(Err("the flag LOCALE is not supported".into()));
        }
        let text = Text::new(pattern)?;
        let (mut source, kind) = (spelled(&text), text.kind());
        if kind == Kind::Str && source.contains(r"\N") {
            let helpers = pattern.py().import("starlift._support")?;
            source = helpers.call_method1("spell_named_characters", (source,))?.extract()?;
        }
        let complete = flags.completed(&source, kind);
        let is_at_odds =
            complete.has(Flags::UNICODE) && (complete.has(Flags::ASCII) || kind == Kind::Bytes);
        // These change no match. They only make `re` print the pattern, or refuse it.
        let is_for_re = flags.has(Flags::DEBUG) || flags.has(Flags::TEMPLATE);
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
            surrogates: kind == Kind::Str,
            nest_limit: MAX_DEPTH,
            ..Config::default()
        };
        call::guarded(pattern.py(), Gil::Kept, || {
            let (program, is_doubtful) = Program::new(&source, syntax)?;
            Ok(Compiled {
                program,
                flags: complete,
                is_doubtful: is_doubtful || is_at_odds || is_for_re,
            })
        })
    }

    fn new(source: &str, syntax: Config) -> Result<(Program, bool), Reason> {
        let Reading { parsed, is_doubtful, groups, not_boundaries } =
            read(source, &syntax).map_err(|error| error.message().to_owned())?;
        let engine = Engine::from_hir(vec![parsed], source.len(), &syntax, SIZE_LIMIT)
            .map_err(|_| format!("its automaton would take over {} MiB", SIZE_LIMIT >> 20))?;
        let for_empty = match not_boundaries.is_empty() || cfg!(Py_3_14) {
            true => None,
            false => {
                Some(Program::new(&ruled_out(source, &not_boundaries), syntax.clone())?.0.engine)
            }
        };
        let (source_len, (row_filter, context, scout)) = (source.len(), Default::default());
        let program =
            Program { engine, for_empty, groups, syntax, source_len, row_filter, context, scout };
        Ok((program, is_doubtful))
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

    /// How many characters before `pos` a search can depend on.
    pub fn context(&self) -> usize {
        *self.context.get_or_init(|| window::context(&self.engine.patterns()[0]))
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
