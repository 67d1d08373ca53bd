//! `starlift plot`: the graphs of formulas in `x`, in the terminal or as SVG.
//!
//! The y axis is chosen first. Each formula is then cut into continuous strokes within the axes,
//! and plotters draws the same strokes on either surface.

mod axis;
mod curve;
mod palette;
mod svg;
mod terminal;

use std::ffi::OsString;

use anyhow::{Result, bail, ensure};
use clap::{Args as _, CommandFactory, FromArgMatches};
use starlift_expr::{Formula, Value};

use self::axis::Axis;
use self::curve::Stroke;
use crate::color::Color;
use crate::output::Output;
use crate::status::Status;

/// Draw formulas of x in the terminal, or as SVG with -o FILE.svg
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift plot 'sin(x)/x'
  starlift plot 'tan(x)' '-x^2' --from -pi --to pi -o curves.svg

`starlift eval --help` lists the operators and functions.")]
pub struct Args {
    /// The formulas; a Boolean is drawn as 1 or 0
    #[arg(value_name = "EXPR", required = true, allow_hyphen_values = true)]
    formulas: Vec<String>,
    /// The left end of the x axis: a number, or a formula such as -2*pi
    #[arg(long, value_name = "A", default_value = "-10", allow_hyphen_values = true)]
    from: String,
    /// The right end of the x axis
    #[arg(long, value_name = "B", default_value = "10", allow_hyphen_values = true)]
    to: String,
    /// The bottom of the y axis [default: fits the curves, but not their poles]
    #[arg(long, value_name = "A", allow_hyphen_values = true)]
    y_from: Option<String>,
    /// The top of the y axis
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    y_to: Option<String>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    color: Color,
}

/// What either surface draws.
struct Plot {
    x: Axis,
    y: Axis,
    /// Each formula's text and strokes.
    curves: Vec<(String, Vec<Stroke>)>,
}

pub fn run(args: Args) -> Result<Status> {
    let args = with_late_flags(args);
    if let Some(path) = args.output.path() {
        let is_svg = path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("svg"));
        ensure!(is_svg, "-o writes SVG: give {} the extension .svg", path.display());
    }
    let formulas = args.formulas.iter().map(|text| Formula::new(text, &["x"]));
    let formulas = formulas.collect::<Result<Vec<_>, _>>()?;

    let x = Axis::new(bound("--from", &args.from)?, bound("--to", &args.to)?, ["--from", "--to"])?;
    let y_from = args.y_from.map(|text| bound("--y-from", &text)).transpose()?;
    let y_to = args.y_to.map(|text| bound("--y-to", &text)).transpose()?;
    let extents = formulas.iter().filter_map(|formula| curve::extent(formula, x));
    let Some(extent) = extents.reduce(|(a, b), (c, d)| (a.min(c), b.max(d))) else {
        bail!("there is no finite value to draw for x from {x}; try another --from and --to");
    };
    let y = Axis::around(extent, y_from, y_to)?;

    let curves = formulas.iter().map(|formula| (label(formula), curve::strokes(formula, x, y)));
    let plot = Plot { x, y, curves: curves.collect() };
    args.output.write(match args.output.path() {
        Some(_) => svg::draw(&plot)?,
        None => terminal::draw(&plot, args.color.enabled())?,
    })?;
    Ok(Status::Success)
}

/// To let a formula begin with `-`, clap takes every word after the first formula for another.
/// So the words are sorted into flags and formulas here, and parsed again.
fn with_late_flags(args: Args) -> Args {
    let flags = Args::augment_args(clap::Command::new("plot"));
    let takes_value = |word: &str| {
        flags.get_arguments().any(|flag| {
            flag.get_long().is_some_and(|long| word == format!("--{long}"))
                || flag.get_short().is_some_and(|short| word == format!("-{short}"))
        })
    };
    let mut words = std::env::args_os();
    let mut sorted: Vec<OsString> = words.by_ref().take(2).collect();
    let mut formulas = Vec::new();
    while let Some(word) = words.next() {
        match &*word.to_string_lossy() {
            "--" => formulas.extend(words.by_ref()),
            text if takes_value(text) => {
                sorted.extend([word.clone()].into_iter().chain(words.next()))
            }
            // No formula has the form of `--name` or `-oFILE`, as the only variable is `x`.
            text if text == "-h" || text.starts_with("-o") || is_long_flag(text) => {
                sorted.push(word.clone());
            }
            _ => formulas.push(word),
        }
    }
    if formulas.len() == args.formulas.len() {
        return args;
    }
    // With the formulas after `--`, clap can also report a misspelled flag as one.
    let strict =
        |plot: clap::Command| plot.mut_arg("formulas", |arg| arg.allow_hyphen_values(false));
    let command = crate::Cli::command().mut_subcommand("plot", strict);
    let matches = command.get_matches_from(sorted.into_iter().chain(["--".into()]).chain(formulas));
    let reparsed = matches.subcommand_matches("plot").map(Args::from_arg_matches);
    reparsed.and_then(Result::ok).unwrap_or(args)
}

/// Whether `word` is `--name` or `--name=value`, and not a doubly negated formula.
fn is_long_flag(word: &str) -> bool {
    let name = word.strip_prefix("--").and_then(|rest| rest.split('=').next()).unwrap_or_default();
    name.len() > 1
        && name.chars().all(|c| c.is_ascii_lowercase() || c == '-')
        && Formula::new(word, &["x"]).is_err()
}

fn bound(flag: &str, text: &str) -> Result<f64> {
    match super::eval::constant(text).map_err(|error| error.context(format!("in {flag}")))? {
        Value::Number(number) if number.is_finite() => Ok(number),
        value => bail!("{flag} must be a finite number, not {value}"),
    }
}

/// A formula's text for the legend: on one line, and not too long.
fn label(formula: &Formula) -> String {
    const MAX_CHARACTERS: usize = 60;
    let line = formula.as_str().split_whitespace().collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}
