//! `--fuzzy` and `--sounds-like`.

use std::process::Command;

use starlift::fuzzy;

use crate::program::{Run, Sandbox, starlift, utf16};

fn grep(text: impl AsRef<[u8]>, args: &[&str]) -> Run {
    Sandbox::new().pipe(text, &[&["grep"], args].concat())
}

#[test]
fn fuzzy_selects_lines_and_spans() {
    let text = "a colour\nthe color, (dolour)\ncooler\nCOLOR\n\ncol\nour\n";
    let fuzzy = |flags| grep(text, &[flags, "--fuzzy", "1", "colour"]).success();
    assert_eq!(fuzzy("-n"), "1:a colour\n2:the color, (dolour)\n");
    assert_eq!(fuzzy("-o"), "colour\ncolor\nolour\n");
    assert_eq!(fuzzy("-ow"), "colour\ncolor\ndolour\n");
    assert_eq!(fuzzy("-ix"), "COLOR\n");
    assert_eq!(fuzzy("-vc"), "5\n");
    assert_eq!(grep("a.c\nabc\n", &["--fuzzy", "0", "-F", "a.c"]).success(), "a.c\n");
    assert_eq!(grep("x\n\ny\n", &["-c", "--fuzzy", "2", "ab"]).success(), "3\n");
    assert_eq!(grep("tree\n", &["--fuzzy", "1", "-e", "one", "-e", "three"]).success(), "tree\n");
}

#[test]
fn of_several_words_the_one_with_the_fewest_edits_is_printed() {
    for (flags, edits, text, words, expected) in [
        ("-o", "1", "Maria", ["Mark", "Maria"], "Maria\n"),
        ("-o", "1", "Mark", ["Maria", "Mark"], "Mark\n"),
        ("-o", "2", "Marianne", ["Merion", "Marianna"], "Mariann\n"),
        ("-ow", "2", "New York", ["Now", "New York"], "New York\n"),
    ] {
        let run = grep(text, &[flags, "--fuzzy", edits, "-e", words[0], "-e", words[1]]);
        assert_eq!(run.success(), expected, "{words:?}");
    }
}

#[test]
fn a_line_end_is_never_an_edit() {
    for text in ["ab\nc\n".into(), "ab\r\nc\r\n".into(), utf16("ab\r\nc\r\n")] {
        assert_eq!(grep(&text, &["-c", "--fuzzy", "1", "abxc"]).negative(), "0\n");
        assert_eq!(grep(&text, &["-x", "--fuzzy", "1", "a"]).success(), "ab\nc\n");
    }
}

#[test]
fn sounds_like_finds_words() {
    let text = "Smyth and Smithe\nblacksmith\nSchmidt\nSmithers\n";
    assert_eq!(grep(text, &["-o", "--sounds-like", "Smith"]).success(), "Smyth\nSmithe\nSchmidt\n");
}

#[test]
fn every_stage_can_be_dumped() {
    for stage in ["tokens", "ast", "hir", "nfa", "dfa", "min", "plan", "clif", "asm"] {
        assert_ne!(starlift(&["dump", stage, "--fuzzy", "1", "ab"]).success(), "");
        assert_ne!(starlift(&["dump", stage, "--sounds-like", "Lee"]).success(), "");
    }
    let automaton = starlift(&["dump", "min", "--fuzzy", "1", "ab", "--format", "json"]).success();
    let sandbox = Sandbox::new().file("ab.json", automaton);
    for (text, status) in [("ab", 0), ("éab", 0), ("b", 0), ("aé", 0), ("ba", 1), ("", 1)] {
        assert_eq!(sandbox.run(&["run", "ab.json", text]).status, status, "{text}");
    }
}

/// `grep` selects the lines for a long word without its pattern.
#[test]
fn skipping_lines_changes_nothing() {
    let mut random = fastrand::Rng::with_seed(8);
    for (word, edits) in [("ababab", 1), ("Mr. Moriarty", 3), ("Шерлок", 2)] {
        let text = misspellings(word, &mut random) + word;
        let edits_flag = format!("--fuzzy={edits}");
        let [search, within] = [fuzzy::search, fuzzy::within].map(|f| f(word, edits).unwrap());
        for (flags, plain) in [
            ("-nio", &search),
            ("-c", &search),
            ("-vn", &search),
            ("-xn", &within),
            ("-wn", &within),
        ] {
            assert_eq!(grep(&text, &[flags, &edits_flag, word]), grep(&text, &[flags, plain]));
        }
    }
}

