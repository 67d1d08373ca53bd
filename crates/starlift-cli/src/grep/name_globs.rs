//! GNU grep's `--include`, `--exclude` and `--exclude-dir`. Under a directory a glob is matched
//! against the last part of a path; on the command line, against the path and each of its tails.

use std::path::Path;

use anyhow::Result;
use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Include,
    Exclude,
}

#[derive(Clone, Debug)]
pub struct NameGlobs {
    files: GlobSet,
    /// One for each glob of `files`.
    verdicts: Vec<Verdict>,
    directories: GlobSet,
}

impl NameGlobs {
    /// `files` is in the order of the command line.
    pub fn new(files: &[(Verdict, String)], directories: &[String]) -> Result<NameGlobs> {
        Ok(NameGlobs {
            files: set(files.iter().map(|(_, glob)| glob.as_str()))?,
            verdicts: files.iter().map(|&(verdict, _)| verdict).collect(),
            directories: set(directories.iter().map(|glob| glob.trim_end_matches('/')))?,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.files.is_empty() && self.directories.is_empty()
    }

    pub fn admits_found(&self, name: &Path, is_directory: bool) -> bool {
        if is_directory { !self.directories.is_match(name) } else { self.admits([name]) }
    }

    pub fn admits_named_file(&self, path: &Path) -> bool {
        self.admits(tails(path))
    }

    pub fn admits_named_directory(&self, path: &Path) -> bool {
        // As in grep, no glob matches a path that ends in a slash.
        path.as_os_str().as_encoded_bytes().ends_with(b"/")
            || !tails(path).any(|tail| self.directories.is_match(tail))
    }

    /// The last glob that matches decides. If none does, only a first `--include` keeps a file out.
    fn admits<'p>(&self, names: impl IntoIterator<Item = &'p Path>) -> bool {
        let Some(&first) = self.verdicts.first() else { return true };
        let last = names.into_iter().flat_map(|name| self.files.matches(name)).max();
        last.map_or(first == Verdict::Exclude, |glob| self.verdicts[glob] == Verdict::Include)
    }
}

fn set<'g>(globs: impl Iterator<Item = &'g str>) -> Result<GlobSet> {
    let mut set = GlobSetBuilder::new();
    for glob in globs {
        set.add(GlobBuilder::new(glob).allow_unclosed_class(true).build()?);
    }
    Ok(set.build()?)
}

/// `a/b/c`, `b/c` and `c`.
fn tails(path: &Path) -> impl Iterator<Item = &Path> {
    let mut rest = path.components();
    std::iter::from_fn(move || {
        let tail = rest.as_path();
        rest.next().map(|_| tail)
    })
}
