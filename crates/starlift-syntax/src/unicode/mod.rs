//! Unicode data: properties, simple case folding and UTF-8 ranges.
//!
//! This is the only module that uses `regex-syntax`, so that classes agree with `regex` exactly.
//! That crate keeps its tables private, and gives them up only as the translation of a
//! one-node syntax tree.

mod host;

use regex_syntax::{ast, hir};

pub use self::host::{Tables, use_tables};
use crate::error::Cause;
use crate::lexer::Perl;
use crate::once::Once;
use crate::ranges::CharSet;
use crate::surrogates::Surrogate;

/// The characters of `\w`.
pub fn word_chars() -> &'static CharSet {
    Common::Word.chars()
}

/// The large classes. Beyond ASCII, nearly every class in a real pattern is either empty or one of
/// these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it")]
pub enum Common {
    Any,
    Space,
    NotSpace,
    Digit,
    NotDigit,
    Word,
    NotWord,
}

impl Common {
    /// Every one, in the order of their numbers.
    pub const ALL: [Common; 7] = {
        use Common::{Any, Digit, NotDigit, NotSpace, NotWord, Space, Word};
        [Any, Space, NotSpace, Digit, NotDigit, Word, NotWord]
    };

    /// The one that has the same non-ASCII members as `set`, as `\w` has for `[\w.-]`. Surrogates
    /// are not compared.
    pub fn beyond_ascii(set: &CharSet) -> Option<Common> {
        // Beyond ASCII, `\s` has a handful of ranges, `\d` some dozens and `\w` several hundred.
        // These bounds lie far enough between for a new version of Unicode not to cross them.
        const FEWEST_IN_SPACE: usize = 5;
        const FEWEST_IN_DIGIT: usize = 30;
        const FEWEST_IN_WORD: usize = 300;
        type Span = (char, char);
        // The first range beyond ASCII, cut off at U+0080, and the ranges after it.
        fn split(set: &CharSet) -> Option<(Span, &[Span])> {
            let ascii = set.ranges().partition_point(|range| range.1.is_ascii());
            let (first, rest) = set.ranges()[ascii..].split_first()?;
            Some(((first.0.max('\u{80}'), first.1), rest))
        }
        let (first, rest) = split(set)?;
        // The number of ranges tells which table to compare with, so that no other is loaded.
        let alike: &[Common] = match rest.len() {
            0 => &[Common::Any],
            1..FEWEST_IN_SPACE => &[],
            FEWEST_IN_SPACE..FEWEST_IN_DIGIT => &[Common::Space, Common::NotSpace],
            FEWEST_IN_DIGIT..FEWEST_IN_WORD => &[Common::Digit, Common::NotDigit],
            _ => &[Common::Word, Common::NotWord],
        };
        alike.iter().copied().find(|common| {
            split(common.chars()).is_some_and(|other| {
                other.0 == first && (std::ptr::eq(other.1, rest) || other.1 == rest)
            })
        })
    }

    /// The members.
    pub fn chars(self) -> &'static CharSet {
        static SETS: [Once<CharSet>; Common::ALL.len()] = [const { Once::new() }; _];
        SETS[self as usize].get_or_init(|| match self {
            Common::Any => CharSet::default().complement(),
            Common::Space => perl(Perl::Space),
            Common::Digit => perl(Perl::Digit),
            Common::Word => perl(Perl::Word),
            Common::NotSpace => Common::Space.chars().complement(),
            Common::NotDigit => Common::Digit.chars().complement(),
            Common::NotWord => Common::Word.chars().complement(),
        })
    }

    /// The class of `\d`, `\s` or `\w`, or of its capital.
    pub(crate) fn perl(class: Perl, negated: bool) -> Common {
        match (class, negated) {
            (Perl::Digit, false) => Common::Digit,
            (Perl::Digit, true) => Common::NotDigit,
            (Perl::Space, false) => Common::Space,
            (Perl::Space, true) => Common::NotSpace,
            (Perl::Word, false) => Common::Word,
            (Perl::Word, true) => Common::NotWord,
        }
    }
}

/// Calls `each` with sequences of byte ranges that together match exactly the UTF-8 encodings of
/// `start..=end`, in ascending order.
pub fn utf8_sequences(start: char, end: char, mut each: impl FnMut(&[(u8, u8)])) {
    if end.is_ascii() {
        return each(&[(start as u8, end as u8)]);
    }
    let mut ranges = [(0, 0); 4];
    for sequence in regex_syntax::utf8::Utf8Sequences::new(start, end) {
        for (slot, range) in ranges.iter_mut().zip(sequence.as_slice()) {
            *slot = (range.start, range.end);
        }
        each(&ranges[..sequence.len()]);
    }
}

