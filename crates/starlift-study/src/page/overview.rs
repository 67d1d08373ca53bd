//! The top of the page: the pattern, its railroad diagram, and its reading.
//!
//! Every element that stands for a part of the pattern has that part's span in `data-span`. The
//! script lights all those that lie within the one that is pointed at.

use starlift_syntax::internal::{Part, visible};

use super::skipped;
use crate::draw::xml_escape;
use crate::written::{Written, railroad, span_attribute, words};

/// A longer pattern is cut short, and cannot be pointed at.
const MAX_POINTABLE: usize = 5000;
const MAX_READING_LINES: usize = 500;

/// The diagram is wrapped for each of these screens, and the style sheet shows one.
const SCREENS: [(&str, [i64; 2]); 3] =
    [("wide", [1300, 400]), ("medium", [760, 500]), ("narrow", [400, 640])];

/// The pattern as HTML, with an element for each part.
pub fn pointable(written: &Written<'_>) -> Option<String> {
    fn mark(part: &Part, source: &str, at: &mut usize, out: &mut String) {
        copy(source, at, part.span.start, out);
        *out += &format!("<span data-span=\"{}\">", span_attribute(&part.span));
        part.subs.iter().for_each(|sub| mark(sub, source, at, out));
        copy(source, at, part.span.end, out);
        *out += "</span>";
    }
    // A pattern with `(?x)` keeps its lines.
    fn copy(source: &str, at: &mut usize, end: usize, out: &mut String) {
        let lines = source[*at..end.max(*at)].split('\n').map(|line| xml_escape(&visible(line)));
        *out += &lines.collect::<Vec<_>>().join("\n");
        *at = end.max(*at);
    }
    (written.source.len() <= MAX_POINTABLE).then(|| {
        let (mut at, mut out) = (0, String::new());
        mark(&written.root, written.source, &mut at, &mut out);
        copy(written.source, &mut at, written.source.len(), &mut out);
        out
    })
}

pub fn diagram(written: &Written<'_>) -> String {
    let figures = SCREENS.iter().map(|(screen, frame)| {
        let svg = railroad::svg(written, *frame)?;
        Ok(format!("<figure class=\"{screen}\"><div class=\"picture\">{svg}</div></figure>\n"))
    });
    let figures = figures.collect::<Result<String, _>>().unwrap_or_else(|error| skipped(&error));
    format!("<section id=\"railroad\" aria-label=\"Railroad diagram\">\n{figures}</section>\n")
}

pub fn reading(written: &Written<'_>) -> String {
    let lines = words::lines(written);
    let items = lines.iter().take(MAX_READING_LINES).map(|line| {
        let (span, text) = (span_attribute(&line.span), xml_escape(&line.text));
        format!(
            "<li data-span=\"{span}\" tabindex=\"0\" style=\"--depth: {}\">{text}</li>\n",
            line.depth
        )
    });
    let more = match lines.len().saturating_sub(MAX_READING_LINES) {
        0 => String::new(),
        count => format!("<li class=\"more\">… and {count} more lines</li>\n"),
    };
    format!(
        "<h2>In words <small>point at a part, or click to keep it lit</small></h2>\n<ul>\n{}{more}</ul>\n",
        items.collect::<String>()
    )
}
