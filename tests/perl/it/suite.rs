//! PCRE2's own tests of Perl's syntax, from the output of `pcre2test`, which repeats its input.

use std::collections::BTreeMap;

use bstr::ByteSlice;
use starlift::bytes::{Regex, RegexBuilder};
use starlift::{Dialect, ErrorKind};

/// A pattern, and each subject with the lines that show its matches.
struct Test<'a> {
    pattern: Vec<u8>,
    modifiers: &'a str,
    subjects: Vec<(&'a [u8], Vec<String>)>,
}

fn read(output: &[u8]) -> Vec<Test<'_>> {
    let (mut lines, mut tests) = (output.split_str("\n"), Vec::new());
    while let Some(mut line) = lines.find_map(|line| line.strip_prefix(b"/")) {
        let mut pattern = Vec::new();
        let modifiers = loop {
            let mut is_escaped = false;
            let end = line.iter().position(|&byte| {
                let is_end = byte == b'/' && !is_escaped;
                is_escaped = byte == b'\\' && !is_escaped;
                is_end
            });
            pattern.extend(&line[..end.unwrap_or(line.len())]);
            match end {
                Some(end) => break line[end + 1..].trim().to_str().unwrap(),
                None => line = lines.next().unwrap(),
            }
            pattern.push(b'\n');
        };
        let mut subjects: Vec<(&[u8], Vec<String>)> = Vec::new();
        for line in lines.by_ref().take_while(|line| !line.trim().is_empty()) {
            match line {
                [b'\\', b'=', ..] | b"No match" | [b' ', b'0', b'+', b' ', ..] => {}
                [b' ' | b'1'..=b'9', b'0'..=b'9', b':', b' ', ..] => {
                    subjects.last_mut().unwrap().1.push(line.to_str_lossy().into());
                }
                _ => subjects.push((line.trim_with(|c| c.is_ascii_whitespace()), Vec::new())),
            }
        }
        tests.push(Test { pattern, modifiers, subjects });
    }
    tests
}

/// The bytes that a subject line stands for.
fn unescape(mut line: &[u8]) -> Vec<u8> {
    let number = |line: &mut &[u8], radix: u32, most: usize| {
        let len =
            line.iter().take(most).take_while(|&&byte| char::from(byte).is_digit(radix)).count();
        u32::from_str_radix(line.split_off(..len).unwrap().to_str().unwrap(), radix).unwrap_or(0)
            as u8
    };
    let mut text = Vec::new();
    while let Some(&byte) = line.split_off_first() {
        if byte != b'\\' {
            text.push(byte);
        } else if let [b'0'..=b'7', ..] = line {
            text.push(number(&mut line, 8, 3));
        } else if let [kind @ (b'x' | b'o'), b'{', rest @ ..] = line {
            line = rest;
            text.push(number(&mut line, if *kind == b'x' { 16 } else { 8 }, 8));
            line = &line[1..];
        } else if let Some(&letter) = line.split_off_first() {
            let control = b"abefnrtv".find_byte(letter).map(|at| b"\x07\x08\x1B\x0C\n\r\t\x0B"[at]);
            text.push(if letter == b'x' {
                number(&mut line, 16, 2)
            } else {
                control.unwrap_or(letter)
            });
        }
    }
    text
}

fn shown(regex: &Regex, text: &[u8], most: usize) -> Vec<String> {
    let escape = |&byte: &u8| match byte {
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!(r"\x{byte:02x}"),
    };
    let mut lines = Vec::new();
    for groups in regex.captures_iter(text).take(most) {
        let count = (0..groups.len()).rfind(|&index| groups.get(index).is_some()).unwrap() + 1;
        lines.extend(groups.iter().take(count).enumerate().map(|(index, group)| {
            let text = group.map_or("<unset>".into(), |group| {
                String::from_iter(group.as_bytes().iter().map(escape))
            });
            format!("{index:2}: {text}")
        }));
    }
    lines
}

#[test]
#[ignore = "needs STARLIFT_CORPUS"]
fn every_accepted_pattern_gives_the_answers_of_pcre2() {
    let output = crate::corpus("pcre2/testoutput1");
    let (mut counts, mut wrong) = (BTreeMap::<&str, [usize; 2]>::new(), Vec::new());
    for Test { pattern, modifiers, subjects } in read(&output) {
        let mut count = |outcome| {
            let [patterns, texts] = counts.entry(outcome).or_default();
            (*patterns, *texts) = (*patterns + 1, *texts + subjects.len());
        };
        let ignored = ["aftertext", "no_start_optimize", "mark", "no_auto_possess"];
        let is_known = |word: &&str| ignored.contains(word) || word.starts_with("jitstack");
        let flags = String::from_iter(modifiers.split(',').filter(|word| !is_known(word)));
        // A pattern is a `str`, so a stray byte becomes its escape.
        let mut escaped = String::new();
        for byte in pattern {
            if byte.is_ascii() {
                escaped.push(byte.into());
            } else {
                escaped =
                    format!(r"{}\x{byte:02x}", escaped.strip_suffix('\\').unwrap_or(&escaped));
            }
        }
        let pattern = escaped;
        if !flags.chars().all(|flag| "gimsx".contains(flag)) {
            count("need an option of pcre2test");
            continue;
        }
        let inline = flags.replace('g', "");
        let built = RegexBuilder::new(&if inline.is_empty() {
            pattern.clone()
        } else {
            format!("(?{inline}){pattern}")
        })
        .dialect(Dialect::Pcre)
        .unicode(false)
        .build();
        let regex = match built {
            Ok(regex) => regex,
            Err(error) if error.kind() == ErrorKind::Malformed => {
                wrong.push(format!("called malformed: {error}"));
                continue;
            }
            Err(_) => {
                count("refused");
                continue;
            }
        };
        count("passed");
        for (subject, expected) in &subjects {
            let got =
                shown(&regex, &unescape(subject), if flags.contains('g') { usize::MAX } else { 1 });
            if got != *expected {
                wrong.push(format!(
                    "/{pattern}/{modifiers} on {}: {got:?}, not {expected:?}",
                    subject.as_bstr()
                ));
            }
        }
    }
    println!("patterns and subjects: {counts:?}");
    assert!(wrong.is_empty(), "{} are wrong:\n{}", wrong.len(), wrong.join("\n"));
    assert!(counts["passed"][0] > 850);
}
