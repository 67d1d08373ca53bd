//! A stream finds the matches of the joined text however that is cut, and finds them promptly.

use std::io::{self, ErrorKind, Read};

use starlift::stream::{LimitError, Stream, StreamMatch};
use starlift::{Regex, bytes};
use starlift_tests::texts::Texts;
use starlift_tests::{
    Answer, Case, Hit, Oracle, Query, Subject, for_each_seed, for_some_seeds, patterns, variants,
};

/// Feeds `text` in pieces that end at `cuts`, and checks all that is reported on the way.
///
/// A stream may put its search off until it is asked what is decided. So a twin that is never asked
/// must report the same at each cut, and so must a fork of it that is.
pub fn run(mut stream: Stream, text: &[u8], cuts: impl IntoIterator<Item = usize>) -> Answer {
    let (mut hits, mut twins_hits, mut twin) = (Vec::new(), Vec::new(), stream.clone());
    let hit = |m: StreamMatch<'_>, decided| {
        let span = m.start() as usize..m.end() as usize;
        assert_eq!(m.as_bytes(), &text[span.clone()]);
        assert!(m.start() >= decided, "a match in text that was called decided");
        Hit::span(m.pattern(), span)
    };
    let mut fed = 0;
    for (index, cut) in cuts.into_iter().chain([text.len()]).enumerate() {
        let (decided, known) = (stream.decided(), hits.len());
        stream.feed(&text[fed..cut], |m| hits.push(hit(m, decided))).unwrap();
        twin.feed(&text[fed..cut], |m| twins_hits.push(hit(m, decided))).unwrap();
        assert!((decided..=cut as u64).contains(&stream.decided()));
        assert_eq!(hits[known..], twins_hits[known..]);
        if index % 8 < 2 {
            assert_eq!(twin.clone().decided(), stream.decided(), "{}", text[..cut].escape_ascii());
        }
        fed = cut;
    }
    let decided = stream.decided();
    stream.finish(|m| hits.push(hit(m, decided))).unwrap();
    twin.finish(|m| twins_hits.push(hit(m, decided))).unwrap();
    assert_eq!(hits, twins_hits);
    Answer::Hits(hits)
}

fn every_cut(case: &Case, stream: &Stream, oracle: &Oracle, text: &[u8]) {
    let expected = oracle.answer(text, Query::FindIter);
    for choice in 0..1u32 << text.len().saturating_sub(1) {
        let cuts: Vec<usize> = (1..text.len()).filter(|at| choice >> (at - 1) & 1 == 1).collect();
        let got = run(stream.clone(), text, cuts.iter().copied());
        assert_eq!(got, expected, "{case:?} on \"{}\" cut at {cuts:?}", text.escape_ascii());
    }
}

fn random_case(rng: &mut fastrand::Rng) -> Case {
    if rng.u8(..5) == 0 { patterns::set(rng) } else { patterns::any_case(rng) }
}

#[test]
fn every_way_to_cut_hard_texts() {
    let hard = [
        (r"\b", "é я"),
        (r"\B|\w+\b", "a𝒜—"),
        ("", "a中b"),
        ("x*", "xaxxé"),
        ("(?mR)^|$", "\r\n\r\n\n\r"),
        ("(?m)^a+$", "aa\nab\na"),
        ("^a|b$", "aabab"),
        ("(?s)a.*z|b", "abbzabb"),
        ("(?s)a.*?b", "a.ba.b"),
        ("(?s)(?:.*z)??", "abzab"),
        ("abcd|bc|c", "abcabcd"),
        ("a-ab", "a-a𝒜b"),
    ];
    for (pattern, text) in hard {
        let longest = Case { longest: true, ..Case::new(pattern) };
        for case in [Case::new(pattern), Case::bytes(pattern), longest] {
            let stream = Subject::new(&case, Default::default()).unwrap().stream(usize::MAX);
            every_cut(&case, &stream, &Oracle::new(&case).unwrap(), text.as_bytes());
        }
    }
}

#[test]
fn every_way_to_cut_short_random_texts() {
    for_some_seeds(60, 40, |rng| {
        let case = random_case(rng);
        let oracle = Oracle::new(&case)?;
        let stream = Subject::new(&case, Default::default()).unwrap().stream(usize::MAX);
        for len in [0, 3, 5, 6] {
            every_cut(&case, &stream, &oracle, &Texts::new(&case).of_length(rng, len));
        }
        Some(())
    });
}

