//! NFA simulation in CLIF: the loop of `starlift_runtime::aot::simulate`, which explains it. The
//! function is `fn(text, len, from, goal, slots, stopped) -> end`.

use cranelift_codegen::ir::condcodes::IntCC::{
    Equal, NotEqual, UnsignedGreaterThanOrEqual, UnsignedLessThan, UnsignedLessThanOrEqual,
};
use cranelift_codegen::ir::types::{I16, I32, I64};
use cranelift_codegen::ir::{
    Block, FuncRef, InstBuilder, MemFlagsData, StackSlotData, StackSlotKind, Type, Value,
};
use cranelift_frontend::{FunctionBuilder, Variable};
use starlift_codegen::Simulation;
use starlift_runtime::aot::simulate::{Goal, Kind, LEAD_BYTES, SIDES, WIDE_SIDE};

use super::reader::Reader;

/// Both `Attempt::FAILED` and `UNSET`.
const NONE: i64 = -1;
/// No step tags the end of the match, so a pass for this slot carries nothing.
const NO_SLOT: i64 = 1;

/// The data of the function: the sides, the sets and the steps.
pub(super) fn tables(simulation: &Simulation) -> Vec<u8> {
    [&SIDES[..], &simulation.sets, &simulation.step_bytes()].concat()
}

/// What the function refers to.
pub(super) struct Context<'a> {
    pub(super) simulation: &'a Simulation,
    pub(super) slot_count: usize,
    /// The address of [`tables`].
    pub(super) tables: Value,
    pub(super) symbol: Option<FuncRef>,
    pub(super) words: Option<[FuncRef; 2]>,
}

/// An array on the stack.
#[derive(Clone, Copy)]
struct Array(Value, Type);

struct Loop<'r, 'f> {
    r: Reader<'r, 'f>,
    context: Context<'r>,
    len: Value,
    goal: Value,
    /// Two lists of threads, which take turns: the step of each, and the position that it carries.
    steps: Array,
    values: Array,
    stack: Array,
    seen: Array,
    /// How far the list for the next position is filled.
    kept: Variable,
    end: Variable,
    found: Variable,
}

pub(super) fn function(b: &mut FunctionBuilder<'_>, arguments: &[Value], context: Context<'_>) {
    let [text, len, from, goal, slots, stopped] = std::array::from_fn(|index| arguments[index]);
    let (simulation, slot_count) = (context.simulation, context.slot_count);
    let lists = 2 * simulation.threads;
    let arrays =
        [(lists, I16), (lists, I64), (simulation.depth, I16), (simulation.seen_words(), I32)];
    let [steps, values, stack, seen] = arrays.map(|(len, ty)| {
        let slot = StackSlotData::new(StackSlotKind::ExplicitSlot, len as u32 * ty.bytes(), 3);
        let slot = b.create_sized_stack_slot(slot);
        Array(b.ins().stack_addr(I64, slot, 0), ty)
    });
    let [slot, kept, end, found] = [(); 4].map(|()| b.declare_var(I64));
    let r = Reader { b, text };
    let l = &mut Loop { r, context, len, goal, steps, values, stack, seen, kept, end, found };
    let [pass, done] = l.blocks();
    let first =
        [(Goal::Groups, 2), (Goal::Locate, 0)].into_iter().fold(l.int(NO_SLOT), |rest, case| {
            let (wanted, first) = (l.wants(case.0), l.int(case.1));
            l.r.b.ins().select(wanted, first, rest)
        });
    l.r.b.def_var(slot, first);
    l.r.enter(pass);

    let current = l.r.b.use_var(slot);
    let at = l.pass(from, current);
    l.r.b.ins().store(MemFlagsData::trusted(), at, stopped, 0);
    let (end, found) = (l.r.b.use_var(end), l.r.b.use_var(found));
    l.r.require_imm(NotEqual, end, NONE, done);
    l.r.require_imm(NotEqual, current, NO_SLOT, done);
    l.store(Array(slots, I64), current, found);
    l.r.require_imm(Equal, goal, Goal::Groups as i64, done);
    let next = l.increment(slot);
    l.r.require_imm(NotEqual, next, slot_count as i64, done);
    l.r.b.ins().jump(pass, &[]);
    l.r.b.switch_to_block(done);
    l.r.b.ins().return_(&[end]);
}

