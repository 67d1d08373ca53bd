//! From a tree to machine code. Each node becomes steps of the back end's program, which must
//! give the bits that [`Unary::apply`] and [`Binary::apply`] give.

use once_cell::race::OnceBox;
use starlift_jit::Target;
use starlift_jit::formula::{
    Arithmetic, ColumnCode, Comparison, Intrinsic, Logic, Mask, Number, Program, RowCode,
};

use crate::tree::{Binary, Node, NodeId, Tree, Unary, atan2, power, remainder};
use crate::value::{Type, Value};

/// Cranelift's time and the code's stack frame grow with the formula. This many nodes keep the
/// first to a fraction of a second and the second to a small part of a thread's stack.
const MAX_NODES: usize = 10_000;

pub(crate) struct Native {
    row: RowCode,
    program: Program,
    /// Compiled at first use, since it takes most of the time and many callers never need it.
    /// Not a `OnceLock`, which a fork during that use would leave locked in the child.
    columns: OnceBox<Option<ColumnCode>>,
}

impl Native {
    pub fn new(tree: &Tree) -> Result<Native, String> {
        let program = lower(tree)?;
        let row = Target::host().and_then(|target| RowCode::new(&program, target));
        Ok(Native {
            row: row.map_err(|error| error.to_string())?,
            program,
            columns: OnceBox::new(),
        })
    }

    /// `None` for a wrong number of arguments.
    #[inline]
    pub fn row(&self, arguments: &[f64]) -> Option<f64> {
        self.row.call(arguments)
    }

    /// Returns false, having done nothing, if the system has no room for the loop's code.
    pub fn columns(&self, columns: &[&[f64]], out: &mut [f64]) -> bool {
        let compile = || ColumnCode::new(&self.program, Target::host().ok()?).ok();
        let code = self.columns.get_or_init(|| Box::new(compile()));
        code.as_ref().map(|code| code.call(columns, out)).is_some()
    }
}

/// The back end's program for `tree`, or why the tree is too large for one.
pub fn lower(tree: &Tree) -> Result<Program, String> {
    let arity = tree.variables().len();
    if tree.nodes().len() > MAX_NODES {
        return Err(format!(
            "the formula has more than {MAX_NODES} distinct operations and operands"
        ));
    }
    if arity > Program::MAX_ARITY {
        return Err(format!("the formula has more than {} variables", Program::MAX_ARITY));
    }
    let mut lowering = Lowering { tree, program: Program::new(arity), results: Vec::new() };
    for &node in tree.nodes() {
        let result = lowering.node(node);
        lowering.results.push(result);
    }
    let Lowering { mut program, results, .. } = lowering;
    let result = match results[tree.root().index()] {
        Lowered::Number(number) => number,
        Lowered::Mask(mask) => {
            let [one, zero] = [1.0, 0.0].map(|value| program.constant(value));
            program.select(mask, one, zero)
        }
    };
    program.set_result(result);
    Ok(program)
}

#[derive(Clone, Copy)]
enum Lowered {
    Number(Number),
    Mask(Mask),
}

struct Lowering<'a> {
    tree: &'a Tree,
    program: Program,
    results: Vec<Lowered>,
}

