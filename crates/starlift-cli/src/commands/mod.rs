//! The subcommands, a file for each. A file has the arguments, `Args`, whose doc comment is the
//! help text, and `run`.

mod compare;
mod compile;
mod completions;
pub mod dump;
mod eval;
mod explain;
pub mod grep;
mod man;
mod matches;
mod parse;
mod plot;
mod run;
mod text;
mod trace;

use crate::status::Status;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Grep(Box<grep::Args>),
    Match(matches::Args),
    Compile(compile::Args),
    Dump(dump::Args),
    Trace(trace::Args),
    Run(run::Args),
    Compare(compare::Args),
    Explain(explain::Args),
    Parse(parse::Args),
    Eval(eval::Args),
    Plot(plot::Args),
    Text(text::Args),
    Completions(completions::Args),
    Man(man::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Status> {
        match self {
            Command::Grep(args) => grep::run(*args),
            Command::Match(args) => matches::run(args),
            Command::Compile(args) => compile::run(args),
            Command::Dump(args) => dump::run(args),
            Command::Trace(args) => trace::run(args),
            Command::Run(args) => run::run(args),
            Command::Compare(args) => compare::run(args),
            Command::Explain(args) => explain::run(args),
            Command::Completions(args) => completions::run(args),
            Command::Eval(args) => eval::run(args),
            Command::Man(args) => man::run(args),
            Command::Parse(args) => parse::run(args),
            Command::Plot(args) => plot::run(args),
            Command::Text(args) => text::run(args),
        }
    }
}
