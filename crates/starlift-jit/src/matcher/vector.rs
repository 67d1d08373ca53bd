//! A state's self-loop, sixteen bytes at a time, or where stays are long, thirty-two. Near the end of the text the last sixteen bytes
//! are loaded and the ones already passed shifted out, so only a text shorter than that is left to
//! the scalar edges.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8X16, I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use starlift_automata::dfa::ActionId;
use starlift_plan::code::VectorLoop;

use super::emit::{Emitter, read_only};

const LANES: i64 = 16;

impl Emitter<'_> {
    /// Moves the position to the first byte that ends the loop, or to the end of the text. If it
    /// has moved, the loop's action is done once, for the last byte that was skipped.
    pub(super) fn vector_loop(&mut self, vector_loop: &VectorLoop) {
        let (start, done) = (self.b.use_var(self.position), self.block());
        if vector_loop.ranges.is_empty() {
            self.b.def_var(self.position, self.len);
            self.b.ins().jump(done, &[]);
        } else {
            if vector_loop.is_long {
                let short = self.block();
                self.skip(vector_loop, 2 * LANES, short, done);
                self.b.switch_to_block(short);
            }
            self.skip(vector_loop, LANES, done, done);
        }
        self.b.switch_to_block(done);
        if vector_loop.action != ActionId::NONE {
            let (position, acted) = (self.b.use_var(self.position), self.block());
            let moved = self.b.ins().icmp(IntCC::NotEqual, position, start);
            self.require(moved, acted);
            let last = self.b.ins().iadd_imm_s(position, -1);
            self.act(vector_loop.action, last);
            self.b.ins().jump(acted, &[]);
            self.b.switch_to_block(acted);
        }
    }

    /// Skips `width` bytes at a time and goes to `done`, or to `short` if the whole text has fewer.
    fn skip(&mut self, vector_loop: &VectorLoop, width: i64, short: Block, done: Block) {
        let [again, more, tail, rest] = [(); 4].map(|()| self.block());
        [tail, rest].into_iter().for_each(|block| self.b.set_cold_block(block));
        self.b.ins().jump(again, &[]);

        self.b.switch_to_block(again);
        let position = self.b.use_var(self.position);
        let after = self.b.ins().iadd_imm_u(position, width);
        let fits = self.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, after, self.len);
        self.require(fits, tail);
        let stops = self.wide_stops(vector_loop, position, width);
        self.require(stops, more);
        self.advance(position, stops);
        self.b.ins().jump(done, &[]);

        self.b.switch_to_block(more);
        self.b.def_var(self.position, after);
        self.b.ins().jump(again, &[]);

        self.b.switch_to_block(tail);
        let long = self.b.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, self.len, width);
        self.b.ins().brif(long, rest, &[], short, &[]);
        // With 20 bytes and the position at 9, a load of sixteen is from 4, and the shift drops the bits
        // of five bytes. One more bit stands for the end of the text, so there is always a stop to find.
        self.b.switch_to_block(rest);
        let last = self.b.ins().iadd_imm_s(self.len, -width);
        let stops = self.wide_stops(vector_loop, last, width);
        let stops = self.b.ins().bor_imm_u(stops, 1i64 << width);
        let passed = self.b.ins().isub(position, last);
        let stops = self.b.ins().ushr(stops, passed);
        self.advance(position, stops);
        self.b.ins().jump(done, &[]);
    }

    /// [`Emitter::stops`] for one vector or two, in 64 bits.
    fn wide_stops(&mut self, vector_loop: &VectorLoop, position: Value, width: i64) -> Value {
        let first = self.stops(vector_loop, position);
        if width == LANES {
            return self.b.ins().uextend(I64, first);
        }
        let position = self.b.ins().iadd_imm_u(position, LANES);
        let second = self.stops(vector_loop, position);
        let second = self.b.ins().ishl_imm_u(second, LANES);
        let both = self.b.ins().bor(first, second);
        self.b.ins().uextend(I64, both)
    }

    fn advance(&mut self, position: Value, stops: Value) {
        let count = self.b.ins().ctz(stops);
        let position = self.b.ins().iadd(position, count);
        self.b.def_var(self.position, position);
    }

    /// A bit for each of the bytes from `position` that ends the loop.
    pub(super) fn stops(&mut self, vector_loop: &VectorLoop, position: Value) -> Value {
        let address = self.b.ins().iadd(self.text, position);
        let bytes = self.b.ins().load(I8X16, read_only(), address, 0);
        let tests: Vec<Value> =
            vector_loop.ranges.iter().map(|&range| self.within(bytes, range)).collect();
        let any = tests
            .into_iter()
            .reduce(|a, b| self.b.ins().bor(a, b))
            .expect("a vector loop has ranges");
        let bits = self.b.ins().vhigh_bits(I32, any);
        if vector_loop.negated { bits } else { self.b.ins().bxor_imm_u(bits, (1 << LANES) - 1) }
    }

    /// Sets the top bit of each lane that is in the range.
    fn within(&mut self, bytes: Value, (first, last): (u8, u8)) -> Value {
        if (first, last) == (0x80, 0xff) {
            return bytes;
        }
        if first == last {
            let value = self.splat(first);
            return self.b.ins().icmp(IntCC::Equal, bytes, value);
        }
        // SSE2 compares only signed bytes, so a bias moves `last` to 127, and the bytes above it
        // wrap round to negative. One comparison then tests both bounds: `a-z` becomes 102 to 127,
        // `{` becomes -128, and the test is for more than 101.
        let (bias, below) =
            (self.splat(0x7fu8.wrapping_sub(last)), self.splat(0x7eu8.wrapping_sub(last - first)));
        let biased = self.b.ins().iadd(bytes, bias);
        self.b.ins().icmp(IntCC::SignedGreaterThan, biased, below)
    }

    fn splat(&mut self, byte: u8) -> Value {
        let constant = self.b.func.dfg.constants.insert(vec![byte; LANES as usize].into());
        self.b.ins().vconst(I8X16, constant)
    }
}
