//! Declares the names that a formula uses and nobody declared.
//!
//! A pass from the root down records the type that each place demands. A new variable has the
//! type of its first use that demands one, and is a number if none does. Conflicts are left to
//! the type check.

use std::collections::HashMap;

use super::Function;
use crate::error::Error;
use crate::functions::constant;
use crate::syntax::{Ast, Infix, Kind, Prefix};
use crate::value::Type;
use crate::variables::Variables;

pub(super) fn declare_unknown(ast: &Ast, variables: &mut Variables) -> Result<(), Error> {
    let demands = demands(ast);
    let mut order = Vec::new();
    let mut types = HashMap::new();
    for id in ast.ids().filter(|&id| matches!(ast.kind(id), Kind::Name)) {
        let name = ast.source(id);
        if variables.find(name).is_none() && constant(name).is_none() {
            let known = types.entry(name).or_insert_with(|| {
                order.push(name);
                None
            });
            *known = known.or(demands[id.index()]);
        }
    }
    for name in order {
        variables.declare(name, types[name].unwrap_or(Type::Number))?;
    }
    Ok(())
}

fn demands(ast: &Ast) -> Vec<Option<Type>> {
    let (number, boolean) = (Some(Type::Number), Some(Type::Boolean));
    let mut demands = vec![None; ast.ids().len()];
    for id in ast.ids().rev() {
        let inherited = demands[id.index()];
        match *ast.kind(id) {
            Kind::Literal(_) | Kind::Name => {}
            Kind::Group(a) | Kind::Prefix(Prefix::Minus, a) => demands[a.index()] = inherited,
            Kind::Prefix(Prefix::Plus, a) => demands[a.index()] = number,
            Kind::Prefix(Prefix::Not, a) => demands[a.index()] = boolean,
            Kind::Infix(op, a, b) => {
                for (operand, other) in [(a, b), (b, a)] {
                    demands[operand.index()] = match (op, ast.kind(other)) {
                        (Infix::And | Infix::Or, _) => boolean,
                        (Infix::Equal | Infix::NotEqual, Kind::Literal(v)) => Some(v.value_type()),
                        (Infix::Equal | Infix::NotEqual, _) => None,
                        _ => number,
                    };
                }
            }
            Kind::Call { ref name, ref arguments } => {
                let is_if = Function::named(&ast.text[name.clone()]) == Some(Function::If);
                for (position, argument) in arguments.iter().enumerate() {
                    demands[argument.index()] = match (is_if, position) {
                        (true, 0) => boolean,
                        (true, _) => inherited,
                        (false, _) => number,
                    };
                }
            }
        }
    }
    demands
}
