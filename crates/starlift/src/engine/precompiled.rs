//! An engine that starts at the top tier, from what a macro has compiled to Rust. It parses its
//! pattern only if a search leaves the fast path.

use std::sync::OnceLock;

use starlift_plan::{Bounds, FilterPlan, Pipeline};
use starlift_runtime::{Attempt, Filter};

use super::strategy::{Goal, Program, Strategy};
use super::{Config, Core, Engine, Groups};

/// An anchored automaton: `fn(text, at, slots)`, under the contract of a Plan.
pub(super) type Automaton = fn(&[u8], usize, &mut [usize]) -> Attempt;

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

/// Where the NFA comes from.
#[derive(Debug)]
pub(super) enum Source {
    Ready(Pipeline),
    Deferred(&'static str, OnceLock<Pipeline>),
}

impl Engine {
    /// `config` must be the one that the pattern was compiled with.
    pub(crate) fn precompiled(parts: &Precompiled, config: &Config) -> Engine {
        let names = parts.group_names.iter().map(|name| name.map(Box::from)).collect();
        let groups = vec![Groups { names, static_count: parts.static_group_count }];
        let source = Source::Deferred(parts.pattern, OnceLock::new());
        let core = Core::new(parts.bounds, groups, config, source);
        let automata =
            [(Goal::Exists, parts.exists), (Goal::Span, parts.span), (Goal::Groups, parts.groups)];
        for (goal, automaton) in automata {
            let Some(automaton) = automaton else { continue };
            let plan = FilterPlan::new(parts.filter.clone(), false, parts.waste_rate);
            let (program, reason) =
                (Some(Program::Rust(automaton)), "it was compiled at build time".into());
            core.tier(goal).strategy.publish(Strategy { plan, program, reason });
        }
        Engine(core)
    }
}

impl Core {
    #[inline]
    pub(super) fn pipeline(&self) -> &Pipeline {
        match &self.source {
            Source::Ready(pipeline) => pipeline,
            Source::Deferred(pattern, pipeline) => pipeline.get_or_init(|| {
                Pipeline::new(&[pattern], &self.config.syntax, self.config.size_limit)
                    .expect("the macro has compiled this pattern")
            }),
        }
    }
}
