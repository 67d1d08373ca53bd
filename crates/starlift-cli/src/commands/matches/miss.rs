//! Why nothing matched: how far the best attempt got, and what the pattern expected there.
//!
//! The HIR does not know where in the pattern its parts came from. So the pattern is written again
//! with a group around each character, class and assertion, and [`near_miss`] answers in groups.

use std::fmt;
use std::ops::Range;

use starlift_automata::nfa::{Options, near_miss, thompson};
use starlift_syntax::internal::{Config, Diagnostic, MAX_DEPTH, parse, tokens, visible};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::table::escaped;
use crate::grep::notes;

/// With its groups, the NFA is a few times the size of the one that the library has accepted.
const SIZE_LIMIT: usize = 100 << 20;
/// How many expected items, and how many characters of a long attempt, the sentence quotes.
const MOST_ITEMS: usize = 8;
const MOST_CHARACTERS: usize = 60;

#[derive(Debug)]
pub struct Miss<'a> {
    pattern: &'a str,
    text: &'a str,
    /// `None` if the text is too long to go through.
    pub attempt: Option<Attempt>,
    hint: Option<String>,
}

#[derive(Debug)]
pub struct Attempt {
    /// In the text.
    pub span: Range<usize>,
    /// In the pattern, the furthest first.
    pub expected: Vec<Range<usize>>,
}

impl<'a> Miss<'a> {
    pub fn new(pattern: &'a str, config: Config, text: &'a str) -> Miss<'a> {
        let bare = crate::dialect::without_settings(pattern, config.dialect);
        let matches_with = |flags: &str, text: &str| {
            super::build(&format!("{flags}{bare}"), &config).is_ok_and(|regex| regex.is_match(text))
        };
        let remedies = [
            ("(?m)", "with (?m) before it, so that ^ and $ match at each line"),
            ("(?s)", "with (?s) before it, so that . matches a line end"),
            ("(?i)", "with -i, which ignores case"),
        ];
        let remedy = remedies.into_iter().find(|(flags, _)| matches_with(flags, text));
        let hint = remedy.map(|(_, how)| format!("the pattern matches {how}"));
        let hint = hint.or_else(|| notes::on_basic_syntax(pattern)).or_else(|| {
            let helps = !is_nfc(text) && matches_with("", &String::from_iter(text.nfc()));
            helps.then(|| "the text has accents as separate characters, and matches in NFC".into())
        });
        Miss { pattern, text, attempt: best_attempt(pattern, config, text), hint }
    }
}

fn best_attempt(pattern: &str, config: Config, text: &str) -> Option<Attempt> {
    let config = Config { nest_limit: MAX_DEPTH, ..config };
    let (grouped, items) = group_items(pattern, &config)?;
    let options = Options { size_limit: SIZE_LIMIT, ..Options::default() };
    let miss = near_miss(&thompson(&[parse(&grouped, &config).ok()?], options).ok()?, text)?;
    let expected = miss.expected.iter().map(|group| items[group - 1].clone()).collect();
    Some(Attempt { span: miss.span, expected })
}

/// The pattern with a group around each item and no others, and the span of each item. Look-around is
/// one item.
fn group_items(pattern: &str, config: &Config) -> Option<(String, Vec<Range<usize>>)> {
    let (mut grouped, mut copied, mut items) = (String::new(), 0, Vec::new());
    let mut rewrite = |span: Range<usize>, new: &str| {
        grouped.extend([&pattern[copied..span.start], new]);
        copied = span.end;
    };
    let (mut depth, mut item_start) = (0, 0);
    let has_quotes = pattern.contains(r"\Q");
    let is_quoted = |at| {
        let escapes = pattern[..at].replace(r"\\", "");
        escapes.rfind(r"\Q") > escapes.rfind(r"\E")
    };
    for token in tokens(pattern, config).ok()?.list {
        let (span, known) = (token.span(), items.len());
        let text = &pattern[span.clone()];
        match (token.name(), depth) {
            (name, 0) if name == "class-open" || token.opens_around() => {
                (depth, item_start) = (1, span.start)
            }
            ("class-open" | "group-open", 1..) => depth += 1,
            ("class-close" | "group-close", 1..) => {
                depth -= 1;
                items.extend((depth == 0).then_some(item_start..span.end));
            }
            ("group-open", 0) if token.opens_capture() => rewrite(span, "(?:"),
            (_, 1..) | ("repeat" | "bar" | "group-open" | "group-close" | "flags", _) => {}
            // A group cannot begin inside `\Q`, and there each character is a token.
            ("literal", _) if has_quotes && is_quoted(span.start) => {
                rewrite(span.clone(), &format!(r"\E(\Q{text}\E)\Q"));
                items.push(span);
                continue;
            }
            ("literal", _) if !text.starts_with('\\') => {
                let starts = text.char_indices().map(|(at, c)| (span.start + at, c.len_utf8()));
                items.extend(starts.map(|(start, length)| start..start + length));
            }
            _ if text == r"\K" => rewrite(span, "(?:)"),
            _ => items.push(span),
        }
        for item in &items[known..] {
            rewrite(item.clone(), &format!("({})", &pattern[item.clone()]));
        }
    }
    Some((grouped + &pattern[copied..], items))
}

impl fmt::Display for Miss<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(Attempt { span, expected }) = &self.attempt else {
            write!(f, "no match, in a text too long to look for the best attempt")?;
            return self.hint.iter().try_for_each(|hint| write!(f, "\nhelp: {hint}"));
        };
        let next = self.text.ceil_char_boundary((span.end + 1).min(self.text.len()));
        let found = match &self.text[span.end..next] {
            "" => "the end of the text".to_owned(),
            character => format!("\"{}\"", escaped(character)),
        };
        let got = match &self.text[span.clone()] {
            "" => format!(
                "no match; the best attempt matched nothing, and found {found} at {}",
                span.end
            ),
            part => format!(
                "no match; the best attempt matched {} at {span:?}, then found {found}",
                excerpt(part)
            ),
        };
        writeln!(f, "{}", Diagnostic::new(self.text, span.end..next, got, None))?;

        let mut items: Vec<String> = Vec::new();
        for item in expected.iter().map(|item| describe(&self.pattern[item.clone()])) {
            if items.len() <= MOST_ITEMS && !items.contains(&item) {
                items.push(if items.len() < MOST_ITEMS { item } else { "others".to_owned() });
            }
        }
        let wanted = format!("there the pattern expected {}", items.join(" or "));
        let place = expected.first().cloned().unwrap_or_default();
        Diagnostic::new(self.pattern, place, wanted, self.hint.clone()).fmt(f)
    }
}

/// The end of the text, in quotes.
fn excerpt(text: &str) -> String {
    let from = text.char_indices().rev().nth(MOST_CHARACTERS - 1).map_or(0, |(at, _)| at);
    format!("{}\"{}\"", if from > 0 { "..." } else { "" }, escaped(&text[from..]))
}

/// A plain character in quotes, and any other item as it is written.
fn describe(item: &str) -> String {
    let is_plain = item.chars().count() == 1 && !".^$".contains(item);
    if is_plain { format!("\"{}\"", escaped(item)) } else { visible(item) }
}
