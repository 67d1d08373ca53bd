//! The subcommands, a file for each. A file has the arguments, `Args`, whose doc comment is the
//! help text, and `run`.

mod completions;
mod man;
mod text;

use crate::status::Status;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Completions(completions::Args),
    Man(man::Args),
    Text(text::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<Status> {
        match self {
            Command::Completions(args) => completions::run(args),
            Command::Man(args) => man::run(args),
            Command::Text(args) => text::run(args),
        }
    }
}
