//! `starlift compile`: named patterns to Rust source, or to an object file and its header. Nothing
//! is written until everything has compiled.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use starlift_codegen::rust::File;
use starlift_codegen::{Definition, MAX_FILE_LEN, Matcher, Source, Text, c, definitions, doubt};
use starlift_jit::Target;
use starlift_jit::matcher::object;

use crate::input::{self, Encoding};
use crate::output::{Output, write_file};
use crate::status::{Status, warn};

/// Compile patterns to Rust source, or to an object file for C and C++
///
/// Rust source declares a type for each pattern, as `starlift::pattern!` does. An object file
/// defines NAME_is_match, NAME_find and NAME_captures and needs no library; its header is written
/// beside it, with the extension .h.
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  starlift compile 'date=(\\d{4})-(\\d\\d)' --emit object -o date.o"
)]
pub struct Args {
    /// A pattern and its name: an ASCII letter, then letters, digits and underscores
    #[arg(value_name = "NAME=PATTERN", required_unless_present = "file")]
    definitions: Vec<String>,
    /// Read `name = pattern` lines from this file; blank lines and # comments are skipped
    #[arg(short, long, value_name = "FILE")]
    file: Vec<PathBuf>,
    /// What to write [default: object if the output ends with .o or .obj, and else rust]
    #[arg(long)]
    emit: Option<Emit>,
    #[command(flatten)]
    output: Output,
    /// Where the header goes [default: the output with the extension .h, unless that is a file
    /// that starlift did not write]
    #[arg(long, value_name = "FILE")]
    header: Option<PathBuf>,
    /// Make the Rust types search [u8] and not str. An object always searches bytes
    #[arg(long)]
    bytes: bool,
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

/// A definition, and where it came from.
type Placed = (String, Definition);

pub fn run(args: Args) -> Result<Status> {
    let extension = args.output.path().and_then(Path::extension);
    let names_object = extension.is_some_and(|extension| extension == "o" || extension == "obj");
    match args.emit.unwrap_or(if names_object { Emit::Object } else { Emit::Rust }) {
        Emit::Rust => rust(&args)?,
        Emit::Object => object_and_header(&args)?,
    }
    Ok(Status::Success)
}

fn rust(args: &Args) -> Result<()> {
    ensure!(
        args.target.is_none() && args.cpu.is_none(),
        "--target and --cpu are for --emit object; Rust source is the same for every target"
    );
    ensure!(args.header.is_none(), "--header is for C; Rust source has none");
    if let Some(path) = args.output.path() {
        let for_c = ["a", "c", "cc", "cpp", "cxx", "h", "hpp", "so"];
        ensure!(
            !path.extension().is_some_and(|extension| for_c.iter().any(|c| extension == *c)),
            "{} would hold Rust source; for C, name a .o file, and its header is written too",
            path.display()
        );
        spare_inputs(args, path)?;
    }
    let mut file = File::new(if args.bytes { Text::Bytes } else { Text::Str });
    for (place, definition) in read(args)? {
        file.add(&definition).context(place)?;
    }
    args.output.write(file.finish())
}

fn object_and_header(args: &Args) -> Result<()> {
    let path = args.output.path().context("an object needs a file, as in -o patterns.o")?;
    let header_path = args.header.clone().unwrap_or_else(|| path.with_extension("h"));
    ensure!(
        !is_same_place(&header_path, path),
        "{} is where the header goes; name a .o file",
        path.display()
    );
    for path in [path, &header_path] {
        spare_inputs(args, path)?;
        let is_locked = |old: std::fs::Metadata| old.is_dir() || old.permissions().readonly();
        // Found only after one file has been replaced, this would leave a pair that disagrees.
        ensure!(
            !path.metadata().is_ok_and(is_locked),
            "cannot write {}: it is a folder or read-only",
            path.display()
        );
    }
    ensure!(
        args.header.is_some() || is_ours_or_absent(&header_path),
        "the header would replace {}, which starlift did not write; choose another name with -o or \
         --header",
        header_path.display()
    );
    let cpu = match args.cpu.unwrap_or(Cpu::Baseline) {
        Cpu::Baseline => starlift_jit::Cpu::Baseline,
        Cpu::X86_64V2 => starlift_jit::Cpu::X86_64V2,
        Cpu::X86_64V3 => starlift_jit::Cpu::X86_64V3,
        Cpu::Host => starlift_jit::Cpu::Host,
    };
    let target = Target::object(args.target.as_deref(), cpu)?;
    let definitions = read(args)?;
    let mut matchers = Vec::new();
    for (place, definition) in &definitions {
        let name = definition.name();
        if matchers.iter().any(|&(earlier, _)| earlier == name) {
            bail!("{place}: {}", starlift_codegen::Error::Duplicate(name.to_owned()));
        }
        let matcher = Source::new(definition.pattern(), Text::Bytes).and_then(Matcher::new);
        matchers.push((name, matcher.with_context(|| place.clone())?));
    }
    let header = c::header(&matchers)?;
    write_file(path, object(&matchers, &target)?)?;
    write_file(&header_path, header)
}

fn is_ours_or_absent(header: &Path) -> bool {
    let mut start = Vec::new();
    let read = |file: std::fs::File| file.take(64).read_to_end(&mut start);
    // A link that leads nowhere is the user's too, and reading a pipe could block.
    header.symlink_metadata().is_err()
        || header.is_file()
            && std::fs::File::open(header).and_then(read).is_ok()
            && c::is_generated(&start)
}

/// Whether two paths, which need not exist, name one file.
fn is_same_place(a: &Path, b: &Path) -> bool {
    let folder = |path: &Path| std::path::absolute(path).ok()?.parent()?.canonicalize().ok();
    let both_files = a.is_file() && b.is_file();
    a.file_name() == b.file_name() && folder(a) == folder(b)
        || both_files && same_file::is_same_file(a, b).unwrap_or(false)
}

fn spare_inputs(args: &Args, output: &Path) -> Result<()> {
    let is_output = |input: &PathBuf| same_file::is_same_file(input, output).unwrap_or(false);
    ensure!(
        !args.file.iter().any(is_output),
        "{} would replace its own patterns",
        output.display()
    );
    Ok(())
}

fn read(args: &Args) -> Result<Vec<Placed>> {
    let mut all = Vec::new();
    for argument in &args.definitions {
        let Some((name, pattern)) = argument.split_once('=') else {
            bail!("`{argument}` has no name; write NAME=PATTERN, as in 'number=[0-9]+'");
        };
        all.push((format!("pattern `{name}`"), Definition::new(name, pattern)?));
    }
    for path in &args.file {
        let (text, name) = (args.encoding.read_at_most(path, MAX_FILE_LEN)?, input::name(path));
        for (line, definition) in definitions(&text).with_context(|| name.clone())? {
            let place = format!("{name}: line {line}");
            doubt(definition.pattern()).inspect(|doubt| warn(format_args!("{place}: {doubt}")));
            all.push((place, definition));
        }
    }
    ensure!(!all.is_empty(), "there is no pattern to compile; a line reads `name = pattern`");
    Ok(all)
}
