//! Test files in the format of the `regex-test` crate, from the folder in `STARLIFT_CORPUS`: the
//! `testdata` of rust-lang/regex in `regex/`, and `reported.toml`.

use std::fs;
use std::path::{Path, PathBuf};

use bstr::ByteVec;
use serde::Deserialize;
use starlift_tests::{Anchor, Answer, Case, Hit, Query, Subject, variants};
use toml::Value;

pub fn folder() -> PathBuf {
    std::env::var_os("STARLIFT_CORPUS").expect("STARLIFT_CORPUS names the corpus folder").into()
}

#[derive(Deserialize)]
struct File {
    test: Vec<Test>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
struct Test {
    name: String,
    regex: Value,
    haystack: String,
    matches: Vec<Value>,
    bounds: Option<Bounds>,
    match_limit: Option<usize>,
    compiles: Option<bool>,
    unicode: Option<bool>,
    utf8: Option<bool>,
    line_terminator: Option<String>,
    match_kind: Option<String>,
    search_kind: Option<String>,
    #[serde(default)]
    anchored: bool,
    #[serde(default)]
    case_insensitive: bool,
    #[serde(default)]
    unescape: bool,
}

#[derive(Clone, Copy, Deserialize)]
struct Bounds {
    start: usize,
    end: usize,
}

/// The groups of an expected match count only if the file lists them.
fn expected(value: &Value) -> (Hit, bool) {
    let number = |value: &Value| value.as_integer().unwrap() as usize;
    let span = |value: &Value| Some(number(value.get(0)?)..number(&value[1]));
    let pattern = value.get("id").map_or(0, number);
    let spans = value.get("span").or(value.get("spans")).unwrap_or(value);
    match spans[0] {
        Value::Integer(_) => (Hit::span(pattern, span(spans).unwrap()), false),
        _ => (Hit::groups(pattern, spans.as_array().unwrap().iter().map(span)), true),
    }
}

impl Test {
    fn case(&self) -> Case {
        let patterns: Vec<String> = match &self.regex {
            Value::String(pattern) => vec![pattern.clone()],
            list => list.clone().try_into().unwrap(),
        };
        Case {
            set: self.regex.is_array(),
            patterns,
            bytes: self.utf8 == Some(false),
            longest: self.match_kind.as_deref() == Some("leftmost-longest"),
            unicode: self.unicode != Some(false),
            case_insensitive: self.case_insensitive,
            line_terminator: self
                .line_terminator
                .as_ref()
                .map_or(b'\n', |t| Vec::unescape_bytes(t)[0]),
            ..Case::new("")
        }
    }

    fn text(&self) -> Vec<u8> {
        if self.unescape {
            Vec::unescape_bytes(&self.haystack)
        } else {
            self.haystack.clone().into()
        }
    }

