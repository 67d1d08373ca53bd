//! Patterns, random and collected, on which we must agree with `regex`.

use std::path::Path;

use starlift_syntax::escape;
use starlift_syntax::internal::{Config, Hir, parse, unicode};

use crate::oracle::check;

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// One of the words of `choices`, in which `␣` is a space and `␤` a newline.
    fn word(&mut self, choices: &str) -> String {
        self.pick(&choices.split_whitespace().collect::<Vec<_>>())
            .replace('␣', " ")
            .replace('␤', "\n")
    }

    fn config(&mut self) -> Config {
        Config {
            case_insensitive: self.below(6) == 0,
            multi_line: self.below(4) == 0,
            dot_matches_new_line: self.below(4) == 0,
            crlf: self.below(4) == 0,
            swap_greed: self.below(4) == 0,
            ignore_whitespace: self.below(3) == 0,
            unicode: self.below(4) != 0,
            utf8: self.below(2) == 0,
            surrogates: false,
            octal: self.below(3) == 0,
            line_terminator: self.pick(&[b'\n', b'\n', b'\n', 0, b'a', 0xFF]),
            nest_limit: self.pick(&[0, 1, 2, 3, 4, 5, 6, 250, 250, 250, 250, 250, 250, 250]),
            ..Config::default()
        }
    }

    fn expression(&mut self, depth: usize) -> String {
        let mut sub = || self.expression(depth.saturating_sub(1));
        let subs = if depth == 0 { [String::new(), String::new()] } else { [sub(), sub()] };
        let [a, b] = subs;
        match self.below(if depth == 0 { 3 } else { 10 }) {
            0 | 1 => self.word(ATOMS),
            2 => self.class(2),
            3 | 4 => a + &b,
            5 => format!("{a}|{b}"),
            6 => format!("(?:{a}{b}|{a}{})", self.word(ATOMS)),
            7 => format!("{}{a})", self.word(OPENERS)),
            _ => format!("{}{a}){}", self.word(OPENERS), self.word(REPEATS)),
        }
    }

    fn class(&mut self, depth: usize) -> String {
        let mut text = self.word("[ [ [^");
        for _ in 0..=self.below(4) {
            text += &match self.below(6) {
                0 if depth > 0 => self.class(depth - 1),
                _ => self.word(MEMBERS),
            };
        }
        text + "]"
    }

    /// `pattern` with a fragment put in, or a character taken out.
    fn mutate(&mut self, pattern: &mut String) {
        let at = pattern.floor_char_boundary(self.below(pattern.len() + 1));
        match self.below(4) {
            0 if at < pattern.len() => _ = pattern.remove(at),
            1 => pattern.insert_str(at, &self.word("␣ ␣ ␤ #a␤ #-␤ #␤ #]␤ #}␤")),
            _ => pattern.insert_str(at, &self.word(FRAGMENTS)),
        }
    }
}

const ATOMS: &str = r"a b ab k S é ß ǅ 1 . ^ $ \A \z \b \B \< \> \b{start} \b{end} \b{start-half}
    \b{end-half} \d \S \pN \PZ \p{Greek} \p{sc!=Han} \P{gc:Zl} \p{Zl} \x41 \xFF \x{E9} \u00e9
    \U0001F600 \141 \0 \777 \n \t \a \f \v \r \. \␣ (?i) (?-u) (?x) (?-x) (?U) (?mR) (?s) (?:) ()
    [a&&b] a* a+? b{2} (?-u:\xC3) (?-u:\xA9) (?-u:\W)";
