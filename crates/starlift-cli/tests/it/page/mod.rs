//! The page of `explain`, saved and served. All but the server's own tests run it in Chromium.

mod browser;
mod live;
mod saved;
mod server;

use serde_json::{Value, json};

use crate::program::starlift;

/// Flags, a pattern and a text on which a search is easy to get wrong.
const CASES: [(&str, &str, &str); 16] = [
    ("", r"price: \K\d+", "price: 42, price: 7"),
    ("", "x*", "axxb"),
    ("--dialect=pcre", "x*", "axxb"),
    ("--dialect=pcre", "(a*?)|b", "aab"),
    ("--dialect=pcre", r"\d+$", "1 23\n"),
    ("--dialect=pcre", r"(?m)^(\R)?", "a\r\n\r\nb\n"),
    ("--dialect=python", r"\w*", "ab cd"),
    ("--dialect=python", "(a*)*b|$", "aab\n"),
    ("", r"(?<=\$)\d+", "é 1 $23 $4"),
    ("", r"(?=(\w+))\w(?<!(x))", "ab😀xy"),
    ("--dialect=pcre", r"(?>a|ab)c|(a)++b", "abc ac"),
    ("", r"a\K|\Kb", "aabab"),
    ("", r"(?<n>é)|(x)?\b", "\u{feff}é x"),
    ("-i", "(a)(b)?", "Ab aB A"),
    ("", r"\R", "a\r\nb\rc\n"),
    ("", "(.*)@(.*)", "a@b@c\nd"),
];

fn arguments<'a>(
    command: &'a str,
    (flags, pattern, text): (&'a str, &'a str, &'a str),
) -> Vec<&'a str> {
    [command].into_iter().chain(flags.split_whitespace()).chain([pattern, text]).collect()
}

/// The matches that `starlift match` finds, in the form of `Browser::matches`.
fn matches(case: (&str, &str, &str)) -> Value {
    let run = starlift(&[arguments("match", case), vec!["--json"]].concat());
    let report: Value = serde_json::from_str(&run.stdout).unwrap();
    let span = |found: &Value| match found["start"].is_null() {
        true => json!(["", ""]),
        false => json!([found["text"], format!("bytes {}..{}", found["start"], found["end"])]),
    };
    let with_groups = |found: &Value| {
        Value::from_iter([found].into_iter().chain(found["groups"].as_array().unwrap()).map(span))
    };
    report["matches"].as_array().unwrap().iter().map(with_groups).collect()
}
