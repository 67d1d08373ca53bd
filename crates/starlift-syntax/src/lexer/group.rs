//! What follows `(`: a name, flags, look-around, or a construct that is refused by name.

use super::{Group, Kind, Lexer};
use crate::config::{Dialect, Flag, Flags};
use crate::error::{Cause, Fault};
use crate::look::Side;

/// What may follow `(?`, besides a name or flags.
const OPENERS: [(&str, Result<Group, Cause>); 15] = [
    (":", Ok(Group::Plain)),
    ("=", Ok(Group::Around { side: Side::Ahead, negated: false })),
    ("!", Ok(Group::Around { side: Side::Ahead, negated: true })),
    ("<=", Ok(Group::Around { side: Side::Behind, negated: false })),
    ("<!", Ok(Group::Around { side: Side::Behind, negated: true })),
    (">", Ok(Group::Atomic)),
    ("P=", Err(Cause::BackReference)),
    ("P>", Err(Cause::Recursion)),
    ("&", Err(Cause::Recursion)),
    ("(", Err(Cause::Conditional)),
    ("|", Err(Cause::BranchReset)),
    ("[", Err(Cause::ClassOfPerl)),
    ("C", Err(Cause::Verb)),
    ("*", Err(Cause::Verb)),
    ("<*", Err(Cause::Verb)),
];

/// What PCRE's `(?^)` turns off.
const RESET: [Flag; 6] = [
    Flag::CaseInsensitive,
    Flag::MultiLine,
    Flag::NamedOnly,
    Flag::DotAll,
    Flag::Verbose,
    Flag::VerboseClasses,
];

impl Lexer<'_> {
    pub(super) fn group_opener(&mut self, start: usize) -> Result<Kind, Fault> {
        let (outer, is_pcre) = (self.flags, self.dialect == Dialect::Pcre);
        if is_pcre
            && start == 0
            && let Some(settings) = self.settings()?
        {
            return Ok(settings);
        }
        // In the default dialect, `(*` before anything but a name is a repeat of nothing.
        let is_named = matches!(self.rest().as_bytes(), [b'*', b'A'..=b'Z', ..]);
        let has_verbs = is_pcre || is_named && self.dialect == Dialect::Default;
        let group = if is_pcre && let Some(group) = self.worded_group() {
            group
        } else if has_verbs && self.eat("*") {
            return Err(Cause::Verb.at(self.since(start)));
        } else if !self.eat_past_ignored("?") {
            if outer.has(Flag::NamedOnly) { Group::Plain } else { Group::Capturing { name: None } }
        } else if let Some(&(_, group)) = OPENERS.iter().find(|(text, _)| self.eat(text)) {
            group.map_err(|cause| cause.at(self.since(start)))?
        } else if self.eat_recursion() {
            return Err(Cause::Recursion.at(self.since(start)));
        } else if self.eat("P<") || self.eat("<") {
            self.group_name(start, '>')?
        } else if is_pcre && self.eat("'") {
            self.group_name(start, '\'')?
        } else {
            self.flag_changes(start)?;
            if self.take() == Some(')') {
                return Ok(Kind::SetFlags);
            }
            Group::Plain
        };
        self.captures += u32::from(matches!(group, Group::Capturing { .. }));
        self.is_beyond_regex |= matches!(group, Group::Around { .. } | Group::Atomic);
        self.outer_flags.push(outer);
        Ok(Kind::Open(group))
    }

    /// The start of `1)`, `-1)` or `R)`. The last is a flag in the default dialect.
    fn eat_recursion(&mut self) -> bool {
        let len = match self.rest().as_bytes() {
            [b'0'..=b'9', ..] => 1,
            [b'+' | b'-', b'0'..=b'9', ..] => 2,
            [b'R', ..] if self.dialect != Dialect::Default => 1,
            _ => 0,
        };
        self.at += len;
        len > 0
    }

    fn group_name(&mut self, opener: usize, close: char) -> Result<Group, Fault> {
        let start = self.at;
        loop {
            let first = self.at == start;
            match self.peek() {
                None => return Err(Cause::NameUnclosed.at(self.since(opener))),
                Some(c) if c == close && !first => break,
                Some(c) if c == '_' || c.is_alphabetic() => {}
                // An identifier of Python may have marks and some symbols too.
                Some(c) if !c.is_ascii() && self.dialect == Dialect::Python => {}
                Some(c) if !first && (c.is_numeric() || ".[]".contains(c)) => {}
                Some(_) => return Err(Cause::NameInvalid.at(self.next_char())),
            }
            self.take();
        }
        let name = Some(self.since(start));
        self.take();
        Ok(Group::Capturing { name })
    }

    /// Applies flags such as `im-x`, and stops before the `:` or `)` that ends them.
    fn flag_changes(&mut self, opener: usize) -> Result<(), Fault> {
        let (dialect, is_pcre) = (self.dialect, self.dialect == Dialect::Pcre);
        let resets = is_pcre && self.eat("^");
        if resets {
            self.flags = RESET.iter().fold(self.flags, |flags, &flag| flags.with(flag, false));
        }
        let (mut seen, mut on, mut needs_flag) = (Flags::default(), true, true);
        let mut is_doubled = false;
        loop {
            let here = self.next_char();
            match self.peek() {
                None => return Err(Cause::GroupUnclosed.at(self.since(opener))),
                Some(':' | ')') if needs_flag && !is_pcre => {
                    return Err(Cause::FlagMissing.at(here));
                }
                Some(':' | ')') => return Ok(()),
                Some('-') if resets => return Err(Cause::FlagsReset.at(here)),
                Some('-') if !on => return Err(Cause::FlagRepeated.at(here)),
                Some('-') => (on, needs_flag) = (false, true),
                Some(letter) => {
                    let cause = match (letter, dialect) {
                        ('J' | 'a' | 'r', Dialect::Pcre) | ('L', Dialect::Python) => {
                            Cause::FlagUnsupported
                        }
                        _ => Cause::FlagUnknown,
                    };
                    let flag = Flag::from_letter(letter, dialect).ok_or(cause.at(here))?;
                    if seen.has(flag) && dialect == Dialect::Default {
                        return Err(Cause::FlagRepeated.at(here));
                    }
                    self.flags = match flag {
                        Flag::Verbose => {
                            // Only two in a row make `xx`, wherever in these flags they stand.
                            is_doubled |= self.rest().starts_with("xx");
                            self.flags.with(Flag::VerboseClasses, on && is_pcre && is_doubled)
                        }
                        Flag::Unicode => self.flags.with(Flag::Ascii, false),
                        _ => self.flags,
                    }
                    .with(flag, on);
                    (seen, needs_flag) = (seen.with(flag, true), false);
                }
            }
            self.take();
        }
    }
}
