//! The subcommands, a file for each, with its arguments, `Args`, and `run`.

mod aot;
mod costs;
mod expr;
mod first;
mod fuzzy;
mod grep;
mod lines;
mod lists;
mod own;
mod rebar;
mod runner;
mod stream;
mod text;
mod wild;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Rebar(rebar::Args),
    First(first::Args),
    Wild(wild::Args),
    Costs(costs::Args),
    Lines(lines::Args),
    Lists(lists::Args),
    Own(own::Args),
    Grep(grep::Args),
    Runner(runner::Args),
    Stream(stream::Args),
    Fuzzy(fuzzy::Args),
    Aot(aot::Args),
    Expr(expr::Args),
    Text(text::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Command::Aot(args) => aot::run(args),
            Command::Expr(args) => expr::run(args),
            Command::Rebar(args) => rebar::run(args),
            Command::First(args) => first::run(args),
            Command::Costs(args) => costs::run(args),
            Command::Wild(args) => wild::run(args),
            Command::Lines(args) => lines::run(args),
            Command::Lists(args) => lists::run(args),
            Command::Own(args) => own::run(args),
            Command::Grep(args) => grep::run(args),
            Command::Runner(args) => runner::run(args),
            Command::Stream(args) => stream::run(args),
            Command::Fuzzy(args) => fuzzy::run(args),
            Command::Text(args) => text::run(args),
        }
    }
}
