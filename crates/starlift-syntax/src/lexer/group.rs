//! What follows `(`: a name, flags, or a construct of other engines that is refused by name.

use super::{Group, Kind, Lexer};
use crate::config::{Flag, Flags};
use crate::error::{Cause, Fault};

/// What may follow `(?` elsewhere.
const UNSUPPORTED: [(&str, Cause); 11] = [
    ("=", Cause::LookAhead),
    ("!", Cause::LookAhead),
    ("<=", Cause::LookBehind),
    ("<!", Cause::LookBehind),
    ("P=", Cause::BackReference),
    (">", Cause::AtomicGroup),
    ("#", Cause::CommentGroup),
    ("P>", Cause::Recursion),
    ("&", Cause::Recursion),
    ("(", Cause::Recursion),
    ("1", Cause::Recursion),
];

impl Lexer<'_> {
    pub(super) fn group_opener(&mut self, start: usize) -> Result<Kind, Fault> {
        let outer = self.flags;
        let group = if !self.eat_past_ignored("?") {
            Group::Capturing { name: None }
        } else if self.eat(":") {
            Group::Plain
        } else if let Some(&(_, cause)) = UNSUPPORTED.iter().find(|(text, _)| self.eat(text)) {
            return Err(cause.at(self.since(start)));
        } else if self.eat("P<") || self.eat("<") {
            self.group_name(start)?
        } else {
            self.flag_changes(start)?;
            if self.take() == Some(')') {
                return Ok(Kind::SetFlags);
            }
            Group::Plain
        };
        self.outer_flags.push(outer);
        Ok(Kind::Open(group))
    }

    fn group_name(&mut self, opener: usize) -> Result<Group, Fault> {
        let start = self.at;
        loop {
            let first = self.at == start;
            match self.peek() {
                None => return Err(Cause::NameUnclosed.at(self.since(opener))),
                Some('>') if !first => break,
                Some(c) if c == '_' || c.is_alphabetic() => {}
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
        let (mut seen, mut on, mut needs_flag) = (Flags::default(), true, true);
        loop {
            let here = self.next_char();
            match self.peek() {
                None => return Err(Cause::GroupUnclosed.at(self.since(opener))),
                Some(':' | ')') if needs_flag => return Err(Cause::FlagMissing.at(here)),
                Some(':' | ')') => return Ok(()),
                Some('-') if !on => return Err(Cause::FlagRepeated.at(here)),
                Some('-') => (on, needs_flag) = (false, true),
                Some(letter) => {
                    let flag = Flag::from_letter(letter).ok_or(Cause::FlagUnknown.at(here))?;
                    if seen.has(flag) {
                        return Err(Cause::FlagRepeated.at(here));
                    }
                    (seen, needs_flag) = (seen.with(flag, true), false);
                    self.flags = self.flags.with(flag, on);
                }
            }
            self.take();
        }
    }
}
