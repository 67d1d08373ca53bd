//! `dump --expr` and `trace --expr`: the stages of an arithmetic formula.

use anyhow::{Result, bail, ensure};
use starlift_study::internal::formula;
use starlift_study::{Cpu, Format};

use crate::commands::dump::Stage;
use crate::drawing::Destination;
use crate::output::print;
use crate::status::Status;

pub fn dump(stage: Stage, text: &str, cpu: Cpu, destination: &Destination) -> Result<Status> {
    let format = destination.format()?;
    let write_code = |listing: String| {
        ensure!(format == Format::Text, "this stage is not a tree; its only format is text");
        destination.output.write(listing)
    };
    match stage {
        Stage::Tokens => destination.output.write(formula::tokens(text, format)?),
        Stage::Ast => destination.draw(&formula::parse_tree(text, format)?),
        Stage::Hir => destination.draw(&formula::typed_tree(text, format)?),
        Stage::Optimized => destination.draw(&formula::optimized_tree(text, format)?),
        Stage::Clif => write_code(formula::clif(text, cpu)?),
        Stage::Asm => write_code(formula::assembly(text, cpu)?),
        Stage::Nfa | Stage::Dfa | Stage::Min | Stage::Plan | Stage::Railroad | Stage::Regex => {
            bail!("the stages of a formula are tokens, ast, hir, optimized, clif and asm")
        }
    }?;
    Ok(Status::Success)
}

/// The steps before a syntax error are printed too, as they show how the parser got there.
pub fn trace(text: &str) -> Result<Status> {
    let (table, outcome) = formula::trace(text);
    print(table)?;
    outcome?;
    Ok(Status::Success)
}
