//! The questions of a search automaton in words, such as `followed by “px”`.
//!
//! The compiler numbers its questions and does not keep where they came from. So each look-around of the
//! pattern is compiled again on its own, and a question with the same automaton gets its words.

use std::collections::HashMap;

use starlift_automata::nfa::{self, Nfa, Question};
use starlift_plan::Pipeline;
use starlift_syntax::internal::{HirKind, PartKind};

use super::Written;
use super::located::bare;
use super::words::Reader;
use crate::machine::{Label, Machine};
use crate::subject::Pattern;

/// Nested look-around takes quadratic time here.
const MAX_COMPILED: usize = 64;

/// The words for each question, by its name, such as `q0`.
pub struct Questions(HashMap<String, String>);

impl Questions {
    /// Those of `nfa`, which is the search automaton of `pattern`.
    pub fn new(nfa: &Nfa, pattern: &Pattern, written: &Written<'_>) -> Questions {
        let (reader, mut known) = (Reader::new(written.source), HashMap::new());
        let (mut pending, mut arounds) = (vec![&written.root], Vec::new());
        while let Some(part) = pending.pop() {
            pending.extend(&part.subs);
            match &part.kind {
                PartKind::Around { .. } => arounds.push(part),
                PartKind::Leaf(hir)
                    if hir.looks().has_around() && !matches!(hir.kind(), HirKind::Atomic(_)) =>
                {
                    arounds.push(part)
                }
                _ => {}
            }
        }
        let options = nfa::Options {
            utf8: pattern.config.utf8,
            decodes: pattern.config.utf8,
            ..Default::default()
        };
        for part in arounds.iter().take(MAX_COMPILED) {
            let Ok(alone) = Pipeline::from_hir(vec![pattern.parsed.with(bare(part))], options)
            else {
                continue;
            };
            known.extend(
                alone
                    .nfa()
                    .questions()
                    .first()
                    .map(|question| (shape(question), reader.question(part))),
            );
        }
        let all = nfa.all_questions();
        // Any other question is that of an atomic group, or of a group inside look-around.
        let are_found =
            known.keys().all(|known| all.iter().any(|question| shape(question) == *known));
        let other = match are_found && arounds.len() <= MAX_COMPILED && !nfa.has_inner_groups() {
            true => "an earlier choice would match",
            false => "a test of the text around holds",
        };
        let words = |question: &Question| {
            known.get(&shape(question)).map_or(other, |words| words).to_owned()
        };
        Questions(all.iter().map(|question| (question.id().to_string(), words(question))).collect())
    }

    /// Turns each label `if q0` of `machine` into `if followed by “px” (q0)`.
    pub fn spell(&self, mut machine: Machine) -> Machine {
        for edge in machine.states.iter_mut().flat_map(|state| &mut state.edges) {
            if let Label::Probe(label) = &mut edge.label
                && let Some((condition, name)) = label.split_once(' ')
                && let Some(words) = self.0.get(name)
            {
                *label = format!("{condition} {words} ({name})");
            }
        }
        machine
    }
}

/// The side and the automaton of `question`, without the numbers of the questions that it asks.
fn shape(question: &Question) -> String {
    let is_name =
        |word: &&str| word.strip_prefix('q').is_some_and(|number| number.parse::<u32>().is_ok());
    let body = question.body().to_string();
    let words: Vec<_> = body.split([' ', '\n']).filter(|word| !is_name(word)).collect();
    format!("{:?} {}", question.side(), words.join(" "))
}
