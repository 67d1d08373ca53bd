//! A text, one character at a time, through the NFA and the DFAs.
//!
//! The NFA is simulated on its own, so a trace also works where the DFA is too large to build.

use std::fmt;

use starlift_runtime::ByteSet;
use starlift_syntax::internal::visible;

use crate::Error;
use crate::columns::align;
use crate::machine::Machine;
use crate::machine::alphabet::{Spelling, Unit};
use crate::machine::flat::Flat;
use crate::machine::passes::{MAX_MEMBERS, determinize};

/// The run of a text through a whole-string automaton.
///
/// `Display` gives a row for each character with the live states, then the verdict. For a rejected
/// text it says where the text failed, and what could have come there.
#[derive(Clone, Debug)]
pub struct Trace {
    rows: Vec<Vec<String>>,
    /// Why there are no DFA columns.
    no_dfa: Option<Error>,
    /// Why the text is rejected.
    failure: Option<String>,
}

impl Trace {
    /// Whether the whole text matches.
    pub fn accepted(&self) -> bool {
        self.failure.is_none()
    }

    pub(crate) fn new(nfa: &Machine, text: &str) -> Result<Trace, Error> {
        let (flat, alphabet) = (Flat::new(nfa), &nfa.alphabet);
        let hopeful = flat.hopeful();
        let passes = determinize(nfa, &flat);
        let dfa = passes.as_ref().ok().map(|passes| (&passes.dfa.0, passes.min.0.owners()));
        let noun = if alphabet.unit == Unit::Char { "character" } else { "byte" };

        let headings = ["step", "reads", "NFA states", "DFA", "minimal"].map(String::from);
        let mut rows = vec![headings[..if dfa.is_some() { 5 } else { 3 }].to_vec()];
        let mut row = |read: String, states: Vec<usize>, state: Option<usize>| {
            let mut row = vec![(rows.len() - 1).to_string(), read, nfa.set(&states)];
            if let Some((_, owners)) = &dfa {
                let both = [state, state.and_then(|state| owners.get(&state).copied())];
                row.extend(both.map(|id| id.map_or("-".into(), |id| id.to_string())));
            }
            rows.push(row);
        };
        let accepts = |live: &[usize]| live.iter().any(|&id| flat.vertices[id].accepting);
        let expected = |live: &[usize]| {
            let edges = live.iter().flat_map(|&id| &flat.vertices[id].reads);
            let symbols = edges.filter(|e| hopeful[e.1]).fold(ByteSet::EMPTY, |all, e| all | e.0);
            expectation(nfa, symbols, accepts(live))
        };

        let (mut live, mut state, mut listed) = (flat.closure([0]), Some(0), 0);
        row(String::new(), flat.states(&live), state);
        let mut failure = None;
        for (index, unit) in alphabet.unit.split(text).into_iter().enumerate() {
            let symbol = alphabet.symbol_of(unit);
            let next = flat.step(&live, symbol);
            listed += next.len();
            if listed > MAX_MEMBERS {
                let cause = format!("the trace would list over {MAX_MEMBERS} NFA states");
                return Err(Error::new(cause + "; try a shorter text"));
            }
            state = dfa.as_ref().and_then(|(dfa, _)| dfa.states[state?].next(symbol));
            let shown = quote(&alphabet.unit.join([unit].into_iter()));
            row(shown.clone(), flat.states(&next), state);
            if !next.iter().any(|&id| hopeful[id]) {
                failure = Some(format!("at {noun} {}, {shown}: {}", index + 1, expected(&live)));
                break;
            }
            live = next;
        }
        if failure.is_none() && !accepts(&live) {
            failure = Some(format!("at the end of the text: {}", expected(&live)));
        }
        Ok(Trace { rows, no_dfa: passes.as_ref().err().cloned(), failure })
    }
}

/// What could have come next.
pub fn expectation(machine: &Machine, symbols: ByteSet, or_end: bool) -> String {
    let label = || machine.alphabet.label(symbols, Spelling::Short);
    match (symbols.is_empty(), or_end) {
        (true, false) => "no text is accepted".into(),
        (true, true) => "expected the end of the text".into(),
        (false, false) => format!("expected {}", label()),
        (false, true) => format!("expected {} or the end of the text", label()),
    }
}

/// `text` in double quotes, with escapes as in a pattern.
pub fn quote(text: &[u8]) -> String {
    let chunks = text.utf8_chunks().map(|chunk| {
        let valid = visible(&chunk.valid().replace('\\', r"\\").replace('"', "\\\""));
        chunk.invalid().iter().fold(valid, |text, byte| format!(r"{text}\x{byte:02X}"))
    });
    format!("\"{}\"", chunks.collect::<String>())
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&align(&self.rows))?;
        if let Some(cause) = &self.no_dfa {
            writeln!(f, "no DFA is shown: {cause}")?;
        }
        match &self.failure {
            None => writeln!(f, "accepted"),
            Some(failure) => writeln!(f, "rejected {failure}"),
        }
    }
}
