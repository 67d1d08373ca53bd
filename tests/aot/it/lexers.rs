//! Lexers in each back end, beside a lexer that tries each rule by itself.

use fastrand::Rng;
use starlift::bytes::RegexBuilder;
use starlift_codegen::lexer::Fault;
use starlift_codegen::rust::File;
use starlift_codegen::{Error, Lexer, Rule, Text, c};
use starlift_tests::setting;
use starlift_tests::texts::mend;

use crate::rust::Package;
use crate::samples::Sample;
use crate::tools::compare;

/// Patterns apart by blanks; `~` marks one that is skipped. Between them they have keywords, tokens of
/// one byte, decoded characters, assertions, stray bytes, tokens that are given back, lazy tokens and
/// trailing context.
const CHOSEN: &[&str] = &[
    r"if in int continue [iu](8|16) abcdefghi [a-z_][a-z0-9_]* \( \) ; \+ \+\+ \+= [*/] ~\s+",
    r#"да if fn let \w+ "([^"\\]|\\.)*" \d+\.\d+ \. \.\.\. ~/\*([^*]|\*+[^*/])*\*+/ / ~\x20"#,
    r"(?m)^#.* # a\b x$ do of to \w+ , ; : \n ~[\x20\t]+",
    r"(?-u:\xff) (?-u:\xfe) \x00 a\x00 ab ba b (?-u:[^\x20]+)",
    r"if|\+\+ if|in|is at|to|of [a-z]+ \+ - =",
    r"a a*b ~a*c",
    r"(?s).+",
    r#"(?s)<!--.*?--> (?s)<a.*?>.*?</a> "(\\.|.)*?" /\*.{1,5}?\*/ y(?:a*|b)+?; x+? \w+ < ~\s+"#,
    r#"if [a-z]+(?=\s*\() "[^"]*"(?!\s*:) '.*?'(?=\s*\b(?!a*b)) \w+ [(:"'] ~\s+"#,
];
/// What random lexers are drawn from.
const POOL: &str = r"a b c ab abc ba bc cab a|bb|ccc (?i)ab [ab] [bc] é aé \+ - ; \+\+ \+- -> [+;] [a-c]+ \w+ \w [^a]+ a+b (ab)+ a[^;]*; \d+ \s+ a\b \Bb (?m)^c c$ ab?c? ... [a-c]{2,3} abcabcab abcabcabc a.*?; (a|ab)+?c \w+(?=\s*;) b(?![a-c]*\+)";

/// A lexer as a sample, whose pattern lists those of its rules.
fn sample(patterns: &[&str], bytes: bool, rng: &mut Rng) -> Sample {
    let parts = patterns.iter().map(|p| Sample::new(p.trim_start_matches('~'), bytes, rng).texts);
    let mut pieces: Vec<_> = parts.flatten().filter(|text| text.len() < 100).collect();
    let words = "if in int is i8 u16 continue continues abcdefghi да of a\0 ab ba bb ccc abc abcabcab + ; ( # yb; yabab; --> </a> */ \" ' :";
    pieces.extend(words.split(' ').cycle().take(pieces.len()).map(Vec::from));
    let text = |count: usize| {
        let piece = |_| {
            [&pieces[rng.usize(..pieces.len())][..], [&b""[..], b" ", b"\n"][rng.usize(..3)]]
                .concat()
        };
        let text: Vec<u8> = (0..count % 20).flat_map(piece).collect();
        if bytes { text } else { mend(&text) }
    };
    let mut texts: Vec<_> = (0..80).map(text).collect();
    texts.extend(words.split(' ').map(Vec::from));
    Sample { pattern: patterns.join(" "), bytes, texts }
}

fn rules(list: &str) -> Vec<Rule> {
    let rule = |(index, pattern): (usize, &str)| match pattern.strip_prefix('~') {
        Some(pattern) => Rule::new(&format!("skip t{index}"), pattern).unwrap(),
        None => Rule::new(&format!("t{index}"), pattern).unwrap(),
    };
    list.split(' ').enumerate().map(rule).collect()
}

/// Different words, of which many begin alike.
fn keywords(count: usize, rng: &mut Rng) -> Vec<String> {
    let parts = "se le ct k in to as up da te _ on key ro w s".split(' ').collect::<Vec<_>>();
    let mut words = std::collections::BTreeSet::new();
    while words.len() < count {
        words.insert((0..rng.usize(2..7)).map(|_| parts[rng.usize(..parts.len())]).collect());
    }
    words.into_iter().collect()
}

/// Lexers with a dictionary. In one a name goes on past a keyword, and in the other a keyword may go on past a
/// name, or lose to an earlier rule.
fn long_lists(rng: &mut Rng) -> [String; 2] {
    let words: Vec<_> = keywords(90, rng).iter().map(|word| format!("(?i){word}")).collect();
    let (one, other) = (words.join(" "), words.join("-? "));
    [
        format!(r"{one} \w+ <= < ; \( ~\s+ ~--.*"),
        format!(r"[a-z]+(?=\s*\() s[a-z]{{5}} {other} да|ab [a-j]+ \("),
    ]
}

