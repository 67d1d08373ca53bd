//! `starlift grep`: its flags, and their translation into a search. The search is in [`crate::grep`].

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::error::{ContextKind, ContextValue};

use crate::approximate::Approximate;
use crate::color::Color;
use crate::grep::{Extent, Format, LineMatcher, Options, Pattern, Search};
use crate::input::Encoding;
use crate::status::Status;

/// Print the lines that match a pattern
///
/// Searches standard input, files, and directories with all that is below them. Patterns have the
/// syntax of Rust's regex crate. A file with a byte-order mark, in UTF-16, or with CRLF line ends
/// gives the same matches as plain UTF-8.
#[derive(Debug, clap::Args)]
#[command(args_override_self = true, after_help = AFTER_HELP)]
pub struct Args {
    /// What to search for; with -e or -f, this is the first PATH instead
    #[arg(required_unless_present_any = ["regexp", "file"])]
    pattern: Option<OsString>,
    /// Files and directories to search; - or none means standard input
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Search for this pattern; may be repeated
    #[arg(short = 'e', long, value_name = "PATTERN", allow_hyphen_values = true)]
    #[arg(help_heading = "Matching")]
    regexp: Vec<String>,
    /// Search for the patterns in this file, one a line, skipping blank lines; may be repeated
    #[arg(short, long, help_heading = "Matching")]
    file: Vec<PathBuf>,
    /// Take the patterns as plain text
    #[arg(short = 'F', long, help_heading = "Matching")]
    fixed_strings: bool,
    /// Match upper and lower case alike
    #[arg(short, long, help_heading = "Matching")]
    ignore_case: bool,
    /// Match only where no word character comes just before or after
    #[arg(short, long, help_heading = "Matching")]
    word_regexp: bool,
    /// Match only whole lines
    #[arg(short = 'x', long, help_heading = "Matching")]
    line_regexp: bool,
    /// Select the lines that do not match
    #[arg(short = 'v', long, help_heading = "Matching")]
    invert_match: bool,
    #[command(flatten, next_help_heading = "Matching")]
    approximate: Approximate,

    /// Put its number before each line
    #[arg(short = 'n', long, help_heading = "Output")]
    line_number: bool,
    /// Print each match that is not empty on a line of its own
    #[arg(short, long, help_heading = "Output")]
    only_matching: bool,
    /// Print only how many lines are selected in each file
    #[arg(short, long, help_heading = "Output")]
    count: bool,
    /// Print only the names of the files that have a selected line
    #[arg(short = 'l', long, help_heading = "Output")]
    files_with_matches: bool,
    /// Print nothing, and stop at the first selected line
    #[arg(short, long, help_heading = "Output")]
    quiet: bool,
    /// Also print this many lines after each selected line
    #[arg(short = 'A', long, value_name = "LINES", help_heading = "Output")]
    after_context: Option<u32>,
    /// Also print this many lines before each selected line
    #[arg(short = 'B', long, value_name = "LINES", help_heading = "Output")]
    before_context: Option<u32>,
    /// Also print this many lines on each side, unless -A or -B says otherwise
    #[arg(short = 'C', long, value_name = "LINES", help_heading = "Output")]
    context: Option<u32>,
    /// Print JSON Lines, in ripgrep's format
    #[arg(long, conflicts_with_all = ["count", "files_with_matches", "only_matching"])]
    #[arg(help_heading = "Output")]
    json: bool,
    #[command(flatten, next_help_heading = "Output")]
    color: Color,

