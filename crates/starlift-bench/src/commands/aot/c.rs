//! Object files beside re2c, on the ASCII forms of the patterns. re2c gets its fastest interface, a
//! NUL after the text and no checks of the length, and the better of two ways of generating code.

use std::fs::{self, File};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use regex_syntax::hir::{Class, Hir, HirKind};
use starlift_codegen::{Matcher, Source, Text};
use starlift_jit::{Cpu, Target};

use super::output;
use super::patterns::{PATTERNS, whole};
use super::texts::{COUNT, candidates};
use crate::report::{Report, Row, Unit};

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = |name| folder.path().join(name);
    let tool = |line: &str| super::tool(folder.path(), line);
    fs::write(path("driver.c"), include_str!("driver.c"))?;
    fs::write(path("timing.h"), include_str!("timing.h"))?;
    tool("cc -O2 -c driver.c")?;
    let target = Target::object(None, Cpu::Baseline)?;
    let mut report =
        Report::start("Validating a string, in ns", vec!["starlift", "re2c"], "re2c's better mode");
    for (name, pattern) in PATTERNS {
        let matcher = Matcher::new(Source::new(&format!("(?-u){}", whole(pattern)), Text::Bytes)?)?;
        fs::write(path("ours.o"), starlift_jit::matcher::object(&[("ours", matcher)], &target)?)?;
        let hir =
            regex_syntax::ParserBuilder::new().unicode(false).utf8(false).build().parse(pattern)?;
        fs::write(path("theirs.re"), scanner(&hir))?;
        for (variant, flags) in [("plain", ""), ("bitmaps", " --bit-vectors")] {
            tool(&format!("re2c{flags} theirs.re -o {variant}.c"))?;
            tool(&format!("cc -O2 -DNAME={variant} -c {variant}.c"))?;
        }
        tool("cc driver.o ours.o plain.o bitmaps.o -o driver")?;
        let lines = candidates(name);
        fs::write(path("lines"), lines.join("\n"))?;
        let results = output(Command::new(path("driver")).stdin(File::open(path("lines"))?))?;

        let oracle = regex::Regex::new(&whole(pattern))?;
        let expected = lines.iter().filter(|line| oracle.is_match(line)).count();
        let mut seconds = Vec::new();
        for line in results.lines() {
            let (valid, nanoseconds) = line.split_once(' ').context("the driver is garbled")?;
            ensure!(
                valid.parse() == Ok(expected),
                "{name}: {valid} lines are valid, not {expected}"
            );
            seconds.push(nanoseconds.parse::<f64>()? / 1e9);
        }
        let note = if seconds[1] < seconds[2] { "default" } else { "--bit-vectors" }.to_owned();
        let seconds = vec![Some(seconds[0]), Some(seconds[1].min(seconds[2]))];
        let unit = Unit::NanosecondsEach(COUNT);
        report.add(Row { name: name.to_owned(), kind: "validate", unit, seconds, note });
    }
    report.finish();
    Ok(())
}

fn scanner(hir: &Hir) -> String {
    format!(
        "#include <stddef.h>
        int NAME(const unsigned char *YYCURSOR, size_t len) {{
            const unsigned char *YYMARKER, *end = YYCURSOR + len;
            /*!re2c
            re2c:yyfill:enable = 0;
            re2c:define:YYCTYPE = \"unsigned char\";
            {} [\\x00] {{ return YYCURSOR > end; }}
            * {{ return 0; }}
            */
        }}\n",
        expression(hir)
    )
}

/// The pattern in re2c's syntax, with NUL in no class.
pub(super) fn expression(hir: &Hir) -> String {
    let join = |subs: &[Hir], by| {
        format!("({})", subs.iter().map(expression).collect::<Vec<_>>().join(by))
    };
    match hir.kind() {
        HirKind::Empty => "\"\"".to_owned(),
        HirKind::Literal(text) => {
            format!("({})", text.0.iter().map(|b| format!("[\\x{b:02x}]")).collect::<String>())
        }
        HirKind::Class(class) => {
            let bytes = match class {
                Class::Bytes(bytes) => bytes.clone(),
                Class::Unicode(chars) => chars.to_byte_class().expect("the patterns are ASCII"),
            };
            let ranges =
                bytes.iter().map(|r| format!("\\x{:02x}-\\x{:02x}", r.start().max(1), r.end()));
            format!("[{}]", ranges.collect::<String>())
        }
        HirKind::Repetition(repeat) => {
            let max = repeat.max.map(|max| max.to_string()).unwrap_or_default();
            format!("({}{{{},{max}}})", expression(&repeat.sub), repeat.min)
        }
        HirKind::Capture(group) => expression(&group.sub),
        HirKind::Concat(subs) => join(subs, " "),
        HirKind::Alternation(subs) => join(subs, " | "),
        HirKind::Look(_) => unreachable!("the patterns have no assertions"),
    }
}
