//! Searches the two usual buffers of a text editor, a rope and a gap buffer, without joining their
//! pieces. A stream takes the pieces in order, and finds the matches that cross from one to the next.
//!
//! `cargo run --example editor`

use std::error::Error;
use std::ops::Range;

use ropey::Rope;
use starlift::Regex;

/// The longest match that we are prepared to wait for.
const LIMIT: usize = 4096;

/// The byte ranges of all matches in the text that `pieces` make up.
fn find_all<'a>(
    regex: &Regex,
    pieces: impl IntoIterator<Item = &'a [u8]>,
) -> Result<Vec<Range<usize>>, Box<dyn Error>> {
    let (mut stream, mut spans) = (regex.stream(LIMIT), Vec::new());
    for piece in pieces {
        stream.feed(piece, |found| spans.push(found.range()))?;
    }
    stream.finish(|found| spans.push(found.range()))?;
    // A stream may be longer than memory, so it counts in `u64`. A buffer is not.
    Ok(spans.into_iter().map(|span| span.start as usize..span.end as usize).collect())
}

/// One array, with unused room at the cursor so that typing moves nothing.
struct GapBuffer {
    bytes: Vec<u8>,
    gap: Range<usize>,
}

impl GapBuffer {
    fn new(before: &str, room: usize, after: &str) -> GapBuffer {
        let bytes = [before.as_bytes(), &vec![0; room], after.as_bytes()].concat();
        GapBuffer { bytes, gap: before.len()..before.len() + room }
    }

    /// Types at the cursor. A real editor would widen a gap that is too small.
    fn insert(&mut self, text: &str) {
        self.bytes[self.gap.clone()][..text.len()].copy_from_slice(text.as_bytes());
        self.gap.start += text.len();
    }

    fn halves(&self) -> [&[u8]; 2] {
        [&self.bytes[..self.gap.start], &self.bytes[self.gap.end..]]
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let date = Regex::new(r"\b\d{4}-\d{2}-\d{2}\b")?;

    let mut rope = Rope::from_str(&"Nothing happened today.\n".repeat(1000));
    rope.insert(rope.line_to_char(700), "Café opened on 2024-03-15.\n");
    for span in find_all(&date, rope.chunks().map(str::as_bytes))? {
        let line = rope.byte_to_line(span.start) + 1;
        println!("rope, line {line}: {}", rope.byte_slice(span));
    }

    let mut buffer = GapBuffer::new("Due on 2024-", 64, "-01, at noon.");
    buffer.insert("12");
    for span in find_all(&date, buffer.halves())? {
        println!("gap buffer, bytes {span:?}, across the gap at {}", buffer.gap.start);
    }
    Ok(())
}

#[test]
fn pieces_give_the_matches_of_the_joined_text() {
    let regex = Regex::new(r"\b\w+é\b").unwrap();
    let text = "un café, un thé, des cafés; ".repeat(500);
    let expected: Vec<_> = regex.find_iter(&text).map(|found| found.range()).collect();
    let rope = Rope::from_str(&text);
    assert!(rope.chunks().count() > 10 && expected.len() == 1000);
    assert_eq!(find_all(&regex, rope.chunks().map(str::as_bytes)).unwrap(), expected);
    let mut buffer = GapBuffer::new(&text[..4], 8, &text[5..]);
    buffer.insert(&text[4..5]);
    assert_eq!(find_all(&regex, buffer.halves()).unwrap(), expected);
}
