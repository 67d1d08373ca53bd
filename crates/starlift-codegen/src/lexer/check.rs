//! The rules that a lexer refuses, because they cannot do what they seem to.

use std::collections::{HashSet, VecDeque};

use starlift_automata::dfa::{Dfa, Target};
use starlift_automata::{Node, StateId};
use starlift_plan::BuildError;
use starlift_syntax::internal::{self as syntax, Hir, HirKind, Parsed};

use super::lazy::first_match_only;
use super::{Fault, MAX_RULES, MODE, Rule};
use crate::matcher::BUDGET;
use crate::source::Patterns;
use crate::{Error, Syntax};

pub(super) fn names_differ(rules: &[Rule]) -> Result<(), Fault> {
    let mut names = HashSet::new();
    let Some(second) = rules.iter().position(|rule| !names.insert(&rule.name)) else {
        return Ok(());
    };
    Err(Fault { rule: Some(second), error: Error::Duplicate(rules[second].name.clone()) })
}

/// The pattern of each rule.
pub(super) fn parse(rules: &[Rule], syntax: Syntax) -> Result<Vec<Parsed>, Fault> {
    if rules.len() > MAX_RULES {
        return Err(Fault {
            rule: Some(MAX_RULES),
            error: Error::TooManyRules(rules[MAX_RULES].name.clone()),
        });
    }
    if rules.is_empty() {
        return Err(Error::NoRules.into());
    }
    let config = syntax.config();
    let parse = |Rule { name, pattern, .. }: &Rule| match syntax::parse(pattern, &config) {
        Err(error) => Err(Error::Pattern(BuildError::Syntax(error)).in_token(name)),
        Ok(parsed) if parsed.hir.min_len() == Some(0) => Err(Error::EmptyToken(name.clone())),
        Ok(parsed) if parsed.flavor.has_keep => Err(Error::NeedsRunTime(r"`\K`").in_token(name)),
        Ok(parsed) => Ok(first_match_only(parsed.without_idle_possessives())),
    };
    let placed = |(index, rule)| parse(rule).map_err(|error| Fault { rule: Some(index), error });
    rules.iter().enumerate().map(placed).collect()
}

/// Calls `build` with the number of rules. If that fails, it bisects for the first rule with which it does.
pub(super) fn blaming<T>(
    rules: &[Rule],
    parsed: &[Parsed],
    build: impl Fn(usize) -> Result<T, Error>,
) -> Result<T, Fault> {
    let (mut good, mut bad) = (0, rules.len());
    let mut error = match build(bad) {
        Ok(built) => return Ok(built),
        Err(error) => error,
    };
    while bad - good > 1 {
        let middle = good.midpoint(bad);
        match build(middle) {
            Ok(_) => good = middle,
            Err(cause) => (bad, error) = (middle, cause),
        }
    }
    let name = &rules[good].name;
    let error = match error {
        Error::LexerTooLarge(cause) => {
            let counts = (0..bad).map(|rule| (largest_count(&parsed[rule].hir), rule));
            let counted = counts.max().filter(|most| most.0 >= LARGE_COUNT);
            Error::LastStraw {
                name: name.clone(),
                cause,
                counted: counted.map(|most| rules[most.1].name.clone()),
            }
        }
        other => other.in_token(name),
    };
    Err(Fault { rule: Some(good), error })
}

/// A count below this, as in `\\u[0-9a-f]{4}`, is hardly why a lexer is too large.
const LARGE_COUNT: u32 = 9;

fn largest_count(hir: &Hir) -> u32 {
    let inner = hir.children().iter().map(largest_count).max().unwrap_or(1);
    match hir.kind() {
        HirKind::Repeat(repeat) => inner.saturating_mul(repeat.max.unwrap_or(repeat.min).max(1)),
        _ => inner,
    }
}

/// Fails on the first rule that no edge of `dfa` accepts. Pruning has removed every accept that a
/// longer match is certain to replace.
pub(super) fn each_can_win(
    rules: &[Rule],
    parsed: &[Parsed],
    patterns: &Patterns,
    dfa: &Dfa,
) -> Result<(), Fault> {
    let mut wins = vec![false; rules.len()];
    for edge in dfa.ids().flat_map(|id| dfa.edges(id)) {
        dfa.action(edge).accept.inspect(|pattern| wins[pattern.index()] = true);
    }
    let Some(loser) = wins.iter().position(|wins| !wins) else { return Ok(()) };
    let alone = patterns.with(&parsed[loser..=loser])?.dfa(MODE, BUDGET).ok();
    let example = alone.and_then(|alone| shortest(&alone.minimal));
    let winner = example.and_then(|text| patterns.winners()(&text)).filter(|&rule| rule != loser);
    let error = Error::NeverWins {
        name: rules[loser].name.clone(),
        winner: winner.map(|winner| rules[winner].name.clone()),
    };
    Err(Fault { rule: Some(loser), error })
}

/// A shortest text that `dfa` accepts whole, breadth first. Assertions are taken to hold.
fn shortest(dfa: &Dfa) -> Option<Vec<u8>> {
    let mut seen = vec![false; dfa.state_count()];
    let mut queue = VecDeque::<(StateId, Vec<u8>)>::from([(Dfa::START, Vec::new())]);
    while let Some((id, text)) = queue.pop_front() {
        if dfa.node(id) == Node::Read && dfa.accepts_at_end(id) {
            return Some(text);
        }
        for (bytes, edge) in dfa.byte_edges(id) {
            if let Target::State(next) = edge.target
                && !std::mem::replace(&mut seen[next.index()], true)
            {
                let read = bytes.iter().take(dfa.node(id).advances_to(dfa.node(next)).into());
                queue.push_back((next, text.iter().copied().chain(read).collect()));
            }
        }
    }
    None
}
