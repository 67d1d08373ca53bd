//! The input of the formula back end: a list of steps, each of which uses only earlier ones.
//!
//! Numbers and masks are numbered apart, and an argument's index is checked as it is recorded.
//! So no use of this interface can yield ill-typed code, or code that reads past its arguments.

/// The result of a step that yields an `f64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number(pub(super) usize);

/// The result of a step that yields a truth value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mask(pub(super) usize);

/// An operation on one number, as the `f64` method of the same name does it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Intrinsic {
    Neg,
    Abs,
    Sqrt,
    Floor,
    Ceil,
    Round,
}

/// An IEEE operation on two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Arithmetic {
    Add,
    Sub,
    Mul,
    Div,
}

/// An IEEE comparison. Only `NotEqual` holds for NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Comparison {
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
}

/// An operation on two truth values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Logic {
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Argument(usize),
    Constant(f64),
    Intrinsic(Intrinsic, Number),
    Arithmetic(Arithmetic, Number, Number),
    Call1(extern "C" fn(f64) -> f64, Number),
    Call2(extern "C" fn(f64, f64) -> f64, Number, Number),
    Select(Mask, Number, Number),
    Compare(Comparison, Number, Number),
    Logic(Logic, Mask, Mask),
    Not(Mask),
}

/// A function of a fixed number of `f64` arguments, under construction.
#[derive(Clone, Debug)]
pub struct Program {
    pub(super) arity: usize,
    pub(super) steps: Vec<Step>,
    pub(super) result: Number,
    numbers: usize,
    masks: usize,
}

impl Program {
    /// The most arguments: the offset of each must fit an instruction's displacement.
    pub const MAX_ARITY: usize = 1 << 24;

    /// A program with no steps. Unless told otherwise, its result is its first number.
    ///
    /// # Panics
    ///
    /// If `arity` is over [`Program::MAX_ARITY`].
    pub fn new(arity: usize) -> Program {
        assert!(arity <= Program::MAX_ARITY);
        Program { arity, steps: Vec::new(), result: Number(0), numbers: 0, masks: 0 }
    }

    /// The argument at `index`.
    ///
    /// # Panics
    ///
    /// If the program has no such argument.
    pub fn argument(&mut self, index: usize) -> Number {
        assert!(index < self.arity);
        self.number(Step::Argument(index))
    }

    /// A constant.
    pub fn constant(&mut self, value: f64) -> Number {
        self.number(Step::Constant(value))
    }

    /// `op(a)`.
    pub fn intrinsic(&mut self, op: Intrinsic, a: Number) -> Number {
        self.number(Step::Intrinsic(op, a))
    }

    /// `a op b`.
    pub fn arithmetic(&mut self, op: Arithmetic, a: Number, b: Number) -> Number {
        self.number(Step::Arithmetic(op, a, b))
    }

    /// `function(a)`, called once for each row.
    pub fn call1(&mut self, function: extern "C" fn(f64) -> f64, a: Number) -> Number {
        self.number(Step::Call1(function, a))
    }

    /// `function(a, b)`, called once for each row.
    pub fn call2(
        &mut self,
        function: extern "C" fn(f64, f64) -> f64,
        a: Number,
        b: Number,
    ) -> Number {
        self.number(Step::Call2(function, a, b))
    }

    /// `a` where `condition` holds, and `b` elsewhere.
    pub fn select(&mut self, condition: Mask, a: Number, b: Number) -> Number {
        self.number(Step::Select(condition, a, b))
    }

    /// `a op b`.
    pub fn compare(&mut self, op: Comparison, a: Number, b: Number) -> Mask {
        self.mask(Step::Compare(op, a, b))
    }

    /// `a op b`.
    pub fn logic(&mut self, op: Logic, a: Mask, b: Mask) -> Mask {
        self.mask(Step::Logic(op, a, b))
    }

    /// `!a`.
    pub fn not(&mut self, a: Mask) -> Mask {
        self.mask(Step::Not(a))
    }

    /// Chooses what the program returns.
    pub fn set_result(&mut self, result: Number) {
        self.result = result;
    }

    fn number(&mut self, step: Step) -> Number {
        self.steps.push(step);
        self.numbers += 1;
        Number(self.numbers - 1)
    }

    fn mask(&mut self, step: Step) -> Mask {
        self.steps.push(step);
        self.masks += 1;
        Mask(self.masks - 1)
    }
}
