//! Patterns in a file that are valid, but probably not what was meant: other formats allow a
//! comment after a value, and quotes around it.

use starlift_syntax::internal::{Config, parse, visible};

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
    // A pattern for a string, such as `"[^"]*"`, names its quote a third time.
    let is_quoted = |(open, close): &(&str, &str)| {
        let inside = pattern.strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
        inside.is_some_and(|text| !text.is_empty() && !text.contains(close))
    };
    let (_, close) = QUOTES.into_iter().find(is_quoted)?;
    let quote = close.trim_end_matches('#');
    Some(format!(
        "the quotes are part of the pattern; leave them out, or write `[{quote}]` to match one"
    ))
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
