//! `starlift grep`: the translation of its flags into a search. The search is in [`crate::grep`].

mod files;
mod flags;
mod hints;
mod respell;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context as _, Result};
use clap::{Args as _, Command, FromArgMatches};

use starlift::Dialect;

use crate::approximate::Approximate;
use crate::grep::{
    Binary, Context, Extent, FileNames, Format, Layout, LineMatcher, Lines, Options, Pattern,
    Rules, Search, notes,
};
use crate::output;
use crate::status::Status;

/// Print the lines that match a pattern
#[derive(Debug, clap::Args)]
#[command(args_override_self = true, disable_help_flag = true, after_help = AFTER_HELP)]
pub struct Args {
    /// What to search for, in the syntax of Rust's regex crate; with -e or -f, the first PATH
    #[arg(required_unless_present_any = ["regexp", "file", "files", "type_list"])]
    pattern: Option<OsString>,
    /// Files, and directories with all that is below them; - or none means standard input
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Print this help
    #[arg(long, action = clap::ArgAction::HelpShort)]
    help: (),

    #[command(flatten)]
    patterns: flags::Patterns,
    #[command(flatten)]
    prefix: flags::Prefix,
    #[command(flatten)]
    results: flags::Results,
    #[command(flatten)]
    style: flags::Style,
    #[command(flatten)]
    reading: flags::Reading,
    #[command(flatten)]
    selection: files::Files,
    #[command(flatten)]
    resources: flags::Resources,
}

const AFTER_HELP: &str = "\
Examples:
  starlift grep -n '[A-Z][a-z]+ Holmes' book.txt
  starlift grep -rniw -e todo -e fixme --include '*.rs'
  starlift grep -t rust -o --replace '$1' 'fn (\\w+)' src
  starlift grep --fuzzy 2 Moriarty book.txt
  starlift grep -c -F -f names.txt --encoding windows-1252 letters.txt

The exit status is 0 if a line was selected, 1 if none was, and 2 after an error.";

/// Beyond this, reading files is what limits the speed.
const MOST_DEFAULT_THREADS: usize = 12;
const MOST_WARNED: usize = 8;

/// Reads the arguments after `grep`, and exits on an error. Scripts start many short searches, so
/// the other subcommands' flags are not even defined.
pub fn parse(arguments: impl Iterator<Item = OsString>) -> Args {
    let command = command();
    let arguments = respell::respell(&command, arguments);
    let matches = command.try_get_matches_from(arguments);
    matches.and_then(|mut all| Args::from_arg_matches_mut(&mut all)).unwrap_or_else(|mut error| {
        hints::advise(&mut error);
        error.exit()
    })
}

fn command() -> Command {
    let command = Command::new("starlift grep").no_binary_name(true);
    Args::augment_args(command.max_term_width(crate::HELP_WIDTH))
}

pub fn run(mut args: Args) -> Result<Status> {
    if args.selection.flags.type_list {
        output::print(files::type_list())?;
        return Ok(Status::Success);
    }
    let mut patterns = args.take_patterns()?;
    let walk = args.selection.walk()?;
    let defaults_to_stdin = args.paths.is_empty() && !args.searches_here();
    if defaults_to_stdin {
        args.paths.push("-".into());
    }
    let options = args.options();
    // GNU grep too is done before it has looked at any file.
    if options.max_count == Some(0) && options.format != Format::OtherNames {
        return Ok(Status::Negative);
    }
    if options.format == Format::Names && args.results.context == Some(0) && !args.prefix.null {
        notes::tell(Some("-0 means -C 0, as in grep; to end each name with a NUL, write -Z"));
    }
    let matcher = args.matcher(&mut patterns, &options)?;
    if defaults_to_stdin && io::stdin().is_terminal() {
        notes::tell(Some("reading standard input; to search the current directory, add . or -r"));
    }
    Search::new(matcher, options).run(&args.paths, &walk)
}

