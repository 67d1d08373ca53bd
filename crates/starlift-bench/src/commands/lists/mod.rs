//! `lists`: long lists of plain strings, in the library beside `regex` and in `starlift grep` beside
//! ripgrep. Each run is a process of its own, so it starts cold, and GNU time tells its peak memory.

mod cases;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use self::cases::Strings::{self, Chinese, Domains, Endings, Numbers, Words};
use crate::haystacks::Text::{English, Russian};
use crate::table::{Column, Table, figure, ratio};
use crate::timing::median;

/// How a list is used.
#[derive(Clone, Copy, Debug)]
enum Use {
    /// All matches of this pattern, in which the list stands for `@`.
    Pattern(&'static str),
    /// `RegexSet::is_match` on each line.
    Set,
    /// `grep -c -F -f`, with these flags too.
    Grep(&'static [&'static str]),
}

const URL: &str = r"(?:https?://)?(?:[a-z0-9-]+\.)+(?:@)(?-u:\b)(?:/[!-~]*)?";
const URL_CASELESS: &str = r"(?i)\b(?:https?://)?(?:[a-z0-9-]+\.)+(?:@)\b(?:/\S*)?";

const CASES: [(&str, Strings, usize, Use); 21] = [
    ("chinese", Chinese, 46_000, Use::Pattern("@")),
    ("domains", Domains, 10_000, Use::Pattern("@")),
    ("domains", Domains, 50_000, Use::Pattern("@")),
    ("domains-large", Domains, 1_000_000, Use::Pattern("@")),
    ("domains-group", Domains, 10_000, Use::Pattern(r" (@)\n")),
    ("english", Words(English), 3_000, Use::Pattern("@")),
    ("english-caseless", Words(English), 10_000, Use::Pattern("(?i)@")),
    ("english-words", Words(English), 10_000, Use::Pattern(r"\b(?:@)\b")),
    ("russian-caseless", Words(Russian), 5_000, Use::Pattern("(?i)@")),
    ("url", Endings, 1_500, Use::Pattern(URL)),
    ("url-caseless", Endings, 1_500, Use::Pattern(URL_CASELESS)),
    ("set", Domains, 10_000, Use::Set),
    ("grep-numbers", Numbers, 10_000, Use::Grep(&[])),
    ("grep-numbers", Numbers, 100_000, Use::Grep(&[])),
    ("grep-numbers", Numbers, 1_000_000, Use::Grep(&[])),
    ("grep-numbers-x", Numbers, 100_000, Use::Grep(&["-x"])),
    ("grep-numbers-w", Numbers, 100_000, Use::Grep(&["-w"])),
    ("grep-chinese", Chinese, 46_000, Use::Grep(&[])),
    ("grep-domains", Domains, 50_000, Use::Grep(&[])),
    ("grep-english-i", Words(English), 10_000, Use::Grep(&["-i"])),
    ("grep-english-w", Words(English), 10_000, Use::Grep(&["-w"])),
];

/// Neither engine is to refuse a list for its size.
const SIZE_LIMIT: usize = 1 << 30;
/// A search is hot once it has been repeated for this many seconds.
const WARM_UP: f64 = 0.5;
/// A command is run until it has had this many seconds, and its median counts.
const LEAST_TIME: f64 = 0.5;
/// The seconds after which a run is stopped. `regex` takes over ten minutes for a million domains.
const MOST_TIME: &str = "30";

/// Time long lists of plain strings beside regex and ripgrep; needs rg and GNU time
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The folder that holds rebar's haystacks
    dir: PathBuf,
    /// Run only the cases whose names match this pattern
    #[arg(long, default_value = "")]
    filter: regex::Regex,
    /// Search the files in DIR with this engine, and print the figures
    #[arg(long, hide = true)]
    child: Option<Child>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Child {
    Starlift,
    StarliftSet,
    Regex,
    RegexSet,
}

struct Outcome {
    count: u64,
    /// The seconds for building and one search, and for one more when hot.
    cold: f64,
    hot: Option<f64>,
    megabytes: f64,
}

