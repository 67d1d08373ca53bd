//! The steps of a program as CLIF, for one row in scalars or for two rows in vectors.
//!
//! A mask is a vector in both cases. Cranelift's scalar `select` of floats is a branch on x86-64,
//! which real data mispredicts; a vector compare and blend costs the same for any data.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F64, F64X2, I64};
use cranelift_codegen::ir::{AbiParam, InstBuilder, MemFlagsData, SigRef, Signature, Value};
use cranelift_frontend::FunctionBuilder;

use super::program::{Arithmetic, Comparison, Intrinsic, Logic, Program, Step};
use crate::{Arch, Target};

/// The addresses of the functions that generated code calls. It gets them by pointer, so the code
/// has no relocations and is the same in every process.
pub(super) type Callees = Vec<usize>;

/// How many rows a value holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lanes {
    One = 1,
    Two = 2,
}

/// For memory that nothing writes while the function runs. A vector in it need not be aligned.
pub(super) fn read_only() -> MemFlagsData {
    MemFlagsData::new().with_notrap().with_readonly().with_can_move()
}

pub(super) struct Emitter<'a> {
    pub builder: FunctionBuilder<'a>,
    pub callees: Callees,
    callee_table: Value,
    /// By the number of arguments, less one.
    signatures: [Option<SigRef>; 2],
    /// Whether the target has instructions that round to an integer.
    can_round: bool,
    /// Without AVX, Cranelift folds a vector load into `cmppd`, which faults unless it is aligned.
    can_load_vectors: bool,
    lanes: Lanes,
}