/// As [`utf8_sequences`], for surrogates.
pub fn surrogate_sequences(start: Surrogate, end: Surrogate, mut each: impl FnMut(&[(u8, u8)])) {
    // The characters from U+E800 to U+EFFF differ from them only in the first byte.
    let twin = |it: Surrogate| char::from_u32(it.code() + 0x1000).expect("it is a character");
    utf8_sequences(twin(start), twin(end), |bytes| each(&[(0xED, 0xED), bytes[1], bytes[2]]));
}

/// `\d`, `\s` or `\w`, or its capital, whatever tables a host has.
pub(crate) fn own_perl(class: Perl, negated: bool) -> &'static CharSet {
    static SETS: [[Once<CharSet>; 2]; 3] = [const { [const { Once::new() }; _] }; _];
    SETS[class as usize][usize::from(negated)].get_or_init(|| {
        let kind = match class {
            Perl::Digit => ast::ClassPerlKind::Digit,
            Perl::Space => ast::ClassPerlKind::Space,
            Perl::Word => ast::ClassPerlKind::Word,
        };
        look_up(ast::Ast::class_perl(ast::ClassPerl { span: nowhere(), kind, negated }))
            .expect("the Perl tables are compiled in")
    })
}

fn perl(class: Perl) -> CharSet {
    if let Some(tables) = host::tables() {
        let ranges = match class {
            Perl::Digit => tables.digit,
            Perl::Space => tables.space,
            Perl::Word => tables.word,
        };
        return CharSet::from_ranges(ranges.iter().copied());
    }
    own_perl(class, false).clone()
}

/// The characters of `\p{name}` or `\p{name=value}`.
pub(crate) fn property(name: &str, value: Option<&str>) -> Result<CharSet, Cause> {
    let name = name.to_owned();
    let kind = match value {
        None => ast::ClassUnicodeKind::Named(name),
        Some(value) => ast::ClassUnicodeKind::NamedValue {
            op: ast::ClassUnicodeOpKind::Equal,
            name,
            value: value.to_owned(),
        },
    };
    look_up(ast::Ast::class_unicode(ast::ClassUnicode { span: nowhere(), kind, negated: false }))
}

fn nowhere() -> ast::Span {
    ast::Span::splat(ast::Position::new(0, 1, 1))
}

fn look_up(class: ast::Ast) -> Result<CharSet, Cause> {
    let found =
        hir::translate::Translator::new().translate("", &class).map_err(|error| {
            match error.kind() {
                hir::ErrorKind::UnicodePropertyValueNotFound => Cause::PropertyValueUnknown,
                _ => Cause::PropertyUnknown,
            }
        })?;
    Ok(match found.kind() {
        hir::HirKind::Class(hir::Class::Unicode(class)) => {
            CharSet::from_ranges(class.iter().map(|range| (range.start(), range.end())))
        }
        hir::HirKind::Literal(one) => {
            CharSet::from_ranges(String::from_utf8_lossy(&one.0).chars().map(|c| (c, c)))
        }
        _ => CharSet::default(),
    })
}

/// `c` and every character that differs from it only in case.
pub(crate) fn cases_of(c: char) -> CharSet {
    if c.is_ascii() {
        let cases = [c.to_ascii_uppercase(), c.to_ascii_lowercase()];
        let odd = odd_cases().iter().filter(|pair| pair.0 == cases[1]).map(|pair| pair.1);
        return CharSet::from_ranges(cases.into_iter().chain(odd).map(|c| (c, c)));
    }
    if host::tables().is_some() {
        return fold_by_pairs(&CharSet::from_ranges([(c, c)]));
    }
    fold_directly(&[(c, c)])
}

/// Whether `c` is an ASCII letter with a case beyond ASCII.
pub(crate) fn has_third_case(c: char) -> bool {
    odd_cases().iter().any(|pair| pair.0 == c.to_ascii_lowercase())
}

/// Small ASCII letters, each with a case of it that is not ASCII: the long s and the Kelvin sign.
pub fn odd_cases() -> &'static [(char, char)] {
    host::tables().map_or(&[('s', '\u{17F}'), ('k', '\u{212A}')], |tables| tables.odd_cases)
}

/// Folding takes a search for each member, so beyond about an alphabet it is quicker to walk
/// [`case_pairs`], even counting the time to build it.
const DIRECT_FOLD_MAX: u32 = 256;

