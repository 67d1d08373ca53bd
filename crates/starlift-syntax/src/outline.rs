//! A tree flattened to labelled rows in preorder: the text form of the AST and of the HIR.

use std::fmt::{self, Write};
use std::ops::Range;

/// A tree as rows, each parent before its children.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// The nodes. The first is the root.
    pub rows: Vec<OutlineRow>,
}

/// One node of an [`Outline`].
#[derive(Clone, Debug)]
pub struct OutlineRow {
    /// 0 for the root.
    pub depth: usize,
    /// What the node is.
    pub label: String,
    /// The bytes of the pattern that it came from.
    pub span: Option<Range<usize>>,
}

impl fmt::Display for Outline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for row in &self.rows {
            write!(f, "{:1$}{2}", "", row.depth * 2, row.label)?;
            if let Some(span) = &row.span {
                write!(f, "  @{span:?}")?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

/// `text` with each character that a terminal would not show, other than a space, as an escape.
pub fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        push_visible(&mut shown, c);
    }
    shown
}

pub(crate) fn push_visible(out: &mut String, c: char) {
    // `escape_debug` knows which characters are unassigned, invisible or combining.
    let _ = match c {
        '\t' => out.write_str(r"\t"),
        '\n' => out.write_str(r"\n"),
        '\r' => out.write_str(r"\r"),
        ' '..='~' => out.write_char(c),
        '\0'..='\x7F' => write!(out, r"\x{:02X}", u32::from(c)),
        _ if c.escape_debug().len() > 1 => write!(out, r"\x{{{:X}}}", u32::from(c)),
        _ => out.write_char(c),
    };
}
