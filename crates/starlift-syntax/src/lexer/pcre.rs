//! What only PCRE has: settings at the start of a pattern, groups that are named by a word, and its
//! own rule for where a POSIX class ends.

use super::{Atom, Group, Kind, Lexer, Span, posix_ranges};
use crate::config::Flag;
use crate::error::{Cause, Fault};
use crate::look::Side;

/// Settings that change no match: they tune PCRE2's search, or ask for what is so anyway.
const IDLE_SETTINGS: [&str; 5] =
    ["NO_AUTO_POSSESS", "NO_DOTSTAR_ANCHOR", "NO_JIT", "NO_START_OPT", "BSR_UNICODE"];
/// Bounds on backtracking, of which there is none here. Each takes a number.
const LIMITS: [&str; 4] = ["LIMIT_DEPTH", "LIMIT_HEAP", "LIMIT_MATCH", "LIMIT_RECURSION"];

impl<'p> Lexer<'p> {
    /// Takes the settings that the pattern begins with, such as `(*UTF)(*UCP)`, as one token. `None`
    /// if there is none that starlift has.
    pub(super) fn settings(&mut self) -> Result<Option<Kind>, Fault> {
        let (mut end, mut utf, mut ucp) = (0, false, false);
        while let Some((name, _)) =
            self.pattern[end..].strip_prefix("(*").and_then(|rest| rest.split_once(')'))
        {
            let is_number = |text: &str| !text.starts_with('+') && text.parse::<u32>().is_ok();
            match (name, name.split_once('=')) {
                ("UTF" | "UTF8", _) => utf = true,
                ("UCP", _) => ucp = true,
                ("LF", _) if self.lf_ends_lines => {}
                (_, Some((limit, number))) if LIMITS.contains(&limit) && is_number(number) => {}
                _ if IDLE_SETTINGS.contains(&name) => {}
                _ => break,
            }
            end += name.len() + "(*)".len();
        }
        if end == 0 {
            return Ok(None);
        }
        self.at = end;
        // Unicode mode is both of them, so they matter only if the builder has turned it off.
        if !self.flags.has(Flag::Unicode) {
            if ucp && !utf {
                return Err(Cause::PropertiesOfBytes.at(self.since(0)));
            }
            self.flags = self.flags.with(Flag::Unicode, utf).with(Flag::AsciiClasses, !ucp);
        }
        Ok(Some(Kind::SetFlags))
    }

    /// The rest of an opener such as `(*atomic:`.
    pub(super) fn worded_group(&mut self) -> Option<Group> {
        let around = |side, negated| Group::Around { side, negated };
        let rest = self.rest().strip_prefix('*')?;
        let after = rest.trim_start_matches(|c: char| c.is_ascii_lowercase() || c == '_');
        let word = &rest[..rest.len() - after.len()];
        let group = match word {
            _ if !after.starts_with(':') => return None,
            "atomic" => Group::Atomic,
            "pla" | "positive_lookahead" => around(Side::Ahead, false),
            "nla" | "negative_lookahead" => around(Side::Ahead, true),
            "plb" | "positive_lookbehind" => around(Side::Behind, false),
            "nlb" | "negative_lookbehind" => around(Side::Behind, true),
            _ => return None,
        };
        self.at += word.len() + "*:".len();
        Some(group)
    }

    /// Takes a class such as `[:alpha:]`, if one comes next.
    pub(super) fn pcre_posix_class(&mut self) -> Result<Option<Atom>, Fault> {
        let Some((name, span)) = self.posix_item(self.at)? else { return Ok(None) };
        let ranges = posix_ranges(name.strip_prefix('^').unwrap_or(name));
        let ranges = ranges.ok_or(Cause::PosixUnknown.at(span))?;
        self.at = span.range().end;
        Ok(Some(Atom::Posix { ranges, negated: name.starts_with('^') }))
    }

    /// The inside and the span of the `[:...:]` at `start`, if there is one. `[.a.]` and `[=a=]` are
    /// errors. A `]` or another opener of the same kind shows that the bracket was a mere character.
    pub(super) fn posix_item(&self, start: usize) -> Result<Option<(&'p str, Span)>, Fault> {
        let bytes = self.pattern.as_bytes();
        let [b'[', mark @ (b':' | b'.' | b'='), ..] = bytes[start..] else { return Ok(None) };
        let mut at = start + 2;
        loop {
            at += match bytes[at..] {
                [b'\\', b']' | b'\\', ..] => 2,
                [b'[', next, ..] if next == mark => return Ok(None),
                [last, b']', ..] if last == mark => break,
                [] | [b']', ..] => return Ok(None),
                _ => 1,
            };
        }
        let span = Span::new(start, at + 2);
        if mark != b':' {
            return Err(Cause::PosixCollating.at(span));
        }
        Ok(Some((&self.pattern[start + 2..at], span)))
    }
}
