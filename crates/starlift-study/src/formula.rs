//! The stages of the pipeline's other language, arithmetic formulas, in the forms that the stages
//! of a pattern have. Any unknown name is taken for a variable.

use serde_json::json;
use starlift_expr::{FormulaBuilder, internal as expr};
use starlift_jit::formula::{Program, Shape, compile_program, translate};
use starlift_jit::{Arch, Target, disassemble};
use starlift_syntax::internal::{Outline, visible};

use crate::columns::align;
use crate::draw::{Tree, json_document};
use crate::{Cpu, Error, Format};

/// A long sum is a deep tree, and the indentation of its text grows with the square of its depth.
const MAX_TEXT_DEPTH: usize = 2_000;

/// The tokens, as text or JSON.
pub fn tokens(text: &str, format: Format) -> Result<String, Error> {
    let tokens = expr::tokens(text).map_err(Error::new)?.into_iter();
    let tokens = tokens.map(|(token, span)| (token.kind(), &text[span.clone()], span));
    match format {
        Format::Text => {
            let rows = tokens.map(|(kind, text, span)| {
                vec![format!("{span:?}"), kind.to_owned(), format!("'{}'", visible(text))]
            });
            Ok(align(&rows.collect::<Vec<_>>()))
        }
        Format::Json => Ok(json_document(
            "\"tokens\"",
            tokens.map(
                |(kind, text, at)| json!({"kind": kind, "text": text, "span": [at.start, at.end]}),
            ),
        )),
        _ => Err(Error::new("tokens are not a tree; their only formats are text and json")),
    }
}

/// The parse tree, to be written in `format`.
pub fn parse_tree(text: &str, format: Format) -> Result<Tree, Error> {
    drawable(expr::parse(text).map_err(Error::new)?.outline(), format)
}

/// The typed tree before optimization, to be written in `format`.
pub fn typed_tree(text: &str, format: Format) -> Result<Tree, Error> {
    drawable(typed(text)?.outline(), format)
}

/// The tree after folding and sharing, to be written in `format`.
pub fn optimized_tree(text: &str, format: Format) -> Result<Tree, Error> {
    drawable(expr::optimize(&typed(text)?).outline(), format)
}

/// The CLIF of the function for one row, then of the loop over columns.
pub fn clif(text: &str, cpu: Cpu) -> Result<String, Error> {
    each_function(text, cpu, |program, shape, target| Ok(translate(program, shape, target)))
}

/// The machine code of the same two functions.
pub fn assembly(text: &str, cpu: Cpu) -> Result<String, Error> {
    each_function(text, cpu, |program, shape, target| {
        let code = compile_program(program, shape, target).map_err(Error::new)?;
        Ok(disassemble(&code, &[(0, shape.name().to_owned())]))
    })
}

/// A table of the parser's steps, and the error that ended them, if one did.
pub fn trace(text: &str) -> (String, Result<(), Error>) {
    let (steps, outcome) = expr::trace(text);
    let heading =
        (!steps.is_empty()).then(|| ["action", "stack", "input"].map(String::from).into());
    let rows = steps.into_iter().map(|step| vec![step.action, step.stack, step.input]);
    (align(&heading.into_iter().chain(rows).collect::<Vec<_>>()), outcome.map_err(Error::new))
}

fn typed(text: &str) -> Result<expr::Tree, Error> {
    expr::typed_tree(FormulaBuilder::new(text).infer_variables(true)).map_err(Error::new)
}

fn drawable(outline: Outline, format: Format) -> Result<Tree, Error> {
    let depth = outline.rows.iter().map(|row| row.depth).max().unwrap_or(0);
    if format == Format::Text && depth > MAX_TEXT_DEPTH {
        return Err(Error::new(format_args!(
            "the tree is {depth} deep, and the limit for text is {MAX_TEXT_DEPTH}; try the json format"
        )));
    }
    Ok(Tree::from(outline))
}

fn each_function(
    text: &str,
    cpu: Cpu,
    list: impl Fn(&Program, Shape, &Target) -> Result<String, Error>,
) -> Result<String, Error> {
    let program = expr::lower(&expr::optimize(&typed(text)?))
        .map_err(|cause| Error::new(format_args!("there is no machine code: {cause}")))?;
    let target = match cpu {
        Cpu::Host => Target::host().cloned(),
        Cpu::X86_64V3 => Target::fixed(Arch::X86_64),
    };
    let target = target.map_err(Error::new)?;
    Ok([list(&program, Shape::Row, &target)?, list(&program, Shape::Columns, &target)?].join("\n"))
}
