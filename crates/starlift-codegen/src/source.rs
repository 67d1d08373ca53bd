//! A checked pattern, and the passes from it to a Plan: those of the run-time engine, after
//! folding its alphabet.

use starlift_automata::dfa::{Budget, Dfa, Edge, Target, minimize, powerset, prune};
use starlift_automata::nfa::{self, Nfa, TooBig, thompson};
use starlift_automata::{Mode, Node, Semantics, StateId};
use starlift_plan::code::Dispatch;
use starlift_plan::{Bounds, BuildError, Evidence, FilterPlan, Pipeline, Plan, Sample};
use starlift_runtime::window::Window;
use starlift_runtime::{ByteSet, Filter, Isa, Kernels, Starts};
use starlift_syntax::internal::{Config, Parsed};

use crate::fold::{Alphabet, decodes};
use crate::{Error, SymbolTable, groups};

/// A window's second stage may take this many bytes for each of the pattern's. That keeps the one of
/// a list of words; one made from classes is large and lets most text through.
const BITMAP_BYTES: usize = 16;

/// For each state in the budget. An edge may copy hundreds of registers, so states alone do not
/// bound the code.
const STATEMENTS_PER_STATE: usize = 12;

/// What a pattern searches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Text {
    /// UTF-8, as `Regex` does.
    #[default]
    Str,
    /// Any bytes, as `bytes::Regex` does.
    Bytes,
}

/// A pattern that `Regex::new` accepts.
#[derive(Debug)]
pub struct Source {
    pattern: String,
    text: Text,
    pipeline: Pipeline,
    /// With the groups that are tracked.
    parsed: Parsed,
    /// Of `parsed`, folded if there is an alphabet.
    nfa: Nfa,
    alphabet: Option<Alphabet>,
}

/// A whole DFA, planned.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// Its code.
    pub plan: Plan,
    /// For each state, whether it reads a symbol of [`Source::symbols`] and not a byte.
    pub decoders: Vec<bool>,
    /// The bytes at which a run can succeed.
    pub(crate) first: ByteSet,
    /// Whether a run can read without bound and then fail.
    pub(crate) fails_late: bool,
}

impl Source {
    /// Tracks every group.
    pub fn new(pattern: &str, text: Text) -> Result<Source, Error> {
        Source::with_groups(pattern, text, Parsed::clone)
    }

    /// Tracks only the named groups.
    pub fn named(pattern: &str, text: Text) -> Result<Source, Error> {
        Source::with_groups(pattern, text, groups::keep_named)
    }

    fn with_groups(
        pattern: &str,
        text: Text,
        keep: fn(&Parsed) -> Parsed,
    ) -> Result<Source, Error> {
        let options = nfa::Options { utf8: text == Text::Str, ..nfa::Options::default() };
        let config = Config { utf8: options.utf8, ..Config::default() };
        let pipeline =
            Pipeline::new(&[pattern], &config, options.size_limit).map_err(Error::Pattern)?;
        let parsed = keep(&pipeline.patterns()[0]);
        let alphabet = Alphabet::of(&parsed.hir);
        let hir = alphabet.as_ref().map_or_else(|| parsed.hir.clone(), |a| a.fold(&parsed.hir));
        let nfa = thompson(&[Parsed { hir, group_names: parsed.group_names.clone() }], options)
            .map_err(|TooBig { limit }| Error::Pattern(BuildError::TooBig { limit }))?;
        Ok(Source { pattern: pattern.to_owned(), text, pipeline, parsed, nfa, alphabet })
    }

    /// The pattern as it was written.
    pub fn pattern(&self) -> &str {
        &self.pattern
    }

    pub(crate) fn text(&self) -> Text {
        self.text
    }

    pub(crate) fn parsed(&self) -> &Parsed {
        &self.parsed
    }

    /// The name of each tracked group, the whole match first.
    pub fn group_names(&self) -> &[Option<Box<str>>] {
        &self.parsed.group_names
    }

    /// Where a match can lie, and how long it can be.
    pub fn bounds(&self) -> Bounds {
        self.pipeline.bounds()
    }

    /// What the decoders of the automata look characters up in.
    pub fn symbols(&self) -> Option<SymbolTable> {
        self.alphabet.as_ref().map(Alphabet::table)
    }

