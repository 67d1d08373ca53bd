//! Reads a text file as people save it. A byte-order mark names the encoding; without one
//! `--encoding` does, and without that the file must be UTF-8: nothing is guessed. Callers see
//! UTF-8 with LF line ends and no mark.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::{DecoderResult, UTF_8};

/// The largest file that is read into memory whole.
pub const SIZE_LIMIT: u64 = 64 << 20;

/// The `--encoding` flag, to flatten into a subcommand's arguments.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct Encoding {
    /// Encoding of files that have no byte-order mark, such as windows-1252, shift_jis or utf-16le
    /// [default: utf-8]
    #[arg(long, value_name = "NAME", value_parser = parse_label)]
    encoding: Option<&'static encoding_rs::Encoding>,
}

impl Encoding {
    /// The encoding that the user named, if any.
    pub fn named(self) -> Option<&'static encoding_rs::Encoding> {
        self.encoding
    }

    /// Reads a whole file, or standard input for `-`, of up to [`SIZE_LIMIT`] bytes.
    pub fn read(self, path: &Path) -> Result<String> {
        self.read_at_most(path, SIZE_LIMIT)
    }

    /// Reads a whole file, or standard input for `-`, of up to `limit` bytes.
    pub fn read_at_most(self, path: &Path, limit: u64) -> Result<String> {
        let text = read_bytes(path, limit).and_then(|bytes| self.decode(&bytes));
        text.with_context(|| format!("cannot read {}", name(path)))
    }

    /// The same, with the file's own line ends. A UTF-8 file also keeps its byte-order mark, so that
    /// offsets in the text are the file's.
    pub fn read_as_saved(self, path: &Path, limit: u64) -> Result<String> {
        let text = read_bytes(path, limit).and_then(|bytes| {
            let mark = if bytes.starts_with("\u{feff}".as_bytes()) { "\u{feff}" } else { "" };
            Ok(mark.to_owned() + &self.characters(&bytes)?)
        });
        text.with_context(|| format!("cannot read {}", name(path)))
    }

    /// Decodes a whole file's bytes.
    pub fn decode(self, bytes: &[u8]) -> Result<String> {
        self.characters(bytes).map(with_lf_line_ends)
    }

    fn characters(self, bytes: &[u8]) -> Result<String> {
        refuse_utf32(bytes)?;
        let (encoding, mark) =
            encoding_rs::Encoding::for_bom(bytes).unwrap_or((self.encoding.unwrap_or(UTF_8), 0));
        let bytes = &bytes[mark..];
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let capacity = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
        let mut text = String::with_capacity(capacity.context("the file is too large")?);
        let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
        let line_end = if bytes.contains(&b'\n') { '\n' } else { '\r' };
        let line_at = |offset: usize| text[..offset].matches(line_end).count() + 1;
        if let Some(nul) = text.find('\0') {
            bail!(
                "line {} has a NUL byte, so this is not text; if it is UTF-16 without a byte-order \
                 mark, pass --encoding utf-16le or --encoding utf-16be",
                line_at(nul)
            );
        }
        ensure!(
            result == DecoderResult::InputEmpty,
            "line {} is not valid {}; name the file's encoding, as in --encoding windows-1252",
            line_at(text.len()),
            encoding.name()
        );
        Ok(text)
    }
}

/// Whether the path stands for standard input.
pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call the input at this path.
pub fn name(path: &Path) -> String {
    if is_stdin(path) { "standard input".to_owned() } else { path.display().to_string() }
}

/// Fails on a UTF-32 byte-order mark, which would otherwise pass for UTF-16's.
pub fn refuse_utf32(start: &[u8]) -> io::Result<()> {
    if start.starts_with(b"\xFF\xFE\0\0") || start.starts_with(b"\0\0\xFE\xFF") {
        return Err(io::Error::other("UTF-32 is not supported; save the file as UTF-8"));
    }
    Ok(())
}

fn parse_label(label: &str) -> Result<&'static encoding_rs::Encoding, &'static str> {
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).ok_or(
        "unknown encoding; use a name from the WHATWG Encoding Standard, such as utf-16le, \
         windows-1252, koi8-r, shift_jis or gbk",
    )
}

/// Reads a whole file, or standard input for `-`, as it is.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let source: Box<dyn Read> =
        if is_stdin(path) { Box::new(io::stdin().lock()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    source.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= limit, "it is larger than the limit of {limit} bytes");
    Ok(bytes)
}

/// A lone CR ends a line only in a file that has no LF.
fn with_lf_line_ends(text: String) -> String {
    match (text.contains('\r'), text.contains('\n')) {
        (false, _) => text,
        (true, true) => text.replace("\r\n", "\n"),
        (true, false) => text.replace('\r', "\n"),
    }
}
