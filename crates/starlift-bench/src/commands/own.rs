//! `own`: twenty workloads with other patterns and texts than rebar's, to show whether speed there
//! carries over. Unicode is on, as it is by default for users.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::PathBuf;
use std::rc::Rc;

use clap::ValueEnum;

use crate::haystacks::Text::{self, *};
use crate::peer::Peer;
use crate::suite::Suite;
use crate::workload::Search::{self, *};
use crate::workload::{Filter, Model, Spec, Workload};

const TEXT_SIZE: usize = 5_000_000;

#[rustfmt::skip]
const WORKLOADS: [(&str, Text, Search, &str); 20] = [
    ("log/ip-addresses", AccessLog, Count, r"\b(?:\d{1,3}\.){3}\d{1,3}\b"),
    ("log/server-errors", AccessLog, Grep, r#""(?:GET|POST) [^"]*" 5\d\d "#),
    ("log/parse-access", AccessLog, GrepCaptures, r#"^(\S+) \S+ \S+ \[([^\]]+)\] "([A-Z]+) (\S+) [^"]*" (\d{3}) (\d+)"#),
    ("log/trouble-words", ServiceLog, Grep, r"(?i)timeout|expired|refused|denied|panic"),
    ("log/exceptions", ServiceLog, CountSpans, r"\w+Exception"),
    ("log/key-values", ServiceLog, CountCaptures, r"([a-z_]+)=(\S+)"),
    ("code/rust-functions", Rust, CountCaptures, r"\bfn\s+(\w+)\s*[<(]"),
    ("code/rust-literal", Rust, Count, r"unreachable!\("),
    ("code/python-imports", Python, Count, r"(?m)^\s*(?:from [\w.]+ )?import \w+"),
    ("code/python-identifiers", Python, CountSpans, r"[A-Za-z_][A-Za-z0-9_]*"),
    ("csv/emails", Csv, CountSpans, r"[\w.+-]+@[\w-]+(?:\.[\w-]+)+"),
    ("csv/phones", Csv, Grep, r"\(?\d{3}\)?[ -]\d{3}-\d{4}"),
    ("csv/parse-row", Csv, GrepCaptures, r#"^(\d+),([^,]*),([^,]*),(\d{4})-(\d\d)-(\d\d),([\d.]+),([^,]*),("(?:[^"]|"")*"|[^,]*)$"#),
    ("json/strings", Json, CountSpans, r#""(?:[^"\\]|\\.)*""#),
    ("json/uuids", Json, Count, r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}"),
    ("dna/restriction-sites", Dna, Count, r"GAATTC|GGATCC|AAGCTT|GC[AT]GC|CC[ACGT]{5}GG"),
    ("dna/reading-frames", Dna, CountSpans, r"ATG(?:[ACGT]{3}){5,}?(?:TAA|TAG|TGA)"),
    ("chinese/han-runs", Chinese, CountSpans, r"\p{sc=Han}{4,}"),
    ("chinese/questions", Chinese, Grep, r"(?:为什么|怎么|什么时候).*[?？]"),
    ("russian/verb-endings", Russian, Count, r"(?i)\b\w+(?:ться|лись)\b"),
];

/// Run twenty workloads on logs, source code, CSV, JSON, DNA, Chinese and Russian
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The rebar folder, for its samples of prose and source code
    dir: PathBuf,
    #[command(flatten)]
    filter: Filter,
    #[command(flatten)]
    suite: Suite,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let mut texts: HashMap<Text, Rc<[u8]>> = HashMap::new();
    let mut workloads = Vec::new();
    for (name, text, search, pattern) in WORKLOADS {
        if !args.filter.accepts(name) {
            continue;
        }
        if let Entry::Vacant(entry) = texts.entry(text) {
            entry.insert(text.make(&args.dir, TEXT_SIZE)?.into_bytes().into());
        }
        // Only where the counts can be compared.
        let peers =
            Peer::value_variants().iter().filter(|p| search == Grep || !p.reports_overlaps());
        workloads.push(Workload {
            name: name.to_owned(),
            model: Model::Warm(search),
            spec: Spec { patterns: vec![pattern.into()], case_insensitive: false, unicode: true },
            haystack: texts[&text].clone(),
            peers: peers.map(|&peer| (peer, None)).collect(),
        });
    }
    args.suite.run(&workloads)
}
