//! The crate's tests, in one binary so that Cranelift is linked once.

mod agreement;
mod api;
mod errors;
mod language;
mod limits;
mod stages;

use starlift_expr::{Formula, FormulaBuilder, Type};

/// The variables of most tests.
const VARIABLES: [(&str, Type); 5] = [
    ("x", Type::Number),
    ("y", Type::Number),
    ("rate", Type::Number),
    ("p", Type::Boolean),
    ("q", Type::Boolean),
];

fn builder(text: &str) -> FormulaBuilder {
    let mut builder = FormulaBuilder::new(text);
    for (name, value_type) in VARIABLES {
        builder.variable(name, value_type);
    }
    builder
}

/// The printed value of a formula without variables.
#[track_caller]
fn value(text: &str) -> String {
    let formula = Formula::new(text, &[]).unwrap_or_else(|error| panic!("{error}"));
    formula.eval_value(&[]).unwrap().to_string()
}

/// Whether two results are the same, bit for bit or as NaNs.
fn same(a: f64, b: f64) -> bool {
    a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan())
}
