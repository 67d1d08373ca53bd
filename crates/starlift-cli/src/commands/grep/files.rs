//! The flags that choose files: GNU grep's and ripgrep's, which all apply together.

use anyhow::{Context, Result, anyhow};
use clap::{ArgMatches, Command};
use ignore::overrides::OverrideBuilder;
use ignore::types::{Types, TypesBuilder};

use crate::grep::{NameGlobs, Verdict, Walk};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Which files (by default, not hidden, ignored or binary ones)")]
pub struct FileFlags {
    /// All files, as in GNU grep; PATH defaults to here
    #[arg(short, long)]
    pub recursive: bool,
    /// As -r, and follow symbolic links
    #[arg(short = 'R', long)]
    pub dereference_recursive: bool,
    /// Also hidden files and directories
    #[arg(long)]
    hidden: bool,
    /// Also what .gitignore and .ignore files exclude
    #[arg(long)]
    no_ignore: bool,
    /// Also ignored files; -uu: and hidden; -uuu: and binary
    #[arg(short, long, action = clap::ArgAction::Count)]
    unrestricted: u8,
    /// Follow symbolic links
    #[arg(long)]
    follow: bool,
    /// Only paths that match, as in .gitignore; !GLOB excludes
    #[arg(short, long)]
    glob: Vec<String>,
    /// Only files of this type, such as rust or py
    #[arg(short = 't', long = "type", value_name = "TYPE")]
    types: Vec<String>,
    /// No files of this type
    #[arg(short = 'T', long, value_name = "TYPE")]
    type_not: Vec<String>,
    /// Only files whose name matches
    #[arg(long, value_name = "GLOB")]
    include: Vec<String>,
    /// No files whose name matches
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// No directories whose name matches
    #[arg(long, value_name = "GLOB")]
    exclude_dir: Vec<String>,
    /// No more than this many levels below each PATH
    #[arg(long, value_name = "LEVELS")]
    max_depth: Option<usize>,
    /// Take them in this order
    #[arg(long, value_name = "ORDER")]
    sort: Option<Order>,
    /// List the files and search nothing; takes no PATTERN
    #[arg(long)]
    pub files: bool,
    /// List the types with their globs
    #[arg(long)]
    pub type_list: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Order {
    Path,
    None,
}

/// The flags, with the order of those of which a later one overrules an earlier.
#[derive(Debug)]
pub struct Files {
    pub flags: FileFlags,
    names: Vec<(Verdict, String)>,
    types: Vec<(Verdict, String)>,
}

impl Files {
    /// Whether nothing under a directory is left out unasked, as in GNU grep.
    pub fn is_recursive(&self) -> bool {
        self.flags.recursive || self.flags.dereference_recursive
    }

    pub fn has_binary(&self) -> bool {
        self.is_recursive() || self.flags.unrestricted >= 3
    }

    /// Whether some flag was given that ripgrep has for the files under a directory.
    pub fn is_narrowed_or_widened(&self) -> bool {
        let FileFlags { unrestricted, follow, glob, max_depth, sort, .. } = &self.flags;
        let has_value = max_depth.is_some() || sort.is_some();
        *unrestricted > 0 || *follow || has_value || !glob.is_empty() || !self.types.is_empty()
    }

    pub fn walk(&self) -> Result<Walk> {
        let flags = &self.flags;
        let mut globs = OverrideBuilder::new(std::env::current_dir().unwrap_or_default());
        for glob in &flags.glob {
            globs.add(glob)?;
        }
        Ok(Walk {
            hidden: flags.hidden || flags.unrestricted >= 2 || self.is_recursive(),
            ignore_files: !(flags.no_ignore || flags.unrestricted >= 1 || self.is_recursive()),
            follow_links: flags.follow || flags.dereference_recursive,
            max_depth: flags.max_depth,
            in_order: flags.sort == Some(Order::Path),
            globs: globs.build()?,
            types: (!self.types.is_empty()).then(|| self.types()).transpose()?,
            names: NameGlobs::new(&self.names, &flags.exclude_dir)
                .context("in --include, --exclude or --exclude-dir")?,
        })
    }

    fn types(&self) -> Result<Types> {
        let mut builder = TypesBuilder::new();
        builder.add_defaults();
        for (verdict, name) in &self.types {
            match verdict {
                Verdict::Include => builder.select(name),
                Verdict::Exclude => builder.negate(name),
            };
        }
        builder.build().map_err(|error| anyhow!("{error}; --type-list shows the types"))
    }
}

/// A line for each file type.
pub fn type_list() -> String {
    let types = TypesBuilder::new().add_defaults().definitions();
    types.iter().map(|kind| format!("{}: {}\n", kind.name(), kind.globs().join(", "))).collect()
}

/// The values of a flag that includes and of one that excludes, as they were mixed.
fn in_order(matches: &ArgMatches, ids: [&str; 2]) -> Vec<(Verdict, String)> {
    let mut all = Vec::new();
    for (id, verdict) in ids.into_iter().zip([Verdict::Include, Verdict::Exclude]) {
        let values = matches.get_many::<String>(id).into_iter().flatten();
        let indices = matches.indices_of(id).into_iter().flatten();
        all.extend(indices.zip(values.map(|value| (verdict, value.clone()))));
    }
    all.sort_by_key(|&(index, _)| index);
    all.into_iter().map(|(_, value)| value).collect()
}

impl clap::FromArgMatches for Files {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Files, clap::Error> {
        Ok(Files {
            flags: FileFlags::from_arg_matches(matches)?,
            names: in_order(matches, ["include", "exclude"]),
            types: in_order(matches, ["types", "type_not"]),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Files::from_arg_matches(matches).map(|files| *self = files)
    }
}

impl clap::Args for Files {
    fn augment_args(command: Command) -> Command {
        FileFlags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        FileFlags::augment_args_for_update(command)
    }
}
