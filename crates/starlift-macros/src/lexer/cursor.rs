//! Reads Rust's tokens. Types and callbacks are only delimited here, and the compiler parses them.

use proc_macro::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};

use crate::request::Refusal;

pub(super) struct Cursor {
    /// Last first.
    tokens: Vec<TokenTree>,
    /// Where a mistake at the end is shown.
    last: Span,
}

/// What [`Cursor::fragment`] reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fragment {
    Type,
    Expression,
}

impl Cursor {
    pub(super) fn new(stream: TokenStream, end: Span) -> Cursor {
        let mut tokens: Vec<_> = stream.into_iter().collect();
        tokens.reverse();
        Cursor { last: tokens.first().map_or(end, TokenTree::span), tokens }
    }

    pub(super) fn inside(group: &Group) -> Cursor {
        Cursor::new(group.stream(), group.span())
    }

    /// The next token. A fragment that another macro has passed on comes in an invisible group, which
    /// this opens.
    pub(super) fn peek(&mut self) -> Option<&TokenTree> {
        while let Some(TokenTree::Group(group)) = self.tokens.last()
            && group.delimiter() == Delimiter::None
        {
            let inner = Cursor::inside(group).tokens;
            self.tokens.pop();
            self.tokens.extend(inner);
        }
        self.tokens.last()
    }

    pub(super) fn next(&mut self) -> Option<TokenTree> {
        self.peek()?;
        self.tokens.pop()
    }

    pub(super) fn is_done(&mut self) -> bool {
        self.peek().is_none()
    }

    /// Says that `what` should have come next.
    pub(super) fn expected(&mut self, what: &str) -> Refusal {
        let last = self.last;
        Refusal::new(self.peek().map_or(last, TokenTree::span), format!("expected {what}"))
    }

    fn is_at(&self, signs: &str) -> bool {
        let mut tokens = self.tokens.iter().rev();
        signs.chars().all(|sign| matches!(tokens.next(), Some(TokenTree::Punct(p)) if *p == sign))
    }

    /// Passes over `signs` if they come next.
    pub(super) fn signs(&mut self, signs: &str) -> bool {
        let is_there = self.peek().is_some() && self.is_at(signs);
        self.tokens.truncate(self.tokens.len() - if is_there { signs.len() } else { 0 });
        is_there
    }

    pub(super) fn word(&mut self, word: &str) -> Option<Ident> {
        self.peek().filter(|token| token.to_string() == word)?;
        self.name()
    }

    pub(super) fn name(&mut self) -> Option<Ident> {
        let Some(TokenTree::Ident(name)) = self.peek().cloned() else { return None };
        self.tokens.pop();
        Some(name)
    }

    pub(super) fn group(&mut self, delimiter: Delimiter) -> Option<Group> {
        let Some(TokenTree::Group(group)) = self.peek().cloned() else { return None };
        self.tokens.pop_if(|_| group.delimiter() == delimiter).map(|_| group)
    }

    /// The tokens up to the next `,` or `=>` that is not a part of the fragment itself. Such a comma stands
    /// between the bars of a closure, or in angle brackets. In an expression these follow `::` or stand
    /// first, but in a closure's head every `<` is one.
    pub(super) fn fragment(&mut self, kind: Fragment, what: &str) -> Result<TokenStream, Refusal> {
        let (mut taken, mut depth, mut bars) = (Vec::<TokenTree>::new(), 0_usize, 0);
        let is_closure =
            self.is_at("|") || self.tokens.last().is_some_and(|t| t.to_string() == "move");
        let mut in_types = kind == Fragment::Type || is_closure;
        while !((self.is_at(",") || self.is_at("=>")) && depth == 0 && bars != 1)
            && let Some(token) = self.tokens.pop()
        {
            let before = taken.last().map(|last| match last {
                TokenTree::Punct(sign) => (sign.as_char(), sign.spacing()),
                _ => (' ', Spacing::Alone),
            });
            match &token {
                TokenTree::Punct(sign) => match (sign.as_char(), before) {
                    ('|', _) if is_closure && bars < 2 => {
                        bars += 1;
                        in_types = bars == 1 || self.is_at("->");
                    }
                    ('<', None | Some((':', _))) => depth += 1,
                    ('<', _) if in_types || depth > 0 => depth += 1,
                    ('>', Some(('-', Spacing::Joint))) => {}
                    ('>', _) => depth = depth.saturating_sub(1),
                    _ => {}
                },
                TokenTree::Group(body) if body.delimiter() == Delimiter::Brace => {
                    in_types &= bars < 2
                }
                _ => {}
            }
            taken.push(token);
        }
        if taken.is_empty() { Err(self.expected(what)) } else { Ok(taken.into_iter().collect()) }
    }
}
