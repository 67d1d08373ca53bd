//! The expressions that state elimination builds, and their text.
//!
//! The constructors apply the identities that a person would, such as `εR = R`, `RS|RT = R(S|T)` and
//! `(ε|R)* = R*`. Copies share their parts.

use std::rc::Rc;

use starlift_runtime::ByteSet;
use starlift_syntax::internal::visible;

use super::alphabet::{Alphabet, Spelling, Unit};
use crate::Error;
use crate::notation::is_plain_symbol;

/// A textbook has no classes, so a class is spelled out as a union, up to this size.
const MAX_UNION: usize = 128;

/// How an expression is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Ordinary,
    Textbook,
}

impl Notation {
    /// The expression that matches nothing.
    pub fn nothing(self) -> &'static str {
        if self == Notation::Textbook { "∅" } else { r"[^\s\S]" }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expression {
    size: usize,
    depth: usize,
    kind: Rc<Kind>,
}

#[derive(Debug, PartialEq, Eq)]
enum Kind {
    Symbols(ByteSet),
    Text(String),
    /// With no parts, this is ε.
    Sequence(Vec<Expression>),
    Choice(Vec<Expression>),
    Star(Expression),
}

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Choice,
    Sequence,
    Atom,
}

impl Expression {
    fn new(kind: Kind) -> Expression {
        let subs = match &kind {
            Kind::Sequence(subs) | Kind::Choice(subs) => &subs[..],
            Kind::Star(sub) => std::slice::from_ref(sub),
            Kind::Symbols(_) | Kind::Text(_) => &[],
        };
        let size = 1 + subs.iter().map(Expression::size).sum::<usize>();
        let depth = 1 + subs.iter().map(Expression::depth).max().unwrap_or(0);
        Expression { size, depth, kind: Rc::new(kind) }
    }

    pub fn epsilon() -> Expression {
        Expression::new(Kind::Sequence(Vec::new()))
    }

    pub fn symbols(symbols: ByteSet) -> Expression {
        Expression::new(Kind::Symbols(symbols))
    }

    pub fn text(text: String) -> Expression {
        Expression::new(Kind::Text(text))
    }

    /// The number of nodes in its tree.
    pub fn size(&self) -> usize {
        self.size
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn then(&self, next: &Expression) -> Expression {
        Expression::list(Kind::Sequence, [self.factors(), next.factors()].concat())
    }

    pub fn or(self, other: Expression) -> Expression {
        let mut all = self.branches().to_vec();
        for branch in other.branches() {
            match all.iter().enumerate().find_map(|(at, known)| Some((at, known.merged(branch)?))) {
                Some((at, merged)) => all[at] = merged,
                None => all.push(branch.clone()),
            }
        }
        Expression::list(Kind::Choice, all)
    }

    /// Two branches as one, if they are equal, are both classes, or begin or end alike.
    fn merged(&self, other: &Expression) -> Option<Expression> {
        if self == other {
            return Some(self.clone());
        } else if let (Kind::Symbols(a), Kind::Symbols(b)) = (&*self.kind, &*other.kind) {
            return Some(Expression::symbols(*a | *b));
        }
        let (a, b) = (self.factors(), other.factors());
        let head = a.iter().zip(b).take_while(|(x, y)| x == y).count();
        let ends = a[head..].iter().rev().zip(b[head..].iter().rev());
        let tail = ends.take_while(|(x, y)| x == y).count();
        let sequence = |factors: &[Expression]| Expression::list(Kind::Sequence, factors.to_vec());
        (head + tail > 0).then(|| {
            let middle = sequence(&a[head..a.len() - tail]).or(sequence(&b[head..b.len() - tail]));
            sequence(&a[..head]).then(&middle).then(&sequence(&a[a.len() - tail..]))
        })
    }

    pub fn star(self) -> Expression {
        let bare = self.branches().iter().filter(|branch| !branch.is_epsilon());
        let bare = bare.map(|branch| branch.starred().unwrap_or(branch).clone());
        bare.reduce(Expression::or).map_or(Self::epsilon(), |body| Self::new(Kind::Star(body)))
    }

    fn list(kind: fn(Vec<Expression>) -> Kind, mut subs: Vec<Expression>) -> Expression {
        if subs.len() == 1 { subs.remove(0) } else { Expression::new(kind(subs)) }
    }

    fn factors(&self) -> &[Expression] {
        if let Kind::Sequence(subs) = &*self.kind { subs } else { std::slice::from_ref(self) }
    }

    fn branches(&self) -> &[Expression] {
        if let Kind::Choice(subs) = &*self.kind { subs } else { std::slice::from_ref(self) }
    }

    fn starred(&self) -> Option<&Expression> {
        if let Kind::Star(sub) = &*self.kind { Some(sub) } else { None }
    }

    fn is_epsilon(&self) -> bool {
        self.factors().is_empty()
    }

    pub fn write(&self, alphabet: &Alphabet, notation: Notation) -> Result<String, Error> {
        Writer { alphabet, textbook: notation == Notation::Textbook }
            .at_least(Binding::Choice, self)
    }
}

struct Writer<'a> {
    alphabet: &'a Alphabet,
    textbook: bool,
}

