//! Generated Rust beside logos, both on `str`.

mod theirs;

use std::hint::black_box;

use anyhow::{Result, ensure};
use logos::Logos;

use super::{Input, Language};
use crate::report::{Report, Row, Unit};
use crate::timing::{Budget, Task};

mod ours {
    include!(concat!(env!("OUT_DIR"), "/lexers.rs"));
}

macro_rules! tasks {
    ($lexer:ident, $text:expr) => {{
        let ours = || {
            let tokens = ours::$lexer::lex(black_box($text));
            tokens.map(|(token, at)| (token as usize + at.start() + at.end()) as u64).sum()
        };
        let theirs = || {
            let tokens = theirs::$lexer::lexer(black_box($text)).spanned();
            let number = |token: Result<_, _>| {
                token.map_or(ours::$lexer::Error as usize, |t: theirs::$lexer| t as usize)
            };
            tokens.map(|(token, at)| (number(token) + at.start + at.end) as u64).sum()
        };
        [Box::new(ours) as Task<'_>, Box::new(theirs)]
    }};
}

pub(super) fn run(inputs: &[Input]) -> Result<()> {
    let mut report = Report::start("Rust, in MB/s", vec!["starlift", "logos"], "");
    for Input { name, language, text, .. } in inputs {
        let mut tasks = match language {
            Language::Json => tasks!(Json, text.as_str()),
            Language::C => tasks!(C, text.as_str()),
        };
        ensure!(tasks[0]() == tasks[1](), "{name}: starlift and logos disagree");
        let seconds =
            Budget::from_millis(20, 200).compare(&mut tasks).into_iter().map(Some).collect();
        let (name, unit) = (name.clone(), Unit::Throughput(text.len()));
        report.add(Row { name, kind: language.name(), unit, seconds, note: String::new() });
    }
    report.finish();
    Ok(())
}
