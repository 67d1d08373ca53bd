//! Users' text stays text in every format, and pictures have their limits.

use std::io::Write;
use std::process::{Command, Stdio};

use starlift_study::{Format, Stage};

use crate::{dump, json, study};

const AWKWARD: &str = "\"\\\\N<b>&amp;</script>\x01\n`'\u{FFFE}[\"<&\\\\]";
const DRAWN: [Stage; 6] =
    [Stage::Ast, Stage::Hir, Stage::Nfa, Stage::Dfa, Stage::Min, Stage::SearchNfa];

#[test]
fn markup_and_control_characters_are_escaped() {
    for stage in DRAWN {
        for format in [Format::Text, Format::Dot, Format::Mermaid, Format::Json, Format::Svg] {
            let text = dump(AWKWARD, stage, format);
            assert!(!text.contains(['\x01', '\u{FFFE}']), "{stage:?} {format}");
            if matches!(format, Format::Mermaid | Format::Svg) {
                assert!(!text.contains("<b>") && !text.contains("</script"), "{stage:?} {format}");
            }
        }
        assert_eq!(json(AWKWARD, stage)["version"], 1);
    }
    assert_eq!(json("\"\n", Stage::Tokens)["tokens"][0]["text"], "\"\n");
    assert!(dump("[\"<&]", Stage::Min, Format::Svg).contains(r">[&quot;\&amp;&lt;]</text>"));
    assert!(dump("[\"<&]", Stage::Min, Format::Mermaid).contains("#91;#34;#92;#38;#60;#93;"));
}

#[test]
fn the_page_holds_only_its_own_markup() {
    let page = study(AWKWARD).explain("</script><img src=x><!--");
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(!page.contains("<b>") && !page.contains("<img") && !page.contains("<!--"));
}

#[test]
fn a_page_survives_stages_that_are_too_large() {
    let page = study("((a{100}){100}){100}").explain("");
    assert!(
        page.contains("repeat {100,100}") && page.contains("Not shown: the pattern's NFA exceeds")
    );
}

#[test]
fn a_graph_too_large_to_draw_is_refused() {
    let error = study("a{300}").dump(Stage::Min, Format::Svg).unwrap_err().to_string();
    assert!(error.contains("301 states and 300 edges") && error.contains("try"), "{error}");
    let error = study(&".".repeat(600)).dump(Stage::Ast, Format::Mermaid).unwrap_err().to_string();
    assert!(error.contains("601 nodes"), "{error}");
}

#[test]
fn the_largest_pictures_fit_a_small_stack() {
    let draw = || {
        assert_eq!(dump("a{199}", Stage::Nfa, Format::Svg).matches("data-state").count(), 200);
        let deep = format!("{}a{}", "(".repeat(250), ")".repeat(250));
        assert!(study(&deep).explain("a").contains("capture 250"));
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(draw).unwrap().join().unwrap();
}

fn through(program: &str, argument: &str, input: &str) -> Vec<u8> {
    let mut command = Command::new(program);
    command.arg(argument).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{program}: {error}"));
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}\n{input}");
    output.stdout
}

#[test]
#[ignore = "needs Graphviz and rsvg-convert"]
fn graphviz_and_an_svg_renderer_accept_the_pictures() {
    for stage in DRAWN.into_iter().chain([Stage::SearchMin]) {
        assert!(!through("dot", "-Tsvg", &dump(AWKWARD, stage, Format::Dot)).is_empty());
        assert!(!through("rsvg-convert", "-w400", &dump(AWKWARD, stage, Format::Svg)).is_empty());
    }
    let svg = through("dot", "-Tsvg", &dump("\\\\N&lt;\"", Stage::Ast, Format::Dot));
    assert!(String::from_utf8(svg).unwrap().contains("N&amp;lt;&quot;"));
}

#[test]
fn a_mermaid_label_is_never_a_command() {
    for (pattern, label) in [
        ("direction TB", "direction#32;TB"),
        ("redirection  LR", "redirection#32; LR"),
        ("ﬂ°lt¶ß", "#92;x{FB02}°lt#92;x{B6}ß"),
    ] {
        let chart = dump(pattern, Stage::Ast, Format::Mermaid);
        assert_eq!(chart, format!("flowchart TD\n  n0(\"literal '{label}'\")\n"));
    }
}
