//! Translates a Plan to CLIF, one part of a state at a time. The likely side of a branch always
//! comes first, since Cranelift lays that one out next.

use std::collections::BTreeMap;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I16, I32, I64};
use cranelift_codegen::ir::{
    AbiParam, Block, BlockCall, FuncRef, Function, InstBuilder, JumpTableData, MemFlagsData,
    Signature, SourceLoc, StackSlot, StackSlotData, StackSlotKind, Value,
};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use starlift_automata::dfa::{self, ActionId, Source};
use starlift_automata::{QuestionId, Register, StateId};
use starlift_plan::Plan;
use starlift_plan::code::verify::Parts;
use starlift_plan::code::{Chain, Dispatch, Jump, Rest, State, Test, Word};
use starlift_runtime::{Attempt, UNSET};

use super::TABLES;
use crate::{Arch, Target};

/// For the text and the tables. The loads must not move, as branches guard them.
pub(super) fn read_only() -> MemFlagsData {
    MemFlagsData::new().with_notrap().with_readonly()
}

/// Writes the automaton of one Plan into a function.
pub(super) struct Emitter<'a> {
    pub(super) b: FunctionBuilder<'a>,
    pub(super) plan: Parts<'a>,
    pub(super) text: Value,
    pub(super) len: Value,
    pub(super) data: Value,
    pub(super) slots: Value,
    links: Option<Links<'a>>,
    pub(super) position: Variable,
    /// Where the latest accepted match ends, or `Attempt::FAILED`.
    pub(super) end: Variable,
    pub(super) pattern: Variable,
    /// The tag registers. As variables, they would crowd the position out of the processor's.
    registers: Option<StackSlot>,
    /// Where an edge to each state goes.
    pub(super) states: BTreeMap<StateId, Block>,
    /// For a state in a walk, `states` has the entry to the walk's loop. This has the block of the
    /// state's own code, where the loop goes when it ends.
    pub(super) dispatches: BTreeMap<StateId, Block>,
    /// Where the attempt is over, and the code around the automaton goes on.
    stop: Block,
    /// Where an edge that leaves a partial DFA goes. It makes the result `Attempt::UNKNOWN`.
    exit: Block,
    /// For each pattern, where an edge that accepts it and stops goes. If empty, that is `stop`.
    pub(super) accepted: Vec<Block>,
    /// For each question that a state asks, its `fn(text, len, at)`.
    pub(super) questions: BTreeMap<QuestionId, FuncRef>,
    /// The blocks of the current state's edges, still to be filled.
    edges: Vec<(Jump, Block)>,
    /// Whether new blocks are laid out away from the hot code.
    cold: bool,
    /// The routine that gives the current state its byte, and how far that byte advances.
    decoder: Option<FuncRef>,
    stride: Option<Value>,
}

/// The routines of an object file, each `fn(text, len, at)`. Code in memory has none.
#[derive(Clone, Copy)]
pub(super) struct Links<'a> {
    /// The word tests, before and after the position.
    pub(super) words: Option<[FuncRef; 2]>,
    /// What the states marked in `decoders` call in place of loading a byte. It returns the symbol
    /// in its low eight bits, and above them how many bytes to advance.
    pub(super) symbol: Option<FuncRef>,
    pub(super) decoders: &'a [bool],
}

/// The CLIF of `plan`, before optimization.
pub fn clif(plan: &Plan, target: &Target) -> Function {
    let mut function = Function::new();
    function.signature.call_conv = match target.arch() {
        Arch::X86_64 => CallConv::SystemV,
        Arch::Aarch64 => target.isa().default_call_conv(),
    };
    function.signature.params = vec![AbiParam::new(I64); 6];
    function.signature.returns = vec![AbiParam::new(I64)];
    let mut context = FunctionBuilderContext::new();
    let mut b = FunctionBuilder::new(&mut function, &mut context);
    let entry = b.create_block();
    b.append_block_params_for_function_params(entry);
    b.switch_to_block(entry);
    let [text, len, at, data, report, slots] = std::array::from_fn(|i| b.block_params(entry)[i]);
    let mut e = Emitter::new(b, plan.parts(), [text, len, data, slots], None);
    e.automaton(at);
    // With one pattern its number is not stored, and the caller's zero stands.
    let reported = [e.position, e.pattern];
    for (&variable, offset) in
        reported[..1 + usize::from(plan.pattern_count() > 1)].iter().zip([0, 8])
    {
        let value = e.b.use_var(variable);
        e.b.ins().store(MemFlagsData::trusted(), value, report, offset);
    }
    let end = e.b.use_var(e.end);
    e.b.ins().return_(&[end]);
    e.b.seal_all_blocks();
    e.b.finalize(target.isa().frontend_config());
    function
}

