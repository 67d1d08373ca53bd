//! What `text search --trace` prints: for each needle its tables and a picture of its alignments
//! under the text, or for Aho-Corasick the states and the walk through them; then the totals.

use std::io::{Result, Write};

use starlift_text::search::{Searcher, State, Step, Tables};

use super::spelling;

/// Past this length the needle is no longer drawn under the text, which would wrap anyway.
const WIDEST_PICTURE: usize = 200;

pub fn write(
    out: &mut impl Write,
    searcher: &Searcher,
    needles: &[String],
    text: &[u8],
) -> Result<()> {
    let trace = searcher.trace(text);
    for (id, (tables, needle)) in searcher.tables().iter().zip(needles).enumerate() {
        if let Tables::AhoCorasick { states, .. } = tables {
            write_automaton(out, states, needles)?;
            write_walk(out, trace.steps(), states, needles, text)?;
        } else {
            writeln!(out, "needle {needle:?}")?;
            write_tables(out, tables, needle.as_bytes())?;
            let own = trace.steps().iter().filter(|step| {
                matches!(step, Step::Align { needle, .. } | Step::Hash { needle, .. } if *needle == id)
            });
            write_alignments(out, own, needle.as_bytes(), text)?;
        }
    }
    writeln!(out, "{}", counted(trace.comparisons(), "comparison"))?;
    writeln!(out, "{}", counted(trace.occurrences().len(), "occurrence"))
}

fn write_tables(out: &mut impl Write, tables: &Tables, needle: &[u8]) -> Result<()> {
    match tables {
        Tables::Kmp { next, border, .. } => {
            writeln!(out, "Knuth's table: {}", spaced(next))?;
            writeln!(out, "longest border: {border}")?;
        }
        Tables::BoyerMoore { bad_character, good_suffix, period, .. } => {
            let present = (0..=u8::MAX).zip(**bad_character).filter(|entry| entry.1 < needle.len());
            let shifts = present.map(|(byte, shift)| format!("{}={shift}", spelling::byte(byte)));
            writeln!(out, "bad-character shifts: {} others={}", spaced(shifts), needle.len())?;
            writeln!(out, "good-suffix shifts: {}", spaced(good_suffix))?;
            writeln!(out, "period: {period}")?;
        }
        Tables::RabinKarp { base, modulus, hash, .. } => {
            writeln!(out, "hash: {hash} (base {base}, modulo {modulus})")?;
        }
        _ => {}
    }
    writeln!(out)
}

fn write_alignments<'a>(
    out: &mut impl Write,
    steps: impl Iterator<Item = &'a Step>,
    needle: &[u8],
    text: &[u8],
) -> Result<()> {
    let drawn = text.len() <= WIDEST_PICTURE;
    writeln!(
        out,
        "offset  {}",
        if drawn { spelling::columns(text) } else { "outcome".to_owned() }
    )?;
    let mut row = |offset: usize, label: &str, picture: &dyn Fn() -> String, remark: String| {
        if !drawn {
            return writeln!(out, "{offset:>6}  {remark}");
        }
        let line =
            format!("{label:>6}  {:offset$}{:2$}  {remark}", "", picture(), text.len() - offset);
        writeln!(out, "{}", line.trim_end())
    };
    let mut previous = None;
    for step in steps {
        match *step {
            Step::Hash { offset, hash, .. } => {
                let window = || spelling::columns(&text[offset..][..needle.len()]);
                row(offset, &offset.to_string(), &window, format!("hash {hash}"))?;
                previous = Some(offset);
            }
            Step::Align { offset, ref compared, mismatch, .. } => {
                if drawn && previous != Some(offset) {
                    row(offset, &offset.to_string(), &|| spelling::columns(needle), String::new())?;
                }
                let mark = |i| match mismatch {
                    Some(differing) if differing == i => 'x',
                    _ if compared.contains(&i) => '=',
                    _ => ' ',
                };
                let outcome = match mismatch {
                    None => "found".to_owned(),
                    Some(i) => {
                        format!(
                            "{} ≠ {}",
                            spelling::byte(needle[i]),
                            spelling::byte(text[offset + i])
                        )
                    }
                };
                let remark = format!("{} compared, {outcome}", compared.len());
                row(offset, "", &|| (0..needle.len()).map(mark).collect(), remark)?;
            }
            _ => {}
        }
    }
    writeln!(out)
}

fn write_automaton(out: &mut impl Write, states: &[State], needles: &[String]) -> Result<()> {
    let edges = |state: &State| {
        spaced(state.edges().map(|(byte, to)| format!("{}→{to}", spelling::byte(byte))))
    };
    let (prefixes, edges) = (spelling::prefixes(states), Vec::from_iter(states.iter().map(edges)));
    let width = |cells: &[String]| cells.iter().map(|c| c.chars().count()).fold(6, usize::max);
    let (left, right) = (width(&prefixes), width(&edges));
    writeln!(out, "state  {:left$}  {:right$}  failure  finds", "prefix", "edges")?;
    for (id, state) in states.iter().enumerate() {
        let (prefix, edges, failure) = (&prefixes[id], &edges[id], state.failure());
        let finds = outputs(states, id, needles);
        let line = format!("{id:>5}  {prefix:left$}  {edges:right$}  {failure:>7}  {finds}");
        writeln!(out, "{}", line.trim_end())?;
    }
    writeln!(out)
}

fn write_walk(
    out: &mut impl Write,
    steps: &[Step],
    states: &[State],
    needles: &[String],
    text: &[u8],
) -> Result<()> {
    writeln!(out, "offset  byte  step")?;
    for step in steps {
        let (offset, action) = match *step {
            Step::Fail { offset, from, to, .. } => (offset, format!("{from} fails to {to}")),
            Step::Goto { offset, from, to, .. } => match outputs(states, to, needles) {
                finds if finds.is_empty() => (offset, format!("{from} → {to}")),
                finds => (offset, format!("{from} → {to}, found {finds}")),
            },
            _ => continue,
        };
        writeln!(out, "{offset:>6}  {:4}  {action}", spelling::byte(text[offset]))?;
    }
    writeln!(out)
}

/// The needles that end at a state, longest first.
fn outputs(states: &[State], state: usize, needles: &[String]) -> String {
    let chain = std::iter::successors(Some(&states[state]), |state| Some(&states[state.output()?]));
    spaced(chain.flat_map(State::needles).map(|id| format!("{:?}", needles[id])))
}

fn spaced(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
