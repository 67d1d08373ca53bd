//! The text form of a Plan.

use std::fmt;

use starlift_automata::dfa::ActionId;
use starlift_runtime::ByteSet;

use super::{Chain, Dispatch, Jump, Plan, Rest, State, Test};

impl Plan {
    /// The bytes that pass `test`.
    pub fn passing(&self, test: Test) -> ByteSet {
        let passes = |&byte: &u8| match test {
            Test::Range { ignored, first, last } => (first..=last).contains(&(byte | ignored)),
            Test::Bit { table, mask } => self.tables[table][usize::from(byte)] & mask != 0,
        };
        (0..=u8::MAX).filter(passes).collect()
    }

    fn test(&self, test: Test) -> String {
        let how = if matches!(test, Test::Range { .. }) { "compare" } else { "look up" };
        format!("{how} {}", self.passing(test))
    }

    fn action(&self, action: ActionId) -> String {
        match action {
            ActionId::NONE => String::new(),
            _ => format!(" {{ {} }}", self.actions[action.index()]),
        }
    }

    fn jump(&self, jump: Jump) -> String {
        format!("-> {}{}", jump.target, self.action(jump.action))
    }

    fn chain(&self, f: &mut fmt::Formatter<'_>, chain: &Chain) -> fmt::Result {
        writeln!(f, "  chain of {} bytes -> {}", chain.len, chain.target)?;
        for word in &chain.words {
            let bytes = word.ignored.to_le_bytes().into_iter().zip(word.value.to_le_bytes());
            write!(f, "    +{} compare {} at once: ", word.offset, word.width)?;
            for (ignored, value) in bytes.take(word.width) {
                write!(f, "{}", self.passing(Test::Range { ignored, first: value, last: value }))?;
            }
            writeln!(f)?;
        }
        chain.bytes.iter().try_for_each(|&(at, test)| writeln!(f, "    +{at} {}", self.test(test)))
    }

    fn state(&self, f: &mut fmt::Formatter<'_>, state: &State) -> fmt::Result {
        writeln!(f, "{}:{}", state.id, if state.cold { " cold" } else { "" })?;
        if let Some(walk) = self.walks.iter().find(|walk| walk.states.contains(&state.id)) {
            let names: Vec<_> = walk.states.iter().map(ToString::to_string).collect();
            writeln!(f, "  branch-free walk among {}", names.join(", "))?;
        }
        if let Some(vector_loop) = &state.vector_loop {
            let set: ByteSet =
                vector_loop.ranges.iter().map(|r| ByteSet::range(r.0, r.1)).collect();
            let set = if vector_loop.negated { !set } else { set };
            writeln!(f, "  vector loop over {set}{}", self.action(vector_loop.action))?;
        }
        state.chain.iter().try_for_each(|chain| self.chain(f, chain))?;
        match &state.dispatch {
            Dispatch::Always(jump) => writeln!(f, "  {}", self.jump(*jump)),
            Dispatch::Ask { question, jumps: [no, yes] } => {
                writeln!(f, "  if {question} {}, else {}", self.jump(*yes), self.jump(*no))
            }
            Dispatch::Word { behind, offset, jumps } => {
                let place = if *offset == 0 { String::new() } else { format!("at {offset:+}: ") };
                writeln!(
                    f,
                    "  {place}decode the character {}",
                    if *behind { "before" } else { "ahead" }
                )?;
                let mut answers = ["word", "other", "invalid"].into_iter().zip(jumps);
                answers.try_for_each(|(name, &jump)| writeln!(f, "    {name} {}", self.jump(jump)))
            }
            Dispatch::Byte { offset, at_edge, tests, rest } => {
                let edge = match offset {
                    0 if state.decodes => "decode the symbol: at the end".to_owned(),
                    0 => "at the end".to_owned(),
                    -1 => "looking behind: at the start".to_owned(),
                    _ => format!("looking at {offset:+}: outside the text"),
                };
                writeln!(f, "  {edge} {}", self.jump(*at_edge))?;
                let mut left = ByteSet::ALL;
                for &(test, jump) in tests {
                    writeln!(f, "  {} {}", self.test(test), self.jump(jump))?;
                    left = left - self.passing(test);
                }
                let (table, jumps) = match rest {
                    Rest::Jump(jump) => return writeln!(f, "  else {}", self.jump(*jump)),
                    Rest::Switch { table, jumps } => (&self.tables[*table], jumps),
                };
                writeln!(f, "  jump table")?;
                jumps.iter().enumerate().try_for_each(|(index, &jump)| {
                    let taken = |&byte: &u8| usize::from(table[usize::from(byte)]) == index;
                    let bytes: ByteSet = left.iter().filter(taken).collect();
                    writeln!(f, "    {bytes} {}", self.jump(jump))
                })
            }
        }
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.states.iter().try_for_each(|state| self.state(f, state))
    }
}
