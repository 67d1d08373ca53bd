//! A message about a span of source text, drawn with a caret under the span.
//!
//! Only a window around the start of the span is drawn, so the message stays short however long
//! the source is.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// Characters shown before the span, and from its start. Together they fit a 100-column terminal.
const BEFORE: usize = 40;
const AFTER: usize = 48;

/// A fault in some source text: where, what, and how to mend it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    source: Box<str>,
    span: Range<usize>,
    message: String,
    hint: Option<String>,
}

impl Diagnostic {
    /// `span` is in bytes. It is clamped to the source and widened to whole characters.
    pub fn new(
        source: &str,
        span: Range<usize>,
        message: impl Into<String>,
        hint: Option<String>,
    ) -> Diagnostic {
        let start = source.floor_char_boundary(span.start);
        let end = source.ceil_char_boundary(span.end.min(source.len())).max(start);
        Diagnostic { source: source.into(), span: start..end, message: message.into(), hint }
    }

    /// The whole source text.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The bytes at fault.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to do about it.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// The part of the span's first line to draw, and the span within it.
    fn window(&self) -> (String, Range<usize>) {
        let (before, after) = self.source.split_at(self.span.start);
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.lines().next().unwrap_or_default();
        let from = before.char_indices().rev().nth(BEFORE - 1).map_or(0, |(i, _)| i);
        let to = after.char_indices().nth(AFTER).map_or(after.len(), |(i, _)| i);
        let mut text = format!("{}{}", if from > 0 { "..." } else { "" }, &before[from..]);
        let span = text.len()..text.len() + self.span.len().min(to);
        text += &after[..to];
        text += if to < after.len() { "..." } else { "" };
        (text, span)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (text, span) = self.window();
        let snippet = Snippet::source(text)
            .line_start(1 + self.source[..self.span.start].matches('\n').count())
            .line_numbering(self.source.contains('\n'))
            .annotation(AnnotationKind::Primary.span(span));
        let report = Level::ERROR
            .no_name()
            .primary_title(&self.message)
            .element(snippet)
            .elements(self.hint.iter().map(|hint| Level::HELP.message(hint)));
        /// Wider than any window, which is short already, so that the renderer does not cut it again.
        const UNCUT_WIDTH: usize = 1000;
        f.write_str(&Renderer::plain().term_width(UNCUT_WIDTH).render(&[report]))
    }
}

impl std::error::Error for Diagnostic {}
