//! Random patterns. The backtracker that judges starlift's variants is itself judged here.

use std::io::Write;
use std::process::{Command, Stdio};

use fastrand::Rng;
use starlift::Dialect;
use starlift_tests::texts::Texts;
use starlift_tests::{
    Anchor, Answer, Case, Oracle, Query, Subject, for_each_seed, patterns, setting,
};

use crate::pcre2_at;

fn case_in(dialect: Dialect, rng: &mut Rng) -> (Case, Vec<Vec<u8>>) {
    let mut cases = std::iter::repeat_with(|| patterns::around_case(rng));
    let pattern = cases.find(|case| case.dialect == dialect).unwrap().patterns.remove(0);
    let case = Case { dialect, ..Case::new(&pattern) };
    let maker = Texts::new(&case);
    // Engines and their versions differ on which rare characters a class has.
    let common = |text: Vec<u8>| {
        String::from_utf8(text)
            .unwrap()
            .replace(|c: char| !c.is_ascii() && c != 'é', "я")
            .into_bytes()
    };
    (case, [1, 2, 3, 4, 6, 12].map(|len| common(maker.of_length(rng, len))).into())
}

#[test]
fn both_agree_with_pcre2() {
    let mut compared = 0;
    for_each_seed(1500, |rng| {
        let (case, texts) = case_in(Dialect::Pcre, rng);
        // Its optimizations have faults of their own.
        let pattern =
            format!("(*NO_AUTO_POSSESS)(*NO_START_OPT)(*NO_DOTSTAR_ANCHOR){}", case.patterns[0]);
        let peer = pcre2::bytes::RegexBuilder::new().utf(true).ucp(true).build(&pattern);
        let (Ok(peer), Ok(subject)) = (peer, Subject::new(&case, Default::default())) else {
            return;
        };
        let (oracle, query) = (Oracle::new(&case).unwrap(), Query::Captures(Anchor::From(0)));
        for text in texts {
            let Ok(expected) =
                pcre2_at(&peer, &text, 0).map(|hit| Answer::Hits(Vec::from_iter(hit)))
            else {
                continue;
            };
            let place = format!("{:?} on \"{}\"", case.patterns[0], text.escape_ascii());
            assert!(
                oracle.try_answer(&text, query).is_none_or(|naive| naive == expected),
                "the backtracker: {place}: not {expected:?}"
            );
            assert_eq!(subject.answer(&text, query), expected, "{place}");
            compared += 1;
        }
    });
    assert!(compared > 3000 || setting("STARLIFT_CASES").is_some(), "{compared}");
}

/// For each line of `[pattern, text]`, the spans of all matches, or `null` if the pattern is refused.
const FIND_ALL: &str = "import json, re, sys
for pattern, text in map(json.loads, sys.stdin.readlines()):
    try: print(json.dumps([m.span() for m in re.finditer(pattern, text)]))
    except (re.error, SystemError): print('null')";

/// Only spans are compared, as Python keeps groups from paths that failed.
#[test]
#[ignore = "needs python3, 3.11 or later"]
fn iteration_agrees_with_python() {
    let (mut questions, mut input) = (Vec::new(), String::new());
    for_each_seed(3000, |rng| {
        let (case, texts) = case_in(Dialect::Python, rng);
        // Before 3.11.5, a possessive repeat of a group is faulty.
        if [")*+", ")++", ")?+", "}+"].iter().any(|repeat| case.patterns[0].contains(repeat)) {
            return;
        }
        for text in texts.into_iter().filter(|text| text.is_ascii()) {
            let text = String::from_utf8(text).unwrap();
            input += &format!("{}\n", serde_json::json!([case.patterns[0], text]));
            questions.push((case.clone(), text));
        }
    });
    let mut python = Command::new("python3");
    let mut child =
        python.args(["-c", FIND_ALL]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    let mut compared = 0;
    for ((case, text), line) in questions.iter().zip(output.lines()) {
        let expected: Option<Vec<[usize; 2]>> = serde_json::from_str(line).unwrap();
        let (Some(expected), Ok(Subject::Str(regex))) =
            (expected, Subject::new(case, Default::default()))
        else {
            continue;
        };
        let got = Vec::from_iter(regex.find_iter(text).map(|found| [found.start(), found.end()]));
        assert_eq!(got, expected, "{regex} on {text:?}");
        compared += 1;
    }
    assert!(compared > questions.len() / 3, "{compared} of {}", questions.len());
}
