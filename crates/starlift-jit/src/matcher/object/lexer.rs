//! The two functions of a lexer. Each has a copy of the automaton; in that of `scan`, a skipped token
//! leads straight back to the start.

use cranelift_codegen::ir::condcodes::IntCC::{
    NotEqual, UnsignedLessThan, UnsignedLessThanOrEqual,
};
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use cranelift_frontend::FunctionBuilder;
use cranelift_module::{FuncId, Linkage, Module};
use cranelift_object::ObjectModule;
use starlift_automata::QuestionId;
use starlift_codegen::lexer::{Keyword, Keywords, Lookups};
use starlift_codegen::{Lexer, c};
use starlift_runtime::Attempt;

use super::reader::Reader;
use super::{Parts, Writer, address, dictionary, finish};
use crate::JitError;
use crate::matcher::emit::{Emitter, read_only};

/// The bytes of a keyword's entry: its word, its length and its token.
const ENTRY: usize = 16;

pub(super) fn define(writer: &mut Writer, name: &str, lexer: &Lexer) -> Result<(), JitError> {
    let routines = writer.routines(name, lexer.symbols.as_ref(), lexer.tests_words())?;
    let mut questions = Vec::new();
    for (id, automaton) in &lexer.questions {
        let parts = writer.planned(automaton, routines)?;
        let function = writer.function(
            &format!("{name}.{id}"),
            Linkage::Local,
            3,
            I8,
            |b, module, arguments| {
                question(emitter(b, module, arguments, parts, &questions), module, arguments[2]);
            },
        )?;
        questions.push((*id, function));
    }
    let parts = writer.planned(&lexer.automaton, routines)?;
    let lookups = writer.data(tables(&lexer.lookups))?;
    let define = |writer: &mut Writer, name: &str, linkage, entry| {
        writer.function(name, linkage, 4, I32, |mut b, module, arguments| {
            let lookups = address(&mut b, module, lookups);
            function(
                emitter(b, module, arguments, parts, &questions),
                module,
                arguments,
                (lexer, entry),
                lookups,
            );
        })
    };
    let [next, scan] = c::LEXER_SUFFIXES.map(|suffix| format!("{name}_{suffix}"));
    let Some(words) = &lexer.dictionary else {
        define(writer, &next, Linkage::Export, Entry::Next)?;
        return define(writer, &scan, Linkage::Export, Entry::Scan).map(drop);
    };
    let automaton = define(writer, &format!("{name}.automaton"), Linkage::Local, Entry::Next)?;
    let next = dictionary::next(writer, &next, words, automaton)?;
    dictionary::scan(writer, &scan, &lexer.rules, next)
}

/// For a function whose first arguments are the text and its length. It writes no slots.
fn emitter<'b>(
    mut b: FunctionBuilder<'b>,
    module: &mut ObjectModule,
    arguments: &[Value],
    parts: Parts<'b>,
    questions: &[(QuestionId, FuncId)],
) -> Emitter<'b> {
    let no_slots = b.ins().iconst(I64, 0);
    let mut e = parts.emitter(b, module, [arguments[0], arguments[1], no_slots]);
    for &(id, function) in questions {
        e.questions.insert(id, module.declare_func_in_func(function, e.b.func));
    }
    e
}

