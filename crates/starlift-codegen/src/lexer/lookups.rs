//! Tokens that a table tells apart faster than states do.
//!
//! A lexer's time goes to mispredicted branches. With `if`, `int` and `[a-z]+` in one DFA, each
//! letter of a name is a choice that the processor must guess. Without the keywords, a name is one
//! vector loop, and a hash then finds the keyword with no branch. Likewise `(`, `)` and `;` can share
//! one state, so that the jump to it is easy to guess, and their byte then gives the token.
//!
//! Neither changes where a token ends: the rules that are taken out match nothing that the others do
//! not. What a table holds is what the original rules answer for that text.

use std::collections::BTreeMap;

use starlift_runtime::ByteSet;
use starlift_syntax::internal::{ByteRanges, Class, Hir, HirKind, Parsed};

use super::{Keywords, Role, Rule};
use crate::Error;
use crate::simulation::first_bytes;
use crate::source::Patterns;

/// With fewer rules than this, their states cost less than a table does.
const MIN_RULES: usize = 3;
/// A keyword may have classes this small, as in `[iu]8`.
pub(super) const SMALL_CLASS: usize = 4;

/// What to do after the automaton has accepted one of two particular rules.
#[derive(Clone, Debug, Default)]
pub struct Lookups {
    /// The words that one rule also matches.
    pub keywords: Option<Keywords>,
    /// The tokens of one byte.
    pub bytes: Option<ByteTokens>,
}

/// The rules that match one byte, merged.
#[derive(Clone, Debug)]
pub struct ByteTokens {
    /// The rule that the automaton accepts for all of them.
    pub host: usize,
    /// The token of each byte, up to the highest that has one.
    pub tokens: Vec<u16>,
}

impl Lookups {
    /// Takes out of `parsed`, which is what `original` was built from, what the tables will find.
    pub(super) fn extract(
        rules: &[Rule],
        parsed: &mut [Parsed],
        original: &Patterns,
    ) -> Result<Lookups, Error> {
        // Where a rule with an assertion can begin, the winner depends on more than the token's text.
        let asserting: Vec<_> =
            parsed.iter().filter(|rule| !rule.hir.looks().is_empty()).cloned().collect();
        let unsure = first_bytes(original.with(&asserting)?.nfa());
        // The rules in a dictionary match nothing here.
        let is_plain = |&(index, rule): &(usize, &Parsed)| {
            rules[index].role == Role::Token && rule.hir.min_len().is_some()
        };
        let (mut singles, mut words) = (Vec::new(), Vec::new());
        for (index, rule) in parsed.iter().enumerate().filter(is_plain) {
            let is_sure = |word: &Vec<u8>| !unsure.contains(word[0]);
            if let Some(bytes) = one_byte(&rule.hir) {
                singles.extend((bytes & unsure).is_empty().then_some(index));
            } else if let Some(all) = spellings(&rule.hir).filter(|all| all.iter().all(is_sure)) {
                words.push((index, all));
            }
        }
        let bytes = merge_bytes(&singles, parsed, original);
        let is_host = |rule: usize| !rules[rule].is_skipped() && !singles.contains(&rule);
        Ok(Lookups { keywords: lift_keywords(words, is_host, parsed, original)?, bytes })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.keywords.is_none() && self.bytes.is_none()
    }
}

/// Gives the first of `singles` the bytes on which any of them wins, and the others nothing.
fn merge_bytes(
    singles: &[usize],
    parsed: &mut [Parsed],
    original: &Patterns,
) -> Option<ByteTokens> {
    let (&host, mut winner) = (singles.first()?, original.winners());
    if singles.len() < MIN_RULES {
        return None;
    }
    let all: ByteSet = singles.iter().filter_map(|&rule| one_byte(&parsed[rule].hir)).collect();
    let (mut tokens, mut ranges) = (Vec::new(), Vec::new());
    for byte in all.iter() {
        if let Some(token) = winner(&[byte]).filter(|rule| singles.contains(rule)) {
            tokens.resize(byte.into(), host as u16);
            tokens.push(token as u16);
            ranges.push((byte, byte));
        }
    }
    singles.iter().for_each(|&rule| parsed[rule].hir = Hir::fail());
    parsed[host].hir = Hir::class(Class::Bytes(ByteRanges::from_ranges(ranges)));
    Some(ByteTokens { host, tokens })
}

