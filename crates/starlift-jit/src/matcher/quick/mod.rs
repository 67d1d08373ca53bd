//! Translates a Plan to x86-64 in one pass, at under a microsecond a state.
//!
//! A Plan has its shapes chosen and only a handful of live values, so it needs no optimizer and no register
//! allocator. The function has the signature that [`super`] describes, and uses nothing beyond SSE2.
//!
//! | register | holds |
//! |---|---|
//! | `rdi`, `rsi` | the text and its length |
//! | `rdx` | the position |
//! | `r8`, `r9`, `r10` | `report`, `slots` and `data` |
//! | `r11` | the end of the latest match |
//! | `rax`, `rcx`, `xmm0` to `xmm2` | scratch; a dispatch has its byte in `eax` |
//! | the stack | where a vector loop began, and then the tag registers |
//!
//! States are laid out so that each falls into its likeliest successor. Whatever is not on that way is
//! *deferred* to after the last state. Walks are left out, which a Plan allows.

mod assembler;
mod routines;
mod vector;

use dynasmrt::{DynasmApi, DynasmLabelApi};
use rustc_hash::FxHashMap;
use starlift_automata::StateId;
use starlift_automata::dfa::{ActionId, Source, Target};
use starlift_plan::code::verify::Parts;
use starlift_plan::code::{Chain, Dispatch, Jump, Rest, State, Test, VectorLoop, Word};
use starlift_runtime::{Attempt, UNSET};

use self::assembler::{Assembler, Label, x64};
use self::routines::Routines;
use super::TABLES;
use crate::{Arch, Compiled, JitError};

/// A larger frame could jump over the guard page of the stack.
const MAX_FRAME: usize = 4096 - 128;

/// The code of a verified plan.
pub(super) fn assemble(plan: Parts<'_>) -> Result<Vec<u8>, JitError> {
    Emitter::new(plan)?.emit().finish()
}

/// The same, with what a listing needs.
pub fn listing(plan: Parts<'_>) -> Result<Compiled, JitError> {
    let mut emitter = Emitter::new(plan)?;
    emitter.asm.record_sources();
    let asm = emitter.emit();
    let (block_offsets, sources) = asm.blocks_and_sources();
    Ok(Compiled { bytes: asm.finish()?, alignment: 16, block_offsets, sources, arch: Arch::X86_64 })
}

/// Code that is off the likely way.
enum Deferred<'p> {
    Jump(Jump),
    /// A state's dispatch, after its chain has failed.
    Dispatch(&'p State),
    /// What is left of a dispatch, with the byte loaded.
    Tests(&'p [(Test, Jump)], &'p Rest),
    /// The last bytes of a text for a vector loop, and where to go on.
    Tail(&'p VectorLoop, Label),
}

/// The two ways into a state.
#[derive(Clone, Copy)]
struct Entry<'p> {
    state: &'p State,
    here: Label,
    /// Consumes a byte first. It is laid out just before the state, unless code falls into `here`.
    after_byte: Option<Label>,
    is_emitted: bool,
}

struct Emitter<'p> {
    plan: Parts<'p>,
    asm: Assembler,
    /// By id.
    entries: Vec<Option<Entry<'p>>>,
    deferred: Vec<(Label, Option<StateId>, Deferred<'p>)>,
    /// The code of each jump that has been deferred, which all states share.
    jumps: FxHashMap<Jump, Label>,
    switches: Vec<(Label, Vec<Label>)>,
    routines: Routines,
    current: Option<StateId>,
    stop: Label,
    exit: Label,
    frame: i32,
}

