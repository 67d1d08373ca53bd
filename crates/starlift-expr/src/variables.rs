//! The variables of a formula, in the order of its arguments.

use std::collections::HashMap;

use crate::error::{Error, quoted};
use crate::syntax::{Token, tokens};
use crate::value::Type;

/// A variable's position among the arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VariableId(pub usize);

#[derive(Clone, Debug, Default)]
pub(crate) struct Variables {
    list: Vec<(String, Type)>,
    by_name: HashMap<String, VariableId>,
}

impl Variables {
    /// Adds a variable, which must have a new name that a formula can spell.
    pub fn declare(&mut self, name: &str, value_type: Type) -> Result<VariableId, Error> {
        let shown = quoted(name);
        match tokens(name).as_deref() {
            Ok([(Token::Name, span)]) if span.len() == name.len() => {}
            Ok([(Token::Boolean(_), _)]) => {
                return Err(Error::without_place(
                    format!("{shown} is a reserved word"),
                    "rename the variable",
                ));
            }
            _ => {
                return Err(Error::without_place(
                    format!("{shown} cannot be the name of a variable"),
                    "a name is a letter or `_`, then letters, digits and `_`",
                ));
            }
        }
        let id = VariableId(self.list.len());
        if self.by_name.insert(name.to_owned(), id).is_some() {
            let message = format!("the variable {shown} is given twice");
            return Err(Error::without_place(message, "remove or rename one of them"));
        }
        self.list.push((name.to_owned(), value_type));
        Ok(id)
    }

    pub fn find(&self, name: &str) -> Option<VariableId> {
        self.by_name.get(name).copied()
    }

    pub fn name(&self, id: VariableId) -> &str {
        &self.list[id.0].0
    }

    pub fn value_type(&self, id: VariableId) -> Type {
        self.list[id.0].1
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, Type)> + Clone {
        self.list.iter().map(|(name, value_type)| (name.as_str(), *value_type))
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }
}
