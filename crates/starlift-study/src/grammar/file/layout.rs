//! Cuts a file into rules, patterns and declarations.
//!
//! A rule begins with a name and an arrow, at the start of a line or after a `;`. It goes on over the
//! lines that begin with `|` or are indented further. In a yacc file lines do not matter.

use starlift_codegen::Role;

use super::words::Cursor;
use super::{File, Gap, Lexeme, Rule, Spelled, Word, at};
use crate::Error;

const UNKNOWN_LINE: &str = "expected `name -> symbols`, `| symbols` or `NAME = pattern`";

struct Layout<'t> {
    cursor: Cursor<'t>,
    file: File,
    rules: Vec<Rule>,
    /// The column of the last rule's name, if that rule may go on.
    open: Option<usize>,
    /// Whether the file has signs that only code has, so that braces are actions.
    uses_values: bool,
    has_statements: bool,
}

/// The file without its productions, and its rules.
pub(super) fn read(text: &str) -> Result<(File, Vec<Rule>), Error> {
    let mut starts = text.lines().map(|line| line.trim_start_matches('\u{feff}').trim_start());
    let is_yacc = starts.any(|line| line.starts_with('%') && line.contains("%%"));
    let mut layout = Layout {
        cursor: Cursor {
            rest: text,
            line: 1,
            column: 0,
            is_yacc,
            is_wirth: !is_yacc && is_wirth(text),
        },
        file: File { is_yacc, ..File::default() },
        rules: Vec::new(),
        open: None,
        uses_values: text.contains("$$") || text.contains("$1"),
        has_statements: text.match_indices(';').any(|(at, _)| {
            !text[..at].ends_with(char::is_whitespace)
                && text[at + 1..].trim_start().starts_with('}')
        }),
    };
    layout.cursor.gap(false)?;
    let (mut gap, mut sections) = (Gap::LineEnd, 1);
    while !layout.cursor.rest.is_empty() && sections < 3 {
        if is_yacc && layout.cursor.eat("%%") {
            (sections, layout.open) = (sections + 1, None);
        } else {
            layout.next(gap)?;
        }
        if sections < 3 {
            let in_rule = layout.open.is_some() && layout.last() != Some(&Word::Semicolon);
            gap = layout.cursor.gap(in_rule)?;
        }
    }
    layout.rules.iter().try_for_each(|rule| check_lines(rule, is_yacc))?;
    Ok((layout.file, layout.rules))
}

/// Whether `=` is the arrow: no line begins with another, and some line ends as such a rule does.
fn is_wirth(text: &str) -> bool {
    let cursor = |rest| Cursor { rest, line: 1, column: 0, is_yacc: false, is_wirth: true };
    let starts = text.match_indices('\n').map(|(at, _)| at + 1);
    let mut arrows = [0].into_iter().chain(starts).filter_map(|at| {
        let line = text[at..]
            .trim_start_matches(|c: char| c != '\n' && c.is_whitespace() || c == '\u{feff}');
        Some(cursor(line).head()?.1)
    });
    let ends_rule = |line: &str| {
        line.split("(*").next().is_some_and(|rule| rule.trim_end().ends_with([';', '.']))
    };
    arrows.next() == Some("=") && arrows.all(|arrow| arrow == "=") && text.lines().any(ends_rule)
}

impl<'t> Cursor<'t> {
    /// Passes `name ->`, if that comes next.
    pub(super) fn head(&mut self) -> Option<(&'t str, &'static str)> {
        let mut after = *self;
        let name = after.name()?;
        after.reference();
        after.gap(false).ok()?;
        let arrow = after.arrow()?;
        *self = after;
        Some((name, arrow))
    }

    /// Passes a line `NAME = pattern`, perhaps after `skip`, if one comes next.
    pub(super) fn pattern(&mut self) -> Option<starlift_codegen::Rule> {
        let mut after = *self;
        let mut line = Cursor { rest: after.take_line(), ..*self };
        let mut name = || {
            let name = line.name();
            line.leave(line.rest.trim_start());
            name
        };
        let first = name()?;
        let second = if first == "skip" { name() } else { None };
        let pattern = line.rest.strip_prefix('=')?.trim();
        // Old yacc has `=` before an action.
        if self.is_yacc && pattern.starts_with('{') {
            return None;
        }
        *self = after;
        let (name, pattern) = (second.unwrap_or(first).into(), pattern.into());
        let role = if second.is_some() { Role::Skipped } else { Role::Token };
        Some(starlift_codegen::Rule { name, pattern, role })
    }
}