/// The chosen lexers and `count` random ones. A rule that can never win is dropped, after a check that
/// it never does.
fn samples(count: u64, bytes: impl Fn(usize) -> bool) -> Vec<Sample> {
    let rng = &mut Rng::with_seed(setting("STARLIFT_SEED").unwrap_or(1));
    let long = long_lists(rng);
    let lists = CHOSEN.iter().copied().chain(long.iter().map(String::as_str));
    let mut lists: Vec<Vec<_>> = lists.map(|list| list.split(' ').collect()).collect();
    for _ in 0..setting("STARLIFT_CASES").unwrap_or(count) {
        let mut list: Vec<_> = POOL.split(' ').filter(|_| rng.u8(..3) == 0).collect();
        if rng.bool() {
            rng.shuffle(&mut list);
        }
        lists.push([&list[..], &[r"~\x20"]].concat());
    }
    let usable = |(index, mut list): (usize, Vec<&str>)| {
        let mut sample = sample(&list, bytes(index) || list[0].starts_with("(?-u"), rng);
        while let Err(fault) = Lexer::new(rules(&sample.pattern), sample.text()) {
            let Fault { rule: Some(loser), error: Error::NeverWins { .. } } = fault else {
                panic!("{}: {}", sample.pattern, fault.error)
            };
            let tokens = plain(&sample, Text::Bytes);
            assert!(
                sample
                    .texts
                    .iter()
                    .flat_map(|text| tokens(text))
                    .all(|token| token.0 != loser as i32)
            );
            list.remove(loser);
            sample.pattern = list.join(" ");
        }
        sample
    };
    lists.into_iter().enumerate().map(usable).collect()
}

/// A token's number, its text's range, and whether it is skipped.
type Token = (i32, std::ops::Range<usize>, bool);

/// The longest match of each rule, or with a lazy repetition its first. Of those the longest, and then the
/// first.
fn plain(sample: &Sample, unit: Text) -> impl Fn(&[u8]) -> Vec<Token> + use<> {
    let build = |rule: Rule| {
        let is_lazy = ["*?", "+?", "}?"].iter().any(|sign| rule.pattern.contains(sign));
        (
            RegexBuilder::new(&rule.pattern).leftmost_longest(!is_lazy).build().unwrap(),
            rule.is_skipped(),
        )
    };
    let rules: Vec<_> = rules(&sample.pattern).into_iter().map(build).collect();
    move |text| {
        let (mut tokens, mut at) = (Vec::new(), 0);
        while at < text.len() {
            let matches = rules.iter().enumerate().filter_map(|(index, (regex, skipped))| {
                Some((index as i32, regex.find_anchored(text, at)?.range(), *skipped))
            });
            let width = if unit == Text::Str { text[at].leading_ones().max(1) as usize } else { 1 };
            let token = matches.rev().max_by_key(|token| token.1.end).unwrap_or((
                c::ERROR,
                at..at + width,
                false,
            ));
            at = token.1.end;
            tokens.push(token);
        }
        tokens
    }
}

/// A module with the enum `P` for each sample.
pub fn modules(count: u64) -> (Vec<Sample>, String) {
    let samples = samples(count, |index| index % 3 == 2);
    let module = |(index, sample): (usize, &Sample)| {
        let mut file = File::new(sample.text());
        file.add_lexer("p", rules(&sample.pattern)).unwrap();
        format!("/// A lexer.\npub mod l{index} {{\n{}}}\n", file.finish())
    };
    let modules = samples.iter().enumerate().map(module).collect();
    (samples, modules)
}

#[test]
fn rust_lexers_agree_with_their_rules() {
    let (samples, modules) = modules(20);
    let row = |(index, sample): (usize, &Sample)| {
        let text = if sample.bytes { "text" } else { "str::from_utf8(text).unwrap()" };
        format!(
            "|text| l{index}::P::lex({text}).map(|(t, at)| format!(\" {{t:?}}@{{:?}}\", at.range())).collect(),\n"
        )
    };
    let rows: String = samples.iter().enumerate().map(row).collect();
    let driver = include_str!("driver.rs.in");
    let source = format!("{driver}\nstatic SEARCHES: &[Search] = &[\n{rows}];\n{modules}");
    let package = Package::new("lexers", "main.rs", &source);
    let expected = |sample: &Sample| {
        let tokens = plain(sample, sample.text());
        let spell = |(number, range, _): Token| match number {
            c::ERROR => format!(" Error@{range:?}"),
            _ => format!(" T{number}@{range:?}"),
        };
        move |text: &[u8]| tokens(text).into_iter().filter(|token| !token.2).map(spell).collect()
    };
    compare(
        &mut std::process::Command::new(package.build(false)),
        &package.folder,
        &samples,
        expected,
    );
}

