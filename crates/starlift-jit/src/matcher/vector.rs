//! A state's self-loop, sixteen bytes at a time. Near the end of the text the last sixteen bytes
//! are loaded and the ones already passed shifted out, so only a text shorter than that is left to
//! the scalar edges.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8X16, I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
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
            let [again, more, tail] = [(); 3].map(|()| self.block());
            self.b.ins().jump(again, &[]);

            self.b.switch_to_block(again);
            let position = self.b.use_var(self.position);
            let after = self.b.ins().iadd_imm_u(position, LANES);
            let fits = self.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, after, self.len);
            self.require(fits, tail);
            let stops = self.stops(vector_loop, position);
            self.require(stops, more);
            self.advance(position, stops);
            self.b.ins().jump(done, &[]);

            self.b.switch_to_block(more);
            self.b.def_var(self.position, after);
            self.b.ins().jump(again, &[]);

            self.b.switch_to_block(tail);
            let long = self.b.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, self.len, LANES);
            self.require(long, done);
            // With 20 bytes and the position at 9, the load is from 4, and the shift drops the bits
            // of five bytes. A seventeenth bit stands for the end of the text, so there is always a
            // stop to find.
            let last = self.b.ins().iadd_imm_s(self.len, -LANES);
            let stops = self.stops(vector_loop, last);
            let stops = self.b.ins().bor_imm_u(stops, 1 << LANES);
            let passed = self.b.ins().isub(position, last);
            let stops = self.b.ins().ushr(stops, passed);
            self.advance(position, stops);
            self.b.ins().jump(done, &[]);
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

    fn advance(&mut self, position: Value, stops: Value) {
        let count = self.b.ins().ctz(stops);
        let count = self.b.ins().uextend(I64, count);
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