impl<'p> Emitter<'p> {
    fn new(plan: Parts<'p>) -> Result<Emitter<'p>, JitError> {
        let mut asm = Assembler::for_states(plan.states.len());
        let mut entries = vec![None; plan.states.last().map_or(0, |state| state.id.index() + 1)];
        let mut has_frame = plan.register_count > 0;
        for state in plan.states {
            entries[state.id.index()] =
                Some(Entry { state, here: asm.label(), after_byte: None, is_emitted: false });
            has_frame |= matches!(state.dispatch, Dispatch::Word { .. })
                || state.vector_loop.as_ref().is_some_and(|it| it.action != ActionId::NONE);
        }
        // With the return address, an odd number of words leaves the stack aligned for a call.
        let frame = if has_frame { 8 * ((1 + plan.register_count) | 1) } else { 0 };
        if frame > MAX_FRAME {
            return Err(JitError::codegen("the groups need too many registers"));
        }
        Ok(Emitter {
            plan,
            entries,
            deferred: Vec::with_capacity(2 * plan.states.len()),
            jumps: FxHashMap::with_capacity_and_hasher(plan.states.len(), Default::default()),
            switches: Vec::new(),
            routines: Routines::default(),
            current: None,
            stop: asm.label(),
            exit: asm.label(),
            frame: frame as i32,
            asm,
        })
    }

    fn emit(mut self) -> Assembler {
        if self.frame > 0 {
            x64!(self.asm; sub rsp, self.frame);
        }
        x64!(self.asm; mov r10, rcx; mov r11, Attempt::FAILED as i32);
        let states = self.plan.states;
        self.emit_from(states[0].id, false);
        for cold in [false, true] {
            for state in states.iter().filter(|state| state.cold == cold) {
                if !self.entry(state.id).is_emitted {
                    self.emit_from(state.id, true);
                }
            }
        }
        let mut done = 0;
        while let Some(&(label, source, ref deferred)) = self.deferred.get(done) {
            done += 1;
            self.current = source;
            self.asm.set_source(source);
            self.asm.bind(label);
            match *deferred {
                Deferred::Jump(jump) => self.take(jump),
                Deferred::Dispatch(state) => {
                    self.dispatch(state).into_iter().for_each(|jump| self.take(jump))
                }
                Deferred::Tests(tests, rest) => {
                    self.tests(tests, rest).into_iter().for_each(|jump| self.take(jump))
                }
                Deferred::Tail(vector_loop, done) => {
                    vector::skip_tail(&mut self.asm, vector_loop, done)
                }
            }
        }
        self.asm.set_source(None);
        self.asm.bind(self.exit);
        x64!(self.asm; mov r11, Attempt::UNKNOWN as i32);
        self.asm.bind(self.stop);
        self.leave();
        self.routines.emit(&mut self.asm, super::decoder_offset(self.plan));
        self.switches.iter().for_each(|(table, targets)| self.asm.jump_table(*table, targets));
        self.asm
    }

    /// Emits a state, the one that it falls into, and so on. With `consumes`, it begins by consuming a byte.
    fn emit_from(&mut self, mut id: StateId, mut consumes: bool) {
        loop {
            self.current = Some(id);
            self.asm.set_source(self.current);
            let Entry { state, here, after_byte, .. } = *self.entry(id);
            if consumes {
                let label = after_byte.unwrap_or_else(|| self.asm.label());
                self.entry(id).after_byte = Some(label);
                self.asm.bind(label);
                x64!(self.asm; inc rdx);
            } else if let Some(label) = after_byte {
                let jump =
                    Jump { action: ActionId::NONE, advance: true, target: Target::State(id) };
                self.defer_as(label, Deferred::Jump(jump));
            }
            self.entry(id).is_emitted = true;
            self.asm.bind(here);
            state.vector_loop.iter().for_each(|vector_loop| self.vector_loop(vector_loop));
            let last = match &state.chain {
                Some(chain) => Some(self.chain(state, chain)),
                None => self.dispatch(state),
            };
            let Some(jump) = last else { return };
            let Some(next) = self.unemitted(jump) else { return self.take(jump) };
            self.act(jump.action);
            (id, consumes) = (next, jump.advance);
        }
    }

    /// The target of `jump`, if it may be laid out next.
    fn unemitted(&mut self, jump: Jump) -> Option<StateId> {
        let is_cold = self.current.is_some_and(|id| self.entry(id).state.cold);
        jump.target
            .state()
            .filter(|&id| !self.entry(id).is_emitted && (is_cold || !self.entry(id).state.cold))
    }

    /// Tests a chain, and returns the jump that follows it.
    fn chain(&mut self, state: &'p State, chain: &Chain) -> Jump {
        let failed = match state.dispatch {
            Dispatch::Always(jump) => self.place(jump),
            _ => self.defer(Deferred::Dispatch(state)),
        };
        x64!(self.asm; lea rax, [rdx + chain.len as i32]; cmp rax, rsi; ja =>*failed);
        for &Word { offset, width, ignored, value } in &chain.words {
            let offset = offset as i32;
            match width {
                2 => x64!(self.asm; movzx eax, WORD [rdi + rdx + offset]),
                4 => x64!(self.asm; mov eax, [rdi + rdx + offset]),
                _ => x64!(self.asm; mov rax, [rdi + rdx + offset]),
            }
            match (width, ignored) {
                (_, 0) => {}
                (8, _) => x64!(self.asm; mov rcx, QWORD ignored as i64; or rax, rcx),
                _ => x64!(self.asm; or eax, ignored as i32),
            }
            match width {
                8 => x64!(self.asm; mov rcx, QWORD value as i64; cmp rax, rcx),
                _ => x64!(self.asm; cmp eax, value as i32),
            }
            x64!(self.asm; jne =>*failed);
        }
        for &(offset, test) in &chain.bytes {
            x64!(self.asm; movzx eax, BYTE [rdi + rdx + offset as i32]);
            self.branch(test, false, failed);
        }
        x64!(self.asm; add rdx, chain.len as i32);
        Jump { action: ActionId::NONE, advance: false, target: Target::State(chain.target) }
    }

    /// Chooses an edge. Returns the jump that is to follow, unless every way has been dealt with.
    fn dispatch(&mut self, state: &'p State) -> Option<Jump> {
        match &state.dispatch {
            Dispatch::Always(jump) => Some(*jump),
            &Dispatch::Byte { offset, at_edge, ref tests, ref rest } => {
                let at_edge = self.place(at_edge);
                // The position is never past the end, so only one side needs a check.
                match offset {
                    0 => x64!(self.asm; cmp rdx, rsi; jae =>*at_edge),
                    ..0 => x64!(self.asm; cmp rdx, -offset; jb =>*at_edge),
                    _ => x64!(self.asm; lea rax, [rdx + offset]; cmp rax, rsi; jae =>*at_edge),
                }
                match offset {
                    _ if state.decodes => self.routines.call_decode(&mut self.asm),
                    0 => x64!(self.asm; movzx eax, BYTE [rdi + rdx]),
                    _ => x64!(self.asm; movzx eax, BYTE [rdi + rdx + offset]),
                }
                self.tests(tests, rest)
            }
            Dispatch::Ask { .. } => unreachable!("only code for an object file asks"),
            &Dispatch::Word { behind, offset, jumps } => {
                self.routines.call_word_test(&mut self.asm, behind, offset);
                let [word, invalid] = [jumps[0], jumps[2]].map(|jump| self.place(jump));
                x64!(self.asm; cmp eax, BYTE 1; jb =>*word; ja =>*invalid);
                Some(jumps[1])
            }
        }
    }

    /// The tests come in order of likelihood. The first that leads to new code is turned round, so that it
    /// goes on here and the others are deferred.
    fn tests(&mut self, tests: &'p [(Test, Jump)], rest: &'p Rest) -> Option<Jump> {
        for (index, &(test, jump)) in tests.iter().enumerate() {
            let left = &tests[index + 1..];
            if self.unemitted(jump).is_some() {
                let otherwise = match (left, rest) {
                    ([], &Rest::Jump(last)) => self.place(last),
                    _ => self.defer(Deferred::Tests(left, rest)),
                };
                self.branch(test, false, otherwise);
                return Some(jump);
            }
            let taken = self.place(jump);
            self.branch(test, true, taken);
        }
        match rest {
            Rest::Jump(jump) => Some(*jump),
            Rest::Switch { table, jumps } => {
                let (label, targets) =
                    (self.asm.label(), jumps.iter().map(|&jump| self.place(jump)).collect());
                self.switches.push((label, targets));
                x64!(self.asm
                    ; movzx eax, BYTE [r10 + rax + table_offset(*table)]
                    ; lea rcx, [=>*label]
                    ; movsxd rax, DWORD [rcx + 4 * rax]
                    ; add rax, rcx
                    ; jmp rax
                );
                None
            }
        }
    }

    /// Goes to `to` if whether the byte passes `test` is `passing`.
    fn branch(&mut self, test: Test, passing: bool, to: Label) {
        match test {
            Test::Range { ignored: 0, first, last } if first == last => {
                x64!(self.asm; cmp al, first as i8);
                if passing { x64!(self.asm; je =>*to) } else { x64!(self.asm; jne =>*to) }
            }
            Test::Range { ignored, first, last } => {
                // A byte below `first` wraps round, so a single comparison tests both bounds.
                match ignored {
                    0 => x64!(self.asm; lea ecx, [BYTE rax + first.wrapping_neg() as i8]),
                    _ => x64!(self.asm; mov ecx, eax; or cl, ignored as i8; sub cl, first as i8),
                }
                x64!(self.asm; cmp cl, (last - first) as i8);
                if passing { x64!(self.asm; jbe =>*to) } else { x64!(self.asm; ja =>*to) }
            }
            Test::Bit { table, mask } => {
                x64!(self.asm; test BYTE [r10 + rax + table_offset(table)], mask as i8);
                if passing { x64!(self.asm; jnz =>*to) } else { x64!(self.asm; jz =>*to) }
            }
        }
    }

    /// Code that takes `jump`.
    fn place(&mut self, jump: Jump) -> Label {
        match (jump.action, jump.target) {
            (ActionId::NONE, Target::Stop) => self.stop,
            (ActionId::NONE, Target::Exit) => self.exit,
            (ActionId::NONE, Target::State(id)) if !jump.advance => self.entry(id).here,
            (ActionId::NONE, Target::State(id)) => self.entry(id).after_byte.unwrap_or_else(|| {
                let label = match self.entry(id).is_emitted {
                    true => self.defer(Deferred::Jump(jump)),
                    false => self.asm.label(),
                };
                *self.entry(id).after_byte.insert(label)
            }),
            _ => self.jumps.get(&jump).copied().unwrap_or_else(|| {
                let label = self.defer(Deferred::Jump(jump));
                self.jumps.insert(jump, label);
                label
            }),
        }
    }

    /// Ends the current code with `jump`.
    fn take(&mut self, jump: Jump) {
        self.act(jump.action);
        match jump.target {
            Target::State(id) => {
                if jump.advance {
                    x64!(self.asm; inc rdx);
                }
                let here = self.entry(id).here;
                x64!(self.asm; jmp =>*here);
            }
            Target::Stop if jump.action != ActionId::NONE => self.leave(),
            Target::Stop => x64!(self.asm; jmp =>*self.stop),
            Target::Exit => x64!(self.asm; jmp =>*self.exit),
        }
    }

    fn act(&mut self, action: ActionId) {
        let action = &self.plan.actions[action.index()];
        if let Some(pattern) = action.accept {
            x64!(self.asm; mov r11, rdx);
            if self.plan.pattern_count > 1 {
                x64!(self.asm; mov QWORD [BYTE r8 + 8], pattern.index() as i32);
            }
        }
        for &(slot, source) in &action.writes {
            let (offset, is_position) = (8 * slot.index() as i32, self.load(source));
            match (i8::try_from(offset), is_position) {
                (Ok(near), true) => x64!(self.asm; mov [BYTE r9 + near], rdx),
                (Ok(near), false) => x64!(self.asm; mov [BYTE r9 + near], rax),
                (Err(_), true) => x64!(self.asm; mov [r9 + offset], rdx),
                (Err(_), false) => x64!(self.asm; mov [r9 + offset], rax),
            }
        }
        for &(register, source) in &action.moves {
            let (offset, is_position) = (8 + 8 * register.index() as i32, self.load(source));
            match (i8::try_from(offset), is_position) {
                (Ok(near), true) => x64!(self.asm; mov [BYTE rsp + near], rdx),
                (Ok(near), false) => x64!(self.asm; mov [BYTE rsp + near], rax),
                (Err(_), true) => x64!(self.asm; mov [rsp + offset], rdx),
                (Err(_), false) => x64!(self.asm; mov [rsp + offset], rax),
            }
        }
    }

    /// Puts a value in `rax`, unless it is the position. Says whether it is.
    fn load(&mut self, source: Source) -> bool {
        match source {
            Source::Position => {}
            Source::Unset => x64!(self.asm; mov rax, UNSET as i32),
            Source::Register(register) => match 8 + 8 * register.index() as i32 {
                near @ ..0x80 => x64!(self.asm; mov rax, [BYTE rsp + near as i8]),
                offset => x64!(self.asm; mov rax, [rsp + offset]),
            },
        }
        source == Source::Position
    }

    fn leave(&mut self) {
        x64!(self.asm; mov [r8], rdx; mov rax, r11);
        if self.frame > 0 {
            x64!(self.asm; add rsp, self.frame);
        }
        x64!(self.asm; ret);
    }

    fn entry(&mut self, id: StateId) -> &mut Entry<'p> {
        self.entries[id.index()].as_mut().expect("the plan has been verified")
    }