pub fn run(args: Args) -> Result<()> {
    if let Some(child) = args.child {
        return child.run(&args.dir);
    }
    let (folder, this) = (tempfile::tempdir()?, std::env::current_exe()?);
    let titles = ["strings", "cold ms", "speed", "hot ms", "speed", "MB", "memory"];
    let columns = [Column::text("case", 16)].into_iter().chain(titles.map(Column::number));
    let table = Table::start(columns.collect());
    for (name, strings, count, how) in CASES.into_iter().filter(|case| args.filter.is_match(case.0))
    {
        let (strings, text) = strings.make(count, &args.dir)?;
        let escaped = || Vec::from_iter(strings.iter().map(|string| regex::escape(string)));
        let list = match how {
            Use::Pattern(around) => around.replace('@', &escaped().join("|")),
            Use::Set => escaped().join("\n"),
            Use::Grep(_) => strings.join("\n"),
        };
        fs::write(folder.path().join("list"), list)?;
        fs::write(folder.path().join("text"), text)?;
        let child = |engine| measure(&this, &["lists", ".", "--child", engine], folder.path());
        let grep = |program: &Path, first: &str, flags: &[&str]| {
            measure(
                program,
                &[&[first, "-cF", "-f", "list", "text"], flags].concat(),
                folder.path(),
            )
        };
        let (ours, peer) = match how {
            Use::Pattern(_) => (child("starlift")?, child("regex")?),
            Use::Set => (child("starlift-set")?, child("regex-set")?),
            Use::Grep(flags) => (
                grep(&this.with_file_name("starlift"), "grep", flags)?,
                grep(Path::new("rg"), "--no-config", flags)?,
            ),
        };
        let ours = ours.with_context(|| format!("{name} took over {MOST_TIME} s"))?;
        let Some(peer) = peer else {
            let (cold, hot) =
                (figure(ours.cold * 1e3), ours.hot.map_or(String::new(), |hot| figure(hot * 1e3)));
            let (stopped, size) = ("stopped".to_owned(), strings.len().to_string());
            table.row([
                name.to_owned(),
                size,
                cold,
                stopped,
                hot,
                String::new(),
                figure(ours.megabytes),
            ]);
            continue;
        };
        ensure!(ours.count == peer.count, "{name}: {} against {}", ours.count, peer.count);
        let hot = ours.hot.zip(peer.hot);
        table.row([
            name.to_owned(),
            strings.len().to_string(),
            figure(ours.cold * 1e3),
            ratio(peer.cold / ours.cold),
            hot.map_or(String::new(), |(ours, _)| figure(ours * 1e3)),
            hot.map_or(String::new(), |(ours, peer)| ratio(peer / ours)),
            figure(ours.megabytes),
            ratio(ours.megabytes / peer.megabytes),
        ]);
    }
    Ok(())
}

/// Runs a program that prints a count, and if it times itself, its cold and hot seconds. `None` if
/// it had to be stopped.
fn measure(program: &Path, args: &[&str], folder: &Path) -> Result<Option<Outcome>> {
    let mut times = Vec::new();
    loop {
        let (mut command, start) = (Command::new("time"), Instant::now());
        command
            .args(["-f", "%M", "timeout", MOST_TIME])
            .arg(program)
            .args(args)
            .current_dir(folder);
        let output = command.output().context("cannot run GNU time")?;
        times.push(start.elapsed().as_secs_f64());
        let errors = String::from_utf8(output.stderr)?;
        // That is how `timeout` says so.
        if output.status.code() == Some(124) {
            return Ok(None);
        }
        ensure!(output.status.success(), "{} failed: {errors}", program.display());
        if times.iter().sum::<f64>() < LEAST_TIME {
            continue;
        }
        let printed = String::from_utf8(output.stdout)?;
        let mut words = printed.split_whitespace();
        let count = words.next().context("no count was printed")?.parse()?;
        let mut seconds = || words.next().map(str::parse::<f64>).transpose();
        let (cold, hot) = (seconds()?.unwrap_or_else(|| median(times)), seconds()?);
        let kib: f64 = errors.lines().last().context("no memory was printed")?.parse()?;
        return Ok(Some(Outcome { count, cold, hot, megabytes: kib * 1024.0 / 1e6 }));
    }
}

impl Child {
    fn run(self, folder: &Path) -> Result<()> {
        let read = |name| fs::read_to_string(folder.join(name));
        let (list, text, start) = (read("list")?, read("text")?, Instant::now());
        let search: Box<dyn Fn() -> usize + '_> = match self {
            Child::Starlift => {
                let regex = starlift::RegexBuilder::new(&list).size_limit(SIZE_LIMIT).build()?;
                Box::new(move || regex.find_iter(&text).map(|found| found.len()).sum())
            }
            Child::Regex => {
                let regex = regex::RegexBuilder::new(&list).size_limit(SIZE_LIMIT).build()?;
                Box::new(move || regex.find_iter(&text).map(|found| found.len()).sum())
            }
            Child::StarliftSet => {
                let set =
                    starlift::RegexSetBuilder::new(list.lines()).size_limit(SIZE_LIMIT).build()?;
                Box::new(move || text.lines().filter(|line| set.is_match(line)).count())
            }
            Child::RegexSet => {
                let set =
                    regex::RegexSetBuilder::new(list.lines()).size_limit(SIZE_LIMIT).build()?;
                Box::new(move || text.lines().filter(|line| set.is_match(line)).count())
            }
        };
        let (count, cold) = (search(), start.elapsed().as_secs_f64());
        let mut times = Vec::new();
        while times.iter().sum::<f64>() < 2.0 * WARM_UP {
            let start = Instant::now();
            ensure!(search() == count, "the answer has changed");
            times.push(start.elapsed().as_secs_f64());
        }
        println!("{count} {cold} {}", median(times.split_off(times.len() / 2)));
        Ok(())
    }
}
