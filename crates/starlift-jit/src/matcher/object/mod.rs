//! Matchers and lexers as an object file for C. Each exported function holds its own search loop and anchored
//! automaton; the unanchored automaton, the simulation and the character routines are local functions. Everything
//! else is read-only data, so the object needs no library and no initialization.

mod characters;
mod dictionary;
mod lexer;
mod reader;
mod search;
mod simulate;
mod unwind;

use cranelift_codegen::Context;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    AbiParam, InstBuilder, MemFlagsData, StackSlotData, StackSlotKind, Type, Value,
};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module, default_libcall_names};
use cranelift_object::{ObjectBuilder, ObjectModule};
use starlift_codegen::{Automaton, Engine, Lexer, Matcher, SymbolTable, c};
use starlift_plan::code::verify;
use starlift_runtime::aot::simulate::Goal;

use self::characters::{Routine, Table};
use self::search::Search;
use self::unwind::Frame;
use super::TABLES;
use super::emit::{Emitter, Links};
use crate::{JitError, Target};

/// For the search around a simulated NFA.
const NO_PLAN: verify::Parts<'static> = verify::Parts {
    states: &[],
    walks: &[],
    tables: &[],
    actions: &[],
    register_count: 0,
    pattern_count: 1,
};

/// An object file with the functions that [`c::header`] declares for the same matchers.
/// `target` must come from [`Target::object`].
pub fn object(matchers: &[(&str, Matcher)], target: &Target) -> Result<Vec<u8>, JitError> {
    write(target, |writer| {
        matchers.iter().try_for_each(|(name, matcher)| writer.matcher(name, matcher))
    })
}

/// An object file with the functions that [`c::lexer_header`] declares.
pub fn lexer_object(name: &str, lexer: &Lexer, target: &Target) -> Result<Vec<u8>, JitError> {
    write(target, |writer| lexer::define(writer, name, lexer))
}

