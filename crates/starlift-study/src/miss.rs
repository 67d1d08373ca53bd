//! Why nothing matched: how far the best attempt got, and what the pattern expected there.
//!
//! The HIR does not know where in the pattern its parts came from. So the pattern is written again
//! with a group around each character, class and assertion, and [`near_miss`] answers in groups.

use std::fmt;
use std::ops::Range;

use starlift::{Regex, RegexBuilder};
use starlift_automata::nfa::{Nfa, Options, near_miss, thompson};
use starlift_syntax::internal::{Config, Diagnostic, Dialect, MAX_DEPTH, parse, tokens, visible};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::trace::quote;

/// With its groups, the NFA is a few times the size of the one that the library has accepted.
const SIZE_LIMIT: usize = 100 << 20;
/// How many expected items, and how many characters of a long attempt, the sentence quotes.
const MOST_ITEMS: usize = 8;
const MOST_CHARACTERS: usize = 60;

/// Explains the misses of one pattern.
#[derive(Debug)]
pub struct Explainer<'a> {
    pattern: &'a str,
    /// The NFA with a group around each item, and the span of each item.
    items: Option<(Nfa, Vec<Range<usize>>)>,
    regex: Option<Regex>,
    remedies: Vec<(Remedy, Regex)>,
}

/// A flag that may have been forgotten.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Remedy {
    Lines,
    CrlfLines,
    DotAll,
    AnyCase,
}

/// Why a text has no match. `Display` draws that.
#[derive(Debug)]
pub struct Miss<'a> {
    pattern: &'a str,
    text: &'a str,
    /// `None` if the text is too long to go through.
    pub attempt: Option<Attempt>,
    /// What would make it match.
    pub hint: Option<String>,
}

/// The attempt that got furthest through the pattern.
#[derive(Debug)]
pub struct Attempt {
    /// In the text.
    pub span: Range<usize>,
    /// In the pattern, the furthest first.
    pub expected: Vec<Range<usize>>,
}