    #[command(flatten, next_help_heading = "Input")]
    encoding: Encoding,
    /// Search binary files as text
    #[arg(short = 'a', long, help_heading = "Input")]
    text: bool,
    /// In directories, also search hidden files and directories
    #[arg(long, help_heading = "Input")]
    hidden: bool,
    /// In directories, also search what .gitignore and .ignore files exclude
    #[arg(long, help_heading = "Input")]
    no_ignore: bool,
    /// Never map a large file into memory; use this for files that may shrink during the search
    #[arg(long, help_heading = "Input")]
    no_mmap: bool,
    /// The most memory to use for one line and its context, in bytes
    #[arg(long, value_name = "BYTES", default_value = "67108864", help_heading = "Input")]
    line_limit: NonZeroUsize,
    /// How many threads to use; with 1, directories are searched in order of name
    /// [default: one for each core, up to 12]
    #[arg(short = 'j', long, value_name = "COUNT", help_heading = "Input")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

const AFTER_HELP: &str = "\
Examples:
  starlift grep -n '[A-Z][a-z]+ Holmes' book.txt
  starlift grep -iw -e todo -e fixme src
  starlift grep --fuzzy 2 Moriarty book.txt
  starlift grep -c -F -f names.txt --encoding windows-1252 letters.txt

The exit status is 0 if a line was selected, 1 if none was, and 2 after an error.";

/// Beyond this, reading files is what limits the speed.
const MOST_DEFAULT_THREADS: usize = 12;

/// Says what to do instead of a flag that people type from their habits with other greps.
pub fn advise(error: &mut clap::Error) {
    let flag = error.get(ContextKind::InvalidArg).map(ToString::to_string);
    let tip = match flag.as_deref() {
        Some("-r" | "-R" | "--recursive") => {
            "leave it out: a directory, such as `.`, is always searched with all that is below it"
        }
        Some("-E" | "--extended-regexp" | "-P" | "--perl-regexp") => {
            "leave it out: patterns always have the syntax of Rust's regex crate"
        }
        _ => return,
    };
    error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
}

pub fn run(mut args: Args) -> Result<Status> {
    let extent = match (args.line_regexp, args.word_regexp) {
        (true, _) => Extent::Line,
        (false, true) => Extent::Word,
        (false, false) => Extent::Any,
    };
    let patterns = args.take_patterns(extent)?;
    let matcher = LineMatcher::new(&patterns, args.ignore_case, extent)?;
    if args.paths.is_empty() {
        args.paths.push("-".into());
    }
    Search::new(matcher, args.options()).run(&args.paths)
}

impl Args {
    /// The regular expressions to search for. Leaves all the paths in `self.paths`.
    fn take_patterns(&mut self, extent: Extent) -> Result<Vec<Pattern>> {
        if self.regexp.is_empty() && self.file.is_empty() {
            let pattern = self.pattern.take().unwrap_or_default();
            let text = pattern
                .to_str()
                .context(r"the pattern is not UTF-8; write a byte as (?-u:\xE9)")?;
            self.regexp.push(text.to_owned());
        }
        self.paths.splice(..0, self.pattern.take().map(PathBuf::from));

        let mut patterns = Vec::new();
        for text in &self.regexp {
            if self.fixed_strings && text.contains('\n') {
                patterns.extend(text.lines().filter(|line| !line.is_empty()).map(Pattern::new));
            } else {
                patterns.push(Pattern::new(text));
            }
        }
        for path in &self.file {
            patterns.extend(Pattern::read_all(path, self.encoding)?);
        }
        // Flags that give the text another meaning turn it into a regular expression here.
        for pattern in &mut patterns {
            if let Some(text) = pattern.placed(self.approximate.pattern(&pattern.text, extent))? {
                pattern.clues = self.approximate.clues(&pattern.text);
                pattern.text = text;
            } else if self.fixed_strings {
                pattern.text = starlift::escape(&pattern.text);
            }
        }
        Ok(patterns)
    }

    fn options(&self) -> Options {
        let format = match self {
            Args { quiet: true, .. } => Format::Quiet,
            Args { files_with_matches: true, .. } => Format::Names,
            Args { count: true, .. } => Format::Counts,
            Args { json: true, .. } => Format::Json,
            Args { only_matching: true, .. } => Format::Matches,
            _ => Format::Lines,
        };
        let context = |side: Option<u32>| match format {
            Format::Lines | Format::Json => side.or(self.context).unwrap_or(0) as usize,
            _ => 0,
        };
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        Options {
            format,
            invert: self.invert_match,
            line_numbers: format == Format::Json || self.line_number && format.prints_text(),
            before: context(self.before_context),
            after: context(self.after_context),
            color: self.color.enabled(),
            file_names: self.paths.len() > 1 || self.paths.iter().any(|path| path.is_dir()),
            encoding: self.encoding,
            binary_as_text: self.text,
            hidden: self.hidden,
            ignore_files: !self.no_ignore,
            map_files: !self.no_mmap,
            line_limit: self.line_limit.get(),
            threads: self.threads.map_or(cores.min(MOST_DEFAULT_THREADS), usize::from),
        }
    }
}
