//! The stages that a search really goes through, from the driver that `Regex` uses.
//!
//! They are those of a search for captures: a filter proposes where a match may start, and an
//! anchored, tagged DFA runs from there. A `Regex` tunes both to the text that it has seen; these
//! are tuned to ordinary text.

use starlift_automata::dfa::{Budget, Dfa, Table};
use starlift_automata::{Mode, Scope, Semantics, Tags, nfa};
use starlift_jit::matcher::{Matcher, clif, labels};
use starlift_jit::{Arch, Target, compile, disassemble};
use starlift_plan::{Coverage, Evidence, Pipeline, Plan, Stages};
use starlift_runtime::{Isa, Kernels};

use crate::Error;
use crate::machine::alphabet::Alphabet;
use crate::machine::{Machine, search, textbook};
use crate::study::Pattern;

const CAPTURES: Mode =
    Mode { semantics: Semantics::First, scope: Scope::Anchored, tags: Tags::Groups };

/// The processor that the plan and the code are for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cpu {
    /// This machine.
    #[default]
    Host,
    /// x86-64 with AVX2, on Linux. The result is the same on every machine.
    X86_64V3,
}

pub struct Compiled {
    pipeline: Pipeline,
    cpu: Cpu,
}

impl Compiled {
    pub fn new(pattern: &Pattern, cpu: Cpu) -> Result<Compiled, Error> {
        let size_limit = nfa::Options::default().size_limit;
        let pipeline = Pipeline::new(&[&pattern.text], &pattern.config, size_limit);
        Ok(Compiled { pipeline: pipeline.map_err(Error::new)?, cpu })
    }

    pub fn nfa(&self) -> Machine {
        textbook::from_nfa(self.pipeline.nfa(), Alphabet::bytes())
    }

    pub fn machine(&self, dfa: &Dfa) -> Machine {
        search::from_dfa(dfa, self.pipeline.nfa())
    }

    /// The stages of the whole DFA.
    pub fn whole(&self) -> Result<Stages, Error> {
        self.stages(Coverage::Whole)
    }

    fn stages(&self, coverage: Coverage<'_>) -> Result<Stages, Error> {
        self.pipeline.stages(CAPTURES, coverage, Budget::default(), Evidence::None).map_err(|cause| {
            Error::new(format_args!(
                "{cause}, so a search builds states only as it needs them; try smaller repetition \
                 counts, ASCII classes with `(?-u)`, or the NFA"
            ))
        })
    }

    /// The stages that are compiled, given the whole ones.
    pub fn native(&self, whole: Result<Stages, Error>) -> Result<Stages, Error> {
        match whole {
            Ok(whole) if whole.minimal.state_count() <= Plan::MAX_NATIVE_STATES => Ok(whole),
            _ => self.stages(Coverage::Hot { visited: &[], spare: Coverage::SPARE_WITHOUT_TEXT }),
        }
    }

    /// The filter, then the shape of each state.
    pub fn plan(&self, stages: &Stages) -> String {
        let isa = match self.cpu {
            Cpu::Host => Kernels::best().isa(),
            Cpu::X86_64V3 => Isa::Avx2,
        };
        let partial = match stages.minimal.is_complete() {
            true => "",
            false => "partial: the DFA is large, so an `exit` hands over to the lazy DFA\n",
        };
        format!("{}{partial}\n{}", self.pipeline.filter_ahead(CAPTURES.semantics, isa), stages.plan)
    }

    pub fn clif(&self, plan: &Plan) -> Result<String, Error> {
        self.on_target(|target| Ok(with_state_margin(&clif(plan, target).display().to_string())))
    }

    /// The machine code.
    pub fn code(&self, plan: &Plan) -> Result<starlift_jit::Compiled, Error> {
        self.on_target(|target| compile(clif(plan, target), target).map_err(Error::new))
    }

    fn on_target<T>(&self, work: impl FnOnce(&Target) -> Result<T, Error>) -> Result<T, Error> {
        match self.cpu {
            Cpu::Host => work(Target::host().map_err(Error::new)?),
            Cpu::X86_64V3 => work(&Target::fixed(Arch::X86_64).map_err(Error::new)?),
        }
    }
}

/// Cranelift prints a wide margin of source locations. Ours are state numbers, and are shown so.
fn with_state_margin(clif: &str) -> String {
    let lines = clif.lines().map(|line| {
        let located = line.strip_prefix('@').and_then(|line| line.split_once(' '));
        let (state, text) = located.unwrap_or(("", line));
        let state = usize::from_str_radix(state, 16).map_or(String::new(), |id| format!("s{id}"));
        match text.trim_start() {
            code if code == text || code.starts_with("block") => format!("{code}\n"),
            code => format!("{state:5} {code}\n"),
        }
    });
    lines.collect()
}

pub fn listing(code: &starlift_jit::Compiled) -> String {
    disassemble(code, &labels(code))
}

/// Runs a whole-string DFA as machine code, or from a table where there can be none.
pub fn accepts(dfa: &Dfa, text: &[u8]) -> bool {
    let native = || Matcher::new(&Plan::new(dfa, Evidence::None), Target::host().ok()?).ok();
    match (dfa.state_count() <= Plan::MAX_NATIVE_STATES).then(native).flatten() {
        Some(matcher) => matcher.attempt(text, 0, &mut [usize::MAX; 2]).matched(),
        None => Table::new(dfa).attempt(text, 0, &mut [usize::MAX; 2]).matched(),
    }
}
