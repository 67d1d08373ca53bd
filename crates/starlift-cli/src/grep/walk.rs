//! Finds the files under a directory, with ripgrep's walker, and has each thread search its own.

use std::path::Path;

use ignore::overrides::Override;
use ignore::types::Types;
use ignore::{DirEntry, WalkBuilder, WalkState};

use super::file::{Origin, Worker};
use super::stdout::Company;
use super::{NameGlobs, Search};

/// Which of the files under a directory are searched.
#[derive(Debug)]
pub struct Walk {
    pub hidden: bool,
    /// Whether `.gitignore` and `.ignore` files are obeyed.
    pub ignore_files: bool,
    pub follow_links: bool,
    pub max_depth: Option<usize>,
    pub in_order: bool,
    pub globs: Override,
    pub types: Option<Types>,
    pub names: NameGlobs,
}

impl Search {
    /// Without a root, searches the current directory and leaves `./` out of the names.
    pub(super) fn directory(&self, root: Option<&Path>, walk: &Walk) {
        if root.is_some_and(|root| !walk.names.admits_named_directory(root)) {
            return;
        }
        let mut builder = WalkBuilder::new(root.unwrap_or(Path::new(".")));
        builder.standard_filters(walk.ignore_files).hidden(!walk.hidden).skip_stdout(true);
        builder.follow_links(walk.follow_links).max_depth(walk.max_depth);
        builder.overrides(walk.globs.clone()).threads(self.options.threads);
        if let Some(types) = &walk.types {
            builder.types(types.clone());
        }
        if !walk.names.is_empty() {
            let names = walk.names.clone();
            builder.filter_entry(move |entry| {
                let is_directory = entry.file_type().is_some_and(|kind| kind.is_dir());
                names.admits_found(Path::new(entry.file_name()), is_directory)
            });
        }
        let visitor = |company| {
            let mut worker = Worker::new(self, company);
            move |entry: Result<DirEntry, ignore::Error>| {
                match entry {
                    Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_file()) => {
                        let path = entry.path();
                        let short = root.map_or_else(|| path.strip_prefix(".").ok(), |_| None);
                        worker.file(short.unwrap_or(path), Origin::Found);
                    }
                    Ok(_) => {}
                    Err(error) if loses_no_file(&error) => self.warn(error),
                    Err(error) => self.fail(error),
                }
                if self.is_over() { WalkState::Quit } else { WalkState::Continue }
            }
        };
        if walk.in_order || self.options.threads == 1 {
            let entries = builder.sort_by_file_name(Ord::cmp).build();
            entries.map(visitor(Company::Alone)).find(|state| *state == WalkState::Quit);
        } else {
            builder.build_parallel().run(|| Box::new(visitor(Company::AmongOthers)));
        }
    }
}

/// A bad line in an ignore file, or a link to a directory that is being searched already.
fn loses_no_file(error: &ignore::Error) -> bool {
    use ignore::Error::*;
    match error {
        Partial(_) | WithLineNumber { .. } | Glob { .. } | Loop { .. } => true,
        WithPath { err, .. } | WithDepth { err, .. } => loses_no_file(err),
        _ => false,
    }
}
