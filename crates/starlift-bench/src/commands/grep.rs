//! `grep`: `starlift grep` beside ripgrep, as whole processes, on files in the page cache: one large
//! file, one small one, and a tree of sources. Their output goes into a pipe, which is drained.
//! Outputs are compared and memory is watched in the warm-up runs, so the timed runs pay for neither.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::haystacks::Text;
use crate::report::{Report, Row, Unit};
use crate::timing::median;
use crate::workload::Filter;

const RARE: (&str, &str) = ("rare-literal", "Sherlock Holmes");
const COMMON: (&str, &str) = ("common-literal", "the");
const CASELESS: (&str, &str) = ("caseless", "(?i)certificate expired");
const WORDS: (&str, &str) = ("alternation", "Watson|Lestrade|TimeoutException|DELETE|unreachable");
const WORD: (&str, &str) = ("whole-word", r"\bqueue\b");
const INNER: (&str, &str) = ("inner-literal", r"[\w.]+@shop\.test");
const CLASSES: (&str, &str) = ("classes", r"[A-Z][a-z]+ [A-Z][a-z]+");
const DIGITS: (&str, &str) = ("digits", r"\d{3}-\d{3}-\d{4}");
const ANCHORED: (&str, &str) = ("anchored", r"^\s*(?:pub )?fn \w+");
const NO_LITERAL: (&str, &str) = ("no-literal", r"\w{12}\s+\w{10}");
const IDENTIFIER: (&str, &str) = ("identifier", "PhantomPinned");
const KEYWORD: (&str, &str) = ("keyword", "unsafe");

#[derive(Clone, Copy, Debug)]
enum Haystack {
    Large,
    Small,
    Tree,
}

/// A kind, which gets a mean of its own; what is searched; the flags; and the patterns with their names.
type Group = (&'static str, Haystack, &'static str, &'static [(&'static str, &'static str)]);

#[rustfmt::skip]
const GROUPS: [Group; 12] = [
    ("count", Haystack::Large, "-c",
     &[RARE, COMMON, CASELESS, WORDS, WORD, INNER, CLASSES, DIGITS, ANCHORED, NO_LITERAL]),
    ("print", Haystack::Large, "", &[RARE, COMMON, WORDS, CLASSES]),
    ("print", Haystack::Large, "-n", &[RARE, COMMON, CASELESS, ANCHORED]),
    ("print", Haystack::Large, "-o", &[COMMON, WORD, INNER, DIGITS]),
    ("print", Haystack::Large, "-n -C2", &[RARE, WORDS]),
    ("print", Haystack::Large, "-v", &[COMMON]),
    ("tree", Haystack::Tree, "", &[IDENTIFIER, KEYWORD]),
    ("tree", Haystack::Tree, "-n", &[CASELESS, WORD, ANCHORED, DIGITS]),
    ("tree", Haystack::Tree, "-l", &[KEYWORD]),
    ("tree", Haystack::Tree, "-o", &[CLASSES]),
    ("tree", Haystack::Tree, "-n -trust", &[IDENTIFIER]),
    ("small", Haystack::Small, "-n", &[RARE, CLASSES]),
];

/// A long source file. Here starting the process is most of the time.
const SMALL_SIZE: usize = 100_000;
/// Short searches are repeated until each program has had this long.
const LEAST_TIME: Duration = Duration::from_millis(300);

/// The file repeats a mix of these, at a period far longer than a processor can learn.
const MIX: [Text; 7] = {
    use Text::*;
    [English, ServiceLog, Python, AccessLog, Russian, Csv, Rust]
};
const PART_SIZE: usize = 10_000_000;

/// Time `starlift grep` beside ripgrep
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The rebar folder. The files are made from its samples, and kept in it for the next run
    dir: PathBuf,
    #[command(flatten)]
    filter: Filter,
    /// The size of the large file
    #[arg(long, default_value_t = 1000)]
    megabytes: usize,
    /// A folder of many small files [default: the sources in Cargo's registry]
    #[arg(long, value_name = "DIR")]
    tree: Option<PathBuf>,
    /// The fewest timed runs of each program for each workload
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Give both programs this many threads; ripgrep searches one file on one in any case
    #[arg(long)]
    threads: Option<usize>,
    /// The starlift program [default: the one beside this program]
    #[arg(long, value_name = "PATH")]
    starlift: Option<PathBuf>,
    /// The ripgrep program
    #[arg(long, value_name = "PATH", default_value = "rg")]
    rg: PathBuf,
}

pub fn run(args: Args) -> Result<()> {
    let beside = std::env::current_exe()?.with_file_name("starlift");
    let starlift = args.starlift.as_ref().unwrap_or(&beside);
    let version = start(Command::new(&args.rg).arg("--version"))?.wait_with_output()?.stdout;
    let version = String::from_utf8(version)?;
    let caption = format!("Beside {}, in µs", version.lines().next().unwrap_or("ripgrep"));
    let mut report = Report::start(&caption, vec!["starlift", "ripgrep"], "rows; starlift's heap");
    for (kind, haystack, flags, patterns) in GROUPS {
        for (name, pattern) in patterns {
            let name = format!("{kind}/{name}{}", flags.replace(' ', ""));
            if !args.filter.accepts(&name) {
                continue;
            }
            let mut commands = [Command::new(starlift), Command::new(&args.rg)];
            commands[0].arg("grep");
            commands[1].args(["--no-config", "--include-zero"]);
            for command in &mut commands {
                command.args(args.threads.map(|threads| format!("-j{threads}")));
                command
                    .args(flags.split_whitespace())
                    .args(["-e", pattern])
                    .arg(args.path(haystack)?);
            }
            let note = compare(&mut commands).with_context(|| name.clone())?;
            let seconds = time(&mut commands, args.runs)?.map(Some).into();
            report.add(Row { name, kind, unit: Unit::Microseconds, seconds, note });
        }
    }
    ensure!(!report.rows.is_empty(), "no workload passes the filter");
    report.finish();
    Ok(())
}

