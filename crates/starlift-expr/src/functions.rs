//! The names that every formula knows: functions, in any case, and constants.

use std::f64::consts::{E, PI};

use crate::operations::{Binary, Library, Unary};
use crate::value::Value;

/// A variable of the same name hides any of these. `inf` and `NaN` let every result be read back.
pub(crate) const CONSTANTS: [(&str, Value); 7] = [
    ("pi", Value::Number(PI)),
    ("π", Value::Number(PI)),
    ("e", Value::Number(E)),
    ("inf", Value::Number(f64::INFINITY)),
    ("NaN", Value::Number(f64::NAN)),
    ("T", Value::Boolean(true)),
    ("F", Value::Boolean(false)),
];

pub(crate) fn constant(name: &str) -> Option<Value> {
    CONSTANTS.iter().find(|(known, _)| *known == name).map(|(_, value)| *value)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Unary(Unary),
    Binary(Binary),
    /// `min` or `max`, of one value or more.
    Extreme(Binary),
    If,
}

impl Function {
    pub fn all() -> impl Iterator<Item = Function> {
        let library = Library::ALL.iter().copied().map(Unary::Library);
        let unary = library.chain([
            Unary::Sqrt,
            Unary::Abs,
            Unary::Sign,
            Unary::Floor,
            Unary::Ceil,
            Unary::Round,
        ]);
        let binary = [Binary::Atan2, Binary::Pow].map(Function::Binary);
        let extremes = [Binary::Min, Binary::Max].map(Function::Extreme);
        unary.map(Function::Unary).chain(binary).chain(extremes).chain([Function::If])
    }

    pub fn named(name: &str) -> Option<Function> {
        Function::all().find(|function| function.name().eq_ignore_ascii_case(name))
    }

    pub fn name(self) -> &'static str {
        match self {
            Function::Unary(op) => op.name(),
            Function::Binary(Binary::Pow) => "pow",
            Function::Binary(op) | Function::Extreme(op) => op.name(),
            Function::If => "if",
        }
    }

    pub fn parameters(self) -> &'static [&'static str] {
        match self {
            Function::Unary(_) => &["x"],
            Function::Binary(Binary::Atan2) => &["y", "x"],
            Function::Binary(_) => &["a", "b"],
            Function::Extreme(_) => &["a", "b", "…"],
            Function::If => &["condition", "a", "b"],
        }
    }

    /// A call, as a hint shows it.
    pub fn usage(self) -> String {
        format!("`{}({})`", self.name(), self.parameters().join(", "))
    }
}
