//! Which of several patterns match. The anchored DFA tries each candidate of the filter, for as
//! long as that has cost less than the unanchored one would, which for hundreds of patterns is dear.
//! Otherwise that one reads a stretch, and the stretches grow where candidates are dense.

use std::ops::ControlFlow;

use starlift_automata::{Scope, Semantics};
use starlift_runtime::Scan;

use super::strategy::Goal;
use super::sweep::CHURN;
use super::tiers::time;
use super::{Core, tally};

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
        let (mut scan, mut stretch, mut read) = (Scan::new(), SHORTEST_STRETCH, 0);
        let (first, surcharge, mut spent) = (at, self.pipeline().sweep_surcharge() as u64, 0);
        let mut missing = nfa.pattern_count();
        matched.fill(false);
        while missing > 0 && at <= text.len() {
            let strategy =
                self.tier(Goal::Exists).strategy.get().or_else(|| self.begin(Goal::Exists));
            let (start, last_start, scope) = if self.bounds.at_start {
                (at, at, Scope::Anchored)
            } else {
                let filter = self.filter(strategy, text.len() - at);
                let Some(start) = scan.candidate(filter, self.kernels, text, at) else { break };
                let progress = (start - first) as u64;
                if spent <= progress + surcharge * (progress + SHORTEST_STRETCH as u64) {
                    (start, start, Scope::Anchored)
                } else {
                    let dense = start - at < SHORTEST_STRETCH;
                    stretch = if dense { (2 * stretch).min(text.len()) } else { SHORTEST_STRETCH };
                    (start, read.max(start + stretch), Scope::Search)
                }
            };
            let dfa = scratch.dfas.get(self, Semantics::All, scope);
            let (churned, searches) = (dfa.churn(), scope == Scope::Search);
            let starts = (start, if searches { last_start } else { usize::MAX });
            let stopped = dfa.each(nfa, text, starts, |pattern| {
                missing -= usize::from(!std::mem::replace(&mut matched[pattern], true));
                if missing == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            tally(start, stopped);
            if self.bounds.at_start {
                break;
            }
            let churn = dfa.churn() - churned;
            if !searches {
                spent += (Scan::FAILURE + stopped - start) as u64 + CHURN * churn;
            }
            if strategy.is_none() {
                let work = time::CALL + time::attempt(stopped - start) + time::churning(churn);
                self.spend(Goal::Exists, work, &mut scratch, Some(&text[start..]));
            }
            at = last_start + 1;
            // Text that was read past the stretch is read again, so the next stretch covers it.
            read = read.max(stopped);
        }
        missing < nfa.pattern_count()
    }
}
