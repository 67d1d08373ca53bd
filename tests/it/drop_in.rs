//! One program, compiled against `regex` and against starlift, must print the same. This covers
//! what lies around the engine: signatures, traits, `Debug`, panics, templates and splitting.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, RefUnwindSafe, UnwindSafe, catch_unwind};

fn auto_traits<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug>() {}

/// What a call returns, or the message that it panics with.
fn outcome<T: Debug>(call: impl FnOnce() -> T) -> String {
    match catch_unwind(AssertUnwindSafe(call)) {
        Ok(value) => format!("{value:?}"),
        Err(panic) => format!("panic: {:?}", panic.downcast_ref::<String>()),
    }
}

const PATTERNS: &[&str] = &[
    "",
    ",",
    "x*",
    r"(?<k>\w)=(?<long_name>\d)?",
    "(a)|(b)",
    r"(?<a.b[0]>é)",
    "(?s).+",
    "(.)(.)?(.)?(.)?(.)?(.)?(.)?(.)?(?<k>.)?",
];
const TEXTS: &[&str] =
    &["", ",a,,b,", "x=1, y=", "éxx", "0123456789", "\0\x01\t\x19\x1b\x7f\"'\\\n"];
const TEMPLATES: &[&str] = &[
    "",
    "-",
    "$0$0",
    "$1st ${1}st",
    "$k$long_name",
    "$$ $$$1 $",
    "${",
    "${k",
    "${}$é",
    "${a.b[0]}",
    "$9$10$01${+1}",
    "$99999999999999999999999",
    "$ ${k}}",
];

macro_rules! program {
    ($name:ident, $root:ident, $($api:ident)::+, $Text:ty, $Buffer:ty) => {
        #[allow(clippy::invalid_regex, reason = "errors are compared too")]
        fn $name() -> Vec<String> {
            use std::borrow::Cow;
            use $($api)::+::*;
            use $root::{Error, escape};

            fn text(text: &str) -> &$Text {
                text.as_ref()
            }

            let mut log = Vec::new();
            macro_rules! show {
                ($call:expr) => {
                    log.push(format!("{} = {}", stringify!($call), outcome(|| $call)))
                };
            }

            auto_traits::<(Regex, RegexBuilder, RegexSet, RegexSetBuilder, Error)>();
            auto_traits::<(Match, Captures, CaptureLocations, Locations, CaptureNames, NoExpand)>();
            auto_traits::<(SetMatches, SetMatchesIter, SetMatchesIntoIter, SubCaptureMatches)>();
            auto_traits::<(Matches, CaptureMatches, Split, SplitN)>();

            for pattern in PATTERNS {
                let re: Regex = pattern.parse().unwrap();
                show!((re.clone(), format!("{re} {re:>30}"), re.as_str()));
                show!((Regex::try_from(*pattern), Regex::try_from(pattern.to_string())));
                show!((re.captures_len(), re.static_captures_len(), re.capture_names().len()));
                show!(re.capture_names().collect::<Vec<_>>());
                let mut locs = re.locations();
                show!((locs.len(), locs.get(0)));
                for hay in TEXTS.iter().map(|t| text(t)) {
                    show!((&re, hay));
                    show!(re.find(hay).map(|m| (m, m.len(), m.is_empty(), <&$Text>::from(m))));
                    show!(re.find(hay).map(std::ops::Range::from));
                    show!(format!("{:#?}", (re.find(hay), re.captures(hay))));
                    show!(re.captures_iter(hay).collect::<Vec<_>>());
                    show!((re.find_iter(hay).count(), re.captures_iter(hay).count()));
                    if let Some(caps) = re.captures(hay) {
                        show!((caps.len(), caps.get_match(), caps.get(usize::MAX), caps.name("")));
                        show!(caps.iter().collect::<Vec<_>>());
                        show!(&caps[2]);
                        show!(&caps["long_name"]);
                        show!(caps.extract::<0>());
                        show!(caps.extract::<1>());
                    }
                    show!(re.captures_read(&mut locs, hay));
                    show!((locs.len(), [0, 1, 2, 9, usize::MAX].map(|i| locs.pos(i))));
                    for start in [hay.len(), hay.len() + 1, hay.len() + 2] {
                        show!(re.find_at(hay, start));
                        show!(re.is_match_at(hay, start));
                        show!(re.shortest_match_at(hay, start));
                        show!(re.captures_at(hay, start));
                        show!(re.read_captures_at(&mut locs, hay, start));
                    }
                    show!(re.split(hay).collect::<Vec<_>>());
                    for limit in [0, 1, 2, 3, 99] {
                        show!(re.splitn(hay, limit).collect::<Vec<_>>());
                        show!(re.splitn(hay, limit).size_hint());
                        show!(re.replacen(hay, limit, text("<$0>")));
                        show!(re.replacen(hay, limit, NoExpand(text("$0"))));
                    }
                    for template in TEMPLATES.iter().map(|t| text(t)) {
                        show!((template, re.replace_all(hay, template)));
                    }
                    let owned: $Buffer = text("[$1]").to_owned();
                    let cow = Cow::Borrowed(text("$0!"));
                    show!((re.replace(hay, &owned), re.replace(hay, owned.clone().by_ref())));
                    show!((re.replace(hay, &cow), re.replace(hay, cow.clone())));
                    show!(re.replace_all(hay, |c: &Captures| format!("{:?}", c.name("k"))));
                    show!(matches!(re.replace_all(hay, text("")), Cow::Borrowed(_)));
                }
            }

            let many: Vec<String> = (0..100).map(|n| n.to_string()).collect();
            for set in [RegexSet::new(&PATTERNS[1..]), RegexSet::new(many), Ok(RegexSet::default())] {
                let set = set.unwrap();
                show!((set.clone(), set.len(), set.is_empty(), set.patterns()));
                for hay in TEXTS.iter().map(|t| text(t)) {
                    let found = set.matches(hay);
                    show!((set.is_match(hay), found.matched_any(), found.matched_all()));
                    show!((found.len(), found.matched(0), found.matched(1000)));
                    show!(found.iter().rev().chain(&found).collect::<Vec<_>>());
                    show!(found.clone().into_iter().rev().collect::<Vec<_>>());
                    let mut flags = vec![false; set.len() + 1];
                    show!((set.read_matches_at(&mut flags, hay, 1), flags.clone()));
                    show!(set.matches_at(hay, hay.len() + 2).len());
                }
            }

            let mut builder = RegexBuilder::new(r"^ \141 .+ $");
            builder.case_insensitive(true).multi_line(true).dot_matches_new_line(true).crlf(true);
            builder.swap_greed(true).ignore_whitespace(true).octal(true).unicode(true);
            builder.line_terminator(0).size_limit(1 << 20).dfa_size_limit(1 << 20).nest_limit(9);
            show!(builder.clone().build().unwrap().find(text("x\r\nAb\r\nc\r\n")));
            show!(RegexBuilder::new(r"\w{99}").size_limit(99).build());
            show!(Regex::new(r"(?-u)\xFF").is_ok());
            show!(matches!(Regex::new("("), Err(Error::Syntax(_))));
            show!(Error::Syntax("first\nsecond".into()));
            show!(escape(&(0..=255u8).map(char::from).collect::<String>()));
            let fixed: &'static Regex = $($api)::+::regex!(r"\d+");
            show!(fixed.find(text("a12")));

            // Captures outlive their Regex, names and all.
            let caps = Regex::new("(?<gone>b)").unwrap().captures(text("ab")).unwrap();
            show!(caps.name("gone"));
            log
        }
    };
}

