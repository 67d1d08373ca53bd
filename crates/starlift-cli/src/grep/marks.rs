//! The matches in some lines that are about to be printed, and those lines with replacements made.

use std::ops::Range;

use memchr::memchr_iter;

/// It is filled from left to right, with offsets from the start of the lines, and then reused.
#[derive(Debug, Default)]
pub struct Marks {
    /// In `replaced`, if anything is.
    spans: Vec<Range<usize>>,
    replaced: Vec<u8>,
    /// Once a match has been replaced, how much of the lines `replaced` stands for.
    copied: Option<usize>,
    keeps_empty: bool,
}

/// Lines as they are to be shown.
#[derive(Clone, Copy, Debug)]
pub struct Marked<'a> {
    pub text: &'a [u8],
    pub spans: &'a [Range<usize>],
    /// If so, its line ends are LF, and any CR before one is meant.
    pub is_replaced: bool,
}

impl Marks {
    pub fn new(keeps_empty: bool) -> Marks {
        Marks { keeps_empty, ..Marks::default() }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.spans.clear();
        self.replaced.clear();
        self.copied = None;
    }

    #[inline]
    pub fn add(&mut self, span: Range<usize>) {
        if self.keeps_empty || !span.is_empty() {
            self.spans.push(span);
        }
    }

    /// Puts what `expand` writes in place of `lines[span]`.
    pub fn replace(&mut self, lines: &[u8], span: Range<usize>, expand: impl FnOnce(&mut Vec<u8>)) {
        self.copy_to(lines, span.start);
        self.copied = Some(span.end);
        let start = self.replaced.len();
        expand(&mut self.replaced);
        if self.keeps_empty || !span.is_empty() {
            self.spans.push(start..self.replaced.len());
        }
    }

    /// `lines` as they are to be shown. If anything was replaced, the text stops at `end`.
    #[inline]
    pub fn finish<'a>(&'a mut self, lines: &'a [u8], end: usize) -> Marked<'a> {
        let is_replaced = self.copied.is_some();
        if is_replaced {
            self.copy_to(lines, end);
        }
        let text = if is_replaced { &self.replaced } else { lines };
        Marked { text, spans: &self.spans, is_replaced }
    }

    /// Copies the text since the last match, without the CR of each CRLF.
    fn copy_to(&mut self, lines: &[u8], end: usize) {
        let start = self.copied.unwrap_or(0).min(end);
        let mut from = start;
        for cr in memchr_iter(b'\r', &lines[start..end]).map(|at| start + at) {
            if lines.get(cr + 1) == Some(&b'\n') {
                self.replaced.extend_from_slice(&lines[from..cr]);
                from = cr + 1;
            }
        }
        self.replaced.extend_from_slice(&lines[from..end]);
    }
}
