//! The matches for a reader: a row for each, and below it a row for each group.

use std::io::{self, Write};
use std::ops::Range;

use anstyle::{AnsiColor, Style};
use starlift::{Captures, Regex};
use starlift_syntax::internal::visible;

const MATCH: Style = AnsiColor::Red.on_default().bold();
const GROUPS: [AnsiColor; 5] = {
    use AnsiColor::*;
    [Green, Blue, Yellow, Magenta, Cyan]
};

pub fn write(out: &mut impl Write, regex: &Regex, text: &str, colored: bool) -> io::Result<()> {
    let label = |(index, name): (usize, Option<&str>)| match name {
        Some(name) => format!("  {index} {name}"),
        None => format!("  {index}"),
    };
    let mut labels = Vec::from_iter(regex.capture_names().enumerate().map(label));
    labels[0] = format!("match {}", regex.find_iter(text).count());
    let label_width = labels.iter().map(|label| label.chars().count()).max().unwrap_or(0);
    let span_width = 2 * text.len().to_string().len() + 2;
    let style = |group| if colored { style_of(group) } else { Style::new() };

    for (found, number) in regex.captures_iter(text).zip(1_u64..) {
        labels[0] = format!("match {number}");
        for (group, label) in labels.iter().enumerate() {
            let own = style(group);
            write!(out, "{own}{label:label_width$}{own:#}  ")?;
            let Some(span) = found.get(group).map(|part| part.range()) else {
                writeln!(out, "took no part")?;
                continue;
            };
            write!(out, "{:span_width$}  \"", format!("{span:?}"))?;
            let pieces = if group == 0 && colored { pieces(&found) } else { vec![(span, group)] };
            for (piece, group) in pieces {
                write!(out, "{0}{1}{0:#}", style(group), escaped(&text[piece]))?;
            }
            writeln!(out, "\"")?;
        }
    }
    Ok(())
}

/// The text with each match replaced, and the replacements in colour.
pub fn write_replaced(
    out: &mut impl Write,
    regex: &Regex,
    text: &str,
    template: &str,
    colored: bool,
) -> io::Result<()> {
    let style = if colored { MATCH } else { Style::new() };
    let (mut copied, mut replacement) = (0, String::new());
    for found in regex.captures_iter(text) {
        let span = found.get_match().range();
        replacement.clear();
        found.expand(template, &mut replacement);
        write!(out, "{}{style}{replacement}{style:#}", &text[copied..span.start])?;
        copied = span.end;
    }
    writeln!(out, "{}", &text[copied..])
}

/// The text as it can stand between quotes on one line.
fn escaped(text: &str) -> String {
    visible(&text.replace('\\', r"\\").replace('"', "\\\""))
}

fn style_of(group: usize) -> Style {
    group.checked_sub(1).map_or(MATCH, |group| GROUPS[group % GROUPS.len()].on_default().bold())
}

/// The match cut at every group's ends, each piece with the innermost group that holds it.
fn pieces(found: &Captures<'_>) -> Vec<(Range<usize>, usize)> {
    let spans = found.iter().zip(0..).filter_map(|(part, group)| Some((part?.range(), group)));
    let spans = Vec::from_iter(spans);
    let mut cuts = Vec::from_iter(spans.iter().flat_map(|(span, _)| [span.start, span.end]));
    cuts.sort_unstable();
    cuts.dedup();
    let holder = |at| spans.iter().rfind(|(span, _)| span.contains(&at)).map_or(0, |&(_, g)| g);
    cuts.windows(2).map(|ends| (ends[0]..ends[1], holder(ends[0]))).collect()
}
