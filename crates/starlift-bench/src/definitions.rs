//! Loads workloads from a folder in rebar's format: TOML files under `definitions`, which refer to
//! files under `regexes` and `haystacks`.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context, Result, bail};
use bstr::ByteSlice;
use clap::ValueEnum;
use serde::Deserialize;

use crate::peer::Peer;
use crate::workload::{Filter, Model, Spec, Workload};

/// The workloads that pass the filter, in the order of their files' names.
pub fn load(folder: &Path, filter: &Filter) -> Result<Vec<Workload>> {
    let root = folder.join("definitions");
    let mut haystacks = HashMap::new();
    let mut workloads = Vec::new();
    for entry in walkdir::WalkDir::new(&root).sort_by_file_name() {
        let path = entry?.into_path();
        if path.extension().is_none_or(|extension| extension != "toml") {
            continue;
        }
        let group: Group = toml::from_slice(&read(&path)?)
            .with_context(|| format!("cannot parse {}", path.display()))?;
        let prefix = path.strip_prefix(&root)?.with_extension("");
        for bench in group.bench {
            let name = format!("{}/{}", prefix.display(), bench.name).replace('\\', "/");
            if !filter.accepts(&name) {
                continue;
            }
            match Model::named(&bench.model) {
                Ok(model) => workloads.push(
                    bench
                        .load(&name, model, folder, &mut haystacks)
                        .with_context(|| format!("cannot load {name}"))?,
                ),
                Err(error) => eprintln!("leaving out {name}: {error}"),
            }
        }
    }
    Ok(workloads)
}

/// Reads a file, naming it in the error.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

#[derive(Deserialize)]
struct Group {
    #[serde(default)]
    bench: Vec<Bench>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Bench {
    model: String,
    name: String,
    regex: Either<Patterns, RegexTable>,
    #[serde(default)]
    case_insensitive: bool,
    #[serde(default)]
    unicode: bool,
    haystack: Either<String, HaystackTable>,
    count: Option<Either<u64, Vec<EngineCount>>>,
    engines: Vec<String>,
}

/// A field that has a short form and a full one.
#[derive(Deserialize)]
#[serde(untagged)]
enum Either<Short, Full> {
    Short(Short),
    Full(Full),
}

type Patterns = Either<String, Vec<String>>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct RegexTable {
    patterns: Option<Patterns>,
    path: Option<PathBuf>,
    literal: bool,
    per_line: Option<PerLine>,
    prepend: String,
    append: String,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
enum PerLine {
    Alternate,
    Pattern,
}

#[derive(Clone, Default, Deserialize, PartialEq, Eq, Hash)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct HaystackTable {
    contents: Option<String>,
    path: Option<PathBuf>,
    utf8_lossy: bool,
    trim: bool,
    line_start: Option<usize>,
    line_end: Option<usize>,
    repeat: Option<usize>,
    prepend: String,
    append: String,
}

#[derive(Deserialize)]
struct EngineCount {
    engine: String,
    count: u64,
}

impl Bench {
    fn load(
        self,
        name: &str,
        model: Model,
        folder: &Path,
        haystacks: &mut HashMap<HaystackTable, Rc<[u8]>>,
    ) -> Result<Workload> {
        let mut peers = Vec::new();
        for &peer in Peer::value_variants() {
            let engine = peer.rebar_name();
            if peer.is_always_run() || self.engines.iter().any(|listed| listed == engine) {
                peers.push((peer, self.count_of(engine)?));
            }
        }
        let regex = match self.regex {
            Either::Short(short) => RegexTable { patterns: Some(short), ..Default::default() },
            Either::Full(table) => table,
        };
        let patterns = regex.load(folder)?;
        let table = match self.haystack {
            Either::Short(short) => HaystackTable { contents: Some(short), ..Default::default() },
            Either::Full(table) => table,
        };
        if !haystacks.contains_key(&table) {
            haystacks.insert(table.clone(), table.load(folder)?.into());
        }
        Ok(Workload {
            name: name.to_owned(),
            model,
            spec: Spec { patterns, case_insensitive: self.case_insensitive, unicode: self.unicode },
            haystack: haystacks[&table].clone(),
            peers,
        })
    }

    /// In a list of counts, the first whose pattern matches the engine's whole name applies.
    fn count_of(&self, engine: &str) -> Result<Option<u64>> {
        match &self.count {
            None => Ok(None),
            Some(Either::Short(count)) => Ok(Some(*count)),
            Some(Either::Full(counts)) => {
                for entry in counts {
                    if regex::Regex::new(&format!("^(?:{})$", entry.engine))?.is_match(engine) {
                        return Ok(Some(entry.count));
                    }
                }
                Ok(None)
            }
        }
    }
}

impl RegexTable {
    fn load(self, folder: &Path) -> Result<Vec<String>> {
        let parts = match (self.patterns, &self.path) {
            (Some(Either::Short(pattern)), None) => vec![pattern],
            (Some(Either::Full(patterns)), None) => patterns,
            (None, Some(path)) => {
                let text = String::from_utf8(read(&folder.join("regexes").join(path))?)?;
                match self.per_line {
                    None => vec![text.trim().to_owned()],
                    Some(_) => text.trim().lines().map(str::to_owned).collect(),
                }
            }
            _ => bail!("a regex needs either `patterns` or `path`"),
        };
        let patterns = parts.into_iter().map(|part| {
            let part = if self.literal { regex::escape(&part) } else { part };
            format!("{}{part}{}", self.prepend, self.append)
        });
        if self.path.is_some() && self.per_line == Some(PerLine::Alternate) {
            // The groups keep one line's inline flags from reaching the next.
            let branches: Vec<String> = patterns.map(|branch| format!("(?:{branch})")).collect();
            return Ok(vec![branches.join("|")]);
        }
        Ok(patterns.collect())
    }
}

impl HaystackTable {
    fn load(&self, folder: &Path) -> Result<Vec<u8>> {
        let mut text = match (&self.contents, &self.path) {
            (Some(contents), None) => contents.clone().into_bytes(),
            (None, Some(path)) => read(&folder.join("haystacks").join(path))?,
            _ => bail!("a haystack needs either `contents` or `path`"),
        };
        if self.utf8_lossy {
            text = String::from_utf8_lossy(&text).into_owned().into_bytes();
        }
        let text = if self.trim { text.trim() } else { &text };
        let lines = text.lines_with_terminator().take(self.line_end.unwrap_or(usize::MAX));
        let text = bstr::concat(lines.skip(self.line_start.unwrap_or(0)));
        let text = text.repeat(self.repeat.unwrap_or(1));
        Ok([self.prepend.as_bytes(), &text, self.append.as_bytes()].concat())
    }
}
