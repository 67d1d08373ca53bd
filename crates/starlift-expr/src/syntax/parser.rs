//! An operator-precedence shift-reduce parser.
//!
//! One stack holds finished operands and one the operators and open parentheses that still wait
//! for their right side. The parser alternates between two states. Wanting an operand, it shifts
//! signs and `(` until it gets one. Wanting an operator, it first reduces every waiting operator
//! that binds at least as tightly, then shifts the new one; `)`, `,` and the end of the text
//! reduce back to the nearest `(`.

use super::{Ast, AstId, Infix, Kind, Prefix, Span, Token, mistakes, tokens};
use crate::error::Error;
use crate::value::Value;

/// The most open parentheses, and apart from them the most signs and powers that wait at once.
const MAX_NESTING: usize = 1_000;

/// Parses a formula.
pub fn parse(text: &str) -> Result<Ast<'_>, Error> {
    Parser::new(text, &tokens(text)?, &mut |_, _| {}).parse()
}

/// What the parser has just done.
#[derive(Clone, Copy)]
pub(super) enum Action {
    Shift,
    Reduce(AstId),
}

/// An entry of the operator stack.
#[derive(Clone)]
pub(super) enum Waiting {
    Prefix(Prefix),
    Infix(Infix),
    /// A `(`, with the name of the function that it calls and the operand stack's height before it.
    Open {
        function: Option<Span>,
        height: usize,
    },
}

pub(super) struct State<'t> {
    pub ast: Ast<'t>,
    pub operands: Vec<AstId>,
    pub waiting: Vec<(Waiting, Span)>,
    /// How many tokens have been shifted.
    pub shifted: usize,
}

pub(super) struct Parser<'t, 'a> {
    state: State<'t>,
    tokens: &'a [(Token, Span)],
    observe: &'a mut dyn FnMut(Action, &State<'t>),
    parentheses: usize,
    right_operators: usize,
}