impl Layout<'_> {
    fn last(&self) -> Option<&Word> {
        Some(&self.rules.last()?.body.last()?.word)
    }

    /// Reads what comes after `gap`.
    fn next(&mut self, gap: Gap) -> Result<(), Error> {
        let Cursor { line, column, is_yacc, .. } = self.cursor;
        let begins_line = gap == Gap::LineEnd;
        let arrow = self.open.and(self.rules.last()).map(|rule| rule.arrow);
        let mut ahead = self.cursor;
        if let Some(name) = ahead.directive().filter(|name| !name.starts_with("empty")) {
            let is_hint =
                ["dprec", "merge"].contains(&name) || name.starts_with("expect") && !begins_line;
            if arrow.is_some() && (name == "prec" || is_hint) {
                self.cursor = ahead;
                return self.annotation(name, gap);
            } else if begins_line || is_yacc {
                (self.cursor, self.open) = (ahead, None);
                return self.file.declarations.read(
                    name,
                    &mut self.cursor,
                    &mut self.file.warnings,
                );
            }
        }
        if begins_line
            && !self.cursor.is_wirth
            && let Some(token) = self.cursor.pattern()
        {
            if token.pattern.is_empty() {
                return Err(at(line, "there is no pattern after `=`"));
            }
            self.file.patterns.push((token, line));
            self.open = None;
            return Ok(());
        }
        let mut ahead = self.cursor;
        if let Some((name, new)) = ahead.head()
            && (begins_line
                || is_yacc && (new == ":" || arrow.is_none())
                || self.last() == Some(&Word::Semicolon) && arrow == Some(new))
        {
            self.rules.push(Rule { name: name.into(), arrow: new, line, body: Vec::new() });
            (self.cursor, self.open) = (ahead, Some(column));
            return Ok(());
        }
        let has_actions = is_yacc || self.uses_values || self.has_statements && arrow == Some(":");
        let is_code = match arrow {
            Some(_) if is_yacc => self.cursor.action()? || self.cursor.reference(),
            Some(_) => has_actions && self.cursor.block()?,
            None => self.cursor.prologue()? || self.cursor.eat(";"),
        };
        if is_code { Ok(()) } else { self.word(gap) }
    }

    /// Adds the next word to the open rule.
    fn word(&mut self, gap: Gap) -> Result<(), Error> {
        let Cursor { line, column, is_yacc, rest, .. } = self.cursor;
        let follows_bar = self.last() == Some(&Word::Bar);
        let (Some(indent), Some(rule)) = (self.open, self.rules.last_mut()) else {
            let is_bar = rest.starts_with('|');
            return Err(at(line, if is_bar { "`|` continues no rule" } else { UNKNOWN_LINE }));
        };
        let begins_line = gap == Gap::LineEnd;
        // Some books repeat the arrow in place of a `|`.
        let word = if begins_line && self.cursor.eat(rule.arrow) {
            Word::Bar
        } else {
            self.cursor.word()?
        };
        let goes_on = is_yacc || column > indent || follows_bar;
        if begins_line && !goes_on && !matches!(word, Word::Bar | Word::Semicolon) {
            return Err(at(
                line,
                format_args!("{UNKNOWN_LINE}; to go on with the rule above, indent the line"),
            ));
        }
        rule.body.push(Lexeme { word, line, gap });
        Ok(())
    }

    /// Reads the argument of `%prec`, or of a hint that is for Bison alone.
    fn annotation(&mut self, name: &str, gap: Gap) -> Result<(), Error> {
        let line = self.cursor.line;
        self.cursor.gap(true)?;
        let symbol = match self.cursor.word()? {
            Word::Symbol(symbol) => symbol,
            Word::Sign(sign) if !sign.is_empty() => Spelled::Quoted(sign),
            _ => return Err(at(line, format_args!("`%{name}` needs a token after it"))),
        };
        if let ("prec", Some(rule)) = (name, self.rules.last_mut()) {
            rule.body.push(Lexeme { word: Word::Precedence(symbol), line, gap });
        }
        Ok(())
    }
}

/// Refuses a rule that has nothing on its first line, if books read the lines below it in two ways.
fn check_lines(Rule { name, arrow, body, .. }: &Rule, is_yacc: bool) -> Result<(), Error> {
    let Some(first) = body.first().filter(|first| first.gap == Gap::LineEnd) else { return Ok(()) };
    if is_yacc || body.last().is_some_and(|last| last.word == Word::Semicolon) && *arrow == ":" {
        return Ok(());
    } else if first.word == Word::Bar {
        let cause = format!(
            "`{name}` has nothing before this `|`: write `ε` after its arrow if it may be empty, and \
             else move its first alternative there"
        );
        return Err(at(first.line, cause));
    }
    let is_listed = |next: &&Lexeme| next.gap == Gap::LineEnd && next.word != Word::Semicolon;
    match body[1..].iter().find(is_listed) {
        Some(second) if body.iter().all(|lexeme| lexeme.word != Word::Bar) => {
            let cause = format!(
                "if this line is another alternative of `{name}`, put `|` before it; if not, begin \
                 the rule on the line of its arrow"
            );
            Err(at(second.line, cause))
        }
        _ => Ok(()),
    }
}
