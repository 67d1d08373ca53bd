//! From the states that texts have visited to a program, within a limit of time.

use std::sync::Arc;

use starlift_automata::Oracle;
use starlift_automata::dfa::{Budget, Dfa, Table};
use starlift_automata::lazy::LazyDfa;
use starlift_plan::{Plan, Spare, minimal, visited_dfa};

use super::native;
use super::policy::{Form, Size};
use super::strategy::{Reason, Strategy};
use crate::engine::Core;
use crate::engine::execute::Program;
use crate::engine::tuning::{
    DFA_MEMORY_FACTOR, DFA_TIME_SHARE, MAX_COMPILATIONS, MAX_DFA_MEMORY, Nanos,
};

/// Whatever the time, a DFA takes no more steps than this.
const MAX_STEPS: usize = 10_000_000;

/// What a compilation is to make, and what it may use.
#[derive(Clone, Copy, Debug)]
pub(super) struct Order {
    pub(super) form: Form,
    pub(super) spare: Spare,
    pub(super) time: Nanos,
}

/// Runs `work` with room on the stack, which the caller of a search may lack. That stack outlives
/// the call, so `work` must not copy any searched text onto it.
pub(in crate::engine) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(feature = "native")]
    return starlift_jit::with_large_stack(work);
    #[cfg(not(feature = "native"))]
    work()
}

/// The form that a DFA of this many states takes when it is compiled for what the lazy DFA costs.
pub(super) fn first_form(core: &Core, states: usize) -> Form {
    let config = &core.config;
    if !config.allows_native() || states > Plan::MAX_NATIVE_STATES {
        Form::Table
    } else if native::can_optimize()
        && (config.compiles_at_once() && !config.forced.quick || !native::can_be_quick())
    {
        Form::Optimized
    } else if native::can_be_quick() {
        Form::Quick
    } else {
        Form::Table
    }
}

/// Gives `strategy` the best program that can be had. Returns about how long that took.
///
/// The DFA has the visited states and some spare ones, so it may be partial. If not even that can be built,
/// the old program stays.
///
/// Setting `compilations` to `MAX_COMPILATIONS` tells the policy never to compile for new states again.
pub(super) fn compile(
    core: &Core,
    (lazy, oracle): (&mut LazyDfa, &mut Oracle),
    strategy: &mut Strategy,
    order: Order,
) -> Nanos {
    let (nfa, costs) = (core.pipeline().for_attempts(), &core.tuning.costs);
    let bytes = core.config.dfa_size_limit.saturating_mul(DFA_MEMORY_FACTOR).min(MAX_DFA_MEMORY);
    let work = usize::try_from(order.time / DFA_TIME_SHARE / costs.step.max(1))
        .map_or(MAX_STEPS, |work| work.min(MAX_STEPS));
    let (budget, before) = (Budget { bytes, work, ..Budget::default() }, lazy.work());
    // The program may have come from another thread's states. If they do not all fit, the new one has fewer.
    strategy.visits.iter().for_each(|visits| _ = lazy.revisit(nfa, visits, budget));
    strategy.compilations += 1;
    strategy.may_optimize = false;
    let dfa = match visited_dfa(nfa, (lazy, oracle), order.spare, budget) {
        Ok(dfa) => dfa,
        Err(cause) => {
            (strategy.reason, strategy.compilations) =
                (Reason::NoDfa(cause.to_string().into()), MAX_COMPILATIONS);
            (strategy.visits, strategy.program) =
                (None, strategy.program.take().map(Program::settled));
            return (lazy.work() - before) as Nanos * costs.step;
        }
    };
    let size = Size { states: dfa.state_count(), steps: lazy.work() - before };
    let (program, form, obstacle) = translate(core, &dfa, order, size);
    strategy.may_optimize = form == Form::Quick
        && order.form == Form::Quick
        && native::can_optimize()
        && !core.config.forced.quick
        && !core.config.compiles_at_once();
    strategy.program = Some(if strategy.may_optimize { program } else { program.settled() });
    strategy.states = size.states;
    strategy.reason =
        Reason::Built { form, is_whole: dfa.is_complete(), obstacle: obstacle.map(Arc::from) };
    // A complete DFA leaves no states for a later compilation to add.
    if dfa.is_complete() {
        strategy.compilations = strategy.compilations.max(MAX_COMPILATIONS);
    }
    // Most quick code is never replaced, and if the first is, one more round makes up for what was not passed on.
    let is_first_quick = form == Form::Quick && strategy.compilations == 1;
    strategy.visits = if strategy.is_final() || is_first_quick { None } else { lazy.visits() };
    form.price(size, costs)
}

/// The program in the form that was ordered, or else in the next that can be had, with what stood in the way.
fn translate(core: &Core, dfa: &Dfa, order: Order, size: Size) -> (Program, Form, Option<String>) {
    let mut obstacle = None;
    if !core.config.allows_native() {
        obstacle = Some("native code is switched off".to_owned());
    } else if size.states > Plan::MAX_NATIVE_STATES
        && minimal(dfa).state_count() > Plan::MAX_NATIVE_STATES
    {
        obstacle = Some("that is too many for native code".to_owned());
    } else if order.form == Form::Table {
        obstacle = native::refusal();
    } else {
        if order.form == Form::Optimized {
            let optimized = match Form::Optimized.price(size, &core.tuning.costs) <= order.time {
                true => native::optimized(core, dfa),
                false => Err("Cranelift would take too long inside a search".to_owned()),
            };
            match optimized {
                Ok(program) => return (program, Form::Optimized, None),
                Err(cause) => obstacle = Some(cause),
            }
        }
        match native::quick(core, dfa) {
            Ok(program) => return (program, Form::Quick, obstacle),
            Err(cause) => obstacle = obstacle.or(Some(cause)),
        }
    }
    (Program::Table(Arc::new(Table::new(&minimal(dfa)))), Form::Table, obstacle)
}
