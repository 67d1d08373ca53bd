//! The flags of `starlift grep`, in the groups of its help. Each one's help fits a line. A letter
//! that GNU grep and ripgrep use differently has grep's meaning.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::approximate::Approximate;
use crate::color::Color;
use crate::dialect::DialectFlags;
use crate::input::Encoding;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Patterns")]
pub struct Patterns {
    /// Search for this pattern; may be repeated
    #[arg(short = 'e', long, value_name = "PATTERN", allow_hyphen_values = true)]
    pub regexp: Vec<String>,
    /// Search for the patterns in this file, one a line
    #[arg(short, long)]
    pub file: Vec<PathBuf>,
    /// Take the patterns as plain text
    #[arg(short = 'F', long, conflicts_with = DialectFlags::ID)]
    pub fixed_strings: bool,
    /// Longest matches and Unicode [[:alpha:]], as in GNU grep
    #[arg(short = 'E', long, conflicts_with_all = ["fixed_strings", "fuzzy", "sounds_like", DialectFlags::ID])]
    pub extended_regexp: bool,
    #[command(flatten)]
    pub dialect: DialectFlags,
    /// Match upper and lower case alike
    #[arg(short, long)]
    pub ignore_case: bool,
    /// As -i, unless a pattern has a capital letter
    #[arg(short = 'S', long, overrides_with = "ignore_case")]
    pub smart_case: bool,
    /// Match only with no word character just before or after
    #[arg(short, long)]
    pub word_regexp: bool,
    /// Match only whole lines
    #[arg(short = 'x', long)]
    pub line_regexp: bool,
    /// Select the lines that do not match
    #[arg(short = 'v', long)]
    pub invert_match: bool,
    /// Let a match span lines, as with \n or \s
    #[arg(short = 'U', long)]
    pub multiline: bool,
    #[command(flatten)]
    pub approximate: Approximate,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Before each line")]
pub struct Prefix {
    /// Its number
    #[arg(short = 'n', long)]
    pub line_number: bool,
    /// Not its number
    #[arg(short = 'N', long, overrides_with = "line_number")]
    pub no_line_number: bool,
    /// Its number, and the column of its first match, in bytes
    #[arg(long)]
    pub column: bool,
    /// Its offset in the file; with -o, that of the match
    #[arg(short, long)]
    pub byte_offset: bool,
    /// Its file's name, even if there is only one file
    #[arg(short = 'H', long)]
    pub with_filename: bool,
    /// Never its file's name
    #[arg(short = 'h', long, overrides_with = "with_filename")]
    pub no_filename: bool,
    /// Put each file's name once, above its lines
    #[arg(long)]
    pub heading: bool,
    /// Undo --heading
    #[arg(long, overrides_with = "heading")]
    pub no_heading: bool,
    /// End each file's name with a NUL, as for xargs -0
    #[arg(short = 'Z', long)]
    pub null: bool,
    /// The name to give standard input
    #[arg(long, value_name = "NAME")]
    pub label: Option<OsString>,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "What to print")]
pub struct Results {
    /// Each match that is not empty, on a line of its own
    #[arg(short, long)]
    pub only_matching: bool,
    /// How many lines are selected in each file
    #[arg(short, long)]
    pub count: bool,
    /// The names of the files that have a selected line
    #[arg(short = 'l', long)]
    pub files_with_matches: bool,
    /// The names of the files that have none
    #[arg(short = 'L', long, overrides_with = "files_with_matches")]
    pub files_without_match: bool,
    /// Nothing; stop at the first selected line
    #[arg(short, long, alias = "silent")]
    pub quiet: bool,
    /// No more than this many selected lines of each file
    #[arg(short, long, value_name = "COUNT", allow_negative_numbers = true)]
    pub max_count: Option<i64>,
    /// This for each match, with $1 or ${name} for a group
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub replace: Option<OsString>,
    /// Also this many lines after each selected line
    #[arg(short = 'A', long, value_name = "LINES")]
    pub after_context: Option<u32>,
    /// Also this many lines before it
    #[arg(short = 'B', long, value_name = "LINES")]
    pub before_context: Option<u32>,
    /// Also this many lines on each side; -3 means -C 3
    #[arg(short = 'C', long, value_name = "LINES")]
    pub context: Option<u32>,
    /// Also every other line, as context
    #[arg(long, alias = "passthrough", overrides_with_all = ["after_context", "before_context", "context"])]
    pub passthru: bool,
    /// Also the totals of matches, files, bytes and time
    #[arg(long)]
    pub stats: bool,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "How to print")]
pub struct Style {
    /// As JSON Lines, in ripgrep's format
    #[arg(long, conflicts_with_all = [
        "count", "files_with_matches", "files_without_match", "only_matching", "replace", "files",
    ])]
    pub json: bool,
    /// As file:line:column:text, once for each match
    #[arg(long, conflicts_with = "json")]
    pub vimgrep: bool,
    #[command(flatten)]
    pub color: Color,
    /// Write each line at once, even into a pipe
    #[arg(long)]
    pub line_buffered: bool,
    /// Say nothing about files that cannot be read
    #[arg(short = 's', long)]
    pub no_messages: bool,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Reading a file")]
pub struct Reading {
    #[command(flatten)]
    pub encoding: Encoding,
    /// Search binary files as text
    #[arg(short = 'a', long)]
    pub text: bool,
    /// Let binary files never match
    #[arg(short = 'I', overrides_with = "text")]
    pub no_binary: bool,
    /// Decompress .gz, .bz2, .xz, .zst, .lz4 and .br files
    #[arg(long)]
    pub search_zip: bool,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Memory and threads")]
pub struct Resources {
    /// Never map a file into memory
    #[arg(long)]
    pub no_mmap: bool,
    /// The most memory for a line and its context
    #[arg(long, value_name = "BYTES", default_value = "67108864")]
    pub line_limit: NonZeroUsize,
    /// How many threads [default: one for each core, up to 12]
    #[arg(short = 'j', long, value_name = "COUNT")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}