impl Args {
    /// Leaves all the paths in `self.paths`.
    fn take_patterns(&mut self) -> Result<Vec<Pattern>> {
        let flags = &mut self.patterns;
        let is_first =
            flags.regexp.is_empty() && flags.file.is_empty() && !self.selection.flags.files;
        if let Some(pattern) = self.pattern.take_if(|_| is_first) {
            let text = pattern
                .to_str()
                .context(r"the pattern is not UTF-8; write a byte as (?-u:\xE9)")?;
            flags.regexp.push(text.to_owned());
        }
        self.paths.splice(..0, self.pattern.take().map(PathBuf::from));

        let mut patterns = Vec::new();
        for text in &flags.regexp {
            if flags.fixed_strings && text.contains('\n') {
                patterns.extend(text.lines().filter(|line| !line.is_empty()).map(Pattern::new));
            } else {
                patterns.push(Pattern::new(text));
            }
        }
        let lines = if flags.fixed_strings { Lines::Strings } else { Lines::Regexes };
        for path in &flags.file {
            patterns.extend(Pattern::read_all(
                path,
                self.reading.encoding,
                flags.approximate.lines(lines),
            )?);
        }
        Ok(patterns)
    }

    fn matcher(&self, patterns: &mut Vec<Pattern>, options: &Options) -> Result<LineMatcher> {
        let flags = &self.patterns;
        let extent = match (flags.line_regexp, flags.word_regexp) {
            (true, _) => Extent::Line,
            (false, true) => Extent::Word,
            (false, false) => Extent::Any,
        };
        let shows_spans = options.needs_spans() || self.results.replace.is_some();
        let listed = flags.approximate.edits_of_list(patterns).map(|edits| (edits, patterns.len()));
        // A list makes its own patterns, and only for the words that come near.
        let approximate =
            if listed.is_some() { flags.approximate.without_edits() } else { flags.approximate };
        self.translate(patterns, approximate, extent, shows_spans)?;
        let dialect =
            if flags.approximate.is_given() { Dialect::Default } else { flags.dialect.get() };
        let is_lowercase = || {
            let literal =
                String::from_iter(patterns.iter().map(|pattern| pattern.literal_text(dialect)));
            !literal.is_empty() && !literal.chars().any(char::is_uppercase)
        };
        let rules = Rules {
            ignore_case: flags.ignore_case || flags.smart_case && is_lowercase(),
            extent,
            longest: flags.extended_regexp && (shows_spans || flags.multiline),
            locale_classes: flags.extended_regexp,
            multiline: flags.multiline,
            dialect,
        };
        let mut matcher = match listed {
            Some((edits, count)) => LineMatcher::of_list(&patterns[..count], edits, rules)?,
            None => LineMatcher::new(patterns, rules)?,
        };
        if let Some(template) = &self.results.replace {
            matcher.replace_with(patterns, template.as_encoded_bytes().to_vec())?;
        }
        if options.format != Format::Quiet {
            let regexes = || patterns.iter().filter(|pattern| pattern.translated.is_none());
            if !flags.extended_regexp {
                notes::tell(regexes().find_map(|p| notes::on_basic_syntax(&p.typed)));
            }
            notes::tell(regexes().find_map(|p| notes::on_bare_class(&p.typed)));
            // Each pattern of a long list would have the same to say.
            // And -E has named the syntax.
            regexes()
                .take(if flags.extended_regexp { 0 } else { MOST_WARNED })
                .for_each(|p| flags.dialect.warn_of_look_alikes(&p.typed, None));
            if !options.invert {
                matcher.watch_other_form(patterns);
            }
        }
        Ok(matcher)
    }

    /// Flags that give the text another meaning turn it into a regular expression here.
    fn translate(
        &self,
        patterns: &mut Vec<Pattern>,
        approximate: Approximate,
        extent: Extent,
        ranks: bool,
    ) -> Result<()> {
        for pattern in patterns.iter_mut().filter(|pattern| pattern.translated.is_none()) {
            let plain = || self.patterns.fixed_strings.then(|| starlift::escape(&pattern.typed));
            let approximated = pattern.placed(approximate.pattern(&pattern.typed, extent))?;
            pattern.translated = approximated.or_else(plain);
        }
        // The first branch wins, so every word with fewer edits goes before any with more.
        if ranks && patterns.len() > 1 {
            let mut closer = Vec::new();
            for fewer in approximate.with_fewer_edits() {
                for mut pattern in patterns.iter().cloned() {
                    pattern.translated = fewer.pattern(&pattern.typed, extent)?;
                    closer.push(pattern);
                }
            }
            patterns.splice(..0, closer);
        }
        Ok(())
    }