#[test]
fn long_texts_in_chunks_of_any_size() {
    let variants = variants();
    for_some_seeds(80, 53, |rng| {
        let case = random_case(rng);
        let oracle = Oracle::new(&case)?;
        let variant = variants[rng.usize(..variants.len())];
        let subject = Subject::new(&case, variant).unwrap();
        let text = Texts::new(&case).of_length(rng, 1200);
        let expected = oracle.answer(&text, Query::FindIter);
        for most in [1, 10, 300, 1000] {
            let cuts = std::iter::successors(Some(0), |at| Some(at + rng.usize(..=most)));
            let cuts: Vec<usize> = cuts.take_while(|&at| at < text.len()).collect();
            let got = run(subject.stream(usize::MAX), &text, cuts.iter().copied());
            let text = text.escape_ascii();
            assert!(got == expected, "{case:?}, {variant:?}, on \"{text}\" cut at {cuts:?}");
        }
        Some(())
    });
}

/// Far from the end, a filter finds the possible starts if they are few, and an automaton if not.
#[test]
fn an_opening_is_seen_at_every_distance_from_the_end() {
    for (opening, closing) in [("<", ">"), ("<!--", "-->"), ("«", "»")] {
        let re = Regex::new(&format!("(?s){opening}.*?{closing}")).unwrap();
        for (distance, pairs) in (0..600).zip([0, 7, 8, 9, 20].into_iter().cycle()) {
            let closed = format!("{opening}é{closing}.").repeat(pairs) + &".".repeat(200);
            let text = [&closed, opening, &".".repeat(distance)].concat();
            let (mut stream, mut count) = (re.stream(usize::MAX), 0);
            stream.feed(text.as_bytes(), |_| count += 1).unwrap();
            assert_eq!((count, stream.decided()), (pairs, closed.len() as u64), "{re} in {text}");
        }
    }
}

/// Random patterns around a loop that only a rare delimiter ends, so attempts stay open for long.
#[test]
fn attempts_that_stay_open_for_long() {
    for_some_seeds(30, 20, |rng| {
        let (mut case, middle) = (patterns::any_case(rng), ["(?s:.*?)", "[^#]*", "(?s:.+)"]);
        let texts = Texts::new(&case);
        case.patterns[0] = format!("(?:{}){}#", case.patterns[0], middle[rng.usize(..3)]);
        let oracle = Oracle::new(&case)?;
        let mut text = Vec::new();
        for _ in 0..6 {
            text.extend(texts.matching(rng));
            text.extend(b"~".repeat(rng.usize(..600)));
            text.extend(rng.bool().then_some(b'#'));
        }
        let stream = Subject::new(&case, Default::default()).unwrap().stream(usize::MAX);
        let size = rng.usize(300..1500);
        let got = run(stream, &text, (0..text.len()).step_by(size));
        let shown = text.escape_ascii();
        assert!(got == oracle.answer(&text, Query::FindIter), "{case:?} on \"{shown}\" by {size}");
        Some(())
    });
}

/// A long repeat is relaxed for the run backward, and skipped on the run forward. A stream that is fed
/// a byte at a time runs every attempt in full, so it shows what must be decided at each cut.
#[test]
fn long_repeats_are_decided_exactly() {
    let openings = ["<", "<é", "(?:<|ab)", r"\b<", "", r"<\s*"];
    let bodies = [".", "(?s:.)", "[^#]", "(.)", "[a-z <]", "(?:a|[^a]b?)", r"(?-u:[^>])"];
    let closings = [">", ">>", "", r"\b", ">?#", r"#\s+>", "|>a"];
    for_some_seeds(40, 26, |rng| {
        let [opening, body, closing] =
            [&openings[..], &bodies, &closings].map(|parts| parts[rng.usize(..parts.len())]);
        let most = rng.usize(33..if body.contains('|') { 40 } else { 260 });
        let (least, lazy) = ([0, 1, most][rng.usize(..3)], ["", "?"][rng.usize(..2)]);
        let pattern = format!("{opening}{body}{{{least},{most}}}{lazy}{closing}");
        let plain = if body.contains("-u") { Case::bytes(&pattern) } else { Case::new(&pattern) };
        let case = Case { longest: rng.u8(..5) == 0, ..plain };
        let rare = ["<", "<", "<é", "ab", ">", ">>", "#", "# >", "\n", "語", " "];
        let (mut text, gap) = (Vec::new(), [10, 60, 200][rng.usize(..3)]);
        while text.len() < 900 {
            text.extend(rare[rng.usize(..rare.len())].bytes());
            text.extend(b"z".repeat(rng.usize(..gap)));
        }
        let fresh = Subject::new(&case, Default::default()).unwrap().stream(usize::MAX);
        let (mut slow, mut count) = (fresh.clone(), 0);
        let expected = Vec::from_iter(text.chunks(1).map(|byte| {
            slow.feed(byte, |_| count += 1).unwrap();
            (slow.decided(), count)
        }));
        for size in [37, 150, 420] {
            let (mut quick, mut count, mut fed) = (fresh.clone(), 0, 0);
            for chunk in text.chunks(size) {
                quick.feed(chunk, |_| count += 1).unwrap();
                fed += chunk.len();
                let shown = text[..fed].escape_ascii();
                assert_eq!((quick.decided(), count), expected[fed - 1], "{case:?} on {shown}");
            }
        }
        let oracle = Oracle::new(&case)?;
        let got = run(fresh, &text, (0..text.len()).step_by(rng.usize(1..500)));
        assert!(
            got == oracle.answer(&text, Query::FindIter),
            "{case:?} on {}",
            text.escape_ascii()
        );
        Some(())
    });
}

