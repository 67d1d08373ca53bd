//! Decodes the symbol of a character in line, as `Decoder::read` does.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use starlift_automata::Decoder;
use starlift_runtime::aot::Symbols;

use super::decoder_offset;
use super::emit::{Emitter, read_only};

const ROW_BYTES: i64 = 128;

impl Emitter<'_> {
    /// The position must be within the text, and moves to the last byte that is read.
    pub(super) fn symbol(&mut self) -> Value {
        let (entry, [again, malformed, done]) =
            (self.b.declare_var(I64), [(); 3].map(|()| self.block()));
        let rows = self.b.ins().load(I64, read_only(), self.data, decoder_offset(self.plan));
        let lead = self.text_byte(-1);
        let lead = self.b.ins().band_imm_u(lead, 63);
        let first = self.entry_of(rows, lead, 0);
        self.b.def_var(entry, first);
        self.b.ins().jump(again, &[]);

        self.b.switch_to_block(again);
        let byte = self.text_byte(0);
        let column = self.b.ins().iadd_imm_s(byte, -0x80);
        let continues = self.b.ins().icmp_imm_u(IntCC::UnsignedLessThan, column, 64);
        self.require(continues, malformed);
        let row = self.b.use_var(entry);
        let row = self.b.ins().ishl_imm_u(row, i64::from(ROW_BYTES.ilog2()));
        let row = self.b.ins().iadd(rows, row);
        let next = self.entry_of(row, column, -ROW_BYTES as i32 * i32::from(Decoder::FIRST_ROW));
        self.b.def_var(entry, next);
        let is_row = self.b.ins().icmp_imm_u(
            IntCC::UnsignedGreaterThanOrEqual,
            next,
            i64::from(Decoder::FIRST_ROW),
        );
        self.require(is_row, done);
        let position = self.b.use_var(self.position);
        let after = self.b.ins().iadd_imm_u(position, 1);
        let exists = self.b.ins().icmp(IntCC::UnsignedLessThan, after, self.len);
        self.require(exists, malformed);
        self.b.def_var(self.position, after);
        self.b.ins().jump(again, &[]);

        self.b.set_cold_block(malformed);
        self.b.switch_to_block(malformed);
        let none = self.b.ins().iconst(I64, i64::from(Symbols::NONE));
        self.b.def_var(entry, none);
        self.b.ins().jump(done, &[]);
        self.b.switch_to_block(done);
        self.b.use_var(entry)
    }

    fn text_byte(&mut self, offset: i32) -> Value {
        let position = self.b.use_var(self.position);
        let address = self.b.ins().iadd(self.text, position);
        self.b.ins().uload8(I64, read_only(), address, offset)
    }

    fn entry_of(&mut self, row: Value, column: Value, offset: i32) -> Value {
        let column = self.b.ins().ishl_imm_u(column, 1);
        let address = self.b.ins().iadd(row, column);
        self.b.ins().uload16(I64, read_only(), address, offset)
    }
}
