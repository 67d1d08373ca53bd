//! Each pass over automata against a plain counterpart, on all small patterns.

mod alphabet;
mod budgets;
mod minimize;
mod passes;

use starlift_automata::nfa::{Nfa, Options, thompson};
use starlift_automata::{Mode, Scope, Semantics, Tags};
use starlift_syntax::internal::{Config, parse};

const ATOMS: &[&str] = &["a", "(b)", "[aé]", "(a|)", r"\b", "$", "(?m:^)"];
const SHAPES: &[&str] = &["XY", "X|Y", "(X)*Y", "(?:X|Y)+?b", "(?:X|Y){0,2}", "(X+)(Y*)a"];

fn nfa(patterns: &[&str]) -> Nfa {
    let parse = |pattern: &&str| parse(pattern, &Config::default()).unwrap();
    thompson(&patterns.iter().map(parse).collect::<Vec<_>>(), Options::default()).unwrap()
}

/// Every shape around every two atoms, and each two atoms as a set.
fn small_nfas() -> impl Iterator<Item = (String, Nfa)> {
    ATOMS.iter().flat_map(|x| ATOMS.iter().map(move |y| (*x, *y))).flat_map(|(x, y)| {
        let patterns = SHAPES.iter().map(move |shape| shape.replace('X', x).replace('Y', y));
        let singles = patterns.map(|pattern| (pattern.clone(), nfa(&[&pattern])));
        singles.chain([(format!("the set {x}, {y}"), nfa(&[x, y]))])
    })
}

/// The modes that searches and generated code use.
fn modes() -> impl Iterator<Item = Mode> {
    use {Scope::*, Semantics::*};
    let modes = [
        (First, Anchored, Tags::None),
        (First, Anchored, Tags::Groups),
        (First, Search, Tags::Start),
        (First, Search, Tags::Groups),
        (Longest, Anchored, Tags::Groups),
        (Longest, Search, Tags::Groups),
        (Whole, Anchored, Tags::Groups),
        (Earliest, Search, Tags::None),
    ];
    modes.into_iter().map(|(semantics, scope, tags)| Mode { semantics, scope, tags })
}
