//! Straight-line CLIF that reads a text and leaves where a condition fails.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use cranelift_frontend::FunctionBuilder;

use crate::matcher::emit::read_only;

pub(super) struct Reader<'r, 'f> {
    pub(super) b: &'r mut FunctionBuilder<'f>,
    pub(super) text: Value,
}

impl Reader<'_, '_> {
    pub(super) fn byte(&mut self, position: Value) -> Value {
        let address = self.b.ins().iadd(self.text, position);
        self.b.ins().uload8(I64, read_only(), address, 0)
    }

    /// Jumps to `block`, and goes on there.
    pub(super) fn enter(&mut self, block: Block) {
        self.b.ins().jump(block, &[]);
        self.b.switch_to_block(block);
    }

    /// Goes on in a new block if the comparison holds, and else to `otherwise`.
    pub(super) fn require(&mut self, relation: IntCC, left: Value, right: Value, otherwise: Block) {
        let (holds, next) = (self.b.ins().icmp(relation, left, right), self.b.create_block());
        self.b.ins().brif(holds, next, &[], otherwise, &[]);
        self.b.switch_to_block(next);
    }

    pub(super) fn require_imm(
        &mut self,
        relation: IntCC,
        left: Value,
        right: i64,
        otherwise: Block,
    ) {
        let ty = self.b.func.dfg.value_type(left);
        let right = self.b.ins().iconst(ty, right);
        self.require(relation, left, right, otherwise);
    }
}
