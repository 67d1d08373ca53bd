//! Syntax that is valid in the default dialect, but means something else in PCRE and Python.

use crate::config::{Config, Flag};
use crate::hir::WordLook;
use crate::lexer::{Assertion, Atom, Kind, Token, tokens};
use crate::outline::visible;

/// The command's warning for each kind of such syntax in `pattern`. The two meanings of `$` agree unless
/// the text ends with a newline.
pub fn look_alikes(pattern: &str, text_ends_with_newline: bool) -> Vec<String> {
    let suspects = ["++", "*+", "?+", "}+", r"\<", r"\>", "(?R)"];
    if !text_ends_with_newline && !suspects.iter().any(|text| pattern.contains(text)) {
        return Vec::new();
    }
    let Ok(list) = tokens(pattern, &Config::default()).map(|tokens| tokens.list) else {
        return Vec::new();
    };
    let text = |token: &Token| token.span.of(pattern);
    let possessive = list.windows(2).find_map(|pair| {
        let is_repeat = matches!(pair[0].kind, Kind::Repeat(counts) if !counts.lazy);
        let both = visible(pair[0].span.to(pair[1].span).of(pattern));
        (is_repeat && text(&pair[1]) == "+" && matches!(pair[1].kind, Kind::Repeat(_)))
            .then(|| format!("`{both}` repeats twice here, but is possessive in PCRE and Python"))
    });
    let angle = list.iter().find_map(|token| {
        let Kind::Atom(Atom::Assertion(Assertion::Word(WordLook::Start | WordLook::End))) =
            token.kind
        else {
            return None;
        };
        (text(token).len() == 2).then(|| {
            format!("`{}` is a word boundary here, but a character in PCRE and Python", text(token))
        })
    });
    let recursion = (list.iter().any(|token| text(token) == "(?R)"))
        .then(|| "`(?R)` turns on CRLF mode here, but is recursion in PCRE".to_owned());
    let is_dollar = |token: &Token| {
        matches!(token.kind, Kind::Atom(Atom::Assertion(Assertion::Dollar)))
            && !token.flags.has(Flag::MultiLine)
    };
    let dollar = (text_ends_with_newline && list.iter().any(is_dollar)).then(|| {
        "`$` matches only at the very end here, but also before the last newline in PCRE and Python"
            .to_owned()
    });
    let doubts = [possessive, angle, recursion, dollar].into_iter().flatten();
    doubts.map(|doubt| doubt + "; say which you mean with --dialect").collect()
}
