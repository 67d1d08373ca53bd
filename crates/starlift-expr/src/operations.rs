//! The operations, and the definition of what each computes. Folding and the tree evaluator call
//! `apply`; machine code calls the same functions or must match them bit for bit.

use crate::value::Type;

macro_rules! library {
    ($($variant:ident $name:ident = $function:path,)*) => {
        /// A function of one number that is left to a mathematical library.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Library {
            $($variant,)*
        }

        impl Library {
            pub const ALL: &[Library] = &[$(Library::$variant,)*];

            fn name(self) -> &'static str {
                match self {
                    $(Library::$variant => stringify!($name),)*
                }
            }

            pub fn pointer(self) -> extern "C" fn(f64) -> f64 {
                $(extern "C" fn $name(a: f64) -> f64 {
                    $function(a)
                })*
                match self {
                    $(Library::$variant => $name,)*
                }
            }
        }
    };
}

library! {
    Sin sin = f64::sin,  Cos cos = f64::cos,  Tan tan = f64::tan,
    Asin asin = f64::asin,  Acos acos = f64::acos,  Atan atan = f64::atan,
    Sinh sinh = f64::sinh,  Cosh cosh = f64::cosh,  Tanh tanh = f64::tanh,
    // `std` computes these three by short formulas of its own, not by the system's library. They
    // overflow on large arguments, and lose digits near 1 or -1.
    Asinh asinh = libm::asinh,  Acosh acosh = inverse_cosh,  Atanh atanh = libm::atanh,
    Exp exp = f64::exp,  Ln ln = f64::ln,  Log10 log10 = f64::log10,  Log2 log2 = f64::log2,
    Cbrt cbrt = f64::cbrt,
}

/// `libm` leaves the domain to its logarithm, which rounding can fool for negative arguments.
fn inverse_cosh(a: f64) -> f64 {
    if a >= 1.0 { libm::acosh(a) } else { f64::NAN }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Neg,
    Not,
    Abs,
    Sign,
    Sqrt,
    Floor,
    Ceil,
    Round,
    Library(Library),
}

impl Unary {
    #[inline]
    pub fn apply(self, a: f64) -> f64 {
        match self {
            Unary::Neg => -a,
            Unary::Not => (a == 0.0).into(),
            Unary::Abs => a.abs(),
            // `f64::signum` gives 1 for 0.
            Unary::Sign if a == 0.0 => a,
            Unary::Sign => a.signum(),
            Unary::Sqrt => a.sqrt(),
            Unary::Floor => a.floor(),
            Unary::Ceil => a.ceil(),
            Unary::Round => a.round(),
            Unary::Library(function) => function.pointer()(a),
        }
    }

    /// The type of both the operand and the result.
    pub fn value_type(self) -> Type {
        if self == Unary::Not { Type::Boolean } else { Type::Number }
    }

    pub fn name(self) -> &'static str {
        match self {
            Unary::Neg => "-",
            Unary::Not => "!",
            Unary::Abs => "abs",
            Unary::Sign => "sign",
            Unary::Sqrt => "sqrt",
            Unary::Floor => "floor",
            Unary::Ceil => "ceil",
            Unary::Round => "round",
            Unary::Library(function) => function.name(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Pow,
    Atan2,
    Min,
    Max,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Xor,
}

impl Binary {
    #[inline]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div => a / b,
            Binary::Rem => remainder(a, b),
            Binary::Pow => power(a, b),
            Binary::Atan2 => atan2(a, b),
            // `f64::min` and `f64::max` leave the choice between 0 and -0 open.
            Binary::Min if a < b || b.is_nan() => a,
            Binary::Max if a > b || b.is_nan() => a,
            Binary::Min | Binary::Max => b,
            Binary::Less => (a < b).into(),
            Binary::LessOrEqual => (a <= b).into(),
            Binary::Greater => (a > b).into(),
            Binary::GreaterOrEqual => (a >= b).into(),
            Binary::Equal => (a == b).into(),
            Binary::NotEqual | Binary::Xor => (a != b).into(),
            Binary::And => (a != 0.0 && b != 0.0).into(),
            Binary::Or => (a != 0.0 || b != 0.0).into(),
        }
    }

    pub fn operand_type(self) -> Type {
        match self {
            Binary::And | Binary::Or | Binary::Xor => Type::Boolean,
            _ => Type::Number,
        }
    }

    pub fn result_type(self) -> Type {
        use Binary::*;
        match self {
            Add | Sub | Mul | Div | Rem | Pow | Atan2 | Min | Max => Type::Number,
            _ => Type::Boolean,
        }
    }

    /// Whether swapping the operands leaves every result as it was. `min(0, -0)` shows that
    /// `min` and `max` are not so.
    pub fn commutes(self) -> bool {
        use Binary::*;
        matches!(self, Add | Mul | Equal | NotEqual | And | Or | Xor)
    }

    pub fn name(self) -> &'static str {
        match self {
            Binary::Add => "+",
            Binary::Sub => "-",
            Binary::Mul => "*",
            Binary::Div => "/",
            Binary::Rem => "%",
            Binary::Pow => "^",
            Binary::Atan2 => "atan2",
            Binary::Min => "min",
            Binary::Max => "max",
            Binary::Less => "<",
            Binary::LessOrEqual => "<=",
            Binary::Greater => ">",
            Binary::GreaterOrEqual => ">=",
            Binary::Equal => "==",
            Binary::NotEqual | Binary::Xor => "!=",
            Binary::And => "&",
            Binary::Or => "|",
        }
    }
}

pub(crate) extern "C" fn remainder(a: f64, b: f64) -> f64 {
    a % b
}

pub(crate) extern "C" fn atan2(y: f64, x: f64) -> f64 {
    y.atan2(x)
}

/// A library's `pow` may be off in the last bit, and may tell one NaN from another. The exponents
/// with a correctly rounded shortcut are defined by it, so the optimizer can use it too.
pub(crate) extern "C" fn power(base: f64, exponent: f64) -> f64 {
    match (base, exponent) {
        (1.0, _) | (_, 0.0) => 1.0,
        (_, 1.0) => base,
        (_, 2.0) => base * base,
        (_, -1.0) => 1.0 / base,
        _ => base.powf(exponent),
    }
}