impl<'t, 'a> Parser<'t, 'a> {
    pub fn new(
        text: &'t str,
        tokens: &'a [(Token, Span)],
        observe: &'a mut dyn FnMut(Action, &State<'t>),
    ) -> Self {
        let state =
            State { ast: Ast::new(text), operands: Vec::new(), waiting: Vec::new(), shifted: 0 };
        Parser { state, tokens, observe, parentheses: 0, right_operators: 0 }
    }

    pub fn parse(mut self) -> Result<Ast<'t>, Error> {
        loop {
            self.operand()?;
            while let Some((Token::Close, span)) = self.peek(0) {
                self.close(span)?;
            }
            match self.peek(0) {
                Some((Token::Operator(op), span)) => {
                    self.reduce_down_to(op.precedence() + u8::from(op == Infix::Pow));
                    self.shift_waiting(Waiting::Infix(op), span)?;
                }
                Some((Token::Comma, span)) => self.comma(span)?,
                Some(_) => return Err(self.mistake(mistakes::missing_operator)),
                None => return self.finish(),
            }
        }
    }

    /// Shifts signs and open parentheses, up to and including a number or a name.
    fn operand(&mut self) -> Result<(), Error> {
        loop {
            let Some((token, span)) = self.peek(0) else { return Err(self.missing_operand()) };
            let height = self.state.operands.len();
            let waiting = match (token, self.peek(1)) {
                (Token::Name, Some((Token::Open, open))) => {
                    self.state.shifted += 1;
                    self.shift_waiting(Waiting::Open { function: Some(span), height }, open)?;
                    // A call without arguments parses, so that its error can give the arity.
                    if let Some((Token::Close, close)) = self.peek(0) {
                        return self.close(close);
                    }
                    continue;
                }
                (Token::Open, _) => Waiting::Open { function: None, height },
                (Token::Operator(Infix::Add), _) => Waiting::Prefix(Prefix::Plus),
                (Token::Operator(Infix::Sub), _) => Waiting::Prefix(Prefix::Minus),
                (Token::Not, _) => Waiting::Prefix(Prefix::Not),
                _ => return self.shift_leaf(token, span),
            };
            self.shift_waiting(waiting, span)?;
        }
    }

    fn shift_leaf(&mut self, token: Token, span: Span) -> Result<(), Error> {
        let kind = match token {
            Token::Number(number) => Kind::Literal(Value::Number(number)),
            Token::Boolean(truth) => Kind::Literal(Value::Boolean(truth)),
            Token::Name => Kind::Name,
            _ => return Err(self.missing_operand()),
        };
        self.state.operands.push(self.state.ast.push(kind, span));
        self.shift();
        Ok(())
    }

    fn shift_waiting(&mut self, waiting: Waiting, span: Span) -> Result<(), Error> {
        match waiting {
            Waiting::Open { .. } => self.parentheses += 1,
            Waiting::Prefix(_) | Waiting::Infix(Infix::Pow) => self.right_operators += 1,
            Waiting::Infix(_) => {}
        }
        if self.parentheses.max(self.right_operators) > MAX_NESTING {
            let message = format!("the formula nests more than {MAX_NESTING} deep");
            return Err(Error::new(
                self.state.ast.text,
                span,
                message,
                "compute an inner part separately, and pass it as a variable",
            ));
        }
        self.state.waiting.push((waiting, span));
        self.shift();
        Ok(())
    }

    fn shift(&mut self) {
        self.state.shifted += 1;
        (self.observe)(Action::Shift, &self.state);
    }

    /// Reduces waiting operators of at least `precedence`, back to the nearest `(`.
    fn reduce_down_to(&mut self, precedence: u8) {
        while let Some((waiting, span)) = self.state.waiting.pop_if(|(waiting, _)| match waiting {
            Waiting::Prefix(_) => Prefix::PRECEDENCE >= precedence,
            Waiting::Infix(op) => op.precedence() >= precedence,
            Waiting::Open { .. } => false,
        }) {
            let right = self.pop_operand();
            let (kind, start) = match waiting {
                Waiting::Prefix(op) => {
                    self.right_operators -= 1;
                    (Kind::Prefix(op, right), span.start)
                }
                Waiting::Infix(op) => {
                    self.right_operators -= usize::from(op == Infix::Pow);
                    let left = self.pop_operand();
                    (Kind::Infix(op, left, right), self.state.ast.span(left).start)
                }
                Waiting::Open { .. } => unreachable!("a parenthesis is not popped here"),
            };
            self.reduce(kind, start..self.state.ast.span(right).end);
        }
    }

    fn reduce(&mut self, kind: Kind, span: Span) {
        let id = self.state.ast.push(kind, span);
        self.state.operands.push(id);
        (self.observe)(Action::Reduce(id), &self.state);
    }

    fn close(&mut self, close: Span) -> Result<(), Error> {
        self.reduce_down_to(0);
        let Some((Waiting::Open { function, height }, open)) = self.state.waiting.last().cloned()
        else {
            return Err(mistakes::unopened(self.state.ast.text, close));
        };
        self.shift();
        self.state.waiting.pop();
        self.parentheses -= 1;
        let (start, kind) = match function {
            Some(name) => {
                (name.start, Kind::Call { name, arguments: self.state.operands.split_off(height) })
            }
            None => (open.start, Kind::Group(self.pop_operand())),
        };
        self.reduce(kind, start..close.end);
        Ok(())
    }

    fn comma(&mut self, span: Span) -> Result<(), Error> {
        self.reduce_down_to(0);
        let Some((Waiting::Open { function: Some(_), .. }, _)) = self.state.waiting.last() else {
            return Err(mistakes::stray_comma(self.state.ast.text, span));
        };
        self.shift();
        Ok(())
    }

    fn finish(mut self) -> Result<Ast<'t>, Error> {
        self.reduce_down_to(0);
        match self.state.waiting.pop() {
            Some((_, open)) => Err(mistakes::unclosed(self.state.ast.text, open)),
            None => Ok(self.state.ast),
        }
    }

    fn missing_operand(&self) -> Error {
        let text = self.state.ast.text;
        match (self.peek(0), self.state.waiting.last()) {
            (Some((Token::Close, close)), _) if self.parentheses == 0 => {
                mistakes::unopened(text, close)
            }
            (None, Some((Waiting::Open { .. }, open))) => mistakes::unclosed(text, open.clone()),
            _ => self.mistake(mistakes::missing_operand),
        }
    }

    fn mistake(&self, explain: fn(mistakes::Place) -> Error) -> Error {
        let (before, after) = self.tokens.split_at(self.state.shifted);
        explain(mistakes::Place { text: self.state.ast.text, before, after })
    }

    fn peek(&self, distance: usize) -> Option<(Token, Span)> {
        self.tokens.get(self.state.shifted + distance).cloned()
    }

    fn pop_operand(&mut self) -> AstId {
        self.state.operands.pop().expect("operands and operators alternate")
    }
}
