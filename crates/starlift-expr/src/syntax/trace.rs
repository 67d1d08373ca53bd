//! The parser's steps, as a textbook shows them. The real parser runs, with an observer that
//! merges its two stacks by position in the text. Each line shows a bounded part of the stack
//! and of the input, so a trace is linear in the formula's length.

use super::parser::{Action, Parser, State, Waiting};
use super::{Kind, Span, Token, tokens};
use crate::error::{Error, excerpt};

/// The most stack entries, and the most tokens of input, on a line.
const WINDOW: usize = 12;

/// One action of the parser, and its state afterwards.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceStep {
    /// `shift 2`, `reduce E + E` or `accept`.
    pub action: String,
    /// The stack from the bottom up. A reduced operand is its text in square brackets.
    pub stack: String,
    /// The tokens not yet shifted.
    pub input: String,
}

/// The steps of parsing `text`, up to the error if there is one.
pub fn trace(text: &str) -> (Vec<TraceStep>, Result<(), Error>) {
    let tokens = match tokens(text) {
        Ok(tokens) => tokens,
        Err(error) => return (Vec::new(), Err(error)),
    };
    let mut steps = Vec::new();
    let mut observe = |action, state: &State| {
        let (shifted, rest) = tokens.split_at(state.shifted);
        let last = &shifted[shifted.len() - 1];
        let action = describe(action, state, last);
        let mut input: Vec<_> =
            rest.iter().take(WINDOW).map(|(_, span)| excerpt(&text[span.clone()])).collect();
        input.extend((rest.len() > WINDOW).then(|| "…".to_owned()));
        steps.push(TraceStep { action, stack: stack(state, last), input: input.join(" ") });
    };
    let result = Parser::new(text, &tokens, &mut observe).parse().map(drop);
    if let (Ok(()), Some(last)) = (&result, steps.last()) {
        steps.push(TraceStep { action: "accept".into(), ..last.clone() });
    }
    (steps, result)
}

fn describe(action: Action, state: &State, (token, span): &(Token, Span)) -> String {
    let text = state.ast.text;
    let Action::Reduce(id) = action else {
        return match (token, state.waiting.last()) {
            (Token::Open, Some(open)) => format!("shift {}", waiting(text, open)),
            _ => format!("shift {}", excerpt(&text[span.clone()])),
        };
    };
    match state.ast.kind(id) {
        Kind::Prefix(op, _) => format!("reduce {} E", op.symbol()),
        Kind::Infix(op, ..) => format!("reduce E {} E", op.symbol()),
        Kind::Call { name, arguments } => {
            let arguments = excerpt(&vec!["E"; arguments.len()].join(", "));
            format!("reduce {}({arguments})", excerpt(&text[name.clone()]))
        }
        Kind::Group(_) | Kind::Literal(_) | Kind::Name => "reduce (E)".into(),
    }
}

fn waiting(text: &str, (entry, span): &(Waiting, Span)) -> String {
    match entry {
        Waiting::Prefix(op) => op.symbol().into(),
        Waiting::Infix(op) => op.symbol().into(),
        Waiting::Open { function: Some(name), .. } => excerpt(&text[name.clone()]) + "(",
        Waiting::Open { function: None, .. } => text[span.clone()].into(),
    }
}

fn stack(state: &State, (last, last_span): &(Token, Span)) -> String {
    let (ast, text) = (&state.ast, state.ast.text);
    let operands = state.operands.iter().rev().take(WINDOW + 1).map(|&id| {
        let source = excerpt(ast.source(id));
        let is_leaf = matches!(ast.kind(id), Kind::Literal(_) | Kind::Name);
        (ast.span(id), if is_leaf { source } else { format!("[{source}]") }, true)
    });
    let operators = state.waiting.iter().rev().take(WINDOW + 1);
    let mut entries: Vec<_> = operands
        .chain(operators.map(|entry| (entry.1.clone(), waiting(text, entry), false)))
        .collect();
    entries.sort_by_key(|(span, ..)| span.start);
    // The parser keeps no entry for `,` or `)`. A comma lies wherever an operand is followed by
    // the start of another.
    let mut words = Vec::new();
    for (index, (span, word, is_operand)) in entries.iter().enumerate() {
        words.push(word.as_str());
        let end = entries.get(index + 1).map_or(last_span.end, |(next, ..)| next.start);
        if *is_operand && text[span.end..end].trim_start().starts_with(',') {
            words.push(",");
        }
    }
    if *last == Token::Close && entries.last().is_some_and(|(span, ..)| span.end < last_span.end) {
        words.push(")");
    }
    let hidden = words.len().saturating_sub(WINDOW);
    format!("{}{}", if hidden > 0 { "… " } else { "" }, words[hidden..].join(" "))
}
