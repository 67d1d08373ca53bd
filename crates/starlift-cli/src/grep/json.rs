//! The messages of `--json`, in ripgrep's format. Lines and offsets are those of the file.

use std::ops::Range;
use std::path::Path;
use std::time::{Duration, Instant};

use base64::prelude::{BASE64_STANDARD, Engine as _};
use serde::Serialize;

use super::prefix::{Place, Role};
use super::print::Tally;

#[derive(Serialize)]
#[serde(tag = "type", content = "data", rename_all = "lowercase")]
enum Message<'a> {
    Begin { path: Data<'a> },
    Match(Lines<'a>),
    Context(Lines<'a>),
    End { path: Data<'a>, binary_offset: Option<usize>, stats: Totals },
    Summary { elapsed_total: Elapsed, stats: Totals },
}

#[derive(Serialize)]
struct Lines<'a> {
    path: Data<'a>,
    lines: Data<'a>,
    line_number: u64,
    absolute_offset: u64,
    submatches: Vec<Submatch<'a>>,
}

#[derive(Serialize)]
struct Submatch<'a> {
    r#match: Data<'a>,
    start: usize,
    end: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Data<'a> {
    Text(&'a str),
    /// What is not UTF-8, in Base64.
    Bytes(String),
}

impl Data<'_> {
    fn of(bytes: &[u8]) -> Data<'_> {
        str::from_utf8(bytes)
            .map_or_else(|_| Data::Bytes(BASE64_STANDARD.encode(bytes)), Data::Text)
    }
}

#[derive(Serialize)]
pub struct Totals {
    elapsed: Elapsed,
    searches: u64,
    searches_with_match: u64,
    bytes_searched: u64,
    bytes_printed: u64,
    matched_lines: u64,
    matches: u64,
}

impl Totals {
    /// `files` are all that were searched, and those of them with a selected line.
    pub fn new(tally: Tally, files: [u64; 2], printed: u64, time: Duration) -> Totals {
        Totals {
            elapsed: Elapsed::of(time),
            searches: files[0],
            searches_with_match: files[1],
            bytes_searched: tally.bytes,
            bytes_printed: printed,
            matched_lines: tally.selected,
            matches: tally.matches,
        }
    }

    /// The message that closes the whole search.
    pub fn summary(self, total: Duration) -> Vec<u8> {
        let mut out = Vec::new();
        write(&Message::Summary { elapsed_total: Elapsed::of(total), stats: self }, &mut out);
        out
    }
}

#[derive(Serialize)]
struct Elapsed {
    secs: u64,
    nanos: u32,
    human: String,
}

impl Elapsed {
    fn of(time: Duration) -> Elapsed {
        let human = format!("{:.6}s", time.as_secs_f64());
        Elapsed { secs: time.as_secs(), nanos: time.subsec_nanos(), human }
    }
}

/// Writes the messages of one file.
#[derive(Debug)]
pub struct Messages<'a> {
    name: &'a [u8],
    started: Instant,
    /// In bytes.
    printed: u64,
}

impl<'a> Messages<'a> {
    pub fn new(name: &'a Path) -> Messages<'a> {
        Messages { name: name.as_os_str().as_encoded_bytes(), started: Instant::now(), printed: 0 }
    }

    /// A file without any gets no messages at all.
    pub fn has_lines(&self) -> bool {
        self.printed > 0
    }

    pub fn lines(
        &mut self,
        (text, spans): (&[u8], &[Range<usize>]),
        place: Place,
        role: Role,
        out: &mut Vec<u8>,
    ) {
        if !self.has_lines() {
            self.printed += write(&Message::Begin { path: Data::of(self.name) }, out);
        }
        let submatch = |&Range { start, end }: &Range<usize>| Submatch {
            r#match: Data::of(&text[start..end]),
            start,
            end,
        };
        let lines = Lines {
            path: Data::of(self.name),
            lines: Data::of(text),
            line_number: place.line,
            absolute_offset: place.offset,
            submatches: spans.iter().map(submatch).collect(),
        };
        let message = if role == Role::Selected { Message::Match } else { Message::Context };
        self.printed += write(&message(lines), out);
    }

    pub fn end(&self, tally: Tally, binary_offset: Option<usize>, out: &mut Vec<u8>) {
        let files = [1, u64::from(tally.selected > 0)];
        let stats = Totals::new(tally, files, self.printed, self.started.elapsed());
        write(&Message::End { path: Data::of(self.name), binary_offset, stats }, out);
    }
}

/// Returns the length of the message.
fn write(message: &Message<'_>, out: &mut Vec<u8>) -> u64 {
    let start = out.len();
    serde_json::to_writer(&mut *out, message).expect("it has only strings and numbers");
    out.push(b'\n');
    (out.len() - start) as u64
}
