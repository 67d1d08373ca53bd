//! The stages that a search really goes through, from the driver that `Regex` uses.
//!
//! They are those of a search for captures: a filter proposes where a match may start, and an
//! anchored, tagged DFA runs from there. A `Regex` tunes both to the text that it has seen; these
//! are tuned to ordinary text.

use starlift_automata::dfa::{Budget, Dfa, Table};
use starlift_automata::{Mode, Scope, Semantics, Tags, nfa};
use starlift_jit::matcher::{Matcher, clif, labels, quick_listing};
use starlift_jit::{Arch, Target, compile, disassemble};
use starlift_plan::{Coverage, Pipeline, Plan, Shapes, Stages, build_time};
use starlift_runtime::{Isa, Kernels};
use starlift_syntax::internal::CharSet;

use crate::draw::{Drawing, Graph};
use crate::machine::alphabet::{Alphabet, Spelling};
use crate::machine::{Machine, fold, search, textbook};
use crate::subject::Pattern;
use crate::subject::Subject;
use crate::written::questions::Questions;
use crate::{Cpu, Error, Format, listing};

const CAPTURES: Mode =
    Mode { semantics: Semantics::First, scope: Scope::Anchored, tags: Tags::Groups };

pub struct Compiled {
    pipeline: Pipeline,
    cpu: Cpu,
    /// Whether to leave out the states inside UTF-8 characters.
    folds: bool,
    names: Vec<(String, CharSet)>,
    questions: Questions,
}

/// A search automaton to show. Its JSON and its table are read back by programs, so they are
/// never folded.
pub struct View {
    pub machine: Machine,
    folded: Option<Graph>,
}

/// The stages that are compiled to machine code.
pub struct Native<'a> {
    compiled: &'a Compiled,
    stages: Stages,
    /// For each state, whether its lines are left out.
    hidden: Vec<bool>,
}

impl Compiled {
    pub fn new(pattern: &Pattern, subject: &Subject) -> Result<Compiled, Error> {
        let size_limit = nfa::Options::default().size_limit;
        let pipeline = Pipeline::new(&[&pattern.text], &pattern.config, size_limit);
        let (cpu, folds) = (subject.cpu, !subject.unfolded && pattern.config.utf8);
        let pipeline = pipeline.map_err(Error::new)?;
        let questions = Questions::new(pipeline.nfa(), pattern, &subject.written()?);
        Ok(Compiled { pipeline, cpu, folds, names: pattern.names(), questions })
    }

    pub fn nfa(&self) -> Machine {
        self.questions.spell(textbook::from_nfa(self.pipeline.nfa(), Alphabet::bytes()))
    }

    pub fn machine(&self, dfa: &Dfa) -> Machine {
        self.questions.spell(search::from_dfa(dfa, self.pipeline.nfa()))
    }

    pub fn view(&self, machine: Machine) -> View {
        let inner = self.hidden(&machine);
        let folded = inner.contains(&true).then(|| fold::folded(&machine, &inner, &self.names));
        View { machine, folded }
    }

    fn hidden(&self, machine: &Machine) -> Vec<bool> {
        if self.folds { fold::inner_states(machine) } else { Vec::new() }
    }

    /// The stages of the whole DFA.
    pub fn whole(&self) -> Result<Stages, Error> {
        self.stages(Coverage::Whole)
    }

    fn stages(&self, coverage: Coverage) -> Result<Stages, Error> {
        self.pipeline.stages(CAPTURES, coverage, Budget::default(), Shapes::Best).map_err(|cause| {
            Error::new(format_args!(
                "{cause}, so a search builds states only as it needs them; try smaller repetition \
                 counts, ASCII classes with `(?-u)`, or the NFA"
            ))
        })
    }

    /// The stages that are compiled, given the whole ones.
    pub fn native(&self, whole: Result<Stages, Error>) -> Result<Native<'_>, Error> {
        let stages = match whole {
            Ok(whole) if whole.minimal.state_count() <= Plan::MAX_NATIVE_STATES => Ok(whole),
            _ => self.stages(Coverage::Partial),
        }?;
        Ok(Native { compiled: self, hidden: self.hidden(&self.machine(&stages.minimal)), stages })
    }
}

