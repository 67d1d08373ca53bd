//! Texts and pattern files, as people save them.

use super::grep;
use crate::program::{Sandbox, utf16};

/// The same text, saved in each way that needs no flag.
fn forms(text: &str) -> Vec<Vec<u8>> {
    let crlf = text.replace('\n', "\r\n");
    let big_endian = utf16(text).chunks(2).flat_map(|unit| [unit[1], unit[0]]).collect();
    let plain =
        [text, text.trim_end(), &crlf, &text.replace('\n', "\r"), &format!("\u{FEFF}{crlf}")];
    plain.map(Vec::from).into_iter().chain([utf16(text), utf16(&crlf), big_endian]).collect()
}

#[test]
fn a_text_gives_the_same_output_however_it_was_saved() {
    for form in forms("café\nthé noir\n\nun café\n") {
        let sandbox = Sandbox::new().file("dir/text", &form);
        let grep = |args: &[&str]| sandbox.run(&[&["grep"], args].concat()).success();
        assert_eq!(grep(&["-n", "é$|^$", "dir/text"]), "1:café\n3:\n4:un café\n", "{form:?}");
        assert_eq!(grep(&["-o", r"^c.*|r\s*", "dir/text"]), "café\nr\n", "{form:?}");
        assert_eq!(grep(&["-xc", "café", "dir/text"]), "1\n", "{form:?}");
        assert!(grep(&["-x", "thé noir", "dir"]).ends_with("text:thé noir\n"), "{form:?}");
    }
    assert_eq!(grep(utf16("a\r\nb\r\n"), &["-x", "a"]).success(), "a\n");
}

#[test]
fn a_pattern_file_gives_the_same_matches_however_it_was_saved() {
    for form in forms("^café$\n\nnoir\n") {
        let sandbox = Sandbox::new().file("patterns", &form);
        let run = sandbox.pipe("café\nun café\nthé noir\n", &["grep", "-f", "patterns"]);
        assert_eq!(run.success(), "café\nthé noir\n", "{form:?}");
    }
}

#[test]
fn only_spaces_and_tabs_make_a_pattern_blank() {
    let sandbox =
        Sandbox::new().file("rare", "\u{A0}\n\u{3000}\n\x0C\n").file("blank", "x\n \t\n \n");
    let text = "a b\na\u{A0}b\n\u{3000}\n\x0C\nx\n";
    assert_eq!(sandbox.pipe(text, &["grep", "-cf", "rare"]).success(), "3\n");
    let run = sandbox.pipe(text, &["grep", "-f", "blank"]);
    assert_eq!((run.status, &*run.stdout), (0, "x\n"));
    assert!(run.stderr.starts_with("warning: blank, line 2: skipped"), "{run:?}");
}

#[test]
fn a_cr_ends_lines_only_in_a_file_that_has_no_lf_anywhere() {
    // The longer ones do not fit the first read.
    for count in [1200, 40_000] {
        let (log, long_line) = ("\rloading".repeat(count), "loading ".repeat(count));
        for text in [format!("{log}\nERROR x\n"), format!("{long_line}\rERROR x\r")] {
            let sandbox = Sandbox::new().file("a", &text).file("b", utf16(&text));
            let output = sandbox.run(&["grep", "-n", "ERROR", "a", "b"]).success();
            assert_eq!(output, "a:2:ERROR x\nb:2:ERROR x\n");
        }
    }
    // One byte of 上 is that of LF, and one of 不 that of CR.
    for (text, lines) in [("上海\r北京\r", "2\n"), ("不\r不\n", "1\n"), ("不不", "1\n")] {
        let sandbox = Sandbox::new().file("a", utf16(text));
        assert_eq!(sandbox.run(&["grep", "-c", "", "a"]).success(), lines, "{text}");
    }
}

#[test]
fn a_match_in_another_unicode_form_gets_a_note() {
    let (composed, decomposed) = ("un café\n한글\n", "un cafe\u{301}\n\u{1112}\u{1161}\u{11AB}\n");
    for args in [&["café"][..], &["-ci", "CAFÉ$"], &["-Fw", "café"], &["caf[éè]"], &["한"]] {
        let run = grep(decomposed, args);
        assert!(run.status == 1 && run.stderr.contains("decomposed form (NFD)"), "{run:?}");
    }
    assert!(grep(composed, &["cafe\u{301}"]).stderr.contains(" composed form (NFC)"));
    assert_eq!(grep(decomposed, &["thé"]).negative(), "");
    assert_eq!(grep(decomposed, &["-q", "café"]).negative(), "");
    assert_eq!(grep([decomposed, composed].concat(), &["café"]).success(), "un café\n");
}

#[test]
fn a_cr_inside_a_line_is_text() {
    assert_eq!(grep("a\rb\r\nb\n", &["-n", r"a\rb$|^a$"]).success(), "1:a\rb\n");
}

