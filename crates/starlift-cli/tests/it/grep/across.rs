//! `-U` prints the matches of one iteration over the whole text, at the file's own offsets.

use serde_json::Value;

use super::grep;

#[test]
fn a_match_after_keep_is_the_one_that_the_whole_text_has() {
    let (text, pattern) = ("k\nk v\n", r"k\s+\K\w+");
    assert_eq!(grep(text, &["-UPo", pattern]).success(), "k\n");
    assert_eq!(grep(text, &["-UP", "--replace=<$0>", pattern]).success(), "<k> v\n");
    let json = grep(text, &["-UP", "--json", pattern]).success();
    assert!(json.contains(r#""submatches":[{"match":{"text":"k"},"start":0,"end":1}]"#), "{json}");
}

/// If each match read to the end again, these would take hours.
#[test]
fn look_ahead_over_the_whole_text_is_read_once() {
    let text = String::from_iter((0..50_000).map(|n| format!("item {n}\n-\n"))) + "END\n";
    for (flag, lines) in [("-c", 1), ("-o", 50_000), ("--replace=x", 50_000), ("-v", 50_001)] {
        let output = grep(&text, &["-U", flag, "(?s)item(?=.*END)"]).success();
        assert_eq!(output.lines().count(), lines, "{flag}");
        assert!(flag != "-c" || output == "50000\n");
    }
}

#[test]
fn lines_matches_and_offsets_are_those_of_the_library() {
    let patterns = [
        r"a\s+\K\w",
        r"b\s*a",
        r"\n",
        r"\n\n|^b",
        r"(?<=\n)a$",
        r"a[^b]?",
        r"(?<!\s)\n",
        r"\Aa|b\z",
        r"a\s*?",
        r"(?s)a(?=.*b\n)",
        r"\B\n?",
        r"a[^\r\n]*\n",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for pattern in patterns {
        let pieces = (0..120).map(|_| random.choice(["a", "b", " ", "\n", "\n", "é"]).unwrap());
        let text = format!("a{}b\n", String::from_iter(pieces));
        let regex = starlift::bytes::Regex::new(&format!("(?m){pattern}")).unwrap();
        let spans = Vec::from_iter(regex.find_iter(text.as_bytes()).map(|found| found.range()));
        for line_end in ["\n", "\r\n"] {
            let file = format!("\u{FEFF}{}", text.replace('\n', line_end));
            let in_file = |at: usize| {
                let lines = text.as_bytes()[..at].iter().filter(|&&byte| byte == b'\n').count();
                3 + at + lines * (line_end.len() - 1)
            };
            let (mut start, mut all, mut others) = (0, String::new(), String::new());
            for line in text.split_inclusive('\n') {
                let end = start + line.len();
                let is_touched =
                    spans.iter().any(|s| s.start < end && s.end.max(s.start + 1) > start);
                all += &format!("{}{}{line}", in_file(start), if is_touched { ':' } else { '-' });
                others += if is_touched { "" } else { line };
                start = end;
            }
            let shown = spans.iter().filter(|span| !span.is_empty());
            let shown = Vec::from_iter(shown.map(|span| in_file(span.start)..in_file(span.end)));
            // A pattern that names a CR changes nothing for the others.
            for company in [&[][..], &["-e", r"never\r"]] {
                let run =
                    |flags: &[&str]| grep(&file, &[flags, &["-Ue", pattern], company].concat());
                let place = format!("{pattern} {company:?} on {file:?}");
                assert_eq!(run(&["-b", "--passthru"]).success(), all, "{place}");
                assert_eq!(run(&["-v"]).stdout, others, "{place}");
                let mut found = Vec::new();
                for message in run(&["--json"]).success().lines() {
                    let data = &message.parse::<Value>().unwrap()["data"];
                    for part in data["submatches"].as_array().into_iter().flatten() {
                        let at = |key: &str| {
                            data["absolute_offset"].as_u64().unwrap() + part[key].as_u64().unwrap()
                        };
                        let span = at("start") as usize..at("end") as usize;
                        assert_eq!(part["match"]["text"], file[span.clone()], "{place}");
                        found.push(span);
                    }
                }
                assert_eq!(found, shown, "{place}");
            }
        }
    }
}

#[test]
fn context_limits_and_replacements_go_by_the_same_matches() {
    let text = "1\r\n2\r\na\r\nb\r\n5\r\n6\r\n7\r\na\r\nb\r\n";
    let cases: [(&[&str], &str); 7] = [
        (&["-nC1"], "2-2\n3:a\n4:b\n5-5\n--\n7-7\n8:a\n9:b\n"),
        (&["-nm1", "-A1"], "3:a\n4:b\n5-5\n"),
        (&["-nvB1"], "1:1\n2:2\n--\n4-b\n5:5\n6:6\n7:7\n"),
        (&["-nvm3"], "1:1\n2:2\n5:5\n"),
        (&["-bo"], "6:a\n9:b\n21:a\n24:b\n"),
        (&["-cm1"], "1\n"),
        (&["--passthru", "--replace=[$0]", "-m1"], "1\n2\n[a\nb]\n5\n6\n7\na\nb\n"),
    ];
    for (flags, expected) in cases {
        assert_eq!(
            grep(text, &[flags, &["-U", r"a\nb"]].concat()).success(),
            expected,
            "{flags:?}"
        );
    }
}
