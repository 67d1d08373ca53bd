//! Which engine runs, and why.

use std::fmt;

use super::Core;
use super::strategy::Goal;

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
    /// A minimal DFA, as machine code.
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
    /// The engine.
    pub fn kind(&self) -> EngineKind {
        self.kind
    }

    /// Why it is this one, for people to read. The wording may change.
    pub fn reason(&self) -> &str {
        &self.reason
    }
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

impl Core {
    pub(super) fn info(&self) -> EngineInfo {
        let of = |kind, reason: &str| EngineInfo { kind, reason: reason.to_owned() };
        let is_warm = Goal::ALL.iter().any(|&goal| self.tier(goal).strategy.get().is_some());
        if !is_warm && self.simulates() {
            return of(EngineKind::Nfa, "dfa_size_limit leaves no room for a DFA");
        }
        let strategies = Goal::ALL.iter().filter_map(|&goal| self.tier(goal).strategy.get());
        match strategies.max_by_key(|strategy| strategy.kind() as u8) {
            Some(strategy) if !strategy.reason.is_empty() => {
                of(strategy.kind(), &format!("{}; {}", strategy.reason, strategy.plan.summary()))
            }
            _ => of(EngineKind::LazyDfa, "searching has not yet taken as long as compiling would"),
        }
    }
}
