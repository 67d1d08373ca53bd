//! The table that the regex benchmarks print: each peer's figure, starlift's speed as a multiple of
//! each other peer's, and the geometric means of those ratios.

use crate::table::{Column, Table, figure, ratio};
use crate::timing::geometric_mean;

/// How a time is shown.
#[derive(Clone, Copy, Debug)]
pub enum Unit {
    /// MB/s, for work on this many bytes.
    Throughput(usize),
    Microseconds,
    /// Nanoseconds a call, for work of this many calls.
    NanosecondsEach(usize),
}

/// One workload's results.
#[derive(Clone, Debug)]
pub struct Row {
    pub name: String,
    /// A kind of workload that gets a mean of its own.
    pub kind: &'static str,
    pub unit: Unit,
    /// The time of each peer that ran, with starlift's first.
    pub seconds: Vec<Option<f64>>,
    pub note: String,
}

impl Row {
    /// How many times as fast as this peer starlift is.
    pub fn speedup(&self, peer: usize) -> Option<f64> {
        Some(self.seconds[peer]? / self.seconds[0]?)
    }
}

#[derive(Debug)]
pub struct Report {
    table: Table,
    /// starlift is the first.
    pub peers: Vec<&'static str>,
    pub rows: Vec<Row>,
}

impl Report {
    /// Prints a line that says what the figures are, and the heading.
    pub fn start(caption: &str, peers: Vec<&'static str>, note: &str) -> Report {
        println!("{caption}. A ratio above 1 means that starlift is faster.\n");
        let mut columns = vec![Column::text("workload", 48)];
        columns.extend(peers.iter().map(|peer| Column::number(peer)));
        columns.extend(peers[1..].iter().map(|peer| Column::number(&format!("vs {peer}"))));
        columns.push(Column::text(note, 0));
        Report { table: Table::start(columns), peers, rows: Vec::new() }
    }

    pub fn add(&mut self, row: Row) {
        let show = |seconds: f64| match row.unit {
            Unit::Throughput(bytes) => figure(bytes as f64 / seconds / 1e6),
            Unit::Microseconds => figure(seconds * 1e6),
            Unit::NanosecondsEach(calls) => figure(seconds * 1e9 / calls as f64),
        };
        let figures = row.seconds.iter().map(|seconds| seconds.map(show));
        let ratios = (1..self.peers.len()).map(|peer| row.speedup(peer).map(ratio));
        let cells = figures.chain(ratios).map(Option::unwrap_or_default);
        self.table.row([row.name.clone()].into_iter().chain(cells).chain([row.note.clone()]));
        self.rows.push(row);
    }

    /// Prints the means, of each kind of workload if there are several and of all.
    pub fn finish(&self) {
        let mut kinds: Vec<&str> = self.rows.iter().map(|row| row.kind).collect();
        kinds.sort_unstable();
        kinds.dedup();
        if kinds.len() > 1 {
            kinds.into_iter().for_each(|kind| self.print_mean(kind, |row| row.kind == kind));
        }
        self.print_mean("all", |_| true);
        let lowest = |peer| self.rows.iter().filter_map(|row| row.speedup(peer)).reduce(f64::min);
        self.print_ratios("lowest ratio".to_owned(), lowest);
        println!();
    }

    fn print_mean(&self, title: &str, counts: impl Fn(&Row) -> bool) {
        let rows = || self.rows.iter().filter(|row| counts(row));
        self.print_ratios(format!("geometric mean: {title} ({})", rows().count()), |peer| {
            geometric_mean(rows().filter_map(|row| row.speedup(peer)))
        });
    }

    fn print_ratios(&self, title: String, of_peer: impl Fn(usize) -> Option<f64>) {
        let mut cells = vec![title];
        cells.resize(1 + self.peers.len(), String::new());
        cells
            .extend((1..self.peers.len()).map(|peer| of_peer(peer).map(ratio).unwrap_or_default()));
        self.table.row(cells);
    }
}
