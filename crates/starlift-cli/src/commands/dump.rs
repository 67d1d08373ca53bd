//! `starlift dump`: one stage of the compiler, as text, data or a picture.

use anyhow::{Result, bail, ensure};
use starlift_study::internal::drawing;
use starlift_study::{Format, Study};

use crate::drawing::Destination;
use crate::status::Status;
use crate::subject::Subject;

/// Print or draw one stage of the compiler
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift dump min '(a|b)*abb' --format table
  starlift dump nfa '(a|b)*abb' -o nfa.svg
  starlift dump railroad '\\d+(\\.\\d+)?' -o number.svg
  starlift dump dfa --textbook --steps '(a+b)*abb'
  starlift dump regex --automaton homework.txt
  starlift dump min --search '(\\w+)@(\\w+)'
  starlift dump asm '[0-9]+px'
  starlift dump --expr optimized '(x+1)^2 / (2*2)'")]
pub struct Args {
    /// The stage to show
    stage: Stage,
    /// The pattern; it may set its own flags, as in (?s) or (?-u)
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    /// Show the automata that the matcher runs (over bytes, with tags and assertions), not the
    /// textbook ones
    #[arg(long, conflicts_with = "automaton")]
    search: bool,
    /// For dfa and min: show each round of the subset construction, or of refinement
    #[arg(long, conflicts_with_all = ["search", "expr"])]
    steps: bool,
    /// For dfa and min: add the dead state, so that no edge is missing
    #[arg(long, conflicts_with_all = ["search", "expr"])]
    complete: bool,
    /// For --search, plan, clif and asm: also show the states inside UTF-8 characters
    #[arg(long, conflicts_with_all = ["expr", "automaton"])]
    unfold: bool,
    /// Take PATTERN as an arithmetic formula, as `eval` does
    #[arg(long, conflicts_with = "search", conflicts_with_all = Subject::FLAGS)]
    expr: bool,
    /// For asm: show the quick emitter's x86-64, which a search gets first, and not Cranelift's code
    #[arg(long, conflicts_with = "expr")]
    quick: bool,
    /// The processor that the plan and the code are for
    #[arg(long, default_value = "host")]
    cpu: Cpu,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    subject: Subject,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Stage {
    /// The lexer's tokens
    Tokens,
    /// The syntax tree
    Ast,
    /// The simplified tree, with flags and classes resolved
    Hir,
    /// The tree of a formula (--expr) after folding and sharing
    Optimized,
    /// The nondeterministic automaton
    Nfa,
    /// The deterministic automaton
    Dfa,
    /// The minimal automaton
    Min,
    /// The filter, and how each state dispatches
    Plan,
    /// Cranelift's IR
    Clif,
    /// The machine code
    Asm,
    /// A railroad diagram as SVG, or with --format text the pattern in plain words
    Railroad,
    /// A pattern for the automaton, by state elimination; --textbook chooses its notation
    Regex,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Cpu {
    /// This machine
    Host,
    /// x86-64 with AVX2, which gives the same output on every machine
    #[value(name = "x86-64-v3")]
    X86_64V3,
}

pub fn run(args: Args) -> Result<Status> {
    use starlift_study::Stage as Shown;
    let cpu = match args.cpu {
        Cpu::Host => starlift_study::Cpu::Host,
        Cpu::X86_64V3 => starlift_study::Cpu::X86_64V3,
    };
    if args.expr {
        return crate::formula::dump(args.stage, &args.pattern, cpu, &args.destination);
    }
    let is_dfa = matches!(args.stage, Stage::Dfa | Stage::Min);
    ensure!(
        is_dfa || !(args.steps || args.complete),
        "--steps and --complete are for the stages dfa and min"
    );
    ensure!(!args.quick || matches!(args.stage, Stage::Asm), "--quick is for the stage asm");
    let study = || {
        let study = args.subject.study(&args.pattern)?.for_cpu(cpu);
        let study = if args.complete { study.completed() } else { study };
        anyhow::Ok(if args.unfold { study.unfolded() } else { study })
    };
    let write = |make: fn(&Study) -> Result<String, starlift_study::Error>, end: &str| {
        args.destination.output.write(make(&study()?)? + end).map(|()| Status::Success)
    };
    let format = args.destination.chosen_format()?;
    let is_text = format.is_none_or(|format| format == Format::Text);
    let stage = match (args.stage, args.search) {
        (Stage::Railroad, _) => {
            return match format {
                None | Some(Format::Svg) => write(Study::railroad, ""),
                Some(Format::Text) => write(Study::in_words, ""),
                Some(_) => bail!("a railroad diagram's only formats are svg and text"),
            };
        }
        (Stage::Regex, _) if !is_text => bail!("a pattern's only format is text"),
        (Stage::Regex, _) if args.subject.is_textbook() => return write(Study::to_textbook, "\n"),
        (Stage::Regex, _) => return write(Study::to_pattern, "\n"),
        _ if args.steps && !is_text => bail!("the only format of --steps is text"),
        (Stage::Dfa, _) if args.steps => return write(Study::subset_steps, ""),
        (Stage::Min, _) if args.steps => return write(Study::refinement_steps, ""),
        (Stage::Tokens, _) => Shown::Tokens,
        (Stage::Ast, _) => Shown::Ast,
        (Stage::Hir, _) => Shown::Hir,
        (Stage::Optimized, _) => bail!("this stage needs --expr; for a pattern, try hir"),
        (Stage::Nfa, false) => Shown::Nfa,
        (Stage::Dfa, false) => Shown::Dfa,
        (Stage::Min, false) => Shown::Min,
        (Stage::Nfa, true) => Shown::SearchNfa,
        (Stage::Dfa, true) => Shown::SearchDfa,
        (Stage::Min, true) => Shown::SearchMin,
        (Stage::Plan, _) => Shown::Plan,
        (Stage::Clif, _) => Shown::Clif,
        (Stage::Asm, _) if args.quick => Shown::QuickAsm,
        (Stage::Asm, _) => Shown::Asm,
    };
    let study = study()?;
    if study.looks_around() && matches!(stage, Shown::Nfa | Shown::Dfa | Shown::Min) {
        crate::subject::note(
            "no textbook automaton has look-around or atomic groups, so this is that of --search",
        );
    }
    args.destination.draw(&*drawing(&study, stage)?)?;
    Ok(Status::Success)
}
