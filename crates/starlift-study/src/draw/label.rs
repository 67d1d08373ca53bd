//! Fits text into a picture.

use starlift_syntax::internal::visible;
use unicode_width::UnicodeWidthStr;

/// The characters of an edge or tree label that a picture shows.
const LABEL_LIMIT: usize = 32;
/// A note goes inside its state's circle, so it is set as a small block.
const NOTE_WIDTH: usize = 11;
const NOTE_LINES: usize = 3;

pub fn short(label: &str) -> String {
    shorten(label, LABEL_LIMIT)
}

pub fn shorten(text: &str, limit: usize) -> String {
    let text = visible(text);
    match text.chars().nth(limit) {
        None => text,
        Some(_) => text.chars().take(limit - 1).chain(['…']).collect(),
    }
}

/// A note as a few short lines, broken after commas and spaces.
pub fn wrap(note: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in note.split_inclusive([',', ' ']) {
        let full = lines.len() == NOTE_LINES;
        match lines.last_mut() {
            Some(line) if line.width() + word.trim_end().width() <= NOTE_WIDTH => *line += word,
            Some(line) if full => {
                line.push('…');
                break;
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.iter().map(|line| shorten(line.trim_end(), 2 * NOTE_WIDTH)).collect()
}

/// The width of `text` in a monospace font of this size.
pub fn width(text: &str, font_size: f64) -> f64 {
    text.width() as f64 * font_size * 0.61
}

/// `text` as the content of an element or of a quoted attribute, in XML or HTML.
pub fn xml_escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
