//! Tells punctuation that is a token from that which is notation.
//!
//! `( e )` is three tokens in one book and a group in another, and a final `;` may end a statement or
//! a rule. A file keeps to one habit, so each use is a clue and the whole file decides. Afterwards
//! the only signs left are EBNF's operators, and no `;` is.

use std::collections::HashSet;
use std::rc::Rc;

use starlift_syntax::internal::visible;

use super::{File, Gap, Lexeme, Rule, Spelled, Warning, Word, at};
use crate::Error;
use crate::signs::LIKE_EPSILON;

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];
const REPEATS: [&str; 3] = ["*", "+", "?"];

/// What the file is like, apart from its signs.
#[derive(Clone, Copy)]
struct Habits {
    quotes: bool,
    quotes_punctuation: bool,
    /// Whether some terminal has neither quotes nor a definition.
    has_bare_words: bool,
    has_letters: bool,
}

/// The first sign of each kind.
#[derive(Default)]
struct Clues<'r> {
    /// One that is hardly an operator: `e + e`, `( e )`, `-`.
    token: Option<&'r Lexeme>,
    /// One that is hardly a token: `(a | b)`, `(a b)*`, or `a*` where tokens have quotes.
    operator: Option<&'r Lexeme>,
    /// `a*` where nothing has quotes, which a pointer type also looks like.
    suffix: Option<&'r Lexeme>,
    /// `[ a ]` or `{ a }`, which says nothing.
    bracket: Option<&'r Lexeme>,
}

/// Reads an alternative that is only `epsilon` or `<empty>` as empty, and doubts its look-alikes.
pub(super) fn name_empties(
    body: &mut [Lexeme],
    defined: &HashSet<Rc<str>>,
    warnings: &mut Vec<Warning>,
) {
    for alternative in body.split_mut(|lexeme| matches!(lexeme.word, Word::Bar | Word::Semicolon)) {
        let [only] = alternative else { continue };
        let (name, is_bracketed) = match &only.word {
            Word::Symbol(Spelled::Name(name)) | Word::Sign(name) => (name.clone(), false),
            Word::Symbol(Spelled::Bracketed(name)) => (name.clone(), true),
            _ => continue,
        };
        match &*name.to_lowercase() {
            _ if defined.contains(&name) => {}
            "epsilon" | "eps" => only.word = Word::Empty,
            "empty" if is_bracketed => only.word = Word::Empty,
            lower
                if ["empty", "lambda"].contains(&lower)
                    || name.parse().is_ok_and(|c: char| LIKE_EPSILON.contains(c)) =>
            {
                let cause = "is read as a token; write ε for nothing, or put the token in quotes";
                warnings.push((only.line, format!("`{name}` {cause}")));
            }
            _ => {}
        }
    }
}

pub(super) fn settle(
    rules: &mut [Rule],
    defined: &HashSet<Rc<str>>,
    has_letters: bool,
    file: &mut File,
) -> Result<(), Error> {
    for rule in rules.iter_mut() {
        refuse_ranges(&rule.body, defined)?;
        inner_semicolons(rule, file.is_yacc)?;
    }
    let lexemes = || rules.iter().flat_map(|rule| &rule.body);
    let quoted = || {
        lexemes().filter_map(|lexeme| match &lexeme.word {
            Word::Symbol(Spelled::Quoted(text)) => Some(text),
            _ => None,
        })
    };
    let habits = Habits {
        quotes: quoted().next().is_some(),
        quotes_punctuation: quoted().any(|text| !text.contains(char::is_alphanumeric)),
        has_bare_words: lexemes().any(|lexeme| lexeme.undefined(defined).is_some()),
        has_letters,
    };
    let mut clues = Clues::default();
    rules.iter().for_each(|rule| clues.gather(rule, habits));
    let are_operators = clues.verdict(habits, &mut file.warnings)?;
    let has_bare_signs = !are_operators && lexemes().any(|lexeme| lexeme.sign().is_some());
    let is_bare = !file.is_yacc && (has_bare_signs || habits.has_bare_words && !habits.quotes);
    final_semicolons(rules, is_bare, &mut file.warnings);
    for rule in rules {
        if is_bare {
            rule.body.dedup_by(|next, bar| {
                let is_double = [&bar.word, &next.word] == [&Word::Bar; 2] && next.gap == Gap::None;
                if is_double {
                    bar.word = Word::token("||");
                }
                is_double
            });
        }
        for lexeme in rule.body.iter_mut().filter(|_| !are_operators) {
            if let Some(sign) = lexeme.sign() {
                lexeme.word = Word::token(sign);
            }
        }
    }
    Ok(())
}

