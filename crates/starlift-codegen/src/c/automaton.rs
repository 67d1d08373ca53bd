//! Translates a Plan to C statements: a label for each state, and a `goto` for each edge.

use std::collections::BTreeSet;

use starlift_automata::Scope;
use starlift_automata::dfa::{ActionId, Source, Target};
use starlift_plan::code::{Chain, Dispatch, Jump, Rest, State, Test, VectorLoop};

use super::array;
use crate::Automaton;
use crate::automaton::LAST_VECTOR_STATE;
use crate::code::{Code, line};

/// What an edge does that accepts a pattern at `at` and stops, if not to go on after the automaton.
pub(super) type Accept<'a> = &'a dyn Fn(usize) -> String;

/// Writes the start of a function that has `text`, `len`, `at`, and `slots` if the automaton writes
/// any. The statements that follow find the match in `end`, and with several patterns in `pattern`.
/// `name` is that of the function `NAME_symbol_`.
pub(super) fn body(code: &mut Code, name: &str, automaton: &Automaton, accept: Option<Accept<'_>>) {
    let plan = automaton.parts();
    if !plan.tables.is_empty() {
        array(code, "uint8_t", "tables", plan.tables.as_flattened());
    }
    line!(code, "size_t end = STARLIFT_NONE_;\nunsigned byte = 0;");
    (0..plan.register_count).for_each(|register| line!(code, "size_t r{register} = 0;"));
    line!(code, "(void)text, (void)len, (void)byte;");
    let mut writer = Writer { name, automaton, accept, labels: BTreeSet::new() };
    // All states are translated first, since only then is it known which labels are used.
    let states: Vec<_> = plan.states.iter().map(|state| writer.state(state)).collect();
    for (state, statements) in plan.states.iter().zip(states) {
        if writer.labels.contains(&Target::State(state.id)) {
            line!(code, "{}:", state.id);
        }
        code.push(statements.trim_end());
    }
    if writer.labels.contains(&Target::Stop) {
        line!(code, "stop:");
    }
}

/// A bit for each of the sixteen bytes at `pointer` that ends `vector_loop`, which has a range.
pub(super) fn stops(vector_loop: &VectorLoop, pointer: &str) -> String {
    let within = |&(first, last): &(u8, u8)| match first == last {
        true => format!("STARLIFT_IS_({pointer}, {first})"),
        false => format!("STARLIFT_IN_({pointer}, {first}, {last})"),
    };
    let any = vector_loop.ranges.iter().map(within).collect::<Vec<_>>().join(" | ");
    format!("(STARLIFT_BITS_({any}){})", if vector_loop.negated { "" } else { " ^ 0xffff" })
}

struct Writer<'a> {
    name: &'a str,
    automaton: &'a Automaton,
    accept: Option<Accept<'a>>,
    /// Those that are used. Compilers warn of the others.
    labels: BTreeSet<Target>,
}

