//! Each way to spell a thing in PCRE2. What both accept must mean the same, what PCRE2 accepts may be
//! refused only as unsupported, and what it refuses is refused, but for the additions that
//! docs/syntax.md lists.

use starlift::{Dialect, ErrorKind};
use starlift_tests::{Anchor, Answer, Case, Query, Subject, for_each_seed, setting};

use crate::pcre2_at;

/// Both readings, with UTF and UCP or with neither.
fn build(
    pattern: &str,
    unicode: bool,
) -> (Result<Subject, starlift::Error>, Result<pcre2::bytes::Regex, pcre2::Error>) {
    let mut settings = pattern.split(')').take_while(|item| item.starts_with("(*"));
    let bytes = !unicode && !settings.any(|item| item.starts_with("(*UTF"));
    let case = Case { dialect: Dialect::Pcre, unicode, bytes, ..Case::new(pattern) };
    (
        Subject::new(&case, Default::default()),
        pcre2::bytes::RegexBuilder::new().utf(unicode).ucp(unicode).build(pattern),
    )
}

/// Separated by spaces; `␣` is a space and `␤` a newline.
const OUTSIDE: &str = r"a a b B k é 1 , ␣ ␤ # - ] } : < > . ^ $ | * + ? + {2} {1,} {,2} {,} {␣1␣,␣2␣} { {a}
    \Q \E \Q\E (?#c) \b \B \A \z \Z \K \d \D \s \w \W \h \H \v \V \N \R \e \a \f \n \t \0 \1 \8 \12 \101
    \400 \x \x4 \x41 \xe9 \x{41} \x{␣41␣} \x{␤41} \x{} \x{212a} \o \o{101} \o{8} \c \ca \N{U+41}
    \N{␣U+41␣} \N{U+␣41} \pL \p{Lu} \P{Ll} \p{␣^Lu} \p{L&} \p1 \p \i \l \u \y \_ \< \é \␣ \- \\ \] ) ( [
    (?i) (?i) (?x) (?xx) (?xix) (?xxix) (?-x) (?^) (?^i) (?^-i) (?i-i) (?-) (?) (?m) (?s) (?n) (?U) (?z)
    [[:<:]] [[:>:]] [:alpha:] [.a.] [=a=] (*UTF) (*LF)";
const INSIDE: &str = r"a b k z A é 1 ␣ - - ] [ ^ : . = # && -- \Q \E \Q\E \d \W \s \h \V \N \R \b \B \A \K
    \8 \101 \x \x41 \ca \g \k \] \\ \- \pL \p{Lu} \P{Lu} [:alpha:] [:upper:] [:^lower:] [:ascii:] [:^word:]
    [:nom:] [:<:] [: :] [. .] [=a=] (?#c)";
const OPENERS: &str = r"( ( (?: (?i: (?x: (?> (?= (?! (?<= (?<! (?<n> (?'m' (?P<o> (?<1> (␣?: (*atomic:
    (*pla: (*nla: (*plb: (*nlb: (*positive_lookahead: (*negative_lookbehind: (*PLA: (*pla";
const SETTINGS: &str = r"(*UTF) (*UTF8) (*UCP) (*UTF)(*UCP) (*UCP)(*UTF) (*NO_JIT) (*NO_START_OPT) (*LF)
    (*BSR_UNICODE) (*LIMIT_MATCH=99999) (*LIMIT_HEAP=x) (*CRLF) (*NOTEMPTY) (*utf)";
const TEXT: &str =
    "a a a b b A B k K K é É z 1 ␣ ␤ \r \t - ] [ ^ : . , { } # < \\ \x01 \x04 \0 g 8";

fn pick(rng: &mut fastrand::Rng, choices: &str) -> String {
    let choices = Vec::from_iter(choices.split([' ', '\n']).filter(|choice| !choice.is_empty()));
    rng.choice(choices).unwrap().replace('␣', " ").replace('␤', "\n")
}

fn pieces(rng: &mut fastrand::Rng, depth: u8) -> String {
    String::from_iter((0..rng.u8(1..4)).map(|_| match rng.u8(..8) {
        0 | 1 => format!("[{}]", String::from_iter((0..rng.u8(1..4)).map(|_| pick(rng, INSIDE)))),
        2 if depth > 0 => format!("{}{})", pick(rng, OPENERS), pieces(rng, depth - 1)),
        _ => pick(rng, OUTSIDE),
    }))
}

#[test]
fn odd_spellings_are_read_as_pcre2_reads_them() {
    let (mut compared, mut refused) = (0, 0);
    for_each_seed(12_000, |rng| {
        let start = match rng.u8(..8) {
            0 => pick(rng, SETTINGS),
            1 => pick(rng, "(?i) (?i) (?x) (?xx) (?ix)"),
            _ => String::new(),
        };
        let (pattern, unicode) = (start + &pieces(rng, 2), rng.u8(..4) > 0);
        let place = format!("{pattern:?}, unicode: {unicode}");
        let (ours, theirs) = match build(&pattern, unicode) {
            (Ok(ours), Ok(theirs)) => (ours, theirs),
            (Err(_), Err(_)) => return refused += 1,
            (Ok(_), Err(error)) => {
                return assert!(error.to_string().contains("lookbehind"), "{place}: {error}");
            }
            (Err(error), Ok(_)) => {
                let is_named = error.kind() == ErrorKind::Unsupported
                    || error.to_string().contains("needs Unicode mode")
                    || pattern.contains(":]]") && error.to_string().contains("cannot be repeated");
                return assert!(is_named, "{place}: {error}");
            }
        };
        let random = |_| String::from_iter((0..12).map(|_| pick(rng, TEXT)));
        for text in (0..4).map(random).chain([pattern.clone()]) {
            let got = ours.answer(text.as_bytes(), Query::Captures(Anchor::From(0)));
            let expected = pcre2_at(&theirs, text.as_bytes(), 0).unwrap();
            assert_eq!(got, Answer::Hits(Vec::from_iter(expected)), "{place} on {text:?}");
        }
        compared += 1;
    });
    assert!(compared.min(refused) > 3000 || setting("STARLIFT_CASES").is_some());
}

/// Compares the runs of each class in `text`.
fn compare_classes(text: &str) {
    let posix =
        "alnum alpha ascii blank cntrl digit graph lower print punct space upper word xdigit";
    let properties = "L& Lc Lu ^Ll Lt Lm Cs Cn Xan Xps Xsp Xwd Xuc Any Katakana Hira Han Greek Latin \
        Arabic Common Inherited Unknown sc=Katakana scx:Kana scx=Common sc=Zzzz Lowercase Emoji";
    let posix = posix.split(' ').flat_map(|n| [format!("[[:{n}:]]"), format!("[[:^{n}:]]")]);
    let properties = properties.split(' ').map(|name| format!(r"\p{{{name}}}"));
    let others = [r"\d", r"\h", r"\v", r"[^\P{Lu}x]", r"[k\p{Greek}]", "[ā-ž]"].map(String::from);
    for class in posix.chain(properties).chain(others) {
        for pattern in [format!("{class}+"), format!("(?i){class}+")] {
            let (ours, theirs) = build(&pattern, true);
            let (Ok(Subject::Str(ours)), Ok(theirs)) = (ours, theirs) else { panic!("{pattern}") };
            // PCRE2 checks all of its text at each call, so that comes in pieces.
            let mut rest = text;
            while !rest.is_empty() {
                let piece;
                (piece, rest) = rest.split_at(rest.floor_char_boundary(1000));
                let runs = theirs.find_iter(piece.as_bytes()).map(|run| run.unwrap());
                assert_eq!(
                    Vec::from_iter(ours.find_iter(piece).map(|run| run.as_str())),
                    Vec::from_iter(runs.map(|run| &piece[run.start()..run.end()])),
                    "{pattern}"
                );
            }
        }
    }
}

#[test]
fn named_classes_have_the_members_that_they_have_in_pcre2() {
    let some = ('\0'..'\u{700}').chain('\u{1800}'..'\u{1810}').chain('\u{2000}'..'\u{2130}');
    compare_classes(&String::from_iter(
        some.chain('\u{3000}'..'\u{3100}').chain('\u{FF00}'..'\u{FF80}'),
    ));
}

#[test]
#[ignore = "takes long"]
fn named_classes_agree_with_pcre2_on_all_planes_that_are_in_use() {
    compare_classes(&String::from_iter(('\0'..'\u{20100}').chain('\u{E0000}'..'\u{E0200}')));
}