impl<'a> Emitter<'a> {
    pub(super) fn new(
        mut b: FunctionBuilder<'a>,
        plan: Parts<'a>,
        [text, len, data, slots]: [Value; 4],
        links: Option<Links<'a>>,
    ) -> Emitter<'a> {
        Emitter {
            plan,
            text,
            len,
            data,
            slots,
            links,
            position: b.declare_var(I64),
            end: b.declare_var(I64),
            pattern: b.declare_var(I64),
            registers: (plan.register_count > 0).then(|| {
                let size = 8 * plan.register_count as u32;
                b.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, size, 3))
            }),
            states: plan.states.iter().map(|state| (state.id, b.create_block())).collect(),
            dispatches: BTreeMap::new(),
            stop: b.create_block(),
            exit: b.create_block(),
            accepted: Vec::new(),
            questions: BTreeMap::new(),
            edges: Vec::new(),
            cold: false,
            decoder: None,
            stride: None,
            b,
        }
    }

    /// Runs the plan from `at`, and goes on in the block where it has stopped. Called once.
    pub(super) fn automaton(&mut self, at: Value) {
        let plan = self.plan;
        self.b.def_var(self.position, at);
        self.set(self.end, Attempt::FAILED);
        self.set(self.pattern, 0);
        self.b.ins().jump(self.states[&plan.states[0].id], &[]);
        plan.walks.iter().for_each(|walk| self.walk(walk));
        plan.states.iter().for_each(|state| self.state(state));

        self.cold = false;
        self.b.set_srcloc(SourceLoc::default());
        self.b.set_cold_block(self.exit);
        self.b.switch_to_block(self.exit);
        self.set(self.end, Attempt::UNKNOWN);
        self.b.ins().jump(self.stop, &[]);
        self.b.switch_to_block(self.stop);
    }

    fn state(&mut self, state: &State) {
        let block = *self.dispatches.get(&state.id).unwrap_or(&self.states[&state.id]);
        let links = self.links.filter(|links| links.decoders[state.id.index()]);
        (self.decoder, self.stride) = (links.and_then(|links| links.symbol), None);
        self.cold = state.cold || links.is_some();
        if self.cold {
            self.b.set_cold_block(block);
        }
        // The state's number serves as a source location, by which `labels` finds its code.
        self.b.set_srcloc(SourceLoc::new(state.id.index() as u32));
        self.b.switch_to_block(block);
        state.vector_loop.iter().for_each(|vector_loop| self.vector_loop(vector_loop));
        state.chain.iter().for_each(|chain| self.chain(chain));
        match &state.dispatch {
            Dispatch::Always(jump) => self.take(*jump),
            Dispatch::Byte { offset, at_edge, tests, rest } => {
                self.byte((*offset, state.decodes), *at_edge, tests, rest)
            }
            Dispatch::Word { behind, offset, jumps } => self.word(*behind, *offset, jumps),
            Dispatch::Ask { question, jumps: [no, yes] } => {
                let arguments = [self.text, self.len, self.b.use_var(self.position)];
                let call = self.b.ins().call(self.questions[question], &arguments);
                let (answer, no) = (self.b.inst_results(call)[0], self.edge(*no));
                self.require(answer, no);
                self.take(*yes);
            }
        }
        for (jump, block) in std::mem::take(&mut self.edges) {
            self.b.switch_to_block(block);
            self.take(jump);
        }
    }

    /// Jumps to the chain's target if all its tests pass. Otherwise it goes on with the position
    /// unchanged, in the block where the state's dispatch will be.
    fn chain(&mut self, chain: &Chain) {
        let (position, failed) = (self.b.use_var(self.position), self.block());
        if chain.exact {
            self.b.set_cold_block(failed);
        }
        let after = self.b.ins().iadd_imm_u(position, chain.len as i64);
        let fits = self.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, after, self.len);
        self.require(fits, failed);
        let address = self.b.ins().iadd(self.text, position);
        for &Word { offset, width, ignored, value } in &chain.words {
            let ty = match width {
                2 => I16,
                4 => I32,
                _ => I64,
            };
            let word = self.b.ins().load(ty, read_only(), address, offset as i32);
            let word = self.b.ins().bor_imm_u(word, ignored as i64);
            let equal = self.b.ins().icmp_imm_u(IntCC::Equal, word, value as i64);
            self.require(equal, failed);
        }
        for &(offset, test) in &chain.bytes {
            let byte = self.b.ins().uload8(I64, read_only(), address, offset as i32);
            let passes = self.test(test, byte);
            self.require(passes, failed);
        }
        self.b.def_var(self.position, after);
        self.b.ins().jump(self.states[&chain.target], &[]);
        self.b.switch_to_block(failed);
    }

    /// Dispatches on the byte at `offset` from the position, or takes `at_edge` if the text has no
    /// such byte. The position is never past the end, so only one side needs a check.
    fn byte(
        &mut self,
        (offset, decodes): (i32, bool),
        at_edge: Jump,
        tests: &[(Test, Jump)],
        rest: &Rest,
    ) {
        let position = self.b.use_var(self.position);
        let exists = match offset {
            ..0 => self.b.ins().icmp_imm_u(
                IntCC::UnsignedGreaterThanOrEqual,
                position,
                -i64::from(offset),
            ),
            0 => self.b.ins().icmp(IntCC::UnsignedLessThan, position, self.len),
            _ => {
                let place = self.b.ins().iadd_imm_s(position, i64::from(offset));
                self.b.ins().icmp(IntCC::UnsignedLessThan, place, self.len)
            }
        };
        let at_edge = self.edge(at_edge);
        self.require(exists, at_edge);
        let byte = if let Some(decoder) = self.decoder {
            let call = self.b.ins().call(decoder, &[self.text, self.len, position]);
            let answer = self.b.inst_results(call)[0];
            self.stride = Some(self.b.ins().ushr_imm_u(answer, 8));
            self.b.ins().band_imm_u(answer, 0xff)
        } else if decodes {
            self.symbol()
        } else {
            let address = self.b.ins().iadd(self.text, position);
            self.b.ins().uload8(I64, read_only(), address, offset)
        };
        for &(test, jump) in tests {
            let (passes, taken, next) = (self.test(test, byte), self.edge(jump), self.block());
            self.b.ins().brif(passes, taken, &[], next, &[]);
            self.b.switch_to_block(next);
        }
        match rest {
            Rest::Jump(jump) => self.take(*jump),
            Rest::Switch { table, jumps } => {
                let index = self.look_up(*table, byte);
                let blocks: Vec<Block> = jumps.iter().map(|&jump| self.edge(jump)).collect();
                self.switch(index, &blocks);
            }
        }
    }

    /// Dispatches on the `Neighbor` before or after the place at `offset` from the position.
    fn word(&mut self, behind: bool, offset: i32, jumps: &[Jump; 3]) {
        let mut place = self.b.use_var(self.position);
        if offset != 0 {
            // A place outside the text counts as the position. One before the start wraps round to
            // a huge number, so a single unsigned comparison covers both ends.
            let moved = self.b.ins().iadd_imm_s(place, i64::from(offset));
            let exists = self.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, moved, self.len);
            place = self.b.ins().select(exists, moved, place);
        }
        let arguments = [self.text, self.len, place];
        let call = if let Some(words) = self.links.and_then(|links| links.words) {
            self.b.ins().call(words[usize::from(!behind)], &arguments)
        } else {
            let mut signature = Signature::new(self.b.func.signature.call_conv);
            signature.params = vec![AbiParam::new(I64); 3];
            signature.returns = vec![AbiParam::new(I32)];
            let signature = self.b.import_signature(signature);
            let test = self.b.ins().load(I64, read_only(), self.data, if behind { 0 } else { 8 });
            self.b.ins().call_indirect(signature, test, &arguments)
        };
        let answer = self.b.inst_results(call)[0];
        for (value, &jump) in (0..2).zip(jumps) {
            let differs = self.b.ins().icmp_imm_u(IntCC::NotEqual, answer, value);
            let taken = self.edge(jump);
            self.require(differs, taken);
        }
        self.take(jumps[2]);
    }

    fn test(&mut self, test: Test, byte: Value) -> Value {
        match test {
            Test::Range { ignored, first, last } => {
                let byte = self.b.ins().bor_imm_u(byte, i64::from(ignored));
                if first == last {
                    return self.b.ins().icmp_imm_u(IntCC::Equal, byte, i64::from(first));
                }
                // A byte below `first` wraps round, so a single comparison tests both bounds.
                let distance = self.b.ins().iadd_imm_s(byte, -i64::from(first));
                self.b.ins().icmp_imm_u(
                    IntCC::UnsignedLessThanOrEqual,
                    distance,
                    i64::from(last - first),
                )
            }
            Test::Bit { table, mask } => {
                let bits = self.look_up(table, byte);
                self.b.ins().band_imm_u(bits, i64::from(mask))
            }
        }
    }

    fn look_up(&mut self, table: usize, byte: Value) -> Value {
        let address = self.b.ins().iadd(self.data, byte);
        self.b.ins().uload8(I32, read_only(), address, (TABLES + 256 * table) as i32)
    }

    /// A block that takes `jump`. Equal jumps of a state share one.
    ///
    /// The current block is still open, so a new one is only noted in `edges`, and `state` fills it
    /// once the dispatch is complete.
    fn edge(&mut self, jump: Jump) -> Block {
        let is_plain = jump.action == ActionId::NONE && !jump.advance;
        if is_plain && jump.target.state().is_some() {
            return self.target(jump.target);
        }
        self.edges.iter().find(|edge| edge.0 == jump).map(|edge| edge.1).unwrap_or_else(|| {
            let block = self.block();
            // The moves that stopping takes would otherwise be laid out in the way.
            if is_plain {
                self.b.set_cold_block(block);
            }
            self.edges.push((jump, block));
            block
        })
    }

    /// Ends the current block with `jump`.
    fn take(&mut self, jump: Jump) {
        let position = self.b.use_var(self.position);
        self.act(jump.action, position);
        if jump.advance {
            let next = match self.stride {
                Some(stride) => self.b.ins().iadd(position, stride),
                None => self.b.ins().iadd_imm_u(position, 1),
            };
            self.b.def_var(self.position, next);
        }
        let accept = self.plan.actions[jump.action.index()].accept;
        let accepted = (accept.filter(|_| jump.target == dfa::Target::Stop))
            .and_then(|pattern| self.accepted.get(pattern.index()).copied());
        let target = accepted.unwrap_or_else(|| self.target(jump.target));
        self.b.ins().jump(target, &[]);
    }

    fn target(&self, target: dfa::Target) -> Block {
        match target {
            dfa::Target::State(id) => self.states[&id],
            dfa::Target::Stop => self.stop,
            dfa::Target::Exit => self.exit,
        }
    }

    pub(super) fn act(&mut self, action: ActionId, position: Value) {
        let action = &self.plan.actions[action.index()];
        if let Some(pattern) = action.accept {
            self.b.def_var(self.end, position);
            self.set(self.pattern, pattern.index());
        }
        for &(slot, source) in &action.writes {
            let value = self.value(source, position);
            self.b.ins().store(MemFlagsData::trusted(), value, self.slots, 8 * slot.index() as i32);
        }
        for &(register, source) in &action.moves {
            let value = self.value(source, position);
            let address = self.register(register);
            self.b.ins().store(MemFlagsData::trusted(), value, address, 0);
        }
    }

    fn value(&mut self, source: Source, position: Value) -> Value {
        match source {
            Source::Position => position,
            Source::Unset => self.b.ins().iconst(I64, UNSET as i64),
            Source::Register(register) => {
                let address = self.register(register);
                self.b.ins().load(I64, MemFlagsData::trusted(), address, 0)
            }
        }
    }

    fn register(&mut self, register: Register) -> Value {
        let slot = self.registers.expect("the plan has registers");
        self.b.ins().stack_addr(I64, slot, 8 * register.index() as i32)
    }

    fn set(&mut self, variable: Variable, value: usize) {
        let value = self.b.ins().iconst(I64, value as i64);
        self.b.def_var(variable, value);
    }

    /// Ends the current block with a jump to `blocks[index]`.
    pub(super) fn switch(&mut self, index: Value, blocks: &[Block]) {
        let lists = &mut self.b.func.dfg.value_lists;
        let calls: Vec<_> = blocks.iter().map(|&block| BlockCall::new(block, [], lists)).collect();
        let (last, others) = calls.split_last().expect("a switch has targets");
        let table = self.b.create_jump_table(JumpTableData::new(*last, others));
        self.b.ins().br_table(index, table);
    }

    /// Goes on in a new block if `condition` holds, and else to `otherwise`.
    pub(super) fn require(&mut self, condition: Value, otherwise: Block) {
        let next = self.block();
        self.b.ins().brif(condition, next, &[], otherwise, &[]);
        self.b.switch_to_block(next);
    }

    pub(super) fn block(&mut self) -> Block {
        let block = self.b.create_block();
        if self.cold {
            self.b.set_cold_block(block);
        }
        block
    }
}
