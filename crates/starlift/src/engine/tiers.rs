//! Promotion. Each step is taken once the work it would have saved equals its own cost, so no use
//! of a regex takes more than about twice as long as it had to. Time is estimated from counts, not
//! measured, which keeps it deterministic. The thread that crosses a threshold does the step; others
//! go on with what there is.
//!
//! The steps: plan a filter; compile the states that the text visits; compile again, with more
//! states, if attempts keep leaving them; plan again if the filter keeps surprising. Repeats wait
//! twice as long each time.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

use starlift_automata::Scope;
use starlift_automata::dfa::{Budget, Table};
use starlift_plan::{Coverage, FilterPlan, Plan, Runs, Sample, Stages};
use starlift_runtime::{Filter, Latest};

use super::scratch::Scratch;
use super::strategy::{Goal, Program, Strategy};
use super::{Core, EngineKind, Native};

/// An estimate of time on a current x86-64 core.
pub(super) type Nanos = u64;

pub(super) mod time {
    use super::Nanos;

    /// Borrowing scratch memory and keeping the books.
    pub(in crate::engine) const CALL: Nanos = 30;

    /// Reading `len` bytes on a lazy DFA.
    pub(in crate::engine) fn attempt(len: usize) -> Nanos {
        8 + 2 * len as Nanos
    }

    /// What a planned filter might have saved on `len` bytes.
    pub(in crate::engine) fn filtering(len: usize) -> Nanos {
        len as Nanos / 16
    }

    /// Resolving the groups of a match of `len` bytes.
    pub(in crate::engine) fn groups(len: usize) -> Nanos {
        50 + 12 * len as Nanos
    }

    /// The time behind this much of a scan's waste.
    pub(in crate::engine) fn wasted(waste: usize) -> Nanos {
        waste as Nanos * 2 / 3
    }

    /// Visiting this many NFA states for new edges of a lazy DFA.
    pub(in crate::engine) fn churning(churn: u64) -> Nanos {
        5 * churn
    }

    /// Planning a filter.
    pub(super) fn planning(nfa_states: usize) -> Nanos {
        150_000 + 50 * nfa_states as Nanos
    }

    /// Building and compiling a DFA whose lazy form has this many states.
    pub(super) fn compiling(states: usize) -> Nanos {
        600_000 + 80_000 * states.min(super::Plan::MAX_NATIVE_STATES) as Nanos
    }
}

/// The states to compile besides those that the text has visited.
const SPARE_STATES: usize = 48;
/// Old code is freed only with the regex, so it is replaced only this often.
const MAX_COMPILATIONS: u32 = 10;
/// The most text, in bytes, that is kept to show which states matter, and how they are used.
const MAX_NOVEL: usize = 256 << 10;
const MAX_TYPICAL: usize = 24 << 10;

/// The state of promotion for one goal.
#[derive(Debug, Default)]
pub(super) struct Tier {
    pub(super) strategy: Latest<Strategy>,
    /// Work on the lazy DFA since the last step, and how much makes the next one due.
    work: AtomicU64,
    due: AtomicU64,
    /// Unexpected waste since the filter was planned, and how often that has been done.
    regret: AtomicU64,
    plannings: AtomicU64,
    /// Held during a step.
    history: Mutex<History>,
}

#[derive(Debug, Default)]
struct History {
    notes: Notes,
    compilations: u32,
}

/// Attempts on the lazy DFA.
#[derive(Debug, Default)]
pub(super) struct Notes {
    /// Those that took an edge which no earlier one had.
    novel: Runs,
    /// The first ones behind the planned filter.
    typical: Runs,
}

impl Notes {
    pub(super) fn add_novel(&mut self, text: &[u8], start: usize, stopped: usize) {
        if self.novel.size() < MAX_NOVEL {
            self.novel.record(text, start, stopped);
        }
    }

    pub(super) fn add_typical(&mut self, text: &[u8], start: usize, stopped: usize) {
        if self.typical.size() < MAX_TYPICAL {
            self.typical.record(text, start, stopped);
        }
    }
}