impl Loop<'_, '_> {
    /// One walk that carries `slot`. Returns where it stopped.
    fn pass(&mut self, from: Value, slot: Value) -> Value {
        // The threads at `position` have the indices from `list` up to `filled`.
        let [position, list, filled] = [(); 3].map(|()| self.r.b.declare_var(I64));
        let [step, begin, begun, done] = self.blocks();
        let (none, zero) = (self.int(NONE), self.int(0));
        let initial =
            [(position, from), (list, zero), (filled, zero), (self.end, none), (self.found, none)];
        initial.into_iter().for_each(|(variable, value)| self.r.b.def_var(variable, value));
        self.r.enter(step);

        let [at, current, end] = [position, list, self.end].map(|v| self.r.b.use_var(v));
        // A thread begins at `from`, and for `Locate` at every position until there is a match.
        self.r.require(NotEqual, at, from, begin);
        self.r.require_imm(Equal, self.goal, Goal::Locate as i64, begun);
        self.r.require(Equal, end, none, begun);
        self.r.enter(begin);
        // Slot 0 is the start of the match, which is here. Any other is not set yet.
        let value = self.r.b.ins().select(slot, none, at);
        self.add_thread(filled, zero, value);
        self.r.enter(begun);

        let last = self.r.b.use_var(filled);
        self.r.require(NotEqual, current, last, done);
        let threads = self.int(self.context.simulation.threads as i64);
        // The lists begin at 0 and at `threads`, so this is the other one.
        let next = self.r.b.ins().isub(threads, current);
        self.r.b.def_var(self.kept, next);
        let (read, sides) = (self.read(at), self.sides(at));
        let byte = self.r.b.ins().band_imm_u(read, 0xff);
        let words = self.int(self.context.simulation.seen_words() as i64);
        self.for_each(zero, words, |l, index, _| l.store(l.seen, index, zero));
        self.for_each(current, last, |l, thread, rest| {
            l.thread(thread, [at, byte, sides, slot], [rest, done]);
        });
        self.r.require(NotEqual, at, self.len, done);
        let stride = self.r.b.ins().ushr_imm_u(read, 8);
        let (after, kept) = (self.r.b.ins().iadd(at, stride), self.r.b.use_var(self.kept));
        for (variable, value) in [(position, after), (list, next), (filled, kept)] {
            self.r.b.def_var(variable, value);
        }
        self.r.b.ins().jump(step, &[]);
        self.r.b.switch_to_block(done);
        at
    }

