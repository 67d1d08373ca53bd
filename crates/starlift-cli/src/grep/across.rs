//! The search for a pattern that crosses lines, in a whole text.
//!
//! One iteration finds all the matches, since a search from the middle would differ from it after
//! `\K`, and would read again what look-around has read. The lines that the matches touch form
//! *passages*, and the lines between those *gaps*. One kind is selected, and the other gives context.

use std::borrow::Cow;
use std::io;
use std::ops::Range;

use memchr::{memchr, memchr_iter, memmem, memrchr, memrchr_iter};

use super::line_ends::lines_in;
use super::prefix::Role;
use super::print::Printer;
use super::{Context, Search};

/// Searches and prints `text`, which has LF or CRLF line ends.
pub fn search(search: &Search, text: &[u8], printer: &mut Printer<'_>) -> io::Result<()> {
    let Search { matcher, options, .. } = search;
    let searched = if matcher.sees_cr() { text.into() } else { with_lf_only(text) };
    let mut in_file = offsets_in(if searched.len() < text.len() { text } else { &[] });
    let replaces = options.format.prints_text() && !options.invert;
    // After a last line end there is no further, empty line.
    let last_start = text.len() - usize::from(text.ends_with(b"\n"));
    // With -v, the limit is on lines, and the printer keeps to it.
    let most = if options.invert { u64::MAX } else { options.enough() };
    let mut matches = (matcher.matches_across(&searched, replaces))
        .map(|(span, groups)| (in_file(span.start)..in_file(span.end), groups))
        .take_while(|(span, _)| span.start <= last_start && !text.is_empty())
        .take(most.try_into().unwrap_or(usize::MAX))
        .peekable();
    matcher.observe(&searched, matches.peek().is_some());
    if options.only_counts() && !options.invert {
        printer.tally.selected = matches.count() as u64;
        return Ok(());
    }

    let mut runs = Runs { text, printer, context: options.context.unwrap_or_default() };
    let (mut end, mut spans) = (0, Vec::new());
    while let Some((first, _)) = matches.peek() {
        let start = memrchr(b'\n', &text[..first.start]).map_or(0, |before| before + 1);
        runs.gap(end..start, options.invert)?;
        end = start;
        spans.clear();
        runs.printer.marks.clear();
        // A match that begins in the very next line belongs to the passage too.
        while let Some((span, groups)) = matches.next_if(|(span, _)| {
            span.start <= end || memchr(b'\n', &text[end..span.start]).is_none()
        }) {
            let last = span.end - usize::from(!span.is_empty());
            if last >= end {
                end = memchr(b'\n', &text[last..]).map_or(text.len(), |to| last + to + 1);
            }
            let (marks, within) = (&mut runs.printer.marks, span.start - start..span.end - start);
            match groups {
                _ if options.invert => spans.extend(options.context.map(|_| span)),
                None => marks.add(within),
                Some(groups) => {
                    marks.replace(&text[start..], within, |out| matcher.expand(&groups, out));
                }
            }
        }
        match options.invert {
            false => runs.printer.take_marked(text, start..end, Role::Selected)?,
            true => runs.unselected(start..end, &spans)?,
        }
    }
    runs.gap(end..text.len(), options.invert)?;
    printer.tally.bytes += text.len() as u64;
    Ok(())
}

/// Prints runs of lines, which come in order, and are selected and not by turns.
struct Runs<'a, 'p> {
    text: &'a [u8],
    printer: &'a mut Printer<'p>,
    context: Context,
}

impl Runs<'_, '_> {
    fn gap(&mut self, lines: Range<usize>, is_selected: bool) -> io::Result<()> {
        if is_selected {
            self.each(lines, &[], Role::Selected)
        } else {
            self.unselected(lines, &[])
        }
    }

    /// Prints the context of the runs on either side. `spans` are the matches in these lines.
    fn unselected(&mut self, lines: Range<usize>, spans: &[Range<usize>]) -> io::Result<()> {
        let (text, Context { before, after }) = (self.text, self.context);
        let after = if lines.start > 0 || self.context == Context::ALL { after } else { 0 };
        let head = lines_in(text, lines.clone()).take(after).last();
        let rest = head.map_or(lines.start, |line| line.end)..lines.end;
        self.each(lines.start..rest.start, spans, Role::Context)?;
        if rest.end == text.len() {
            return Ok(());
        }
        let tail = memrchr_iter(b'\n', &text[rest.clone()]).nth(before).map_or(0, |end| end + 1);
        self.each(rest.start + tail..rest.end, spans, Role::Context)
    }

    /// Prints the lines one by one, each with its share of the `spans`.
    fn each(&mut self, lines: Range<usize>, spans: &[Range<usize>], role: Role) -> io::Result<()> {
        lines_in(self.text, lines).try_for_each(|line| {
            let from = spans.partition_point(|span| span.end <= line.start);
            self.printer.marks.clear();
            for span in spans[from..].iter().take_while(|span| span.start < line.end) {
                let [start, end] = [span.start, span.end].map(|at| at.clamp(line.start, line.end));
                self.printer.marks.add(start - line.start..end - line.start);
            }
            self.printer.take_marked(self.text, line, role)
        })
    }
}

/// `text` without the CR of each CRLF, so that `\n` in a pattern matches either line end.
fn with_lf_only(text: &[u8]) -> Cow<'_, [u8]> {
    let (mut plain, mut from) = (Vec::new(), 0);
    for cr in memchr_iter(b'\r', text).filter(|&cr| text.get(cr + 1) == Some(&b'\n')) {
        plain.extend_from_slice(&text[from..cr]);
        from = cr + 1;
    }
    if from == 0 {
        return text.into();
    }
    plain.extend_from_slice(&text[from..]);
    plain.into()
}

/// Turns ascending offsets in [`with_lf_only`] of `text` into offsets in `text`. The place before an LF
/// becomes that before its CR.
fn offsets_in(text: &[u8]) -> impl FnMut(usize) -> usize {
    let (mut crs, mut passed) = (memmem::find_iter(text, b"\r\n").peekable(), 0);
    move |at| {
        while crs.next_if(|&cr| cr < at + passed).is_some() {
            passed += 1;
        }
        at + passed
    }
}
