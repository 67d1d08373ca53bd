//! The subcommands, a file for each. A file has the arguments, `Args`, whose doc comment is the
//! help text, and `run`.

mod completions;
mod eval;
mod grep;
mod man;
mod plot;
mod text;

use crate::status::Status;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Grep(grep::Args),
    Completions(completions::Args),
    Eval(eval::Args),
    Man(man::Args),
    Plot(plot::Args),
    Text(text::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Status> {
        match self {
            Command::Grep(args) => grep::run(args),
            Command::Completions(args) => completions::run(args),
            Command::Eval(args) => eval::run(args),
            Command::Man(args) => man::run(args),
            Command::Plot(args) => plot::run(args),
            Command::Text(args) => text::run(args),
        }
    }
}
