//! Decoding a character and looking it up, in CLIF: what `starlift_runtime`'s `word` and
//! `aot::Symbols` do for Rust. Each routine is `fn(text, len, at)`, and reads only the text.

use cranelift_codegen::ir::condcodes::IntCC::{
    Equal, NotEqual, UnsignedGreaterThan, UnsignedGreaterThanOrEqual, UnsignedLessThan,
    UnsignedLessThanOrEqual,
};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::DataId;
use starlift_runtime::aot::Symbols;
use starlift_runtime::word::Neighbor;

use super::reader::Reader;
use crate::matcher::emit::read_only;

/// A `SymbolTable`: its direct part, and after that its ranges.
#[derive(Clone, Copy)]
pub(super) struct Table {
    pub(super) data: DataId,
    pub(super) direct_len: usize,
    pub(super) range_count: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Routine {
    /// What to read at `at`, which is in the text and follows a lead byte. The symbol is in the low
    /// eight bits of the answer, and above them is how many bytes to advance.
    Symbol,
    /// The [`Neighbor`] that ends at `at`.
    WordBefore,
    /// The [`Neighbor`] that begins at `at`.
    WordAfter,
}

pub(super) fn routine(
    b: &mut FunctionBuilder<'_>,
    routine: Routine,
    arguments: &[Value],
    table: (Table, Value),
) {
    let [text, len, at] = std::array::from_fn(|index| arguments[index]);
    let (invalid, edge) = (b.create_block(), b.create_block());
    let r = &mut Reader { b, text };
    let (start, limit) = match routine {
        Routine::Symbol => (r.b.ins().iadd_imm_s(at, -1), len),
        Routine::WordAfter => {
            r.require(UnsignedLessThan, at, len, edge);
            (at, len)
        }
        Routine::WordBefore => {
            r.require_imm(NotEqual, at, 0, edge);
            (r.start_before(at), at)
        }
    };
    let (code, width) = r.decode(start, limit, invalid);
    let symbol = r.look_up(code, table);
    if routine == Routine::Symbol {
        let stride = r.b.ins().iadd_imm_s(width, -1);
        let stride = r.b.ins().ishl_imm_u(stride, 8);
        let answer = r.b.ins().bor(stride, symbol);
        r.b.ins().return_(&[answer]);

        r.b.switch_to_block(invalid);
        // The sequence is malformed. A continuation byte would be mistaken for a symbol, so it
        // becomes `NONE`; any other byte stands for itself.
        let (byte, none) = (r.byte(at), r.b.ins().iconst(I64, i64::from(Symbols::NONE)));
        let continues = r.continues(byte);
        let symbol = r.b.ins().select(continues, none, byte);
        let answer = r.b.ins().bor_imm_u(symbol, 1 << 8);
        r.b.ins().return_(&[answer]);
        return;
    }
    r.b.ins().return_(&[symbol]);
    for (block, answer) in [(invalid, Neighbor::Invalid), (edge, Neighbor::Other)] {
        r.b.switch_to_block(block);
        let answer = r.b.ins().iconst(I64, answer as i64);
        r.b.ins().return_(&[answer]);
    }
}

impl Reader<'_, '_> {
    /// Steps back from `at` over up to three continuation bytes and one more.
    fn start_before(&mut self, at: Value) -> Value {
        let (start, done) = (self.b.declare_var(I64), self.b.create_block());
        for distance in 1..=4 {
            let here = self.b.ins().iadd_imm_s(at, -distance);
            self.b.def_var(start, here);
            self.require_imm(NotEqual, here, 0, done);
            let byte = self.byte(here);
            let continues = self.continues(byte);
            self.require_imm(NotEqual, continues, 0, done);
        }
        self.b.ins().jump(done, &[]);
        self.b.switch_to_block(done);
        self.b.use_var(start)
    }

