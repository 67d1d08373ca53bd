//! The macros, expanded in this very crate.

#![forbid(unsafe_code)]

use fastrand::Rng;
use starlift::{EngineKind, pattern};

use crate::samples::Sample;

pattern! {
    /// Groups that always take part, that may not, and that are named by a keyword.
    pub(crate) struct Setting = r"(?<type>\w+)(\s*)=(?:(?<number>\d+)|(?<word>[a-z]+))(?<rest>;)?(?<x>!*)+";
    struct Record: [u8] = r"(?s-u)\xCA(?<body>.{2})";
    struct Escaped = "\\d\t\u{e9}\"\
                      x";
    struct Late = r"a[^\n]*(?<end>b)";
    #[cfg(any())]
    struct Absent = "(?<a>a)";
}

#[test]
fn named_groups_are_typed_fields() {
    let SettingCaptures { r#type, number, word, rest, x } =
        Setting.captures("- größe =٣7").unwrap();
    let fields: (&str, Option<&str>, Option<&str>, Option<&str>, &str) =
        (r#type, number, word, rest, x);
    assert_eq!(fields, ("größe", Some("٣7"), None, None, ""));
    assert_eq!(Setting.captures("a="), None);
    let words: Vec<_> = Setting.captures_iter("a=b; c=1 d=e").map(|groups| groups.word).collect();
    assert_eq!(words, [Some("b"), None, Some("e")]);
    assert_eq!(size_of::<Setting>(), 0);
}

#[test]
fn matches_tell_their_place_and_text() {
    let found = Record.find(b"\0\xCA\xFF\n").unwrap();
    assert_eq!((found.range(), found.len(), found.as_bytes()), (1..4, 3, &b"\xCA\xFF\n"[..]));
    assert_eq!(Record.captures(b"\xCAab").unwrap().body, b"ab");
    let found = Setting.find_at("a=1 b=2", 3).unwrap();
    assert_eq!(format!("{found:?}"), r#"Match { start: 4, end: 7, text: "b=2" }"#);
    assert_eq!(Setting.find_at("a=1", usize::MAX), None);
}

#[test]
fn a_literal_means_what_it_does_to_rustc() {
    assert_eq!(Escaped.as_str(), "\\d\té\"x");
    assert!(Escaped.is_match("1\té\"x"));
}

#[test]
fn a_type_may_be_declared_in_a_function_and_by_another_macro() {
    macro_rules! declare {
        ($name:ident, $pattern:literal) => {
            pattern! { struct $name = $pattern; }
        };
    }
    declare!(Inner, "(?<a>a+)");
    assert_eq!(Inner.captures("baa").unwrap().a, "aa");
}

/// Attempts alone would read half a million million bytes.
#[test]
fn a_search_is_linear() {
    let text = "a".repeat(1 << 20) + "\nab";
    assert_eq!(Late.find(&text).unwrap().start(), text.len() - 2);
    assert_eq!(starlift::regex!(r"a[^\n]*b").find(&text).unwrap().start(), text.len() - 2);
}

macro_rules! compare {
    ($bytes:literal, $ours:expr, $theirs:expr, $convert:expr) => {{
        let (ours, theirs) = ($ours, $theirs.unwrap());
        assert_eq!(ours.engine().kind(), EngineKind::Native, "{ours}");
        assert_eq!(ours.static_captures_len(), theirs.static_captures_len());
        assert!(ours.capture_names().eq(theirs.capture_names()));
        for text in &Sample::new(ours.as_str(), $bytes, &mut Rng::with_seed(1)).texts {
            let text = $convert(text).unwrap();
            assert_eq!(ours.is_match(text), theirs.is_match(text), "{ours} in {text:?}");
            assert_eq!(spans!(ours, text), spans!(theirs, text), "{ours} in {text:?}");
        }
    }};
}

macro_rules! spans {
    ($regex:expr, $text:expr) => {{
        let mut spans: Vec<_> = $regex.find_iter($text).map(|found| Some(found.range())).collect();
        for groups in $regex.captures_iter($text) {
            spans.extend(groups.iter().map(|group| group.map(|group| group.range())));
        }
        spans
    }};
}

#[test]
fn static_regexes_start_native_and_agree_with_regex() {
    macro_rules! both {
        ($($pattern:literal)*) => {$(
            compare!(false, starlift::regex!($pattern), regex::Regex::new($pattern), str::from_utf8);
            compare!(true, starlift::bytes::regex!($pattern), regex::bytes::Regex::new($pattern), Some);
        )*};
    }
    both!(r"(?<year>\d{4})-(\d\d)" r"\b(\w+)@(\w+)?\b" r"^\s*(#|//)" r"(a.*b)|(c)" r"\w*" r"(x)+$");
}

#[test]
fn a_large_static_regex_falls_back_to_the_run_time_engine() {
    let regex = starlift::regex!(r"[ab]*a[ab]{30}c");
    assert_eq!(regex.engine().kind(), EngineKind::LazyDfa);
    assert_eq!(regex.find(&format!("-ba{}c", "b".repeat(30))).unwrap().range(), 1..34);
}

#[test]
fn a_condition_that_another_macro_passes_on_removes_the_whole_declaration() {
    macro_rules! forward {
        ($(#[$attribute:meta])* $name:ident = $pattern:literal) => {
            starlift::pattern! { $(#[$attribute])* struct $name = $pattern; }
        };
    }
    forward!(
        #[cfg(any())]
        Chosen = "(?<letter>a)"
    );
    forward!(
        #[cfg(test)]
        Chosen = "(?<letter>b)"
    );
    assert_eq!(Chosen.captures("ab").unwrap().letter, "b");
}

/// The test of every name that generated code uses is in `hygiene.rs`.
#[no_implicit_prelude]
#[forbid(unused, nonstandard_style)]
mod strict {
    ::starlift::pattern! {
        pub struct Pair = r"(?<Key>\w+)=(?<value>x+y)?";
    }

    ::starlift::lexer! {
        pub enum Token { Some = "a|b|c", None = r"\w+", #[skip] Space = " " }

        #[lexer(extras = u8)]
        pub enum Called<'t> { Some(&'t str) = "a+", None = 'b' => |_| true, Ok = 'c', #[skip] Space = " " }
    }

    pub fn regexes() -> [&'static ::starlift::Regex; 2] {
        [::starlift::regex!(r"(?<a>\w+)\b(x)?"), ::starlift::regex!("[ab]*a[ab]{12}")]
    }

    pub fn bytes() -> &'static ::starlift::bytes::Regex {
        ::starlift::bytes::regex!("a+")
    }
}

#[expect(dead_code, non_upper_case_globals, non_camel_case_types)]
mod crowded {
    struct Some;
    struct None;
    struct Option;
    struct str;
    static text: u8 = 0;
    const at: u8 = 0;

    starlift::pattern! {
        pub struct Pair = r"(?<key>\w+)=(?<value>x+y)?";
    }

    pub fn regex() -> &'static starlift::Regex {
        starlift::regex!(r"(?<a>\w+)(x)?")
    }
}

#[test]
fn the_macros_need_no_prelude_no_lint_and_no_name() {
    assert_eq!(strict::Pair.captures("a=").unwrap().Key, "a");
    assert_eq!(strict::regexes().map(|regex| regex.is_match("ab")), [true, false]);
    assert_eq!(strict::Token::lex(" ab").next().unwrap().0, strict::Token::None);
    let mut called = <strict::Called as starlift::pattern::Lex>::lexer(" a");
    assert!(matches!(called.next(), Some(Ok(strict::Called::Some("a")))));
    assert!(strict::bytes().is_match(b"a"));
    assert_eq!(crowded::Pair.captures("a=xy").unwrap().value, Some("xy"));
    assert!(crowded::regex().is_match("a"));
}

#[test]
fn a_whole_match_need_not_be_the_first() {
    pattern! { struct Short = "a|ab"; }
    assert_eq!(
        ["a", "ab", "abb", ""].map(|text| Short.is_whole_match(text)),
        [true, true, false, false]
    );
}

starlift::lexer! {
    /// Documented.
    #[repr(u8)]
    pub(crate) enum Token {
        /// A keyword.
        Let = "let",
        Größe = r"\p{Alphabetic}+",
        #[skip]
        Space = r"\s+",
        r#Arrow = "->",
    }

    enum Chunk: [u8] { High = r"(?-u)[\x80-\xff]+" }

    #[cfg(any())]
    enum Chunk { Absent = "a" }
}

#[test]
fn a_lexer_gives_tokens_with_their_places() {
    let text = "let letzte →-> ";
    let tokens: Vec<_> = Token::lex(text).map(|(token, at)| (token, at.as_str())).collect();
    let expected =
        [(Token::Let, "let"), (Token::Größe, "letzte"), (Token::Error, "→"), (Token::Arrow, "->")];
    assert_eq!(tokens, expected);
    assert_eq!(Token::Error as u8, 3);

    let mut rest: starlift::pattern::Tokens<'_, Token> = Token::lex_at(text, 12);
    assert_eq!((rest.offset(), rest.clone().count()), (14, 1));
    assert_eq!(rest.next().unwrap().1.range(), 14..16);
    assert_eq!((rest.next(), rest.next(), rest.offset()), (None, None, text.len()));
    assert_eq!(Token::lex_at(text, usize::MAX).count(), 0);
    let chunks: Vec<_> = Chunk::lex(b"\xff\x80a").map(|(chunk, at)| (chunk, at.len())).collect();
    assert_eq!(chunks, [(Chunk::High, 2), (Chunk::Error, 1)]);
}
