//! When to take a step. Nothing here searches or has any effect.
//!
//! A step is taken for what it would *save*, not for how much work there is: a regex that turns
//! every text away by its prefilter never needs more. Two kinds of saving are set against its
//! price. What it would have saved so far is only a guess at the future, so it is divided by
//! `Tuning::payback`. What it will save on the rest of the text at hand counts in full.
//!
//! For example, by `Costs::MEASURED` Cranelift takes 1.5 ms for a DFA of 10 states. On short texts it
//! is called once its code would have saved 3 ms. In one long text, that happens as soon as the rest
//! of the text promises about 1.5 ms. Quick code risks so little that it comes far sooner.

use std::ops::AddAssign;

use starlift_plan::Effort;

use crate::engine::execute::Work;
use crate::engine::tuning::{
    Costs, FORESIGHT, MAX_COMPILATIONS, MAX_DOUBLINGS, Nanos, OPTIMIZED_SHARE, PARSER_BOLDNESS,
    QUICK_BOLDNESS, REPLANNING_DELAY, SAVED_SWEEP_SHARE, TABLE_SHARE, THOROUGH, Tuning, WASTE_COST,
};

/// The time that each step would have saved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::engine) struct Gains {
    pub(super) filter: Nanos,
    /// A program in place of the lazy DFA.
    pub(super) code: Nanos,
    /// Cranelift's code in place of quick code.
    pub(super) optimized: Nanos,
}

impl Gains {
    pub(super) const NEVER: Gains =
        Gains { filter: Nanos::MAX, code: Nanos::MAX, optimized: Nanos::MAX };

    /// Prices the counts. The gains overlap: either step would avoid thrashing, so both are
    /// credited with it.
    #[inline(always)]
    pub(in crate::engine) fn of(work: &Work, costs: &Costs) -> Gains {
        let times = |count: usize, cost: Nanos| count as Nanos * cost;
        let thrashing = work.thrashing * costs.nfa_state;
        Gains {
            optimized: work.coded as Nanos / OPTIMIZED_SHARE,
            filter: times(work.waste + work.swept, WASTE_COST * costs.byte)
                + times(work.filtered, costs.kilobyte) / 1024
                + times(work.candidates, costs.candidate)
                + thrashing,
            code: times(work.calls.min(work.attempts), costs.call)
                + times(work.attempts, costs.attempt)
                + times(work.bytes + work.swept / SAVED_SWEEP_SHARE, costs.byte)
                + times(work.group_steps, costs.nfa_state)
                + thrashing,
        }
    }

    /// What a search will save on its `rest`, if it has saved this much over its `progress`.
    pub(super) fn foreseen(self, progress: usize, rest: usize) -> Gains {
        let factor = (rest as f64 / progress.max(1) as f64).min(FORESIGHT as f64);
        let scale = |gain: Nanos| (gain as f64 * factor) as Nanos;
        Gains {
            filter: scale(self.filter),
            code: scale(self.code),
            optimized: scale(self.optimized),
        }
    }
}

impl AddAssign for Gains {
    #[inline(always)]
    fn add_assign(&mut self, other: Gains) {
        (self.filter, self.code) = (self.filter + other.filter, self.code + other.code);
        self.optimized += other.optimized;
    }
}

/// How far a goal has come, and what is known of the size of its steps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stage {
    /// 0 without a filter, 1 with a quick plan, 2 with a thorough one, and one more for each repeat.
    /// `None` if no filter would be used.
    pub(super) plannings: Option<u32>,
    /// The effort that should go into the filter before a program that nothing will replace is compiled.
    pub(super) effort: Effort,
    /// How often a program has been compiled. `None` if none may be.
    pub(super) compilations: Option<u32>,
    pub(super) pattern_bytes: usize,
    pub(super) size: Size,
    /// What the states of the lazy DFA would be compiled to.
    pub(super) form: Form,
    /// Whether the program is quick code that Cranelift could replace.
    pub(super) may_optimize: bool,
    /// Whether it has no program yet, and nearly every text has matched from its first byte.
    pub(super) is_parser: bool,
}

/// How much there is to compile.
#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    pub(super) states: usize,
    /// The steps of the subset construction that it takes to complete them.
    pub(super) steps: usize,
}

/// What to compile to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) enum Form {
    /// No automaton, as for a literal.
    Comparison,
    /// Machine code from the quick emitter.
    Quick,
    /// Machine code from Cranelift.
    Optimized,
    /// A table, where there can be no machine code.
    Table,
}