impl<'a> Explainer<'a> {
    /// Of `config`, the dialect and the case count.
    pub fn new(pattern: &'a str, config: &Config) -> Explainer<'a> {
        use Remedy::{AnyCase, CrlfLines, DotAll, Lines};
        let build = |remedy: Option<Remedy>| {
            let mut builder = RegexBuilder::new(pattern);
            builder
                .dialect(config.dialect)
                .case_insensitive(config.case_insensitive || remedy == Some(AnyCase));
            builder
                .multi_line(matches!(remedy, Some(Lines | CrlfLines)))
                .crlf(remedy == Some(CrlfLines));
            builder.dot_matches_new_line(remedy == Some(DotAll)).build().ok()
        };
        let offered = [Lines, CrlfLines, DotAll, AnyCase].into_iter();
        let offered =
            offered.filter(|&remedy| remedy != CrlfLines || config.dialect == Dialect::Default);
        let remedies = offered.filter_map(|remedy| Some((remedy, build(Some(remedy))?))).collect();
        Explainer { pattern, items: items(pattern, config), regex: build(None), remedies }
    }

    /// `text` must have no match.
    pub fn miss(&self, text: &'a str) -> Miss<'a> {
        let attempt = self.items.as_ref().and_then(|(nfa, items)| {
            let miss = near_miss(nfa, text)?;
            let expected = miss.expected.iter().map(|group| items[group - 1].clone()).collect();
            Some(Attempt { span: miss.span, expected })
        });
        let hint = self.remedy(text, 0..text.len()).or_else(|| {
            let helps =
                !is_nfc(text) && self.regex.as_ref()?.is_match(&String::from_iter(text.nfc()));
            helps.then(|| "the text has accents as separate characters, and matches in NFC".into())
        });
        Miss { pattern: self.pattern, text, attempt, hint }
    }

    /// Names a flag with which a match would start in this part of `text`.
    pub(crate) fn remedy(&self, text: &str, part: Range<usize>) -> Option<String> {
        let how = match self.helping(text, part)? {
            Remedy::Lines => "with (?m) before it, so that ^ and $ match at each line",
            Remedy::CrlfLines => {
                "with (?mR) before it, so that ^ and $ match at each line that ends in CRLF"
            }
            Remedy::DotAll => "with (?s) before it, so that . matches a line end",
            Remedy::AnyCase => "with -i, which ignores case",
        };
        Some(format!("the pattern matches {how}"))
    }

    /// Whether `text` would match if `.` went over line ends.
    pub(crate) fn needs_line_ends(&self, text: &str) -> bool {
        self.helping(text, 0..text.len()) == Some(Remedy::DotAll)
    }

    fn helping(&self, text: &str, part: Range<usize>) -> Option<Remedy> {
        let helps = |regex: &Regex| {
            regex.find_at(text, part.start).is_some_and(|found| found.start() <= part.end)
        };
        Some(self.remedies.iter().find(|(_, regex)| helps(regex))?.0)
    }
}

fn items(pattern: &str, config: &Config) -> Option<(Nfa, Vec<Range<usize>>)> {
    let config = Config { nest_limit: MAX_DEPTH, ..config.clone() };
    let (grouped, items) = group_items(pattern, &config)?;
    let options = Options { size_limit: SIZE_LIMIT, ..Options::default() };
    Some((thompson(&[parse(&grouped, &config).ok()?], options).ok()?, items))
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

impl Miss<'_> {
    /// All but the hint, in one line. The text is a `noun`, such as a line.
    pub(crate) fn sentence(&self, noun: &str) -> String {
        let Some(attempt) = &self.attempt else {
            return "no match, in a text too long to say why".into();
        };
        let after = match &self.text[attempt.span.clone()] {
            "" => String::new(),
            part => format!("after {}, ", excerpt(part)),
        };
        format!(
            "{after}found {} where the pattern expected {}",
            self.found(attempt, noun).1,
            self.expected(attempt)
        )
    }

    /// The span of the character at which `attempt` failed, and what to call it.
    fn found(&self, Attempt { span, .. }: &Attempt, noun: &str) -> (Range<usize>, String) {
        let next = span.end..self.text.ceil_char_boundary((span.end + 1).min(self.text.len()));
        match &self.text[next.clone()] {
            "" => (next, format!("the end of the {noun}")),
            character => (next, quote(character.as_bytes())),
        }
    }

    fn expected(&self, attempt: &Attempt) -> String {
        let mut items: Vec<String> = Vec::new();
        for item in attempt.expected.iter().map(|item| describe(&self.pattern[item.clone()])) {
            if items.len() <= MOST_ITEMS && !items.contains(&item) {
                items.push(if items.len() < MOST_ITEMS { item } else { "others".to_owned() });
            }
        }
        items.join(" or ")
    }
}

impl fmt::Display for Miss<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(attempt @ Attempt { span, expected }) = &self.attempt else {
            write!(f, "no match, in a text too long to look for the best attempt")?;
            return self.hint.iter().try_for_each(|hint| write!(f, "\nhelp: {hint}"));
        };
        let (next, found) = self.found(attempt, "text");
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
        writeln!(f, "{}", Diagnostic::new(self.text, next, got, None))?;
        let wanted = format!("there the pattern expected {}", self.expected(attempt));
        let place = expected.first().cloned().unwrap_or_default();
        Diagnostic::new(self.pattern, place, wanted, self.hint.clone()).fmt(f)
    }
}

/// The end of the text, in quotes.
fn excerpt(text: &str) -> String {
    let from = text.char_indices().rev().nth(MOST_CHARACTERS - 1).map_or(0, |(at, _)| at);
    format!("{}{}", if from > 0 { "..." } else { "" }, quote(&text.as_bytes()[from..]))
}

/// A plain character in quotes, and any other item as it is written.
fn describe(item: &str) -> String {
    let is_plain = item.chars().count() == 1 && !".^$".contains(item);
    if is_plain { quote(item.as_bytes()) } else { visible(item) }
}
