//! `grep`: `starlift grep -c` beside `rg -c` on one large file in the page cache, timed as whole
//! processes. Memory is watched in the warm-up run, so that watching it costs the timed runs nothing.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::haystacks::Text;
use crate::report::{Report, Row, Unit};
use crate::timing::median;
use crate::workload::Filter;

const PATTERNS: [(&str, &str); 10] = [
    ("rare-literal", "Sherlock Holmes"),
    ("common-literal", "the"),
    ("caseless", "(?i)certificate expired"),
    ("alternation", "Watson|Lestrade|TimeoutException|DELETE|unreachable"),
    ("whole-word", r"\bqueue\b"),
    ("inner-literal", r"[\w.]+@shop\.test"),
    ("classes", r"[A-Z][a-z]+ [A-Z][a-z]+"),
    ("digits", r"\d{3}-\d{3}-\d{4}"),
    ("anchored", r"^\s*(?:pub )?fn \w+"),
    ("no-literal", r"\w{12}\s+\w{10}"),
];

/// The file repeats a mix of these, at a period far longer than a processor can learn.
const MIX: [Text; 7] = {
    use Text::*;
    [English, ServiceLog, Python, AccessLog, Russian, Csv, Rust]
};
const PART_SIZE: usize = 10_000_000;

/// Time `starlift grep -c` beside ripgrep on a large file
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The rebar folder. The file is made from its samples, and kept in it for the next run
    dir: PathBuf,
    #[command(flatten)]
    filter: Filter,
    /// The size of the file
    #[arg(long, default_value_t = 1000)]
    megabytes: usize,
    /// Timed runs of each program for each pattern
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Hold starlift to this many threads; ripgrep searches a file on one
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
    let size = args.megabytes * 1_000_000;
    let file = args.dir.join(format!("grep-{}mb.txt", args.megabytes));
    if fs::metadata(&file).map_or(true, |metadata| metadata.len() != size as u64) {
        write_file(&file, &args.dir, size)?;
    }
    let beside = std::env::current_exe()?.with_file_name("starlift");
    let starlift = args.starlift.as_ref().unwrap_or(&beside);
    let version = finish(start(Command::new(&args.rg).arg("--version"))?)?;
    let caption = format!("Beside {}, in MB/s", version.lines().next().unwrap_or("ripgrep"));
    let mut report = Report::start(&caption, vec!["starlift", "ripgrep"], "lines; starlift's heap");
    for (_, pattern) in PATTERNS.into_iter().filter(|(name, _)| args.filter.accepts(name)) {
        let mut commands = [Command::new(starlift), Command::new(&args.rg)];
        commands[0].arg("grep").args(args.threads.map(|threads| format!("-j{threads}")));
        commands[1].args(["--no-config", "--include-zero"]);
        for command in &mut commands {
            command.args(["-c", "-e", pattern]).arg(&file);
        }
        let mut warm_up = start(&mut commands[0])?;
        let heap = peak_anonymous_kib(&mut warm_up)?;
        let count = finish(warm_up)?;
        let mut times = [Vec::new(), Vec::new()];
        for _ in 0..args.runs {
            for (command, times) in commands.iter_mut().zip(&mut times) {
                let started = Instant::now();
                let printed = finish(start(command)?)?;
                times.push(started.elapsed().as_secs_f64());
                ensure!(printed == count, "{command:?} counted {printed}, and starlift {count}");
            }
        }
        let heap =
            heap.map_or("unknown".to_owned(), |kib| format!("{:.1} MB", kib as f64 * 1024e-6));
        report.add(Row {
            name: format!("`{pattern}`"),
            kind: "count",
            unit: Unit::Throughput(size),
            seconds: times.map(|times| Some(median(times))).into(),
            note: format!("{count}; {heap}"),
        });
    }
    ensure!(!report.rows.is_empty(), "no workload passes the filter");
    report.finish();
    Ok(())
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

fn finish(child: Child) -> Result<String> {
    let output = child.wait_with_output()?;
    ensure!(matches!(output.status.code(), Some(0 | 1)), "a search ended with {}", output.status);
    Ok(String::from_utf8(output.stdout)?.trim().to_owned())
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
