//! What `dump`, `trace`, `compare` and `explain` look at: a pattern under `grep`'s matching flags,
//! or an automaton in a file. A flag becomes part of the pattern, so that every stage shows it.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use starlift_study::internal::textbook_sign;
use starlift_study::{Dialect, Study};
use starlift_syntax::internal::look_alikes;

use crate::approximate::Approximate;
use crate::dialect::{self, DialectFlags};
use crate::grep::{Extent, notes};
use crate::input::{self, Encoding};
use crate::status;

/// The largest automaton file. Reading one takes a few times its size in memory.
const FILE_LIMIT: u64 = 32 << 20;

/// The flags that say how to read a PATTERN, to flatten into a subcommand's arguments.
#[derive(Clone, Debug, clap::Args)]
pub struct Subject {
    /// Take patterns as plain text
    #[arg(short = 'F', long, conflicts_with = DialectFlags::ID)]
    fixed_strings: bool,
    /// Match upper and lower case alike
    #[arg(short, long)]
    ignore_case: bool,
    /// Match only where no word character comes just before or after
    #[arg(short, long)]
    word_regexp: bool,
    /// Match only whole lines
    #[arg(short = 'x', long)]
    line_regexp: bool,
    #[command(flatten)]
    approximate: Approximate,
    #[command(flatten)]
    dialect: DialectFlags,
    /// Take patterns in a textbook's notation: + | or ∪ for union, ε or λ, and ∅
    #[arg(long, conflicts_with_all = &Subject::FLAGS[..7])]
    textbook: bool,
    /// Take the first PATTERN as the name of a file with an automaton, as `run` reads it
    #[arg(long)]
    automaton: bool,
    #[command(flatten)]
    encoding: Encoding,
}

impl Subject {
    /// The flags that mean nothing for a formula.
    pub const FLAGS: [&str; 9] = [
        "fixed_strings",
        "ignore_case",
        "word_regexp",
        "line_regexp",
        "fuzzy",
        "sounds_like",
        DialectFlags::ID,
        "automaton",
        "textbook",
    ];

    pub fn is_textbook(&self) -> bool {
        self.textbook
    }

    pub fn is_automaton(&self) -> bool {
        self.automaton
    }

    /// The flags as they are typed, with just the one that decides how a pattern is read.
    pub fn flags(&self) -> Vec<String> {
        let given = |is_given: bool, flag: &str| is_given.then(|| flag.to_owned());
        let notation = (given(self.automaton, "--automaton")
            .or(given(self.textbook, "--textbook")))
        .or(self.approximate.flag())
        .or(given(self.fixed_strings, "-F"))
        .or(self.dialect.flag());
        let others = [
            given(self.ignore_case, "-i"),
            given(self.word_regexp, "-w"),
            given(self.line_regexp, "-x"),
        ];
        let encoding =
            self.encoding.named().map(|encoding| format!("--encoding={}", encoding.name()));
        [notation].into_iter().chain(others).chain([encoding]).flatten().collect()
    }

    /// Why `pattern` may not mean what its author thinks, for a reader who does not see standard error.
    pub fn notes(&self, pattern: &str) -> Vec<String> {
        if self.automaton || self.textbook || self.is_plain() {
            return Vec::new();
        }
        let look_alikes = self.dialect.chosen().is_none().then(|| look_alikes(pattern, false));
        let notes = [
            on_textbook_sign(pattern),
            notes::on_basic_syntax(pattern),
            notes::on_bare_class(pattern),
        ];
        notes.into_iter().flatten().chain(look_alikes.into_iter().flatten()).collect()
    }

    fn is_plain(&self) -> bool {
        self.fixed_strings || self.approximate.is_given()
    }

    /// The text of the automaton's file that `argument` names.
    pub fn file_text(&self, argument: &str) -> Result<String> {
        self.encoding.read_at_most(Path::new(argument), FILE_LIMIT)
    }

    /// Reads the automaton in the file that `argument` names.
    pub fn file(&self, argument: &str) -> Result<Study> {
        read(self.encoding, Path::new(argument))
    }

    /// The only PATTERN argument.
    pub fn study(&self, argument: &str) -> Result<Study> {
        let flags = [self.fixed_strings, self.ignore_case, self.word_regexp, self.line_regexp];
        ensure!(
            !(self.automaton && (flags.contains(&true) || self.approximate.is_given())),
            "-F, -i, -w, -x, --fuzzy and --sounds-like change a pattern, not an automaton; leave them out"
        );
        self.first(argument)
    }

    /// The first of two PATTERN arguments.
    pub fn first(&self, argument: &str) -> Result<Study> {
        if self.automaton { self.file(argument) } else { self.pattern(argument) }
    }

    pub fn pattern(&self, pattern: &str) -> Result<Study> {
        if self.textbook {
            let study = Study::of_textbook(pattern)?;
            study.warnings().for_each(status::warn);
            return Ok(study);
        }
        let is_plain = self.is_plain();
        if !is_plain {
            on_textbook_sign(pattern).inspect(|sign| note(sign));
            self.dialect.warn_of_look_alikes(pattern, None);
        }
        let dialect = if is_plain { Dialect::Default } else { self.dialect.get() };
        // A study is of whole strings, so it has all the text within the edits.
        let extent =
            if self.word_regexp && !self.line_regexp { Extent::Word } else { Extent::Line };
        let pattern = match self.approximate.pattern(pattern, extent)? {
            Some(approximate) => approximate,
            None if self.fixed_strings => starlift_syntax::escape(pattern),
            None => pattern.to_owned(),
        };
        // Alone first, so that an error shows what the user typed and `a)(b` stays an error.
        Study::of_pattern_in(&pattern, dialect)?;
        let pattern = dialect::without_settings(&pattern, dialect).to_owned();
        let case = if self.ignore_case { "(?i)" } else { "" };
        let within = |[before, after]: [&str; 2]| {
            format!("{before}{}{after}", dialect::grouped(&pattern, dialect))
        };
        let pattern = match (self.line_regexp, self.word_regexp) {
            (true, _) => within(["(?m:^)", "(?m:$)"]),
            (false, true) => within(dialect::word_edges(dialect)),
            (false, false) => pattern,
        };
        Ok(Study::of_pattern_in(&format!("{case}{pattern}"), dialect)?)
    }
}

fn on_textbook_sign(pattern: &str) -> Option<String> {
    let sign = textbook_sign(pattern)?;
    Some(format!("{sign} is read as a character; for a textbook's notation, pass --textbook"))
}

/// Reads the automaton in a file, or on standard input for `-`.
pub fn read(encoding: Encoding, path: &Path) -> Result<Study> {
    let text = encoding.read_at_most(path, FILE_LIMIT)?;
    let study = Study::of_automaton(&text).with_context(|| input::name(path))?;
    study.warnings().for_each(|doubt| status::warn(format_args!("{}: {doubt}", input::name(path))));
    Ok(study)
}

/// Prints to standard error something that helps to read the result.
pub fn note(message: impl Display) {
    // If standard error is closed, there is nobody to tell.
    let _ = writeln!(io::stderr(), "note: {message}");
}
