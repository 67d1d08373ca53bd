//! Matchers as an object file for C. Each exported function holds its own search loop and anchored
//! automaton; the unanchored automaton and the character routines are local functions. Everything
//! else is read-only data, so the object needs no library and no initialization.

mod characters;
mod search;
mod unwind;

use cranelift_codegen::Context;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{AbiParam, InstBuilder, Type, Value};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module, default_libcall_names};
use cranelift_object::{ObjectBuilder, ObjectModule};
use starlift_codegen::{Automaton, Matcher, SymbolTable, c};

use self::characters::{Routine, Table};
use self::search::{Entry, Search};
use self::unwind::Frame;
use super::TABLES;
use super::emit::{Emitter, Links};
use crate::{JitError, Target};

/// An object file with the functions that [`c::header`] declares for the same matchers.
/// `target` must come from [`Target::object`].
pub fn object(matchers: &[(&str, Matcher)], target: &Target) -> Result<Vec<u8>, JitError> {
    let builder = ObjectBuilder::new(target.shared_isa(), "starlift", default_libcall_names());
    let module = ObjectModule::new(builder.map_err(JitError::codegen)?);
    let mut writer = Writer { module, words: None, frames: Vec::new() };
    for (name, matcher) in matchers {
        writer.matcher(name, matcher)?;
    }
    let mut product = writer.module.finish();
    unwind::append(&mut product, target.isa(), &writer.frames)?;
    product.emit().map_err(JitError::codegen)
}

struct Writer {
    module: ObjectModule,
    /// The word tests, which all matchers share.
    words: Option<[FuncId; 2]>,
    frames: Vec<Frame>,
}

/// What the code of an automaton refers to.
#[derive(Clone, Copy)]
struct Parts<'a> {
    automaton: &'a Automaton,
    tables: DataId,
    symbol: Option<FuncId>,
    words: Option<[FuncId; 2]>,
}

impl Writer {
    fn matcher(&mut self, name: &str, matcher: &Matcher) -> Result<(), JitError> {
        if self.words.is_none() && matcher.automata().any(Automaton::tests_words) {
            let table = self.table(&SymbolTable::words())?;
            let before = self.routine("starlift.word_before", Routine::WordBefore, table)?;
            self.words =
                Some([before, self.routine("starlift.word_after", Routine::WordAfter, table)?]);
        }
        let symbol = match matcher.source.symbols() {
            Some(symbols) => {
                let table = self.table(&symbols)?;
                Some(self.routine(&format!("{name}.symbol"), Routine::Symbol, table)?)
            }
            None => None,
        };
        let mut parts = |automaton| self.parts(automaton, symbol);
        let span = parts(&matcher.span)?;
        let exists = matcher.exists.as_ref().map_or(Ok(span), &mut parts)?;
        let groups = matcher.groups.as_ref().map_or(Ok(span), &mut parts)?;
        let locate = match matcher.locate.as_ref().map(parts).transpose()? {
            Some(parts) => Some(self.function(
                &format!("{name}.locate"),
                Linkage::Local,
                3,
                I64,
                |b, module, arguments| search::locate(b, module, arguments, parts),
            )?),
            None => None,
        };
        let search = Search::new(&matcher.source, locate);
        let entries =
            [(Entry::IsMatch, 2, exists), (Entry::Find, 4, span), (Entry::Captures, 4, groups)];
        for ((entry, arity, parts), suffix) in entries.into_iter().zip(c::SUFFIXES) {
            self.function(
                &format!("{name}_{suffix}"),
                Linkage::Export,
                arity,
                I32,
                |b, module, arguments| search.entry(b, module, arguments, entry, parts),
            )?;
        }
        Ok(())
    }

    fn parts<'a>(
        &mut self,
        automaton: &'a Automaton,
        symbol: Option<FuncId>,
    ) -> Result<Parts<'a>, JitError> {
        let tables = self.data([&[0; TABLES], automaton.plan.tables().as_flattened()].concat())?;
        Ok(Parts { automaton, tables, symbol, words: self.words })
    }

    fn table(&mut self, table: &SymbolTable) -> Result<Table, JitError> {
        let data = self.data([&table.direct[..], &table.ranges].concat())?;
        Ok(Table { data, direct_len: table.direct.len(), range_count: table.ranges.len() / 4 })
    }

    fn routine(&mut self, name: &str, routine: Routine, table: Table) -> Result<FuncId, JitError> {
        self.function(name, Linkage::Local, 3, I64, |mut b, module, arguments| {
            let address = address(&mut b, module, table.data);
            characters::routine(&mut b, routine, arguments, (table, address));
            finish(b, module);
        })
    }

    fn data(&mut self, bytes: Vec<u8>) -> Result<DataId, JitError> {
        let id = self.module.declare_anonymous_data(false, false).map_err(JitError::codegen)?;
        let mut description = DataDescription::new();
        description.define(bytes.into());
        description.set_align(16);
        self.module.define_data(id, &description).map_err(JitError::codegen)?;
        Ok(id)
    }

    /// Defines a function of `arity` pointers or sizes. `body` fills it from its entry block, and
    /// calls [`finish`].
    fn function(
        &mut self,
        name: &str,
        linkage: Linkage,
        arity: usize,
        result: Type,
        body: impl FnOnce(FunctionBuilder<'_>, &mut ObjectModule, &[Value]),
    ) -> Result<FuncId, JitError> {
        let (mut context, mut scratch) = (Context::new(), FunctionBuilderContext::new());
        let signature = &mut context.func.signature;
        signature.call_conv = self.module.isa().default_call_conv();
        signature.params = vec![AbiParam::new(I64); arity];
        signature.returns = vec![AbiParam::new(result)];
        let id =
            self.module.declare_function(name, linkage, signature).map_err(JitError::codegen)?;

        let mut b = FunctionBuilder::new(&mut context.func, &mut scratch);
        let entry = b.create_block();
        b.append_block_params_for_function_params(entry);
        b.switch_to_block(entry);
        let arguments = b.block_params(entry).to_vec();
        body(b, &mut self.module, &arguments);
        self.module
            .define_function(id, &mut context)
            .map_err(|e| JitError::Codegen(format!("{e:?}")))?;
        let code = context.compiled_code().expect("the function has just been compiled");
        let info = code.create_unwind_info(self.module.isa()).map_err(JitError::codegen)?;
        let code_len = code.buffer.total_size();
        self.frames.extend(info.map(|info| Frame { function: id, code_len, info }));
        Ok(id)
    }
}

impl<'a> Parts<'a> {
    fn emitter<'b>(
        self,
        mut b: FunctionBuilder<'b>,
        module: &mut ObjectModule,
        [text, len, slots]: [Value; 3],
    ) -> Emitter<'b>
    where
        'a: 'b,
    {
        let tables = address(&mut b, module, self.tables);
        let mut import = |id| module.declare_func_in_func(id, b.func);
        let links = Links {
            words: self.words.map(|words| words.map(&mut import)),
            symbol: self.symbol.map(import),
            decoders: &self.automaton.decoders,
        };
        Emitter::new(b, &self.automaton.plan, [text, len, tables, slots], Some(links))
    }
}

fn address(b: &mut FunctionBuilder<'_>, module: &ObjectModule, data: DataId) -> Value {
    let symbol = module.declare_data_in_func(data, b.func);
    b.ins().symbol_value(I64, symbol)
}

fn finish(mut b: FunctionBuilder<'_>, module: &ObjectModule) {
    b.seal_all_blocks();
    b.finalize(module.target_config());
}