    /// The filter for generated Rust, whose widest kernels are those of AVX2.
    pub(crate) fn filter(&self) -> FilterPlan {
        if self.bounds().at_start {
            return FilterPlan::new(Filter::NONE, false, 0.0);
        }
        let mut plan = self.pipeline.filter_ahead(Semantics::First, Isa::Avx2);
        let Filter { starts, gate, .. } = &mut plan.filter;
        let starts = if let Starts::Window(window) = starts { Some(window) } else { None };
        let allowed = BITMAP_BYTES * self.pattern.len();
        for window in starts.into_iter().chain(gate.as_mut().map(|gate| &mut gate.window)) {
            if window.confirm().is_some_and(|confirm| confirm.bitmap().len() > allowed) {
                *window = Window::new(window.probes().to_vec().into(), window.layout(), None);
            }
        }
        plan
    }

    /// A window on the start of a match, of one group, for a back end with no other filter.
    pub fn window(&self) -> Option<Window> {
        let (patterns, kernels) = (self.pipeline.patterns(), Kernels::at_most(Isa::Portable));
        let filters = FilterPlan::candidates(patterns, &Sample::ordinary(), kernels);
        filters.into_iter().find_map(|filter| match filter.starts {
            Starts::Window(window) if window.layout().groups == 1 => Some(window),
            _ => None,
        })
    }

    pub(crate) fn automaton(&self, mode: Mode, budget: Budget) -> Result<Automaton, Error> {
        let refuse = |cause: String| Error::OverBudget(mode.scope, cause);
        let dfa = powerset(&self.nfa, mode, budget).map_err(|cause| refuse(cause.to_string()))?;
        let (first, fails_late) = (first_bytes(&dfa, Dfa::START), fails_late(&dfa));
        let minimal = minimize(&prune(dfa));
        let decoders: Vec<bool> =
            minimal.ids().map(|id| self.alphabet.is_some() && decodes(&minimal, id)).collect();
        let plan = Plan::with_opaque(&minimal, Evidence::None, &decoders);
        let jumps = plan.states().iter().flat_map(|state| state.dispatch.jumps());
        let actions = jumps.map(|jump| &plan.actions()[jump.action.index()]);
        let limit = STATEMENTS_PER_STATE * budget.states;
        if actions.map(|action| 1 + action.writes.len() + action.moves.len()).sum::<usize>() > limit
        {
            return Err(refuse(format!("its code has more than {limit} statements")));
        }
        Ok(Automaton { plan, decoders, first, fails_late })
    }
}

impl Automaton {
    /// Whether some state reads a symbol.
    pub fn decodes(&self) -> bool {
        self.decoders.contains(&true)
    }

    /// Whether some edge accepts and reads on, so that a run may stop past its match.
    pub fn accepts_early(&self) -> bool {
        let jumps = self.plan.states().iter().flat_map(|state| state.dispatch.jumps());
        let mut onward = jumps.filter(|jump| jump.target != Target::Stop);
        onward.any(|jump| self.plan.actions()[jump.action.index()].accept.is_some())
    }

    /// Whether some state asks if a character is a word character.
    pub fn tests_words(&self) -> bool {
        self.plan.states().iter().any(|state| matches!(state.dispatch, Dispatch::Word { .. }))
    }
}

/// The bytes on which a run from `id` may accept or read on. Only the few states that look around
/// without reading are followed, and they form no cycle.
fn first_bytes(dfa: &Dfa, id: StateId) -> ByteSet {
    if dfa.node(id) == Node::Read {
        let live = dfa.byte_edges(id).into_iter().filter(|edge| edge.1 != Edge::STOP);
        return live.map(|edge| edge.0).collect();
    }
    let targets: std::collections::BTreeSet<_> = dfa.row(id).iter().map(|e| e.target).collect();
    let after = |target| match target {
        Target::State(next) => first_bytes(dfa, next),
        _ => ByteSet::EMPTY,
    };
    targets.into_iter().map(after).collect()
}

/// Whether a cycle can be reached, and gone round, without accepting.
fn fails_late(dfa: &Dfa) -> bool {
    let successors = |id| {
        dfa.row(id).iter().filter_map(|&edge| match edge.target {
            Target::State(next) if dfa.action(edge).accept.is_none() => Some(next),
            _ => None,
        })
    };
    let (mut entries, mut pending) = (vec![0usize; dfa.state_count()], vec![Dfa::START]);
    while let Some(id) = pending.pop() {
        for next in successors(id) {
            entries[next.index()] += 1;
            pending.extend((entries[next.index()] == 1 && next != Dfa::START).then_some(next));
        }
    }
    // Peeling off the states that nothing leads to leaves the cycles.
    pending.extend((entries[0] == 0).then_some(Dfa::START));
    while let Some(id) = pending.pop() {
        for next in successors(id) {
            entries[next.index()] -= 1;
            pending.extend((entries[next.index()] == 0).then_some(next));
        }
    }
    entries.iter().any(|&count| count > 0)
}