/// Takes keywords out of `parsed`, and returns the table that finds them instead.
///
/// `words` has each rule that is only a short list of words, with that list. A rule can go if a
/// single other rule, its *host*, matches all its words once every list is gone, as `[a-z]+` does
/// for `if` and `else`. There is one table, so only the host with the most words is served.
/// `parsed` is left as it was if the result is `None`.
fn lift_keywords(
    words: Vec<(usize, Vec<Vec<u8>>)>,
    is_host: impl Fn(usize) -> bool,
    parsed: &mut [Parsed],
    original: &Patterns,
) -> Result<Option<Keywords>, Error> {
    let without = |lifted: &[(usize, Vec<Vec<u8>>)]| {
        let mut rest = parsed.to_vec();
        lifted.iter().for_each(|(rule, _)| rest[*rule].hir = Hir::fail());
        original.with(&rest)
    };
    let general = without(&words)?;
    let (mut general, mut by_host) = (general.winners(), BTreeMap::<_, Vec<_>>::new());
    for (rule, all) in words {
        let host = general(&all[0]).filter(|&host| is_host(host));
        if let Some(host) = host.filter(|_| all.iter().all(|word| general(word) == host)) {
            by_host.entry(host).or_default().push((rule, all));
        }
    }
    let count = |lifted: &[(usize, Vec<_>)]| lifted.iter().map(|rule| rule.1.len()).sum::<usize>();
    let Some((host, mut lifted)) = by_host.into_iter().max_by_key(|host| count(&host.1)) else {
        return Ok(None);
    };
    let mut room = Keywords::MAX_COUNT;
    lifted.retain(|(_, all)| room.checked_sub(all.len()).inspect(|&left| room = left).is_some());

    // Only the chosen lists are really taken out, so each word is tried again: the host must now
    // win it, and the table gives the rule that won it before.
    let rest = without(&lifted)?;
    let (mut before, mut after, mut table) = (original.winners(), rest.winners(), BTreeMap::new());
    for word in lifted.iter().flat_map(|rule| &rule.1) {
        match (before(word), after(word)) {
            (Some(token), Some(rule)) if rule == host => _ = table.insert(&word[..], token),
            // A list that stays has this word too, and would hide it from the table.
            _ => return Ok(None),
        }
    }
    let keywords = (table.len() >= MIN_RULES).then(|| Keywords::new(host, &table)).flatten();
    if keywords.is_some() {
        lifted.iter().for_each(|(rule, _)| parsed[*rule].hir = Hir::fail());
    }
    Ok(keywords)
}

/// The bytes of a pattern that is one byte.
fn one_byte(hir: &Hir) -> Option<ByteSet> {
    match hir.kind() {
        HirKind::Literal(bytes) if bytes.len() == 1 => Some(ByteSet::of(bytes[0])),
        HirKind::Class(class) => {
            Some(class.to_bytes()?.ranges().iter().map(|r| ByteSet::range(r.0, r.1)).collect())
        }
        _ => None,
    }
}

/// Every text that `hir` matches, if there are some, and they are few, short and ASCII.
pub(super) fn spellings(hir: &Hir) -> Option<Vec<Vec<u8>>> {
    let fit = |all: Vec<Vec<u8>>| {
        let fits = |word: &Vec<u8>| word.len() <= Keywords::MAX_LEN && word.is_ascii();
        ((1..=Keywords::MAX_COUNT).contains(&all.len()) && all.iter().all(fits)).then_some(all)
    };
    let either = |all: Vec<Vec<u8>>, sub| fit([all, spellings(sub)?].concat());
    match hir.kind() {
        HirKind::Empty => Some(vec![Vec::new()]),
        HirKind::Literal(bytes) => fit(vec![bytes.to_vec()]),
        HirKind::Class(_) => {
            let bytes = one_byte(hir).filter(|bytes| bytes.len() <= SMALL_CLASS)?;
            fit(bytes.iter().map(|byte| vec![byte]).collect())
        }
        HirKind::Capture(group) => spellings(&group.sub),
        HirKind::Alternation(subs) => subs.iter().try_fold(Vec::new(), either),
        HirKind::Repeat(repeat) if repeat.max == Some(1) => either(vec![Vec::new()], &repeat.sub),
        HirKind::Concat(subs) => subs.iter().try_fold(vec![Vec::new()], |starts, sub| {
            let ends = spellings(sub)?;
            let joined = starts.iter().flat_map(|a| ends.iter().map(|b| [&a[..], b].concat()));
            fit(joined.take(Keywords::MAX_COUNT + 1).collect())
        }),
        HirKind::Look(_) | HirKind::Around(_) | HirKind::Atomic(_) | HirKind::Repeat(_) => None,
    }
}
