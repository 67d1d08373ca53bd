//! Overrides of the engine's choices, so that tests reach every path on small inputs.

use starlift_plan::{FilterPlan, Sample};
use starlift_runtime::{Filter, Isa, Kernels, Starts};

use super::{Core, EngineKind};

/// Choices that the engine would otherwise make itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Forced {
    /// The engine to use from the first search on.
    pub tier: Option<EngineKind>,
    /// The widest kernels to use. `Portable` also keeps native code to the baseline instructions.
    pub isa: Option<Isa>,
    /// The kind of filter to use, if the pattern allows it.
    pub filter: Option<ForcedFilter>,
    /// Makes every threshold tiny, so that all switches of tier happen within short texts. With
    /// a forced tier, it also gives each state every shape of code that fits.
    pub impatient: bool,
}

/// A kind of filter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ForcedFilter {
    /// Try every position.
    Off,
    /// A window at the start.
    Window,
    /// The smallest stream program.
    ShortStream,
    /// The largest stream program.
    LongStream,
    /// A gate before a window.
    GateAndWindow,
    /// A gate before a stream.
    GateAndStream,
    /// Matches read off a class's mask.
    WholeRuns,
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
            Forced { impatient: true, ..Forced::default() },
            of(Nfa, None),
            of(LazyDfa, Some(Off)),
            Forced { impatient: true, ..of(LazyDfa, Some(Sweep)) },
            of(Table, Some(Off)),
            of(Table, Some(Sweep)),
            of(Native, None),
            Forced { impatient: true, ..of(Native, Some(ShortStream)) },
            of(Table, Some(WholeRuns)),
            Forced { isa: Some(Isa::Portable), ..of(Native, Some(Off)) },
            of(LazyDfa, Some(ShortStream)),
            of(LazyDfa, Some(GateAndStream)),
        ];
        for isa in Kernels::all().map(Kernels::isa) {
            let with = |filter| Forced { isa: Some(isa), ..of(LazyDfa, Some(filter)) };
            all.push(Forced { tier: Some(Table), ..with(Window) });
            all.extend([LongStream, GateAndWindow].map(with));
        }
        all
    }
}

impl Core {
    pub(super) fn forced_filter(&self, kind: ForcedFilter) -> FilterPlan {
        let all =
            FilterPlan::candidates(self.pipeline().patterns(), &Sample::ordinary(), self.kernels);
        let mut fitting = all.into_iter().filter(|filter| match (&filter.starts, &filter.gate) {
            (Starts::Stream(stream), None) if stream.whole_runs().is_some() => {
                kind == ForcedFilter::WholeRuns
            }
            (Starts::Window(_), None) => matches!(kind, ForcedFilter::Window | ForcedFilter::Sweep),
            (Starts::Stream(_), None) => {
                matches!(kind, ForcedFilter::ShortStream | ForcedFilter::LongStream)
            }
            (Starts::Stream(_), Some(_)) => kind == ForcedFilter::GateAndStream,
            (_, Some(_)) => kind == ForcedFilter::GateAndWindow,
            (Starts::Everywhere, None) => false,
        });
        let filter =
            if kind == ForcedFilter::ShortStream { fitting.next() } else { fitting.next_back() };
        let sweep = kind == ForcedFilter::Sweep;
        FilterPlan::new(filter.unwrap_or(Filter::NONE), sweep, f64::INFINITY)
    }
}