    /// Whether having no path means the current directory, and not standard input. With ripgrep's
    /// flags for directories it does as in ripgrep: unless standard input is a file or a pipe.
    fn searches_here(&self) -> bool {
        let like_ripgrep = self.selection.is_narrowed_or_widened() || self.style.vimgrep;
        self.selection.is_recursive()
            || self.selection.flags.files
            || like_ripgrep && !stdin_has_text()
    }

    fn format(&self) -> Format {
        match self.results {
            flags::Results { quiet: true, .. } => Format::Quiet,
            _ if self.selection.flags.files => Format::Names,
            flags::Results { files_with_matches: true, .. } => Format::Names,
            flags::Results { files_without_match: true, .. } => Format::OtherNames,
            flags::Results { count: true, .. } => Format::Counts,
            flags::Results { only_matching: true, .. } => Format::Matches,
            _ if self.style.json => Format::Json,
            _ if self.style.vimgrep => Format::LinePerMatch,
            _ => Format::Lines,
        }
    }

    fn options(&self) -> Options {
        let Args { results, style, reading, resources, .. } = self;
        let format = self.format();
        let sides = [results.before_context, results.after_context].map(|n| n.or(results.context));
        let shows_lines = format.prints_text() && format != Format::Matches;
        let [before, after] = sides.map(|lines| lines.unwrap_or(0) as usize);
        let context = match results.passthru {
            true => format.prints_text().then_some(Context::ALL),
            false => (shows_lines && sides != [None; 2]).then_some(Context { before, after }),
        };
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        Options {
            format,
            lists_files: self.selection.flags.files,
            layout: self.layout(format, context),
            invert: self.patterns.invert_match,
            // As in GNU grep, a negative count is no limit.
            max_count: results.max_count.and_then(|count| count.try_into().ok()),
            context,
            stats: results.stats && !self.selection.flags.files,
            line_buffered: style.line_buffered,
            file_messages: !style.no_messages,
            label: self.prefix.label.clone().unwrap_or("(standard input)".into()),
            encoding: reading.encoding,
            binary: match reading {
                flags::Reading { text: true, .. } => Binary::Text,
                flags::Reading { no_binary: true, .. } => Binary::NeverMatches,
                _ if self.selection.has_binary() => Binary::Reported,
                _ => Binary::ReportedIfNamed,
            },
            decompress: reading.search_zip,
            map_files: !resources.no_mmap,
            line_limit: resources.line_limit.get(),
            threads: resources
                .threads
                .map_or_else(|| cores().min(MOST_DEFAULT_THREADS), usize::from),
        }
    }

    fn layout(&self, format: Format, context: Option<Context>) -> Layout {
        let (prefix, vimgrep) = (&self.prefix, self.style.vimgrep);
        let has_rows = format.prints_text() && format != Format::Json;
        let has_headings = prefix.heading && has_rows && !vimgrep;
        let is_one_file = self.paths.len() == 1 && !self.paths[0].is_dir();
        let has_names = !prefix.no_filename && (prefix.with_filename || vimgrep || !is_one_file);
        let columns = has_rows && (prefix.column || vimgrep);
        Layout {
            file_names: match (has_names, has_headings) {
                (false, _) => FileNames::Nowhere,
                (true, false) => FileNames::OnEachLine,
                (true, true) => FileNames::AsHeadings,
            },
            nul_after_name: prefix.null,
            line_numbers: format == Format::Json
                || has_rows && (prefix.line_number || columns) && !prefix.no_line_number,
            columns,
            byte_offsets: prefix.byte_offset,
            color: self.style.color.enabled(),
            between_files: match context {
                _ if has_headings => "\n",
                Some(context) if has_rows && context != Context::ALL => "--\n",
                _ => "",
            },
        }
    }
}

/// Whether standard input is a file or a pipe, and not a terminal or `/dev/null`.
fn stdin_has_text() -> bool {
    #[cfg(unix)]
    if let Ok(handle) = same_file::Handle::stdin()
        && let Ok(metadata) = handle.as_file().metadata()
    {
        return !std::os::unix::fs::FileTypeExt::is_char_device(&metadata.file_type());
    }
    !io::stdin().is_terminal()
}