impl<'a> Emitter<'a> {
    pub fn new(builder: FunctionBuilder<'a>, target: &Target, callee_table: Value) -> Emitter<'a> {
        Emitter {
            builder,
            callees: Vec::new(),
            callee_table,
            signatures: [None; 2],
            can_round: target.arch() == Arch::Aarch64 || target.has("has_sse41"),
            can_load_vectors: target.arch() == Arch::Aarch64 || target.has("has_avx"),
            lanes: Lanes::One,
        }
    }

    /// Emits every step and returns the result. `locate` gives an argument's address and offset.
    pub fn body(
        &mut self,
        program: &Program,
        lanes: Lanes,
        locate: impl Fn(&mut FunctionBuilder, usize) -> (Value, i32),
    ) -> Value {
        self.lanes = lanes;
        let (mut numbers, mut masks) = (Vec::new(), Vec::new());
        for &step in &program.steps {
            match step {
                Step::Argument(index) => {
                    let (address, offset) = locate(&mut self.builder, index);
                    numbers.push(self.load(address, offset));
                }
                Step::Constant(value) => numbers.push(self.constant(value)),
                Step::Intrinsic(op, a) => numbers.push(self.intrinsic(op, numbers[a.0])),
                Step::Arithmetic(op, a, b) => {
                    numbers.push(self.arithmetic(op, numbers[a.0], numbers[b.0]));
                }
                Step::Call1(f, a) => numbers.push(self.call(f as usize, &[numbers[a.0]])),
                Step::Call2(f, a, b) => {
                    numbers.push(self.call(f as usize, &[numbers[a.0], numbers[b.0]]));
                }
                Step::Select(condition, a, b) => {
                    numbers.push(self.select(masks[condition.0], numbers[a.0], numbers[b.0]));
                }
                Step::Compare(op, a, b) => masks.push(self.compare(op, numbers[a.0], numbers[b.0])),
                Step::Logic(op, a, b) => masks.push(self.logic(op, masks[a.0], masks[b.0])),
                Step::Not(a) => masks.push(self.builder.ins().bnot(masks[a.0])),
            }
        }
        numbers[program.result.0]
    }

    fn load(&mut self, address: Value, offset: i32) -> Value {
        let mut load =
            |value_type, offset| self.builder.ins().load(value_type, read_only(), address, offset);
        match self.lanes {
            Lanes::One => load(F64, offset),
            Lanes::Two if self.can_load_vectors => load(F64X2, offset),
            Lanes::Two => {
                let halves = [load(F64, offset), load(F64, offset + 8)];
                self.join(halves)
            }
        }
    }

    fn join(&mut self, [low, high]: [Value; 2]) -> Value {
        let vector = self.builder.ins().splat(F64X2, low);
        self.builder.ins().insertlane(vector, high, 1)
    }

    /// From the constant pool even for one row: `f64const` goes through an integer register.
    fn constant(&mut self, value: f64) -> Value {
        let bytes = value.to_le_bytes().repeat(2);
        let constant = self.builder.func.dfg.constants.insert(bytes.into());
        let vector = self.builder.ins().vconst(F64X2, constant);
        self.narrow(vector)
    }

    fn intrinsic(&mut self, op: Intrinsic, a: Value) -> Value {
        match op {
            Intrinsic::Neg => self.builder.ins().fneg(a),
            Intrinsic::Abs => self.builder.ins().fabs(a),
            Intrinsic::Sqrt => self.builder.ins().sqrt(a),
            Intrinsic::Floor if self.can_round => self.builder.ins().floor(a),
            Intrinsic::Ceil if self.can_round => self.builder.ins().ceil(a),
            Intrinsic::Round if self.can_round => self.round(a),
            Intrinsic::Floor => self.call(floor as *const () as usize, &[a]),
            Intrinsic::Ceil => self.call(ceil as *const () as usize, &[a]),
            Intrinsic::Round => self.call(round as *const () as usize, &[a]),
        }
    }

    /// Rounds as `f64::round` does, with halves away from zero: adds a half with the sign of `a`,
    /// and truncates.
    ///
    /// What is added is the number just under 0.5. With 0.5 itself, `0.49999999999999994 + 0.5`
    /// would round to 1 in the addition. A true half still gets there, as its sum rounds up.
    fn round(&mut self, a: Value) -> Value {
        let (half, sign_bit) = (self.constant(0.5f64.next_down()), self.constant(-0.0));
        let [a_wide, half, sign_bit] = [a, half, sign_bit].map(|value| self.widen(value));
        let sign = self.builder.ins().band(a_wide, sign_bit);
        let signed_half = self.builder.ins().bor(sign, half);
        let signed_half = self.narrow(signed_half);
        let sum = self.builder.ins().fadd(a, signed_half);
        self.builder.ins().trunc(sum)
    }

    fn arithmetic(&mut self, op: Arithmetic, a: Value, b: Value) -> Value {
        match op {
            Arithmetic::Add => self.builder.ins().fadd(a, b),
            Arithmetic::Sub => self.builder.ins().fsub(a, b),
            Arithmetic::Mul => self.builder.ins().fmul(a, b),
            Arithmetic::Div => self.builder.ins().fdiv(a, b),
        }
    }

    fn compare(&mut self, op: Comparison, a: Value, b: Value) -> Value {
        let condition = match op {
            Comparison::Less => FloatCC::LessThan,
            Comparison::LessOrEqual => FloatCC::LessThanOrEqual,
            Comparison::Equal => FloatCC::Equal,
            Comparison::NotEqual => FloatCC::NotEqual,
        };
        let (a, b) = (self.widen(a), self.widen(b));
        self.builder.ins().fcmp(condition, a, b)
    }

    fn logic(&mut self, op: Logic, a: Value, b: Value) -> Value {
        match op {
            Logic::And => self.builder.ins().band(a, b),
            Logic::Or => self.builder.ins().bor(a, b),
            Logic::Xor => self.builder.ins().bxor(a, b),
        }
    }

    fn select(&mut self, mask: Value, a: Value, b: Value) -> Value {
        let mask = self.builder.ins().bitcast(F64X2, MemFlagsData::new(), mask);
        let (a, b) = (self.widen(a), self.widen(b));
        let blend = self.builder.ins().bitselect(mask, a, b);
        self.narrow(blend)
    }

    /// A number as a vector, for the operations on masks.
    fn widen(&mut self, number: Value) -> Value {
        match self.lanes {
            Lanes::One => self.builder.ins().splat(F64X2, number),
            Lanes::Two => number,
        }
    }

    /// The inverse of `widen`.
    fn narrow(&mut self, vector: Value) -> Value {
        match self.lanes {
            Lanes::One => self.builder.ins().extractlane(vector, 0),
            Lanes::Two => vector,
        }
    }

    /// Calls the function at `address`, which takes `arguments.len()` numbers, for each lane.
    fn call(&mut self, address: usize, arguments: &[Value]) -> Value {
        let slot = self.callees.iter().position(|&known| known == address).unwrap_or_else(|| {
            self.callees.push(address);
            self.callees.len() - 1
        });
        let (lanes, builder) = (self.lanes, &mut self.builder);
        let signature = *self.signatures[arguments.len() - 1].get_or_insert_with(|| {
            builder.import_signature(Signature {
                params: vec![AbiParam::new(F64); arguments.len()],
                returns: vec![AbiParam::new(F64)],
                call_conv: builder.func.signature.call_conv,
            })
        });
        let offset = i32::try_from(8 * slot).expect("a process has fewer functions");
        let callee = builder.ins().load(I64, read_only(), self.callee_table, offset);
        let call = |builder: &mut FunctionBuilder, arguments: &[Value]| {
            let call = builder.ins().call_indirect(signature, callee, arguments);
            builder.inst_results(call)[0]
        };
        if lanes == Lanes::One {
            return call(builder, arguments);
        }
        let results = [0, 1].map(|lane| {
            let scalars: Vec<_> =
                arguments.iter().map(|&vector| builder.ins().extractlane(vector, lane)).collect();
            call(builder, &scalars)
        });
        self.join(results)
    }
}

extern "C" fn floor(a: f64) -> f64 {
    a.floor()
}

extern "C" fn ceil(a: f64) -> f64 {
    a.ceil()
}

extern "C" fn round(a: f64) -> f64 {
    a.round()
}