    /// The matches in `text` by repeated single searches, as a caller with bounds has to get them.
    fn step(&self, subject: &Subject, text: &[u8], query: fn(Anchor) -> Query) -> Vec<Hit> {
        let mut at = self.bounds.map_or(0, |bounds| bounds.start);
        let mut found: Vec<Hit> = Vec::new();
        loop {
            let anchor = if self.anchored { Anchor::At(at) } else { Anchor::From(at) };
            let Some(hit) = hits(subject.answer(text, query(anchor))).pop() else { return found };
            if found.last().is_some_and(|last| last.span.end == hit.span.end) {
                at += 1;
            } else {
                at = hit.span.end;
                found.push(hit);
            }
        }
    }
}

fn hits(answer: Answer) -> Vec<Hit> {
    let Answer::Hits(hits) = answer else { unreachable!() };
    hits
}

#[derive(Debug, Default)]
struct Tally {
    passed: usize,
    /// They ask for all matches, or an overlapping or earliest search.
    other_kind: usize,
    failures: Vec<String>,
}

fn run(path: &Path, tally: &mut Tally) {
    let file: File = toml::from_str(&fs::read_to_string(path).unwrap()).unwrap();
    let in_set_file = path.ends_with("set.toml");
    for test in &file.test {
        let overlapping = test.search_kind.as_deref() == Some("overlapping");
        let ordinary = test.match_kind.as_deref() != Some("all")
            && matches!(test.search_kind.as_deref(), None | Some("leftmost"));
        if !(ordinary || overlapping && in_set_file) {
            tally.other_kind += 1;
            continue;
        }
        match check(test, overlapping) {
            Ok(()) => tally.passed += 1,
            Err(what) => tally.failures.push(format!(
                "{}/{}: {} in {:?}: {what}",
                path.file_stem().unwrap().display(),
                test.name,
                test.regex,
                test.haystack,
            )),
        }
    }
}

fn check(test: &Test, overlapping: bool) -> Result<(), String> {
    let mut case = test.case();
    case.set |= overlapping;
    let whole = test.text();
    let Bounds { start, end } = test.bounds.unwrap_or(Bounds { start: 0, end: whole.len() });
    // The API has no end bound, so the text is cut there. If that would split a character or
    // mislead an assertion, it stays whole and the matches past the bound are dropped.
    let asserts = case.parse().iter().flatten().any(|hir| !hir.properties().look_set().is_empty());
    let splits = !case.bytes && str::from_utf8(&whole[..end]).is_err();
    let text = if asserts || splits { &whole[..] } else { &whole[..end] };
    let expected: Vec<(Hit, bool)> = test.matches.iter().map(expected).collect();

    for variant in variants() {
        let subject = match (Subject::new(&case, variant), test.compiles != Some(false)) {
            (Ok(subject), true) => subject,
            (Err(_), false) => continue,
            (Ok(_), false) => return Err("should be refused".to_owned()),
            (Err(error), true) => return Err(error.to_string()),
        };
        if overlapping {
            let mut patterns: Vec<usize> = expected.iter().map(|(hit, _)| hit.pattern).collect();
            patterns.sort_unstable();
            patterns.dedup();
            let got = subject.answer(text, Query::Which(start));
            if got != Answer::Patterns(patterns) {
                return Err(format!("got {got:?} under {variant:?}"));
            }
            continue;
        }
        let mut results = vec![
            (test.step(&subject, text, Query::Find), false),
            (test.step(&subject, text, Query::Captures), true),
        ];
        if !test.anchored && start == 0 {
            results.push((hits(subject.answer(text, Query::FindIter)), false));
            results.push((hits(subject.answer(text, Query::CapturesIter)), true));
        }
        if !test.anchored && end == text.len() {
            let got = subject.answer(text, Query::IsMatch(start));
            if got != Answer::Bool(!expected.is_empty()) {
                return Err(format!("is_match gave {got:?} under {variant:?}"));
            }
        }
        for (mut got, has_groups) in results {
            got.retain(|hit| hit.span.end <= end);
            got.truncate(test.match_limit.unwrap_or(usize::MAX));
            let same = |(got, (hit, listed)): (&Hit, &(Hit, bool))| {
                (got.pattern, &got.span) == (hit.pattern, &hit.span)
                    && (!(has_groups && *listed) || got.groups == hit.groups)
            };
            if got.len() != expected.len() || !got.iter().zip(&expected).all(same) {
                return Err(format!("got {got:?} under {variant:?}"));
            }
        }
    }
    Ok(())
}

fn run_all(paths: impl IntoIterator<Item = PathBuf>) {
    let mut tally = Tally::default();
    paths.into_iter().for_each(|path| run(&path, &mut tally));
    println!("{} cases pass; {} are of another kind of search", tally.passed, tally.other_kind);
    assert!(tally.failures.is_empty(), "{}", tally.failures.join("\n"));
    assert!(tally.passed > 0, "no case was found");
}

fn files(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    // That file pins where regex-lite departs from regex.
    paths.filter(|p| p.extension().is_some_and(|e| e == "toml") && !p.ends_with("regex-lite.toml"))
}

#[test]
#[ignore = "needs STARLIFT_CORPUS, and takes minutes without --release"]
fn regex_suite() {
    run_all(files(&folder().join("regex")));
}

#[test]
#[ignore = "needs STARLIFT_CORPUS, and takes minutes without --release"]
fn fowler_suite() {
    run_all(files(&folder().join("regex/fowler")));
}

#[test]
#[ignore = "needs STARLIFT_CORPUS"]
fn reported_faults() {
    run_all([folder().join("reported.toml")]);
}