fn write(
    target: &Target,
    define: impl FnOnce(&mut Writer) -> Result<(), JitError>,
) -> Result<Vec<u8>, JitError> {
    let builder = ObjectBuilder::new(target.shared_isa(), "starlift", default_libcall_names());
    let module = ObjectModule::new(builder.map_err(JitError::codegen)?);
    let mut writer = Writer { module, words: None, frames: Vec::new() };
    define(&mut writer)?;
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

/// The routines that look characters up.
#[derive(Clone, Copy)]
struct Routines {
    symbol: Option<FuncId>,
    words: Option<[FuncId; 2]>,
}

/// What the code of an attempt refers to.
#[derive(Clone, Copy)]
enum Parts<'a> {
    Planned { automaton: &'a Automaton, tables: DataId, routines: Routines },
    Simulated { function: FuncId, goal: Goal },
}

impl Writer {
    fn matcher(&mut self, name: &str, matcher: &Matcher) -> Result<(), JitError> {
        let routines = self.routines(name, matcher.symbols().as_ref(), matcher.tests_words())?;
        let simulation = self.simulation(name, matcher, routines)?;
        let mut all = Vec::new();
        for (goal, engine) in matcher.engines() {
            all.push((
                goal,
                match (engine, simulation) {
                    (Engine::Planned(automaton), _) => self.planned(automaton, routines)?,
                    (Engine::Simulated, Some(function)) => Parts::Simulated { function, goal },
                    (Engine::Simulated, None) => unreachable!("a simulated engine has its tables"),
                },
            ));
        }
        let own = |goal| all.iter().find(|parts| parts.0 == goal).map(|parts| parts.1);
        let locate = own(Goal::Locate).map(|parts| {
            self.function(
                &format!("{name}.locate"),
                Linkage::Local,
                3,
                I64,
                |b, module, arguments| search::locate(b, module, arguments, parts),
            )
        });
        let search = Search::new(matcher, locate.transpose()?);
        let entries = [(Goal::Exists, 2), (Goal::Span, 4), (Goal::Groups, 4), (Goal::Whole, 2)];
        for ((goal, arity), suffix) in entries.into_iter().zip(c::SUFFIXES) {
            let (name, parts) = (format!("{name}_{suffix}"), own(goal).unwrap_or(all[0].1));
            self.function(&name, Linkage::Export, arity, I32, |b, module, arguments| {
                search.entry(b, module, arguments, goal, parts)
            })?;
        }
        Ok(())
    }

    fn routines(
        &mut self,
        name: &str,
        symbols: Option<&SymbolTable>,
        tests_words: bool,
    ) -> Result<Routines, JitError> {
        if self.words.is_none() && tests_words {
            let table = self.table(&SymbolTable::words())?;
            let before = self.routine("starlift.word_before", Routine::WordBefore, table)?;
            self.words =
                Some([before, self.routine("starlift.word_after", Routine::WordAfter, table)?]);
        }
        let symbol = symbols.map(|symbols| {
            let table = self.table(symbols)?;
            self.routine(&format!("{name}.symbol"), Routine::Symbol, table)
        });
        Ok(Routines { symbol: symbol.transpose()?, words: self.words })
    }

    fn planned<'a>(
        &mut self,
        automaton: &'a Automaton,
        routines: Routines,
    ) -> Result<Parts<'a>, JitError> {
        // The emitter expects the tables after the addresses of the word tests. An object calls
        // those directly, so their place is left empty.
        let tables = self.data([&[0; TABLES], automaton.parts().tables.as_flattened()].concat())?;
        Ok(Parts::Planned { automaton, tables, routines })
    }

    fn simulation(
        &mut self,
        name: &str,
        matcher: &Matcher,
        routines: Routines,
    ) -> Result<Option<FuncId>, JitError> {
        let Some(simulation) = &matcher.simulation else { return Ok(None) };
        let (name, data) = (format!("{name}.simulate"), self.data(simulate::tables(simulation))?);
        let slot_count = 2 * matcher.source.group_names().len();
        let function = self.function(&name, Linkage::Local, 6, I64, |mut b, module, arguments| {
            let tables = address(&mut b, module, data);
            let Links { symbol, words, .. } = routines.links(&mut b, module, &[]);
            let context = simulate::Context { simulation, slot_count, tables, symbol, words };
            simulate::function(&mut b, arguments, context);
            finish(b, module);
        });
        function.map(Some)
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

impl Routines {
    fn links<'a>(
        self,
        b: &mut FunctionBuilder<'_>,
        module: &mut ObjectModule,
        decoders: &'a [bool],
    ) -> Links<'a> {
        let mut import = |id| module.declare_func_in_func(id, b.func);
        let words = self.words.map(|words| words.map(&mut import));
        Links { words, symbol: self.symbol.map(import), decoders }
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
        let Parts::Planned { automaton, tables, routines } = self else {
            let no_tables = b.ins().iconst(I64, 0);
            return Emitter::new(b, NO_PLAN, [text, len, no_tables, slots], None);
        };
        let tables = address(&mut b, module, tables);
        let links = routines.links(&mut b, module, &automaton.decoders);
        Emitter::new(b, automaton.parts(), [text, len, tables, slots], Some(links))
    }

    /// Makes an attempt at `at`, as [`Emitter::automaton`] does. Returns whether it can have matched
    /// if it goes on in the current block.
    fn attempt(self, e: &mut Emitter<'_>, module: &mut ObjectModule, at: Value) -> bool {
        match self {
            Parts::Planned { automaton, .. } => {
                e.automaton(at);
                automaton.accepts_early()
            }
            Parts::Simulated { function, goal } => {
                let function = module.declare_func_in_func(function, e.b.func);
                let (goal, report) = (e.b.ins().iconst(I64, goal as i64), stack_word(&mut e.b));
                let call = e.b.ins().call(function, &[e.text, e.len, at, goal, e.slots, report]);
                let end = e.b.inst_results(call)[0];
                let stopped = e.b.ins().load(I64, MemFlagsData::trusted(), report, 0);
                e.b.def_var(e.end, end);
                e.b.def_var(e.position, stopped);
                true
            }
        }
    }
}

/// The address of eight new bytes on the stack.
fn stack_word(b: &mut FunctionBuilder<'_>) -> Value {
    let slot = b.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 8, 3));
    b.ins().stack_addr(I64, slot, 0)
}

fn address(b: &mut FunctionBuilder<'_>, module: &ObjectModule, data: DataId) -> Value {
    let symbol = module.declare_data_in_func(data, b.func);
    b.ins().symbol_value(I64, symbol)
}

fn finish(mut b: FunctionBuilder<'_>, module: &ObjectModule) {
    b.seal_all_blocks();
    b.finalize(module.target_config());
}
