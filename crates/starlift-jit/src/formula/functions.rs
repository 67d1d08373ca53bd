//! The two functions around a program's steps.
//!
//! The column function is a loop over whole groups of vectors, then a scalar loop over the rows
//! that are left. Each loop is entered only if all the rows of a turn exist, so it touches
//! nothing outside its columns.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{AbiParam, Function, InstBuilder, MemFlagsData, UserFuncName, Value};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

use super::emit::{Callees, Emitter, Lanes, read_only};
use super::program::{Program, Step};
use crate::{Compiled, JitError, Target, compile};

/// Unrolling stops at about this many steps a turn. By then the loop's own instructions are a
/// small share of the work, and more copies only take longer to compile.
const STEPS_PER_TURN: usize = 48;

/// The most vectors a turn: one cache line of each column.
const MAX_UNROLL: usize = 4;

/// Which function to make of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// `fn(arguments: *const f64, callees: *const usize) -> f64`
    Row,
    /// `fn(columns: *const *const f64, callees: *const usize, out: *mut f64, rows: usize)`
    Columns,
}

impl Shape {
    /// The function's name in listings.
    pub fn name(self) -> &'static str {
        match self {
            Shape::Row => "row",
            Shape::Columns => "columns",
        }
    }
}

/// The function's CLIF as text, before Cranelift optimizes it.
pub fn translate(program: &Program, shape: Shape, target: &Target) -> String {
    build(program, shape, target).0.display().to_string()
}

/// The function's machine code, to look at.
pub fn compile_program(
    program: &Program,
    shape: Shape,
    target: &Target,
) -> Result<Compiled, JitError> {
    compile(build(program, shape, target).0, target)
}

pub(super) fn build(program: &Program, shape: Shape, target: &Target) -> (Function, Callees) {
    let (parameters, results) = match shape {
        Shape::Row => (2, 1),
        Shape::Columns => (4, 0),
    };
    let mut function = Function::new();
    function.name = UserFuncName::testcase(shape.name());
    function.signature.call_conv = target.isa().default_call_conv();
    function.signature.params = vec![AbiParam::new(I64); parameters];
    function.signature.returns = vec![AbiParam::new(F64); results];

    let mut context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut function, &mut context);
    let entry = builder.create_block();
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    let parameters = builder.block_params(entry).to_vec();
    let mut emitter = Emitter::new(builder, target, parameters[1]);
    match shape {
        Shape::Row => row(&mut emitter, program, parameters[0]),
        Shape::Columns => {
            let table = Table { columns: parameters[0], out: parameters[2], rows: parameters[3] };
            columns(&mut emitter, program, table);
        }
    }
    let Emitter { mut builder, callees, .. } = emitter;
    builder.seal_all_blocks();
    builder.finalize(target.isa().frontend_config());
    (function, callees)
}

/// The offset of an element of 8 bytes. It fits, as indices are under [`Program::MAX_ARITY`].
fn offset(index: usize) -> i32 {
    8 * index as i32
}

fn row(emitter: &mut Emitter, program: &Program, arguments: Value) {
    let result = emitter.body(program, Lanes::One, |_, index| (arguments, offset(index)));
    emitter.builder.ins().return_(&[result]);
}

/// The parameters of the column function.
#[derive(Clone, Copy)]
struct Table {
    columns: Value,
    out: Value,
    rows: Value,
}

fn columns(emitter: &mut Emitter, program: &Program, table: Table) {
    // A call costs far more than a turn of the loop, and spills every copy's values.
    let calls = program.steps.iter().any(|step| matches!(step, Step::Call1(..) | Step::Call2(..)));
    let fit = if calls { 1 } else { STEPS_PER_TURN / program.steps.len().max(1) };
    let unroll = 1 << fit.clamp(1, MAX_UNROLL).ilog2();

    let first = emitter.builder.ins().iconst(I64, 0);
    // A turn takes `2 * unroll` rows, which is a power of two, so masking with its negative rounds
    // down to whole turns. With 21 rows and 4 copies, vectors do 16 and scalars 5.
    let whole = emitter.builder.ins().band_imm_s(table.rows, -2 * unroll as i64);
    emit_loop(emitter, program, table, [first, whole], Lanes::Two, unroll);
    emit_loop(emitter, program, table, [whole, table.rows], Lanes::One, 1);
    emitter.builder.ins().return_(&[]);
}

/// A loop over the rows `first..end`, whose count is a multiple of `lanes` times `unroll`.
fn emit_loop(
    emitter: &mut Emitter,
    program: &Program,
    table: Table,
    [first, end]: [Value; 2],
    lanes: Lanes,
    unroll: usize,
) {
    let builder = &mut emitter.builder;
    let (turn, done) = (builder.create_block(), builder.create_block());
    // The loop counts in bytes, so that one position serves as the offset into every column.
    let [first, end] = [first, end].map(|row| builder.ins().ishl_imm_u(row, 3));
    let position = builder.append_block_param(turn, I64);
    let any = builder.ins().icmp(IntCC::UnsignedLessThan, first, end);
    builder.ins().brif(any, turn, &[first.into()], done, &[]);

    builder.switch_to_block(turn);
    for copy in 0..unroll {
        let displacement = offset(copy * lanes as usize);
        let result = emitter.body(program, lanes, |builder, index| {
            let column = builder.ins().load(I64, read_only(), table.columns, offset(index));
            (builder.ins().iadd(column, position), displacement)
        });
        let address = emitter.builder.ins().iadd(table.out, position);
        let flags = MemFlagsData::new().with_notrap();
        emitter.builder.ins().store(flags, result, address, displacement);
    }
    let builder = &mut emitter.builder;
    let next = builder.ins().iadd_imm_s(position, i64::from(offset(unroll * lanes as usize)));
    let more = builder.ins().icmp(IntCC::UnsignedLessThan, next, end);
    builder.ins().brif(more, turn, &[next.into()], done, &[]);
    builder.switch_to_block(done);
}
