//! The subcommands, a file for each, with its arguments, `Args`, and `run`.

mod expr;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    Expr(expr::Args),
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Command::Expr(args) => expr::run(args),
        }
    }
}
