//! Symbols that are written together, as books on automata write `S -> aSb`.
//!
//! That is taken to be meant where each rule's name is one capital, and an undefined word has such
//! names for all its capitals. So `NUMBER` stays whole beside a rule `E`.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::{Gap, Lexeme, Rule, Spelled, Word};

const PRIMES: [char; 3] = ['\'', '′', '’'];

/// Parts such words, and returns whether there were any.
pub(super) fn separate(rules: &mut [Rule], defined: &HashSet<Rc<str>>) -> bool {
    let is_capital =
        |name: &str| name.trim_end_matches(PRIMES).parse().is_ok_and(char::is_uppercase);
    if !rules.iter().all(|rule| is_capital(&rule.name)) {
        return false;
    }
    let mut has_joined = false;
    replace(rules, defined, |word| {
        // Each piece is a capital with its primes, or all up to the next capital.
        let (mut pieces, mut rest) = (Vec::new(), word);
        while let Some(first) = rest.chars().next() {
            let after = match first.is_uppercase() {
                true => rest[first.len_utf8()..].trim_start_matches(PRIMES),
                false => rest.trim_start_matches(|c: char| !c.is_uppercase()),
            };
            pieces.push(rest[..rest.len() - after.len()].to_owned());
            rest = after;
        }
        let is_joined = pieces.len() > 1
            && pieces.iter().all(|piece| !is_capital(piece) || defined.contains(&**piece));
        has_joined |= is_joined;
        is_joined.then_some(pieces)
    });
    if !has_joined {
        return false;
    }
    // With the tokens `a` and `ab` the lexer would have to guess. A word such as `id`, whose letters
    // occur nowhere else, can stay one token.
    let lexemes = rules.iter().flat_map(|rule| &rule.body);
    let words: HashSet<_> =
        lexemes.filter_map(|lexeme| lexeme.undefined(defined).cloned()).collect();
    let mut uses = HashMap::<char, usize>::new();
    for word in words.iter().filter(|word| !word.contains(char::is_uppercase)) {
        HashSet::<char>::from_iter(word.chars())
            .into_iter()
            .for_each(|c| *uses.entry(c).or_default() += 1);
    }
    replace(rules, defined, |word| {
        let is_shared = !word.contains(char::is_uppercase) && word.chars().any(|c| uses[&c] > 1);
        is_shared.then(|| word.chars().map(String::from).collect())
    });
    true
}

/// Replaces each undefined name for which there are `pieces`.
fn replace(
    rules: &mut [Rule],
    defined: &HashSet<Rc<str>>,
    mut pieces: impl FnMut(&str) -> Option<Vec<String>>,
) {
    for rule in rules {
        for lexeme in std::mem::take(&mut rule.body) {
            let Some(pieces) = lexeme.undefined(defined).and_then(|word| pieces(word)) else {
                rule.body.push(lexeme);
                continue;
            };
            rule.body.extend(pieces.into_iter().enumerate().map(|(nth, piece)| Lexeme {
                word: Word::Symbol(Spelled::Name(piece.into())),
                gap: if nth == 0 { lexeme.gap } else { Gap::None },
                ..lexeme
            }));
        }
    }
}
