//! From the states that texts have visited to a program, within a limit of time.

use std::sync::Arc;

use starlift_automata::dfa::{Budget, Dfa, Table};
use starlift_plan::{Coverage, Plan, minimal_dfa};

use super::policy::Form;
use super::strategy::Strategy;
use crate::engine::execute::Program;
use crate::engine::tuning::{
    DFA_MEMORY_FACTOR, DFA_TIME_SHARE, MAX_COMPILATIONS, MAX_DFA_MEMORY, Nanos, TABLE_SHARE,
};
use crate::engine::{Core, Goal};

/// A step of the powerset construction, with its share of pruning and minimization.
const STEP: Nanos = 10;
/// Whatever the time, a DFA takes no more steps than this.
const MAX_STEPS: usize = 10_000_000;

/// What a compilation may use.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub(super) form: Form,
    pub(super) time: Nanos,
    /// The states to add to the visited ones.
    pub(super) spare: usize,
}

impl Limits {
    /// For a user who has asked for code at once.
    pub(super) fn without_text() -> Limits {
        Limits { form: Form::Final, time: Nanos::MAX, spare: Coverage::SPARE_WITHOUT_TEXT }
    }
}

/// How many of a DFA's states could become native code.
pub(super) fn native_states(states: usize) -> usize {
    states.min(Plan::MAX_NATIVE_STATES)
}

/// Runs `work` with room on the stack, which the caller of a search may lack. That stack outlives
/// the call, so `work` must not copy any searched text onto it.
pub(in crate::engine) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(feature = "jit")]
    return starlift_jit::with_large_stack(work);
    #[cfg(not(feature = "jit"))]
    work()
}

/// Gives `strategy` the best program that can be had. Returns about how long that took.
///
/// The DFA has the visited states and a few spare ones, so it may be partial. It becomes native
/// code if nothing stands in the way, and else a table. If not even the DFA can be built, the old
/// program stays.
///
/// Setting `compilations` to `MAX_COMPILATIONS` tells the policy never to compile this goal again.
pub(super) fn compile(core: &Core, goal: Goal, strategy: &mut Strategy, limits: Limits) -> Nanos {
    let (config, costs) = (&core.config, &core.tuning.costs);
    strategy.compilations += 1;
    if core.compares(goal) && !config.compiles_at_once() {
        strategy.program = Some(Program::comparing(&core.patterns()[0].hir));
        return 0;
    }
    let time = if config.compiles_at_once() { Nanos::MAX } else { limits.time };
    let bytes = config.dfa_size_limit.saturating_mul(DFA_MEMORY_FACTOR).min(MAX_DFA_MEMORY);
    let work = usize::try_from(time / DFA_TIME_SHARE / STEP).unwrap_or(usize::MAX).min(MAX_STEPS);
    let budget = Budget { bytes, work, ..Budget::default() };
    let coverage = Coverage::Hot { visited: &strategy.visited, spare: limits.spare };
    let dfa = match minimal_dfa(core.pipeline().nfa(), goal.mode(config), coverage, budget, |_| ())
    {
        Ok((dfa, ())) => dfa,
        Err(cause) => {
            (strategy.reason, strategy.compilations) = (cause.to_string().into(), MAX_COMPILATIONS);
            (strategy.visited, strategy.is_interim) = (Vec::new(), false);
            return costs.compiling;
        }
    };
    let states = dfa.state_count();
    let size = match dfa.is_complete() {
        true => format!("the whole DFA has {states} states"),
        false => format!("{states} states of the DFA are built, the rest lazily"),
    };
    strategy.is_interim = limits.form == Form::Interim && config.allows_native();
    let native = if strategy.is_interim {
        Err("native code would not yet have saved what it costs".to_owned())
    } else if config.allows_native() {
        native(core, &dfa, strategy, time)
    } else {
        Err("native code is switched off".to_owned())
    };
    let (program, reason, cost) = match native {
        Ok((program, cost)) => (program, size, cost),
        Err(obstacle) => {
            let cost = costs.compiling_state / TABLE_SHARE * states as Nanos;
            (Program::Table(Arc::new(Table::new(&dfa))), format!("{size}; {obstacle}"), cost)
        }
    };
    // A complete DFA leaves no states for a later compilation to add. So its program is the last,
    // even if that is a table, unless the table is only an interim one.
    if dfa.is_complete() && !strategy.is_interim || strategy.compilations >= MAX_COMPILATIONS {
        (strategy.visited, strategy.compilations) = (Vec::new(), MAX_COMPILATIONS);
    }
    (strategy.program, strategy.reason) = (Some(program), reason.into());
    cost
}

/// The code with its cost, or what stands in the way.
#[cfg(feature = "jit")]
fn native(
    core: &Core,
    dfa: &Dfa,
    strategy: &Strategy,
    time: Nanos,
) -> Result<(Program, Nanos), String> {
    use starlift_jit::{Target, matcher::Matcher};

    starlift_jit::may_generate().map_err(|refusal| refusal.to_string())?;
    let plan = Plan::new(dfa, core.config.forced.evidence(&strategy.visited));
    let (costs, states) = (&core.tuning.costs, plan.states().len());
    let cost = costs.compiling + costs.compiling_state * states as Nanos;
    if states > Plan::MAX_NATIVE_STATES {
        return Err("that is too many for native code".to_owned());
    }
    if cost > time {
        return Err("native code would take too long to compile inside a search".to_owned());
    }
    let matcher = match core.config.forced.isa {
        Some(crate::engine::Isa::Portable) => {
            Target::host_baseline().and_then(|t| Matcher::new(&plan, &t))
        }
        _ => Target::host().and_then(|target| Matcher::new(&plan, target)),
    };
    matcher.map(|matcher| (Program::Native(matcher), cost)).map_err(|error| error.to_string())
}

#[cfg(not(feature = "jit"))]
fn native(_: &Core, _: &Dfa, _: &Strategy, _: Nanos) -> Result<(Program, Nanos), String> {
    Err("starlift was built without its `jit` feature".to_owned())
}
