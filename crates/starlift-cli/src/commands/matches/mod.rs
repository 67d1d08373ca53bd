//! `starlift match`: what a pattern matches in one text, and what is in each group.

mod json;
mod table;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result};
use starlift::{Regex, RegexBuilder};
use starlift_study::internal::Explainer;
use starlift_syntax::internal::Config;

use crate::color::Color;
use crate::dialect::DialectFlags;
use crate::grep::{Cr, notes};
use crate::input::{self, Encoding};
use crate::status::Status;

/// Show a pattern's matches in a text with their groups, or why there are none
#[derive(Debug, clap::Args)]
#[command(after_help = r"Examples:
  starlift match '(?<year>\d{4})-(\d\d)' 'from 2024-05 to 2025-01'
  starlift match --replace '$2, $1' '(\w+) (\w+)' 'Sherlock Holmes'
  starlift match --json '(?m)^\w+' < book.txt

The text is searched as a whole, as by the library, and spans count its bytes.
The exit status is 0 if there is a match, and 1 if not.")]
pub struct Args {
    /// The pattern
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    /// The text; by default standard input, without its last line end
    #[arg(allow_hyphen_values = true)]
    text: Option<String>,
    /// Match upper and lower case alike
    #[arg(short, long)]
    ignore_case: bool,
    #[command(flatten)]
    dialect: DialectFlags,
    /// Print the text with this in place of each match; $1 or ${name} stands for a group
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true)]
    replace: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    color: Color,
    #[command(flatten)]
    encoding: Encoding,
}

pub fn run(args: Args) -> Result<Status> {
    let config = Config {
        case_insensitive: args.ignore_case,
        dialect: args.dialect.get(),
        ..Config::default()
    };
    let regex = build(&args.pattern, &config)?;
    let text = match args.text {
        Some(text) => text,
        None => read_stdin(args.encoding, Cr::of(&args.pattern, &config))?,
    };
    args.dialect.warn_of_look_alikes(&args.pattern, Some(&text));
    notes::tell(notes::on_bare_class(&args.pattern));
    let template = args.replace.as_deref();
    notes::tell(template.and_then(|template| notes::on_template(template, regex.capture_names())));
    let is_match = regex.is_match(&text);
    let mut miss = (!is_match).then(|| Explainer::new(&args.pattern, &config).miss(&text));
    if let Some(miss) = &mut miss {
        miss.hint = miss.hint.take().or_else(|| notes::on_basic_syntax(&args.pattern));
    }

    let mut out = BufWriter::new(io::stdout().lock());
    let colored = args.color.enabled();
    let written = match (&miss, template) {
        _ if args.json => json::write(&mut out, &regex, &text, template, miss.as_ref()),
        (None, None) => table::write(&mut out, &regex, &text, colored),
        (Some(miss), None) => writeln!(out, "{miss}"),
        (_, Some(template)) => {
            // Standard output is for the text alone, which another program may be reading.
            notes::tell(miss.as_ref());
            table::write_replaced(&mut out, &regex, &text, template, colored)
        }
    };
    written.and_then(|()| out.flush()).context("cannot write to standard output")?;
    Ok(Status::answer(is_match))
}

fn build(pattern: &str, config: &Config) -> Result<Regex, starlift::Error> {
    RegexBuilder::new(pattern)
        .case_insensitive(config.case_insensitive)
        .dialect(config.dialect)
        .build()
}

/// `echo` and editors add a line end that is not meant as part of the text, and would defeat `$`.
fn read_stdin(encoding: Encoding, cr: Cr) -> Result<String> {
    if io::stdin().is_terminal() {
        notes::tell(Some("reading the text from standard input, until Ctrl-D"));
    }
    let mut text = match cr {
        Cr::Hidden => encoding.read(Path::new("-"))?,
        Cr::Seen | Cr::RuledOut => {
            let saved = encoding.read_as_saved(Path::new("-"), input::SIZE_LIMIT)?;
            saved.strip_prefix('\u{FEFF}').unwrap_or(&saved).to_owned()
        }
    };
    text.truncate(text.strip_suffix('\n').map_or(text.len(), str::len));
    Ok(text)
}
