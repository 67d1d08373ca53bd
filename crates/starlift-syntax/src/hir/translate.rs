//! Syntax tree to HIR, in one pass over the nodes.
//!
//! The nodes are in postorder, so each finds its children on top of a stack: one stack of
//! expressions, and one of the sets inside brackets.

use super::build::ConcatBuilder;
use super::classes::Classes;
use super::{ByteRanges, Capture, Class, Folding, Hir, HirKind, Look, Repeat, WordSet};
use crate::ast::{Ast, Node, NodeKind};
use crate::config::{Config, Flag, Flags, MAX_DEPTH};
use crate::error::{Cause, Error};
use crate::lexer::{Assertion, Atom};
use crate::unicode;

/// A pattern's meaning and its groups.
#[derive(Clone, Debug)]
pub struct Parsed {
    /// The expression.
    pub hir: Hir,
    /// The name of each group, from the whole match at 0. As in `regex`, a group under `{0}` loses
    /// its name, and is counted only if a later group remains.
    pub group_names: Vec<Option<Box<str>>>,
}

/// Translates a tree that was parsed under the same `config`.
pub fn translate(ast: &Ast<'_>, config: &Config) -> Result<Parsed, Error> {
    let mut translator = Translator::new(ast, config);
    for node in &ast.nodes {
        translator.node(node).map_err(|cause| cause.at(node.span).in_pattern(ast.pattern))?;
    }
    let hir = translator.pop();
    let mut group_names = Vec::with_capacity(ast.names.len() + 1);
    group_names.push(None);
    name_groups(&hir, ast, &mut group_names);
    Ok(Parsed { hir, group_names })
}

/// Relies on the groups of an HIR being in the order of their numbers.
fn name_groups(hir: &Hir, ast: &Ast<'_>, names: &mut Vec<Option<Box<str>>>) {
    if !hir.has_captures() {
        return;
    }
    if let HirKind::Capture(Capture { index, .. }) = *hir.kind() {
        names.resize(index as usize, None);
        names.push(ast.names[index as usize - 1].map(|name| name.of(ast.pattern).into()));
    }
    for sub in hir.subs() {
        name_groups(sub, ast, names);
    }
}

pub(super) struct Translator<'p> {
    pattern: &'p str,
    line_terminator: u8,
    classes: Classes<'p>,
    exprs: Vec<Hir>,
    sets: Vec<Class>,
}

impl<'p> Translator<'p> {
    #[inline]
    pub fn new(ast: &Ast<'p>, config: &Config) -> Self {
        Translator {
            pattern: ast.pattern,
            line_terminator: config.line_terminator,
            classes: Classes::new(ast.pattern, config),
            exprs: Vec::with_capacity(ast.nodes.len().min(12)),
            sets: Vec::new(),
        }
    }

    pub fn node(&mut self, node: &Node) -> Result<(), Cause> {
        let flags = node.flags;
        let hir = match node.kind {
            NodeKind::Empty | NodeKind::SetFlags => Hir::empty(),
            NodeKind::Atom(atom) => self.atom(atom, node)?,
            NodeKind::List => Hir::of_list(node.span.of(self.pattern), folding(flags)),
            NodeKind::Repeat { counts, .. } => Hir::repeat(Repeat {
                min: counts.min,
                max: counts.max,
                greedy: counts.lazy == flags.has(Flag::SwapGreed),
                sub: Box::new(self.pop()),
            }),
            NodeKind::Group { index: None, .. } => return Ok(()),
            NodeKind::Group { index: Some(index), .. } => {
                Hir::capture(Capture { index, sub: Box::new(self.pop()) })
            }
            NodeKind::Concat(count) => {
                let parts = self.exprs.drain(self.exprs.len() - count as usize..);
                let mut list = ConcatBuilder::with_capacity(parts.len());
                parts.for_each(|part| list.push(part));
                list.finish()
            }
            NodeKind::Alternation(count) => {
                let branches = self.exprs.split_off(self.exprs.len() - count as usize);
                self.classes.charge(branches.iter().map(ranges_to_merge).sum())?;
                Hir::alternation(branches)
            }
            NodeKind::Class { negated } => {
                let set = self.pop_set();
                Hir::class(self.classes.finish(set, negated, flags)?)
            }
            _ => return self.set(node).map(|set| self.sets.push(set)),
        };
        if hir.facts.depth > MAX_DEPTH {
            return Err(Cause::DepthCap);
        }
        self.exprs.push(hir);
        Ok(())
    }

