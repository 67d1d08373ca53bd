//! Folds constants and shares equal subexpressions, without changing any result.
//!
//! The tree is rebuilt from the leaves up. Each node is simplified and then looked up in a table
//! of those already built; a last pass drops what the root no longer uses. A rule belongs here
//! only if it holds for every `f64`. So nothing is reassociated, and `x + 0` (wrong for -0),
//! `x * 0` and `x - x` (wrong for infinities and NaN) stay as they are.

use std::collections::HashMap;

use super::{Binary, Node, NodeId, Tree, Unary};
use crate::value::Value::{self, Boolean, Number};

/// A tree with the same results and no more work.
pub fn optimize(tree: &Tree) -> Tree {
    let mut builder = Builder { tree: Tree::new(tree.variables.clone()), known: HashMap::new() };
    let mut new_ids = Vec::with_capacity(tree.nodes.len());
    for node in &tree.nodes {
        new_ids.push(builder.add(node.renumbered(&new_ids)));
    }
    prune(builder.tree, new_ids[tree.root().index()])
}

struct Builder {
    tree: Tree,
    known: HashMap<Node, NodeId>,
}

impl Builder {
    fn add(&mut self, node: Node) -> NodeId {
        let simpler = match node {
            Node::Constant(_) | Node::Variable(_) => None,
            Node::Unary(op, a) => self.unary(op, a),
            Node::Binary(op, a, b) => self.binary(op, a, b),
            Node::If(condition, a, b) => match self.tree.constant(condition) {
                Some(Boolean(truth)) => Some(if truth { a } else { b }),
                _ => (a == b).then_some(a),
            },
        };
        simpler.unwrap_or_else(|| {
            let key = match node {
                Node::Binary(op, a, b) if op.commutes() => Node::Binary(op, a.min(b), a.max(b)),
                _ => node,
            };
            *self.known.entry(key).or_insert_with(|| self.tree.push(node))
        })
    }

    fn constant(&mut self, value: Value) -> NodeId {
        self.add(Node::constant(value))
    }

    fn unary(&mut self, op: Unary, a: NodeId) -> Option<NodeId> {
        match (op, self.tree.nodes[a.index()]) {
            (_, Node::Constant(a)) => {
                Some(self.constant(Value::new(op.value_type(), op.apply(a.value().to_f64()))))
            }
            (Unary::Neg, Node::Unary(Unary::Neg, inner))
            | (Unary::Not, Node::Unary(Unary::Not, inner)) => Some(inner),
            (Unary::Abs, Node::Unary(Unary::Abs, _)) => Some(a),
            _ => None,
        }
    }

    fn binary(&mut self, op: Binary, a: NodeId, b: NodeId) -> Option<NodeId> {
        match (self.tree.constant(a), self.tree.constant(b)) {
            (Some(a), Some(b)) => {
                Some(self.constant(Value::new(op.result_type(), op.apply(a.to_f64(), b.to_f64()))))
            }
            (None, Some(b)) => self.with_constant(op, a, b),
            (Some(a), None) if op.commutes() => self.with_constant(op, b, a),
            _ => None,
        }
    }

    /// Simplifies `a op constant`.
    fn with_constant(&mut self, op: Binary, a: NodeId, constant: Value) -> Option<NodeId> {
        let node = match (op, constant) {
            (Binary::Mul | Binary::Div | Binary::Pow, Number(1.0))
            | (Binary::And, Boolean(true))
            | (Binary::Or | Binary::Xor, Boolean(false)) => return Some(a),
            (Binary::Add, Number(zero @ 0.0)) if zero.is_sign_negative() => return Some(a),
            (Binary::Sub, Number(zero @ 0.0)) if zero.is_sign_positive() => return Some(a),
            (Binary::And | Binary::Or, _) => Node::constant(constant),
            (Binary::Xor, _) => Node::Unary(Unary::Not, a),
            (Binary::Div, Number(divisor)) if has_exact_reciprocal(divisor) => {
                Node::Binary(Binary::Mul, a, self.constant(Number(1.0 / divisor)))
            }
            (Binary::Pow, Number(0.0)) => Node::constant(Number(1.0)),
            (Binary::Pow, Number(2.0)) => Node::Binary(Binary::Mul, a, a),
            (Binary::Pow, Number(-1.0)) => Node::Binary(Binary::Div, self.constant(Number(1.0)), a),
            _ => return None,
        };
        Some(self.add(node))
    }
}

/// Whether `number` is plus or minus a normal power of two, whose reciprocal is then exact.
fn has_exact_reciprocal(number: f64) -> bool {
    number.is_normal() && number.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS - 1
}

/// The nodes that `root` depends on, in the same order.
fn prune(tree: Tree, root: NodeId) -> Tree {
    let nodes = &tree.nodes[..=root.index()];
    let mut used = vec![false; nodes.len()];
    used[root.index()] = true;
    for (index, node) in nodes.iter().enumerate().rev() {
        if used[index] {
            node.operands().for_each(|operand| used[operand.index()] = true);
        }
    }
    let mut pruned = Tree::new(tree.variables);
    // No used node refers to an unused one, so the entries of those are never read.
    let mut new_ids = vec![root; nodes.len()];
    for (index, node) in nodes.iter().enumerate().filter(|(index, _)| used[*index]) {
        new_ids[index] = pruned.push(node.renumbered(&new_ids));
    }
    pruned
}
