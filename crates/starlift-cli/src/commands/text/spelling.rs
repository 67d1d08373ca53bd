//! How bytes are shown. The algorithms work on bytes, and a part of a character has no glyph.

use starlift_text::search::State;

/// A byte on its own: itself if it is visible ASCII, and otherwise two hexadecimal digits.
pub fn byte(byte: u8) -> String {
    match byte {
        b' ' => "␣".to_owned(),
        _ if byte.is_ascii_graphic() => char::from(byte).to_string(),
        _ => format!("{byte:02X}"),
    }
}

/// Bytes at one column each, so that offsets line up: `·` stands for all but printable ASCII.
pub fn columns(bytes: &[u8]) -> String {
    bytes.iter().map(|&b| if matches!(b, b' '..=b'~') { char::from(b) } else { '·' }).collect()
}

/// The prefix that each state of a trie spells, or the end of it if it is long.
pub fn prefixes(states: &[State]) -> Vec<String> {
    /// Whole prefixes would take space quadratic in a needle's length.
    const SHOWN: usize = 24;
    let mut ends = vec![Vec::new(); states.len()];
    for (id, state) in states.iter().enumerate() {
        for (byte, child) in state.edges() {
            ends[child] = [&ends[id][ends[id].len().saturating_sub(SHOWN)..], &[byte]].concat();
        }
    }
    let spell = |end: &Vec<u8>| match end.len() {
        0 => "ε".to_owned(),
        1..=SHOWN => text(end),
        _ => format!("…{}", text(&end[1..])),
    };
    ends.iter().map(spell).collect()
}

/// Whole characters as themselves, and stray bytes and control characters as escapes.
pub fn text(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                ' ' => text.push('␣'),
                _ if c.is_control() => text.extend(c.escape_default()),
                _ => text.push(c),
            }
        }
        text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
    }
    text
}
