//! From the parse tree to the typed tree, in one pass from the leaves up. Nothing converts
//! between numbers and Booleans, so a type error is reported at the operand that has it.

use super::{Binary, Function, Node, NodeId, Tree, Unary, infer, suggest};
use crate::error::{Error, counted, excerpt, quoted};
use crate::functions;
use crate::syntax::{Ast, AstId, Infix, Kind, Prefix, Span, decimal_comma};
use crate::value::Type;
use crate::variables::Variables;

/// Resolves names and checks types. With `infer`, unknown names become variables.
pub(crate) fn check(ast: &Ast, mut variables: Variables, infer: bool) -> Result<Tree, Error> {
    if infer {
        infer::declare_unknown(ast, &mut variables)?;
    }
    let mut checker = Checker { ast, tree: Tree::new(variables), checked: Vec::new() };
    for id in ast.ids() {
        let node = checker.node(id)?;
        checker.checked.push(node);
    }
    Ok(checker.tree)
}

struct Checker<'a> {
    ast: &'a Ast<'a>,
    tree: Tree,
    /// The typed node for each parse node so far.
    checked: Vec<NodeId>,
}

impl Checker<'_> {
    fn node(&mut self, id: AstId) -> Result<NodeId, Error> {
        let node = match *self.ast.kind(id) {
            Kind::Literal(value) => Node::constant(value),
            Kind::Name => self.name(id)?,
            Kind::Group(inner) => return Ok(self.checked[inner.index()]),
            Kind::Prefix(Prefix::Plus, a) => return self.operand(a, Type::Number, "+"),
            Kind::Prefix(Prefix::Minus, a) if self.value_type(a) == Type::Number => {
                self.unary(Unary::Neg, a)?
            }
            Kind::Prefix(Prefix::Minus | Prefix::Not, a) => self.unary(Unary::Not, a)?,
            Kind::Infix(op, a, b) => self.infix(op, a, b)?,
            Kind::Call { ref name, ref arguments } => {
                return self.call(id, name.clone(), arguments);
            }
        };
        Ok(self.tree.push(node))
    }

    fn name(&self, id: AstId) -> Result<Node, Error> {
        let (name, variables) = (self.ast.source(id), &self.tree.variables);
        let variable = variables.find(name).map(Node::Variable);
        variable.or_else(|| functions::constant(name).map(Node::constant)).ok_or_else(|| {
            self.error(
                id,
                format!("unknown name {}", quoted(name)),
                suggest::for_name(name, variables),
            )
        })
    }

    fn infix(&mut self, op: Infix, a: AstId, b: AstId) -> Result<Node, Error> {
        let booleans = self.value_type(a) == Type::Boolean;
        if let Kind::Infix(first, _, middle) = *self.ast.kind(a)
            && first.is_comparison()
            && op.is_comparison()
            && self.value_type(b) == Type::Number
        {
            let [first, middle, last] = [a, middle, b].map(|id| excerpt(self.ast.source(id)));
            let span = self.ast.span(a).start..self.ast.span(b).end;
            return Err(Error::new(
                self.ast.text,
                span,
                "comparisons cannot be chained",
                format!("write `{first} & {middle} {} {last}`", op.symbol()),
            ));
        }
        let binary = match op {
            Infix::Equal | Infix::NotEqual if booleans => {
                let b = self.operand(b, Type::Boolean, op.symbol())?;
                let differ = Node::Binary(Binary::Xor, self.checked[a.index()], b);
                let negated = op == Infix::Equal;
                return Ok(if negated {
                    Node::Unary(Unary::Not, self.tree.push(differ))
                } else {
                    differ
                });
            }
            Infix::Or => Binary::Or,
            Infix::And => Binary::And,
            Infix::Equal => Binary::Equal,
            Infix::NotEqual => Binary::NotEqual,
            Infix::Less => Binary::Less,
            Infix::LessOrEqual => Binary::LessOrEqual,
            Infix::Greater => Binary::Greater,
            Infix::GreaterOrEqual => Binary::GreaterOrEqual,
            Infix::Add => Binary::Add,
            Infix::Sub => Binary::Sub,
            Infix::Mul => Binary::Mul,
            Infix::Div => Binary::Div,
            Infix::Rem => Binary::Rem,
            Infix::Pow => Binary::Pow,
        };
        self.binary(binary, a, b, binary.name())
    }

    fn call(&mut self, id: AstId, name: Span, arguments: &[AstId]) -> Result<NodeId, Error> {
        let written = &self.ast.text[name.clone()];
        let Some(function) = Function::named(written) else {
            let message = format!("unknown function {}", quoted(written));
            return Err(Error::new(
                self.ast.text,
                name,
                message,
                suggest::for_function(written, &self.tree.variables),
            ));
        };
        let node = match (function, arguments) {
            (Function::Unary(op), &[a]) => self.unary(op, a)?,
            (Function::Binary(op), &[a, b]) => self.binary(op, a, b, function.name())?,
            (Function::Extreme(op), &[first, ref others @ ..]) => {
                let first = self.operand(first, Type::Number, op.name())?;
                return others.iter().try_fold(first, |so_far, &next| {
                    let next = self.operand(next, Type::Number, op.name())?;
                    Ok(self.tree.push(Node::Binary(op, so_far, next)))
                });
            }
            (Function::If, &[condition, a, b]) => {
                let condition = self.operand(condition, Type::Boolean, "if")?;
                let (first, second) = (self.value_type(a), self.value_type(b));
                if first != second {
                    return Err(self.error(
                        b,
                        format!("this choice is a {second}, but the other is a {first}"),
                        "both choices of `if` must have the same type",
                    ));
                }
                Node::If(condition, self.checked[a.index()], self.checked[b.index()])
            }
            _ => return Err(self.wrong_arity(id, function, arguments)),
        };
        Ok(self.tree.push(node))
    }

    fn wrong_arity(&self, call: AstId, function: Function, arguments: &[AstId]) -> Error {
        let (name, wanted, given) = (function.name(), function.parameters().len(), arguments.len());
        let mut hint = format!("write {}", function.usage());
        if given > wanted {
            if let Some(other) = suggest::for_second_argument(function).filter(|_| given == 2) {
                hint += &format!(", or {other}");
            }
            let mut ends = arguments.iter().map(|&argument| self.ast.span(argument).end);
            if let Some(comma) = ends.find_map(|end| decimal_comma(self.ast.text, end)) {
                hint += &format!("; {comma}");
            }
        }
        let wanted = match function {
            Function::Extreme(_) => "at least 1 argument".into(),
            _ => counted(wanted, "argument"),
        };
        self.error(call, format!("`{name}` takes {wanted}, not {given}"), hint)
    }

    fn unary(&self, op: Unary, a: AstId) -> Result<Node, Error> {
        Ok(Node::Unary(op, self.operand(a, op.value_type(), op.name())?))
    }

    fn binary(&self, op: Binary, a: AstId, b: AstId, user: &str) -> Result<Node, Error> {
        let operand = |id| self.operand(id, op.operand_type(), user);
        Ok(Node::Binary(op, operand(a)?, operand(b)?))
    }

    /// The typed node for `id`, which `user` needs to have the type `wanted`.
    fn operand(&self, id: AstId, wanted: Type, user: &str) -> Result<NodeId, Error> {
        let found = self.value_type(id);
        if found == wanted {
            return Ok(self.checked[id.index()]);
        }
        let source = excerpt(self.ast.source(id));
        let hint = match wanted {
            Type::Boolean if user == "!" => format!("compare it first, as in `!({source} > 0)`"),
            Type::Boolean => format!("compare it, as in `{source} != 0`"),
            Type::Number => format!("to count true as 1, write `if({source}, 1, 0)`"),
        };
        Err(self.error(id, format!("`{user}` needs a {wanted} here, not a {found}"), hint))
    }

    fn value_type(&self, id: AstId) -> Type {
        self.tree.value_type(self.checked[id.index()])
    }

    fn error(&self, id: AstId, cause: String, hint: impl Into<String>) -> Error {
        Error::new(self.ast.text, self.ast.span(id), cause, hint)
    }
}
