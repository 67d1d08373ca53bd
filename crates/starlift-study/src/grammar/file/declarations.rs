//! The declarations of yacc and Bison, such as `%token` and `%left`.

use std::collections::HashMap;
use std::rc::Rc;

use super::words::Cursor;
use super::{Gap, Spelled, Warning, Word, at};
use crate::Error;
use crate::grammar::precedence::{Associativity, Precedence};

/// Those that concern only the program that Bison generates.
const PASSED_OVER: &str = "code debug default-prec define defines destructor error-verbose expect-rr \
    file-prefix fixed-output-files header initial-action language lex-param locations name-prefix \
    no-lines nondeterministic-parser nterm output param parse-param printer pure-parser require \
    skeleton token-table type union verbose yacc";

#[derive(Debug, Default)]
pub struct Declarations {
    /// The name after `%start`, and its line.
    pub start: Option<(Rc<str>, usize)>,
    /// The names that are declared to be tokens.
    pub tokens: HashMap<Rc<str>, Declared>,
    /// For each alias, its token.
    pub aliases: HashMap<Rc<str>, Rc<str>>,
    /// Each with its line.
    pub precedences: Vec<(Spelled, Precedence, usize)>,
    /// Whether only `%prec` gives a production a precedence.
    pub needs_prec: bool,
    /// The number after `%expect`.
    pub expected_conflicts: Option<usize>,
}

#[derive(Debug, Default)]
pub struct Declared {
    /// The `"+"` of `%token PLUS "+"`.
    pub alias: Option<Rc<str>>,
    /// Whether it has the number 0, which is that of the end of the text.
    pub is_end: bool,
}

/// A symbol in a declaration.
struct Argument {
    symbol: Spelled,
    has_double_quotes: bool,
}

impl Declarations {
    /// Reads what follows `%directive`.
    pub(super) fn read(
        &mut self,
        directive: &str,
        cursor: &mut Cursor,
        warnings: &mut Vec<Warning>,
    ) -> Result<(), Error> {
        let (line, directive) = (cursor.line, directive.replace('_', "-"));
        let arguments = arguments(cursor, directive != "start")?;
        let names: Vec<_> = arguments.iter().map(|argument| argument.symbol.text()).collect();
        let associativity = match (&*directive, &names[..]) {
            ("left", _) => Some(Associativity::Left),
            ("right", _) => Some(Associativity::Right),
            ("nonassoc" | "binary", _) => Some(Associativity::Neither),
            ("precedence", _) => Some(Associativity::Unknown),
            ("token" | "term", _) => None,
            _ => return self.setting(&directive, &names, line, warnings),
        };
        let (level, mut last) = (self.precedences.len(), None);
        for Argument { symbol, has_double_quotes } in arguments {
            let is_number =
                cursor.is_yacc && symbol.text().starts_with(|c: char| c.is_ascii_digit());
            match (&symbol, last.as_ref().and_then(|name| self.tokens.get_mut(name))) {
                (Spelled::Name(number), token) if is_number => {
                    token.into_iter().for_each(|token| token.is_end = &**number == "0");
                    continue;
                }
                (Spelled::Quoted(alias), Some(token))
                    if has_double_quotes && associativity.is_none() =>
                {
                    token.alias = Some(alias.clone());
                    self.aliases.extend(last.take().map(|name| (alias.clone(), name)));
                }
                (Spelled::Quoted(_), _) => last = None,
                (Spelled::Name(name) | Spelled::Bracketed(name), _) => {
                    self.tokens.entry(name.clone()).or_default();
                    last = Some(name.clone());
                }
            }
            let precedence = associativity.map(|associativity| Precedence { level, associativity });
            self.precedences.extend(precedence.map(|precedence| (symbol, precedence, line)));
        }
        Ok(())
    }

    fn setting(
        &mut self,
        directive: &str,
        arguments: &[&str],
        line: usize,
        warnings: &mut Vec<Warning>,
    ) -> Result<(), Error> {
        let mut not_built = |kind: &str| {
            warnings.push((
                line,
                format!("the parser is LALR(1) here, so it may refuse a text that {kind} accepts"),
            ));
        };
        match (directive, arguments) {
            ("start", &[name]) if self.start.is_none() => self.start = Some((name.into(), line)),
            ("start", _) => return Err(at(line, "a grammar has one `%start`, with one name")),
            ("expect", &[count]) if count.parse::<usize>().is_ok() => {
                self.expected_conflicts = count.parse().ok()
            }
            ("expect", _) => return Err(at(line, "`%expect` needs a number")),
            ("no-default-prec", _) => self.needs_prec = true,
            ("glr-parser", _) => not_built("GLR"),
            ("define", &["lr.type", kind]) if kind != "lalr" => not_built(kind),
            _ if PASSED_OVER.split(' ').any(|known| known == directive) => {}
            ("option" | "x" | "s" | "top", _) => {
                let cause = "is for flex, so this is a lexer and no grammar; `starlift compile --lexer \
                             NAME -f FILE` shows its rules as patterns";
                return Err(at(line, format_args!("`%{directive}` {cause}")));
            }
            _ => {
                let known = "`%token`, `%start`, `%left`, `%right` or `%nonassoc`";
                return Err(at(
                    line,
                    format_args!("`%{directive}` is no declaration here; try {known}"),
                ));
            }
        }
        Ok(())
    }
}

/// The symbols up to the next declaration, pattern or rule. Without `%%`, further lines must be indented.
fn arguments(cursor: &mut Cursor, has_types: bool) -> Result<Vec<Argument>, Error> {
    let mut arguments = Vec::new();
    loop {
        let mut ahead = *cursor;
        let begins_line = ahead.gap(false)? == Gap::LineEnd;
        let is_other_line = || {
            !ahead.is_yacc && ahead.column == 0 || { ahead }.pattern().is_some() || { ahead }
                .head()
                .is_some()
        };
        if ahead.rest.is_empty()
            || [";", "%%", "%{"].iter().any(|end| ahead.rest.starts_with(end))
            || { ahead }.directive().is_some()
            || begins_line && is_other_line()
        {
            return Ok(arguments);
        }
        *cursor = ahead;
        // `%left < >` has no type, and `%token < int > N` has one.
        let may_be_type = has_types && (cursor.is_yacc || !cursor.rest.starts_with("< "));
        if cursor.block()? || may_be_type && cursor.type_tag() {
            continue;
        }
        // Bison translates an alias that is written `_("number")`.
        let is_translated = cursor.eat("_(");
        let has_double_quotes = cursor.rest.starts_with('"');
        let symbol = match cursor.word()? {
            Word::Symbol(symbol) => symbol,
            Word::Sign(sign) => Spelled::Quoted(sign),
            Word::Bar => Spelled::Quoted(if cursor.eat("|") { "||" } else { "|" }.into()),
            _ => continue,
        };
        _ = is_translated && cursor.eat(")");
        arguments.push(Argument { symbol, has_double_quotes });
    }
}

impl Spelled {
    pub fn text(&self) -> &str {
        let (Spelled::Name(text) | Spelled::Bracketed(text) | Spelled::Quoted(text)) = self;
        text
    }
}
