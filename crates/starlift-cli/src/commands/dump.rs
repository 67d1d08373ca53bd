//! `starlift dump`: one stage of the compiler, as text, data or a picture.

use starlift_study::internal::drawing;

use crate::drawing::Destination;
use crate::status::Status;
use crate::subject::Subject;

/// Print or draw one stage of the compiler
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  starlift dump min '(a|b)*abb' --format table
  starlift dump nfa '(a|b)*abb' -o nfa.svg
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
    /// Take PATTERN as an arithmetic formula, as `eval` does
    #[arg(long, conflicts_with = "search", conflicts_with_all = Subject::FLAGS)]
    expr: bool,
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
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Cpu {
    /// This machine
    Host,
    /// x86-64 with AVX2, which gives the same output on every machine
    #[value(name = "x86-64-v3")]
    X86_64V3,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    use starlift_study::Stage as Shown;
    let cpu = match args.cpu {
        Cpu::Host => starlift_study::Cpu::Host,
        Cpu::X86_64V3 => starlift_study::Cpu::X86_64V3,
    };
    if args.expr {
        return crate::formula::dump(args.stage, &args.pattern, cpu, &args.destination);
    }
    let stage = match (args.stage, args.search) {
        (Stage::Tokens, _) => Shown::Tokens,
        (Stage::Ast, _) => Shown::Ast,
        (Stage::Hir, _) => Shown::Hir,
        (Stage::Optimized, _) => anyhow::bail!("this stage needs --expr; for a pattern, try hir"),
        (Stage::Nfa, false) => Shown::Nfa,
        (Stage::Dfa, false) => Shown::Dfa,
        (Stage::Min, false) => Shown::Min,
        (Stage::Nfa, true) => Shown::SearchNfa,
        (Stage::Dfa, true) => Shown::SearchDfa,
        (Stage::Min, true) => Shown::SearchMin,
        (Stage::Plan, _) => Shown::Plan,
        (Stage::Clif, _) => Shown::Clif,
        (Stage::Asm, _) => Shown::Asm,
    };
    let study = args.subject.study(&args.pattern)?.for_cpu(cpu);
    args.destination.draw(&*drawing(&study, stage)?)?;
    Ok(Status::Success)
}
