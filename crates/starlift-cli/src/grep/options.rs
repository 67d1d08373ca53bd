//! What a search selects and prints, once the flags have been reconciled with each other.

use std::ffi::OsString;

use crate::input::Encoding;

/// What is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Lines,
    /// The whole line, once for each of its matches.
    LinePerMatch,
    Matches,
    Json,
    Counts,
    /// The names of the files that have a selected line.
    Names,
    /// The names of the files that have none.
    OtherNames,
    Quiet,
}

impl Format {
    /// Whether the output holds text from the files.
    pub fn prints_text(self) -> bool {
        matches!(self, Format::Lines | Format::LinePerMatch | Format::Matches | Format::Json)
    }
}

/// What becomes of a file that has a NUL byte near its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    /// It counts as a file without matches.
    NeverMatches,
    /// A message stands for its lines if it was named; under a directory it is skipped.
    ReportedIfNamed,
    Reported,
    Text,
}

/// How many lines are printed around a selected one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Context {
    pub before: usize,
    pub after: usize,
}

impl Context {
    /// That of `--passthru`: every line, even if none is selected.
    pub const ALL: Context = Context { before: usize::MAX, after: usize::MAX };
}

/// Where a file's name is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileNames {
    Nowhere,
    OnEachLine,
    AsHeadings,
}

/// What comes before each line, and how it looks.
#[derive(Debug)]
pub struct Layout {
    pub file_names: FileNames,
    /// Whether a NUL follows a file's name, in place of the usual character.
    pub nul_after_name: bool,
    pub line_numbers: bool,
    pub columns: bool,
    pub byte_offsets: bool,
    pub color: bool,
    /// What goes between the results of two files.
    pub between_files: &'static str,
}

#[derive(Debug)]
pub struct Options {
    pub format: Format,
    /// Whether every file counts as matching, and none is read.
    pub lists_files: bool,
    pub layout: Layout,
    pub invert: bool,
    /// The most lines to select in each file.
    pub max_count: Option<u64>,
    /// If given, even as 0 lines, `--` marks the gaps in the output.
    pub context: Option<Context>,
    pub stats: bool,
    pub line_buffered: bool,
    /// Whether to say which files could not be read.
    pub file_messages: bool,
    /// The name of standard input.
    pub label: OsString,
    pub encoding: Encoding,
    pub binary: Binary,
    pub decompress: bool,
    pub map_files: bool,
    /// The most bytes that a thread's line buffer may grow to.
    pub line_limit: usize,
    pub threads: usize,
}

impl Options {
    /// Whether the output depends on where in a line the matches are.
    pub fn needs_spans(&self) -> bool {
        let marked = self.layout.color || self.layout.columns;
        self.stats || self.format.prints_text() && (marked || self.format != Format::Lines)
    }

    #[inline]
    pub fn passes_through(&self) -> bool {
        self.context == Some(Context::ALL)
    }

    /// Whether all that matters of the selected lines is how many there are.
    pub fn only_counts(&self) -> bool {
        !self.format.prints_text() && !self.stats && self.max_count.is_none()
    }

    /// The number of selected lines at which the rest of a file no longer matters.
    pub fn enough(&self) -> u64 {
        let one_will_do = matches!(self.format, Format::Names | Format::OtherNames | Format::Quiet);
        let most = if one_will_do && !self.stats { 1 } else { u64::MAX };
        most.min(self.max_count.unwrap_or(u64::MAX))
    }
}
