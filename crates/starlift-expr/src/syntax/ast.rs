//! The parse tree. Nodes lie in one vector in the order of their reduction, so children precede
//! parents, the root is last, and a tree of any depth is walked with a loop and dropped at once.

use starlift_syntax::internal::Outline;

use super::Span;
use crate::outline::outline;
use crate::value::Value;

/// A node's position in its [`Ast`]. The limit on the text's length keeps it in range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct AstId(u32);

impl AstId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An operator before its operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Prefix {
    Plus,
    Minus,
    Not,
}

impl Prefix {
    /// Tighter than `*` and looser than `^`.
    pub const PRECEDENCE: u8 = 7;

    pub fn symbol(self) -> &'static str {
        match self {
            Prefix::Plus => "+",
            Prefix::Minus => "-",
            Prefix::Not => "!",
        }
    }
}

/// An operator between its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infix {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Pow,
}

impl Infix {
    /// Higher binds tighter. All but `^` associate to the left.
    pub(crate) fn precedence(self) -> u8 {
        match self {
            Infix::Or => 1,
            Infix::And => 2,
            Infix::Equal | Infix::NotEqual => 3,
            Infix::Less | Infix::LessOrEqual | Infix::Greater | Infix::GreaterOrEqual => 4,
            Infix::Add | Infix::Sub => 5,
            Infix::Mul | Infix::Div | Infix::Rem => 6,
            Infix::Pow => 8,
        }
    }

    pub(crate) fn is_comparison(self) -> bool {
        (Infix::Equal.precedence()..=Infix::Less.precedence()).contains(&self.precedence())
    }

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Infix::Or => "|",
            Infix::And => "&",
            Infix::Equal => "==",
            Infix::NotEqual => "!=",
            Infix::Less => "<",
            Infix::LessOrEqual => "<=",
            Infix::Greater => ">",
            Infix::GreaterOrEqual => ">=",
            Infix::Add => "+",
            Infix::Sub => "-",
            Infix::Mul => "*",
            Infix::Div => "/",
            Infix::Rem => "%",
            Infix::Pow => "^",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Literal(Value),
    Name,
    Group(AstId),
    Prefix(Prefix, AstId),
    Infix(Infix, AstId, AstId),
    Call { name: Span, arguments: Vec<AstId> },
}

/// A formula as it was written.
#[derive(Clone, Debug)]
pub struct Ast<'t> {
    pub(crate) text: &'t str,
    nodes: Vec<(Kind, Span)>,
}

impl<'t> Ast<'t> {
    pub(crate) fn new(text: &'t str) -> Ast<'t> {
        Ast { text, nodes: Vec::new() }
    }

    pub(crate) fn push(&mut self, kind: Kind, span: Span) -> AstId {
        self.nodes.push((kind, span));
        AstId(self.nodes.len() as u32 - 1)
    }

    /// Every node, children first.
    pub(crate) fn ids(&self) -> impl DoubleEndedIterator<Item = AstId> + ExactSizeIterator + use<> {
        (0..self.nodes.len() as u32).map(AstId)
    }

    pub(crate) fn kind(&self, id: AstId) -> &Kind {
        &self.nodes[id.index()].0
    }

    pub(crate) fn span(&self, id: AstId) -> Span {
        self.nodes[id.index()].1.clone()
    }

    pub(crate) fn source(&self, id: AstId) -> &'t str {
        &self.text[self.span(id)]
    }

    /// The tree, to be shown.
    pub fn outline(&self) -> Outline {
        outline(AstId(self.nodes.len() as u32 - 1), |id| {
            let (label, children) = match self.kind(id) {
                Kind::Literal(_) | Kind::Name => (self.source(id), vec![]),
                Kind::Group(inner) => ("()", vec![*inner]),
                Kind::Prefix(op, a) => (op.symbol(), vec![*a]),
                Kind::Infix(op, a, b) => (op.symbol(), vec![*a, *b]),
                Kind::Call { name, arguments } => (&self.text[name.clone()], arguments.clone()),
            };
            (label.to_owned(), Some(self.span(id)), children)
        })
    }
}
