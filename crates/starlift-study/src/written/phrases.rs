//! The leaves and counts of a pattern in English, for its reading and its railroad diagram.

use starlift_syntax::internal::{
    self as syntax, CharSet, Class, Config, Hir, HirKind, Look, Side, WordLook, visible,
};

/// Classes that have a name, the larger before those that they contain. Each adds `s` for a plural.
const NAMED: [(&str, &str); 14] = [
    (r"(?s:.)", "character"),
    (r"\w", "word character"),
    (r"\p{L}", "letter"),
    (r"\p{Lu}", "upper-case letter"),
    (r"\p{Ll}", "lower-case letter"),
    (r"\p{N}", "numeral"),
    (r"\p{P}", "punctuation mark"),
    (r"\d", "digit"),
    (r"\s", "white-space character"),
    (r"[\x00-\x7F]", "ASCII character"),
    (r"(?-u:\w)", "ASCII word character"),
    (r"(?-u:\s)", "ASCII white-space character"),
    (r"[0-9]", "ASCII digit"),
    (r"[0-9A-Fa-f]", "hex digit"),
];

/// The first of those that is too small to be worth naming as one member of a larger class.
const FIRST_ASCII: usize = 9;

/// A class with more ranges than this is called by what the user wrote.
const MAX_RANGES: usize = 24;

/// What one leaf matches.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Phrase {
    /// A kind of character, such as `digit`.
    Noun(String),
    /// Any of these members, or with `true` any other character.
    Members(Vec<String>, bool),
    /// A condition on the place in the text.
    Place(&'static str),
    Empty,
    Impossible,
}

pub struct Phrases {
    named: Vec<(CharSet, &'static str)>,
}

impl Phrases {
    pub fn new() -> Phrases {
        let set = |pattern| match syntax::parse(pattern, &Config::default()).ok()?.hir.kind() {
            HirKind::Class(class) => class.to_chars(),
            _ => None,
        };
        Phrases {
            named: NAMED.iter().filter_map(|&(text, name)| Some((set(text)?, name))).collect(),
        }
    }

    /// The leaf `hir`, which was written as `source`.
    pub fn leaf(&self, hir: &Hir, source: &str) -> Phrase {
        let as_written = || Phrase::Members(vec![visible(source)], false);
        match hir.kind() {
            HirKind::Empty => Phrase::Empty,
            HirKind::Look(look) => Phrase::Place(place(*look)),
            HirKind::Class(class) if class.is_empty() => Phrase::Impossible,
            HirKind::Class(class) => match (class.to_chars(), class) {
                (Some(set), _) => self.class(&set).unwrap_or_else(as_written),
                (None, Class::Bytes(set)) => {
                    Phrase::Members(vec![format!("the bytes {set}")], false)
                }
                (None, _) => as_written(),
            },
            // What is one sign in the pattern, but more in the HIR.
            _ => match source {
                "$" | r"\Z" => Phrase::Place("end of text, or before its last newline"),
                "^" => Phrase::Place("start of line"),
                r"\K" => Phrase::Place("the reported match starts here"),
                r"\R" => Phrase::Noun("line break".into()),
                _ => as_written(),
            },
        }
    }

    fn class(&self, set: &CharSet) -> Option<Phrase> {
        if let Some((_, name)) = self.named.iter().find(|named| named.0 == *set) {
            return Some(Phrase::Noun((*name).into()));
        }
        let negated = set.contains(char::MAX);
        let mut rest = if negated { set.complement() } else { set.clone() };
        let mut members = Vec::new();
        for (named, name) in &self.named[..FIRST_ASCII] {
            if named.difference(&rest).is_empty() {
                members.push(format!("{name}s"));
                rest = rest.difference(named);
            }
        }
        if rest.ranges().len() > MAX_RANGES {
            return None;
        }
        // In code order `0-9` and `:` would be the one range `0-:`, which nobody wrote.
        for block in [('a', 'z'), ('A', 'Z'), ('0', '9'), ('\u{80}', char::MAX), ('\0', '\x1F')] {
            let block = CharSet::from_ranges([block]);
            for &(first, last) in rest.intersection(&block).ranges() {
                match u32::from(last) - u32::from(first) {
                    0 | 1 => members.extend((first..=last).map(character)),
                    _ => members.push(format!("{}–{}", character(first), character(last))),
                }
            }
            rest = rest.difference(&block);
        }
        members.extend(rest.chars().map(character));
        Some(Phrase::Members(members, negated))
    }
}

fn character(c: char) -> String {
    match c {
        ' ' => "space".into(),
        '\t' => "tab".into(),
        '\n' => "newline".into(),
        _ => visible(&c.to_string()),
    }
}

fn place(look: Look) -> &'static str {
    match look {
        Look::Start => "start of text",
        Look::End => "end of text",
        Look::StartLine(_) | Look::StartCrlf => "start of line",
        Look::EndLine(_) | Look::EndCrlf => "end of line",
        Look::Word(WordLook::Boundary, _) => "word boundary",
        Look::Word(WordLook::NotBoundary, _) => "no word boundary",
        Look::Word(WordLook::Start, _) => "start of word",
        Look::Word(WordLook::End, _) => "end of word",
        Look::Word(WordLook::StartHalf, _) => "no word just before",
        Look::Word(WordLook::EndHalf, _) => "no word just after",
    }
}

/// The heading of an atomic group.
pub const ATOMIC: &str = "in the first way only";

/// The heading of look-around.
pub fn around(side: Side, negated: bool) -> &'static str {
    [["followed by", "not followed by"], ["preceded by", "not preceded by"]][side as usize]
        [usize::from(negated)]
}

/// How many: `3`, `1 to 6` or `0 or more`.
pub fn count(min: u32, max: Option<u32>) -> String {
    match max {
        None => format!("{min} or more"),
        Some(max) if max == min => min.to_string(),
        Some(max) => format!("{min} to {max}"),
    }
}

/// `group 2`, or `group 2 (month)`.
pub fn group(index: u32, name: Option<&str>) -> String {
    name.map_or(format!("group {index}"), |name| format!("group {index} ({})", visible(name)))
}