impl Form {
    pub(super) fn price(self, Size { states, steps }: Size, costs: &Costs) -> Nanos {
        let optimized = costs.compiling + costs.compiling_state * states as Nanos;
        let translating = match self {
            Form::Comparison => return 0,
            Form::Quick => costs.emitting + costs.emitting_state * states as Nanos,
            Form::Optimized => optimized,
            Form::Table => optimized / TABLE_SHARE,
        };
        translating + costs.step * steps as Nanos
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Decision {
    /// Plan a filter, at about this cost.
    Plan(Effort, Nanos),
    /// Compile, at about this cost.
    Compile(Form, Nanos),
    /// Ask again when one of the gains has come this far.
    Wait(Gains),
}

/// A thorough plan counts as this many plannings at least, since it also does the work of a quick one.
pub(super) const THOROUGH_PLANNINGS: u32 = 2;

/// [`Stage::plannings`] after one more with this effort.
pub(super) fn plannings_after(effort: Effort, done: u32) -> u32 {
    (done + 1).max(if effort == Effort::Thorough { THOROUGH_PLANNINGS } else { 1 })
}

/// `past` is what each step would have saved since it was last taken, and `foreseen` what it will save
/// on the text at hand.
pub(super) fn decide(stage: Stage, past: Gains, foreseen: Gains, tuning: &Tuning) -> Decision {
    let costs = &tuning.costs;
    let quick = costs.planning + costs.planning_byte * stage.pattern_bytes as Nanos;
    let thorough = THOROUGH * quick;
    let (compiling, optimizing) =
        (stage.form.price(stage.size, costs), Form::Optimized.price(stage.size, costs));
    // The gain at which each step is due, or `Nanos::MAX` if it is ruled out. A step that has to be
    // repeated did not save what it promised, so each repeat has a higher price.
    let prices = Gains {
        filter: stage.plannings.map_or(Nanos::MAX, |done| match done {
            0 => quick,
            _ => thorough.saturating_mul(1 << ((done - 1) * REPLANNING_DELAY).min(MAX_DOUBLINGS)),
        }),
        code: match (stage.compilations, stage.form) {
            (None | Some(MAX_COMPILATIONS..), _) => Nanos::MAX,
            (Some(done), Form::Quick) => compiling << done,
            (Some(done), _) => compiling + compiling * Nanos::from(done) / 2,
        },
        optimized: if stage.may_optimize { optimizing } else { Nanos::MAX },
    };
    let is_due = |past: Nanos, foreseen: Nanos, price: Nanos| {
        price != Nanos::MAX && past / tuning.payback + foreseen >= price
    };
    // What quick code would have saved counts for more, since little is lost if the guess is wrong.
    let boldness = match stage.form {
        Form::Quick if stage.is_parser => PARSER_BOLDNESS,
        Form::Quick => QUICK_BOLDNESS,
        _ => 1,
    };
    let compiles = if is_due(past.code.saturating_mul(boldness), foreseen.code, prices.code) {
        Some((stage.form, compiling))
    } else {
        is_due(past.optimized, foreseen.optimized, prices.optimized)
            .then_some((Form::Optimized, optimizing))
    };
    // Once the last program runs, hardly any work is counted that could call for a filter. So when it is
    // due, the filter is first brought up to `stage.effort`, whether or not it would pay by itself. A filter that
    // is half due goes before any code, since it may leave that little to save.
    let needed = match compiles {
        Some((Form::Optimized | Form::Table, _)) => plannings_after(stage.effort, 0),
        _ => 0,
    };
    let filter = past.filter / tuning.payback + foreseen.filter;
    if let Some(done) = stage.plannings
        && (filter >= prices.filter
            || done < needed
            || compiles.is_some() && filter >= prices.filter / 2)
    {
        return match done > 0 || filter >= thorough || needed >= THOROUGH_PLANNINGS {
            true => Decision::Plan(Effort::Thorough, thorough),
            false => Decision::Plan(Effort::Quick, quick),
        };
    }
    if let Some((form, cost)) = compiles {
        return Decision::Compile(form, cost);
    }
    // The past alone makes a step due at `payback` times its price. With a long text ahead, that
    // can happen at about a `FORESIGHT`th of the price. So the question first comes up at half of
    // that, and then at each doubling of the gain.
    let next = |past: Nanos, price: Nanos| match price {
        Nanos::MAX => Nanos::MAX,
        _ => (2 * past).clamp(price / (2 * FORESIGHT), price.saturating_mul(tuning.payback)),
    };
    Decision::Wait(Gains {
        filter: next(past.filter, prices.filter),
        code: next(
            past.code,
            if prices.code == Nanos::MAX { Nanos::MAX } else { prices.code / boldness },
        ),
        optimized: next(past.optimized, prices.optimized),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const TUNING: Tuning = Tuning {
        costs: Costs {
            planning: 100,
            planning_byte: 0,
            compiling: 1000,
            compiling_state: 100,
            emitting: 40,
            emitting_state: 4,
            ..Costs::MEASURED
        },
        payback: 2,
        ..Tuning::DEFAULT
    };
    const FRESH: Stage = Stage {
        plannings: Some(0),
        effort: Effort::Quick,
        compilations: Some(0),
        pattern_bytes: 9,
        size: Size { states: 10, steps: 0 },
        form: Form::Optimized,
        may_optimize: false,
        is_parser: false,
    };
    const PLANNED: Stage = Stage { plannings: Some(1), ..FRESH };

    fn after(stage: Stage, filter: Nanos, code: Nanos) -> Decision {
        decide(stage, Gains { filter, code, optimized: 0 }, Gains::default(), &TUNING)
    }

    #[test]
    fn a_step_is_taken_once_it_would_have_saved_twice_its_cost() {
        assert_eq!(
            after(FRESH, 199, 3999),
            Decision::Wait(Gains { filter: 200, code: 4000, optimized: Nanos::MAX })
        );
        assert_eq!(after(FRESH, 200, 0), Decision::Plan(Effort::Quick, 100));
        assert_eq!(after(PLANNED, 0, 4000), Decision::Compile(Form::Optimized, 2000));
    }

    #[test]
    fn a_filter_comes_before_code_if_there_can_be_one() {
        assert_eq!(after(FRESH, 0, 4000), Decision::Plan(Effort::Quick, 100));
        let long_text = Stage { effort: Effort::Thorough, ..PLANNED };
        assert_eq!(after(long_text, 0, 4000), Decision::Plan(Effort::Thorough, 600));
        assert_eq!(
            after(Stage { plannings: None, ..FRESH }, 1 << 40, 4000),
            Decision::Compile(Form::Optimized, 2000)
        );
    }

    #[test]
    fn quick_code_waits_for_no_filter_and_cranelift_does() {
        let (fresh, due) = (Stage { form: Form::Quick, ..FRESH }, 2 * 80 / QUICK_BOLDNESS);
        assert!(matches!(after(fresh, 0, due - 1), Decision::Wait(_)));
        assert_eq!(after(fresh, 0, due), Decision::Compile(Form::Quick, 80));
        let parser = Stage { is_parser: true, ..fresh };
        assert_eq!(after(parser, 0, due / 2), Decision::Compile(Form::Quick, 80));
        let quick = Stage { compilations: Some(1), may_optimize: true, ..fresh };
        assert!(matches!(after(quick, 0, due), Decision::Wait(_)));
        let hot = |stage| {
            decide(stage, Gains { optimized: 4000, ..Gains::default() }, Gains::default(), &TUNING)
        };
        assert_eq!(hot(quick), Decision::Plan(Effort::Quick, 100));
        assert_eq!(
            hot(Stage { plannings: Some(1), ..quick }),
            Decision::Compile(Form::Optimized, 2000)
        );
    }

    #[test]
    fn the_rest_of_a_long_text_counts_in_full_but_not_without_end() {
        let past = Gains { filter: 0, code: 200, optimized: 0 };
        let with_rest = |rest| decide(PLANNED, past, past.foreseen(1000, rest), &TUNING);
        assert!(matches!(with_rest(9_000), Decision::Wait(_)));
        assert_eq!(with_rest(10_000), Decision::Compile(Form::Optimized, 2000));
        assert_eq!(past.foreseen(1, usize::MAX).code, 200 * FORESIGHT);
    }

    #[test]
    fn repeats_wait_longer_and_compiling_comes_to_an_end() {
        assert!(matches!(after(PLANNED, 1199, 0), Decision::Wait(_)));
        assert_eq!(after(PLANNED, 1200, 0), Decision::Plan(Effort::Thorough, 600));
        assert!(matches!(after(Stage { plannings: Some(2), ..FRESH }, 4799, 0), Decision::Wait(_)));
        let done = Stage { plannings: None, compilations: Some(MAX_COMPILATIONS), ..FRESH };
        assert_eq!(after(done, 1 << 60, 1 << 60), Decision::Wait(Gains::NEVER));
    }

    #[test]
    fn work_that_no_step_would_save_gains_nothing() {
        assert_eq!(Gains::of(&Work::default(), &Costs::MEASURED), Gains::default());
        let skipped = Work { filtered: 1 << 20, ..Work::default() };
        assert_eq!(Gains::of(&skipped, &Costs::MEASURED).code, 0);
    }
}
