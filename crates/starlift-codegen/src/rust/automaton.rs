//! Translates a Plan to a Rust function, `fn(text, at, slots) -> Attempt`.
//!
//! In an anchored automaton, a state that decodes a character is copied into each edge that leads
//! to it. Shared, it would be a second entry to the loop of a class like `\w+`.

use starlift_automata::Scope;
use starlift_automata::dfa::{ActionId, Source, Target};
use starlift_plan::code::{Chain, Dispatch, Jump, Rest, State, Test, VectorLoop};

use super::layout::{Item, arrange};
use super::literal::{byte, byte_string};
use crate::Automaton;
use crate::automaton::LAST_VECTOR_STATE;
use crate::code::{Code, line};

/// Writes the function `name`. It may refer to the constants `SYMBOLS` and `WORDS`.
pub(super) fn function(code: &mut Code, name: &str, automaton: &Automaton) {
    let slots = if automaton.slot_count > 0 { "slots" } else { "_" };
    code.allow("unused_assignments, unused_mut, unused_variables, clippy::manual_swap");
    if automaton.scope == Scope::Search {
        line!(code, "#[cold]");
    }
    line!(code, "fn {name}(text: &[u8], mut at: usize, {slots}: &mut [usize]) -> rt::Attempt {{");
    body(code, automaton, false);
    line!(code, "rt::attempt(end, at)\n}}\n");
}

/// Writes a lexer's function `name`, which returns what `accept` gives, or else `failure`.
pub(super) fn token_function(
    code: &mut Code,
    name: &str,
    automaton: &Automaton,
    result: &str,
    failure: &str,
) {
    code.allow("unused_assignments, unused_mut, unused_variables");
    line!(code, "#[cfg_attr(not(debug_assertions), inline(always))]");
    line!(code, "fn {name}(text: &[u8], mut at: usize) -> {result} {{");
    line!(code, "let (start, mut rule) = (at, 0);");
    body(code, automaton, true);
    line!(
        code,
        "if end == rt::FAILED {{ {failure} }} else {{ accept(rule, text, start, end) }}\n}}"
    );
}

fn body(code: &mut Code, automaton: &Automaton, lexes: bool) {
    let (plan, count) = (automaton.parts(), automaton.decoders.len());
    let mut states = vec![None; count];
    plan.states.iter().for_each(|state| states[state.id.index()] = Some(state));
    let switches = vec![None; count];
    let mut writer = Writer { code, automaton, states, switches, lexes, loops: Vec::new() };
    let successors: Vec<_> = (0..count).map(|id| writer.successors(id)).collect();
    let items = arrange(&successors);
    writer.note_switches(&items);

    let code = &mut *writer.code;
    for (index, table) in plan.tables.iter().enumerate() {
        line!(code, "const T{index}: &[u8; 256] = {};", byte_string(table));
    }
    if automaton.slot_count > 0 {
        line!(code, "let slots = &mut slots[..{}];", automaton.slot_count);
    }
    line!(code, "let mut end = rt::FAILED;");
    if plan.register_count > 0 {
        line!(code, "let mut r = [0_usize; {}];", plan.register_count);
    }
    if writer.switches.iter().any(Option::is_some) {
        line!(code, "let mut state = 0_u32;");
    }
    line!(code, "'stop: {{");
    writer.items(&items);
    line!(writer.code, "}}");
}

struct Writer<'a> {
    code: &'a mut Code,
    automaton: &'a Automaton,
    states: Vec<Option<&'a State>>,
    /// For a state that is an arm of a `match`, the first state of that `match`, which names its
    /// labels.
    switches: Vec<Option<usize>>,
    /// Whether an edge that accepts tells which rule of a lexer it is.
    lexes: bool,
    /// The loops around the current line.
    loops: Vec<Label>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Label {
    Loop(usize),
    Switch(usize),
}