impl Native<'_> {
    /// The DFA, which is partial if the whole is large.
    pub fn view(&self) -> View {
        self.compiled.view(self.compiled.machine(&self.stages.minimal))
    }

    pub fn state_count(&self) -> usize {
        self.stages.plan.states().len()
    }

    /// The filter, then the shape of each state.
    pub fn plan(&self) -> String {
        let Native { compiled, stages, hidden } = self;
        let isa = match compiled.cpu {
            Cpu::Host => Kernels::best().isa(),
            Cpu::X86_64V3 => Isa::Avx2,
        };
        let partial = match stages.minimal.is_complete() {
            true => "",
            false => "partial: the DFA is large, so an `exit` hands over to the lazy DFA\n",
        };
        let states = listing::fold_plan(&stages.plan.to_string(), hidden);
        format!(
            "{}{partial}\n{states}",
            build_time::for_ordinary_text(&compiled.pipeline, CAPTURES.semantics, isa)
        )
    }

    /// The text, and its number of blocks before folding.
    pub fn clif(&self) -> Result<(String, usize), Error> {
        let text =
            self.on_target(|target| Ok(clif(&self.stages.plan, target).display().to_string()))?;
        let text = listing::with_state_margin(&text);
        Ok((listing::fold_clif(&text, &self.hidden), text.matches("\nblock").count()))
    }

    /// The machine code.
    pub fn code(&self) -> Result<starlift_jit::Compiled, Error> {
        self.on_target(|target| {
            compile(clif(&self.stages.plan, target), target).map_err(Error::new)
        })
    }

    /// What the quick emitter writes for the same DFA.
    pub fn quick_code(&self) -> Result<starlift_jit::Compiled, Error> {
        quick_listing(Plan::new(&self.stages.minimal, Shapes::Quick).parts()).map_err(Error::new)
    }

    pub fn assembly(&self, code: &starlift_jit::Compiled) -> String {
        let sources = code.sources().iter().map(|(bytes, state)| (bytes.clone(), *state as usize));
        let text = disassemble(code, &labels(code));
        listing::fold_assembly(&text, &sources.collect::<Vec<_>>(), &self.hidden)
    }

    fn on_target<T>(&self, work: impl FnOnce(&Target) -> Result<T, Error>) -> Result<T, Error> {
        match self.compiled.cpu {
            Cpu::Host => work(Target::host().map_err(Error::new)?),
            Cpu::X86_64V3 => work(&Target::fixed(Arch::X86_64).map_err(Error::new)?),
        }
    }
}

impl View {
    pub fn graph(&self) -> Graph {
        self.folded.clone().unwrap_or_else(|| self.machine.graph(Spelling::Short))
    }
}

impl Drawing for View {
    fn render(&self, format: Format) -> Result<String, Error> {
        match (format, &self.folded) {
            (Format::Json | Format::Table, _) | (_, None) => self.machine.render(format),
            (Format::Text, Some(graph)) => {
                let count = self.machine.states.len() - graph.states.len();
                Ok(format!("{graph}\nfolded: {count} states inside UTF-8 characters\n"))
            }
            (_, Some(graph)) => graph.render(format),
        }
    }

    fn check_size(&self) -> Result<(), Error> {
        self.folded.as_ref().map_or_else(|| self.machine.check_size(), Graph::check_size)
    }
}

/// Runs a whole-string DFA as machine code, or from a table where there can be none.
pub fn accepts(dfa: &Dfa, text: &[u8]) -> bool {
    let native = || Matcher::new(&Plan::new(dfa, Shapes::Best), Target::host().ok()?).ok();
    match (dfa.state_count() <= Plan::MAX_NATIVE_STATES).then(native).flatten() {
        Some(matcher) => matcher.attempt(text, 0, &mut [usize::MAX; 2]).matched(),
        None => Table::new(dfa).attempt(text, 0, &mut [usize::MAX; 2]).matched(),
    }
}
