//! What a yacc file has for the program that it generates, all of which is passed over: actions, the
//! prologue, types, and the names by which an action calls its symbols.

use starlift_codegen::after_block;

use super::at;
use super::words::Cursor;
use crate::Error;

/// No type is longer. It keeps a line of `<` from taking quadratic time.
const MAX_TYPE_LEN: usize = 200;

impl Cursor<'_> {
    /// Passes `%{ ... %}`, if that comes next.
    pub(super) fn prologue(&mut self) -> Result<bool, Error> {
        let Some(inside) = self.rest.strip_prefix("%{") else { return Ok(false) };
        let unclosed = || at(self.line, "`%{` has no closing `%}`");
        self.leave(inside.split_once("%}").ok_or_else(unclosed)?.1);
        Ok(true)
    }

    /// Passes `{ ... }`, if that comes next.
    pub(super) fn block(&mut self) -> Result<bool, Error> {
        if !self.rest.starts_with('{') {
            return Ok(false);
        }
        self.leave(
            after_block(self.rest).ok_or_else(|| at(self.line, "the code has no closing `}`"))?,
        );
        Ok(true)
    }

    /// Passes an action, with what may stand before it: a type, old yacc's `=`, or a predicate's `%?`.
    pub(super) fn action(&mut self) -> Result<bool, Error> {
        let mut after = *self;
        if after.type_tag() || after.eat("=") || after.eat("%?") {
            after.leave(after.rest.trim_start());
        }
        let is_action = after.block()?;
        if is_action {
            *self = after;
        }
        Ok(is_action)
    }

    /// Passes a type such as `<std::vector<int>>`, if one comes next.
    pub(super) fn type_tag(&mut self) -> bool {
        let begins = |rest: &str| rest.starts_with(|c: char| c.is_alphabetic() || "_:".contains(c));
        if !self.rest.strip_prefix('<').is_some_and(|rest| begins(rest.trim_start_matches(' '))) {
            return false;
        }
        let mut depth = 0;
        let mut line = self.rest.bytes().take(MAX_TYPE_LEN).take_while(|&byte| byte != b'\n');
        let end = line.position(|byte| {
            depth += i32::from(byte == b'<') - i32::from(byte == b'>');
            depth == 0
        });
        end.map(|end| self.leave(&self.rest[end + 1..])).is_some()
    }

    /// Passes a name such as the `[left]` of `exp[left]`, if one comes next.
    pub(super) fn reference(&mut self) -> bool {
        let mut after = *self;
        let is_reference =
            self.is_yacc && after.eat("[") && after.name().is_some() && after.eat("]");
        if is_reference {
            *self = after;
        }
        is_reference
    }
}
