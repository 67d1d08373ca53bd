//! Finds rows of states that each have one likely way on, and tests their bytes together: one
//! check of the length, and for literal bytes one comparison for up to eight.

use arrayvec::ArrayVec;
use starlift_automata::dfa::{ActionId, Dfa, Edge, Target};
use starlift_automata::{Node, StateId};
use starlift_runtime::ByteSet;

use super::dispatch::Tables;
use super::profile::{Profile, Shapes};
use super::{Chain, Word};

/// Shorter chains save less than their second copy of the code costs.
const MIN_LEN: usize = 3;
/// Bounds how far off the reported stopping position is, and the work redone after a failure.
const MAX_LEN: usize = 40;
/// The share that the way on must have among the edges that do not simply stop.
const LIKELY: f64 = 0.9;

/// The chain that begins at `head`, if one is long enough. Marks the states inside it as `crossed`, and
/// crosses none that is marked already.
///
/// It follows each state's heaviest edge, as long as that is likely and has no action. The chain is
/// *exact* if each of its states has no other edge but to stop, as for the literal `hello`: a
/// failed test then ends the attempt. In `hel(?:lo|p)`, a chain that went on through `lo` would not
/// be exact. After a failure, `head` would have to dispatch as usual, and every state would need
/// its code.
pub(super) fn plan(
    dfa: &Dfa,
    head: StateId,
    profile: &Profile,
    crossed: &mut [bool],
    tables: &mut Tables,
) -> Option<Chain> {
    let (mut sets, mut states) = (ArrayVec::<_, MAX_LEN>::new(), ArrayVec::<_, MAX_LEN>::new());
    let (mut exact, mut id) = (true, head);
    while !sets.is_full() && dfa.node(id) == Node::Read && !crossed[id.index()] {
        let edges = || profile.edges(id).iter().filter(|edge| edge.1 != Edge::STOP);
        let Some(&(bytes, Edge { action: ActionId::NONE, target: Target::State(next) }, weight)) =
            edges().next()
        else {
            break;
        };
        let only = edges().count() == 1 && dfa.at_edge(id) == Edge::STOP;
        // An exact chain is worth more than a longer one, as the states in it need no code.
        let spoils = !only
            && (profile.shapes == Shapes::Quick
                || exact && sets.len() >= MIN_LEN
                || profile.is_cold(id));
        let total = || edges().map(|edge| edge.2).sum::<f64>();
        let loops = next == id || states.contains(&next);
        if spoils || loops || weight < LIKELY * total() || dfa.node(next) != Node::Read {
            break;
        }
        exact &= only;
        sets.push(bytes);
        states.push(std::mem::replace(&mut id, next));
    }
    if sets.len() < MIN_LEN {
        return None;
    }
    states[1..].iter().for_each(|state| crossed[state.index()] = true);
    let mut chain =
        Chain { len: sets.len(), words: Vec::new(), bytes: Vec::new(), target: id, exact };
    // Neighboring sets that each have a mask are compared together, as words. The others are tested
    // one by one.
    let masks: ArrayVec<_, MAX_LEN> = sets.iter().map(|&set| as_mask(set)).collect();
    let mut offset = 0;
    for group in masks.chunk_by(|a, b| a.is_some() && b.is_some()) {
        if group.len() == 1 {
            if sets[offset] != ByteSet::ALL {
                chain.bytes.push((offset, tables.test(sets[offset], ByteSet::EMPTY)));
            }
        } else {
            // The last word overlaps the one before it, so that all have one width. Seven bytes are
            // tested as two words of four, at offsets 0 and 3.
            let width = 1 << group.len().min(8).ilog2();
            for start in (0..group.len()).step_by(width).map(|start| start.min(group.len() - width))
            {
                let (ignored, value) = (group[start..start + width].iter().flatten()).rfold(
                    (0, 0),
                    |(a, b), &(ignored, value)| {
                        (a << 8 | u64::from(ignored), b << 8 | u64::from(value))
                    },
                );
                chain.words.push(Word { offset: offset + start, width, ignored, value });
            }
        }
        offset += group.len();
    }
    Some(chain)
}

/// `(ignored, value)`, if the members are just the bytes with `byte | ignored == value`.
///
/// The bits in which members differ are ignored: `[Aa]` is 0x41 and 0x61, which gives
/// `(0x20, 0x61)`. With `n` such bits the test passes `2^n` bytes, so it is exact only if the set
/// has that many.
fn as_mask(set: ByteSet) -> Option<(u8, u8)> {
    let (zeros, ones) = (set.first()?, set.last()?);
    let (ignored, mut count) = (ones ^ zeros, 0);
    let fits = set.iter().inspect(|_| count += 1).all(|byte| byte | ignored == ones);
    (fits && count == 1 << ignored.count_ones()).then_some((ignored, ones))
}
