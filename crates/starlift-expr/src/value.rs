//! The two types of the language, and their values. At run time a Boolean is the `f64` 1 or 0.

use std::fmt;

/// The type of a variable or of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    /// An `f64`.
    Number,
    /// True or false.
    Boolean,
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Type::Number => "number",
            Type::Boolean => "Boolean",
        })
    }
}

/// A result with its type.
///
/// It displays with the fewest digits that a formula reads back as the same value: `35`, `0.4`,
/// `1e-9`, `-inf`, `true`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A number.
    Number(f64),
    /// A Boolean.
    Boolean(bool),
}

impl Value {
    /// The value's type.
    pub fn value_type(self) -> Type {
        match self {
            Value::Number(_) => Type::Number,
            Value::Boolean(_) => Type::Boolean,
        }
    }

    /// The value as an argument for a formula: a Boolean is 1 or 0.
    pub fn to_f64(self) -> f64 {
        match self {
            Value::Number(number) => number,
            Value::Boolean(truth) => truth.into(),
        }
    }

    pub(crate) fn new(value_type: Type, value: f64) -> Value {
        match value_type {
            Type::Number => Value::Number(value),
            Type::Boolean => Value::Boolean(value != 0.0),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Value::Boolean(truth) => truth.fmt(f),
            // Every integer that an `f64` can count to is written out.
            Value::Number(n) if n == 0.0 || (1e-5..1e16).contains(&n.abs()) => n.fmt(f),
            Value::Number(n) => fmt::LowerExp::fmt(&n, f),
        }
    }
}
