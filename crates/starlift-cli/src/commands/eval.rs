//! `starlift eval`: the value of a formula.

use anyhow::{Context, Result, anyhow, bail};
use starlift_expr::{FormulaBuilder, Type, Value};

use crate::output;
use crate::status::Status;

/// Print the value of an arithmetic or Boolean formula
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift eval '(3 + 4) * 5'
  starlift eval '-b / (2*a)' a=4 b=pi
  starlift eval 'if(member | age >= 65, 8, 12)' member=false age=70

Operators, tightest first: ^ **  - !  * / %  + -  < <= > >=  == !=  &  |
Constants: pi e inf NaN true false T F
Functions: sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh
           exp ln log10 log2 sqrt cbrt pow abs sign floor ceil round min max if")]
pub struct Args {
    /// The formula; quote it, so that the shell leaves it alone
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    formula: String,
    /// A variable and its value: a number, true, false, or a formula without variables
    #[arg(value_name = "NAME=VALUE")]
    variables: Vec<String>,
}

pub fn run(args: Args) -> Result<Status> {
    let mut builder = FormulaBuilder::new(&args.formula);
    let mut arguments = Vec::new();
    for assignment in &args.variables {
        let Some((name, text)) = assignment.split_once('=') else {
            bail!("expected NAME=VALUE, found {assignment:?}; put a formula with spaces in quotes");
        };
        let value = constant(text).with_context(|| format!("in the value of {name:?}"))?;
        builder.variable(name.trim(), value.value_type());
        arguments.push(value.to_f64());
    }
    // One evaluation would not repay the compilation.
    let formula = builder.native(false).build().map_err(|error| {
        let inferred = builder.infer_variables(true).build().ok();
        match inferred.as_ref().and_then(|formula| formula.variables().nth(arguments.len())) {
            Some((name, value_type)) => {
                let example = if value_type == Type::Boolean { "true" } else { "1" };
                anyhow!(
                    "{error}\n = help: a value goes after the formula, as in `{name}={example}`"
                )
            }
            None => error.into(),
        }
    })?;
    output::print(format!("{}\n", formula.eval_value(&arguments)?))?;
    Ok(Status::Success)
}

/// The value of a formula without variables.
pub fn constant(text: &str) -> Result<Value> {
    Ok(FormulaBuilder::new(text).native(false).build()?.eval_value(&[])?)
}
