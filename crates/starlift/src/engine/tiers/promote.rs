//! Takes the steps that the policy calls for. The thread whose counts call for a step does it, inside
//! its search, and other threads go on with what there is.
//!
//! A filter is tried on the text at hand if that is long, and else on the next short ones. A program is made
//! of the lazy DFA's states, and shaped by the edges that it has counted.

use starlift_automata::Scope;
use starlift_plan::{Effort, FilterPlan, Sample, Spare, Texts, Trial, Wanted};
use starlift_runtime::Attempt;

use super::compile::{self, Order};
use super::pause;
use super::policy::{Decision, Form, Gains, Size, Stage, decide, plannings_after};
use super::profile::{Profile, Survey};
use super::strategy::{Claim, Reason, Strategy};
use crate::engine::execute::{self, Executor, Machines, Program, Work};
use crate::engine::tuning::{
    COMPLETING_SHARE, COUNTED_FOR_OPTIMIZED, COUNTED_FOR_QUICK, LONG_TEXT, MAX_COMPILATIONS, Nanos,
    RETRY_SHARE,
};
use crate::engine::{Core, Goal, Request};

/// The search in which a step may be taken.
pub(in crate::engine) struct CurrentSearch<'t> {
    pub(in crate::engine) text: &'t [u8],
    /// Where its latest round began, unless it is anchored.
    pub(in crate::engine) from: Option<usize>,
    pub(in crate::engine) wanted: Wanted,
    /// What the steps would have saved it over its `progress`, with `rest` bytes to go.
    pub(in crate::engine) gains: Gains,
    pub(in crate::engine) progress: usize,
    pub(in crate::engine) rest: usize,
}

/// One goal of a regex, as one thread sees it.
struct Promotion<'a> {
    core: &'a Core,
    goal: Goal,
    machines: &'a mut Machines,
    profile: &'a mut Profile,
}

/// Gives a goal its strategy at once, under `Native::Always` or for a test that forces one. No text
/// has been seen, so the filter is planned on a sample of ordinary text.
#[inline(always)]
pub(in crate::engine) fn begin(core: &Core, goal: Goal) -> Option<&Strategy> {
    #[cold]
    fn set_up(core: &Core, goal: Goal) {
        let Some(claim) = core.tier(goal).claim().filter(|_| !execute::simulates(core)) else {
            return;
        };
        if core.tier(goal).strategy().is_some() {
            return;
        }
        let mut strategy = claim.draft();
        let (machines, profile) = (&mut Machines::default(), &mut Profile::default());
        let mut promotion = Promotion { core, goal, machines, profile };
        if can_filter(core, goal) {
            let ordinary = || promotion.plan_on(Sample::ordinary(), Effort::Thorough, Wanted::All);
            strategy.plan = core.config.forced.plan(core).or_else(ordinary);
            strategy.plannings = plannings_after(Effort::Thorough, 0);
        }
        if core.config.compiles_at_once() && goal != Goal::Which {
            let form = compile::first_form(core, 0);
            promotion.build_program(&mut strategy, form, Nanos::MAX);
        }
        claim.publish(strategy);
    }
    (core.config.compiles_at_once() || core.config.forced.filter.is_some())
        .then(|| set_up(core, goal))?;
    core.tier(goal).strategy()
}

/// Goes on with a survey, or asks the policy for the next step.
#[cold]
#[inline(never)]
pub(in crate::engine) fn advance(
    core: &Core,
    goal: Goal,
    (machines, profile): (&mut Machines, &mut Profile),
    search: &CurrentSearch<'_>,
) {
    Promotion { core, goal, machines, profile }.advance(search);
}

/// A filter chooses among starts, so it is of no use where there is only one.
fn can_filter(core: &Core, goal: Goal) -> bool {
    !core.prefilter.bounds().at_start && !matches!(goal, Goal::Whole | Goal::WholeGroups)
}