#[test]
fn a_list_finds_what_the_alternation_of_its_patterns_does() {
    let mut random = fastrand::Rng::with_seed(9);
    for (words, edits) in [
        (&["Mark", "Maria", "arian", "émarc"][..], 2),
        (&["a long way from home", "long way round"], 1),
        (&["a", "bab"], 1),
    ] {
        let mut text = String::from_iter(words.iter().map(|word| misspellings(word, &mut random)));
        text = text.replace("is\n", "is\r\n").replace("a\n", "a\r\n").replace("k\n", "k ");
        let text = [text.as_bytes(), b"Mar\xFFia\nMar\r\r\nba"].concat();
        let ranked = |pattern: fn(&str, usize) -> Result<String, fuzzy::Error>| {
            let each = (0..=edits).flat_map(|k| words.iter().map(move |w| pattern(w, k).unwrap()));
            Vec::from_iter(each).join("|")
        };
        let (search, within) = (ranked(fuzzy::search), ranked(fuzzy::within));
        let (flag, list) = (format!("--fuzzy={edits}"), words.iter().flat_map(|word| ["-e", word]));
        for (flags, plain) in [
            ("-anob", &search),
            ("-anio", &search),
            ("-ac", &search),
            ("-avnC1", &search),
            ("-axn", &within),
            ("-awn", &within),
        ] {
            let args = Vec::from_iter([flags, &flag].into_iter().chain(list.clone()));
            assert_eq!(grep(&text, &args), grep(&text, &[flags, plain]), "{args:?}");
        }
    }
    let list = ["--fuzzy=1", "-e", "Mark", "-e", "Maria"];
    let with = |flag| grep("no\nso Maria, Merk\r\n", &[&[flag], &list[..]].concat()).success();
    assert!(with("--replace=<$0>").starts_with("so <Maria>, <Merk>"));
    assert!(with("--json").contains(r#"{"match":{"text":"Merk"},"start":10,"end":14}"#));
}

/// As one pattern, this list would be far past the limit on size.
#[test]
fn a_long_list_needs_no_automaton() {
    let mut random = fastrand::Rng::with_seed(10);
    let phrase = |_| String::from_iter((0..100).map(|_| random.lowercase()).chain(['\n']));
    let list = String::from_iter((0..500).map(phrase));
    let text = format!("{}\n{}\n", &list[3..100], &list[4..100]);
    let sandbox = Sandbox::new().file("list", list).file("text", text);
    assert_eq!(sandbox.run(&["grep", "-c", "--fuzzy=3", "-f", "list", "text"]).success(), "1\n");
    let replaced = sandbox.run(&["grep", "--fuzzy=3", "--replace=hit", "-f", "list", "text"]);
    assert_eq!(replaced.success(), "hit\n");
}

#[test]
fn what_has_no_pattern_is_refused() {
    starlift(&["grep", "--fuzzy", "4", "word"]).fails_with("from 0 to 3");
    starlift(&["grep", "--fuzzy", "word", "file"]).fails_with("--fuzzy 1 colour");
    starlift(&["grep", "--fuzzy", "1", &"a".repeat(129)]).fails_with("at most 128 characters");
    starlift(&["grep", "--sounds-like", "42"]).fails_with("no Latin letter");
    starlift(&["grep", "--fuzzy", "1", "--sounds-like", "a"]).fails_with("cannot be used with");
    let sandbox = Sandbox::new().file("names", "Smith\n\n42\n");
    sandbox.run(&["grep", "--sounds-like", "-f", "names"]).fails_with("names, line 3: \"42\"");
}

/// Copies of the word with up to five random edits, some amid other text, and some empty lines.
fn misspellings(word: &str, random: &mut fastrand::Rng) -> String {
    let alphabet: Vec<char> = [word, &word.to_uppercase(), " xé語"].concat().chars().collect();
    let mut text = String::new();
    for _ in 0..300 {
        let mut line: Vec<char> = word.chars().collect();
        for _ in 0..random.usize(..=5) {
            let at = random.usize(..=line.len());
            let removed = at..line.len().min(at + random.usize(..2));
            line.splice(removed, random.choice(&alphabet).copied().filter(|_| random.u8(..3) > 0));
        }
        text += ["", "", "\n", "so ", "é"][random.usize(..5)];
        text.extend(line);
        text += ["\n", "\n", " it is\n"][random.usize(..3)];
    }
    text
}

#[test]
#[ignore = "needs Debian's tre-agrep"]
fn fuzzy_selects_the_lines_that_tre_agrep_does() {
    let long = "It is a capital mistake to theorize before one has data, he said to me";
    let words =
        ["a", "ab", "the", "aaaa", "Holmes", "a.*[b", "naïve café", "Шерлок", "福尔摩斯", long];
    let mut random = fastrand::Rng::with_seed(8);
    for word in words {
        let sandbox = Sandbox::new().file("text", misspellings(word, &mut random));
        for (edits, flags) in ["0", "1", "2", "3"].iter().flat_map(|k| [(k, "-n"), (k, "-ni")]) {
            let mut agrep = Command::new("tre-agrep");
            agrep.env("LC_ALL", "C.UTF-8").args(["--literal", &format!("--max-errors={edits}")]);
            let expected = Run::of(agrep.args([flags, word]).arg(sandbox.path("text")), b"");
            let found = sandbox.run(&["grep", "--fuzzy", edits, flags, word, "text"]);
            assert_eq!(found, expected, "{word} {edits} {flags}");
        }
    }
}
