//! Any text is a formula or gets an error that points into it, and a formula has the same results
//! on every engine as it has unoptimized.
//!
//! Input: the formula, then optionally a zero byte and the bytes of `f64` arguments.

#![no_main]

use libfuzzer_sys::fuzz_target;
use starlift_expr::FormulaBuilder;
use starlift_expr::internal::{trace, typed_tree};

/// Enough for a turn of the vector loop and a few rows after it.
const ROWS: usize = 11;

fuzz_target!(|input: &[u8]| {
    let mut parts = input.splitn(2, |&byte| byte == 0);
    let Some(Ok(text)) = parts.next().map(str::from_utf8) else { return };
    let (_, parsed) = trace(text);
    let mut builder = FormulaBuilder::new(text);
    let formula = match builder.infer_variables(true).build() {
        Ok(formula) => formula,
        Err(error) => {
            assert!(error.span().is_none_or(|span| text.get(span).is_some()), "{error:?}");
            assert!(error.to_string().contains("help:"), "{error:?}");
            return;
        }
    };
    assert_eq!(parsed, Ok(()));
    let reference = typed_tree(&builder).unwrap();

    let (given, _) = parts.next().unwrap_or_default().as_chunks::<8>();
    let usual = [0.0, -0.0, 1.0, -2.5, 0.1, f64::INFINITY, f64::NAN];
    let mut numbers = given.iter().copied().map(f64::from_le_bytes).chain(usual).cycle();
    let columns: Vec<Vec<f64>> =
        formula.variables().map(|_| numbers.by_ref().take(ROWS).collect()).collect();
    let columns: Vec<_> = columns.iter().map(Vec::as_slice).collect();
    let mut results = [0.0; ROWS];
    formula.eval_columns(&columns, &mut results).unwrap();
    for (row, by_columns) in results.into_iter().enumerate() {
        let arguments: Vec<_> = columns.iter().map(|column| column[row]).collect();
        let expected = reference.eval(&arguments);
        for found in [by_columns, formula.eval(&arguments).unwrap()] {
            let same = found.to_bits() == expected.to_bits() || found.is_nan() && expected.is_nan();
            assert!(same, "{text:?} at {arguments:?}: {found}, not {expected}");
        }
    }
});