impl<'a> Promotion<'a> {
    /// Goes on with a survey of filters, or else acts on what the policy decides.
    fn advance(&mut self, search: &CurrentSearch<'_>) {
        let (core, strategy) = (self.core, self.core.tier(self.goal).strategy());
        self.catch_up(strategy);
        if execute::simulates(core) {
            self.profile.due = Gains::NEVER;
            return;
        }
        let is_surveying = !matches!(self.profile.survey, Survey::Nothing);
        if is_surveying || strategy.is_some_and(Strategy::is_watched) {
            return self.survey_filters(search, Effort::Thorough);
        }
        let mut stage = self.stage();
        // An anchored call shows no text to plan on, and has no use for a filter.
        stage.plannings = stage.plannings.filter(|_| search.from.is_some());
        if search.text.len() >= LONG_TEXT {
            stage.effort = Effort::Thorough;
        }
        let mut foreseen = search.gains.foreseen(search.progress, search.rest);
        foreseen += super::WorkloadHint::foreseen(self.profile.gains);
        // A lower bound on the time of this whole search. A step may take that long, if it is more
        // than the usual pause.
        let own = search.gains.code + foreseen.code + search.gains.optimized + foreseen.optimized;
        let gains = self.profile.gains;
        let decision = decide(stage, gains, foreseen, core.tuning);
        // When to ask again if the step below is not taken yet, for lack of allowance or of states.
        let later = |gain: Nanos| gain + gain / RETRY_SHARE;
        self.profile.due = Gains {
            filter: later(gains.filter),
            code: later(gains.code),
            optimized: later(gains.optimized),
        };
        match decision {
            Decision::Compile(form, cost) => self.compile(form, cost, own),
            Decision::Plan(effort, cost) => {
                if pause::limit(cost, own.max(search.gains.filter + foreseen.filter)).is_some() {
                    pause::spend(cost);
                    self.survey_filters(search, effort);
                }
            }
            Decision::Wait(due) => {
                // A filter that this call cannot plan may be due in the next.
                let filter = if search.from.is_none() { gains.filter } else { due.filter };
                self.profile.due = Gains { filter, ..due };
            }
        }
    }

    /// Forgets the gains of the steps that have been taken since they were counted, by any thread.
    fn catch_up(&mut self, strategy: Option<&Strategy>) {
        let steps = strategy.map_or((0, 0), |strategy| (strategy.plannings, strategy.compilations));
        let known = std::mem::replace(&mut self.profile.steps, steps);
        if known != steps {
            self.profile.survey = Survey::Nothing;
            self.profile.due = Gains::default();
        }
        if known.0 != steps.0 {
            // Much of what code would have saved, the filter now saves.
            self.profile.gains.code =
                self.profile.gains.code.saturating_sub(self.profile.gains.filter);
            self.profile.gains.filter = 0;
        }
        if known.1 != steps.1 {
            (self.profile.gains.code, self.profile.gains.optimized) = (0, 0);
        }
    }

    /// What the policy needs to know: which steps are still open, and how large the DFA would be.
    fn stage(&mut self) -> Stage {
        let (core, goal, attempts) = (self.core, self.goal, &mut self.machines.attempts);
        let (forced, strategy) = (core.config.forced, core.tier(goal).strategy());
        // Code for the states of a frozen table would leave most attempts to be made twice.
        let is_frozen = attempts.is_frozen(goal.semantics(&core.config));
        let may_compile = goal != Goal::Which && forced.may_compile() && !is_frozen;
        let mut size = Size { states: strategy.map_or(0, |strategy| strategy.states), steps: 0 };
        if let Some(lazy) = attempts.of(core, goal) {
            size = Size {
                states: size.states.max(lazy.state_count()),
                steps: lazy.work() / COMPLETING_SHARE,
            };
        }
        Stage {
            plannings: (can_filter(core, goal) && forced.filter.is_none())
                .then_some(self.profile.steps.0),
            compilations: may_compile.then_some(self.profile.steps.1),
            effort: Effort::Quick,
            pattern_bytes: core.pattern_bytes,
            size,
            form: if core.compares(goal) {
                Form::Comparison
            } else {
                compile::first_form(core, size.states)
            },
            may_optimize: strategy.is_some_and(|strategy| strategy.may_optimize),
            is_parser: core.tries_first(goal) && self.profile.steps.1 == 0,
        }
    }