#[test]
fn an_opening_is_kept_until_its_repeat_runs_out() {
    let re = Regex::new("fox.{0,300}cat").unwrap();
    for (filler, count) in ["z", "я", "𝒜"].into_iter().flat_map(|c| (295..305).map(move |n| (c, n)))
    {
        let text =
            [&"fox ".repeat(20), "\n", &"-".repeat(5000), "fox", &filler.repeat(count)].concat();
        for size in [700, 3000, text.len()] {
            let mut stream = re.stream(usize::MAX);
            text.as_bytes().chunks(size).for_each(|chunk| stream.feed(chunk, |_| {}).unwrap());
            let decided = if count <= 300 { 5081 } else { text.len() as u64 };
            assert_eq!(stream.decided(), decided, "{count} of {filler} by {size}");
        }
    }
}

/// Only a long chunk is searched in two steps: joined to the kept text, and then where it lies.
#[test]
fn long_chunks_are_searched_in_place() {
    for_some_seeds(25, 16, |rng| {
        let case = random_case(rng);
        let oracle = Oracle::new(&case)?;
        let text = Texts::new(&case).of_length(rng, 7000);
        let stream = Subject::new(&case, Default::default()).unwrap().stream(usize::MAX);
        let size = rng.usize(2200..3500);
        let got = run(stream, &text, (0..text.len()).step_by(size));
        let shown = text.escape_ascii();
        assert!(got == oracle.answer(&text, Query::FindIter), "{case:?} on \"{shown}\" by {size}");
        Some(())
    });
}

#[test]
fn a_new_stream_inherits_nothing_from_an_abandoned_one() {
    let re = Regex::new("ab+|b").unwrap();
    re.stream(9).feed(b"ab", |_| {}).unwrap();
    let (mut stream, mut count) = (re.stream(9), 0);
    stream.feed(b"bb", |_| count += 1).unwrap();
    assert_eq!((count, stream.decided()), (2, 2));
}

/// What is decided depends on the text alone, so nothing is kept just because of where it was cut.
#[test]
fn cuts_do_not_change_what_is_decided() {
    for_some_seeds(60, 40, |rng| {
        let case = random_case(rng);
        let subject = Subject::new(&case, Default::default()).ok()?;
        let text = Texts::new(&case).of_length(rng, 30);
        let fresh = subject.stream(usize::MAX);
        let (mut slow, mut count) = (fresh.clone(), 0);
        for len in 1..=text.len() {
            slow.feed(&text[len - 1..len], |_| count += 1).unwrap();
            let (mut quick, mut at_once) = (fresh.clone(), 0);
            quick.feed(&text[..len], |_| at_once += 1).unwrap();
            let text = text[..len].escape_ascii();
            assert_eq!(
                (slow.decided(), count),
                (quick.decided(), at_once),
                "{case:?} on \"{text}\""
            );
        }
        Some(())
    });
}

