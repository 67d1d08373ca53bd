//! Patterns in a file that are valid, but probably not what was meant: other formats allow a
//! comment after a value, quotes around it, and blanks around a `|`.

use starlift_syntax::internal::{Config, parse, tokens, visible};

/// What opens and closes a quoted value elsewhere, or after a word processor.
const QUOTES: [(&str, &str); 7] =
    [("\"", "\""), ("'", "'"), ("r\"", "\""), ("r#\"", "\"#"), ("`", "`"), ("“", "”"), ("‘", "’")];

/// The characters of a comment that a warning quotes: enough to find it, on a line of any length.
const QUOTED_LEN: usize = 30;

/// A warning about `pattern`, which was the rest of its line.
pub fn doubt(pattern: &str) -> Option<String> {
    if let Some(comment) = comment(pattern) {
        let comment: String = comment.chars().take(QUOTED_LEN).collect();
        return Some(format!(
            "`{}` is part of the pattern; put a comment on a line of its own, or write `\\#` to \
             match the sign",
            visible(&comment)
        ));
    }
    let branches = branches(pattern);
    let quote = branches.iter().find_map(|branch| quote(branch.trim()));
    let quotes = quote.filter(|_| branches.iter().all(|branch| !is_string(branch.trim())));
    let blanks = "the blanks beside `|`";
    match (quotes.or_else(|| self::quote(pattern)), has_spaced_bar(pattern, &branches)) {
        (None, false) => None,
        (None, true) => Some(format!(
            "{blanks} are part of the pattern; leave them out, or write `[ ]` to match one"
        )),
        (Some(quote), false) => Some(format!(
            "the quotes are part of the pattern; leave them out, or write `[{quote}]` to match one"
        )),
        (Some(quote), true) => Some(format!(
            "the quotes and {blanks} are part of the pattern; leave them out, or write `[{quote}]` \
             or `[ ]` to match one"
        )),
    }
}

/// The closing quote, if `text` is in quotes.
fn quote(text: &str) -> Option<&'static str> {
    // A pattern for a string, such as `"[^"]*"`, names its quote a third time.
    let is_quoted = |(open, close): &(&str, &str)| {
        let inside = text.strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
        inside.is_some_and(|text| !text.is_empty() && !text.contains(close))
    };
    Some(QUOTES.into_iter().find(is_quoted)?.1.trim_end_matches('#'))
}

/// Whether `text` is a pattern for a string. Quotes in the branches beside it are then meant too.
fn is_string(text: &str) -> bool {
    text.starts_with(['"', '\'']) && quote(text).is_none()
}

/// The branches of the outermost alternation. The pattern may be in any dialect, or wrong, so this
/// reads only escapes and brackets.
fn branches(pattern: &str) -> Vec<&str> {
    let (mut depth, mut is_escaped) = (0, false);
    let is_bar = |c| {
        let was_escaped = std::mem::take(&mut is_escaped);
        match c {
            _ if was_escaped => return false,
            '\\' => is_escaped = true,
            '(' | '[' => depth += 1,
            ')' | ']' => depth -= 1,
            _ => {}
        }
        c == '|' && depth == 0
    };
    pattern.split(is_bar).collect()
}

/// Whether an operator `|` has blanks on both sides, or an outermost one on either, that must match.
fn has_spaced_bar(pattern: &str, branches: &[&str]) -> bool {
    let Ok(tokens) = tokens(pattern, &Config::default()) else { return false };
    let is_padded =
        branches.iter().any(|branch| !branch.trim().is_empty() && branch.trim() != *branch);
    let is_blank = |text: &str| text.contains([' ', '\t']) && !text.starts_with('\\');
    // Under `(?x)` a blank is in no token.
    tokens.list.windows(3).filter(|three| three[1].name() == "bar").any(|three| {
        let [before, after] = [0, 2].map(|side| &pattern[three[side].span()]);
        let before = is_blank(before) && before.trim_end() != before;
        let after = is_blank(after) && after.trim_start() != after;
        before && after || (before || after) && is_padded
    })
}

/// The text from a `#` that follows a blank and a whole pattern, unless `(?x)` makes it a comment.
fn comment(pattern: &str) -> Option<&str> {
    /// Bounds the parsing that a long line of signs can cause.
    const MOST_TRIED: usize = 4;
    let meaning = |text| parse(text, &Config { utf8: false, ..Config::default() }).ok();
    let signs = pattern.match_indices('#').map(|(at, _)| pattern.split_at(at));
    let signs = signs.filter(|(before, _)| before.ends_with([' ', '\t']));
    signs.take(MOST_TRIED).find_map(|(before, comment)| {
        // Under `(?x)` the pattern means the same without the text, so that is a real comment.
        let alone = meaning(before)?;
        meaning(pattern).is_none_or(|whole| whole.hir != alone.hir).then_some(comment)
    })
}