    /// Shows the text at hand to the survey of filters, and perhaps ends that with a plan. If there
    /// is no survey, it begins one with this effort.
    ///
    /// A long text is enough to plan on at once. Short ones may not be kept, so their survey spans
    /// many calls: `Survey::Bytes` counts the bytes of some to propose filters, and `Survey::Filters`
    /// tries those on the texts that follow. Meanwhile the strategy is marked as watched, or else
    /// searches with a program would stay in `route` and never be seen here.
    fn survey_filters(&mut self, search: &CurrentSearch<'_>, effort: Effort) {
        let (core, text) = (self.core, search.text);
        let Some(from) = search.from else { return };
        let effort = match self.profile.survey {
            Survey::Bytes(begun, _) | Survey::Filters(begun, _) => begun,
            Survey::Nothing => effort,
        };
        if text.len() >= LONG_TEXT {
            let plan = self.plan_on(
                Sample::of(&text[from.min(text.len().saturating_sub(Sample::SIZE))..]),
                effort,
                search.wanted,
            );
            return self.publish_plan(plan, effort);
        }
        core.tier(self.goal).strategy().into_iter().for_each(Strategy::watch);
        let text = &text[from..];
        self.profile.survey = match std::mem::take(&mut self.profile.survey) {
            Survey::Nothing => Survey::Bytes(effort, Box::default()),
            Survey::Bytes(_, mut seen) => {
                seen.counts.add(text);
                (seen.texts, seen.bytes) = (seen.texts + 1, seen.bytes + text.len());
                if seen.counts.total() + seen.texts < core.tuning.counted_bytes {
                    Survey::Bytes(effort, seen)
                } else {
                    let texts =
                        Texts::Several { counts: &seen.counts, mean_len: seen.bytes / seen.texts };
                    Survey::Filters(effort, Box::new(self.trial(texts, effort)))
                }
            }
            Survey::Filters(_, mut trial) => {
                if self.try_on(&mut trial, text, search.wanted) {
                    return self.publish_plan(trial.finish(core.pipeline()), effort);
                }
                Survey::Filters(effort, trial)
            }
        };
    }

    fn plan_on(
        &mut self,
        sample: Sample<'_>,
        effort: Effort,
        wanted: Wanted,
    ) -> Option<FilterPlan> {
        let mut trial = self.trial(Texts::Long(sample), effort);
        // Every other piece first, so that a trial which ends early has seen all parts of the text.
        let mut pieces = sample.pieces().step_by(2).chain(sample.pieces().skip(1).step_by(2));
        pieces.any(|piece| self.try_on(&mut trial, piece, wanted));
        trial.finish(self.core.pipeline())
    }

    fn trial(&self, texts: Texts<'_>, effort: Effort) -> Trial {
        let Core { prefilter, kernels, .. } = self.core;
        compile::with_stack(|| {
            Trial::new(
                self.core.patterns(),
                Some(prefilter),
                (texts, effort),
                (kernels.isa(), *kernels),
            )
        })
    }

    /// Runs the trial on one more text, and says whether it has seen enough.
    fn try_on(&mut self, trial: &mut Trial, text: &[u8], wanted: Wanted) -> bool {
        let (core, goal, machines) = (self.core, self.goal, &mut *self.machines);
        let work = &mut Work::default();
        // The oracle's answers hold for one text only. Those of the search that takes this step are
        // put aside until it goes on, and the trial's are dropped whenever its text changes.
        let (memo, mut latest) =
            (std::mem::take(&mut machines.oracle.memo), std::ptr::from_ref(text));
        let mut attempt = |text: &[u8], at| {
            if !std::ptr::eq(std::mem::replace(&mut latest, text), text) {
                machines.forget_text();
            }
            // Such a search goes on after a match, so for the filter every attempt fails.
            if goal == Goal::Which {
                let (dfa, oracle) =
                    machines.forward(core, goal.semantics(&core.config), Scope::Anchored);
                return Attempt {
                    end: Attempt::FAILED,
                    ..dfa.attempt(core.pipeline().nfa(), text, at, oracle)
                };
            }
            // Groups make no difference to a filter.
            let request =
                Request { goal: if goal == Goal::Groups { Goal::Span } else { goal }, text };
            let (end, stopped) =
                Executor::new(core, &request, (machines, work), &mut []).attempt_as_pair(at);
            Attempt { end, stopped, pattern: 0 }
        };
        trial.race((core.patterns(), Some(&core.prefilter)), text, wanted, &mut attempt);
        machines.oracle.memo = memo;
        trial.has_seen(core.tuning.trial_bytes)
    }

