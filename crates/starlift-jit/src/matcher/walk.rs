//! A walk: the loop that crosses a few states with one shift a byte.
//!
//! Each byte has a word that holds its edge from every state of the walk, six bits for each. A
//! state's code is the place of its six bits, so shifting the word by the code of one state brings
//! the code of the next to the bottom. If a byte leads from state 0 to 1, from 1 to 2, and from 2
//! out of the walk, its word is `6 | 12 << 6 | LEAVE << 12`. The word is loaded without knowing the
//! state, so only the shift waits for the byte before.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, SourceLoc};
use starlift_plan::code::Walk;

use super::TABLES;
use super::emit::{Emitter, read_only};

impl Emitter<'_> {
    /// Emits the entry of each of the walk's states and the loop, and makes their dispatch blocks.
    pub(super) fn walk(&mut self, walk: &Walk) {
        let (code, again, left) = (self.b.declare_var(I64), self.block(), self.block());
        let dispatches: Vec<_> = walk.states.iter().map(|_| self.block()).collect();
        self.dispatches.extend(walk.states.iter().copied().zip(dispatches.iter().copied()));
        for (index, id) in walk.states.iter().enumerate() {
            self.b.set_srcloc(SourceLoc::new(id.index() as u32));
            self.b.switch_to_block(self.states[id]);
            let own = self.b.ins().iconst(I64, (index * Walk::BITS) as i64);
            self.b.def_var(code, own);
            self.b.ins().jump(again, &[]);
        }

        self.b.switch_to_block(again);
        let (position, current) = (self.b.use_var(self.position), self.b.use_var(code));
        let inside = self.b.ins().icmp(IntCC::UnsignedLessThan, position, self.len);
        self.require(inside, left);
        let address = self.b.ins().iadd(self.text, position);
        let byte = self.b.ins().uload8(I64, read_only(), address, 0);
        let offset = self.b.ins().ishl_imm_u(byte, 3);
        let address = self.b.ins().iadd(self.data, offset);
        let word = self.b.ins().load(I64, read_only(), address, (TABLES + 256 * walk.table) as i32);
        // The shift ignores the high bits of its count, so the code is never masked.
        let next = self.b.ins().ushr(word, current);
        let leaves = self.b.ins().band_imm_u(next, Walk::LEAVE as i64);
        let stays = self.b.ins().icmp_imm_u(IntCC::Equal, leaves, 0);
        self.require(stays, left);
        let position = self.b.ins().iadd_imm_u(position, 1);
        self.b.def_var(self.position, position);
        self.b.def_var(code, next);
        self.b.ins().jump(again, &[]);

        self.b.switch_to_block(left);
        // The edge that leaves has not been taken: the dispatch of the state that the walk is in
        // reads the byte again. The code still has other edges above its six bits.
        let current = self.b.ins().ireduce(I32, current);
        let current = self.b.ins().band_imm_u(current, (1 << Walk::BITS) - 1);
        let bits = self.b.ins().iconst(I32, Walk::BITS as i64);
        let index = self.b.ins().udiv(current, bits);
        self.switch(index, &dispatches);
    }
}