impl Lowering<'_> {
    fn node(&mut self, node: Node) -> Lowered {
        match node {
            Node::Constant(constant) => {
                let number = self.program.constant(constant.value().to_f64());
                self.typed(number, constant.value().value_type())
            }
            Node::Variable(id) => {
                let number = self.program.argument(id.0);
                self.typed(number, self.tree.variables().value_type(id))
            }
            Node::Unary(op, a) => self.unary(op, a),
            Node::Binary(op, a, b) => self.binary(op, a, b),
            Node::If(condition, a, b) => self.choose(self.mask(condition), a, b),
        }
    }

    fn typed(&mut self, number: Number, value_type: Type) -> Lowered {
        match value_type {
            Type::Number => Lowered::Number(number),
            Type::Boolean => {
                let zero = self.program.constant(0.0);
                Lowered::Mask(self.program.compare(Comparison::NotEqual, number, zero))
            }
        }
    }

    fn unary(&mut self, op: Unary, a: NodeId) -> Lowered {
        let intrinsic = match op {
            Unary::Not => return Lowered::Mask(self.program.not(self.mask(a))),
            Unary::Library(function) => {
                return Lowered::Number(self.program.call1(function.pointer(), self.number(a)));
            }
            Unary::Sign => return self.sign(a),
            Unary::Neg => Intrinsic::Neg,
            Unary::Abs => Intrinsic::Abs,
            Unary::Sqrt => Intrinsic::Sqrt,
            Unary::Floor => Intrinsic::Floor,
            Unary::Ceil => Intrinsic::Ceil,
            Unary::Round => Intrinsic::Round,
        };
        Lowered::Number(self.program.intrinsic(intrinsic, self.number(a)))
    }

    /// A zero or a NaN passes neither test, and is its own sign.
    fn sign(&mut self, a: NodeId) -> Lowered {
        let a = self.number(a);
        let [minus_one, zero, one] = [-1.0, 0.0, 1.0].map(|value| self.program.constant(value));
        let negative = self.program.compare(Comparison::Less, a, zero);
        let positive = self.program.compare(Comparison::Less, zero, a);
        let otherwise = self.program.select(negative, minus_one, a);
        Lowered::Number(self.program.select(positive, one, otherwise))
    }

    fn binary(&mut self, op: Binary, a: NodeId, b: NodeId) -> Lowered {
        match op {
            Binary::Add => self.arithmetic(Arithmetic::Add, a, b),
            Binary::Sub => self.arithmetic(Arithmetic::Sub, a, b),
            Binary::Mul => self.arithmetic(Arithmetic::Mul, a, b),
            Binary::Div => self.arithmetic(Arithmetic::Div, a, b),
            Binary::Rem => self.call(remainder, a, b),
            Binary::Pow => self.call(power, a, b),
            Binary::Atan2 => self.call(atan2, a, b),
            Binary::Min => self.extreme([a, b], a, b),
            Binary::Max => self.extreme([b, a], a, b),
            Binary::Less => self.compare(Comparison::Less, a, b),
            Binary::LessOrEqual => self.compare(Comparison::LessOrEqual, a, b),
            Binary::Greater => self.compare(Comparison::Less, b, a),
            Binary::GreaterOrEqual => self.compare(Comparison::LessOrEqual, b, a),
            Binary::Equal => self.compare(Comparison::Equal, a, b),
            Binary::NotEqual => self.compare(Comparison::NotEqual, a, b),
            Binary::And => self.logic(Logic::And, a, b),
            Binary::Or => self.logic(Logic::Or, a, b),
            Binary::Xor => self.logic(Logic::Xor, a, b),
        }
    }

    fn arithmetic(&mut self, op: Arithmetic, a: NodeId, b: NodeId) -> Lowered {
        Lowered::Number(self.program.arithmetic(op, self.number(a), self.number(b)))
    }

    fn call(&mut self, function: extern "C" fn(f64, f64) -> f64, a: NodeId, b: NodeId) -> Lowered {
        Lowered::Number(self.program.call2(function, self.number(a), self.number(b)))
    }

    fn compare(&mut self, op: Comparison, a: NodeId, b: NodeId) -> Lowered {
        Lowered::Mask(self.program.compare(op, self.number(a), self.number(b)))
    }

    fn logic(&mut self, op: Logic, a: NodeId, b: NodeId) -> Lowered {
        Lowered::Mask(self.program.logic(op, self.mask(a), self.mask(b)))
    }

    /// `a` if `low < high` or `b` is NaN, else `b`. The first choice is one instruction on x86-64.
    fn extreme(&mut self, [low, high]: [NodeId; 2], a: NodeId, b: NodeId) -> Lowered {
        let never_nan = matches!(self.tree.constant(b), Some(Value::Number(n)) if !n.is_nan());
        let [low, high, a, b] = [low, high, a, b].map(|id| self.number(id));
        let a_wins = self.program.compare(Comparison::Less, low, high);
        let winner = self.program.select(a_wins, a, b);
        if never_nan {
            return Lowered::Number(winner);
        }
        let b_is_nan = self.program.compare(Comparison::NotEqual, b, b);
        Lowered::Number(self.program.select(b_is_nan, a, winner))
    }

    fn choose(&mut self, condition: Mask, a: NodeId, b: NodeId) -> Lowered {
        let Lowered::Mask(a) = self.results[a.index()] else {
            return Lowered::Number(self.program.select(condition, self.number(a), self.number(b)));
        };
        let b = self.mask(b);
        let difference = self.program.logic(Logic::Xor, a, b);
        let change = self.program.logic(Logic::And, condition, difference);
        Lowered::Mask(self.program.logic(Logic::Xor, b, change))
    }

    fn number(&self, id: NodeId) -> Number {
        match self.results[id.index()] {
            Lowered::Number(number) => number,
            Lowered::Mask(_) => unreachable!("the tree is well typed"),
        }
    }

    fn mask(&self, id: NodeId) -> Mask {
        match self.results[id.index()] {
            Lowered::Mask(mask) => mask,
            Lowered::Number(_) => unreachable!("the tree is well typed"),
        }
    }
}
