//! `starlift compile`: named patterns, or a lexer of them, to Rust source, or to C source or an
//! object file with a header. Nothing is written until everything has compiled.

mod files;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use starlift_codegen::lexer::Fault;
use starlift_codegen::rust::File;
use starlift_codegen::{
    Definition, Error, Lexer, LineError, MAX_FILE_LEN, Matcher, Rule, Source, Syntax, Text, c,
    definitions, doubt, rules,
};
use starlift_jit::Target;
use starlift_jit::matcher::{lexer_object, object};

use crate::dialect::DialectFlags;
use crate::input::{self, Encoding};
use crate::output::{Output, write_file};
use crate::status::{Status, warn};

/// Compile patterns or a lexer to Rust source, C source or an object file
///
/// Rust source declares a type for each pattern, as `starlift::pattern!` does. C source and an
/// object file define NAME_is_match, NAME_is_whole_match, NAME_find and NAME_captures and need no
/// library; their header is written beside them, with the extension .h.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift compile 'date=(\\d{4})-(\\d\\d)' --emit object -o date.o
  starlift compile --lexer sum 'number=[0-9]+' 'plus=\\+' 'skip space= +' -o sum.c")]
pub struct Args {
    /// A pattern and its name: an ASCII letter, then letters, digits and underscores
    #[arg(value_name = "NAME=PATTERN", required_unless_present = "file")]
    definitions: Vec<String>,
    /// Read `name = pattern` lines from this file; blank lines and # comments are skipped
    #[arg(short, long, value_name = "FILE")]
    file: Vec<PathBuf>,
    /// Make one lexer of this name, with a token for each pattern. The longest match wins, then
    /// the earlier pattern; `skip` before a name marks text to pass over
    #[arg(long, value_name = "NAME")]
    lexer: Option<String>,
    /// What to write [default: object for an output FILE.o or FILE.obj, c for FILE.c, else rust]
    #[arg(long)]
    emit: Option<Emit>,
    #[command(flatten)]
    output: Output,
    /// Where the header goes [default: the output with the extension .h, unless that is a file
    /// that starlift did not write]
    #[arg(long, value_name = "FILE")]
    header: Option<PathBuf>,
    /// Make the Rust types search [u8] and not str. C always searches bytes
    #[arg(long)]
    bytes: bool,
    #[command(flatten)]
    dialect: DialectFlags,
    /// The system that the object is for, such as aarch64-unknown-linux-gnu [default: this one]
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
    /// The oldest processor that the object must run on [default: baseline]
    #[arg(long)]
    cpu: Option<Cpu>,
    #[command(flatten)]
    encoding: Encoding,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Emit {
    /// Source code that needs only the starlift crate, without its default features
    Rust,
    /// C99 source for any processor, and a header
    C,
    /// Position-independent machine code, and a header
    Object,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Cpu {
    /// Any processor of the target
    Baseline,
    /// x86-64 with SSE4.2
    #[value(name = "x86-64-v2")]
    X86_64V2,
    /// x86-64 with AVX2
    #[value(name = "x86-64-v3")]
    X86_64V3,
    /// This machine
    Host,
}

impl Args {
    fn syntax(&self, text: Text) -> Syntax {
        Syntax { text, dialect: self.dialect.get() }
    }
}

pub fn run(args: Args) -> Result<Status> {
    let extension = args.output.path().and_then(Path::extension).and_then(|name| name.to_str());
    let emit = args.emit.unwrap_or(match extension {
        Some("o" | "obj") => Emit::Object,
        Some("c") => Emit::C,
        _ => Emit::Rust,
    });
    ensure!(
        emit == Emit::Object || args.target.is_none() && args.cpu.is_none(),
        "--target and --cpu are for --emit object; source code is the same for every target"
    );
    match emit {
        Emit::Rust => rust(&args)?,
        Emit::C => for_c(&args, None)?,
        Emit::Object => {
            ensure!(args.output.path().is_some(), "an object needs a file, as in -o patterns.o");
            let cpu = match args.cpu.unwrap_or(Cpu::Baseline) {
                Cpu::Baseline => starlift_jit::Cpu::Baseline,
                Cpu::X86_64V2 => starlift_jit::Cpu::X86_64V2,
                Cpu::X86_64V3 => starlift_jit::Cpu::X86_64V3,
                Cpu::Host => starlift_jit::Cpu::Host,
            };
            for_c(&args, Some(&Target::object(args.target.as_deref(), cpu)?))?;
        }
    }
    Ok(Status::Success)
}

fn rust(args: &Args) -> Result<()> {
    ensure!(args.header.is_none(), "--header is for C; Rust source has none");
    if let Some(path) = args.output.path() {
        let for_c = ["a", "c", "cc", "cpp", "cxx", "h", "hpp", "so"];
        ensure!(
            !path.extension().is_some_and(|extension| for_c.iter().any(|c| extension == *c)),
            "{} would hold Rust source; for C, name a .o file or a .c file, and its header is \
             written too",
            path.display()
        );
        files::spare_inputs(args, path)?;
    }
    let mut file = File::new(args.syntax(if args.bytes { Text::Bytes } else { Text::Str }));
    if let Some(name) = &args.lexer {
        with_rules(args, |rules| file.add_lexer(name, rules))?;
    } else {
        for (place, definition) in read(args, Definition::new, definitions, Definition::pattern)? {
            file.add(&definition).context(place)?;
        }
    }
    args.output.write(file.finish())
}

/// Writes an object for `target`, or without one C source, and the header.
fn for_c(args: &Args, target: Option<&Target>) -> Result<()> {
    let header_path = files::header(args)?;
    let (header, code) = match &args.lexer {
        Some(name) => lexer_for_c(args, name, target)?,
        None => matchers_for_c(args, target)?,
    };
    args.output.write(code)?;
    header_path.map_or(Ok(()), |path| write_file(&path, header))
}

fn lexer_for_c(args: &Args, name: &str, target: Option<&Target>) -> Result<(String, Vec<u8>)> {
    let lexer = with_rules(args, |rules| Lexer::new(rules, args.syntax(Text::Bytes)))?;
    let header = c::lexer_header(name, &lexer)?;
    Ok(match target {
        Some(target) => (header, lexer_object(name, &lexer, target)?),
        None => (header, c::lexer_source(name, &lexer)?.into()),
    })
}

fn matchers_for_c(args: &Args, target: Option<&Target>) -> Result<(String, Vec<u8>)> {
    let definitions = read(args, Definition::new, definitions, Definition::pattern)?;
    let mut matchers = Vec::new();
    for (place, definition) in &definitions {
        let name = definition.name();
        if matchers.iter().any(|&(earlier, _)| earlier == name) {
            bail!("{place}: {}", Error::Duplicate(name.to_owned()));
        }
        let matcher =
            Source::new(definition.pattern(), args.syntax(Text::Bytes)).and_then(Matcher::new);
        matchers.push((name, matcher.with_context(|| place.clone())?));
    }
    let header = c::header(&matchers)?;
    Ok(match target {
        Some(target) => (header, object(&matchers, target)?),
        None => (header, c::source(&matchers)?.into()),
    })
}

/// Reads the rules of a lexer, and gives an error of `compile` the place of its rule.
fn with_rules<T>(args: &Args, compile: impl FnOnce(Vec<Rule>) -> Result<T, Fault>) -> Result<T> {
    let placed = read(args, Rule::new, rules, |rule| &rule.pattern)?;
    let (places, rules): (Vec<_>, _) = placed.into_iter().unzip();
    compile(rules).map_err(|Fault { rule, error }| match rule {
        Some(rule) => anyhow!(error).context(places[rule].clone()),
        None => anyhow!(error),
    })
}

/// The entries of the arguments and then of the files, each with where it came from.
fn read<T>(
    args: &Args,
    from_argument: fn(&str, &str) -> Result<T, Error>,
    from_file: impl Fn(&str) -> Result<Vec<(usize, T)>, LineError>,
    pattern: fn(&T) -> &str,
) -> Result<Vec<(String, T)>> {
    let mut all = Vec::new();
    for argument in &args.definitions {
        let Some((name, pattern)) = argument.split_once('=') else {
            bail!("`{argument}` has no name; write NAME=PATTERN, as in 'number=[0-9]+'");
        };
        all.push((format!("pattern `{name}`"), from_argument(name, pattern)?));
    }
    for path in &args.file {
        let (text, name) = (args.encoding.read_at_most(path, MAX_FILE_LEN)?, input::name(path));
        for (line, entry) in from_file(&text).with_context(|| name.clone())? {
            let place = format!("{name}: line {line}");
            doubt(pattern(&entry)).inspect(|doubt| warn(format_args!("{place}: {doubt}")));
            all.push((place, entry));
        }
    }
    all.iter().for_each(|(_, entry)| args.dialect.warn_of_look_alikes(pattern(entry), None));
    ensure!(!all.is_empty(), "there is no pattern to compile; a line reads `name = pattern`");
    Ok(all)
}
