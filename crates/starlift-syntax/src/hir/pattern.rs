//! HIR back to pattern text.
//!
//! The text sets each flag where it needs it, and groups only where precedence asks, so it nests
//! no deeper than it must.

use std::fmt::Write;

use super::{Capture, Class, Folding, Hir, HirKind, List, Repeat};
use crate::outline::visible;

impl Hir {
    /// A pattern that parses to this expression, under default flags with the same line terminator
    /// and `utf8` setting. Groups lose their names, and are numbered afresh.
    pub fn to_pattern(&self) -> String {
        let mut out = String::new();
        self.write_pattern(&mut out);
        out
    }

    fn write_pattern(&self, out: &mut String) {
        if let Some(list) = self.list() {
            return write_list(out, list);
        }
        match self.kind() {
            HirKind::Empty => {}
            HirKind::Literal(bytes) => write_literal(out, bytes),
            HirKind::Class(class) => write_class(out, class),
            HirKind::Look(look) => *out += &look.to_string(),
            HirKind::Repeat(repeat) => {
                repeat.sub.write_grouped(out, !repeat.sub.is_atom());
                write_operator(out, repeat);
            }
            HirKind::Around(around) => {
                around.sub.write_within(out, around.side.opener(around.negated))
            }
            HirKind::Atomic(sub) => sub.write_within(out, "(?>"),
            HirKind::Capture(Capture { index: 0, .. }) => *out += r"\K",
            HirKind::Capture(capture) => capture.sub.write_within(out, "("),
            HirKind::Concat(parts) => {
                for part in parts {
                    part.write_grouped(
                        out,
                        matches!(part.node(), None | Some(HirKind::Alternation(_))),
                    );
                }
            }
            HirKind::Alternation(branches) => {
                for (i, branch) in branches.iter().enumerate() {
                    *out += if i > 0 { "|" } else { "" };
                    branch.write_pattern(out);
                }
            }
        }
    }

    fn write_grouped(&self, out: &mut String, grouped: bool) {
        if grouped { self.write_within(out, "(?:") } else { self.write_pattern(out) }
    }

    fn write_within(&self, out: &mut String, opener: &str) {
        *out += opener;
        self.write_pattern(out);
        out.push(')');
    }

    fn is_atom(&self) -> bool {
        let Some(kind) = self.node() else { return false };
        match kind {
            HirKind::Literal(bytes) => str::from_utf8(bytes).is_ok_and(|s| s.chars().count() == 1),
            HirKind::Class(_) | HirKind::Look(_) | HirKind::Capture(_) => true,
            HirKind::Around(_) | HirKind::Atomic(_) => true,
            _ => false,
        }
    }
}

fn write_list(out: &mut String, list: &List) {
    let (open, close) = match list.folding() {
        Folding::Exact => ("", ""),
        Folding::Ascii => ("(?i-u:", ")"),
        Folding::Unicode => ("(?i:", ")"),
    };
    for (index, string) in list.strings().enumerate() {
        *out += if index == 0 { open } else { "|" };
        crate::escape_into(out, string);
    }
    *out += close;
}

fn write_literal(out: &mut String, bytes: &[u8]) {
    for chunk in bytes.utf8_chunks() {
        *out += &visible(&crate::escape(chunk.valid()));
        for byte in chunk.invalid() {
            let _ = write!(out, r"(?-u:\x{byte:02X})");
        }
    }
}

fn write_class(out: &mut String, class: &Class) {
    let _ = match class {
        _ if class.is_empty() => out.write_str("[a&&b]"),
        Class::Unicode(set) => out.write_str(&set.spelled()),
        Class::Bytes(set) => write!(out, "(?-u:{set})"),
    };
}

fn write_operator(out: &mut String, repeat: &Repeat) {
    let _ = match (repeat.min, repeat.max) {
        (0, Some(1)) => out.write_str("?"),
        (0, None) => out.write_str("*"),
        (1, None) => out.write_str("+"),
        (min, None) => write!(out, "{{{min},}}"),
        (min, Some(max)) if min == max => write!(out, "{{{min}}}"),
        (min, Some(max)) => write!(out, "{{{min},{max}}}"),
    };
    *out += if repeat.greedy { "" } else { "?" };
}