/// `set` closed under simple case folding, and the number of steps that took.
pub(crate) fn fold(set: &CharSet) -> (CharSet, usize) {
    let ranges = set.ranges();
    if let Some(ascii) = set.to_ascii() {
        let folded = ascii.fold().to_ascii().unwrap_or_default();
        let thirds = odd_cases().iter().filter(|pair| folded.contains(pair.0));
        let all = folded.ranges().iter().copied().chain(thirds.map(|pair| (pair.1, pair.1)));
        return (CharSet::from_ranges(all), ranges.len());
    }
    if host::tables().is_some() {
        return (fold_by_pairs(set), ranges.len());
    }
    if Common::beyond_ascii(set).is_some() {
        // Beyond ASCII, these classes have all cases of their members already. So only the ASCII
        // part is folded, along with `s` and `k` if the set has the long s or the Kelvin sign. If
        // that adds nothing, as for `\w`, the set is shared and not copied.
        let thirds = odd_cases().iter().filter(|pair| set.contains(pair.1));
        let ascii = ranges.iter().take_while(|range| range.0.is_ascii());
        let ascii = ascii.map(|&(lo, hi)| (lo, hi.min('\x7F')));
        let (added, _) =
            fold(&CharSet::from_ranges(ascii.chain(thirds.map(|pair| (pair.0, pair.0)))));
        let has = |&(lo, hi): &(char, char)| {
            let around = ranges.get(ranges.partition_point(|range| range.1 < hi));
            around.is_some_and(|range| range.0 <= lo)
        };
        let folded = if added.ranges().iter().all(has) { set.clone() } else { set.union(&added) };
        return (folded, ranges.len());
    }
    let members: u32 = ranges.iter().map(|&(lo, hi)| hi as u32 - lo as u32 + 1).sum();
    if members <= DIRECT_FOLD_MAX {
        return (fold_directly(ranges), members as usize);
    }
    (fold_by_pairs(set), ranges.len() + case_pairs().len())
}

fn fold_by_pairs(set: &CharSet) -> CharSet {
    let pairs = case_pairs();
    let mut added = Vec::new();
    for &(lo, hi) in set.ranges() {
        let from = pairs.partition_point(|pair| pair.0 < lo);
        for &(_, other) in pairs[from..].iter().take_while(|pair| pair.0 <= hi) {
            if !(lo..=hi).contains(&other) && !set.contains(other) {
                added.push((other, other));
            }
        }
    }
    set.union(&CharSet::from_ranges(added))
}

/// `ranges` closed under our own case folding, whatever tables a host has.
pub(crate) fn fold_directly(ranges: &[(char, char)]) -> CharSet {
    let mut class =
        hir::ClassUnicode::new(ranges.iter().map(|&(lo, hi)| hir::ClassUnicodeRange::new(lo, hi)));
    class.case_fold_simple();
    CharSet::from_ranges(class.iter().map(|range| (range.start(), range.end())))
}

/// Each character paired with each of its other cases, sorted.
fn case_pairs() -> &'static [(char, char)] {
    static PAIRS: Once<Vec<(char, char)>> = Once::new();
    if let Some(tables) = host::tables() {
        return tables.case_pairs;
    }
    PAIRS.get_or_init(|| {
        let cased = property("Changes_When_Casemapped", None).expect("the table is compiled in");
        let mut pairs = Vec::new();
        for c in cased.chars() {
            pairs.extend(cases_of(c).chars().filter(|&other| other != c).map(|other| (c, other)));
        }
        pairs
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn common_classes_are_recognized_and_fold_like_any_other() {
        let letters = CharSet::from_ranges([('A', 'Z'), ('a', 'z')]);
        for common in Common::ALL {
            let bare = common.chars().difference(&letters);
            let some = bare.union(&CharSet::from_ranges([('c', 'k'), ('S', 'S')]));
            for set in [common.chars(), &bare, &some] {
                assert_eq!(Common::beyond_ascii(set), Some(common));
                assert_eq!(fold(set).0, fold_directly(set.ranges()), "{common:?}");
            }
            let first = common.chars().chars().find(|c| !c.is_ascii()).unwrap();
            let less = bare.difference(&CharSet::from_ranges([(first, first)]));
            assert_eq!(Common::beyond_ascii(&less), None);
        }
    }

    #[test]
    fn the_pair_table_and_the_ascii_shortcut_know_every_case() {
        let paired = CharSet::from_ranges(case_pairs().iter().map(|pair| (pair.0, pair.0)));
        let unpaired = paired.complement();
        assert_eq!(fold_directly(unpaired.ranges()), unpaired);
        // Two unpaired characters could still be cases of each other. They differ in some bit.
        for bit in 0..17 {
            let half = unpaired.chars().take_while(|&c| c < '\u{20000}');
            let half = half.filter(|&c| c as u32 >> bit & 1 == 0).map(|c| (c, c));
            let half = CharSet::from_ranges(half);
            assert_eq!(fold_directly(half.ranges()), half);
        }
        for c in '\0'..='\x7F' {
            assert_eq!(cases_of(c), fold_directly(&[(c, c)]));
            assert_eq!(fold(&CharSet::from_ranges([(c, c)])).0, cases_of(c));
        }
    }
}