/// Whether the automaton matches at `at`.
fn question(mut e: Emitter<'_>, module: &ObjectModule, at: Value) {
    e.automaton(at);
    let end = e.b.use_var(e.end);
    let matches = e.b.ins().icmp_imm_s(NotEqual, end, Attempt::FAILED as i64);
    e.b.ins().return_(&[matches]);
    finish(e.b, module);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Entry {
    Next,
    Scan,
}

/// The tokens of the 256 bytes, and after them the index and the entries of the keywords.
fn tables(Lookups { keywords, bytes }: &Lookups) -> Vec<u8> {
    let tokens = bytes.iter().flat_map(|bytes| &bytes.tokens);
    let mut tables: Vec<u8> = tokens.flat_map(|token| token.to_le_bytes()).collect();
    tables.resize(BYTE_TOKENS, 0);
    if let Some(Keywords { index, entries, .. }) = keywords {
        tables.extend(index);
        for &Keyword { word, len, token } in entries {
            tables.extend(word.to_le_bytes());
            tables.extend([u32::from(len), u32::from(token)].map(u32::to_le_bytes).as_flattened());
        }
    }
    tables
}

/// The size of the first part of [`tables`].
const BYTE_TOKENS: usize = 2 * 256;

fn function(
    mut e: Emitter<'_>,
    module: &mut ObjectModule,
    arguments: &[Value],
    (lexer, entry): (&Lexer, Entry),
    tables: Value,
) {
    let [text, len, from, out] = std::array::from_fn(|index| arguments[index]);
    let ([again, at_end, failed], start) = ([(); 3].map(|()| e.block()), e.b.declare_var(I64));
    e.b.def_var(start, from);
    Reader { b: &mut e.b, text }.enter(again);
    let from = e.b.use_var(start);
    let inside = e.b.ins().icmp(UnsignedLessThan, from, len);
    e.require(inside, at_end);
    // An edge that accepts and stops goes straight to the block of its rule, where the token is a
    // constant.
    e.accepted = lexer.rules.iter().map(|_| e.block()).collect();
    e.automaton(from);

    // Here the attempt has stopped on an edge that does not accept. An earlier edge may have: with
    // the rules `-` and `-->`, the text `--x` stops at `x` and gives `-`.
    let (accepted, end, pattern) = (e.accepted.clone(), e.end, e.pattern);
    if lexer.automaton.accepts_early() {
        let last = e.b.use_var(end);
        let matched = e.b.ins().icmp_imm_s(NotEqual, last, Attempt::FAILED as i64);
        e.require(matched, failed);
        let pattern = e.b.use_var(pattern);
        let pattern = e.b.ins().ireduce(I32, pattern);
        e.switch(pattern, &accepted);
    } else {
        e.b.ins().jump(failed, &[]);
    }

    let r = &mut Reader { b: &mut e.b, text };
    let answer = |r: &mut Reader<'_, '_>, token: Value, span: [Value; 2]| {
        // `next` stores only the end, and `scan` the start and the end.
        for (&value, offset) in span[usize::from(entry == Entry::Next)..].iter().zip([0, 8]) {
            r.b.ins().store(MemFlagsData::trusted(), value, out, offset);
        }
        r.b.ins().return_(&[token]);
    };
    for (rule, block) in accepted.into_iter().enumerate() {
        r.b.switch_to_block(block);
        let end = r.b.use_var(end);
        if entry == Entry::Scan && lexer.rules[rule].is_skipped() {
            r.b.def_var(start, end);
            r.b.ins().jump(again, &[]);
            continue;
        }
        let token = match &lexer.lookups {
            Lookups { keywords: Some(keywords), .. } if keywords.host == rule => {
                keyword(r, keywords, tables, [len, from, end])
            }
            Lookups { bytes: Some(bytes), .. } if bytes.host == rule => {
                let byte = r.byte(from);
                let offset = r.b.ins().ishl_imm_u(byte, 1);
                let entry = r.b.ins().iadd(tables, offset);
                r.b.ins().uload16(I32, read_only(), entry, 0)
            }
            _ => r.b.ins().iconst(I32, rule as i64),
        };
        answer(r, token, [from, end]);
    }
    for (block, code) in [(failed, c::ERROR), (at_end, c::END)] {
        r.b.set_cold_block(block);
        r.b.switch_to_block(block);
        let span = if block == failed { [from, r.b.ins().iadd_imm_u(from, 1)] } else { [len; 2] };
        let code = r.b.ins().iconst(I32, i64::from(code as u32));
        answer(r, code, span);
    }
    finish(e.b, module);
}

/// The token of the word from `start` to `end`, as `starlift_runtime`'s `Keywords::find` gives it.
fn keyword(
    r: &mut Reader<'_, '_>,
    keywords: &Keywords,
    tables: Value,
    [len, start, end]: [Value; 3],
) -> Value {
    let [word, position] = [(); 2].map(|()| r.b.declare_var(I64));
    let [short, again, loaded] = [(); 3].map(|()| r.b.create_block());
    let after = r.b.ins().iadd_imm_u(start, 8);
    r.require(UnsignedLessThanOrEqual, after, len, short);
    let address = r.b.ins().iadd(r.text, start);
    let bytes = r.b.ins().load(I64, read_only(), address, 0);
    r.b.def_var(word, bytes);
    r.b.ins().jump(loaded, &[]);

    // Near the end of the text, the bytes are read one by one, last first.
    r.b.set_cold_block(short);
    r.b.switch_to_block(short);
    let zero = r.b.ins().iconst(I64, 0);
    r.b.def_var(word, zero);
    r.b.def_var(position, end);
    r.enter(again);
    let (at, bytes) = (r.b.use_var(position), r.b.use_var(word));
    r.require(NotEqual, at, start, loaded);
    let at = r.b.ins().iadd_imm_s(at, -1);
    let (byte, bytes) = (r.byte(at), r.b.ins().ishl_imm_u(bytes, 8));
    let bytes = r.b.ins().bor(bytes, byte);
    r.b.def_var(word, bytes);
    r.b.def_var(position, at);
    r.b.ins().jump(again, &[]);

    r.b.switch_to_block(loaded);
    let b = &mut *r.b;
    let (size, eight) = (b.ins().isub(end, start), b.ins().iconst(I64, 8));
    let kept = b.ins().umin(size, eight);
    // A shift takes its count modulo 64, so this is 64 - 8 * kept.
    let (unused, ones) = (b.ins().imul_imm_s(kept, -8), b.ins().iconst(I64, -1));
    let (mask, bytes) = (b.ins().ushr(ones, unused), b.use_var(word));
    let key = b.ins().band(bytes, mask);
    let product = b.ins().imul_imm_s(key, keywords.multiplier as i64);
    let place = b.ins().ushr_imm_u(product, i64::from(keywords.shift()));
    let place = b.ins().iadd(tables, place);
    let index = b.ins().uload8(I64, read_only(), place, BYTE_TOKENS as i32);
    let offset = b.ins().imul_imm_u(index, ENTRY as i64);
    let (entry, entries) =
        (b.ins().iadd(tables, offset), (BYTE_TOKENS + keywords.index.len()) as i32);
    let known = b.ins().load(I64, read_only(), entry, entries);
    let known_size = b.ins().uload32(read_only(), entry, entries + 8);
    let token = b.ins().load(I32, read_only(), entry, entries + 12);
    let (in_word, in_size) = (b.ins().bxor(known, key), b.ins().bxor(known_size, size));
    let (differences, host) =
        (b.ins().bor(in_word, in_size), b.ins().iconst(I32, keywords.host as i64));
    b.ins().select(differences, host, token)
}
