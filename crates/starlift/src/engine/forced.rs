//! Overrides of the engine's choices, so that tests reach every path on small inputs.

use starlift_plan::{FilterPlan, Sample};
use starlift_runtime::{Filter, Isa, Kernels, Starts};

use super::{Config, Core, Engine, EngineKind, Tuning};

/// Choices that the engine would otherwise make itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Forced {
    /// The engine to use from the first search on.
    pub tier: Option<EngineKind>,
    /// Whether native code, forced or not, comes only from the quick emitter, where there is one, and not from Cranelift.
    pub quick: bool,
    /// The widest kernels to use. `Portable` also keeps native code to the baseline instructions.
    pub isa: Option<Isa>,
    /// The kind of filter to use, if the pattern allows it.
    pub filter: Option<ForcedFilter>,
    /// Makes every threshold tiny, so that all switches of tier happen within short texts. With
    /// a forced tier, it also gives each state every shape of code that fits.
    pub tiny: bool,
}

/// A kind of filter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ForcedFilter {
    /// Try every position.
    Off,
    /// A window at the start.
    Window,
    /// The smallest mask filter program.
    ShortMaskFilter,
    /// The largest mask filter program.
    LongMaskFilter,
    /// A gate before a window.
    GateAndWindow,
    /// A gate before a mask filter.
    GateAndMaskFilter,
    /// Matches read off a class's mask.
    WholeRuns,
    /// The literals near the start of each alternative.
    Literals,
    /// The unanchored pass.
    Sweep,
}

impl Forced {
    /// Every combination worth testing on this machine.
    pub fn variants() -> Vec<Forced> {
        use EngineKind::{LazyDfa, Native, Nfa, Table};
        use ForcedFilter::*;
        let of = |tier, filter| Forced { tier: Some(tier), filter, ..Forced::default() };
        let mut all = vec![
            Forced::default(),
            Forced { tiny: true, ..Forced::default() },
            of(Nfa, None),
            of(LazyDfa, Some(Off)),
            Forced { tiny: true, ..of(LazyDfa, Some(Sweep)) },
            of(Table, Some(Off)),
            of(Table, Some(Sweep)),
            of(Native, None),
            Forced { quick: true, ..of(Native, None) },
            Forced { quick: true, tiny: true, ..of(Native, Some(Off)) },
            Forced { tiny: true, ..of(Native, Some(ShortMaskFilter)) },
            of(Table, Some(WholeRuns)),
            of(LazyDfa, Some(Literals)),
            Forced { isa: Some(Isa::Portable), ..of(Native, Some(Off)) },
            of(LazyDfa, Some(ShortMaskFilter)),
            of(LazyDfa, Some(GateAndMaskFilter)),
        ];
        for isa in Kernels::all().map(Kernels::isa) {
            let with = |filter| Forced { isa: Some(isa), ..of(LazyDfa, Some(filter)) };
            all.push(Forced { tier: Some(Table), ..with(Window) });
            all.push(Forced { isa: Some(isa), ..of(LazyDfa, None) });
            all.extend([LongMaskFilter, GateAndWindow].map(with));
        }
        all
    }

    /// A new engine for the patterns of one that [`Engine::from_hir`] has made, with these choices.
    pub fn apply_to(self, engine: &Engine) -> Engine {
        let config = Config { forced: self, ..engine.0.config.clone() };
        Engine::from_parsed(engine.patterns().to_vec(), engine.0.pattern_bytes, &config)
            .expect("it has been built before")
    }

    pub(super) fn tuning(self) -> &'static Tuning {
        if self.tiny { &Tuning::TINY } else { &Tuning::DEFAULT }
    }

    /// Whether to do without the prefilter and plain matching, so that what is forced sees every text.
    pub(super) fn bypasses_shortcuts(self) -> bool {
        self.filter.is_some() || self.tier == Some(EngineKind::Nfa)
    }

    pub(super) fn may_compile(self) -> bool {
        self.tier != Some(EngineKind::LazyDfa)
    }

    /// The shapes that the states of the code may have, if they are not `usual`.
    #[cfg(feature = "native")]
    pub(super) fn shapes(self, usual: starlift_plan::Shapes) -> starlift_plan::Shapes {
        if self.tiny && self.tier.is_some() { starlift_plan::Shapes::Every } else { usual }
    }

    /// The filter of the forced kind, if one is forced.
    pub(super) fn plan(self, core: &Core) -> Option<FilterPlan> {
        let kind = self.filter?;
        let all = FilterPlan::candidates(core.patterns(), &Sample::ordinary(), core.kernels);
        let mut fitting = all.into_iter().filter(|filter| match (&filter.starts, &filter.gate) {
            (Starts::MaskFilter(mask_filter), None) if mask_filter.whole_runs().is_some() => {
                kind == ForcedFilter::WholeRuns
            }
            (Starts::Window(_), None) => matches!(kind, ForcedFilter::Window | ForcedFilter::Sweep),
            (Starts::MaskFilter(_), None) => {
                matches!(kind, ForcedFilter::ShortMaskFilter | ForcedFilter::LongMaskFilter)
            }
            (Starts::MaskFilter(_), Some(_)) => kind == ForcedFilter::GateAndMaskFilter,
            (Starts::Everywhere | Starts::Window(_), Some(_)) => {
                kind == ForcedFilter::GateAndWindow
            }
            (Starts::Everywhere, None) | (Starts::Literals(_), _) => false,
        });
        let filter = match kind {
            ForcedFilter::Literals => FilterPlan::by_literals(core.patterns()),
            ForcedFilter::ShortMaskFilter => fitting.next(),
            _ => fitting.next_back(),
        };
        let sweep = kind == ForcedFilter::Sweep;
        Some(FilterPlan::new(filter.unwrap_or(Filter::NONE), sweep, f64::INFINITY))
    }
}