impl Args {
    /// Makes the file if it is not there.
    fn path(&self, haystack: Haystack) -> Result<PathBuf> {
        let size = match haystack {
            Haystack::Large => self.megabytes * 1_000_000,
            Haystack::Small => SMALL_SIZE,
            Haystack::Tree => {
                let home = std::env::var_os("CARGO_HOME").map(PathBuf::from);
                let home = home.or_else(|| Some(std::env::home_dir()?.join(".cargo")));
                let tree = self.tree.clone().or(home.map(|home| home.join("registry/src")));
                return tree.filter(|tree| tree.is_dir()).context("name a folder with --tree");
            }
        };
        let file = self.dir.join(format!("grep-{size}.txt"));
        if fs::metadata(&file).map_or(true, |metadata| metadata.len() != size as u64) {
            write_file(&file, &self.dir, size)?;
        }
        Ok(file)
    }
}

/// Checks that the programs print the same rows, and says how many, and how large starlift's heap gets.
fn compare([starlift, rg]: &mut [Command; 2]) -> Result<String> {
    let (ours, heap) = watch(starlift)?;
    let (theirs, _) = watch(rg)?;
    ensure!(ours == theirs, "the outputs differ: {} rows, and {} from ripgrep", ours.0, theirs.0);
    let heap = heap.map_or("unknown".to_owned(), |kib| format!("{:.1} MB", kib as f64 * 1024e-6));
    Ok(format!("{}; {heap}", ours.0))
}

/// The number of rows and the sum of their hashes, since files come in any order; and the heap.
fn watch(command: &mut Command) -> Result<((u64, u64), Option<u64>)> {
    let mut child = start(command)?;
    let output = BufReader::new(child.stdout.take().context("no pipe")?);
    let add = |(rows, sum): (u64, u64), row: io::Result<Vec<u8>>| -> io::Result<_> {
        let (row, mut hasher) = (row?, DefaultHasher::new());
        // ripgrep keeps the CR of a line end.
        hasher.write(row.strip_suffix(b"\r").unwrap_or(&row));
        Ok((rows + 1, sum.wrapping_add(hasher.finish())))
    };
    std::thread::scope(|scope| {
        let digest = scope.spawn(|| output.split(b'\n').try_fold((0, 0), add));
        let heap = peak_anonymous_kib(&mut child)?;
        finish(child)?;
        Ok((digest.join().expect("hashing does not panic")?, heap))
    })
}

/// The median seconds of each program. They take turns.
fn time(commands: &mut [Command; 2], runs: u32) -> Result<[f64; 2]> {
    let (mut times, began) = ([Vec::new(), Vec::new()], Instant::now());
    while times[0].len() < runs as usize || began.elapsed() < 2 * LEAST_TIME {
        for (command, times) in commands.iter_mut().zip(&mut times) {
            let started = Instant::now();
            finish(start(command)?)?;
            times.push(started.elapsed().as_secs_f64());
        }
    }
    Ok(times.map(median))
}

fn write_file(path: &Path, folder: &Path, size: usize) -> Result<()> {
    let parts = MIX.iter().map(|text| text.make(folder, PART_SIZE.min(size / MIX.len())));
    // Programs differ in what they make of NUL and CR, which is not what is measured here.
    let mix = parts.collect::<Result<String>>()?.replace(['\0', '\r'], "");
    let mut file =
        File::create(path).with_context(|| format!("cannot write {}", path.display()))?;
    for written in (0..size).step_by(mix.len()) {
        file.write_all(&mix.as_bytes()[..mix.len().min(size - written)])?;
    }
    // Otherwise the system writes it out during the timing.
    Ok(file.sync_all()?)
}

fn start(command: &mut Command) -> Result<Child> {
    let child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn();
    child.with_context(|| format!("cannot run {}", command.get_program().display()))
}

fn finish(mut child: Child) -> Result<()> {
    if let Some(output) = child.stdout.take() {
        io::copy(&mut BufReader::with_capacity(64 << 10, output), &mut io::sink())?;
    }
    let status = child.wait()?;
    ensure!(matches!(status.code(), Some(0 | 1)), "a search ended with {status}");
    Ok(())
}

/// Samples the resident memory that no file backs: heap, stacks and generated code. Linux only.
fn peak_anonymous_kib(child: &mut Child) -> Result<Option<u64>> {
    let mut peak = None;
    while child.try_wait()?.is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let field = status.lines().find_map(|line| line.strip_prefix("RssAnon:"));
        peak = peak.max(field.and_then(|kib| kib.trim_end_matches("kB").trim().parse().ok()));
        std::thread::sleep(Duration::from_millis(1));
    }
    Ok(peak)
}