impl Writer<'_> {
    /// The text, in parentheses if it binds less tightly than `needed`.
    fn at_least(&self, needed: Binding, expression: &Expression) -> Result<String, Error> {
        let (text, binding) = match &*expression.kind {
            Kind::Symbols(symbols) => self.symbols(*symbols)?,
            Kind::Text(text) if self.textbook => {
                (text.chars().map(symbol).collect(), Binding::Sequence)
            }
            Kind::Text(text) => (visible(&starlift_syntax::escape(text)), Binding::Sequence),
            Kind::Sequence(subs) if subs.is_empty() => {
                (if self.textbook { "ε" } else { "()" }.into(), Binding::Atom)
            }
            Kind::Sequence(subs) => (self.sequence(subs)?, Binding::Sequence),
            Kind::Star(sub) => (self.at_least(Binding::Atom, sub)? + "*", Binding::Sequence),
            Kind::Choice(subs) if !self.textbook && subs.iter().any(Expression::is_epsilon) => {
                let others = subs.iter().filter(|sub| !sub.is_epsilon()).cloned().collect();
                let others = Expression::list(Kind::Choice, others);
                (self.at_least(Binding::Atom, &others)? + "?", Binding::Sequence)
            }
            Kind::Choice(subs) => {
                let texts = subs.iter().map(|sub| self.at_least(Binding::Choice, sub));
                let texts = texts.collect::<Result<Vec<_>, _>>()?;
                (texts.join(if self.textbook { "+" } else { "|" }), Binding::Choice)
            }
        };
        Ok(if binding < needed { format!("({text})") } else { text })
    }

    /// Outside textbooks `RR*` is `R+`.
    fn sequence(&self, mut rest: &[Expression]) -> Result<String, Error> {
        let mut backwards = Vec::new();
        while let [before @ .., last] = rest {
            let body = last.starred().filter(|_| !self.textbook);
            let plus = body.and_then(|body| Some((body, before.strip_suffix(body.factors())?)));
            backwards.push(match plus {
                Some((body, _)) => self.at_least(Binding::Atom, body)? + "+",
                None => self.at_least(Binding::Sequence, last)?,
            });
            rest = plus.map_or(before, |(_, earlier)| earlier);
        }
        Ok(backwards.into_iter().rev().collect())
    }

    fn symbols(&self, symbols: ByteSet) -> Result<(String, Binding), Error> {
        let label = || self.alphabet.label(symbols, Spelling::Exact);
        if !self.textbook {
            return Ok((label(), Binding::Atom));
        }
        let members = self.alphabet.members(symbols);
        let members: Vec<_> = members.chars().take(MAX_UNION + 1).map(symbol).collect();
        let is_raw = self.alphabet.unit == Unit::Byte && !symbols.is_subset(ByteSet::ASCII);
        if members.len() > MAX_UNION || is_raw {
            let cause = format!("textbook notation has no way to write the class {}", label());
            return Err(Error::new(cause + "; ask for an ordinary pattern"));
        }
        Ok((members.join("+"), if members.len() == 1 { Binding::Atom } else { Binding::Choice }))
    }
}

fn symbol(c: char) -> String {
    if is_plain_symbol(c) { c.into() } else { format!("\\{c}") }
}