impl<'a> Writer<'a> {
    /// The state `id`, if its code stands in the edges that lead to it.
    fn inlined(&self, id: usize) -> Option<&'a State> {
        let anchored = self.automaton.scope == Scope::Anchored;
        self.states[id].filter(|_| anchored && self.automaton.decoders[id])
    }

    /// The states that the code of `id` jumps to. An inlined state is replaced by its own
    /// successors, as its code is part of the edge.
    fn successors(&self, id: usize) -> Vec<usize> {
        let Some(state) = self.states[id] else { return Vec::new() };
        let targets = state.dispatch.jumps().filter_map(|jump| match jump.target {
            Target::State(next) => Some(next),
            _ => None,
        });
        let targets = state.chain.iter().map(|chain| chain.target).chain(targets);
        let past_inlined = |next: usize| match self.inlined(next) {
            Some(_) => self.successors(next),
            None => vec![next],
        };
        targets.flat_map(|next| past_inlined(next.index())).collect()
    }

    fn note_switches(&mut self, items: &[Item]) {
        for item in items {
            match item {
                Item::State(_) => {}
                Item::Loop(body) | Item::Block(_, body) => self.note_switches(body),
                Item::Switch(ids) => ids.iter().for_each(|&id| self.switches[id] = Some(ids[0])),
            }
        }
    }

    fn items(&mut self, items: &[Item]) {
        for item in items {
            match item {
                Item::State(id) => self.state(*id),
                Item::Loop(body) => self.in_loop(Label::Loop(item.head()), |w| w.items(body)),
                Item::Switch(ids) => self.in_loop(Label::Switch(ids[0]), |w| w.switch(ids)),
                Item::Block(next, body) => {
                    line!(self.code, "'s{next}: {{");
                    self.items(body);
                    line!(self.code, "}}");
                }
            }
        }
    }

    fn in_loop(&mut self, label: Label, body: impl FnOnce(&mut Self)) {
        match label {
            Label::Loop(head) => line!(self.code, "'l{head}: loop {{"),
            Label::Switch(head) => line!(self.code, "'m{head}: loop {{"),
        }
        self.loops.push(label);
        body(self);
        self.loops.pop();
        line!(self.code, "}}");
    }

    fn switch(&mut self, ids: &[usize]) {
        line!(self.code, "match state {{");
        for &id in ids {
            match Some(&id) == ids.last() {
                true => line!(self.code, "_ => {{"),
                false => line!(self.code, "{id} => {{"),
            }
            match self.successors(id).contains(&id) {
                true => self.in_loop(Label::Loop(id), |writer| writer.state(id)),
                false => self.state(id),
            }
            line!(self.code, "}}");
        }
        line!(self.code, "}}");
    }

    fn state(&mut self, id: usize) {
        let state = self.states[id].expect("the plan has code for the states that it leads to");
        line!(self.code, "// {}", state.id);
        let anchored = self.automaton.scope == Scope::Anchored;
        state
            .vector_loop
            .iter()
            .filter(|_| anchored || id <= LAST_VECTOR_STATE)
            .for_each(|vector_loop| self.vector_loop(vector_loop));
        state.chain.iter().for_each(|chain| self.chain(chain));
        let choice = self.choice(state);
        self.code.push(&choice);
    }

    fn vector_loop(&mut self, vector_loop: &VectorLoop) {
        let ranges: Vec<_> =
            vector_loop.ranges.iter().map(|r| format!("({}, {})", byte(r.0), byte(r.1))).collect();
        // A lexer's text is long, and its runs are short.
        let function = if self.lexes { "skip" } else { "run" };
        let skip = format!(
            "at = rt::{function}(text, at, &[{}], {});",
            ranges.join(", "),
            vector_loop.negated
        );
        match self.action(vector_loop.action, "at - 1") {
            action if action.is_empty() => self.code.push(&skip),
            action => line!(self.code, "let from = at;\n{skip}\nif at != from {{ {action}}}"),
        }
    }

    fn chain(&mut self, chain: &Chain) {
        let words = chain.words.iter().map(|word| {
            let load = format!("rt::load(next, {}, {})", word.offset, word.width);
            match word.ignored {
                0 => format!("{load} == {:#x}", word.value),
                ignored => format!("({load} | {ignored:#x}) == {:#x}", word.value),
            }
        });
        let bytes = chain.bytes.iter().map(|&(at, test)| condition(test, &format!("next[{at}]")));
        let tests: Vec<_> = words.chain(bytes).collect();
        let ahead = format!("rt::ahead::<{}>(text, at)", chain.len);
        let passes = match tests.is_empty() {
            true => format!("{ahead}.is_some()"),
            false => format!("{ahead}.is_some_and(|next| {{\n{}\n}})", tests.join("\n&& ")),
        };
        let jump = self.go(format!("at += {}; ", chain.len), Target::State(chain.target));
        line!(self.code, "let passes = {passes};\nif passes {}", braced(&jump));
    }

    /// The statements that take one of the edges of `state`.
    fn choice(&self, state: &State) -> String {
        let decodes = self.automaton.decoders[state.id.index()];
        let take = |jump: &Jump| {
            let accepted = self.automaton.actions[jump.action.index()].accept;
            if let (true, Some(rule), Target::Stop) = (self.lexes, accepted, jump.target) {
                return format!("return accept({}, text, start, at);", rule.index());
            }
            let advance = if decodes { "at = next; " } else { "at += 1; " };
            let steps = self.action(jump.action, "at") + if jump.advance { advance } else { "" };
            self.go(steps, jump.target)
        };
        let choose = |value: String, jumps: &[Jump]| {
            let arm = |(index, jump): (usize, _)| match index + 1 == jumps.len() {
                true => format!("_ => {}\n", braced(&take(jump))),
                false => format!("{index} => {}\n", braced(&take(jump))),
            };
            format!("match {value} {{\n{}}}", jumps.iter().enumerate().map(arm).collect::<String>())
        };
        let (offset, at_edge, tests, rest) = match &state.dispatch {
            Dispatch::Always(jump) => return take(jump),
            Dispatch::Ask { question, jumps } => {
                return choose(
                    format!("({question}(text, at, &mut []).end != rt::FAILED) as u8"),
                    jumps,
                );
            }
            Dispatch::Word { behind, offset, jumps } => {
                let side = if *behind { "before" } else { "after" };
                return choose(format!("rt::word_{side}(WORDS, text, {})", place(*offset)), jumps);
            }
            Dispatch::Byte { offset, at_edge, tests, rest } => (*offset, at_edge, tests, rest),
        };
        let (pattern, read) = match (decodes, offset) {
            (true, _) => ("(byte, next)", "SYMBOLS.read(text, at)".to_owned()),
            (_, -1) => ("&byte", "text[..at].last()".to_owned()),
            _ => ("&byte", format!("text.get({})", place(offset))),
        };
        let mut text = format!("let Some({pattern}) = {read} else {};\n", braced(&take(at_edge)));
        for (test, jump) in tests {
            text += &format!("if {} {}\n", condition(*test, "byte"), braced(&take(jump)));
        }
        text + &match rest {
            Rest::Jump(jump) => take(jump),
            Rest::Switch { table, jumps } => choose(format!("T{table}[byte as usize]"), jumps),
        }
    }

    /// `steps`, and then the statements that lead to `target`.
    ///
    /// Rust has no `goto`, so the statement depends on where the layout put the target:
    ///
    /// ```text
    /// continue 'l3;               3 begins a loop that this code is in
    /// state = 3; continue 'm2;    3 is an arm of the `match` that this code is in
    /// state = 3; break 's2;       3 is an arm of a later `match`
    /// break 's3;                  3 comes later, just after the block 's3
    /// ```
    fn go(&self, steps: String, target: Target) -> String {
        let id = match target {
            Target::State(id) => id.index(),
            Target::Stop => return steps + "break 'stop;",
            Target::Exit => unreachable!("the automaton is whole"),
        };
        if let Some(state) = self.inlined(id) {
            return format!("{steps}rt::cold_path();\n{}", self.choice(state));
        }
        steps
            + &match self.switches[id] {
                _ if self.loops.contains(&Label::Loop(id)) => format!("continue 'l{id};"),
                Some(head) if self.loops.contains(&Label::Switch(head)) => {
                    format!("state = {id}; continue 'm{head};")
                }
                Some(head) => format!("state = {id}; break 's{head};"),
                None => format!("break 's{id};"),
            }
    }

    fn action(&self, action: ActionId, position: &str) -> String {
        let action = &self.automaton.actions[action.index()];
        let value = |source| match source {
            Source::Position => position.to_owned(),
            Source::Unset => "rt::UNSET".to_owned(),
            Source::Register(register) => format!("r[{}]", register.index()),
        };
        let accept = action.accept.map(|rule| match self.lexes {
            true => format!("end = {position}; rule = {}; ", rule.index()),
            false => format!("end = {position}; "),
        });
        let writes =
            action.writes.iter().map(|w| format!("slots[{}] = {}; ", w.0.index(), value(w.1)));
        let moves = action.moves.iter().map(|m| format!("r[{}] = {}; ", m.0.index(), value(m.1)));
        accept.into_iter().chain(writes).chain(moves).collect()
    }
}

/// The position at this distance. One before the start of the text wraps round, to past its end.
fn place(offset: i32) -> String {
    match offset {
        ..0 => format!("at.wrapping_sub({})", -offset),
        0 => "at".to_owned(),
        _ => format!("at + {offset}"),
    }
}

fn braced(statements: &str) -> String {
    match statements.contains('\n') {
        true => format!("{{\n{statements}\n}}"),
        false => format!("{{ {statements} }}"),
    }
}

fn condition(test: Test, value: &str) -> String {
    match test {
        Test::Bit { table, mask } => format!("(T{table}[{value} as usize] & {mask:#04x}) != 0"),
        Test::Range { ignored: 0, first, last } if first == last => {
            format!("{value} == {}", byte(first))
        }
        Test::Range { ignored, first, last } => {
            let folding = if ignored == 0 { String::new() } else { format!(" | {ignored:#04x}") };
            format!("rt::within({value}{folding}, {}, {})", byte(first), byte(last))
        }
    }
}
