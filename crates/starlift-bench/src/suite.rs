//! Runs workloads on the chosen peers and reports. The count of every batch is checked, in the
//! warm-up too, because starlift changes engine as it goes. A peer that miscounts gets no figure,
//! and if that peer is starlift or `regex`, the run fails after its last workload.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

use crate::chart;
use crate::job::Job;
use crate::peer::Peer;
use crate::report::{Report, Row, Unit};
use crate::timing::{Timer, interleave};
use crate::tuning::Tuning;
use crate::workload::{Model, Search, Workload};

/// The flags of the subcommands that run workloads.
#[derive(Debug, clap::Args)]
pub struct Suite {
    /// The peers to run beside starlift and regex, separated by commas [default: all]
    #[arg(long, value_delimiter = ',')]
    peers: Vec<Peer>,
    /// Milliseconds of searching before starlift is timed. Work that has no tiers gets a tenth
    #[arg(long, value_name = "MS", default_value_t = 300)]
    warm_up: u64,
    /// Milliseconds of timing for each peer on each workload
    #[arg(long, value_name = "MS", default_value_t = 50)]
    time: u64,
    #[command(flatten)]
    tuning: Tuning,
    /// Also draw the first table's ratios in this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

/// A peer at work on one workload.
struct Entrant<'w> {
    peer: Peer,
    job: Box<dyn Job + 'w>,
    expected: Option<u64>,
    /// Every count that it has given.
    counts: BTreeSet<u64>,
}

impl Suite {
    /// Prints a table of the workloads that search, and one of those that build a regex.
    pub fn run(&self, workloads: &[Workload]) -> Result<()> {
        ensure!(!workloads.is_empty(), "no workload passes the filter");
        let mut peers = Peer::value_variants().to_vec();
        peers.retain(|peer| {
            peer.is_always_run() || self.peers.is_empty() || self.peers.contains(peer)
        });
        let (warm, cold): (Vec<_>, Vec<_>) =
            workloads.iter().partition(|workload| matches!(workload.model, Model::Warm(_)));
        let mut svg = self.svg.as_ref();
        let mut failed = Vec::new();
        for (caption, workloads) in
            [("Searching, in MB/s", warm), ("From the pattern, in µs", cold)]
        {
            if workloads.is_empty() {
                continue;
            }
            let names = peers.iter().map(|peer| peer.name()).collect();
            let mut report = Report::start(caption, names, "starlift's engine");
            for workload in workloads {
                let row = self.measure(workload, &peers);
                if row.speedup(1).is_none() {
                    failed.push(workload.name.as_str());
                }
                report.add(row);
            }
            report.finish();
            if let Some(path) = svg.take() {
                std::fs::write(path, chart::draw(&report)?)
                    .with_context(|| format!("cannot write {}", path.display()))?;
            }
        }
        ensure!(failed.is_empty(), "these workloads failed: {}", failed.join(", "));
        Ok(())
    }

    fn measure(&self, workload: &Workload, peers: &[Peer]) -> Row {
        let mut notes = Vec::new();
        let mut entrants = Vec::new();
        for &(peer, expected) in workload.peers.iter().filter(|(peer, _)| peers.contains(peer)) {
            match crate::adapters::job(peer, workload, self.tuning) {
                Ok(job) => entrants.push(Entrant { peer, job, expected, counts: [].into() }),
                Err(error) => notes.push(format!("{} REFUSED: {error:#}", peer.name())),
            }
        }

        let timers = entrants.iter_mut().map(|Entrant { peer, job, counts, .. }| {
            let tiered = *peer == Peer::Starlift && matches!(workload.model, Model::Warm(_));
            let warm_up = Duration::from_millis(self.warm_up) / if tiered { 1 } else { 10 };
            Timer::warmed_up(warm_up, |times| {
                let sample = job.run(times);
                counts.insert(sample.count);
                sample.duration
            })
        });
        let times = interleave(timers.collect(), Duration::from_millis(self.time));
        expect_count_of_regex(&mut entrants, workload.model.search());

        let mut seconds = vec![None; peers.len()];
        for (Entrant { peer, job, expected, counts }, time) in entrants.iter().zip(times) {
            notes.extend(job.engine());
            match expected.and_then(|right| Some((counts.iter().find(|&&n| n != right)?, right))) {
                Some((count, right)) => {
                    notes.push(format!("{} MISCOUNTED: {count}, not {right}", peer.name()));
                }
                None => seconds[peers.partition_point(|other| other < peer)] = Some(time),
            }
        }
        let unit = match workload.model {
            Model::Warm(_) => Unit::Throughput(workload.haystack.len()),
            Model::First(_) | Model::Compile => Unit::Microseconds,
        };
        let note = notes.join("; ").replace('\n', " ");
        Row { name: workload.name.clone(), kind: kind(workload), unit, seconds, note }
    }
}

/// Where the definition gives no count, the peers that count as `regex` does must agree with it.
fn expect_count_of_regex(entrants: &mut [Entrant<'_>], search: Search) {
    let reference = entrants.iter().find(|entrant| entrant.peer == Peer::Regex);
    let Some(&count) = reference.and_then(|regex| regex.counts.first()) else { return };
    for entrant in entrants {
        if search == Search::Grep || !entrant.peer.reports_overlaps() {
            entrant.expected.get_or_insert(count);
        }
    }
}

fn kind(workload: &Workload) -> &'static str {
    match workload.model.search() {
        _ if workload.spec.patterns.len() != 1 => "several patterns",
        Search::CountCaptures | Search::GrepCaptures => "captures",
        Search::Count | Search::CountSpans | Search::Grep => "one pattern, no captures",
    }
}