const OPENERS: &str = "( ( (?: (?: (?i: (?-u: (?x: (?s-i: (?<n> (?P<é.1[]> (?<_m>";
const REPEATS: &str = "* + ? *? ?? {0} {1} {2} {0,} {0,1} {2,3}? {␣1␣,␣2␣} {1}{2} {4294967295}";
const MEMBERS: &str = r"a b k a-z A-C Z-a à-ÿ Ā-ԯ - ] ^ & ~ && -- ~~ \d \D \s \pN \P{Greek} \xFF
    \x00-\x7F \x80-\xFF \x{80} [:alpha:] [:^lower:] [:punct:] [:space:] [:nope:] \- \] !-[ ␣";
const FRAGMENTS: &str = r"( ) [ ] { } | \ ? * + - ^ $ . , : = ! < > # & ~ (? (?P \p \x \b 0 1 8 9
    a i x u P é \u{2003} {, [: :] D800 4294967296";

/// Raise `STARLIFT_SYNTAX_ROUNDS` for a longer run.
fn rounds() -> usize {
    std::env::var("STARLIFT_SYNTAX_ROUNDS").map_or(12_000, |rounds| rounds.parse().unwrap())
}

#[test]
fn well_formed_and_damaged_patterns() {
    let (mut random, mut accepted) = (Random(1), 0);
    for _ in 0..rounds() {
        let depth = random.below(4);
        let mut pattern = random.expression(depth);
        for _ in 0..random.below(3) {
            random.mutate(&mut pattern);
        }
        accepted += usize::from(check(&pattern, &random.config()).is_some());
    }
    assert!(accepted > rounds() / 4 && accepted < rounds() * 3 / 4, "{accepted} accepted");
}

#[test]
fn every_short_string_of_operators() {
    for (opener, alphabet) in [("[", "a-]^[& #"), ("a{", "1,} ?#\n"), ("(?", "x-:)<> ")] {
        let mut patterns = vec![opener.to_owned()];
        for _ in 0..4 {
            let longer =
                |p: &String| alphabet.chars().map(|c| format!("{p}{c}")).collect::<Vec<_>>();
            patterns = patterns.iter().flat_map(longer).collect();
            for (pattern, ignore_whitespace) in
                patterns.iter().flat_map(|p| [(p, false), (p, true)])
            {
                check(pattern, &Config { ignore_whitespace, ..Config::default() });
            }
        }
    }
}

#[test]
fn every_escape() {
    for c in ('\0'..='\u{A1}').chain(['\u{2003}']) {
        for octal in [false, true] {
            for pattern in [format!(r"\{c}"), format!(r"[\{c}]"), format!(r"\p{c}"), c.into()] {
                check(&pattern, &Config { octal, ..Config::default() });
            }
        }
    }
}

#[test]
fn large_classes_with_and_without_case() {
    let classes = r"\w \W \pL \p{Lu} \P{Ll} \p{Lt} \PC \p{Any} \P{Any} \p{Assigned} \p{ASCII} [^\w]
        \p{Age=6.0} \p{scx=Cyrl} \p{wb=ALetter} \p{Is_Greek} [\pL--\p{Lu}] [\w~~\p{Ll}] \w|\pS";
    let posix =
        "alnum alpha ascii blank cntrl digit graph lower print punct space upper word xdigit";
    let posix = posix.split(' ').map(|name| format!("[[:{name}:]]"));
    for pattern in classes.split_whitespace().map(String::from).chain(posix) {
        for case_insensitive in [false, true] {
            assert!(check(&pattern, &Config { case_insensitive, ..Config::default() }).is_some());
        }
    }
}

/// `regex` gives this class two members.
#[test]
fn no_character_lies_between_the_two_sides_of_the_surrogates() {
    let parsed = parse(r"[^\x00-\x{D7FF}\x{E000}-\x{10FFFF}]", &Config::default()).unwrap();
    assert_eq!(parsed.hir, Hir::fail());
}

#[test]
fn min_len_is_none_only_where_nothing_matches() {
    for (pattern, len) in [("[a&&b]", None), ("[a&&b]*", Some(0)), ("éa|[a&&b]", Some(3))] {
        assert_eq!(parse(pattern, &Config::default()).unwrap().hir.min_len(), len, "{pattern}");
    }
}

#[test]
fn group_names() {
    for pattern in ["a", "(a)(?<x>b(c))", "(a){0}", "(?<x>a){0}(?<y>b)", "(?<x>a)((?<y>b)){0}"] {
        let ours = parse(pattern, &Config::default()).unwrap().group_names;
        let theirs = regex::Regex::new(pattern).unwrap();
        assert!(ours.iter().map(Option::as_deref).eq(theirs.capture_names()), "{pattern}");
    }
}

#[test]
fn printed_patterns_parse_to_the_same_hir() {
    let mut random = Random(2);
    for _ in 0..rounds() / 12 {
        let (pattern, config) = (random.expression(2), random.config());
        let Ok(parsed) = parse(&pattern, &config) else { continue };
        let Config { utf8, line_terminator, .. } = config;
        let printed = parsed.hir.to_pattern();
        let again = parse(&printed, &Config { utf8, line_terminator, ..Config::default() });
        let again = again.unwrap_or_else(|error| panic!("{pattern:?}: {error}")).hir;
        assert!(again == parsed.hir || pattern.contains("{0}"), "{pattern:?} as {printed:?}");
    }
}

#[test]
fn escape_agrees() {
    let text: String = ('\0'..='\u{FF}').collect();
    assert_eq!(escape(&text), regex::escape(&text));
}

#[test]
fn utf8_sequences_cover_exactly_their_range() {
    for (start, end) in [('a', 'z'), ('x', '\u{900}'), ('\u{D000}', '\u{10400}')] {
        let mut covered = 0;
        unicode::utf8_sequences(start, end, |ranges| {
            covered += ranges.iter().map(|r| usize::from(r.1 - r.0) + 1).product::<usize>();
            for bytes in
                <[Vec<u8>; 2]>::from(ranges.iter().copied().unzip::<_, _, Vec<_>, Vec<_>>())
            {
                assert!((start..=end).contains(&str::from_utf8(&bytes).unwrap().parse().unwrap()));
            }
        });
        assert_eq!(covered, (start..=end).count());
    }
}

#[test]
#[ignore = "needs the corpus folder in STARLIFT_CORPUS"]
fn the_corpus() {
    let corpus = std::env::var("STARLIFT_CORPUS").expect("STARLIFT_CORPUS is not set");
    let mut patterns = Vec::new();
    collect(Path::new(&corpus), &mut patterns);
    assert!(patterns.len() > 1000, "only {} patterns", patterns.len());
    let mut random = Random(3);
    for pattern in &patterns {
        check(pattern, &Config::default());
        check(pattern, &Config { utf8: false, unicode: false, ..Config::default() });
        check(pattern, &random.config());
    }
}

fn collect(path: &Path, patterns: &mut Vec<String>) {
    if path.is_dir() {
        path.read_dir().unwrap().for_each(|entry| collect(&entry.unwrap().path(), patterns));
    } else if path.extension().is_some_and(|extension| extension == "toml") {
        let file: toml::Table = std::fs::read_to_string(path).unwrap().parse().unwrap();
        for case in file.values().filter_map(toml::Value::as_array).flatten() {
            let Some(regex) = case.get("regex") else { continue };
            let list = regex.as_array().map_or(std::slice::from_ref(regex), Vec::as_slice);
            patterns.extend(list.iter().filter_map(toml::Value::as_str).map(String::from));
        }
    } else if path.ends_with("explosive.txt") || path.parent().unwrap().ends_with("regexes/wild") {
        patterns.extend(std::fs::read_to_string(path).unwrap().lines().map(String::from));
    }
}
