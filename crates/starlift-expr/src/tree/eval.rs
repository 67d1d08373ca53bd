//! The tree evaluator: the reference for machine code, and the fallback where there is none.
//! Operands precede their users, so one pass in order gives each node its value.

use super::{Node, Tree};
use crate::value::Type;

/// Up to this many nodes, a row is evaluated without allocating.
const INLINE_NODES: usize = 32;

impl Tree {
    /// The result for one row.
    ///
    /// # Panics
    ///
    /// If an argument is missing.
    pub fn eval(&self, arguments: &[f64]) -> f64 {
        let argument = |index: usize| arguments[index];
        match [0.0; INLINE_NODES].get_mut(..self.nodes.len()) {
            Some(values) => self.compute(argument, values),
            None => self.compute(argument, &mut vec![0.0; self.nodes.len()]),
        }
    }

    pub(crate) fn eval_columns(&self, columns: &[&[f64]], out: &mut [f64]) {
        let mut values = vec![0.0; self.nodes.len()];
        for (row, result) in out.iter_mut().enumerate() {
            *result = self.compute(|index| columns[index][row], &mut values);
        }
    }

    fn compute(&self, argument: impl Fn(usize) -> f64, values: &mut [f64]) -> f64 {
        for (index, node) in self.nodes().iter().enumerate() {
            values[index] = match *node {
                Node::Constant(constant) => constant.value().to_f64(),
                Node::Variable(id) => match self.types[index] {
                    Type::Number => argument(id.0),
                    Type::Boolean => (argument(id.0) != 0.0).into(),
                },
                Node::Unary(op, a) => op.apply(values[a.index()]),
                Node::Binary(op, a, b) => op.apply(values[a.index()], values[b.index()]),
                Node::If(condition, a, b) => {
                    values[if values[condition.index()] != 0.0 { a } else { b }.index()]
                }
            };
        }
        values[self.root().index()]
    }
}
