//! One line of a grammar file, in any of the notations of textbooks, BNF and yacc.

use starlift_syntax::internal::visible;

/// Longest first, where one begins another.
const ARROWS: [&str; 7] = ["::=", ":=", ":", "-->", "->", "→", "⟶"];
const EMPTY: [&str; 5] = ["ε", "ϵ", "ɛ", "λ", "%empty"];
/// With those that a word processor puts in their place.
const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];

#[derive(Debug)]
pub(super) enum Line<'t> {
    Blank,
    /// `NAME = pattern`, perhaps after `skip`.
    Token {
        name: &'t str,
        pattern: &'t str,
        skipped: bool,
    },
    /// `name -> alternatives`, or without a name `| alternatives`.
    Rule {
        name: Option<&'t str>,
        alternatives: Vec<Vec<Word<'t>>>,
    },
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Word<'t> {
    Name(&'t str),
    Quoted(String),
    /// `ε`.
    Empty,
}

pub(super) fn line(text: &str) -> Result<Line<'_>, String> {
    // Files that were joined have a byte-order mark on a later line too.
    let text = text.trim_start_matches('\u{feff}').trim();
    if is_over(text) {
        return Ok(Line::Blank);
    }
    if let Some(rest) = text.strip_prefix('|') {
        return Ok(Line::Rule { name: None, alternatives: alternatives(rest)? });
    }
    let unknown = || "expected `name -> symbols`, `| symbols` or `NAME = pattern`".to_owned();
    let (first, rest) = name(text).ok_or_else(unknown)?;
    let rest = rest.trim_start();
    if let Some(rest) = ARROWS.iter().find_map(|arrow| rest.strip_prefix(arrow)) {
        return Ok(Line::Rule { name: Some(first), alternatives: alternatives(rest)? });
    }
    let second = name(rest).filter(|_| first == "skip");
    let (name, rest) = second.unwrap_or((first, rest));
    match rest.trim_start().strip_prefix('=').ok_or_else(unknown)?.trim_start() {
        "" => Err("there is no pattern after `=`".to_owned()),
        pattern => Ok(Line::Token { name, pattern, skipped: second.is_some() }),
    }
}

/// Whether nothing is left but a comment, perhaps after the `;` with which yacc ends a rule.
fn is_over(rest: &str) -> bool {
    let rest = rest.strip_prefix(';').unwrap_or(rest).trim_start();
    rest.is_empty() || rest.starts_with('#') || rest.starts_with("//")
}

/// The name with which `text` begins, such as `E'`, `noun-phrase` or `<if statement>`, and the rest.
fn name(text: &str) -> Option<(&str, &str)> {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_' || is_mark(c);
    if let Some(inside) = text.strip_prefix('<') {
        let (name, rest) = inside.split_once('>')?;
        let is_plain = name.chars().all(|c| is_letter(c) || " -'".contains(c));
        return (is_plain && name.starts_with(is_letter)).then_some((name, rest));
    }
    let goes_on = |at: usize, c| is_letter(c) || c == '-' && text[at + 1..].starts_with(is_letter);
    let end =
        text.char_indices().find(|&(at, c)| !goes_on(at, c)).map_or(text.len(), |stop| stop.0);
    let rest = text[end..].trim_start_matches(['\'', '′', '’']);
    text.starts_with(is_letter).then(|| text.split_at(text.len() - rest.len()))
}

/// An accent that is a character of its own, as in files from macOS.
fn is_mark(c: char) -> bool {
    ('\u{300}'..='\u{36f}').contains(&c)
}

fn alternatives(mut rest: &str) -> Result<Vec<Vec<Word<'_>>>, String> {
    let (mut all, mut words) = (Vec::new(), Vec::new());
    loop {
        rest = rest.trim_start();
        // In `a -> b ;` the sign ends the rule, but a `#` that is a symbol must not pass silently.
        if is_over(rest) && !["#", "//"].contains(&rest) {
            all.push(words);
            return Ok(all);
        }
        if let Some(after) = rest.strip_prefix('|') {
            all.push(std::mem::take(&mut words));
            rest = after;
        } else {
            let (next, after) = word(rest)?;
            words.push(next);
            rest = after;
        }
    }
}

fn word(text: &str) -> Result<(Word<'_>, &str), String> {
    if let Some(&(open, close)) = QUOTES.iter().find(|quotes| text.starts_with(quotes.0)) {
        return quoted(&text[open.len_utf8()..], close);
    }
    match name(text).or_else(|| Some(("%empty", text.strip_prefix("%empty")?))) {
        Some((name, rest)) if EMPTY.contains(&name) => Ok((Word::Empty, rest)),
        Some((name, rest)) => Ok((Word::Name(name), rest)),
        None => {
            let sign = visible(&text[..text.ceil_char_boundary(1)]);
            let advice = match "*+?()[]{}".contains(&sign) {
                true => {
                    "; to repeat or leave out a part, write a rule such as `items -> items item | ε`"
                }
                false => "",
            };
            Err(format!("`{sign}` is not a name: to match it, put it in quotes{advice}"))
        }
    }
}

fn quoted(text: &str, close: char) -> Result<(Word<'_>, &str), String> {
    let (mut value, mut chars) = (String::new(), text.chars());
    let unclosed = || format!("the closing {close} is missing");
    loop {
        value.push(match chars.next().ok_or_else(unclosed)? {
            c if c == close && value.is_empty() => return Ok((Word::Empty, chars.as_str())),
            c if c == close => return Ok((Word::Quoted(value), chars.as_str())),
            '\\' => match chars.next().ok_or_else(unclosed)? {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                c if !c.is_alphanumeric() => c,
                c => {
                    return Err(format!(
                        "`\\{c}` is not an escape of quoted text; a pattern goes on a line \
                         `NAME = pattern`"
                    ));
                }
            },
            c => c,
        });
    }
}