impl Core {
    /// Sets up a goal at once, if the configuration says so.
    pub(super) fn begin(&self, goal: Goal) -> Option<&Strategy> {
        let (forced, tier) = (self.config.forced, self.tier(goal));
        let compiled = forced.tier.map_or(self.config.native == Native::Always, |kind| {
            matches!(kind, EngineKind::Table | EngineKind::Native)
        });
        if !compiled && forced.filter.is_none() || self.simulates() {
            return None;
        }
        let mut history = tier.history.lock().unwrap_or_else(PoisonError::into_inner);
        if tier.strategy.get().is_none() {
            let searches =
                !self.bounds.at_start && !matches!(goal, Goal::Whole | Goal::WholeGroups);
            let plan = self.plan(goal, searches.then(Sample::ordinary).as_ref());
            let strategy = Strategy { plan, program: None, reason: Arc::default() };
            tier.strategy.publish(match compiled {
                true => self.compile(goal, &strategy, &mut history, Coverage::SPARE_WITHOUT_TEXT),
                false => strategy,
            });
        }
        tier.strategy.get()
    }

    /// Books `work` on the lazy DFA, and takes the next step if it is due. `ahead` is the rest of
    /// the text, if the search is unanchored.
    #[inline]
    pub(super) fn spend(
        &self,
        goal: Goal,
        work: Nanos,
        scratch: &mut Scratch,
        ahead: Option<&[u8]>,
    ) {
        let tier = self.tier(goal);
        let due = tier.due.load(Relaxed);
        // Once no step is left, threads stop sharing the counter.
        if work > 0 && due != Nanos::MAX && tier.work.fetch_add(work, Relaxed) + work >= due {
            self.step(goal, scratch, ahead);
        }
    }

    /// Books time that the filter's plan did not expect, and plans again if that is due.
    pub(super) fn regret(&self, goal: Goal, time: Nanos, scratch: &mut Scratch, ahead: &[u8]) {
        let tier = self.tier(goal);
        let due = self.planning_time() << tier.plannings.load(Relaxed).min(24);
        if tier.regret.fetch_add(time, Relaxed) + time >= due
            && self.config.forced.filter.is_none()
            && let Ok(_history) = tier.history.try_lock()
            && let Some(old) = tier.strategy.get()
        {
            let plan = self.plan(goal, Some(&sample(scratch, ahead)));
            tier.strategy.publish(Strategy {
                plan,
                program: old.program.clone(),
                reason: old.reason.clone(),
            });
        }
    }

    #[cold]
    fn step(&self, goal: Goal, scratch: &mut Scratch, ahead: Option<&[u8]>) {
        let (tier, forced) = (self.tier(goal), self.config.forced);
        let Ok(mut history) = tier.history.try_lock() else { return };
        let old = tier.strategy.get();
        let states = scratch.dfas.get(self, self.semantics(goal), Scope::Anchored).state_count();
        let cost = match old {
            None if ahead.is_some() => self.planning_time(),
            None => 0,
            Some(_) if forced.tier == Some(EngineKind::LazyDfa) => Nanos::MAX,
            // Tests want the compiled engines to see what they have just missed, at least once.
            Some(_) if forced.tier.is_some() && history.compilations < 2 => 0,
            Some(_) if forced.impatient && history.compilations < 2 => 200,
            Some(_) => time::compiling(states) << history.compilations,
        };
        if tier.work.load(Relaxed) < cost {
            tier.due.store(cost, Relaxed);
            return;
        }
        tier.work.store(0, Relaxed);
        tier.due.store(0, Relaxed);
        let Some(old) = old else {
            // An anchored call needs no filter. If searches follow, their waste will call for one.
            let plan = self.plan(goal, ahead.map(|ahead| sample(scratch, ahead)).as_ref());
            tier.strategy.publish(Strategy { plan, program: None, reason: Arc::default() });
            return;
        };
        let notes = &mut scratch.notes[goal as usize];
        history.notes.novel.append(&mut notes.novel);
        history.notes.typical.append(&mut notes.typical);
        tier.strategy.publish(self.compile(goal, old, &mut history, SPARE_STATES));
    }