#[test]
fn a_match_is_reported_as_soon_as_it_is_certain() {
    // The pattern, the text, the matches reported so far, and the offset that is decided.
    let cases = [
        ("OK\n", "OK\n", 1, 3),
        ("OK\n", "..OK", 0, 2),
        ("a+", "baa", 0, 1),
        ("a+?", "baa", 2, 3),
        ("a|ab", "a", 1, 1),
        ("ab|a", "a", 0, 0),
        (r"a\b", "a", 0, 0),
        (r"a\b", "a—", 1, 4),
        ("a$", "aa", 0, 1),
        ("(?m)a\n^", "a\n", 1, 2),
        ("(?s)<!--.*?-->", "<!-- a --> b <!-- c", 1, 13),
        (r#""[^"]*""#, r#""a" b "c" d"#, 2, 11),
        ("(?s)^a.*b", "xa..", 0, 4),
    ];
    for (pattern, text, matches, decided) in cases {
        let (mut stream, mut count) = (Regex::new(pattern).unwrap().stream(64), 0);
        stream.feed(text.as_bytes(), |_| count += 1).unwrap();
        assert_eq!((count, stream.decided()), (matches, decided), "{pattern:?} on {text:?}");
    }
}

#[test]
fn the_limit_counts_undecided_text_only() {
    let mut stream = Regex::new("<[a-z]*>").unwrap().stream(5);
    let mut spans = Vec::new();
    let mut feed = |chunk: &str| stream.feed(chunk.as_bytes(), |m| spans.push(m.range()));
    feed(&".".repeat(1000)).unwrap();
    feed("<longerthanthelimit><abcd").unwrap();
    let error = feed("><abcde").unwrap_err();
    assert_eq!((error.start(), error.limit()), (1026, 5));
    assert!(error.to_string().contains("offset 1026") && error.to_string().contains("5 bytes"));
    assert_eq!(feed(">"), Err(error.clone()));
    assert_eq!(stream.finish(|_| panic!("the stream has failed")), Err(error));
    assert_eq!(spans, [1000..1020, 1020..1026]);
}

/// Searching the kept text again for each byte would take 10^10 steps here.
#[test]
fn a_byte_at_a_time_is_linear() {
    const LEN: usize = 150_000;
    for (pattern, matches) in [("a+", 1), (r"\w+b", 0), ("a*b|a", LEN)] {
        let (mut stream, mut count) = (Regex::new(pattern).unwrap().stream(LEN), 0);
        (0..LEN).for_each(|_| stream.feed(b"a", |_| count += 1).unwrap());
        stream.feed(b" ", |_| count += 1).unwrap();
        assert_eq!(count, matches, "{pattern}");
    }
}

#[test]
fn a_str_pattern_passes_over_invalid_utf8() {
    let text = b"a\xFFb\xE4\xB8 \x80\xC3\xA9\xC3\n\xED\xA0\x80z".repeat(20);
    let plain = [".+", r"\b\w+\b", "[^a]", r"(?s).{2}"];
    let arounds = ["b(?=.)", r"\w(?!\S)", r"\w+(?!\w)", r"(?<!\w)\w", r"(?<=[^a])\w", "(?>b.?)"];
    for pattern in plain.into_iter().chain(arounds) {
        let expected = Oracle::new(&Case::bytes(pattern)).unwrap().answer(&text, Query::FindIter);
        for variant in variants() {
            let subject = Subject::new(&Case::new(pattern), variant).unwrap();
            for size in [1, 7, 500] {
                let got = run(subject.stream(64), &text, (0..text.len()).step_by(size));
                assert_eq!(got, expected, "{pattern} in chunks of {size}, {variant:?}");
            }
        }
    }
}

/// A reader that gives its results one at a time.
struct Script(std::vec::IntoIter<Result<&'static str, ErrorKind>>);

impl Read for Script {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.next().unwrap_or(Ok(""))?.as_bytes().read(buffer)
    }
}

#[test]
fn a_reader_can_fail_and_go_on() {
    let script = vec![Ok("1 2"), Err(ErrorKind::Interrupted), Err(ErrorKind::TimedOut), Ok("3 4")];
    let matches =
        bytes::Regex::new(r"\d+").unwrap().stream(8).read_from(Script(script.into_iter()));
    let got: Vec<_> = matches.map(|m| m.map(|m| m.range()).map_err(|e| e.kind())).collect();
    assert_eq!(got, [Ok(0..1), Err(ErrorKind::TimedOut), Ok(2..4), Ok(5..6)]);
}

#[test]
fn a_reader_past_the_limit_gives_the_earlier_matches_first() {
    let mut matches = Regex::new(r"\d+").unwrap().stream(3).read_from(&b"12 34567"[..]);
    assert_eq!(matches.next().unwrap().unwrap().as_bytes(), b"12");
    let error = matches.next().unwrap().unwrap_err().downcast::<LimitError>().unwrap();
    assert_eq!(error.start(), 3);
    assert!(matches.next().is_none());
}

#[test]
#[ignore = "takes minutes without --release"]
fn offsets_go_past_four_gigabytes() {
    let text = io::repeat(b'.').take(5 << 30).chain(&b"needle"[..]);
    let mut matches = Regex::new("needle").unwrap().stream(6).read_from(text);
    assert_eq!(matches.next().unwrap().unwrap().start(), 5 << 30);
}

/// After chunks without an opening, the filter goes first, and must leave the last bytes to the automaton.
#[test]
fn an_opening_after_a_quiet_text_is_seen_at_every_cut() {
    for (pattern, found) in [
        (r"(?s)<!--.*?-->", "<!-- a -->"),
        ("key=[^&]{1,2000}&", "key=value&"),
        (r"\d\d[a-f]\dqz.*\n", "12a3qz and more\n"),
        (r"(?:GET|POST|É) \S+.*;", "É /path x;"),
        (r"\bfox(?=es).{0,100}cat", "foxes cat"),
    ] {
        let re = Regex::new(pattern).unwrap();
        for size in [100, 5000] {
            let text = [&"~".repeat(3 * size), found, &"~".repeat(size)].concat();
            let expected = || Answer::Hits(vec![Hit::span(0, 3 * size..3 * size + found.len())]);
            for cut in 3 * size - 2..3 * size + found.len() + 2 {
                let got = run(re.stream(usize::MAX), text.as_bytes(), [size, 2 * size, cut]);
                assert_eq!(got, expected(), "{pattern} cut at {cut}");
            }
        }
    }
}

#[test]
fn a_broken_character_ends_a_long_repeat() {
    for (pattern, spoiler) in
        [("<.{0,900}>", &b"\xED\xA0\x80"[..]), ("<[^ж]{0,900}>", "ж".as_bytes())]
    {
        let (re, words) = (Regex::new(pattern).unwrap(), "мир ".repeat(60));
        for (middle, is_open) in [(spoiler, false), (b"", true)] {
            let text = [b"<", words.as_bytes(), middle, words.as_bytes()].concat();
            let mut stream = re.stream(usize::MAX);
            stream.feed(&text, |_| panic!("nothing closes")).unwrap();
            assert_eq!(stream.decided() == 0, is_open, "{pattern}");
        }
    }
}

/// Each landmark is missing for long stretches, and a match may use all of the distance between them.
#[test]
fn no_match_is_lost_while_a_landmark_is_missing() {
    let patterns = [
        "fox.{0,50}cat",
        r"(?s)\b.{0,20}fox.{0,40}?c[aä]t\b",
        "(?i)fox|ёж|cat",
        "ёж.{30}(?:fox|cat)+",
    ];
    let words = ["fox", "cat", "cät", "ёж", "fo", "\n", " "];
    for_each_seed(60, |rng| {
        let case = Case::new(patterns[rng.usize(..patterns.len())]);
        let (mut text, filler) = (String::new(), ["-", "я", "𝒜"][rng.usize(..3)]);
        while text.len() < 3000 {
            text += words[rng.usize(..words.len())];
            text += &filler.repeat([0, 20, 30, 39, 40, 50, 51, 200][rng.usize(..8)]);
        }
        let expected = Oracle::new(&case).unwrap().answer(text.as_bytes(), Query::FindIter);
        let (size, limit) = (rng.usize(1..300), [300, usize::MAX][rng.usize(..2)]);
        let stream = Subject::new(&case, Default::default()).unwrap().stream(limit);
        let got = run(stream, text.as_bytes(), (0..text.len()).step_by(size));
        assert_eq!(got, expected, "{case:?} on {text:?} by {size}");
    });
}

#[test]
fn a_missing_landmark_does_not_hide_the_limit() {
    let (re, dashes) = (Regex::new("fox.{0,1000}cat").unwrap(), [b'-'; 49]);
    let mut stream = re.stream(100);
    for chunk in [&b"a fox"[..], &dashes, b"\n", &dashes, &dashes, b"fox", &dashes] {
        stream.feed(chunk, |_| {}).unwrap();
    }
    assert_eq!(stream.feed(&dashes, |_| {}).unwrap_err().start(), 153);
}

#[test]
fn a_precompiled_regex_keeps_what_its_look_behind_needs() {
    let text = b"abcdefghijx x";
    for (re, start) in
        [(starlift::regex!("(?<=abcdefghij)x"), 10), (starlift::regex!("(?<!abcdefghij)x"), 12)]
    {
        let expected = Answer::Hits(vec![Hit::span(0, start..start + 1)]);
        assert_eq!(run(re.stream(64), text, 0..text.len()), expected, "{re}");
    }
}
