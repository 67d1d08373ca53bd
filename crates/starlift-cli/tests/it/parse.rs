//! `starlift parse`: its formats, its statuses and its files. Grammars are tested in `starlift-study`.

use crate::program::{Sandbox, utf16};

const ENGLISH: &str = include_str!("../../../../examples/english.grammar");
const SENTENCE: &str = "A large elephant is wearing my pyjamas .";

fn sandbox() -> Sandbox {
    Sandbox::new().file("g", ENGLISH)
}

#[test]
fn a_tree_has_every_format_of_dump() {
    for (format, part) in [
        ("text", "    DET \"A\"  @0..1\n"),
        ("json", r#""label":"NOUN \"pyjamas\"","span":[31,38]"#),
        ("dot", r#"[label="\"my\""]"#),
        ("mermaid", "sentence"),
        ("svg", "</svg>"),
    ] {
        let tree = sandbox().run(&["parse", "g", SENTENCE, "--format", format]).success();
        assert!(tree.contains(part), "{tree}");
    }
}

#[test]
fn the_table_and_the_automaton_have_their_formats() {
    let dump = |part, format| sandbox().run(&["parse", "g", "--dump", part, "--format", format]);
    let table: serde_json::Value = serde_json::from_str(&dump("table", "json").success()).unwrap();
    assert_eq!(table["states"][1]["cells"]["$"], "acc");
    assert_eq!(table["productions"][3], r#"np -> "my" NOUN"#);
    assert_eq!(dump("automaton", "table").success(), dump("table", "text").success());
    assert!(dump("automaton", "svg").success().contains("</svg>"));
    dump("table", "svg").fails_with("only formats are text and json");
}

#[test]
fn a_text_that_does_not_parse_is_a_no() {
    let run = sandbox().run(&["parse", "g", "A elephant", "--trace"]);
    assert_eq!(run.status, 1);
    assert!(run.stdout.ends_with("error    0 DET 3  elephant\n"), "{run:?}");
    assert!(run.stderr.contains("column 3: expected ADJ, but found NOUN \"elephant\""), "{run:?}");
}

#[test]
fn only_a_reduce_conflict_stops_a_parse_and_none_stops_a_dump() {
    let sandbox = Sandbox::new().file("g", "e -> e + e | n").file("twice", "e -> n | n");
    let run = sandbox.run(&["parse", "g", "n + n + n"]);
    assert!(run.status == 0 && run.stderr.contains(r#"input   "n" "+" "n" • "+""#), "{run:?}");
    sandbox.run(&["parse", "twice", "n"]).fails_with("reduce/reduce conflict in state 2");
    for (file, cell) in [("g", "s3/r1"), ("twice", "r1/r2")] {
        let run = sandbox.run(&["parse", file, "--dump", "table"]);
        assert!(
            run.status == 0 && run.stdout.contains(cell) && run.stderr.starts_with("warning: ")
        );
    }
}

#[test]
fn files_are_read_as_people_save_them() {
    let expected = sandbox().run(&["parse", "g", SENTENCE]).success();
    let saved = Sandbox::new().file("g", utf16(&ENGLISH.replace("->", "→").replace('\n', " \r\n")));
    assert_eq!(saved.pipe(utf16(SENTENCE), &["parse", "g", "-f", "-"]).success(), expected);
    Sandbox::new().pipe("s -> 'a'\nt", &["parse", "-", "a"]).fails_with("standard input: line 2: ");
    sandbox().run(&["parse", "g", SENTENCE, "-o", "g"]).fails_with("would replace g");
}

#[test]
fn a_file_keeps_its_line_ends_and_its_offsets() {
    let sandbox = Sandbox::new().file("g", r#"s -> "a" "\r\n" "b""#).file("t", "\u{feff}a\r\nb");
    assert_eq!(
        sandbox.run(&["parse", "g", "-f", "t"]).success(),
        "s  @3..7\n  \"a\"  @3..4\n  \"\\r\\n\"  @4..6\n  \"b\"  @6..7\n"
    );
}