    fn planning_time(&self) -> Nanos {
        if self.config.forced.impatient { 100 } else { time::planning(self.nfa().state_count()) }
    }

    fn plan(&self, goal: Goal, sample: Option<&Sample>) -> FilterPlan {
        let tier = self.tier(goal);
        tier.regret.store(0, Relaxed);
        tier.plannings.fetch_add(sample.is_some().into(), Relaxed);
        match (self.config.forced.filter, sample) {
            (Some(kind), _) => self.forced_filter(kind),
            (None, Some(sample)) => {
                self.pipeline().filter(self.semantics(goal), sample, self.kernels)
            }
            (None, None) => {
                let quick = (!self.bounds.at_start).then(|| self.filter(None, usize::MAX).clone());
                FilterPlan::new(quick.unwrap_or(Filter::NONE), false, 0.0)
            }
        }
    }

    /// `old` with the best program that can be had.
    fn compile(&self, goal: Goal, old: &Strategy, history: &mut History, spare: usize) -> Strategy {
        history.compilations += 1;
        let Notes { novel, typical } = &history.notes;
        let spare =
            if self.config.native == Native::Always { Coverage::SPARE_WITHOUT_TEXT } else { spare };
        let coverage = Coverage::Hot { visited: &[typical, novel], spare };
        let (forced, eager) = (self.config.forced, Runs::eager());
        let typical = if forced.impatient && forced.tier.is_some() { &eager } else { typical };
        let bytes = self.config.dfa_size_limit.saturating_mul(8).min(1 << 30);
        let budget = Budget { bytes, work: 10_000_000, ..Budget::default() };
        let (program, reason) =
            match self.pipeline().stages(self.mode(goal), coverage, budget, typical) {
                Ok(stages) => {
                    let (program, reason) = self.program(&stages);
                    (Some(program), reason)
                }
                Err(cause) => (None, cause.to_string()),
            };
        if program.is_none()
            || history.compilations >= MAX_COMPILATIONS
            || novel.size() >= 2 * MAX_NOVEL
        {
            self.tier(goal).due.store(Nanos::MAX, Relaxed);
            history.notes = Notes::default();
        }
        Strategy {
            plan: old.plan.clone(),
            program: program.or(old.program.clone()),
            reason: reason.into(),
        }
    }

    fn program(&self, stages: &Stages) -> (Program, String) {
        let states = stages.minimal.state_count();
        let size = match stages.minimal.is_complete() {
            true => format!("the whole DFA has {states} states"),
            false => format!("{states} states of the DFA are built, the rest lazily"),
        };
        let obstacle = if self.config.native == Native::Never
            || self.config.forced.tier == Some(EngineKind::Table)
        {
            "native code is switched off".to_owned()
        } else if stages.plan.states().len() > Plan::MAX_NATIVE_STATES {
            "that is too many for native code".to_owned()
        } else {
            match self.native(stages) {
                Ok(program) => return (program, size),
                Err(cause) => cause,
            }
        };
        (Program::Table(Arc::new(Table::new(&stages.minimal))), format!("{size}; {obstacle}"))
    }

    #[cfg(feature = "jit")]
    fn native(&self, stages: &Stages) -> Result<Program, String> {
        use starlift_jit::{Target, matcher::Matcher};
        let matcher = match self.config.forced.isa {
            Some(super::Isa::Portable) => {
                Target::host_baseline().and_then(|t| Matcher::new(&stages.plan, &t))
            }
            _ => Target::host().and_then(|target| Matcher::new(&stages.plan, target)),
        };
        matcher.map(Program::Native).map_err(|error| error.to_string())
    }

    #[cfg(not(feature = "jit"))]
    fn native(&self, _: &Stages) -> Result<Program, String> {
        Err("starlift was built without its `jit` feature".to_owned())
    }
}

/// The text ahead if there is enough of it, and else the recent short texts.
fn sample(scratch: &mut Scratch, ahead: &[u8]) -> Sample {
    if Sample::is_filled_by(ahead.len()) {
        return Sample::of(ahead);
    }
    scratch.sample.record(ahead);
    std::mem::take(&mut scratch.sample)
}