program!(regex_str, regex, regex, str, String);
program!(starlift_str, starlift, starlift, str, String);
program!(regex_bytes, regex, regex::bytes, [u8], Vec<u8>);
program!(starlift_bytes, starlift, starlift::bytes, [u8], Vec<u8>);

fn assert_same(ours: &[String], theirs: &[String]) {
    for (i, (our, their)) in ours.iter().zip(theirs).enumerate() {
        let about = theirs[..i].iter().rfind(|line| line.starts_with("(&re, hay)"));
        assert_eq!(our, their, "after {about:?}");
    }
    assert_eq!(ours.len(), theirs.len());
}

#[test]
fn the_str_half() {
    assert_same(&starlift_str(), &regex_str());
}

#[test]
fn the_bytes_half() {
    assert_same(&starlift_bytes(), &regex_bytes());
}

#[test]
fn invalid_utf8_in_templates_and_debug_output() {
    let pattern = "(?s-u)(?<all>.+)";
    let ours = starlift::bytes::Regex::new(pattern).unwrap();
    let theirs = regex::bytes::Regex::new(pattern).unwrap();
    let text: Vec<u8> = (0..=255).chain("é\u{301}😀".bytes()).chain(*b"\xE4\xB8").collect();
    assert_eq!(format!("{:?}", ours.captures(&text)), format!("{:?}", theirs.captures(&text)));
    let template = b"${\xFF}$\xFF$all";
    assert_eq!(ours.replace(b"x", template), theirs.replace(b"x", template));
    assert_eq!(ours.replace(b"x", *template), theirs.replace(b"x", *template));
}

/// What `regex` lacks has the same auto traits. Compiling is the test.
const _: fn() = || {
    use starlift::stream::{LimitError, Stream, StreamMatch};
    auto_traits::<(Stream, StreamMatch, LimitError)>();
    auto_traits::<(starlift::SetFindIter, starlift::SetCapturesIter, starlift::EngineInfo)>();
};

#[test]
fn locations_made_for_another_pattern() {
    let mut locs = starlift::Regex::new("a").unwrap().capture_locations();
    starlift::Regex::new("(a)(b)").unwrap().captures_read(&mut locs, "ab").unwrap();
    assert_eq!(locs.get(2), Some((1, 2)));
}

#[test]
fn names_work_after_their_pool_is_full() {
    for i in 0..200 {
        let name = format!("n{i:01000}");
        let caps = starlift::Regex::new(&format!("(?<{name}>b)")).unwrap().captures("ab").unwrap();
        assert_eq!(&caps[name.as_str()], "b");
    }
}
