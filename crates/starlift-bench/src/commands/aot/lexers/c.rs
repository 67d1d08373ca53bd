//! C source and an object beside re2c, all on bytes. re2c gets its fastest interface, a NUL after the
//! text and no checks of the length, and the best of four ways of generating code.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, anyhow, ensure};
use starlift_codegen::{Lexer, Rule, Text, c, rules};
use starlift_jit::matcher::lexer_object;
use starlift_jit::{Cpu, Target};

use super::{Input, Language};
use crate::commands::aot::c::expression;
use crate::commands::aot::{output, tool};
use crate::report::{Report, Row, Unit};

const MODES: [(&str, &str); 4] = [
    ("plain", ""),
    ("ifs", "--nested-ifs"),
    ("bitmaps", "--bit-vectors"),
    ("gotos", "--computed-gotos"),
];

pub(super) fn run(inputs: &[Input]) -> Result<()> {
    let mut results = Vec::new();
    for (language, file) in
        [(Language::Json, include_str!("json.txt")), (Language::C, include_str!("c.txt"))]
    {
        let folder = tempfile::tempdir()?;
        build(folder.path(), rules(file)?.into_iter().map(|line| line.1).collect())?;
        for input in inputs.iter().filter(|input| input.language == language) {
            let mut driver = Command::new(folder.path().join("driver"));
            let lines = output(driver.stdin(File::open(&input.path)?))?;
            let lines: Option<Vec<_>> = lines.lines().map(|line| line.split_once(' ')).collect();
            let lines = lines.context("the driver is garbled")?;
            ensure!(
                lines.iter().all(|line| line.0 == lines[0].0),
                "{}: the peers disagree",
                input.name
            );
            let seconds = lines.iter().map(|line| Ok(line.1.parse::<f64>()? / 1e9));
            results.push((input, seconds.collect::<Result<Vec<_>>>()?));
        }
    }
    for (ours, form) in ["C source", "An object"].into_iter().enumerate() {
        let mut report = Report::start(
            &format!("{form}, in MB/s"),
            vec!["starlift", "re2c"],
            "re2c's best mode",
        );
        for (input, seconds) in &results {
            let theirs = seconds[2..].iter().zip(MODES).min_by(|a, b| a.0.total_cmp(b.0));
            let (&theirs, (_, flag)) = theirs.context("the driver is garbled")?;
            report.add(Row {
                name: input.name.clone(),
                kind: input.language.name(),
                unit: Unit::Throughput(input.text.len()),
                seconds: vec![Some(seconds[ours]), Some(theirs)],
                note: if flag.is_empty() { "default" } else { flag }.to_owned(),
            });
        }
        report.finish();
    }
    Ok(())
}

/// Builds `driver` in `folder`.
fn build(folder: &Path, mut rules: Vec<Rule>) -> Result<()> {
    fs::write(folder.join("theirs.re"), scanner(&rules)?)?;
    for (name, flag) in MODES {
        tool(folder, &format!("re2c theirs.re -o {name}.c {flag}"))?;
        tool(folder, &format!("cc -O2 -DNAME={name} -c {name}.c"))?;
    }
    rules.iter_mut().for_each(|rule| rule.pattern.insert_str(0, "(?-u)"));
    let lexer = Lexer::new(rules, Text::Bytes).map_err(|fault| anyhow!(fault.error))?;
    let target = Target::object(None, Cpu::Baseline)?;
    fs::write(folder.join("source.c"), c::lexer_source("source", &lexer)?)?;
    fs::write(folder.join("object.o"), lexer_object("object", &lexer, &target)?)?;
    fs::write(folder.join("timing.h"), include_str!("../timing.h"))?;
    fs::write(folder.join("driver.c"), include_str!("driver.c"))?;
    tool(folder, "cc -O2 driver.c source.c object.o plain.o ifs.o bitmaps.o gotos.o -o driver")
        .map(drop)
}

/// The function `NAME_scan` of our header, for re2c.
fn scanner(rules: &[Rule]) -> Result<String> {
    let mut cases = String::new();
    for (index, rule) in rules.iter().enumerate() {
        let hir = regex_syntax::ParserBuilder::new()
            .unicode(false)
            .utf8(false)
            .build()
            .parse(&rule.pattern)?;
        let action =
            if rule.is_skipped() { "continue;".to_owned() } else { format!("FOUND({index});") };
        cases += &format!("{} {{ {action} }}\n", expression(&hir));
    }
    Ok(format!(
        "#include <stddef.h>
        #define FOUND(token) span[0] = start - text; span[1] = YYCURSOR - text; return token
        int NAME(const unsigned char *text, size_t len, size_t from, size_t *span) {{
            const unsigned char *YYCURSOR = text + from, *YYMARKER;
            for (;;) {{
                const unsigned char *start = YYCURSOR;
                /*!re2c
                re2c:yyfill:enable = 0;
                re2c:define:YYCTYPE = \"unsigned char\";
                {cases}
                [\\x00] {{ FOUND(start == text + len ? {} : {1}); }}
                * {{ FOUND({1}); }}
                */
            }}
        }}\n",
        c::END,
        c::ERROR
    ))
}
