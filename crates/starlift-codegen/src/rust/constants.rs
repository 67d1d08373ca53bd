//! The constants of a matcher: its filter, and the tables that its automata look characters up in.

use starlift_automata::word_table;
use starlift_runtime::mask_filter::{MaskFilter, WholeRuns};
use starlift_runtime::window::{Probe, Window};
use starlift_runtime::{ByteSet, Filter, Segment, Starts};

use super::literal::byte_string;
use crate::code::{Code, line};
use crate::{Simulation, SymbolTable};

/// Writes `SYMBOLS` and `WORDS`, where they are needed.
pub(super) fn characters(code: &mut Code, symbols: Option<&SymbolTable>, tests_words: bool) {
    if let Some(table) = symbols {
        let (direct, ranges) = (byte_string(&table.direct), byte_string(&table.ranges));
        line!(code, "static SYMBOLS: rt::Symbols = rt::Symbols {{");
        line!(code, "direct: {direct},\nranges: {ranges},\n}};\n");
    }
    if tests_words {
        line!(code, "static WORDS: &[u8] = {};\n", byte_string(word_table()));
    }
}

/// Writes `NFA`. `decodes` tells whether there are `SYMBOLS`.
pub(super) fn nfa(code: &mut Code, simulation: &Simulation, decodes: bool) {
    line!(code, "static NFA: rt::Nfa = rt::Nfa {{");
    line!(code, "steps: {},", byte_string(&simulation.step_bytes()));
    line!(code, "sets: {},", byte_string(&simulation.sets));
    line!(code, "symbols: {},", optional(decodes.then_some("&SYMBOLS")));
    line!(code, "words: {},\n}};\n", optional(simulation.tests_words.then_some("WORDS")));
}

/// Writes the constant `FILTER`. Its slices are constants of their own, to outlive the calls.
pub(super) fn filter(code: &mut Code, filter: &Filter) {
    let starts = match &filter.starts {
        Starts::Everywhere => "rt::everywhere()".to_owned(),
        Starts::Window(starts) => format!("rt::starts({})", window(code, "PROBES", starts)),
        Starts::MaskFilter(starts) => mask_filter(code, starts),
        Starts::Literals(_) => unreachable!("literals are planned only at run time"),
    };
    let gate = filter.gate.as_ref().map(|gate| {
        let segment = |s: &Segment| format!("rt::segment({}, {})", set(s.bytes), s.max_len);
        slice(code, "REACH", "Segment", gate.reach.iter().map(segment));
        format!("rt::gate({}, REACH)", window(code, "GATE_PROBES", &gate.window))
    });
    let (gate, run) = (optional(gate), optional(filter.leading_run.map(set)));
    line!(code, "const FILTER: rt::Filter = rt::filter(\n{starts},\n{gate},\n{run},\n);\n");
}

/// Writes the probes as the constant `name`, and returns the expression of the window.
fn window(code: &mut Code, name: &str, window: &Window) -> String {
    let probe = |p: &Probe| format!("rt::probe({}, {})", p.offset(), byte_string(p.table()));
    slice(code, name, "Probe", window.probes().iter().map(probe));
    // A constant would be copied into each unit of code that uses it.
    let confirm = window.confirm().map(|confirm| {
        let (len, bitmap) = (confirm.bitmap().len(), byte_string(confirm.bitmap()));
        line!(code, "static {name}_BITMAP: [u8; {len}] = *{bitmap};");
        format!("({}, &{name}_BITMAP)", confirm.width())
    });
    format!("rt::window({name}, {}, {})", window.layout().groups, optional(confirm))
}

/// Writes the classes and programs as constants, and returns the expression of the mask filter.
fn mask_filter(code: &mut Code, mask_filter: &MaskFilter) -> String {
    let sets: Vec<_> = mask_filter.classes().map(|class| set(class) + ",\n").collect();
    let group = |sets: &[String]| format!("rt::classes([\n{}])", sets.concat());
    slice(code, "CLASSES", "Classes", sets.chunks(8).map(group));
    if let Some(WholeRuns { min_len, ascii, bounded, single }) = mask_filter.whole_runs() {
        if single {
            return format!("rt::members(CLASSES, {ascii})");
        }
        return format!("rt::runs(CLASSES, {min_len}, {ascii}, {bounded})");
    }
    for (name, (ops, _)) in ["ASCII_OPS", "ANY_OPS"].into_iter().zip(mask_filter.programs()) {
        slice(code, name, "Op", ops.iter().map(|op| format!("rt::Op::{op:?}")));
    }
    "rt::stream(CLASSES, ASCII_OPS, ANY_OPS)".to_owned()
}

fn slice(code: &mut Code, name: &str, element: &str, values: impl Iterator<Item = String>) {
    line!(code, "const {name}: &[rt::{element}] = &[");
    values.for_each(|value| line!(code, "{value},"));
    line!(code, "];");
}

pub(super) fn set(set: ByteSet) -> String {
    format!("[{}]", set.bits().map(|word| format!("{word:#x}")).join(", "))
}

pub(super) fn optional(value: Option<impl std::fmt::Display>) -> String {
    value.map_or_else(|| "None".to_owned(), |value| format!("Some({value})"))
}
