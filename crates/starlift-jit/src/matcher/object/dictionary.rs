//! The two functions of a lexer that has a dictionary. Its automaton is a function of its own.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::MemFlagsData;
use cranelift_codegen::ir::condcodes::IntCC::{
    Equal, NotEqual, SignedLessThan, UnsignedGreaterThan, UnsignedLessThan,
};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_module::{FuncId, Linkage, Module};
use starlift_codegen::Rule;
use starlift_codegen::lexer::Dictionary;

use super::reader::Reader;
use super::{Writer, address, finish};
use crate::JitError;
use crate::matcher::emit::read_only;

/// Improves on the token of `automaton`, as `starlift_runtime`'s `Dictionary::improve` does.
pub(super) fn next(
    writer: &mut Writer,
    name: &str,
    dictionary: &Dictionary,
    automaton: FuncId,
) -> Result<FuncId, JitError> {
    let cells = dictionary.cells.as_flattened().iter().flat_map(|part| part.to_le_bytes());
    let tables = writer.data(dictionary.classes.into_iter().chain(cells).collect())?;
    writer.function(name, Linkage::Export, 4, I32, |mut b, module, arguments| {
        let [text, len, from, out] = std::array::from_fn(|index| arguments[index]);
        let automaton = module.declare_func_in_func(automaton, b.func);
        let call = b.ins().call(automaton, arguments);
        let (token, tables) = (b.inst_results(call)[0], address(&mut b, module, tables));
        let [position, base, word, word_end] = [I64, I64, I32, I64].map(|ty| b.declare_var(ty));
        let (start, zero) =
            (b.ins().iconst(I64, i64::from(dictionary.start)), b.ins().iconst(I64, 0));
        let initial = [(position, from), (base, start), (word, token), (word_end, zero)];
        initial.into_iter().for_each(|(variable, value)| b.def_var(variable, value));

        let [again, done] = [(); 2].map(|()| b.create_block());
        let mut r = Reader { b: &mut b, text };
        r.enter(again);
        let at = r.b.use_var(position);
        r.require(UnsignedLessThan, at, len, done);
        let byte = r.byte(at);
        let entry = r.b.ins().iadd(tables, byte);
        let (class, row) = (r.b.ins().uload8(I64, read_only(), entry, 0), r.b.use_var(base));
        let index = r.b.ins().iadd(row, class);
        let offset = r.b.ins().imul_imm_u(index, 6);
        let cell = r.b.ins().iadd(tables, offset);
        let [named, target, rule] = [(I64, 256), (I64, 258), (I32, 260)]
            .map(|(ty, offset)| r.b.ins().uload16(ty, read_only(), cell, offset));
        r.require(Equal, named, class, done);
        let at = b.ins().iadd_imm_u(at, 1);
        let accepts = b.ins().icmp_imm_u(NotEqual, rule, i64::from(Dictionary::NONE));
        for (variable, new) in [(word, rule), (word_end, at)] {
            let old = b.use_var(variable);
            let value = b.ins().select(accepts, new, old);
            b.def_var(variable, value);
        }
        b.def_var(position, at);
        b.def_var(base, target);
        b.ins().jump(again, &[]);

        // A word has at least two bytes, so it is longer than an error.
        b.switch_to_block(done);
        let (word, word_end) = (b.use_var(word), b.use_var(word_end));
        let end = b.ins().load(I64, MemFlagsData::trusted(), out, 0);
        let is_longer = b.ins().icmp(UnsignedGreaterThan, word_end, end);
        let (ties, is_earlier) =
            (b.ins().icmp(Equal, word_end, end), b.ins().icmp(SignedLessThan, word, token));
        let wins_tie = b.ins().band(ties, is_earlier);
        let is_better = b.ins().bor(is_longer, wins_tie);
        let (token, end) =
            (b.ins().select(is_better, word, token), b.ins().select(is_better, word_end, end));
        b.ins().store(MemFlagsData::trusted(), end, out, 0);
        b.ins().return_(&[token]);
        finish(b, module);
    })
}

/// Calls `next` until its token is not skipped.
pub(super) fn scan(
    writer: &mut Writer,
    name: &str,
    rules: &[Rule],
    next: FuncId,
) -> Result<(), JitError> {
    let function = writer.function(name, Linkage::Export, 4, I32, |mut b, module, arguments| {
        let [text, len, from, span] = std::array::from_fn(|index| arguments[index]);
        let (next, start, again) =
            (module.declare_func_in_func(next, b.func), b.declare_var(I64), b.create_block());
        let from = b.ins().umin(from, len);
        b.def_var(start, from);
        let mut r = Reader { b: &mut b, text };
        r.enter(again);
        let (from, out) = (r.b.use_var(start), r.b.ins().iadd_imm_u(span, 8));
        r.b.ins().store(MemFlagsData::trusted(), from, span, 0);
        let call = r.b.ins().call(next, &[text, len, from, out]);
        let (token, end) =
            (r.b.inst_results(call)[0], r.b.ins().load(I64, MemFlagsData::trusted(), out, 0));
        r.b.def_var(start, end);
        for (rule, _) in (0..).zip(rules).filter(|rule| rule.1.is_skipped()) {
            r.require_imm(NotEqual, token, rule, again);
        }
        b.ins().return_(&[token]);
        finish(b, module);
    });
    function.map(drop)
}
