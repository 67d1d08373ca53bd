//! Turns a graph of states into loops and labelled blocks, so that each edge is a `break` or a
//! `continue` and becomes a direct jump.
//!
//! The strongly connected components are put in topological order. One with a single entry is a
//! loop, whose body is laid out in the same way without the edges to that entry. Any other is a
//! `match` on a state variable. A block then ends just before each target of a forward edge, and
//! begins before the first of its sources.
//!
//! With edges from 0 to 1 and 2, and from 1 to itself and 2:
//!
//! ```text
//! 's2: {
//!     's1: {
//!         state 0: break 's1, or break 's2
//!     }
//!     'l1: loop {
//!         state 1: continue 'l1, or break 's2
//!     }
//! }
//! state 2
//! ```

/// rustc and its lints recurse over nested blocks. Past this depth, all states share one `match`.
const MAX_DEPTH: usize = 48;

#[derive(Debug)]
pub(super) enum Item {
    State(usize),
    /// Begins with its entry.
    Loop(Vec<Item>),
    /// A cycle that can be entered at several states, which no loop can express.
    Switch(Vec<usize>),
    /// Breaking out of it leads to the item that begins with this state.
    Block(usize, Vec<Item>),
}

/// The layout of the states that state 0 reaches.
pub(super) fn arrange(successors: &[Vec<usize>]) -> Vec<Item> {
    let order = reverse_postorder(successors);
    let mut predecessors = vec![Vec::new(); successors.len()];
    for &from in &order {
        successors[from].iter().for_each(|&to| predecessors[to].push(from));
    }
    let arranged = Graph { predecessors }.sequence(&order, None, MAX_DEPTH);
    arranged.map_or_else(|| vec![Item::Switch(order)], |(items, _)| items)
}

fn reverse_postorder(successors: &[Vec<usize>]) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::new(), vec![false; successors.len()]);
    seen[0] = true;
    let mut path = vec![(0, successors[0].iter())];
    while let Some((state, rest)) = path.last_mut() {
        match rest.find(|&&next| !seen[next]) {
            Some(&next) => {
                seen[next] = true;
                path.push((next, successors[next].iter()));
            }
            None => {
                order.push(*state);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}

struct Graph {
    predecessors: Vec<Vec<usize>>,
}

/// Where a state stands in the sequence that is being laid out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Outside,
    Unknown,
    Component(usize),
}

impl Graph {
    /// Lays out `states`, which are in reverse postorder, ignoring the edges to `header`. Returns
    /// the items and their depth, unless that would exceed `room`.
    fn sequence(
        &self,
        states: &[usize],
        header: Option<usize>,
        room: usize,
    ) -> Option<(Vec<Item>, usize)> {
        let sources =
            |state| if Some(state) == header { &[][..] } else { &self.predecessors[state] };
        let mut places = vec![Place::Outside; self.predecessors.len()];
        states.iter().for_each(|&state| places[state] = Place::Unknown);
        // Each item with the last component in it, and its depth.
        let mut items: Vec<(Item, usize, usize)> = Vec::new();
        for (number, &head) in states.iter().enumerate() {
            if places[head] != Place::Unknown {
                continue;
            }
            // Kosaraju: of the states not yet placed, those that reach the first are its component.
            let here = Place::Component(number);
            places[head] = here;
            // The walk back along the edges also finds the `earliest` component with an edge into
            // this one, whether this one has a cycle, and whether it is entered anywhere but at
            // `head`.
            let (mut pending, mut earliest, mut cyclic, mut side_entry) =
                (vec![head], number, false, false);
            while let Some(state) = pending.pop() {
                for &source in sources(state) {
                    match places[source] {
                        Place::Unknown => {
                            places[source] = here;
                            pending.push(source);
                        }
                        Place::Component(other) => earliest = earliest.min(other),
                        Place::Outside => {}
                    }
                    cyclic |= places[source] == here;
                    side_entry |= places[source] != here && state != head;
                }
            }
            // Every item from the one that holds `earliest` on goes into a block that ends here, so
            // each edge to this component can break out of it. Items are taken whole, earlier
            // blocks too, so blocks nest and never cross.
            let inner = items.split_off(items.partition_point(|item| item.1 < earliest));
            if let Some(&(_, last, _)) = inner.last() {
                let depth = 1 + inner.iter().map(|item| item.2).max().unwrap_or(0);
                room.checked_sub(depth)?;
                let body = inner.into_iter().map(|item| item.0).collect();
                items.push((Item::Block(head, body), last, depth));
            }
            let members =
                || states[number..].iter().copied().filter(|&s| places[s] == here).collect();
            let (item, depth) = match (cyclic, side_entry) {
                (false, _) => (Item::State(head), 0),
                (true, true) => (Item::Switch(members()), 0),
                (true, false) => {
                    let members: Vec<usize> = members();
                    let (body, depth) =
                        self.sequence(&members, Some(head), room.checked_sub(1)?)?;
                    (Item::Loop(body), depth + 1)
                }
            };
            items.push((item, number, depth));
        }
        let depth = items.iter().map(|item| item.2).max().unwrap_or(0);
        Some((items.into_iter().map(|item| item.0).collect(), depth))
    }
}

impl Item {
    /// The state that names it.
    pub(super) fn head(&self) -> usize {
        match self {
            Item::State(state) => *state,
            Item::Switch(states) => states[0],
            Item::Loop(body) | Item::Block(_, body) => body[0].head(),
        }
    }
}
