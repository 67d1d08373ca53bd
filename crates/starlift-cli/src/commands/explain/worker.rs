//! Answers one request of the served page, in a process of its own. A thread could not be stopped when
//! its time is over or the pattern has changed again, and a process also gives all its memory back.

use std::io;
use std::process::Stdio;

use anyhow::{Context, Result, anyhow, ensure};
use clap::Parser;
use serde::Deserialize;
use serde_json::{Value, json};
use starlift_study::Study;
use starlift_study::internal::page::{self, Origin};
use tokio::io::AsyncWriteExt;

use crate::output::print;
use crate::subject::Subject;

/// Set for a worker, which is this program again.
const VARIABLE: &str = "STARLIFT_EXPLAIN_WORKER";

/// The page's `script/live.js` describes each field.
#[derive(Deserialize)]
struct Request {
    source: String,
    flags: Vec<String>,
    text: String,
    wanted: Wanted,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Wanted {
    Findings,
    Contents,
    Page,
}

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Flags {
    #[command(flatten)]
    subject: Subject,
}

/// Has a new worker answer `request`. Dropping the future ends the worker.
pub async fn ask(request: &[u8]) -> Result<Vec<u8>> {
    let mut command = tokio::process::Command::new(std::env::current_exe()?);
    command.args(["explain", "--serve"]).env(VARIABLE, "1").kill_on_drop(true);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().context("cannot start the compiler")?;
    // The worker reads all of it before it writes, so this cannot block on its output.
    child.stdin.take().context("the compiler has no input")?.write_all(request).await?;
    let output = child.wait_with_output().await?;
    ensure!(output.status.success(), "the compiler failed on this pattern, with {}", output.status);
    Ok(output.stdout)
}

pub fn is_this_process() -> bool {
    std::env::var_os(VARIABLE).is_some()
}

/// Answers the request on standard input.
pub fn run() -> Result<()> {
    let request = serde_json::from_str(&io::read_to_string(io::stdin())?);
    let answer = request.context("cannot read the request").and_then(answer);
    print(answer.unwrap_or_else(|error| json!({"error": format!("{error:#}")})).to_string())
}

fn answer(Request { source, flags, text, wanted }: Request) -> Result<Value> {
    let Flags { subject } = Flags::try_parse_from(flags).map_err(|error| anyhow!("{error}"))?;
    // Here `source` is the automaton itself, and never the name of a file.
    let study = match subject.is_automaton() {
        true => Study::of_automaton(&source)?,
        false => subject.pattern(&source)?,
    };
    let notes = subject.notes(&source);
    Ok(match wanted {
        Wanted::Findings => json!({"findings": page::findings(&study, &text)}),
        Wanted::Contents => {
            json!({"findings": page::findings(&study, &text), "contents": page::contents(&study, &notes)})
        }
        Wanted::Page => {
            let (argument, input) =
                if subject.is_automaton() { ("-".into(), Some(source)) } else { (source, None) };
            json!({"page": page::saved(&study, &text, &Origin { flags: subject.flags(), argument, input, notes })})
        }
    })
}
