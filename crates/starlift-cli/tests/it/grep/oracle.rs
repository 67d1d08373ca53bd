//! The search of whole buffers must give what the `regex` crate gives on each line alone.

use regex::bytes::Regex;

use super::grep;

/// Patterns that could run over a line end, or that stress the rewriting.
#[rustfmt::skip]
const PATTERNS: [&str; 26] = [
    r"a\s+b", r"a[^x]b", r"(?s)a.*b", r"(?s-u)a.b", r"(?-u)\W\W", r"\D{3}", r"a[\n ]", r"[\s&&[^ ]]",
    r"\Aa", r"b\z", r"(?-m)^ ?$", r"(?R)^b|(?mR)a$", r"^\s*$", r"\B", r"\b", r"\bb\b", r"(?-u:\b).",
    r"\<é|a\>", r"(a|)(b|é)+?", r"(?U)a+b*", r"(?i)É{2,}", r"(?-u:\xC3)", r"(ab){0}-", r"[a&&b]|\-",
    r"(a(b|-)|a )*é", r"(?x) a \  b",
];

/// Every line of up to three of these pieces.
fn lines() -> Vec<String> {
    const PIECES: [&str; 6] = ["", "a", "b", " ", "é", "-"];
    (0..216).map(|n| [n / 36, n / 6 % 6, n % 6].map(|piece| PIECES[piece]).concat()).collect()
}

#[test]
fn lines_and_matches_agree_with_regex() {
    let lines = lines();
    let text = lines.join("\n") + "\n";
    for pattern in PATTERNS {
        let word = format!(r"\b{{start-half}}(?:{pattern})\b{{end-half}}");
        let line = format!("^(?:{pattern})$");
        for (flags, whole) in [("-n", pattern), ("-nw", &word), ("-nx", &line)] {
            let regex = Regex::new(whole).unwrap();
            let (mut selected, mut matches) = (String::new(), String::new());
            for (line, number) in lines.iter().zip(1..) {
                if regex.is_match(line.as_bytes()) {
                    selected += &format!("{number}:{line}\n");
                }
                for found in regex.find_iter(line.as_bytes()).filter(|found| !found.is_empty()) {
                    matches += &format!("{number}:{}\n", String::from_utf8_lossy(found.as_bytes()));
                }
            }
            let run = grep(&text, &[flags, "--dialect=default", pattern]);
            assert_eq!((run.stdout, run.stderr), (selected, String::new()), "{flags} {pattern}");
            assert_eq!(grep(&text, &[flags, "-o", pattern]).stdout, matches, "{flags}o {pattern}");
        }
    }
}