/// `[0-9]`, `"a".."z"` and `0 | ... | 9` would be valid, and match something else.
fn refuse_ranges(body: &[Lexeme], defined: &HashSet<Rc<str>>) -> Result<(), Error> {
    let is_range = |three: &&[Lexeme]| {
        let is_end =
            |side: &Lexeme| matches!(side.word, Word::Bar | Word::Symbol(Spelled::Quoted(_)));
        let is_class = three[0].sign() == Some("[")
            && three[1].gap == Gap::None
            && three[1].undefined(defined).is_some_and(|name| name.chars().nth(1) == Some('-'));
        is_class
            || matches!(three[1].sign(), Some(".." | "..." | "…"))
                && is_end(&three[0])
                && is_end(&three[2])
    };
    let cause = "a rule has no ranges of characters; define a token for it, as in `DIGIT = [0-9]`";
    body.windows(3).find(is_range).map_or(Ok(()), |three| Err(at(three[1].line, cause)))
}

/// A `;` that has more of its alternative or its line after it is a sign.
fn inner_semicolons(rule: &mut Rule, is_yacc: bool) -> Result<(), Error> {
    for index in 1..rule.body.len() {
        let Lexeme { word, line, gap } = &rule.body[index];
        let goes_on = !matches!(word, Word::Bar | Word::Semicolon);
        if rule.body[index - 1].word != Word::Semicolon {
            continue;
        } else if goes_on && (is_yacc || rule.arrow == ":" && *gap == Gap::LineEnd) {
            return Err(at(*line, "expected a rule or `|` after the `;` that ends a rule"));
        } else if !is_yacc && (goes_on || *gap != Gap::LineEnd) {
            rule.body[index - 1].word = Word::Sign(";".into());
        }
    }
    Ok(())
}

/// A `;` at the end of a line is a token only where tokens have no quotes, and not every rule ends so.
fn final_semicolons(rules: &mut [Rule], is_bare: bool, warnings: &mut Vec<Warning>) {
    let is_final = |lexeme: &Lexeme| lexeme.word == Word::Semicolon;
    let ends_so = |rule: &Rule| {
        let mut pairs = rule.body.windows(2);
        rule.body.last().is_some_and(is_final)
            && !pairs.any(|pair| is_final(&pair[0]) && pair[1].word == Word::Bar)
    };
    let are_tokens = is_bare && !rules.iter().all(ends_so);
    if let [Rule { arrow, body, .. }] = rules
        && let Some(last) = body.last().filter(|last| is_final(last) && last.gap != Gap::LineEnd)
        && is_bare
        && !are_tokens
        && *arrow != ":"
    {
        warnings.push((
            last.line,
            "the `;` is read as the end of the rule; to match it, put it in quotes".into(),
        ));
    }
    for rule in rules {
        for lexeme in rule.body.iter_mut().filter(|lexeme| is_final(lexeme)) {
            if are_tokens && rule.arrow != ":" && lexeme.gap != Gap::LineEnd {
                lexeme.word = Word::token(";");
            }
        }
        rule.body.retain(|lexeme| !is_final(lexeme));
    }
}

