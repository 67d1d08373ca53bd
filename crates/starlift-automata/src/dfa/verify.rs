//! The invariants of a DFA, checked in tests. The last one is what back ends rely on to keep
//! registers in SSA values: no register is read before it is assigned.

use std::collections::BTreeSet;

use starlift_runtime::ByteSet;

use super::{ActionId, Branch, Dfa, Source, Target};
use crate::{Node, Register, StateId};

impl Dfa {
    /// Returns the first broken invariant.
    pub fn verify(&self) -> Result<(), String> {
        let mut assigned: Vec<Option<BTreeSet<Register>>> = vec![None; self.state_count()];
        assigned[0] = Some(BTreeSet::new());
        let mut pending = vec![Dfa::START];
        while let Some(id) = pending.pop() {
            self.verify_row(id).map_err(|what| format!("{id}: {what}"))?;
            for edge in self.edges(id) {
                let mut now = assigned[id.index()].clone().unwrap_or_default();
                let action = self.action(edge);
                let writes = action.writes.iter().map(|&(_, source)| (None, source));
                for (to, source) in writes.chain(action.moves.iter().map(|m| (Some(m.0), m.1))) {
                    if matches!(source, Source::Register(from) if !now.contains(&from)) {
                        return Err(format!("{id}: {source} is read before it is assigned"));
                    }
                    now.extend(to);
                }
                let Target::State(next) = edge.target else { continue };
                let known = &mut assigned[next.index()];
                let common = known.as_ref().map(|known| known & &now).unwrap_or(now);
                if known.as_ref() != Some(&common) {
                    *known = Some(common);
                    pending.push(next);
                }
            }
        }
        match assigned.iter().position(Option::is_none) {
            Some(index) => Err(format!("{} is unreachable", StateId::new(index))),
            None => Ok(()),
        }
    }

    fn verify_row(&self, id: StateId) -> Result<(), &'static str> {
        let sets = || self.branches(id).iter().map(|branch| branch.bytes);
        let is_divided = match self.node(id).outcomes() {
            Some(count) => sets().count() == count && sets().all(|bytes| bytes.is_empty()),
            None => {
                sets().collect::<ByteSet>() == ByteSet::ALL
                    && sets().map(|bytes| bytes.len()).sum::<usize>() == ByteSet::ALL.len()
                    && sets().position(|bytes| bytes.is_empty()) == Some(sets().count() - 1)
            }
        };
        if !is_divided {
            return Err("its edges overlap, or some are missing");
        }
        for &Branch { bytes, edge, .. } in self.branches(id) {
            let action = self.action(edge);
            if action.accept.is_none() && !action.writes.is_empty() {
                return Err("an edge writes slots without accepting");
            }
            if action.moves.iter().any(|(to, _)| to.index() >= self.register_count) {
                return Err("an edge assigns to no register");
            }
            let Target::State(next) = edge.target else { continue };
            if next.index() >= self.state_count() {
                return Err("an edge leads to no state");
            }
            let target = self.node(next);
            if target == Node::Behind {
                return Err("an edge leads to a state that looks behind");
            }
            if self.node(id).advances_to(target) {
                if bytes.is_empty() {
                    return Err("an edge reads past the end");
                }
            } else if edge.action != ActionId::NONE {
                return Err("an edge acts without reading");
            }
        }
        Ok(())
    }
}
