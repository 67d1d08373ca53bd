//! `starlift text diff --files`. A patch has to rebuild the new file exactly, so the files are
//! compared as the bytes that they are, and a note says when they differ in how they were saved.
//! They are decoded first only on request, or if one is UTF-16, which has no lines to `patch`.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::builder::styling::{AnsiColor, Style};
use starlift_text::diff::unified;

use crate::input::{self, Encoding};
use crate::output;
use crate::status::Status;

/// The unchanged lines shown around a change, as in `diff -u`.
const CONTEXT: usize = 3;

#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Options {
    /// Ignore how the files were saved: encoding, byte-order mark, line ends and final newline.
    /// --encoding implies this
    #[arg(long, requires = "files")]
    normalize: bool,
    #[command(flatten)]
    encoding: Encoding,
}

pub fn run(old: &Path, new: &Path, options: Options, color: bool) -> Result<Status> {
    ensure!(
        !(input::is_stdin(old) && input::is_stdin(new)),
        "only one of the two files can be standard input"
    );
    let mut files = [File::read(old)?, File::read(new)?];
    let requested = options.normalize || options.encoding.named().is_some();
    let wide = files.iter().find(|file| file.is_wide()).map(|file| input::name(file.path));
    if requested || wide.is_some() {
        for file in &mut files {
            file.normalize(options.encoding)?;
        }
    }
    let [old, new] = &files;
    let hunks = unified(&old.bytes, &new.bytes, CONTEXT);
    if hunks.is_empty() {
        return Ok(Status::Success);
    }
    let mut patch = format!("--- {}\n+++ {}\n", old.label(), new.label()).into_bytes();
    patch.extend(if color { painted(&hunks)? } else { hunks });
    output::print(patch)?;

    let note = match wide {
        _ if requested => None,
        Some(name) => Some(format!("{name} is UTF-16; the diff is of the text as UTF-8 with LF")),
        None => old.saved_unlike(new).or_else(|| new.saved_unlike(old)),
    };
    if let Some(note) = note {
        crate::subject::note(note);
    }
    Ok(Status::Negative)
}

/// The text of one of two files that share an `--encoding` flag.
pub fn read_text(path: &Path, encoding: Encoding) -> Result<String> {
    File::read(path)?.decode(encoding)
}

struct File<'a> {
    path: &'a Path,
    bytes: Vec<u8>,
}

impl<'a> File<'a> {
    fn read(path: &'a Path) -> Result<File<'a>> {
        let bytes = input::read_bytes(path, input::SIZE_LIMIT);
        Ok(File { path, bytes: bytes.with_context(|| cannot_read(path))? })
    }

    /// Whether this is UTF-16, or else no text at all, which decoding then reports.
    fn is_wide(&self) -> bool {
        matches!(self.bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) || self.bytes.contains(&0)
    }

    fn decode(&self, encoding: Encoding) -> Result<String> {
        // A file in a legacy encoding is most often compared with one in UTF-8.
        let is_utf8 = !self.is_wide() && str::from_utf8(&self.bytes).is_ok();
        let is_legacy = encoding.named().is_some_and(|named| named.is_ascii_compatible());
        let encoding = if is_utf8 && is_legacy { Encoding::default() } else { encoding };
        encoding.decode(&self.bytes).with_context(|| cannot_read(self.path))
    }

    fn normalize(&mut self, encoding: Encoding) -> Result<()> {
        self.bytes = self.decode(encoding)?.into();
        if self.bytes.last().is_some_and(|&last| last != b'\n') {
            self.bytes.push(b'\n');
        }
        Ok(())
    }

    /// Names an invisible difference, which makes lines that look the same count as changed.
    fn saved_unlike(&self, other: &File) -> Option<String> {
        let has_mark = |file: &File| file.bytes.starts_with("\u{FEFF}".as_bytes());
        let has_cr = |file: &File| file.bytes.contains(&b'\r');
        let is_utf8 = |file: &File| str::from_utf8(&file.bytes).is_ok();
        let (cause, flag) = if !is_utf8(self) && is_utf8(other) && !other.bytes.is_ascii() {
            ("an encoding other than UTF-8", "--encoding NAME")
        } else if has_cr(self) && !has_cr(other) && other.bytes.contains(&b'\n') {
            ("CRLF or CR line ends", "--normalize")
        } else if has_mark(self) && !has_mark(other) {
            ("a byte-order mark", "--normalize")
        } else {
            return None;
        };
        Some(format!("only {} has {cause}; to ignore that, pass {flag}", input::name(self.path)))
    }

    /// The name as GNU diff writes it: in C's quotes if it has a space, a quote, a backslash or
    /// anything but ASCII, since `patch` trims a bare name and ends it at white space.
    fn label(&self) -> String {
        let name = self.path.as_os_str().as_encoded_bytes();
        let escape = |&byte: &u8| match byte {
            b'"' | b'\\' => format!("\\{}", char::from(byte)),
            b' '..=b'~' => char::from(byte).to_string(),
            7..=13 => format!("\\{}", char::from(b"abtnvfr"[usize::from(byte - 7)])),
            _ => format!("\\{byte:03o}"),
        };
        let escaped: String = name.iter().map(escape).collect();
        let is_plain = escaped.len() == name.len() && !name.contains(&b' ');
        if is_plain { escaped } else { format!("\"{escaped}\"") }
    }
}

fn cannot_read(path: &Path) -> String {
    format!("cannot read {}", input::name(path))
}

fn painted(hunks: &[u8]) -> io::Result<Vec<u8>> {
    let mut out = Vec::new();
    for line in hunks.split(|&byte| byte == b'\n').filter(|line| !line.is_empty()) {
        let style = match line[0] {
            b'-' => AnsiColor::Red.on_default(),
            b'+' => AnsiColor::Green.on_default(),
            b'@' => AnsiColor::Cyan.on_default(),
            _ => Style::new(),
        };
        write!(out, "{style}")?;
        out.extend(line);
        writeln!(out, "{style:#}")?;
    }
    Ok(out)
}
