//! The stages of the pipeline, and how each becomes something to write.

use serde::Serialize;
use starlift_syntax::internal::{self as syntax, HirKind, Outline, OutlineRow, PartKind, visible};

use crate::columns::align;
use crate::compiled::Compiled;
use crate::draw::{Drawing, Tree, json_document};
use crate::subject::Pattern;
use crate::subject::Subject;
use crate::{Error, Format};

/// A stage of the compiler.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// The lexer's tokens.
    Tokens,
    /// The syntax tree.
    Ast,
    /// The simplified tree, with flags and classes resolved.
    Hir,
    /// The textbook NFA: over characters, for the whole string, without groups.
    Nfa,
    /// The textbook DFA. Each state lists its NFA states.
    Dfa,
    /// The minimal textbook DFA. Each state lists the DFA states that it merged.
    Min,
    /// The NFA that the matcher runs: over bytes, with the tags of its groups.
    SearchNfa,
    /// The tagged DFA that the matcher runs at each place where a match may start.
    SearchDfa,
    /// That DFA, minimized.
    SearchMin,
    /// The filter, and how each state dispatches.
    Plan,
    /// Cranelift's IR.
    Clif,
    /// Cranelift's machine code, disassembled.
    Asm,
    /// The quick emitter's x86-64 code, disassembled.
    QuickAsm,
}

/// One stage of `subject`, ready to be written in any of its formats.
pub fn drawing(subject: &Subject, stage: Stage) -> Result<Box<dyn Drawing>, Error> {
    let stage = match stage {
        Stage::Nfa if subject.looks_around() => Stage::SearchNfa,
        Stage::Dfa if subject.looks_around() => Stage::SearchDfa,
        Stage::Min if subject.looks_around() => Stage::SearchMin,
        stage => stage,
    };
    Ok(match stage {
        Stage::Tokens => Box::new(tokens(subject.pattern()?)?),
        Stage::Ast => Box::new(syntax_tree(subject)?),
        Stage::Hir => {
            let pattern = subject.pattern()?;
            Box::new(Tree::from(pattern.parsed.hir.outline(&pattern.names())))
        }
        Stage::Nfa => Box::new(subject.nfa()?),
        Stage::Dfa => Box::new(subject.determinized()?.dfa.0),
        Stage::Min => Box::new(subject.determinized()?.min.0),
        _ => search(&Compiled::new(subject.pattern()?, subject)?, stage)?,
    })
}

/// A textbook expression has the tree of its own operators, not that of its translation.
pub fn syntax_tree(subject: &Subject) -> Result<Tree, Error> {
    let Pattern { text, config, textbook, .. } = subject.pattern()?;
    if textbook.is_none() {
        return Ok(Tree::from(syntax::ast(text, config)?.outline()));
    }
    let written = subject.written()?;
    let (mut rows, mut pending) = (Vec::new(), vec![(&written.root, 0)]);
    while let Some((part, depth)) = pending.pop() {
        let label = match &part.kind {
            PartKind::Group { .. } | PartKind::Flags => None,
            PartKind::Text { text, .. } => Some(format!("literal '{}'", visible(text))),
            PartKind::Leaf(hir) => {
                Some(if *hir.kind() == HirKind::Empty { "ε" } else { "∅" }.into())
            }
            PartKind::Repeat { min, .. } => Some(if *min == 0 { "star" } else { "plus" }.into()),
            PartKind::Concat => Some("concat".into()),
            PartKind::Alternation => Some("union".into()),
            PartKind::Around { .. } | PartKind::Atomic => unreachable!("no textbook has these"),
        };
        pending
            .extend(part.subs.iter().rev().map(|sub| (sub, depth + usize::from(label.is_some()))));
        rows.extend(label.map(|label| OutlineRow { depth, label, span: Some(part.span.clone()) }));
    }
    Ok(Tree::from(Outline { rows }))
}

fn search(compiled: &Compiled, stage: Stage) -> Result<Box<dyn Drawing>, Error> {
    let native = || compiled.native(compiled.whole());
    let listing = |text| Box::new(Listing { text, json: None });
    Ok(match stage {
        Stage::SearchNfa => Box::new(compiled.view(compiled.nfa())),
        Stage::SearchDfa => Box::new(compiled.view(compiled.machine(&compiled.whole()?.dfa))),
        Stage::SearchMin => Box::new(compiled.view(compiled.machine(&compiled.whole()?.minimal))),
        Stage::Plan => listing(native()?.plan()),
        Stage::Clif => listing(native()?.clif()?.0),
        Stage::Asm => listing(native().and_then(|native| Ok(native.assembly(&native.code()?)))?),
        Stage::QuickAsm => {
            listing(native().and_then(|native| Ok(native.assembly(&native.quick_code()?)))?)
        }
        _ => unreachable!("`drawing` handles the earlier stages"),
    })
}

/// A stage that is a list, and so has no picture.
struct Listing {
    text: String,
    json: Option<String>,
}

fn tokens(pattern: &Pattern) -> Result<Listing, Error> {
    #[derive(Serialize)]
    struct Token<'a> {
        kind: &'a str,
        text: &'a str,
        span: [usize; 2],
    }
    if let Some(book) = &pattern.textbook {
        let items = book.tokens.iter().map(|token| Token {
            kind: token.kind.name(),
            text: &book.source[token.span.clone()],
            span: [token.span.start, token.span.end],
        });
        let rows = items.clone().map(|Token { kind, text, span: [start, end] }| {
            vec![format!("{start}..{end}"), kind.into(), format!("'{}'", visible(text))]
        });
        let text = align(&rows.collect::<Vec<_>>());
        return Ok(Listing { text, json: Some(json_document("\"tokens\"", items)) });
    }
    let tokens = syntax::tokens(&pattern.text, &pattern.config)?;
    let items = tokens.list.iter().map(|token| Token {
        kind: token.name(),
        text: &pattern.text[token.span()],
        span: [token.span().start, token.span().end],
    });
    Ok(Listing { text: tokens.to_string(), json: Some(json_document("\"tokens\"", items)) })
}

impl Drawing for Listing {
    fn render(&self, format: Format) -> Result<String, Error> {
        match (format, &self.json) {
            (Format::Text, _) => Ok(self.text.clone()),
            (Format::Json, Some(json)) => Ok(json.clone()),
            (_, json) => Err(Error::new(format_args!(
                "this stage is not a tree or an automaton; its only format{}",
                if json.is_some() { "s are text and json" } else { " is text" }
            ))),
        }
    }

    fn check_size(&self) -> Result<(), Error> {
        Ok(())
    }
}
