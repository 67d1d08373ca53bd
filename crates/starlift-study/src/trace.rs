//! A text, one character at a time, through the NFA and the DFAs.
//!
//! The NFA is simulated on its own, so a trace also works where the DFA is too large to build.

use std::fmt;

use starlift_runtime::ByteSet;
use starlift_syntax::internal::visible;

use crate::Error;
use crate::columns::align;
use crate::machine::Machine;
use crate::machine::alphabet::Spelling;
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
        let flat = Flat::new(nfa);
        let passes = determinize(nfa, &flat);
        let dfa = passes.as_ref().ok().map(|passes| (&passes.dfa.0, passes.min.0.owners()));
        let headings = ["step", "reads", "NFA states", "DFA", "minimal"].map(String::from);
        let mut rows = vec![headings[..if dfa.is_some() { 5 } else { 3 }].to_vec()];
        let (mut state, mut listed) = (Some(0), 0);
        let failure = follow(nfa, &flat, text, |read, live| {
            listed += live.len();
            if listed > MAX_MEMBERS {
                let cause = format!("the trace would list over {MAX_MEMBERS} NFA states");
                return Err(Error::new(cause + "; try a shorter text"));
            }
            let shown = read.map_or(String::new(), |(_, bytes)| quote(bytes));
            let mut row = vec![(rows.len() - 1).to_string(), shown, nfa.set(&flat.states(live))];
            if let Some((dfa, owners)) = &dfa {
                state = read.map_or(state, |(symbol, _)| dfa.states[state?].next(symbol));
                let both = [state, state.and_then(|state| owners.get(&state).copied())];
                row.extend(both.map(|id| id.map_or("-".into(), |id| id.to_string())));
            }
            rows.push(row);
            Ok(())
        })?;
        Ok(Trace { rows, no_dfa: passes.as_ref().err().cloned(), failure })
    }
}

/// Runs `text` through the NFA, and says where and why it is rejected, if it is. `visit` is given
/// the live vertices at the start, and then after each symbol with its bytes.
pub fn follow(
    nfa: &Machine,
    flat: &Flat,
    text: &str,
    mut visit: impl FnMut(Option<(u8, &[u8])>, &[usize]) -> Result<(), Error>,
) -> Result<Option<String>, Error> {
    let hopeful = flat.hopeful();
    let accepts = |live: &[usize]| live.iter().any(|&id| flat.vertices[id].accepting);
    let expected = |live: &[usize]| {
        let edges = live.iter().flat_map(|&id| &flat.vertices[id].reads);
        expectation(
            nfa,
            edges.filter(|edge| hopeful[edge.1]).map(|edge| edge.0).collect(),
            accepts(live),
        )
    };
    let mut live = flat.closure([0]);
    visit(None, &live)?;
    for (index, (symbol, bytes)) in nfa.alphabet.read(text).into_iter().enumerate() {
        let next = flat.closure(flat.moves(&live, symbol));
        visit(Some((symbol, bytes)), &next)?;
        if !next.iter().any(|&id| hopeful[id]) {
            let place = format!("{} {}, {}", nfa.alphabet.unit.noun(), index + 1, quote(bytes));
            return Ok(Some(format!("at {place}: {}", expected(&live))));
        }
        live = next;
    }
    Ok((!accepts(&live)).then(|| format!("at the end of the text: {}", expected(&live))))
}

/// What could have come next.
fn expectation(machine: &Machine, symbols: ByteSet, or_end: bool) -> String {
    let label = || visible(&machine.alphabet.label(symbols, Spelling::Short)).replace(", ", " or ");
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
