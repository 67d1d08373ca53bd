//! A pattern as a railroad diagram: a text matches if it spells a way along the track.
//!
//! The `railroad` crate lays out and draws. Text is in round boxes, a class in a square one, and an
//! assertion is a remark on the track. A sequence that is too wide goes on in a new row.

use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Node, NonTerminal, Optional, Repeat, Sequence,
    SimpleEnd, SimpleStart, Stack, Terminal,
};
use starlift_syntax::internal::{Part, PartKind};

use super::phrases::{self, Phrase, Phrases};
use super::{Written, span_attribute};
use crate::Error;
use crate::draw::shorten;

/// The width and height, in pixels, that a diagram should fit if it stands alone: any height will do.
pub const PAGE: [i64; 2] = [1000, i64::MAX];

/// The widths of row that are tried, as percentages of the width that is to be fitted.
const STRETCHES: [i64; 5] = [100, 120, 145, 175, 210];

/// A larger diagram cannot be read, and the crate recurses once or more for each level.
const MAX_PARTS: usize = 2000;
const MAX_DEPTH: usize = 60;

/// About what a box, a loop or a fork adds to the width of what it holds, and the gap in a row.
const FRAME: i64 = 36;
const GAP: i64 = 10;

/// A page sets the variables; a file that stands alone has the values beside them.
const STYLE: &str = "\
.railroad .railroad_canvas { fill: var(--paper, #fff) }
.railroad path { stroke: var(--ink, #1c2128); stroke-width: 1.6; fill: none }
.railroad text { font: 13px monospace; text-anchor: middle; fill: var(--ink, #1c2128) }
.railroad text.comment { font: italic 11.5px monospace; fill: var(--faint, #59636e) }
.railroad g > rect { stroke: var(--ink, #1c2128); stroke-width: 1.2 }
.railroad .terminal > rect { fill: var(--text, #dcebff) }
.railroad .nonterminal > rect { fill: var(--class, #ddf3df) }
.railroad .labeledbox > rect { fill: #8881; stroke: var(--faint, #59636e); stroke-dasharray: 4 3 }
";

type Track = Box<dyn Node>;

/// The diagram as SVG, in rows of the length at which it must shrink least to fit a frame.
pub fn svg(written: &Written<'_>, [width, height]: [i64; 2]) -> Result<String, Error> {
    let (mut count, mut deepest, mut pending) = (0, 0, vec![(&written.root, 1)]);
    while let Some((part, depth)) = pending.pop() {
        (count, deepest) = (count + 1, deepest.max(depth));
        pending.extend(part.subs.iter().map(|sub| (sub, depth + 1)));
    }
    if count > MAX_PARTS || deepest > MAX_DEPTH {
        return Err(Error::new(format_args!(
            "too large to draw: the pattern has {count} parts, nested {deepest} deep, and the limit \
             is {MAX_PARTS} parts and {MAX_DEPTH} deep; try a part of the pattern"
        )));
    }
    let builder = Builder { source: written.source, phrases: Phrases::new() };
    let layouts = STRETCHES.map(|percent| {
        let track = builder.track(&written.root, width * percent / 100 - 2 * FRAME);
        Diagram::new(Sequence::<Track>::new(vec![
            Box::new(SimpleStart),
            track,
            Box::new(SimpleEnd),
        ]))
    });
    // In percent. One that is too tall can scroll, so past some point the height no longer counts.
    let excess = |diagram: &Diagram<_>| {
        let size = diagram.compute_geometry();
        (100 * size.width / width).max((100 * size.height / height).min(200)).max(100)
    };
    let mut diagram = layouts.into_iter().min_by_key(excess).expect("there are stretches");
    diagram.add_css(STYLE);
    let size = diagram.compute_geometry();
    diagram.attr("width".into()).or_insert(size.width.to_string());
    diagram.attr("height".into()).or_insert(size.height.to_string());
    Ok(diagram.to_string())
}

struct Builder<'a> {
    source: &'a str,
    phrases: Phrases,
}

impl Builder<'_> {
    fn track(&self, part: &Part, room: i64) -> Track {
        let inner = |frames: i64| self.track(&part.subs[0], room - frames * FRAME);
        let fit = |text: &str| shorten(text, (room / 8).clamp(24, 48) as usize);
        let track: Track = match &part.kind {
            PartKind::Flags => Box::new(Empty),
            PartKind::Text { text, any_case, .. } => {
                let text = Terminal::new(fit(&text.replace(' ', "␣")));
                if *any_case { labelled(Box::new(text), "any case".into()) } else { Box::new(text) }
            }
            PartKind::Leaf(hir) => match self.phrases.leaf(hir, &self.source[part.span.clone()]) {
                Phrase::Noun(noun) if noun == "character" => {
                    Box::new(NonTerminal::new("any character".into()))
                }
                Phrase::Noun(noun) => Box::new(NonTerminal::new(noun)),
                Phrase::Members(members, negated) => {
                    Box::new(NonTerminal::new(fit(&class(&members, negated))))
                }
                Phrase::Place(place) => Box::new(Comment::new(place.into())),
                Phrase::Empty => Box::new(Empty),
                Phrase::Impossible => Box::new(NonTerminal::new("∅".into())),
            },
            PartKind::Group { index: None, .. } => inner(0),
            PartKind::Group { index: Some(index), name } => {
                labelled(inner(1), fit(&phrases::group(*index, name.as_deref())))
            }
            PartKind::Around { side, negated } => {
                labelled(inner(1), phrases::around(*side, *negated).into())
            }
            PartKind::Atomic => labelled(inner(1), phrases::ATOMIC.into()),
            PartKind::Alternation => Box::new(
                part.subs.iter().map(|sub| self.track(sub, room - FRAME)).collect::<Choice<_>>(),
            ),
            PartKind::Concat => {
                rows(part.subs.iter().map(|sub| self.track(sub, room)).collect(), room)
            }
            PartKind::Repeat { min, max, greedy } => repeat(inner(1), *min, *max, *greedy),
        };
        let mut marked = Sequence::new(vec![track]);
        marked.attr("data-span".into()).or_insert(span_attribute(&part.span));
        Box::new(marked)
    }
}

fn labelled(track: Track, label: String) -> Track {
    Box::new(LabeledBox::new(track, Comment::new(label)))
}

fn class(members: &[String], negated: bool) -> String {
    let is_sign = |member: &String| member.len() == 1 && !member.starts_with(char::is_alphanumeric);
    // A long list of signs fits its box only without spaces.
    let gap = if members.iter().filter(|member| is_sign(member)).count() > 5 { "" } else { " " };
    let runs = members.chunk_by(|a, b| is_sign(a) && is_sign(b)).map(|run| run.join(gap));
    format!("{}{}", if negated { "not " } else { "" }, runs.collect::<Vec<_>>().join(" "))
}

fn repeat(track: Track, min: u32, max: Option<u32>, greedy: bool) -> Track {
    let lazy = !greedy && Some(min) != max;
    let times = (min > 1 || max.is_some()).then(|| format!("{} times", phrases::count(min, max)));
    let remarks: Vec<_> = times.into_iter().chain(lazy.then(|| "lazy".into())).collect();
    let track: Track = match max {
        Some(0) => return labelled(track, "0 times: skipped".into()),
        Some(1) if lazy => labelled(track, "lazy".into()),
        Some(1) => track,
        _ if remarks.is_empty() => Box::new(Repeat::new(track, Empty)),
        _ => Box::new(Repeat::new(track, Comment::new(remarks.join(", ")))),
    };
    if min == 0 { Box::new(Optional::new(track)) } else { track }
}

fn rows(tracks: Vec<Track>, room: i64) -> Track {
    let widths: Vec<_> = tracks.iter().map(|track| track.compute_geometry().width + GAP).collect();
    if widths.iter().sum::<i64>() <= room {
        return Box::new(Sequence::new(tracks));
    }
    let (mut rows, mut used): (Vec<Vec<Track>>, i64) = (vec![Vec::new()], 0);
    for (track, width) in tracks.into_iter().zip(widths) {
        if used > GAP && used + width > room - FRAME {
            rows.push(Vec::new());
            used = 0;
        }
        used += width;
        rows.last_mut().expect("there is a first row").push(track);
    }
    Box::new(rows.into_iter().map(Sequence::new).collect::<Stack<_>>())
}
