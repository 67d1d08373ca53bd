//! Decides which self-loops become vector loops. One costs about as much as a mispredicted branch
//! and then has none, so it wins where stays are long or of changing length. The set is tested as
//! a few ranges, which needs no more than SSE2; bytes that are left out take the ordinary edge.

use starlift_automata::dfa::{Dfa, Target};
use starlift_automata::{Node, StateId};
use starlift_runtime::ByteSet;

use super::VectorLoop;
use super::profile::{Profile, Shapes, modelled};

/// Enough for `\w`. Each costs three instructions.
const MAX_RANGES: usize = 4;
/// The times below are in bytes of a scalar loop, about a cycle and a half each.
const VECTOR_TIME: u64 = 9;
const MISPREDICTION_TIME: u64 = 12;
/// With a mean stay of more bytes than this, many take a second vector.
const LONG_STAY: u64 = 11;
/// With no profile, loops over fewer bytes than this (blanks, say) are taken to be short.
const LARGE_SET: usize = 10;

pub(super) fn plan(dfa: &Dfa, id: StateId, profile: &Profile) -> Option<VectorLoop> {
    let &(bytes, edge, _) =
        profile.edges(id).iter().find(|edge| edge.1.target == Target::State(id))?;
    if dfa.node(id) != Node::Read || profile.is_cold(id) && profile.shapes == Shapes::Best {
        return None;
    }
    let stats = profile.stays(id);
    // A scalar loop pays for each byte, and for a misprediction whenever a stay differs in length
    // from the one before. A vector loop pays about the same for each stay.
    let pays = match stats.count {
        0 => bytes.len() >= LARGE_SET,
        count => stats.bytes + MISPREDICTION_TIME * stats.surprises > VECTOR_TIME * count,
    };
    if !(pays || profile.shapes == Shapes::Every) || !dfa.action(edge).is_repeatable() {
        return None;
    }
    let is_long = profile.shapes == Shapes::Every || stats.bytes > LONG_STAY * stats.count;
    let (mut ranges, stops) = (bytes.ranges().collect::<Vec<_>>(), || (!bytes).ranges());
    // Test whichever has fewer ranges, the bytes that stay or those that stop: `[^"]` is one range
    // of stops. Stops must be listed in full, but of the bytes that stay, the lightest ranges may
    // be dropped. They merely end the vector loop early.
    if stops().count() < ranges.len().min(MAX_RANGES + 1) {
        ranges.clear();
        ranges.extend(stops());
        return Some(VectorLoop { ranges, negated: true, action: edge.action, is_long });
    }
    if ranges.len() > MAX_RANGES {
        let weight = |&(first, last): &(u8, u8)| modelled(ByteSet::range(first, last), edge);
        ranges.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
        ranges.truncate(MAX_RANGES);
        ranges.sort_unstable();
    }
    Some(VectorLoop { ranges, negated: false, action: edge.action, is_long })
}
