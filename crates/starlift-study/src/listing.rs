//! The plan, the CLIF and the machine code as text, with the lines of some states left out.

use std::ops::Range;

/// Lines that belong together, and the state that they are for, if they say so.
type Piece<'a> = (&'a str, Option<usize>);

/// `text`, cut before each line that `starts` a piece. It is given the line before, too.
fn cut(text: &str, starts: impl Fn(&str, &str) -> bool) -> Vec<&str> {
    let (mut pieces, mut from, mut at, mut before) = (Vec::new(), 0, 0, "");
    for line in text.split_inclusive('\n') {
        if at > 0 && starts(before, line) {
            pieces.push(&text[from..at]);
            from = at;
        }
        (at, before) = (at + line.len(), line);
    }
    pieces.push(&text[from..]);
    pieces
}

/// The number of a line that begins with `s12`.
fn state_of(line: &str) -> Option<usize> {
    line.strip_prefix('s')?.split([':', ' ']).next()?.parse().ok()
}

/// A piece that names no state goes with the one before it.
fn without<'a>(pieces: impl Iterator<Item = Piece<'a>>, hidden: &[bool]) -> String {
    let (mut out, mut hiding, mut gap, mut total) = (String::new(), false, 0, 0);
    for (text, state) in pieces.chain([("", Some(usize::MAX))]) {
        hiding = state.map_or(hiding, |state| hidden.get(state) == Some(&true));
        if hiding {
            gap += text.lines().count();
            continue;
        }
        if gap > 0 {
            out += &format!("  ... {gap} lines\n");
            total += std::mem::take(&mut gap);
        }
        out += text;
    }
    if total > 0 {
        let states = hidden.iter().filter(|&&hidden| hidden).count();
        out += &format!("\nfolded: {total} lines, for {states} states inside UTF-8 characters\n");
    }
    out
}

pub fn fold_plan(plan: &str, hidden: &[bool]) -> String {
    let pieces = cut(plan, |_, line| state_of(line).is_some());
    without(pieces.into_iter().map(|piece| (piece, state_of(piece))), hidden)
}

/// `clif` has the state of each instruction in its margin.
pub fn fold_clif(clif: &str, hidden: &[bool]) -> String {
    let blocks = cut(clif, |_, line| line.starts_with("block") || line.starts_with('}'));
    let state = |block: &str| match block.starts_with('}') {
        true => Some(usize::MAX),
        false => block.lines().find_map(state_of),
    };
    without(blocks.into_iter().map(|block| (block, state(block))), hidden)
}

/// `sources` has the state of each range of the code, in order. An instruction goes with its
/// labels. Constants lie after all the code, and may be any state's, so they stay.
pub fn fold_assembly(listing: &str, sources: &[(Range<u32>, usize)], hidden: &[bool]) -> String {
    let state = |piece: &str| {
        let (offset, text) = piece.lines().last()?.trim_start().split_once("  ")?;
        let offset = u32::from_str_radix(offset, 16).ok()?;
        let (range, state) = sources
            .get(sources.partition_point(|source| source.0.end <= offset))
            .map_or((0..0, 0), Clone::clone);
        let is_constant = text.starts_with(".quad") || text.starts_with(".byte");
        if is_constant { Some(usize::MAX) } else { range.contains(&offset).then_some(state) }
    };
    let pieces = cut(listing, |before, _| before.starts_with(' '));
    without(pieces.into_iter().map(|piece| (piece, state(piece))), hidden)
}

/// Cranelift prints a wide margin of source locations. Ours are state numbers, and are shown so.
pub fn with_state_margin(clif: &str) -> String {
    let lines = clif.lines().map(|line| {
        let located = line.strip_prefix('@').and_then(|line| line.split_once(' '));
        let (state, text) = located.unwrap_or(("", line));
        let state = usize::from_str_radix(state, 16).map_or(String::new(), |id| format!("s{id}"));
        match text.trim_start() {
            code if code == text || code.starts_with("block") => format!("{code}\n"),
            code => format!("{state:5} {code}\n"),
        }
    });
    lines.collect()
}