impl<'r> Clues<'r> {
    fn gather(&mut self, rule: &'r Rule, habits: Habits) {
        let body = &rule.body;
        let sign_at = |index: usize| body.get(index).and_then(Lexeme::sign).unwrap_or_default();
        let opens = |index| BRACKETS.iter().any(|pair| pair.0 == sign_at(index));
        let closes = |index| BRACKETS.iter().any(|pair| pair.1 == sign_at(index));
        let is_symbol =
            |index: usize| matches!(body.get(index), Some(Lexeme { word: Word::Symbol(_), .. }));
        let is_border = |index: usize| {
            body.get(index).is_none_or(|l| matches!(l.word, Word::Bar | Word::Semicolon))
        };
        // The brackets that are open, and whether each has a `|` of its own.
        let mut open: Vec<(usize, bool)> = Vec::new();
        for (index, lexeme) in body.iter().enumerate() {
            let (before, after, sign) = (index.wrapping_sub(1), index + 1, sign_at(index));
            if let (Word::Bar, Some(innermost)) = (&lexeme.word, open.last_mut()) {
                innermost.1 = true;
            }
            let clue = if sign.is_empty() {
                continue;
            } else if opens(index) {
                open.push((index, false));
                continue;
            } else if closes(index) {
                match open.pop().filter(|&(start, _)| BRACKETS.contains(&(sign_at(start), sign))) {
                    None => &mut self.token,
                    Some((start, _))
                        if start == before || is_border(start + 1) || is_border(before) =>
                    {
                        &mut self.token
                    }
                    Some((_, true)) => &mut self.operator,
                    Some(_) if sign != ")" => &mut self.bracket,
                    Some(_) if REPEATS.contains(&sign_at(after)) => continue,
                    Some(_) => &mut self.token,
                }
            } else if REPEATS.contains(&sign) && (is_symbol(before) || closes(before)) {
                let has_operand = is_symbol(after) || opens(after);
                let is_suffix =
                    lexeme.gap == Gap::None && !(has_operand && body[after].gap == Gap::None);
                // As an operator, `type -> type*` would say nothing.
                let is_own = matches!(&body[before].word, Word::Symbol(symbol) if symbol.text() == &*rule.name)
                    && is_border(before.wrapping_sub(1))
                    && is_border(after);
                let follows_quote = matches!(body[before].word, Word::Symbol(Spelled::Quoted(_)));
                match is_suffix {
                    _ if is_own => &mut self.token,
                    true if closes(before) || habits.quotes => &mut self.operator,
                    true if habits.has_letters => &mut self.token,
                    true => &mut self.suffix,
                    false if (closes(before) || follows_quote) && lexeme.gap == Gap::None => {
                        continue;
                    }
                    false
                        if (closes(before) || follows_quote || !has_operand)
                            && habits.quotes_punctuation =>
                    {
                        continue;
                    }
                    false => &mut self.token,
                }
            } else {
                &mut self.token
            };
            clue.get_or_insert(lexeme);
        }
        self.token = self.token.or(open.first().map(|&(start, _)| &body[start]));
    }

    /// Whether the signs are operators.
    fn verdict(&self, habits: Habits, warnings: &mut Vec<Warning>) -> Result<bool, Error> {
        let shown = |lexeme: &Lexeme| visible(lexeme.sign().unwrap_or_default());
        let mut doubt = |lexeme: &Lexeme, reading: &str| {
            let advice = "in a file that has all its tokens in quotes, `*`, `+`, `?` and brackets are EBNF's operators";
            warnings
                .push((lexeme.line, format!("`{}` is read as {reading}; {advice}", shown(lexeme))));
        };
        match *self {
            Clues { token: Some(token), operator: Some(operator), .. } => {
                let cause = format!(
                    "`{}` looks like a token, but the `{}` on line {} like an operator of EBNF; put each \
                     token in quotes, and use parentheses only around a choice or before `*`, `+` or `?`",
                    shown(token),
                    shown(operator),
                    operator.line
                );
                return Err(at(token.line, cause));
            }
            Clues { token: Some(token), suffix, .. } => {
                let is_ebnf = |token: &&Lexeme| {
                    habits.quotes_punctuation && "()[]{}*+?".contains(&shown(token))
                };
                suffix.or(Some(token).filter(is_ebnf)).inspect(|lexeme| doubt(lexeme, "a token"));
                return Ok(false);
            }
            Clues { operator: Some(_), .. } => {}
            Clues { suffix: Some(suffix), .. } if habits.has_bare_words => {
                doubt(suffix, "an operator")
            }
            Clues { suffix: Some(_), .. } => {}
            _ if habits.quotes => {}
            Clues { bracket, .. } => {
                bracket.inspect(|lexeme| doubt(lexeme, "a token"));
                return Ok(false);
            }
        }
        Ok(true)
    }
}