    /// The code point at `start`, which is before `limit`, and its length.
    fn decode(&mut self, start: Value, limit: Value, invalid: Block) -> (Value, Value) {
        let done = self.b.create_block();
        let result = [(); 2].map(|()| self.b.append_block_param(done, I64));
        let lead = self.byte(start);
        // For each length, the range of its first byte and the least code point that needs so many
        // bytes. Anything less is an overlong form.
        let forms =
            [(0x00, 0x7f, 0), (0xc0, 0xdf, 0x80), (0xe0, 0xef, 0x800), (0xf0, 0xf7, 0x1_0000)];
        for (width, (first, last, least)) in (1..).zip(forms) {
            let longer = self.b.create_block();
            let mut code = self.b.ins().iadd_imm_s(lead, -first);
            self.require_imm(UnsignedLessThanOrEqual, code, last - first, longer);
            let end = self.b.ins().iadd_imm_u(start, width);
            self.require(UnsignedLessThanOrEqual, end, limit, invalid);
            for offset in 1..width {
                let position = self.b.ins().iadd_imm_u(start, offset);
                let byte = self.byte(position);
                // Of a continuation byte this leaves its six bits, and of any other 0x40 or more.
                let bits = self.b.ins().bxor_imm_u(byte, 0x80);
                self.require_imm(UnsignedLessThan, bits, 0x40, invalid);
                code = self.b.ins().ishl_imm_u(code, 6);
                code = self.b.ins().bor(code, bits);
            }
            self.require_imm(UnsignedGreaterThanOrEqual, code, least, invalid);
            if width == 3 {
                let surrogate = self.b.ins().iadd_imm_s(code, -0xd800);
                self.require_imm(UnsignedGreaterThan, surrogate, 0x7ff, invalid);
            } else if width == 4 {
                self.require_imm(UnsignedLessThanOrEqual, code, char::MAX as i64, invalid);
            }
            let width = self.b.ins().iconst(I64, width);
            self.b.ins().jump(done, &[code.into(), width.into()]);
            self.b.switch_to_block(longer);
        }
        self.b.ins().jump(invalid, &[]);
        self.b.switch_to_block(done);
        result.into()
    }

    /// The symbol of `code`. The search by halves is unrolled, as the table's length is known.
    fn look_up(&mut self, code: Value, (table, address): (Table, Value)) -> Value {
        let (search, done) = (self.b.create_block(), self.b.create_block());
        let symbol = self.b.append_block_param(done, I64);
        self.require_imm(UnsignedLessThan, code, table.direct_len as i64, search);
        let entry = self.b.ins().iadd(address, code);
        let direct = self.b.ins().uload8(I64, read_only(), entry, 0);
        self.b.ins().jump(done, &[direct.into()]);

        self.b.switch_to_block(search);
        let mut range = self.b.ins().iadd_imm_u(address, table.direct_len as i64);
        let mut count = table.range_count as i64;
        // The last range that begins at or before `code` is among the `count` from `range`. Each
        // turn keeps the larger half, whichever way the comparison goes, so the counts are the same
        // for every character (5, 3, 2, 1) and a `select` does for a branch.
        while count > 1 {
            let middle = self.b.ins().iadd_imm_u(range, 4 * (count / 2));
            let entry = self.b.ins().uload32(read_only(), middle, 0);
            let first = self.b.ins().ushr_imm_u(entry, 8);
            let begun = self.b.ins().icmp(UnsignedLessThanOrEqual, first, code);
            range = self.b.ins().select(begun, middle, range);
            count -= count / 2;
        }
        let found = self.b.ins().uload8(I64, read_only(), range, 0);
        self.b.ins().jump(done, &[found.into()]);
        self.b.switch_to_block(done);
        symbol
    }

    fn continues(&mut self, byte: Value) -> Value {
        let top = self.b.ins().band_imm_u(byte, 0xc0);
        self.b.ins().icmp_imm_u(Equal, top, 0x80)
    }
}
