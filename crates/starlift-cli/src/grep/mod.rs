//! Line-oriented search, on ripgrep's searcher, printer and walker. Paths are taken in the order
//! given; the files under a directory are shared among threads. A file that cannot be read is
//! reported and the search goes on, but a failure to write ends it.

mod file;
mod line_ends;
mod matcher;
mod pattern;
mod print;
mod sniff;
mod split;
mod stdout;

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::{Context, Result};
use grep_searcher::{Searcher, SearcherBuilder};
use ignore::{WalkBuilder, WalkState};

use self::file::Origin;
pub use self::matcher::{Extent, LineMatcher};
pub use self::pattern::Pattern;
use self::stdout::SharedStdout;
use crate::input::{self, Encoding};
use crate::status::{self, Status};

/// What is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Lines,
    Matches,
    Json,
    Counts,
    Names,
    Quiet,
}

impl Format {
    /// Whether the output holds text from the files.
    pub fn prints_text(self) -> bool {
        matches!(self, Format::Lines | Format::Matches | Format::Json)
    }
}

#[derive(Debug)]
pub struct Options {
    pub format: Format,
    pub invert: bool,
    pub line_numbers: bool,
    /// Lines of context.
    pub before: usize,
    pub after: usize,
    pub color: bool,
    /// Whether each line and count is preceded by its file's name.
    pub file_names: bool,
    pub encoding: Encoding,
    pub binary_as_text: bool,
    pub hidden: bool,
    pub ignore_files: bool,
    pub map_files: bool,
    /// The most bytes that a thread's line buffer may grow to.
    pub line_limit: usize,
    pub threads: usize,
}

/// One run of `starlift grep`, shared by its threads.
#[derive(Debug)]
pub struct Search {
    matcher: LineMatcher,
    options: Options,
    stdout: SharedStdout,
    selected: AtomicBool,
    failed: AtomicBool,
    write_error: OnceLock<io::Error>,
}

impl Search {
    pub fn new(matcher: LineMatcher, options: Options) -> Search {
        let has_context = options.format == Format::Lines && options.before + options.after > 0;
        Search {
            matcher,
            stdout: SharedStdout::new(if has_context { "--\n" } else { "" }),
            options,
            selected: AtomicBool::new(false),
            failed: AtomicBool::new(false),
            write_error: OnceLock::new(),
        }
    }

    pub fn run(mut self, paths: &[PathBuf]) -> Result<Status> {
        let mut searcher = self.searcher();
        for path in paths.iter().take_while(|_| !self.is_over()) {
            if !input::is_stdin(path) && path.is_dir() {
                self.directory(path);
            } else {
                self.file(&mut searcher, path, Origin::Named);
            }
        }
        if let Some(error) = self.write_error.take() {
            return Err(error).context("cannot write to standard output");
        }
        // As in grep, -q forgives errors once it has its answer.
        if self.failed.load(Relaxed) && !self.is_over() {
            return Ok(Status::Failure);
        }
        Ok(Status::answer(self.selected.load(Relaxed)))
    }

    fn is_over(&self) -> bool {
        self.write_error.get().is_some()
            || self.options.format == Format::Quiet && self.selected.load(Relaxed)
    }

    fn fail(&self, error: impl Display) {
        self.failed.store(true, Relaxed);
        status::report(error);
    }

    fn searcher(&self) -> Searcher {
        let options = &self.options;

        SearcherBuilder::new()
            .invert_match(options.invert)
            .line_number(options.line_numbers)
            .before_context(options.before)
            .after_context(options.after)
            .heap_limit(Some(options.line_limit))
            .bom_sniffing(false)
            .build()
    }

    fn directory(&self, root: &Path) {
        let mut walk = WalkBuilder::new(root);
        walk.standard_filters(self.options.ignore_files).hidden(!self.options.hidden);
        walk.skip_stdout(true).threads(self.options.threads);
        let visitor = || {
            let mut searcher = self.searcher();
            move |entry: Result<ignore::DirEntry, ignore::Error>| {
                match entry {
                    Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_file()) => {
                        self.file(&mut searcher, entry.path(), Origin::Found);
                    }
                    Ok(_) => {}
                    Err(error) => self.fail(error),
                }
                if self.is_over() { WalkState::Quit } else { WalkState::Continue }
            }
        };
        if self.options.threads == 1 {
            let entries = walk.sort_by_file_name(Ord::cmp).build();
            entries.map(visitor()).find(|state| *state == WalkState::Quit);
        } else {
            walk.build_parallel().run(|| Box::new(visitor()));
        }
    }
}
