//! The controls of the stepper, and the tables that its script walks.
//!
//! The script runs only the textbook DFA. Each of its states lists its NFA states and its minimal
//! state, which is all that the three pictures need to light up.

use serde_json::json;
use starlift_runtime::ByteSet;

use crate::machine::alphabet::Unit;
use crate::machine::passes::Determinized;
use crate::machine::{Label, Machine};
use crate::trace::expectation;

/// Keeps the page under a few megabytes.
const MAX_ENTRIES: usize = 200_000;
const MAX_EXPECTATION: usize = 120;

pub fn stepper(nfa: &Machine, passes: &Determinized, text: &str) -> String {
    let (dfa, owners) = (&passes.dfa.0, passes.min.0.owners());
    let alphabet = &dfa.alphabet;
    let entries = dfa.states.iter().map(|state| 20 + state.members.len() + alphabet.blocks.len());
    if entries.sum::<usize>() > MAX_ENTRIES {
        return "<p class=\"skipped\">The DFA is too large for the stepper; \
                <code>starlift trace</code> follows a text through it.</p>\n"
            .into();
    }
    let states = dfa.states.iter().enumerate().map(|(id, state)| {
        let read = state.edges.iter().fold(ByteSet::EMPTY, |all, edge| match edge.label {
            Label::Symbols(symbols) => all | symbols,
            _ => all,
        });
        let mut expected = expectation(dfa, read, state.accepting);
        if expected.len() > MAX_EXPECTATION {
            expected.replace_range(expected.floor_char_boundary(MAX_EXPECTATION).., "…");
        }
        json!({
            "accepting": state.accepting,
            "nfa": state.members,
            "min": owners.get(&id),
            "next": alphabet.symbols().map(|symbol| state.next(symbol)).collect::<Vec<_>>(),
            "expected": expected,
        })
    });
    let blocks = alphabet.blocks.iter().map(|block| {
        block.ranges().iter().map(|&(lo, hi)| [u32::from(lo), u32::from(hi)]).collect::<Vec<_>>()
    });
    let data = json!({
        "bytes": alphabet.unit == Unit::Byte,
        "symbols": blocks.collect::<Vec<_>>(),
        "names": (0..nfa.states.len()).map(|id| nfa.name(id)).collect::<Vec<_>>(),
        "states": states.collect::<Vec<_>>(),
        "text": text,
    });
    // In JSON `<` occurs only inside strings, where its escape keeps it from ending the element.
    let data = data.to_string().replace('<', r"\u003c");
    format!(
        r#"<div id="stepper">
<div class="controls">
<textarea id="text" rows="1" aria-label="Text" placeholder="Type a text" spellcheck="false" autocapitalize="off"></textarea>
<button id="first" aria-label="To the start">⇤</button><button id="back" aria-label="Step back">←</button><button id="forward" aria-label="Step forward">→</button><button id="last" aria-label="To the end">⇥</button>
</div>
<div id="tape"></div>
<p id="status" aria-live="polite"></p>
</div>
<script type="application/json" id="automaton">{data}</script>
"#
    )
}
