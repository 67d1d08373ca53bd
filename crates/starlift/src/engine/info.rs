//! Which engine runs, and why.

use std::fmt;

use super::execute::{self, Plain};
use super::tiers::{Form, Reason, Strategy};
use super::{Core, Goal};

/// A way of running a regex. Later ones are faster, and take longer to prepare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EngineKind {
    /// Simulation of the NFA, the last resort.
    Nfa,
    /// A DFA that is built during the search.
    LazyDfa,
    /// A minimal DFA, as a transition table.
    Table,
    /// A DFA, as machine code.
    Native,
}

/// The engine that runs a regex at one moment, and the reason.
///
/// Testing for a match, finding it and finding its groups each warm up on their own; this
/// describes the one that has come furthest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EngineInfo {
    kind: EngineKind,
    reason: String,
}

impl EngineInfo {
    pub(super) fn of(core: &Core) -> EngineInfo {
        let strategies = Goal::ALL.iter().filter_map(|&goal| core.tier(goal).strategy());
        let kinds = strategies.filter_map(|strategy| {
            let kind = strategy.program.as_ref().and_then(|program| program.kind());
            let is_optimized =
                matches!(strategy.reason, Reason::Built { form: Form::Optimized, .. });
            Some(((kind.unwrap_or(EngineKind::LazyDfa), is_optimized), explain(strategy)?))
        });
        let of = |kind, reason: &str| EngineInfo { kind, reason: reason.to_owned() };
        match kinds.max_by_key(|&((kind, is_optimized), _)| (kind as u8, is_optimized)) {
            Some(((kind, _), reason)) => EngineInfo { kind, reason },
            None if execute::simulates(core) => {
                of(EngineKind::Nfa, "dfa_size_limit leaves no room for a DFA")
            }
            None if core.plain == Some(Plain::Literal) => {
                of(EngineKind::LazyDfa, "a literal is compared as it is, and needs no code")
            }
            None if core.plain == Some(Plain::Sets) => {
                of(EngineKind::LazyDfa, "a few bytes are tested one by one, and need no code")
            }
            None => of(EngineKind::LazyDfa, "compiled code would not yet have saved what it costs"),
        }
    }

    /// The same, said of a set whose rules run separately.
    pub(super) fn of_rule(self) -> EngineInfo {
        EngineInfo {
            reason: format!("each rule runs by itself, and for the hottest, {}", self.reason),
            ..self
        }
    }

    /// The engine.
    pub fn kind(&self) -> EngineKind {
        self.kind
    }

    /// Why it is this one, for people to read. The wording may change.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

/// `None` if there has been no reason to build a DFA.
fn explain(strategy: &Strategy) -> Option<String> {
    let program = match &strategy.reason {
        Reason::NotDue => return None,
        Reason::BuildTime => "it was compiled at build time".to_owned(),
        Reason::NoDfa(cause) => cause.to_string(),
        Reason::Built { form, is_whole, obstacle } => {
            let size = match (is_whole, strategy.states) {
                (true, states) => format!("the whole DFA has {states} states"),
                (false, states) => format!("{states} states of the DFA are built, the rest lazily"),
            };
            let maker = match form {
                Form::Quick => "; the quick emitter wrote the code",
                Form::Optimized => "; Cranelift compiled the code",
                Form::Comparison | Form::Table => "",
            };
            obstacle.as_ref().map_or_else(
                || format!("{size}{maker}"),
                |obstacle| format!("{size}{maker}; {obstacle}"),
            )
        }
    };
    Some(format!(
        "{program}; {}",
        strategy.plan.as_ref().map_or("the prefilter".into(), |plan| plan.summary())
    ))
}

impl fmt::Display for EngineInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.kind {
            EngineKind::Nfa => "NFA simulation",
            EngineKind::LazyDfa => "lazy DFA",
            EngineKind::Table => "table",
            EngineKind::Native => "native code",
        };
        write!(f, "{name}: {}", self.reason)
    }
}
