//! The typed tree: names are resolved, and each operator has the one meaning that its operands'
//! types give it.
//!
//! Nodes lie in one vector, operands before their users and the root last, so every pass is a
//! loop. After [`optimize`], a node may have several users.

mod check;
mod eval;

mod infer;

mod optimize;
mod suggest;

use crate::functions::Function;
pub(crate) use crate::operations::{Binary, Unary};
#[cfg(feature = "jit")]
pub(crate) use crate::operations::{atan2, power, remainder};
pub(crate) use check::check;
pub use optimize::optimize;

use starlift_syntax::internal::Outline;

use crate::outline::outline;
use crate::value::{Type, Value};
use crate::variables::{VariableId, Variables};

/// A node's position in its [`Tree`]. The limit on the text's length keeps it in range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A value that is compared by its bits, so that 0 is not -0 and NaN is itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Constant(Type, u64);

impl Constant {
    pub fn value(self) -> Value {
        Value::new(self.0, f64::from_bits(self.1))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Constant(Constant),
    Variable(VariableId),
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
    If(NodeId, NodeId, NodeId),
}

impl Node {
    fn constant(value: Value) -> Node {
        Node::Constant(Constant(value.value_type(), value.to_f64().to_bits()))
    }

    fn operands(self) -> impl Iterator<Item = NodeId> {
        let operands = match self {
            Node::Constant(_) | Node::Variable(_) => [None; 3],
            Node::Unary(_, a) => [Some(a), None, None],
            Node::Binary(_, a, b) => [Some(a), Some(b), None],
            Node::If(condition, a, b) => [condition, a, b].map(Some),
        };
        operands.into_iter().flatten()
    }

    /// The node with each operand replaced by its entry in `new_ids`.
    fn renumbered(self, new_ids: &[NodeId]) -> Node {
        let new = |id: NodeId| new_ids[id.index()];
        match self {
            Node::Constant(_) | Node::Variable(_) => self,
            Node::Unary(op, a) => Node::Unary(op, new(a)),
            Node::Binary(op, a, b) => Node::Binary(op, new(a), new(b)),
            Node::If(condition, a, b) => Node::If(new(condition), new(a), new(b)),
        }
    }
}

/// A well-typed formula and its variables.
#[derive(Clone, Debug)]
pub struct Tree {
    nodes: Vec<Node>,
    types: Vec<Type>,
    variables: Variables,
}

impl Tree {
    fn new(variables: Variables) -> Tree {
        Tree { nodes: Vec::new(), types: Vec::new(), variables }
    }

    /// Appends a node. Debug builds verify that its operands exist and have the right types.
    fn push(&mut self, node: Node) -> NodeId {
        let (value_type, wanted) = match node {
            Node::Constant(constant) => (constant.0, [None; 3]),
            Node::Variable(id) => (self.variables.value_type(id), [None; 3]),
            Node::Unary(op, _) => (op.value_type(), [Some(op.value_type()), None, None]),
            Node::Binary(op, ..) => {
                (op.result_type(), [Some(op.operand_type()), Some(op.operand_type()), None])
            }
            Node::If(_, a, _) => {
                let arms = self.value_type(a);
                (arms, [Type::Boolean, arms, arms].map(Some))
            }
        };
        debug_assert!(
            node.operands().map(|id| self.value_type(id)).eq(wanted.into_iter().flatten())
        );
        self.nodes.push(node);
        self.types.push(value_type);
        self.root()
    }

    pub(crate) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(crate) fn root(&self) -> NodeId {
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub(crate) fn variables(&self) -> &Variables {
        &self.variables
    }

    pub(crate) fn result_type(&self) -> Type {
        self.value_type(self.root())
    }

    pub(crate) fn constant(&self, id: NodeId) -> Option<Value> {
        match self.nodes[id.index()] {
            Node::Constant(constant) => Some(constant.value()),
            _ => None,
        }
    }

    fn value_type(&self, id: NodeId) -> Type {
        self.types[id.index()]
    }

    /// The tree, to be shown. A shared operation is `#1 = op` at its first use and `#1` later.
    pub fn outline(&self) -> Outline {
        let mut uses = vec![0; self.nodes.len()];
        for operand in self.nodes.iter().flat_map(|node| node.operands()) {
            uses[operand.index()] += 1;
        }
        let mut tags = vec![None; self.nodes.len()];
        let mut tagged = 0;
        outline(self.root(), |id| {
            let node = self.nodes[id.index()];
            let operands: Vec<_> = node.operands().collect();
            let label = match node {
                Node::Constant(constant) => constant.value().to_string(),
                Node::Variable(id) => self.variables.name(id).to_owned(),
                Node::Unary(op, _) => op.name().to_owned(),
                Node::Binary(op, ..) => op.name().to_owned(),
                Node::If(..) => "if".to_owned(),
            };
            if operands.is_empty() || uses[id.index()] < 2 {
                return (label, None, operands);
            }
            if let Some(tag) = tags[id.index()] {
                return (format!("#{tag}"), None, Vec::new());
            }
            tagged += 1;
            tags[id.index()] = Some(tagged);
            (format!("#{tagged} = {label}"), None, operands)
        })
    }
}