    fn set(&mut self, node: &Node) -> Result<Class, Cause> {
        let flags = node.flags;
        match node.kind {
            NodeKind::Member(atom) => self.classes.atom(atom, node.span.of(self.pattern), flags),
            NodeKind::Range(first, last) => self.classes.range(first, last, flags),
            NodeKind::Union(count) => {
                let members = self.sets.drain(self.sets.len() - count as usize..);
                self.classes.union(members.as_slice(), flags)
            }
            NodeKind::SetOp(op) => {
                let (right, left) = (self.pop_set(), self.pop_set());
                self.classes.operate(op, [left, right], flags)
            }
            NodeKind::NestedClass { negated } => {
                let set = self.pop_set();
                self.classes.finish(set, negated, flags)
            }
            _ => unreachable!("`node` handles expressions"),
        }
    }

    fn atom(&mut self, atom: Atom, node: &Node) -> Result<Hir, Cause> {
        let (source, flags) = (node.span.of(self.pattern), node.flags);
        Ok(match atom {
            Atom::Text => text(source, flags),
            Atom::Char(literal) => match self.classes.raw_byte(literal, flags)? {
                Some(byte) => Hir::literal([byte]),
                None => text(literal.c.encode_utf8(&mut [0; 4]), flags),
            },
            Atom::Assertion(assertion) => Hir::look(self.look(assertion, flags)),
            _ => Hir::class(self.classes.atom(atom, source, flags)?),
        })
    }

    fn look(&self, assertion: Assertion, flags: Flags) -> Look {
        match (assertion, flags.has(Flag::MultiLine), flags.has(Flag::Crlf)) {
            (Assertion::TextStart, ..) | (Assertion::Caret, false, _) => Look::Start,
            (Assertion::TextEnd, ..) | (Assertion::Dollar, false, _) => Look::End,
            (Assertion::Caret, true, false) => Look::StartLine(self.line_terminator),
            (Assertion::Dollar, true, false) => Look::EndLine(self.line_terminator),
            (Assertion::Caret, true, true) => Look::StartCrlf,
            (Assertion::Dollar, true, true) => Look::EndCrlf,
            (Assertion::Word(look), ..) => match flags.has(Flag::Unicode) {
                true => Look::Word(look, WordSet::Unicode),
                false => Look::Word(look, WordSet::Ascii),
            },
        }
    }

    pub fn pop(&mut self) -> Hir {
        self.exprs.pop().expect("a node follows its children")
    }

    fn pop_set(&mut self) -> Class {
        self.sets.pop().expect("a node follows its children")
    }
}

fn folding(flags: Flags) -> Folding {
    match (flags.has(Flag::CaseInsensitive), flags.has(Flag::Unicode)) {
        (false, _) => Folding::Exact,
        (true, false) => Folding::Ascii,
        (true, true) => Folding::Unicode,
    }
}

fn text(text: &str, flags: Flags) -> Hir {
    if !flags.has(Flag::CaseInsensitive) {
        return Hir::literal(text.as_bytes());
    }
    let mut list = ConcatBuilder::with_capacity(text.len().min(32));
    for c in text.chars() {
        let cases = match flags.has(Flag::Unicode) {
            true => Some(unicode::cases_of(c)).filter(|s| s.single().is_none()).map(Class::Unicode),
            false => c
                .is_ascii_alphabetic()
                .then(|| Class::Bytes(ByteRanges::from_ranges([(c as u8, c as u8)]).fold())),
        };
        match cases {
            Some(cases) => list.push(Hir::class(cases)),
            None => list.push_char(c),
        }
    }
    list.finish()
}

/// The ranges that an alternation may merge out of `branch`: those of the class that it ends with,
/// which stands alone once a shared prefix is moved out.
fn ranges_to_merge(branch: &Hir) -> usize {
    match branch.node() {
        Some(HirKind::Class(class)) => class.range_count(),
        Some(HirKind::Concat(parts)) => parts.last().map_or(0, ranges_to_merge),
        _ => 0,
    }
}
