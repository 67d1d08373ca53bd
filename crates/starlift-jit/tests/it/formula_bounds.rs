//! Formula code touches nothing outside its slices. Each operation takes its operands straight
//! from memory, where an instruction wider than its operand would show.

use memmap2::MmapMut;
use starlift_jit::Target;
use starlift_jit::formula::{
    Arithmetic, ColumnCode, Comparison, Intrinsic, Number, Program, RowCode,
};

/// A multiple of every page size.
const PAGE: usize = 1 << 16;

/// Memory between two pages that fault.
struct Guarded(MmapMut);

impl Guarded {
    fn new() -> Guarded {
        let mut map = MmapMut::map_anon(3 * PAGE).unwrap();
        for offset in [0, 2 * PAGE] {
            let guard = map[offset..].as_mut_ptr().cast();
            // SAFETY: the page is part of this mapping, and `numbers` never lends it.
            assert_eq!(unsafe { libc::mprotect(guard, PAGE, libc::PROT_NONE) }, 0);
        }
        Guarded(map)
    }

    /// `length` copies of `value`, next to one of the guards.
    fn numbers(&mut self, value: f64, length: usize, at_end: bool) -> &mut [f64] {
        // SAFETY: any bytes are an `f64`.
        let (_, all, _) = unsafe { self.0[PAGE..2 * PAGE].align_to_mut::<f64>() };
        let start = if at_end { all.len() - length } else { 0 };
        all[start..][..length].fill(value);
        &mut all[start..][..length]
    }
}

fn check(expected: f64, operation: impl Fn(&mut Program, [Number; 4]) -> Number) {
    const ARGUMENT: f64 = 6.25;
    let (mut input, mut output) = (Guarded::new(), Guarded::new());
    for target in [Target::host().unwrap(), &Target::host_baseline().unwrap()] {
        // Each operand in turn is the last argument.
        for rotation in 0..4 {
            let mut program = Program::new(4);
            let operands = [0, 1, 2, 3].map(|index| program.argument((index + rotation) % 4));
            let result = operation(&mut program, operands);
            program.set_result(result);
            let row = RowCode::new(&program, target).unwrap();
            let columns = ColumnCode::new(&program, target).unwrap();
            for at_end in [false, true] {
                assert_eq!(row.call(input.numbers(ARGUMENT, 4, at_end)), Some(expected));
                for length in 0..20 {
                    let out = output.numbers(f64::NAN, length, at_end);
                    columns.call(&[&*input.numbers(ARGUMENT, length, at_end); 4], out);
                    assert_eq!(out, vec![expected; length]);
                }
            }
        }
    }
}

#[test]
fn no_operation_reads_or_writes_past_a_slice() {
    use {Arithmetic::*, Comparison::*, Intrinsic::*};
    for (op, expected) in
        [(Neg, -6.25), (Abs, 6.25), (Sqrt, 2.5), (Floor, 6.0), (Ceil, 7.0), (Round, 6.0)]
    {
        check(expected, |program, [a, ..]| program.intrinsic(op, a));
    }
    for (op, expected) in [(Add, 12.5), (Sub, 0.0), (Mul, 39.0625), (Div, 1.0)] {
        check(expected, |program, [a, b, ..]| program.arithmetic(op, a, b));
    }
    for op in [Less, LessOrEqual, Equal, NotEqual] {
        for arms in [[2, 3], [0, 1], [1, 0]] {
            check(6.25, |program, operands| {
                let condition = program.compare(op, operands[0], operands[1]);
                program.select(condition, operands[arms[0]], operands[arms[1]])
            });
        }
    }
}
