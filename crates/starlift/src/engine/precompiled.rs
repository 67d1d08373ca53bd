//! An engine that starts at the top tier, from what a macro has compiled to Rust. It parses its
//! pattern only if a search leaves the fast path.

use std::sync::Arc;

use starlift_plan::{Bounds, FilterPlan, Pipeline, Prefilter};
use starlift_runtime::{Filter, Latest};

use super::execute::{Automaton, Program};
use super::{Config, Core, Engine, Goal};

/// A pattern, compiled at build time with the default options.
#[derive(Debug)]
pub struct Precompiled {
    /// Its text.
    pub pattern: &'static str,
    /// The name of each group, the whole match first.
    pub group_names: &'static [Option<&'static str>],
    /// How many groups take part in every match, the whole match included, if that is fixed.
    pub static_group_count: Option<usize>,
    /// Bounds on every match.
    pub bounds: Bounds,
    /// Where to make attempts.
    pub filter: Filter,
    /// The waste that the filter's plan expects.
    pub waste_rate: f64,
    /// Stops at the first match.
    pub exists: Option<Automaton>,
    /// Finds the end of the match.
    pub span: Option<Automaton>,
    /// Finds its groups too.
    pub groups: Option<Automaton>,
}

/// Where the HIR comes from.
#[derive(Debug)]
pub(super) enum Source {
    Parsed(Pipeline),
    Deferred {
        pattern: &'static str,
        group_names: Box<[Option<Box<str>>]>,
        pipeline: Latest<Pipeline>,
    },
}

impl Precompiled {
    /// `config` must be the one that the pattern was compiled with.
    pub(crate) fn engine(&self, config: &Config) -> Engine {
        let group_names = self.group_names.iter().map(|name| name.map(Box::from)).collect();
        let source =
            Source::Deferred { pattern: self.pattern, group_names, pipeline: Latest::default() };
        let core = Core::new(
            Prefilter::of_bounds(self.bounds),
            source,
            2 * self.group_names.len(),
            config,
        );
        let automata =
            [(Goal::Exists, self.exists), (Goal::Span, self.span), (Goal::Groups, self.groups)];
        for (goal, automaton) in automata {
            let Some(automaton) = automaton else { continue };
            let plan = FilterPlan::new(self.filter.clone(), false, self.waste_rate);
            core.tier(goal).start_with(plan, Program::Rust(automaton));
        }
        Engine(Arc::new(Core { pattern_bytes: self.pattern.len(), ..core }))
    }
}

impl Source {
    pub(super) fn group_names(&self) -> &[Option<Box<str>>] {
        match self {
            Source::Parsed(pipeline) => &pipeline.patterns()[0].group_names,
            Source::Deferred { group_names, .. } => group_names,
        }
    }

    #[inline]
    pub(super) fn is_parsed(&self) -> bool {
        matches!(self, Source::Parsed(_))
    }

    #[inline]
    pub(super) fn pipeline(&self, config: &Config) -> &Pipeline {
        match self {
            Source::Parsed(pipeline) => pipeline,
            Source::Deferred { pattern, pipeline, .. } => pipeline.get_or_init(|| {
                let parse = || Pipeline::new(&[pattern], &config.syntax, config.size_limit);
                super::tiers::with_stack(parse).expect("the macro has compiled this pattern")
            }),
        }
    }
}
