//! The functions of one pattern: its engines, the search around them, and what the header declares.
//!
//! [`Matcher::TOLERATED`] says why the search is linear.

use starlift_plan::Bounds;
use starlift_runtime::aot::simulate::{Goal, SIDES};

use super::array;
use super::automaton::{body, stops};
use super::header::{TEXT, prototypes};
use crate::code::{Code, line};
use crate::matcher::function_name;
use crate::{Matcher, Simulation};

/// The greatest length that every `size_t` holds, as C promises only 16 bits. A bound above it is
/// weakened or left out, which costs only time.
const MAX_LEN: usize = 0xffff;
const LANES: usize = 16;

/// `decodes` tells whether there is a function `NAME_symbol_`.
pub(super) fn define(code: &mut Code, name: &str, matcher: &Matcher, decodes: bool) {
    let slot_count = 2 * matcher.source.group_names().len();
    if let Some(simulation) = &matcher.simulation {
        simulate(code, name, simulation, slot_count, decodes);
    }
    let function = |goal| format!("{name}_{}_", function_name(goal));
    for (goal, engine) in matcher.engines() {
        let head = format!("{}({TEXT}, size_t at, size_t *slots, size_t *stopped)", function(goal));
        line!(code, "static size_t {head} {{");
        if let Some(automaton) = engine.automaton() {
            body(code, name, automaton, None);
            line!(code, "(void)slots;\n*stopped = at;\nreturn end;");
        } else {
            line!(code, "return {name}_simulate_({}, text, len, at, slots, stopped);", goal as u8);
        }
        line!(code, "}}\n");
    }
    search(code, name, matcher);

    let [exists, span, groups, whole] = [Goal::Exists, Goal::Span, Goal::Groups, Goal::Whole]
        .map(|goal| function(matcher.serving(goal).0));
    let [is_match, find, captures, is_whole_match] = prototypes(name);
    // A loop could become a call of memset.
    let unset: String =
        (2..slot_count).map(|slot| format!("slots[{slot}] = STARLIFT_NONE_;\n")).collect();
    line!(
        code,
        "{is_match} {{
            size_t span[2];
            return {name}_search_({exists}, text, len, 0, span);
        }}

        {find} {{
            return {name}_search_({span}, text, len, from, span);
        }}

        {captures} {{
            {unset}return {name}_search_({groups}, text, len, from, slots);
        }}

        {is_whole_match} {{
            size_t stopped;
            return {whole}(text, len, 0, NULL, &stopped) != STARLIFT_NONE_;
        }}
        "
    );
}

fn simulate(code: &mut Code, name: &str, simulation: &Simulation, slots: usize, decodes: bool) {
    array(code, "uint16_t", &format!("{name}_steps_"), simulation.steps.as_flattened());
    array(code, "uint8_t", &format!("{name}_sets_"), &simulation.sets);
    array(code, "uint8_t", &format!("{name}_sides_"), SIDES);
    let mut text = String::from("\n");
    // A line with one of these marks is there only if the pattern needs it.
    let marks = [("$WORDS ", simulation.tests_words), ("$SYMBOLS ", decodes)];
    for line in include_str!("simulate.c").split_inclusive('\n') {
        match marks.iter().find(|(mark, _)| line.contains(mark)) {
            Some((mark, true)) => text += &line.replace(mark, ""),
            Some((_, false)) => {}
            None => text += line,
        }
    }
    let sizes = [
        ("$THREADS", simulation.threads),
        ("$DEPTH", simulation.depth),
        ("$SEEN", simulation.seen_words()),
        ("$SLOTS", slots),
    ];
    let text = sizes.iter().fold(text, |text, (mark, size)| text.replace(mark, &size.to_string()));
    code.verbatim(&text.replace("$NAME", name));
}

/// Writes `NAME_search_`, which makes attempts until one matches, and stores its span in `slots`.
fn search(code: &mut Code, name: &str, matcher: &Matcher) {
    let Bounds { min_len, max_len, at_start, at_end } = matcher.source.bounds();
    let attempt = "end = attempt(text, len, at, slots, &stopped);
        if (end != STARLIFT_NONE_) { slots[0] = at; slots[1] = end; return 1; }";
    line!(
        code,
        "static inline int {name}_search_(starlift_attempt_ *attempt, {TEXT}, size_t from, size_t *slots) {{
            size_t at = from, end, stopped;"
    );
    if at_start {
        return line!(code, "if (from > 0) return 0;\n{attempt}\nreturn 0;\n}}\n");
    }
    let first = matcher.first().bits().map(u64::to_le_bytes);
    array(code, "uint8_t", "first", first.as_flattened());
    if matcher.has(Goal::Locate) {
        line!(code, "size_t waste = 0, start = 0;");
    }
    line!(code, "if (from > len) return 0;");
    if at_end && max_len < MAX_LEN {
        line!(code, "if (len - at > {max_len}u) at = len - {max_len}u;");
    }
    line!(code, "for (;; at++) {{");
    let probes = matcher.source.probes();
    if let Some(reach) = probes.iter().map(|probe| probe.0 + LANES).max() {
        let passes = probes
            .iter()
            .map(|(offset, vector_loop)| stops(vector_loop, &format!("text + at + {offset}")));
        line!(
            code,
            "#ifdef STARLIFT_VECTORS_
            for (; len - at >= {reach}; at += {LANES}) {{
                unsigned passed = {};
                if (passed) {{ at += (unsigned)__builtin_ctz(passed); break; }}
            }}
            #endif",
            passes.collect::<Vec<_>>().join("\n& ")
        );
    }
    if min_len > 0 {
        line!(code, "if (len - at < {}u) return 0;", min_len.min(MAX_LEN));
    }
    line!(code, "if (at < len && !(first[text[at] / 8] >> text[at] % 8 & 1)) continue;");
    line!(code, "{attempt}\nif (at == len) return 0;");
    // The waste is counted in units of `TOLERATED`, so it compares directly with the progress.
    // `locate` finds where the match starts, and the loop's `at++` then leads there for the attempt
    // that reports it.
    if matcher.has(Goal::Locate) {
        line!(
            code,
            "waste += (stopped - at) / {};
            if (waste > at - from + {}) {{
                if ({name}_locate_(text, len, at + 1, &start, &stopped) == STARLIFT_NONE_) return 0;
                at = start - 1;
            }}",
            Matcher::TOLERATED,
            Matcher::GRACE / Matcher::TOLERATED,
        );
    }
    line!(code, "}}\n}}\n");
}
