//! Generated Rust beside logos, both on `str`.

#[expect(dead_code, reason = "only `Debug` reads the payloads")]
mod callbacks;
mod theirs;

use std::hint::black_box;

use anyhow::{Result, ensure};
use logos::Logos;
use starlift::pattern::Lex;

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

macro_rules! tasks_with_callbacks {
    ($lexer:ident, $text:expr) => {{
        use callbacks::$lexer::{ours, theirs};
        let spelled = ours::Token::lexer($text).map(|token| format!("{token:?}"));
        let agree = spelled.eq(theirs::Token::lexer($text).map(|token| format!("{token:?}")));
        ensure!(agree, "with callbacks, starlift and logos disagree");
        [tasks_with_callbacks!(@ ours, $text), tasks_with_callbacks!(@ theirs, $text)]
    }};
    (@ $side:ident, $text:expr) => {
        Box::new(|| {
            let (mut lexer, mut sum) = ($side::Token::lexer(black_box($text)), 0);
            while let Some(token) = lexer.next() {
                black_box(&token);
                sum += lexer.span().start + lexer.span().end;
            }
            (sum + lexer.extras) as u64
        }) as Task<'_>
    };
}

pub(super) fn run(inputs: &[Input]) -> Result<()> {
    for (title, has_callbacks) in [("Rust, in MB/s", false), ("Rust with callbacks, in MB/s", true)]
    {
        let mut report = Report::start(title, vec!["starlift", "logos"], "");
        for Input { name, language, text, .. } in inputs {
            let mut tasks = match (language, has_callbacks) {
                (Language::Json, false) => tasks!(Json, text.as_str()),
                (Language::C, false) => tasks!(C, text.as_str()),
                (Language::Json, true) => tasks_with_callbacks!(json, text.as_str()),
                (Language::C, true) => tasks_with_callbacks!(c, text.as_str()),
            };
            ensure!(tasks[0]() == tasks[1](), "{name}: starlift and logos disagree");
            let seconds =
                Budget::from_millis(20, 200).compare(&mut tasks).into_iter().map(Some).collect();
            let (name, unit) = (name.clone(), Unit::Throughput(text.len()));
            report.add(Row { name, kind: language.name(), unit, seconds, note: String::new() });
        }
        report.finish();
    }
    Ok(())
}
