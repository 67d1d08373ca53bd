//! Finds groups of states between which the text moves unpredictably, and packs each group's
//! transitions in a word for each byte. Crossing them then takes one shift a byte and no branch
//! but the one that leaves. Only a sample of real text can show that this pays.

use starlift_automata::dfa::{ActionId, Dfa, Edge, Target};
use starlift_automata::{Node, StateId};

use super::dispatch::Tables;
use super::profile::{Profile, Shapes};
use super::{VectorLoop, Walk};

/// The times below are in bytes of a scalar loop. A choice among edges is mispredicted somewhat
/// less often than their shares suggest, so this is less than a misprediction's full cost.
const CHOICE_TIME: f64 = 8.0;
/// Leaving goes through a jump table, and reads the byte again.
const LEAVING_TIME: f64 = 14.0;
/// What a byte takes longer in a walk than on a predicted branch, and than in a vector loop.
const STEP_TIME: [f64; 2] = [0.4, 1.3];
/// Each walk has a table of 2 KiB.
const MAX_WALKS: usize = 4;
/// The states from which to try growing a walk. Some are in an earlier walk by their turn, and some
/// gain too little, so there are a few for each walk.
const MAX_SEEDS: usize = 4 * MAX_WALKS;
/// A walk must save more than this, which keeps a handful of visits from counting as evidence.
const MIN_GAIN: f64 = 32.0 * CHOICE_TIME;

/// The edges of a state that a walk could take, each with its weight, and the weight of them all.
struct Choices {
    edges: Vec<(StateId, f64)>,
    total: f64,
}

/// `taken` marks the states that may not be in a walk, and gains those that now are.
pub(super) fn plan(
    dfa: &Dfa,
    profile: &Profile,
    vector_loops: &[Option<VectorLoop>],
    taken: &mut [bool],
    tables: &mut Tables,
) -> Vec<Walk> {
    if profile.shapes == Shapes::Quick || !profile.has_evidence() {
        return Vec::new();
    }
    let choices: Vec<Choices> = dfa
        .ids()
        .map(|id| {
            let usable = dfa.node(id) == Node::Read && !profile.is_cold(id);
            let all = if usable { profile.edges(id) } else { &[] };
            let edges =
                all.iter().filter_map(|&(_, edge, weight)| Some((plain(dfa, edge)?, weight)));
            Choices { edges: edges.collect(), total: all.iter().map(|edge| edge.2).sum() }
        })
        .collect();
    // The time that a walk over `states` would have saved. A branch predictor is taken to guess
    // each state's likeliest edge inside the walk, so the other edges inside are mispredictions
    // that the walk avoids. Against that, every step inside is a little slower, and every edge out
    // pays for leaving.
    let gain = |states: &[StateId]| -> f64 {
        let of = |id: &StateId| {
            let Choices { edges, total } = &choices[id.index()];
            let mut inside =
                edges.iter().filter(|edge| states.contains(&edge.0)).map(|edge| edge.1);
            let (likeliest, others) = (inside.next().unwrap_or(0.0), inside.sum::<f64>());
            let step = STEP_TIME[usize::from(vector_loops[id.index()].is_some())];
            others * CHOICE_TIME
                - (likeliest + others) * step
                - (total - likeliest - others) * LEAVING_TIME
        };
        states.iter().map(of).sum()
    };

    // Walks grow from the states whose choices are hardest to guess.
    let surprise =
        |id: &StateId| choices[id.index()].edges.iter().skip(1).map(|e| e.1).sum::<f64>();
    let mut seeds: Vec<StateId> = dfa.ids().filter(|id| surprise(id) > 0.0).collect();
    seeds.sort_by(|a, b| surprise(b).total_cmp(&surprise(a)));
    let mut walks = Vec::new();
    for seed in seeds.into_iter().take(MAX_SEEDS) {
        if taken[seed.index()] || walks.len() == MAX_WALKS {
            continue;
        }
        // Grow along the heaviest edge out, and keep the best size.
        let mut states = vec![seed];
        while states.len() < Walk::MAX_STATES {
            let out = states.iter().flat_map(|id| &choices[id.index()].edges);
            let out = out.filter(|(to, _)| {
                !taken[to.index()] && !states.contains(to) && !profile.is_cold(*to)
            });
            let Some(&(next, _)) = out.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            states.push(next);
        }
        if profile.shapes != Shapes::Every {
            let sizes = (2..=states.len()).map(|len| (len, gain(&states[..len])));
            match sizes.max_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((len, gain)) if gain > MIN_GAIN => states.truncate(len),
                _ => continue,
            }
        }
        states.iter().for_each(|id| taken[id.index()] = true);
        walks.push(Walk { table: tables.add_words(rows(dfa, &states)), states });
    }
    walks
}

/// The target of an edge that does nothing but read its byte.
fn plain(dfa: &Dfa, edge: Edge) -> Option<StateId> {
    match edge {
        Edge { action: ActionId::NONE, target: Target::State(to) }
            if dfa.node(to) == Node::Read =>
        {
            Some(to)
        }
        _ => None,
    }
}

/// For each byte, its word: see [`Walk`].
fn rows(dfa: &Dfa, states: &[StateId]) -> [u64; 256] {
    std::array::from_fn(|byte| {
        states.iter().rfold(0, |row, &id| {
            let next = plain(dfa, dfa.edge(id, byte as u8))
                .and_then(|to| states.iter().position(|&s| s == to));
            row << Walk::BITS | next.map_or(Walk::LEAVE, |index| (index * Walk::BITS) as u64)
        })
    })
}
