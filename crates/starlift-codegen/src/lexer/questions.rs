//! Look-ahead without a bound, such as the trailing context of `[a-z]+(?=\s*\()`.
//!
//! Bounded look-around is unfolded into states. For any other, a state calls a function with the
//! question's own automaton. The next byte mostly settles a question, and then there is no call: this one is
//! asked only where a blank follows a name.

use starlift_automata::dfa::Dfa;
use starlift_automata::nfa::Nfa;
use starlift_automata::{Mode, Node, QuestionId, Semantics};
use starlift_syntax::internal::Side;

use super::MODE;
use crate::matcher::BUDGET;
use crate::source::Determinized;
use crate::{Automaton, Error};

/// Each has a budget of its own.
const MAX_QUESTIONS: usize = 64;

/// The automaton of each question that `dfa`, which is that of `nfa`, may come to ask.
pub(super) fn compile(nfa: &Nfa, dfa: &Dfa) -> Result<Vec<(QuestionId, Automaton)>, Error> {
    let mut all = Vec::new();
    add(nfa, dfa, &mut all)?;
    Ok(all)
}

fn add(nfa: &Nfa, dfa: &Dfa, all: &mut Vec<(QuestionId, Automaton)>) -> Result<(), Error> {
    for state in dfa.ids() {
        let Node::Ask(id) = dfa.node(state) else { continue };
        let question = nfa.question(id);
        if all.iter().any(|known| known.0 == id) {
            continue;
        } else if question.side() == Side::Behind {
            return Err(Error::Unbounded("back"));
        } else if all.len() >= MAX_QUESTIONS {
            let cause = format!("it looks ahead without bound in over {MAX_QUESTIONS} places");
            return Err(Error::LexerTooLarge(cause));
        }
        let mode = Mode { semantics: Semantics::Earliest, ..MODE };
        let own = Determinized::new(question.body(), mode, BUDGET).map_err(Error::LexerTooLarge)?;
        add(question.body(), &own.minimal, all)?;
        all.push((id, own.plan(BUDGET, |_| ()).map_err(Error::LexerTooLarge)?));
    }
    Ok(())
}
