//! Tokens to syntax tree, by shift and reduce.
//!
//! `operands` holds the roots of the finished subtrees, and `scopes` the open groups and brackets.
//! Each operand knows its height, counted as `regex` counts nesting: one for each group, repetition,
//! pair of brackets, set operator, and list of two or more.
//!
//! A node is appended to the tree when it is reduced, so the nodes come out in postorder. For
//! `a|b*c` they are `a`, `b`, a repeat, `c`, a concatenation of 2 and an alternation of 2. Nothing
//! recurses, so no pattern can overflow the stack here.

use std::collections::HashSet;

use super::{Ast, Node, NodeKind};
use crate::config::{Config, Dialect, Flag, Flags, MAX_DEPTH};
use crate::error::{Cause, Error, Fault};
use crate::lexer::{Assertion, Atom, Counts, Group, Kind, Lexer, Literal, SetOp, Span, Token};

/// The room that the nodes and the operands start with, so that a short pattern never grows them.
const RESERVED: usize = 16;

/// Builds the syntax tree of `pattern`.
pub fn parse<'p>(pattern: &'p str, config: &Config) -> Result<Ast<'p>, Error> {
    parse_with(pattern, config, Lists::Spelled)
}

/// The same, with one node for each long run of plain branches.
pub fn parse_compact<'p>(pattern: &'p str, config: &Config) -> Result<Ast<'p>, Error> {
    parse_with(pattern, config, Lists::Compact)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Lists {
    Spelled,
    Compact,
}

fn parse_with<'p>(pattern: &'p str, config: &Config, lists: Lists) -> Result<Ast<'p>, Error> {
    let parser = Parser {
        ast: Ast { pattern, nodes: Vec::with_capacity(RESERVED), names: Vec::new() },
        nest_limit: config.nest_limit,
        dialect: config.dialect,
        arounds: 0,
        like_possessive: None,
        operands: Vec::with_capacity(RESERVED),
        scope: Scope { opener: None, base: 0, list: 0, index: None, operator: None },
        outer_scopes: Vec::new(),
        names: HashSet::new(),
        here: Span::new(0, 0),
        flags: Flags::default(),
    };
    parser.parse(config, lists).map_err(|fault| fault.in_pattern(pattern))
}

struct Operand {
    span: Span,
    height: u32,
}

/// The whole pattern, a group or a pair of brackets, while it is open.
struct Scope {
    opener: Option<Token>,
    /// Where its operands start in `operands`. Those from here to `list` are its finished branches,
    /// or the left side of its set operator.
    base: usize,
    /// Where those of the current concatenation or union start.
    list: usize,
    index: Option<u32>,
    /// The set operator that waits for its right side.
    operator: Option<SetOp>,
}

struct Parser<'p> {
    ast: Ast<'p>,
    nest_limit: u32,
    dialect: Dialect,
    /// How many of the open groups are look-around.
    arounds: u32,
    /// The first repetition that other engines would take for a possessive one, as `a*+`.
    like_possessive: Option<Span>,
    operands: Vec<Operand>,
    scope: Scope,
    outer_scopes: Vec<Scope>,
    names: HashSet<&'p str>,
    /// The empty span before the current token.
    here: Span,
    flags: Flags,
}

