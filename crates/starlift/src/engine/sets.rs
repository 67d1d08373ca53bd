//! Which of several patterns match. The unanchored DFA reads a stretch from each candidate of the
//! filter, and the stretches grow where candidates are dense.

use std::ops::ControlFlow;

use starlift_automata::{Scope, Semantics};
use starlift_runtime::Scan;

use super::Core;
use super::strategy::Goal;
use super::tiers::time;

/// Ending a stretch and finding the next candidate costs about as much as reading this far.
const SHORTEST_STRETCH: usize = 64;

impl Core {
    pub(super) fn which(&self, text: &[u8], mut at: usize, matched: &mut [bool]) -> bool {
        if self.first_possible(text, at).is_none() {
            return false;
        }
        let (nfa, mut scratch) = (self.nfa(), self.pool.get());
        if self.simulates() {
            scratch.simulation(nfa).which(nfa, text, at, matched);
            return matched.contains(&true);
        }
        scratch.sample.record(&text[at..]);
        let (mut scan, mut stretch, mut owed) = (Scan::new(), SHORTEST_STRETCH, 0);
        let mut missing = nfa.pattern_count();
        matched.fill(false);
        while missing > 0 && at <= text.len() {
            let strategy =
                self.tier(Goal::Exists).strategy.get().or_else(|| self.begin(Goal::Exists));
            let (start, last_start) = if self.bounds.at_start {
                (at, at)
            } else {
                let filter = self.filter(strategy, text.len() - at);
                let Some(start) = scan.candidate(filter, self.kernels, text, at) else { break };
                stretch =
                    if start - at < SHORTEST_STRETCH { 2 * stretch } else { SHORTEST_STRETCH };
                (start, start + stretch.max(owed))
            };
            let dfa = scratch.dfas.get(self, Semantics::All, Scope::Search);
            let stopped = dfa.each(nfa, text, (start, last_start), |pattern| {
                missing -= usize::from(!std::mem::replace(&mut matched[pattern], true));
                if missing == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            if self.bounds.at_start {
                break;
            }
            if strategy.is_none() {
                let work = time::CALL + time::attempt(stopped - start);
                self.spend(Goal::Exists, work, &mut scratch, Some(&text[start..]));
            }
            at = last_start + 1;
            // Text that was read past the stretch is read again, and pays for the next stretch.
            owed = stopped.saturating_sub(at);
        }
        missing < nfa.pattern_count()
    }
}
