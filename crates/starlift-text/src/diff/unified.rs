//! The unified format. Lines are compared and written as bytes, with their line ends, so that
//! `patch` rebuilds the new text exactly whatever its encoding.

use std::ops::Range;

use super::{Edit, script};

/// The hunks of a unified diff, with `context` unchanged lines around each change. They are empty
/// if the texts are equal. A patch is a `--- OLD` line, a `+++ NEW` line, and these.
///
/// ```
/// let hunks = starlift_text::diff::unified(b"a\nb\nc\n", b"a\nB\nc\n", 3);
/// assert_eq!(hunks, b"@@ -1,3 +1,3 @@\n a\n-b\n+B\n c\n");
/// ```
pub fn unified(old: &[u8], new: &[u8], context: usize) -> Vec<u8> {
    let (old, new) = (lines(old), lines(new));
    let changes = changes(&script(&old, &new));
    let mut out = Vec::new();
    let near = |a: &Change, b: &Change| b.old.start - a.old.end <= context.saturating_mul(2);
    for hunk in changes.chunk_by(near) {
        let (first, last) = (&hunk[0], &hunk[hunk.len() - 1]);
        let before = context.min(first.old.start);
        let after = context.min(old.len() - last.old.end);
        let from = span(first.old.start - before..last.old.end + after);
        let to = span(first.new.start - before..last.new.end + after);
        out.extend(format!("@@ -{from} +{to} @@\n").bytes());
        let mut at = first.old.start - before;
        for change in hunk {
            write_lines(&mut out, b' ', &old[at..change.old.start]);
            write_lines(&mut out, b'-', &old[change.old.clone()]);
            write_lines(&mut out, b'+', &new[change.new.clone()]);
            at = change.old.end;
        }
        write_lines(&mut out, b' ', &old[at..at + after]);
    }
    out
}

/// Old lines, and the new lines that replace them. One of the two may be empty.
struct Change {
    old: Range<usize>,
    new: Range<usize>,
}

fn changes(edits: &[Edit]) -> Vec<Change> {
    let kept = |edit: &Edit| matches!(edit, Edit::Keep(_));
    let mut changes = Vec::new();
    let (mut x, mut y) = (0, 0);
    for group in edits.chunk_by(|a, b| kept(a) == kept(b)) {
        let start = (x, y);
        for edit in group {
            match edit {
                Edit::Keep(run) => (x, y) = (run.end, y + run.len()),
                Edit::Delete(run) => x = run.end,
                Edit::Insert(run) => y = run.end,
            }
        }
        if !kept(&group[0]) {
            changes.push(Change { old: start.0..x, new: start.1..y });
        }
    }
    changes
}

fn lines(text: &[u8]) -> Vec<&[u8]> {
    text.split_inclusive(|&byte| byte == b'\n').collect()
}

/// Lines count from 1, and an empty range is named by the line before it.
fn span(lines: Range<usize>) -> String {
    match lines.len() {
        0 => format!("{},0", lines.start),
        1 => format!("{}", lines.end),
        count => format!("{},{count}", lines.start + 1),
    }
}

fn write_lines(out: &mut Vec<u8>, mark: u8, lines: &[&[u8]]) {
    for line in lines {
        out.push(mark);
        out.extend_from_slice(line);
        if !line.ends_with(b"\n") {
            out.extend_from_slice(b"\n\\ No newline at end of file\n");
        }
    }
}