impl<'p> Parser<'p> {
    fn parse(mut self, config: &Config, lists: Lists) -> Result<Ast<'p>, Fault> {
        let mut lexer = Lexer::new(self.ast.pattern, config)?;
        let mut may_begin_branch = true;
        loop {
            if may_begin_branch && lists == Lists::Compact {
                self.list(&mut lexer)?;
            }
            let Some(token) = lexer.next_token()? else { break };
            may_begin_branch = matches!(token.kind, Kind::Bar | Kind::Open(_) | Kind::SetFlags);
            let start = token.span.range().start;
            (self.here, self.flags) = (Span::new(start, start), token.flags);
            match token.kind {
                // A hyphen at the very end leaves its class unclosed, which is reported below.
                Kind::RangeDash => lexer.next_token()?.map_or(Ok(()), |end| self.range(end))?,
                _ => self.shift(token)?,
            }
        }
        if let Some(opener) = self.scope.opener {
            let cause = if self.in_class() { Cause::ClassUnclosed } else { Cause::GroupUnclosed };
            return Err(cause.at(opener.span));
        }
        if let Some(span) = self.like_possessive.filter(|_| lexer.is_beyond_regex()) {
            return Err(Cause::RepeatAmbiguous.at(span));
        }
        self.here = Span::new(self.ast.pattern.len(), self.ast.pattern.len());
        self.end_alternation()?;
        Ok(self.ast)
    }

    fn shift(&mut self, token: Token) -> Result<(), Fault> {
        let span = token.span;
        match token.kind {
            Kind::Atom(Atom::Assertion(_)) if self.in_class() => {
                Err(Cause::ClassAssertion.at(span))
            }
            Kind::Atom(Atom::Assertion(Assertion::Keep)) if self.arounds > 0 => {
                Err(Cause::KeepInAround.at(span))
            }
            Kind::Atom(atom) if self.in_class() => self.push(NodeKind::Member(atom), span, 0),
            Kind::Atom(atom) => self.push(NodeKind::Atom(atom), span, 0),
            Kind::SetFlags => self.push(NodeKind::SetFlags, span, 0),
            Kind::Repeat(counts) => self.repeat(counts, token),
            Kind::Bar => self.end_concat(),
            Kind::Open(Group::Capturing { name }) => {
                if let Some(name) = name
                    && !self.names.insert(name.of(self.ast.pattern))
                {
                    return Err(Cause::NameRepeated.at(name));
                }
                self.ast.names.push(name);
                self.open(token, Some(self.ast.names.len() as u32))
            }
            Kind::Open(_) | Kind::ClassOpen { .. } => {
                self.arounds += u32::from(token.opens_around());
                self.open(token, None)
            }
            Kind::Close => {
                self.end_alternation()?;
                let index = self.scope.index;
                let opener = self.close().ok_or(Cause::GroupUnopened.at(span))?;
                self.arounds -= u32::from(opener.opens_around());
                let kind = match opener.kind {
                    Kind::Open(Group::Around { side, negated }) => {
                        NodeKind::Around { side, negated }
                    }
                    Kind::Open(Group::Atomic) => NodeKind::Atomic,
                    _ => NodeKind::Group { index, opener: opener.span },
                };
                self.reduce(kind, Some(opener.span.to(span)))
            }
            Kind::SetOp(operator) => {
                self.end_set()?;
                self.scope.operator = Some(operator);
                Ok(())
            }
            Kind::ClassClose => {
                self.end_set()?;
                let opener = self.close().expect("the lexer pairs brackets");
                let negated = matches!(opener.kind, Kind::ClassOpen { negated: true });
                let kind = match self.in_class() {
                    true => NodeKind::NestedClass { negated },
                    false => NodeKind::Class { negated },
                };
                self.reduce(kind, Some(opener.span.to(span)))
            }
            Kind::RangeDash => unreachable!("`parse` reads a range with its end"),
        }
    }

    fn repeat(&mut self, counts: Counts, Token { span, flags, .. }: Token) -> Result<(), Fault> {
        let pattern = self.ast.pattern;
        let sub = self.last_in_list().ok_or(Cause::NothingToRepeat.at(span))?;
        match (sub.kind, self.dialect) {
            (NodeKind::SetFlags, _) => return Err(Cause::NothingToRepeat.at(span)),
            (NodeKind::Repeat { counts: first, .. }, Dialect::Default)
                if !first.lazy && span.of(pattern) == "+" =>
            {
                self.like_possessive.get_or_insert(sub.span.to(span));
            }
            (NodeKind::Repeat { .. }, Dialect::Default) => {}
            (NodeKind::Repeat { .. }, _) => return Err(Cause::RepeatRepeated.at(span)),
            (NodeKind::Atom(Atom::Assertion(_)), Dialect::Pcre) => {
                return Err(Cause::RepeatOfAssertion.at(span));
            }
            // Without UTF, PCRE would repeat only the last byte of the character.
            (NodeKind::Atom(Atom::Text | Atom::Char(_)), Dialect::Pcre)
                if !flags.has(Flag::Unicode) && !sub.span.of(pattern).is_ascii() =>
            {
                return Err(Cause::NeedsUnicode.at(sub.span.to(span)));
            }
            _ => {}
        }
        self.reduce(NodeKind::Repeat { counts, operator: span }, Some(sub.span.to(span)))
    }

    /// Takes a list, if the branch is empty so far or has only set flags, as in `(?i)a|b`.
    fn list(&mut self, lexer: &mut Lexer<'p>) -> Result<(), Fault> {
        let before = match (self.list_len(), self.last_in_list()) {
            (0, _) => 0,
            (1, Some(Node { kind: NodeKind::SetFlags, .. })) => 1,
            _ => return Ok(()),
        };
        let Some((span, flags)) = lexer.list() else { return Ok(()) };
        // A list must be a whole branch, so the node that sets flags is dropped. The lexer has
        // applied those already, and the list carries them.
        self.ast.nodes.truncate(self.ast.nodes.len() - before);
        self.operands.truncate(self.scope.list);
        self.flags = flags;
        // It stands for branches, of which the highest is a concatenation.
        self.push(NodeKind::List, span, 1)
    }

    /// Joins the last member and `end`.
    fn range(&mut self, end: Token) -> Result<(), Fault> {
        let literal = |atom, span| match atom {
            Some(Atom::Char(literal)) => Ok::<Literal, _>(literal),
            _ => Err(Cause::RangeOfClass.at(span)),
        };
        let start = self.ast.nodes.pop().expect("a range's hyphen follows a member");
        self.operands.pop();
        let first = if let NodeKind::Member(atom) = start.kind { Some(atom) } else { None };
        let last = if let Kind::Atom(atom) = end.kind { Some(atom) } else { None };
        let (first, last) = (literal(first, start.span)?, literal(last, end.span)?);
        let span = start.span.to(end.span);
        if first.code > last.code {
            return Err(Cause::RangeReversed.at(span));
        }
        self.push(NodeKind::Range(first, last), span, 0)
    }

    fn in_class(&self) -> bool {
        matches!(self.scope.opener, Some(Token { kind: Kind::ClassOpen { .. }, .. }))
    }

    fn list_len(&self) -> u32 {
        (self.operands.len() - self.scope.list) as u32
    }

    fn last_in_list(&self) -> Option<Node> {
        self.ast.nodes.last().copied().filter(|_| self.list_len() > 0)
    }

    fn open(&mut self, opener: Token, index: Option<u32>) -> Result<(), Fault> {
        self.check_height(self.outer_scopes.len() as u32 + 1, opener.span)?;
        let base = self.operands.len();
        let inner = Scope { opener: Some(opener), base, list: base, index, operator: None };
        self.outer_scopes.push(std::mem::replace(&mut self.scope, inner));
        Ok(())
    }

    fn close(&mut self) -> Option<Token> {
        std::mem::replace(&mut self.scope, self.outer_scopes.pop()?).opener
    }

    fn end_concat(&mut self) -> Result<(), Fault> {
        match (self.list_len(), self.last_in_list()) {
            (0, _) => self.push(NodeKind::Empty, self.here, 0)?,
            (1, Some(Node { kind: NodeKind::Atom(Atom::Text), span, .. })) => {
                // A run of text is one node here, but nests like the concatenation that it is.
                let height = span.of(self.ast.pattern).chars().nth(1).is_some().into();
                self.check_height(height, span)?;
                self.operands[self.scope.list].height = height;
            }
            (1, _) => {}
            (count, _) => self.reduce(NodeKind::Concat(count), None)?,
        }
        self.scope.list = self.operands.len();
        Ok(())
    }

    fn end_alternation(&mut self) -> Result<(), Fault> {
        self.end_concat()?;
        // A list stands for many branches, so even alone it gets an alternation above it. It then
        // nests as deep as if it were spelled out.
        let is_list = matches!(self.ast.nodes.last(), Some(Node { kind: NodeKind::List, .. }));
        match self.operands.len() - self.scope.base {
            1 if !is_list => Ok(()),
            count => self.reduce(NodeKind::Alternation(count as u32), None),
        }
    }

    /// Ends the current union, and the operator before it: all set operators associate left.
    fn end_set(&mut self) -> Result<(), Fault> {
        match self.list_len() {
            0 => self.push(NodeKind::Union(0), self.here, 0)?,
            1 => {}
            count => self.reduce(NodeKind::Union(count), None)?,
        }
        if let Some(operator) = self.scope.operator.take() {
            self.reduce(NodeKind::SetOp(operator), None)?;
        }
        self.scope.list = self.operands.len();
        Ok(())
    }

    /// Makes the last operands the children of a new node, which by default spans just them.
    fn reduce(&mut self, kind: NodeKind, span: Option<Span>) -> Result<(), Fault> {
        let from = self.operands.len() - kind.arity();
        let children = &self.operands[from..];
        let span = span.unwrap_or(children[0].span.to(children[children.len() - 1].span));
        let height = 1 + children.iter().map(|child| child.height).max().unwrap_or(0);
        self.operands.truncate(from);
        self.push(kind, span, height)
    }

    fn push(&mut self, kind: NodeKind, span: Span, height: u32) -> Result<(), Fault> {
        self.check_height(height, span)?;
        self.ast.nodes.push(Node { kind, span, flags: self.flags });
        self.operands.push(Operand { span, height });
        Ok(())
    }

    fn check_height(&self, height: u32, span: Span) -> Result<(), Fault> {
        if height > MAX_DEPTH {
            Err(Cause::DepthCap.at(span))
        } else if height > self.nest_limit {
            Err(Cause::NestLimit(self.nest_limit).at(span))
        } else {
            Ok(())
        }
    }
}