#[test]
fn tables_find_keywords_and_tokens_of_one_byte() {
    let tables = |list: &str| {
        let lookups = Lexer::new(rules(list), Text::Bytes).unwrap().lookups;
        (lookups.keywords.map_or(0, |keywords| keywords.entries.len()), lookups.bytes.is_some())
    };
    let expected = [(8, true), (3, false), (3, true), (3, true), (0, true)];
    assert_eq!(CHOSEN[..5].iter().copied().map(tables).collect::<Vec<_>>(), expected);
    let words: Vec<_> = (0..300).map(|number| format!("k{}", number * 79)).collect();
    assert_eq!(tables(&format!(r"{} \w+", words.join(" "))), (256, false));
}

#[test]
fn many_keywords_take_no_code() {
    let rng = &mut Rng::with_seed(1);
    for list in long_lists(rng) {
        let has_dictionary = |mut rules: Vec<Rule>| loop {
            match Lexer::new(rules.clone(), Text::Str) {
                Ok(lexer) => break lexer.dictionary.is_some(),
                Err(fault) => _ = rules.remove(fault.rule.unwrap()),
            }
        };
        assert!(has_dictionary(rules(&list)));
    }
    let words: Vec<_> = keywords(800, rng).iter().map(|word| format!("(?i){word}")).collect();
    for list in [words.join(" "), words.join("|")] {
        let lexer = Lexer::new(rules(&format!(r"{list} \w+ ~\s+")), Text::Str).unwrap();
        assert!(lexer.automaton.parts().states.len() < 20);
    }
}

#[test]
fn a_lazy_token_and_trailing_context_leave_the_alphabet_folded() {
    let lexer = Lexer::new(rules(r"(?s)<!--.*?--> \w+(?=\s*\() \w+ ~\s+"), Text::Str).unwrap();
    assert!(lexer.automaton.parts().states.len() < 50);
}

#[test]
fn every_refusal_names_its_token() {
    let bounded: Vec<_> = (0..1200).map(|number| format!(r"{:x}z\b", number * 1_000_003)).collect();
    for (list, rule, message) in [
        ("a ( b", 1, "in `t1`: "),
        (r"a b\Kc d", 1, r"in `t1`: `\K` cannot"),
        ("a b (?<=ab+)c d", 2, "in `t2`: this lexer cannot look back without bound"),
        ("a [ab]*a[ab]{13} c d", 1, "shorten the counted repeats of `t1`"),
        ("a (b{1000}){1000} c", 1, "`t1`"),
    ] {
        let fault = Lexer::new(rules(list), Text::Str).unwrap_err();
        assert_eq!(fault.rule, Some(rule), "{list}");
        assert!(fault.error.to_string().contains(message), "{}", fault.error);
    }
    let Fault { rule, error } = Lexer::new(rules(&bounded.join(" ")), Text::Str).unwrap_err();
    let message = error.to_string();
    assert!(message.starts_with(&format!("with `t{}`, this lexer is too large", rule.unwrap())));
    assert!(message.contains(r"no `\b`") && !message.contains("repeat"), "{message}");
}

#[cfg(target_os = "linux")]
mod for_c {
    use starlift_jit::matcher::lexer_object;

    use super::*;
    use crate::systems::*;
    use crate::tools::folder;

    fn check(name: &str, systems: &[System], count: u64) {
        let (samples, folder) = (samples(count, |_| true), folder(name));
        let lexer = |(index, sample): (usize, &Sample)| {
            (format!("p{index}"), Lexer::new(rules(&sample.pattern), Text::Bytes).unwrap())
        };
        let lexers: Vec<_> = samples.iter().enumerate().map(lexer).collect();
        let headers = lexers.iter().map(|(name, lexer)| c::lexer_header(name, lexer).unwrap());
        std::fs::write(folder.join("patterns.h"), headers.collect::<String>()).unwrap();
        let expected = |sample: &Sample| {
            let (tokens, spell) =
                (plain(sample, Text::Bytes), |t: &Token| format!(" {}@{:?}", t.0, t.1));
            move |text: &[u8]| {
                let tokens = tokens(text);
                let kept: String = tokens.iter().filter(|token| !token.2).map(spell).collect();
                tokens.iter().map(spell).collect::<String>() + " ;" + &kept
            }
        };
        for system in systems {
            let code = lexers.iter().map(|(name, lexer)| match system.target() {
                Some(target) => lexer_object(name, lexer, &target).unwrap(),
                None => c::lexer_source(name, lexer).unwrap().into(),
            });
            let code: Vec<_> = code.collect();
            let mut driver = system.driver(&folder, include_str!("lexer.c"), &code, code.len());
            compare(&mut driver, &folder, &samples, expected);
        }
    }

    #[test]
    fn c_lexers_agree_with_their_rules() {
        check("lexers-c", &[OBJECT, SOURCE], 20);
    }

    #[test]
    #[ignore = "needs clang with its sanitizers, gcc for aarch64 and i686, and qemu"]
    fn c_lexers_agree_on_other_systems() {
        check("lexers-other", &[AARCH64, OPTIMIZED, SANITIZED, BITS_32], 3);
    }
}
