//! Every stage in every text format. Code is for a fixed processor, and tokens and trees in plain
//! text are pinned by starlift-syntax.

use starlift_snapshot::snapshot;
use starlift_study::{Format, Stage};

use crate::{dump, study};

#[test]
fn stages() {
    use Format::{Dot, Json, Mermaid, Table, Text};
    let automaton = &[Text, Table, Dot, Mermaid, Json][..];
    for (folder, name, stage, pattern, formats) in [
        ("tokens", "format", Stage::Tokens, "a+", &[Json][..]),
        ("ast", "format", Stage::Ast, "a|b+", &[Dot, Mermaid, Json]),
        ("hir", "format", Stage::Hir, "a|b+", &[Dot, Mermaid, Json]),
        ("nfa", "textbook", Stage::Nfa, r"é*\d", automaton),
        ("dfa", "textbook", Stage::Dfa, "ac+|bc+", automaton),
        ("min", "textbook", Stage::Min, "ac+|bc+", automaton),
        ("nfa", "textbook-assertion", Stage::Nfa, r"a\b.?", &[Text]),
        ("dfa", "textbook-assertion", Stage::Dfa, r"a\b.?", &[Text]),
        ("nfa", "search", Stage::SearchNfa, r"(é)\b", &[Text]),
        ("dfa", "search", Stage::SearchDfa, "(a+)b", &[Text]),
        ("min", "search", Stage::SearchMin, "(a+)b", automaton),
        ("min", "search-assertion", Stage::SearchMin, r"a\b", &[Text]),
        ("nfa", "search-around", Stage::SearchNfa, "(?<!x)a(?=b+c)", &[Text, Dot]),
        ("nfa", "search-atomic", Stage::SearchNfa, "(?>ab|a)b", &[Text]),
        ("min", "search-around", Stage::SearchMin, "(?<!x)a(?=b+c)", &[Text, Dot, Json]),
    ] {
        for &format in formats {
            let text = format!("{pattern}\n\n{}", dump(pattern, stage, format));
            snapshot(folder, &format!("{name}-{format}"), text);
        }
    }
}

#[test]
fn plans_and_code() {
    for (folder, name, stage, pattern) in [
        ("plan", "window-and-chain", Stage::Plan, "Holmes"),
        ("plan", "mask-filter", Stage::Plan, "[a-z]+ [a-z]+[0-9]"),
        ("plan", "whole-runs", Stage::Plan, "[a-z]+"),
        ("plan", "gate", Stage::Plan, "(?-u)[^ ]+@QZ"),
        ("plan", "no-filter", Stage::Plan, "(?s-u:.?)"),
        ("plan", "jump-table", Stage::Plan, "a1|b2|c3|d4|e5|f6"),
        ("plan", "loop-and-tags", Stage::Plan, "#([0-9a-f]+);"),
        ("plan", "assertion", Stage::Plan, r"\bx"),
        ("plan", "around", Stage::Plan, "(?<!xy)a(?!bc)"),
        ("clif", "around", Stage::Clif, "a(?!bc)"),
        ("clif", "loop", Stage::Clif, "a+"),
        ("clif", "tags", Stage::Clif, "(a)?b"),
        ("asm", "chain", Stage::Asm, "Holmes"),
        ("asm", "vector-loop", Stage::Asm, "[0-9]+"),
        ("asm", "quick", Stage::QuickAsm, "id=([0-9]+);"),
        ("asm", "jump-table", Stage::Asm, "a1|b2|c3|d4|e5|f6"),
    ] {
        snapshot(folder, name, format!("{pattern}\n\n{}", dump(pattern, stage, Format::Text)));
    }
}

#[test]
fn traces() {
    let trace = |text| format!("{}\n", study(r"-?\d+").trace(text).unwrap());
    snapshot("trace", "verdicts", ["-12", "1\tx", "-"].map(trace).concat());
}
