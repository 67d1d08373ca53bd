//! The driver: text to parse tree, to typed tree, to optimized tree, to a [`Formula`].

use crate::error::Error;
use crate::formula::Formula;
use crate::syntax::parse;
use crate::tree::{Tree, check, optimize};
use crate::value::Type;
use crate::variables::Variables;

/// Builds a [`Formula`] with Boolean variables, inferred variables or no machine code.
///
/// ```
/// use starlift_expr::{FormulaBuilder, Type, Value};
///
/// let rule = FormulaBuilder::new("member | age >= 65")
///     .variable("member", Type::Boolean)
///     .variable("age", Type::Number)
///     .build()?;
/// assert_eq!(rule.eval_value(&[0.0, 70.0])?, Value::Boolean(true));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FormulaBuilder {
    text: String,
    variables: Vec<(String, Type)>,
    infer_variables: bool,
    native: bool,
}

impl FormulaBuilder {
    /// Starts on `text`, with no variables.
    pub fn new(text: &str) -> FormulaBuilder {
        FormulaBuilder {
            text: text.to_owned(),
            variables: Vec::new(),
            infer_variables: false,
            native: true,
        }
    }

    /// Adds a variable as the next argument. A Boolean argument is true unless it is 0.
    pub fn variable(&mut self, name: &str, value_type: Type) -> &mut FormulaBuilder {
        self.variables.push((name.to_owned(), value_type));
        self
    }

    /// Whether an unknown name is a new variable instead of an error. Off by default.
    ///
    /// New variables follow the declared ones, in order of first use; see [`Formula::variables`].
    /// One is a Boolean if it stands where only a Boolean can, and otherwise a number.
    pub fn infer_variables(&mut self, yes: bool) -> &mut FormulaBuilder {
        self.infer_variables = yes;
        self
    }

    /// Whether to compile to machine code where that is possible. On by default.
    ///
    /// Turn it off for a formula that is evaluated only a few thousand times.
    pub fn native(&mut self, yes: bool) -> &mut FormulaBuilder {
        self.native = yes;
        self
    }

    /// Checks and compiles the formula.
    ///
    /// # Errors
    ///
    /// As for [`Formula::new`].
    pub fn build(&self) -> Result<Formula, Error> {
        let tree = optimize(&typed_tree(self)?);
        Ok(Formula::from_tree(&self.text, tree, self.native))
    }
}

impl Formula {
    /// Compiles `text`, whose arguments are the numbers named in `variables`.
    ///
    /// # Errors
    ///
    /// If `text` is not a well-typed formula of these variables, is longer than 1 MiB or nests
    /// deeper than 1,000; or if a variable's name is not valid or is repeated.
    ///
    /// ```
    /// let error = starlift_expr::Formula::new("2x + 1", &["x"]).unwrap_err();
    /// assert_eq!(error.span(), Some(1..2));
    /// assert_eq!(error.hint(), Some("to multiply, write `2*x`"));
    /// ```
    pub fn new(text: &str, variables: &[&str]) -> Result<Formula, Error> {
        let mut builder = FormulaBuilder::new(text);
        for name in variables {
            builder.variable(name, Type::Number);
        }
        builder.build()
    }
}

/// The formula as written, with its names resolved and its types checked.
pub fn typed_tree(builder: &FormulaBuilder) -> Result<Tree, Error> {
    let mut variables = Variables::default();
    for (name, value_type) in &builder.variables {
        variables.declare(name, *value_type)?;
    }
    check(&parse(&builder.text)?, variables, builder.infer_variables)
}
