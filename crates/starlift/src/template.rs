//! Replacement templates, such as `$1-${name}`, read as a series of pieces.
//!
//! No template is an error: a `$` that starts no reference stands for itself. Pieces are cut only
//! beside ASCII characters, so the ranges are valid in a `str` too.

use std::ops::Range;

pub(crate) enum Piece<'t> {
    /// A part of the template to copy.
    Literal(Range<usize>),
    Index(usize),
    Name(&'t str),
}

pub(crate) struct Template<'t> {
    text: &'t [u8],
    at: usize,
}

impl<'t> Template<'t> {
    #[inline]
    pub(crate) fn new(text: &'t [u8]) -> Self {
        Template { text, at: 0 }
    }
}

impl<'t> Iterator for Template<'t> {
    type Item = Piece<'t>;

    #[inline]
    fn next(&mut self) -> Option<Piece<'t>> {
        let start = self.at;
        let (piece, len) = match &self.text[start..] {
            [] => return None,
            [b'$', b'$', ..] => (Piece::Literal(start..start + 1), 2),
            [b'$', rest @ ..] if let Some((piece, len)) = reference(rest) => (piece, 1 + len),
            [_, rest @ ..] => {
                let len = 1 + rest.iter().take_while(|&&byte| byte != b'$').count();
                (Piece::Literal(start..start + len), len)
            }
        };
        self.at += len;
        Some(piece)
    }
}

/// Reads the reference that follows a `$`, and says how long it is.
fn reference(text: &[u8]) -> Option<(Piece<'_>, usize)> {
    let (name, len) = match text.strip_prefix(b"{") {
        Some(inside) => {
            let len = inside.iter().position(|&byte| byte == b'}')?;
            (&inside[..len], len + 2)
        }
        None => {
            match text.iter().take_while(|&&b| b == b'_' || b.is_ascii_alphanumeric()).count() {
                0 => return None,
                len => (&text[..len], len),
            }
        }
    };
    if let [digit @ b'0'..=b'9'] = name {
        return Some((Piece::Index(usize::from(digit - b'0')), len));
    }
    let name = str::from_utf8(name).ok()?;
    Some((name.parse().map_or(Piece::Name(name), Piece::Index), len))
}