    fn publish_plan(&mut self, plan: Option<FilterPlan>, effort: Effort) {
        self.profile.survey = Survey::Nothing;
        let Some(claim) = self.claim() else { return };
        let mut strategy = claim.draft();
        (strategy.plan, strategy.plannings) = (plan, plannings_after(effort, strategy.plannings));
        claim.publish(strategy);
        self.catch_up(self.core.tier(self.goal).strategy());
    }

    /// Compiles what is expected to take `cost`, in a call whose own search takes `own`.
    fn compile(&mut self, form: Form, cost: Nanos, own: Nanos) {
        let (core, goal) = (self.core, self.goal);
        // Code is shaped by the edges that texts take, so those are counted until the step is next due.
        // A plain pattern gets its first automaton for that.
        if form != Form::Comparison && !std::mem::replace(&mut self.profile.has_counted, true) {
            let per_state =
                if form == Form::Optimized { COUNTED_FOR_OPTIMIZED } else { COUNTED_FOR_QUICK };
            let lazy = self.machines.attempts.of(core, goal);
            if lazy.is_some() || !goal.has_groups() {
                let lazy = self.machines.attempts.make(core, goal).filter(|_| form != Form::Table);
                return lazy.into_iter().for_each(|lazy| lazy.start_counting(per_state));
            }
        }
        let Some((claim, time)) = self.claim().zip(pause::limit(cost, own)) else { return };
        let mut strategy = claim.draft();
        // Quick code serves until a search comes that is long enough to wait for Cranelift.
        if strategy.may_optimize && form == Form::Optimized && cost > time {
            return;
        }
        pause::spend(self.build_program(&mut strategy, form, time));
        claim.publish(strategy);
        core.try_first(goal);
        self.catch_up(core.tier(goal).strategy());
    }

    /// Gives `strategy` a program of this form if it can. Returns about how long that took.
    fn build_program(&mut self, strategy: &mut Strategy, form: Form, time: Nanos) -> Nanos {
        let (core, goal, Machines { attempts, oracle, .. }) =
            (self.core, self.goal, &mut *self.machines);
        if form == Form::Comparison {
            strategy.program = Some(Program::comparing(&core.patterns()[0].hir));
            strategy.compilations = MAX_COMPILATIONS;
            return 0;
        }
        let cost = compile::with_stack(|| {
            let Some(lazy) = attempts.make(core, goal) else {
                strategy.reason = Reason::NoDfa("it has too many groups for a DFA".into());
                strategy.compilations = MAX_COMPILATIONS;
                return 0;
            };
            let order = match core.config.compiles_at_once() {
                true => Order { form, spare: Spare::WITHOUT_TEXT, time: Nanos::MAX },
                false => {
                    // Each time that texts have left the program, the next gets more room to spare.
                    let doublings =
                        if form == Form::Quick { strategy.compilations.min(3) } else { 0 };
                    let ascii = core.tuning.spare_states << doublings;
                    // Characters beyond ASCII mostly come in a few places, which the first quick code has seen.
                    let other = if lazy.has_left_ascii()
                        && (form != Form::Quick || strategy.compilations > 0)
                    {
                        ascii + lazy.state_count()
                    } else {
                        0
                    };
                    Order { form, spare: Spare { ascii, other }, time }
                }
            };
            let cost = compile::compile(core, (lazy, oracle), strategy, order);
            if strategy.may_optimize {
                lazy.start_counting(COUNTED_FOR_OPTIMIZED);
            }
            cost
        });
        // Compiling may have taken it past its limit. It is no longer needed if no attempt can leave the program.
        attempts
            .of(core, goal)
            .take_if(|lazy| lazy.is_full() || strategy.program.is_some() && strategy.is_final());
        cost
    }

    /// The right to take a step, unless another thread is taking one or has just done so.
    fn claim(&self) -> Option<Claim<'a>> {
        let tier = self.core.tier(self.goal);
        let claim = tier.claim()?;
        let steps =
            tier.strategy().map_or((0, 0), |strategy| (strategy.plannings, strategy.compilations));
        (steps == self.profile.steps).then_some(claim)
    }
}
