//! The classes that PCRE2, GNU grep and Python's module `regex` have by name, where `regex` lacks the name or means another
//! set by it. Each is spelled as a class of the default dialect.

use super::{CharSet, Class, HirKind};
use crate::config::Config;
use crate::error::Cause;
use crate::surrogates::Surrogates;
use crate::unicode;

const ALPHANUMERIC: &str = r"[\pL\pN]";
/// U+180E was once a space, and PCRE2 keeps it one.
const SPACE: &str = r"[\s\x{180E}]";
const WORD: &str = r"[\pL\pN\p{Mn}\p{Pc}]";

/// `[:name:]` in PCRE2's UCP mode. `None` if it has only its ASCII members.
pub(super) fn posix_of_pcre(name: &str) -> Option<CharSet> {
    Some(spelled(match name {
        "alnum" => ALPHANUMERIC,
        "alpha" => r"\pL",
        "blank" => r"\h",
        "cntrl" => r"\p{Cc}",
        "digit" => r"\d",
        "graph" => r"[[^\pZ\pC]\p{Cf}--\x{61C}\x{180E}\x{2066}-\x{2069}]",
        "lower" => r"\p{Ll}",
        "print" => r"[[^\p{Zl}\p{Zp}\pC]\p{Cf}--\x{61C}\x{2066}-\x{2069}]",
        "punct" => r"[\pP[:punct:]]",
        "space" => SPACE,
        "upper" => r"\p{Lu}",
        "word" => WORD,
        "xdigit" => r"\p{Hex_Digit}",
        _ => return None,
    }))
}

/// `[:name:]` in a UTF-8 locale of the GNU C library, which counts other scripts' digits as letters
/// and no-break spaces as punctuation. `None` if it has only its ASCII members.
pub(super) fn posix_of_locale(name: &str, any_case: bool) -> Option<CharSet> {
    const LETTER: &str = r"[\p{Alphabetic}\d--0-9]";
    const BLANK: &str = r"[\t\p{Zs}--\xA0\x{2007}\x{202F}]";
    const CONTROL: &str = r"[\p{Cc}\p{Zl}\p{Zp}]";
    Some(spelled(&match name {
        "alnum" => format!("[{LETTER}0-9]"),
        "alpha" => LETTER.into(),
        "lower" | "upper" if any_case => LETTER.into(),
        "blank" => BLANK.into(),
        "cntrl" => CONTROL.into(),
        "graph" => format!(r"[^{CONTROL}{BLANK}\p{{Cn}}]"),
        // Of the letters in title case, the four Latin ones have a capital form too.
        "lower" => r"[\p{Lowercase}[\p{Lt}&&\p{Latin}]]".into(),
        "print" => format!(r"[^{CONTROL}\p{{Cn}}]"),
        "punct" => format!(r"[^{CONTROL}{BLANK}\p{{Cn}}{LETTER}0-9]"),
        "space" => format!(r"[{BLANK}\n-\r\p{{Zl}}\p{{Zp}}]"),
        "upper" => r"[\p{Uppercase}\p{Lt}]".into(),
        "word" => r"\w".into(),
        _ => return None,
    }))
}

/// The set that the inside of `\p{...}` names in PCRE2, and whether it is negated there. Ignoring case
/// changes only the three categories of cased letters, each of which then stands for all three.
pub(super) fn property_of_pcre(query: &str, any_case: bool) -> Result<(CharSet, bool), Cause> {
    let query = loosely(query)?;
    let (kind, name, negated) = parts_of(&query);
    let unequal = kind.is_some_and(|kind| kind.ends_with('!'));
    let kind = kind.map(|kind| kind.strip_suffix('!').unwrap_or(kind));
    let is_category = matches!(kind, None | Some("gc" | "generalcategory"));
    let has_extensions = matches!(kind, None | Some("scx" | "scriptextensions"));
    let set = match (kind, name) {
        (Some("bc" | "bidiclass"), _) => return Err(Cause::PropertyUnsupported),
        (None, "l&") => spelled(r"\p{LC}"),
        (_, "ll" | "lt" | "lu" | "lowercaseletter" | "titlecaseletter" | "uppercaseletter")
            if is_category && any_case =>
        {
            spelled(r"\p{LC}")
        }
        (None, "cs") => CharSet::default(),
        (None, "xan") => spelled(ALPHANUMERIC),
        (None, "xps" | "xsp") => spelled(SPACE),
        (None, "xuc") => spelled(r"[$@`\xA0-\x{10FFFF}]"),
        (None, "xwd") => spelled(WORD),
        (_, "unknown" | "zzzz") if has_extensions || matches!(kind, Some("sc" | "script")) => {
            spelled(r"[\p{Cn}\p{Co}]")
        }
        // A script also has the characters that it shares, as Katakana does the mark of a long vowel.
        _ if has_extensions && let Ok(own) = unicode::property("sc", Some(name)) => {
            own.union(&unicode::property("scx", Some(name))?)
        }
        (None, _) => unicode::property(name, None)?,
        (Some(kind), _) => unicode::property(kind, Some(name))?,
    };
    Ok((set, negated != unequal))
}

/// As [`property_of_pcre`], for the module `regex`. There a bare script name means just that script.
pub(super) fn property_of_python(
    query: &str,
    any_case: bool,
    has_surrogates: bool,
) -> Result<(CharSet, bool), Cause> {
    let query = loosely(query)?;
    let (kind, name, negated) = parts_of(&query);
    let is_category = matches!(kind, None | Some("gc" | "generalcategory"));
    let set = match (kind, name) {
        (_, "ll" | "lt" | "lu" | "lowercaseletter" | "titlecaseletter" | "uppercaseletter")
            if is_category && any_case =>
        {
            spelled(r"\p{LC}")
        }
        (None, "lower" | "lowercase" | "upper" | "uppercase") if any_case => spelled(r"\p{Cased}"),
        (_, "cs" | "surrogate") if is_category => CharSet::default(),
        (None, _) => unicode::property(name, None)?,
        (Some(kind), _) => unicode::property(kind, Some(name))?,
    };
    let is_wide =
        is_category && matches!(name, "any" | "assigned" | "c" | "cs" | "other" | "surrogate");
    Ok(match is_wide && has_surrogates {
        true => (set.with_surrogates(Surrogates::default().complement()), negated),
        false => (set, negated),
    })
}

/// The inside of `\p{...}`, without case and separators.
fn loosely(query: &str) -> Result<String, Cause> {
    let query = query.replace(|c| matches!(c, '\t'..='\r' | ' ' | '-' | '_'), "");
    query.is_ascii().then(|| query.to_ascii_lowercase()).ok_or(Cause::PropertyUnknown)
}

/// The `sc` and the `greek` of `^sc=greek`, and whether it has that `^`.
fn parts_of(query: &str) -> (Option<&str>, &str, bool) {
    let (query, negated) = query.strip_prefix('^').map_or((query, false), |rest| (rest, true));
    let (kind, name) = query.split_once([':', '=']).map_or((None, query), |(a, b)| (Some(a), b));
    (kind, name, negated)
}

fn spelled(class: &str) -> CharSet {
    let parsed = crate::internal::parse(class, &Config::default());
    match parsed.map(|parsed| parsed.hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(set))) => set,
        _ => unreachable!("{class} is a class of characters"),
    }
}
