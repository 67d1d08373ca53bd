//! Line-oriented search, on ripgrep's searcher and walker. Paths are taken in the order given; the
//! files under a directory are shared among threads, and so are the parts of a large file. A file
//! that cannot be read is reported and the search goes on, but a failure to write ends it.
//!
//! A search goes from `walk` (which files) through `file` (which text) and `scan` or `across` (which
//! lines) to `print`, `rows` or `json`, and `stdout`. `pattern`, `compile` and `cr` make the regex that
//! `matcher` runs.

mod across;
mod compile;
mod cr;
mod decompress;
mod file;
mod finder;
mod fuzzy_list;
mod json;
mod leaves;
mod line_ends;
mod mapping;
mod marks;
mod matcher;
mod matching_lines;
mod name_globs;
mod normal_forms;
pub mod notes;
mod options;
mod pattern;
mod prefix;
mod print;
mod rows;
mod scan;
mod sniff;
mod split;
mod stats;
mod stdout;
mod turns;
mod walk;

use std::fmt::Display;
use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use anyhow::{Context as _, Result};

pub use self::compile::{Extent, Rules};
pub use self::cr::Cr;
use self::file::{Origin, Worker};
pub use self::matcher::LineMatcher;
pub use self::name_globs::{NameGlobs, Verdict};
pub use self::options::{Binary, Context, FileNames, Format, Layout, Options};
pub use self::pattern::{Lines, Pattern};
use self::stats::Stats;
use self::stdout::{Company, SharedStdout};
pub use self::walk::Walk;
use crate::input;
use crate::status::{self, Status};

/// One run of `starlift grep`, shared by its threads.
#[derive(Debug)]
pub struct Search {
    matcher: LineMatcher,
    options: Options,
    stdout: SharedStdout,
    stats: Stats,
    selected: AtomicBool,
    failed: AtomicBool,
}

impl Search {
    pub fn new(matcher: LineMatcher, options: Options) -> Search {
        Search {
            matcher,
            stdout: SharedStdout::new(options.layout.between_files, options.line_buffered),
            options,
            stats: Stats::default(),
            selected: AtomicBool::new(false),
            failed: AtomicBool::new(false),
        }
    }

    /// With no paths, searches the current directory, and leaves `./` out of the names.
    pub fn run(mut self, paths: &[PathBuf], walk: &Walk) -> Result<Status> {
        let started = Instant::now();
        if paths.is_empty() {
            self.directory(None, walk);
        }
        let mut worker = Worker::new(&self, Company::Alone);
        for path in paths.iter().take_while(|_| !self.is_over()) {
            if input::is_stdin(path) {
                worker.file(path, Origin::Named);
            } else if path.is_dir() {
                self.directory(Some(path), walk);
            } else if walk.names.admits_named_file(path) || !path.exists() {
                worker.file(path, Origin::Named);
            }
        }
        drop(worker);
        let printed = self.stdout.finish().context("cannot write to standard output")?;
        if self.options.stats {
            crate::output::print(self.stats.report(&self.options, printed, started.elapsed()))?;
        }
        let selected = self.selected.load(Relaxed);
        notes::tell(self.matcher.note_on_other_form().filter(|_| !selected));
        // As in grep, -q forgives errors once it has its answer.
        if self.failed.load(Relaxed) && !(selected && self.options.format == Format::Quiet) {
            return Ok(Status::Failure);
        }
        Ok(Status::answer(selected))
    }

    fn is_over(&self) -> bool {
        let answered = self.options.format == Format::Quiet && self.selected.load(Relaxed);
        self.stdout.has_failed() || answered && !self.options.stats
    }

    fn fail(&self, error: impl Display) {
        self.failed.store(true, Relaxed);
        if self.options.file_messages {
            status::report(error);
        }
    }

    fn warn(&self, doubt: impl Display) {
        if self.options.file_messages && self.options.format != Format::Quiet {
            status::warn(doubt);
        }
    }

    fn too_long(&self) -> io::Error {
        let limit = self.options.line_limit;
        io::Error::other(if self.matcher.crosses_lines() {
            format!("-U reads it whole, and it is longer than {limit} bytes; raise --line-limit")
        } else {
            format!("a line, with its context, is longer than {limit} bytes; raise --line-limit")
        })
    }
}
