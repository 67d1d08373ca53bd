//! `starlift parse`: a text through the LALR(1) parser of the user's own grammar.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use starlift_study::Format;
use starlift_study::internal::grammar::{Grammar, MAX_LEN, Outcome, Parse, Parser, Text};

use crate::dialect::DialectFlags;
use crate::drawing::Destination;
use crate::input::{self, Encoding};
use crate::status::{Status, report, warn};

/// Parse a text by shift-reduce with a grammar of your own, and show its tree
///
/// The grammar has rules, `name -> symbols | symbols`, as books, EBNF or yacc write them. A line
/// `NAME = pattern` defines a token, and any other terminal matches itself. The first rule is the
/// start, and white space between tokens is skipped.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  echo 'sum -> sum + x | x' > sums.grammar
  starlift parse sums.grammar 'x + x'
  starlift parse sums.grammar 'x + x' --trace
  starlift parse sums.grammar --dump table

The exit status is 0 if the text parses, and 1 if not.")]
pub struct Args {
    /// The grammar's file
    grammar: PathBuf,
    /// The text, all of which must parse
    #[arg(allow_hyphen_values = true, required_unless_present_any = ["file", "dump"])]
    text: Option<String>,
    /// Read the text from this file
    #[arg(short, long, value_name = "FILE", conflicts_with = "text")]
    file: Option<PathBuf>,
    /// Show each shift and reduce in place of the tree
    #[arg(long)]
    trace: bool,
    /// Show a part of the parser, and parse nothing
    #[arg(long, value_name = "PART", conflicts_with_all = ["text", "file", "trace"])]
    dump: Option<Part>,
    #[command(flatten)]
    dialect: DialectFlags,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    encoding: Encoding,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Part {
    /// The LALR(1) actions and gotos
    Table,
    /// The states with their items
    Automaton,
}

pub fn run(args: Args) -> Result<Status> {
    let (name, format) = (input::name(&args.grammar), args.destination.format()?);
    ensure!(!args.trace || format == Format::Text, "a trace's only format is text");
    for read in [&args.grammar].into_iter().chain(&args.file) {
        let is_read = |path| same_file::is_same_file(read, path).unwrap_or(false);
        ensure!(
            !args.destination.output.path().is_some_and(is_read),
            "the output would replace {}",
            read.display()
        );
    }
    ensure!(
        !(input::is_stdin(&args.grammar) && args.file.as_deref().is_some_and(input::is_stdin)),
        "the grammar and the text cannot both come from standard input"
    );
    let grammar = args.encoding.read_at_most(&args.grammar, MAX_LEN)?;
    let grammar = Grammar::read_in(&grammar, args.dialect.chosen()).context(name.clone())?;
    grammar.warnings().iter().for_each(|warning| warn(format_args!("{name}: {warning}")));
    let parser = Parser::new(grammar).context(name.clone())?;
    let conflicts = parser.conflicts();
    if let (None, Some(conflicts)) = (args.dump, &conflicts) {
        bail!("{name}: {conflicts}");
    }
    conflicts
        .into_iter()
        .chain(parser.shifted())
        .for_each(|report| warn(format_args!("{name}: {report}")));
    if let Some(part) = args.dump {
        match part {
            Part::Table => args.destination.draw(&parser.table())?,
            Part::Automaton => args.destination.draw(&parser.automaton())?,
        }
        return Ok(Status::Success);
    }

    let file = args.file.map(|path| args.encoding.read_as_saved(&path, MAX_LEN)).transpose()?;
    let typed = args.text.unwrap_or_default();
    let text = file.as_deref().map_or(Text::from(&*typed), Text::of_file);
    let Parse { trace, outcome } = parser.parse(text, args.trace)?;
    if args.trace {
        args.destination.output.write(trace)?;
    }
    match outcome {
        Outcome::Parsed(_) if args.trace => {}
        Outcome::Parsed(tree) => args.destination.draw(&Outcome::drawable(tree, format)?)?,
        Outcome::Rejected(cause) => {
            report(cause);
            return Ok(Status::Negative);
        }
    }
    Ok(Status::Success)
}