impl Writer<'_> {
    fn state(&mut self, state: &State) -> String {
        let anchored = self.automaton.scope == Scope::Anchored;
        let is_kept = anchored || state.id.index() <= LAST_VECTOR_STATE;
        let vector_loop = state.vector_loop.as_ref().filter(|_| is_kept);
        let vector_loop =
            vector_loop.map(|vector_loop| self.vector_loop(vector_loop)).unwrap_or_default();
        let chain = state.chain.as_ref().map(|chain| self.chain(chain)).unwrap_or_default();
        vector_loop + &chain + &self.dispatch(state)
    }

    /// The last fifteen bytes of the text are left to the state's own edge.
    fn vector_loop(&self, vector_loop: &VectorLoop) -> String {
        let skip = match vector_loop.ranges.is_empty() {
            true => "at = len;\n".to_owned(),
            false => format!(
                "#ifdef STARLIFT_VECTORS_
                for (; len - at >= 16; at += 16) {{
                    unsigned stops = {};
                    if (stops) {{ at += (unsigned)__builtin_ctz(stops); break; }}
                }}
                #endif\n",
                stops(vector_loop, "text + at")
            ),
        };
        match self.action(vector_loop.action, "at - 1") {
            action if action.is_empty() => skip,
            action => {
                format!("{{\nsize_t entered = at;\n{skip}if (at != entered) {{ {action}}}\n}}\n")
            }
        }
    }

    fn chain(&mut self, chain: &Chain) -> String {
        let words = chain.words.iter().map(|word| {
            let load = format!("STARLIFT_LOAD{}_(text + at + {})", word.width, word.offset);
            match word.ignored {
                0 => format!("{load} == {:#x}u", word.value),
                ignored => format!("({load} | {ignored:#x}u) == {:#x}u", word.value),
            }
        });
        let bytes = (chain.bytes.iter())
            .map(|&(offset, test)| condition(test, &format!("text[at + {offset}]")));
        let tests: String = words.chain(bytes).map(|test| format!("\n&& {test}")).collect();
        let (len, jump) = (chain.len, self.go(Target::State(chain.target)));
        format!("if (len - at >= {len}{tests}) {{ at += {len}; {jump} }}\n")
    }

    fn dispatch(&mut self, state: &State) -> String {
        let decodes = self.automaton.decoders[state.id.index()];
        // `NAME_symbol_` returns the symbol in its low eight bits, and above them its length.
        let advance = if decodes { "at += byte >> 8; " } else { "at++; " };
        let (offset, at_edge, tests, rest) = match &state.dispatch {
            Dispatch::Always(jump) => return self.take(jump, advance),
            Dispatch::Ask { question, jumps } => {
                let answer = format!("{}_{question}_(text, len, at)", self.name);
                return self.switch(&answer, jumps, advance);
            }
            Dispatch::Word { behind, offset, jumps } => {
                // A place outside the text counts as the position. One before the start wraps round
                // to a huge `size_t`, so a single comparison covers both ends.
                let place = match (offset, place(*offset)) {
                    (0, place) => place,
                    (_, place) => format!("{place} <= len ? {place} : at"),
                };
                let value = format!("starlift_word_(text, len, {place}, {})", u8::from(*behind));
                return self.switch(&value, jumps, advance);
            }
            Dispatch::Byte { offset, at_edge, tests, rest } => (*offset, at_edge, tests, rest),
        };
        let (read, value) = match decodes {
            true => (format!("{}_symbol_(text, len, at)", self.name), "(byte & 0xff)"),
            false => (format!("text[{}]", place(offset)), "byte"),
        };
        let outside = match offset {
            -1 => "at == 0".to_owned(),
            ..0 => format!("at < {}", -offset),
            0 => "at == len".to_owned(),
            _ => format!("len - at <= {offset}"),
        };
        let mut text = format!("if ({outside}) {{ {} }}\n", self.take(at_edge, advance));
        text += &format!("byte = {read};\n");
        for (test, jump) in tests {
            text +=
                &format!("if ({}) {{ {} }}\n", condition(*test, value), self.take(jump, advance));
        }
        text + &match rest {
            Rest::Jump(jump) => self.take(jump, advance),
            Rest::Switch { table, jumps } => self.switch(&entry(*table, value), jumps, advance),
        }
    }

    fn switch(&mut self, value: &str, jumps: &[Jump], advance: &str) -> String {
        let case = |(index, jump): (usize, _)| match index + 1 == jumps.len() {
            true => format!("default: {}\n", self.take(jump, advance)),
            false => format!("case {index}: {}\n", self.take(jump, advance)),
        };
        format!("switch ({value}) {{\n{}}}", jumps.iter().enumerate().map(case).collect::<String>())
    }

    fn take(&mut self, jump: &Jump, advance: &str) -> String {
        let accepted = self.automaton.actions[jump.action.index()].accept;
        if let (Some(accept), Some(pattern), Target::Stop) = (self.accept, accepted, jump.target) {
            return accept(pattern.index());
        }
        let steps = self.action(jump.action, "at") + if jump.advance { advance } else { "" };
        steps + &self.go(jump.target)
    }

    fn go(&mut self, target: Target) -> String {
        self.labels.insert(target);
        match target {
            Target::State(id) => format!("goto {id};"),
            Target::Stop => "goto stop;".to_owned(),
            Target::Exit => unreachable!("the automaton is whole"),
        }
    }

    fn action(&self, action: ActionId, position: &str) -> String {
        let action = &self.automaton.actions[action.index()];
        let value = |source| match source {
            Source::Position => position.to_owned(),
            Source::Unset => "STARLIFT_NONE_".to_owned(),
            Source::Register(register) => register.to_string(),
        };
        let accept = action.accept.map(|pattern| match self.accept {
            Some(_) => format!("end = {position}; pattern = {}; ", pattern.index()),
            None => format!("end = {position}; "),
        });
        let writes =
            action.writes.iter().map(|w| format!("slots[{}] = {}; ", w.0.index(), value(w.1)));
        let moves = action.moves.iter().map(|m| format!("{} = {}; ", m.0, value(m.1)));
        accept.into_iter().chain(writes).chain(moves).collect()
    }
}

fn place(offset: i32) -> String {
    match offset {
        ..0 => format!("at - {}", -offset),
        0 => "at".to_owned(),
        _ => format!("at + {offset}"),
    }
}

fn entry(table: usize, value: &str) -> String {
    match table {
        0 => format!("tables[{value}]"),
        _ => format!("tables[{} + {value}]", 256 * table),
    }
}

fn condition(test: Test, value: &str) -> String {
    match test {
        Test::Bit { table, mask } => format!("({} & {mask})", entry(table, value)),
        Test::Range { ignored, first, last } => {
            let value =
                if ignored == 0 { value.to_owned() } else { format!("({value} | {ignored})") };
            match last - first {
                0 => format!("{value} == {first}"),
                width => format!("{value} - {first}u <= {width}"),
            }
        }
    }
}