#[test]
fn a_pattern_that_names_a_cr_sees_it() {
    let text = "name\r\nv x\r\nlf x\n";
    let cases: [(&[&str], &str); 16] = [
        (&["-c", r"\r$"], "2\n"),
        (&["-cP", r"\x0D$"], "2\n"),
        (&["-cF", "\r"], "2\n"),
        (&["-v", r"[\t\r]"], "lf x\n"),
        (&["-bo", r"e\r"], "3:e\r\n"),
        (&["-A1", r"e\r$"], "name\nv x\n"),
        (&["-x", r"name\r|v x"], "name\nv x\n"),
        (&["--replace=!", r"x\r?$"], "v !\nlf !\n"),
        (&["--replace=N", r"n|never\r"], "Name\n"),
        (&["-U", r"name\r\nv"], "name\nv x\n"),
        (&["-Uc", r"\r\nv x$"], "1\n"),
        (&["-n", r"[^\r]$"], "3:lf x\n"),
        (&["-Un", r"(?<!\r)\n"], "3:lf x\n"),
        (&["-o", r"[^\r\n]+$"], "name\nv x\nlf x\n"),
        (&["-c", "x$"], "2\n"),
        (&["-o", "-e", r"never\r", "-e", r"v.*|\s$"], "v x\n"),
    ];
    let sandbox = Sandbox::new().file("utf8", text).file("utf16", utf16(text)).file("cr", "a\rb\r");
    for (args, expected) in cases {
        assert_eq!(grep(text, args).success(), expected, "{args:?}");
        for name in ["utf8", "utf16"] {
            let output = sandbox.run(&[&["grep"], args, &[name]].concat()).success();
            assert_eq!(output, expected, "{args:?} {name}");
        }
    }
    assert_eq!(sandbox.run(&["grep", "-l", r"a\rb", "cr"]).success(), "cr\n");
    assert!(sandbox.pipe(text, &["match", r"e\r\nv"]).success().contains("3..7"));
}

#[test]
fn a_legacy_encoding_is_named_and_a_mark_overrides_it() {
    let sandbox = Sandbox::new()
        .file("old", b"caf\xE9\r\ntea\r\n")
        .file("marked", "\u{FEFF}café\n")
        .file("patterns", b"\xE9$\r\n");
    let args = ["grep", "--encoding", "windows-1252", "-f", "patterns", "old", "marked"];
    assert_eq!(sandbox.run(&args).success(), "old:café\nmarked:café\n");
    assert_eq!(grep(b"\x93\xFA\x96\x7B\n", &["--encoding=shift_jis", "本"]).success(), "日本\n");

    sandbox.run(&["grep", "-f", "patterns", "marked"]).fails_with("line 1 is not valid UTF-8");
    let run = sandbox.run(&["grep", "tea|é", "old"]);
    assert_eq!((run.status, run.stdout.as_str()), (0, "tea\n"));
    assert!(run.stderr.starts_with("warning: old is not valid UTF-8"), "{run:?}");
    assert_eq!(sandbox.run(&["grep", "-ac", r"(?-u:\xE9)", "old"]).success(), "1\n");
}

#[test]
fn wide_encodings_that_cannot_be_read_are_named() {
    let unmarked = &utf16("one\ntwo\n")[2..];
    grep(unmarked, &["two"]).fails_with("--encoding utf-16le");
    assert_eq!(grep(unmarked, &["--encoding", "utf-16le", "two"]).success(), "two\n");
    grep(b"\xFF\xFE\0\0a\0\0\0", &["a"]).fails_with("UTF-32");
    let sandbox = Sandbox::new().file("patterns", unmarked);
    sandbox.run(&["grep", "-f", "patterns"]).fails_with("--encoding utf-16le");
}

#[test]
fn pattern_files_may_be_empty_piped_wrong_missing_or_huge() {
    let sandbox = Sandbox::new().file("text", "a\nb\n").file("empty", "").file("bad", "a\n\n(b\n");
    assert_eq!(sandbox.run(&["grep", "-f", "empty", "text"]).negative(), "");
    assert_eq!(sandbox.run(&["grep", "-vcf", "empty", "text"]).success(), "2\n");
    assert_eq!(sandbox.pipe("b", &["grep", "-f", "-", "-e", "a", "text"]).success(), "a\nb\n");
    let message = sandbox.run(&["grep", "-f", "bad", "text"]).fails_with("bad, line 3");
    assert_eq!(message.matches("error").count(), 1, "{message}");
    sandbox.run(&["grep", "-f", "missing", "text"]).fails_with("cannot read missing");
    std::fs::File::create(sandbox.path("huge")).unwrap().set_len((64 << 20) + 1).unwrap();
    sandbox.run(&["grep", "-f", "huge", "text"]).fails_with("larger than the limit");
}

/// Many plain lines in a row are kept as one list, and `-e` never is.
#[test]
fn a_long_pattern_file_finds_what_its_lines_do_one_by_one() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut word = |letters: &str| {
        let len = random.usize(2..6);
        String::from_iter((0..len).map(|_| random.choice(Vec::from_iter(letters.chars())).unwrap()))
    };
    let text = String::from_iter((0..300).map(|n| word("abÉé.k-|") + [" ", "\n", "\r\n"][n % 3]));
    for (syntax, letters, odd) in [
        ("-n", "abék-", r"a\.+"),
        ("-nE", "abé k", r"b\.a"),
        ("-nP", "ab]é}#", "a++"),
        ("-nF", "abé.|", "a\rb"),
    ] {
        let mut lines = Vec::from_iter((0..200).map(|_| word(letters) + "a"));
        lines[100] = odd.to_owned();
        let sandbox = Sandbox::new().file("list", lines.join("\n")).file("text", &text);
        for flag in ["-o", "-io", "-So", "-wo", "-x", "-v", "-U", "--replace=<$0>"] {
            let run = |patterns: &[&str]| {
                sandbox.run(&[&["grep", syntax, flag, "text"], patterns].concat())
            };
            let each = Vec::from_iter(lines.iter().map(|line| format!("--regexp={line}")));
            let each = Vec::from_iter(each.iter().map(String::as_str));
            let listed = run(&["-f", "list"]);
            assert!(listed.status < 2, "{listed:?}");
            assert_eq!(listed, run(&each), "{syntax} {flag}");
        }
    }
}
