//! `starlift text distance`: the number, the table behind it, or the edit graph.

use anyhow::{Result, ensure};
use starlift_study::internal::align;
use starlift_syntax::internal::visible;
use starlift_text::distance::{Move, Table, indel, levenshtein};

use super::edit_graph;
use crate::drawing;
use crate::output::Output;
use crate::status::Status;

/// The longest strings of a table and of a picture, which are then a few megabytes.
const MAX_TABLE: usize = 1000;
const MAX_GRAPH: usize = 100;

/// Print the fewest insertions, deletions and substitutions of characters that turn A into B
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift text distance assent descent
  starlift text distance --indel assent descent
  starlift text distance --table kitten sitting
  starlift text distance --graph kitten sitting -o edits.svg")]
pub struct Args {
    /// The first string
    a: String,
    /// The second string
    b: String,
    /// Allow only insertions and deletions
    #[arg(long)]
    indel: bool,
    /// First print the distances between all prefixes, with a cheapest path in brackets
    #[arg(long)]
    table: bool,
    /// Draw the edit graph and a cheapest path as SVG; an output file named .svg implies this
    #[arg(long, conflicts_with = "table")]
    graph: bool,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args) -> Result<Status> {
    let extension = drawing::extension(&args.output);
    drawing::refuse_raster(&extension)?;
    let tabulate = |what, limit| {
        let longest = args.a.chars().count().max(args.b.chars().count());
        ensure!(
            longest <= limit,
            "a string has {longest} characters, and the limit for {what} is {limit}"
        );
        Ok(if args.indel { Table::indel } else { Table::levenshtein }(&args.a, &args.b))
    };
    let (a, b) = (glyphs(&args.a), glyphs(&args.b));
    let distance = || if args.indel { indel } else { levenshtein }(&args.a, &args.b);
    args.output.write(if args.graph || extension == "svg" {
        edit_graph::svg(&tabulate("a picture", MAX_GRAPH)?, &a, &b)
    } else if args.table {
        let table = tabulate("a table", MAX_TABLE)?;
        format!("{}\n{}\n{}\n", cells(&table, &a, &b), alignment(&table, &a, &b), distance())
    } else {
        format!("{}\n", distance())
    })?;
    Ok(Status::Success)
}

/// Each character as something that can be seen.
fn glyphs(text: &str) -> Vec<String> {
    text.chars().map(|c| if c == ' ' { "␣".into() } else { visible(&c.to_string()) }).collect()
}

fn cells(table: &Table, a: &[String], b: &[String]) -> String {
    let path = edit_graph::corners(table);
    let heading = ["", " ε"].map(String::from).into_iter().chain(b.iter().map(|c| format!(" {c}")));
    let rows = (0..=a.len()).map(|i| {
        let cells = (0..=b.len()).map(|j| match path.binary_search(&(i, j)) {
            Ok(_) => format!("[{}]", table.cell(i, j)),
            Err(_) => format!(" {} ", table.cell(i, j)),
        });
        [if i == 0 { "ε".into() } else { a[i - 1].clone() }].into_iter().chain(cells).collect()
    });
    align(&[heading.collect()].into_iter().chain(rows).collect::<Vec<_>>())
}

/// One string above the other, and below them the initial of each edit.
fn alignment(table: &Table, a: &[String], b: &[String]) -> String {
    let mut rows = ["A", "B", "edit"].map(|heading| vec![heading.to_owned()]);
    for (step, (i, j)) in table.path().into_iter().zip(edit_graph::corners(table)) {
        let column = match step {
            Move::Keep => [&a[i], &b[j], "="],
            Move::Replace => [&a[i], &b[j], "R"],
            Move::Delete => [&a[i], "-", "D"],
            Move::Insert => ["-", &b[j], "I"],
        };
        rows.iter_mut().zip(column).for_each(|(row, cell)| row.push(cell.into()));
    }
    align(&rows)
}