    /// Takes the steps of one thread. A match goes on at `rest`, past the threads with less
    /// priority, or at `done` if any match will do.
    fn thread(
        &mut self,
        thread: Value,
        [at, byte, sides, slot]: [Value; 4],
        [rest, done]: [Block; 2],
    ) {
        let (depth, zero) = (self.r.b.declare_var(I64), self.int(0));
        let [pop, empty, not_read, not_split, not_assert, accept, accepted] = self.blocks();
        self.r.b.def_var(depth, zero);
        let (first, carried) = (self.load(self.steps, thread), self.load(self.values, thread));
        self.push(depth, first, zero);
        self.r.enter(pop);

        let top = self.r.b.use_var(depth);
        self.r.require_imm(NotEqual, top, 0, empty);
        let top = self.r.b.ins().iadd_imm_s(top, -1);
        self.r.b.def_var(depth, top);
        let entry = self.load(self.stack, top);
        let (id, tagged) =
            (self.r.b.ins().ushr_imm_u(entry, 1), self.r.b.ins().band_imm_u(entry, 1));
        let (index, one) = (self.r.b.ins().ushr_imm_u(id, 5), self.int(1));
        let (word, place) = (self.load(self.seen, index), self.r.b.ins().band_imm_u(id, 31));
        let bit = self.r.b.ins().ishl(one, place);
        let marked = self.r.b.ins().bor(word, bit);
        self.r.require(NotEqual, marked, word, pop);
        self.store(self.seen, index, marked);
        let value = self.r.b.ins().select(tagged, at, carried);
        let offset = self.r.b.ins().imul_imm_u(id, 6);
        let step = self.r.b.ins().iadd(self.context.tables, offset);
        let steps = (SIDES.len() + self.context.simulation.sets.len()) as i32;
        let [kind, onward, argument] = [0, 2, 4]
            .map(|field| self.r.b.ins().uload16(I64, MemFlagsData::trusted(), step, steps + field));

        self.r.require_imm(Equal, kind, Kind::Read as i64, not_read);
        self.require_member(argument, byte, pop);
        self.add_thread(self.kept, onward, value);
        self.end_case(pop, not_read);

        self.r.require_imm(Equal, kind, Kind::Split as i64, not_split);
        self.push(depth, argument, tagged);
        self.push(depth, onward, tagged);
        self.end_case(pop, not_split);

        self.r.require_imm(Equal, kind, Kind::Assert as i64, not_assert);
        self.require_member(argument, sides, pop);
        self.push(depth, onward, tagged);
        self.end_case(pop, not_assert);

        self.r.require_imm(Equal, kind, Kind::Tag as i64, accept);
        let is_carried = self.r.b.ins().icmp(Equal, argument, slot);
        let tagged = self.r.b.ins().select(is_carried, one, tagged);
        self.push(depth, onward, tagged);
        self.end_case(pop, accept);

        self.r.require_imm(Equal, self.goal, Goal::Whole as i64, accepted);
        self.r.require(Equal, at, self.len, pop);
        self.r.enter(accepted);
        self.r.b.def_var(self.end, at);
        self.r.b.def_var(self.found, value);
        self.r.require_imm(Equal, self.goal, Goal::Exists as i64, rest);
        self.end_case(done, empty);
    }

    /// The byte or the symbol at `at` in the low eight bits, and above them how many bytes to
    /// advance. At the end of the text it is zero; threads may read that, but `pass` ends before it
    /// uses them.
    fn read(&mut self, at: Value) -> Value {
        let (read, [done], zero) = (self.r.b.declare_var(I64), self.blocks(), self.int(0));
        self.r.b.def_var(read, zero);
        self.r.require(UnsignedLessThan, at, self.len, done);
        let byte = self.r.byte(at);
        let plain = self.r.b.ins().bor_imm_u(byte, 1 << 8);
        self.r.b.def_var(read, plain);
        if let Some(symbol) = self.context.symbol {
            self.r.require_imm(NotEqual, at, 0, done);
            let before = self.r.b.ins().iadd_imm_s(at, -1);
            let lead = self.r.byte(before);
            self.r.require_imm(UnsignedGreaterThanOrEqual, lead, LEAD_BYTES.0.into(), done);
            self.r.require_imm(UnsignedLessThanOrEqual, lead, LEAD_BYTES.1.into(), done);
            let symbol = self.call(symbol, at);
            self.r.b.def_var(read, symbol);
        }
        self.r.enter(done);
        self.r.b.use_var(read)
    }

    /// `8 * left + right`, for the sides of `at`.
    fn sides(&mut self, at: Value) -> Value {
        let zero = self.int(0);
        let [left, right] = [(0, zero), (1, self.len)].map(|(which, edge)| {
            let (side, [done]) = (self.r.b.declare_var(I64), self.blocks());
            self.r.b.def_var(side, zero);
            self.r.require(NotEqual, at, edge, done);
            let position = self.r.b.ins().iadd_imm_s(at, which as i64 - 1);
            let byte = self.r.byte(position);
            let entry = self.r.b.ins().iadd(self.context.tables, byte);
            let narrow = self.r.b.ins().uload8(I64, MemFlagsData::trusted(), entry, 0);
            self.r.b.def_var(side, narrow);
            if let Some(words) = self.context.words.filter(|_| self.context.simulation.tests_words)
            {
                self.r.require_imm(UnsignedGreaterThanOrEqual, narrow, WIDE_SIDE.into(), done);
                let neighbor = self.call(words[which], at);
                let wide = self.r.b.ins().iadd_imm_u(neighbor, i64::from(WIDE_SIDE));
                self.r.b.def_var(side, wide);
            }
            self.r.enter(done);
            self.r.b.use_var(side)
        });
        let left = self.r.b.ins().ishl_imm_u(left, 3);
        self.r.b.ins().bor(left, right)
    }