    fn defer(&mut self, deferred: Deferred<'p>) -> Label {
        let label = self.asm.label();
        self.defer_as(label, deferred);
        label
    }

    fn defer_as(&mut self, label: Label, deferred: Deferred<'p>) {
        self.deferred.push((label, self.current, deferred));
    }

    /// Moves the position to the first byte that ends the loop, or to the end of the text. If it
    /// has moved, the loop's action is done once, for the last byte that was skipped.
    fn vector_loop(&mut self, vector_loop: &'p VectorLoop) {
        let (acts, done) = (vector_loop.action != ActionId::NONE, self.asm.label());
        if acts {
            x64!(self.asm; mov [rsp], rdx);
        }
        if vector_loop.ranges.is_empty() {
            x64!(self.asm; mov rdx, rsi);
        } else {
            let tail = self.defer(Deferred::Tail(vector_loop, done));
            vector::skip(&mut self.asm, vector_loop, tail);
        }
        self.asm.bind(done);
        if acts {
            let acted = self.asm.label();
            x64!(self.asm; cmp rdx, [rsp]; je =>*acted; dec rdx);
            self.act(vector_loop.action);
            x64!(self.asm; inc rdx);
            self.asm.bind(acted);
        }
    }
}

fn table_offset(table: usize) -> i32 {
    (TABLES + 256 * table) as i32
}