    /// Goes on if the set with the number `set` has `member`, and else to `otherwise`.
    fn require_member(&mut self, set: Value, member: Value, otherwise: Block) {
        let (set, index) =
            (self.r.b.ins().ishl_imm_u(set, 5), self.r.b.ins().ushr_imm_u(member, 3));
        let set = self.r.b.ins().iadd(self.context.tables, set);
        let (address, flags) = (self.r.b.ins().iadd(set, index), MemFlagsData::trusted());
        let bits = self.r.b.ins().uload8(I64, flags, address, SIDES.len() as i32);
        let place = self.r.b.ins().band_imm_u(member, 7);
        let shifted = self.r.b.ins().ushr(bits, place);
        let bit = self.r.b.ins().band_imm_u(shifted, 1);
        self.r.require_imm(NotEqual, bit, 0, otherwise);
    }

    /// Runs `body` for each index from `first` to before `last`. It may leave by its block.
    fn for_each(&mut self, first: Value, last: Value, body: impl FnOnce(&mut Self, Value, Block)) {
        let (counter, [again, done]) = (self.r.b.declare_var(I64), self.blocks());
        self.r.b.def_var(counter, first);
        self.r.enter(again);
        let index = self.r.b.use_var(counter);
        self.r.require(NotEqual, index, last, done);
        body(self, index, done);
        self.increment(counter);
        self.end_case(again, done);
    }

    fn add_thread(&mut self, filled: Variable, step: Value, value: Value) {
        let index = self.r.b.use_var(filled);
        self.store(self.steps, index, step);
        self.store(self.values, index, value);
        self.increment(filled);
    }

    fn push(&mut self, depth: Variable, step: Value, tagged: Value) {
        let (index, entry) = (self.r.b.use_var(depth), self.r.b.ins().ishl_imm_u(step, 1));
        let entry = self.r.b.ins().bor(entry, tagged);
        self.store(self.stack, index, entry);
        self.increment(depth);
    }

    fn load(&mut self, array: Array, index: Value) -> Value {
        let address = self.element(array, index);
        let value = self.r.b.ins().load(array.1, MemFlagsData::trusted(), address, 0);
        if array.1 == I64 { value } else { self.r.b.ins().uextend(I64, value) }
    }

    fn store(&mut self, array: Array, index: Value, value: Value) {
        let address = self.element(array, index);
        let value = if array.1 == I64 { value } else { self.r.b.ins().ireduce(array.1, value) };
        self.r.b.ins().store(MemFlagsData::trusted(), value, address, 0);
    }

    fn element(&mut self, Array(base, ty): Array, index: Value) -> Value {
        let offset = self.r.b.ins().imul_imm_u(index, i64::from(ty.bytes()));
        self.r.b.ins().iadd(base, offset)
    }

    fn increment(&mut self, variable: Variable) -> Value {
        let value = self.r.b.use_var(variable);
        let value = self.r.b.ins().iadd_imm_u(value, 1);
        self.r.b.def_var(variable, value);
        value
    }

    fn call(&mut self, routine: FuncRef, at: Value) -> Value {
        let call = self.r.b.ins().call(routine, &[self.r.text, self.len, at]);
        self.r.b.inst_results(call)[0]
    }

    /// Ends the current block with a jump to `target`, and goes on in `next`.
    fn end_case(&mut self, target: Block, next: Block) {
        self.r.b.ins().jump(target, &[]);
        self.r.b.switch_to_block(next);
    }

    fn wants(&mut self, goal: Goal) -> Value {
        self.r.b.ins().icmp_imm_u(Equal, self.goal, goal as i64)
    }

    fn int(&mut self, value: i64) -> Value {
        self.r.b.ins().iconst(I64, value)
    }

    fn blocks<const N: usize>(&mut self) -> [Block; N] {
        [(); N].map(|()| self.r.b.create_block())
    }
}
