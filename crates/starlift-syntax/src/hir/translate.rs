//! Syntax tree to HIR, in one pass over the nodes.
//!
//! The nodes are in postorder, so each finds its children on top of a stack: one stack of
//! expressions, and one of the sets inside brackets.

use super::build::ConcatBuilder;
use super::classes::Classes;
use super::{ByteRanges, Capture, Class, Folding, Hir, HirKind, Look, Repeat, Side, WordSet};
use crate::ast::{Ast, Node, NodeKind};
use crate::config::{Config, Dialect, Flag, Flags, HostTables, MAX_AROUND_DEPTH, MAX_DEPTH};
use crate::error::{Cause, Error};
use crate::lexer::{Assertion, Atom, Perl};
use crate::unicode;

/// The most room that the stack of expressions starts with. Each node replaces its children there,
/// so it mostly stays far smaller than the tree.
const RESERVED_EXPRS: usize = 12;
/// The most room that the parts of a caseless text start with. Characters without cases join into
/// one literal, so a long text may need few.
const RESERVED_PARTS: usize = 32;
/// About as many ranges as are handled to spell `\X`.
const GRAPHEME_RANGES: usize = 30_000;

/// A pattern's meaning and its groups.
#[derive(Clone, Debug)]
pub struct Parsed {
    /// The expression.
    pub hir: Hir,
    /// The name of each group, from the whole match at 0. As in `regex`, a group under `{0}` loses
    /// its name, and is counted only if a later group remains.
    pub group_names: Vec<Option<Box<str>>>,
    /// The rules that its syntax brings with it.
    pub flavor: Flavor,
}

/// What a pattern's dialect and syntax decide, beyond its expression.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flavor {
    /// Its dialect.
    pub dialect: Dialect,
    /// Whether it was written with look-around, an atomic group or `\K`.
    pub is_extended: bool,
    /// Whether it was written with an atomic group or a possessive repeat.
    pub has_atomic: bool,
    /// Whether it has `\K`.
    pub has_keep: bool,
    /// Whether the text may have surrogates, which to `\B` are characters like any other.
    pub surrogates: bool,
}

/// What a repetition does after a round that has read nothing. That decides the match of `(|a)*`, and the
/// group of `(a*)*`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EmptyLoops {
    /// As in `regex`: a path that comes back to the same place in the pattern is dropped.
    Dropped,
    /// As in PCRE: a repetition without a bound ends.
    EndUnbounded,
    /// As in Python: any repetition ends, unless the round was required.
    EndOptional,
}

impl Flavor {
    /// A pattern that `regex` would refuse follows PCRE.
    pub fn empty_loops(self) -> EmptyLoops {
        match self.dialect {
            Dialect::Default if !self.is_extended => EmptyLoops::Dropped,
            Dialect::Default | Dialect::Pcre => EmptyLoops::EndUnbounded,
            Dialect::Python => EmptyLoops::EndOptional,
        }
    }
}

impl Parsed {
    /// An expression without groups, under the rules of `regex`.
    pub fn bare(hir: Hir) -> Parsed {
        Parsed { hir, group_names: vec![None], flavor: Flavor::default() }
    }

    /// Another expression, with the same groups and rules.
    pub fn with(&self, hir: Hir) -> Parsed {
        Parsed { hir, group_names: self.group_names.clone(), flavor: self.flavor }
    }

    /// The same pattern, with only the atomic groups that change a match.
    #[inline]
    pub fn without_idle_possessives(mut self) -> Parsed {
        if self.flavor.has_atomic {
            self.hir = self.hir.without_idle_possessives();
        }
        self
    }

    /// Two for each group. `\K` has a hidden one, which is the last.
    pub fn slot_count(&self) -> usize {
        2 * (self.group_names.len() + usize::from(self.flavor.has_keep))
    }
}

/// Translates a tree that was parsed under the same `config`.
pub fn translate(ast: &Ast<'_>, config: &Config) -> Result<Parsed, Error> {
    let mut translator = Translator::new(ast, config);
    let mut nodes = ast.nodes.iter().peekable();
    while let Some(mut node) = nodes.next() {
        // In `(?<=(a)|(ba))`, the first branch that matches sets the groups, so the branches must
        // stay as they were written. `Hir::alternation` might merge them. So an alternation with
        // groups that is all of a look-behind is translated together with that.
        let behind = |next: &&Node| {
            matches!(next.kind, NodeKind::Around { side: Side::Behind, negated: false })
        };
        let result = match node.kind {
            NodeKind::Alternation(count)
                if translator.has_captures(count)
                    && let Some(parent) = nodes.next_if(behind) =>
            {
                node = parent;
                translator.behind_by_branches(count)
            }
            _ => translator.node(node),
        };
        result.map_err(|cause| cause.at(node.span).in_pattern(ast.pattern))?;
    }
    let (hir, flavor) = (translator.pop(), translator.flavor);
    let mut group_names = Vec::with_capacity(ast.names.len() + 1);
    group_names.push(None);
    if flavor.empty_loops() == EmptyLoops::Dropped {
        name_groups(&hir, ast, &mut group_names);
    } else {
        group_names.extend(ast.names.iter().map(|name| Some((*name)?.of(ast.pattern).into())));
    }
    Ok(Parsed { hir, group_names, flavor })
}

/// Lists the groups that are left in `hir`, as `regex` does. One that was simplified away, as in
/// `(a){0}(b)`, leaves a gap without a name. This relies on a walk of the HIR meeting the groups in
/// the order of their numbers.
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
    has_valid_text: bool,
    /// Whether the word boundary of the automata is the one that is meant.
    has_boundaries: bool,
    flavor: Flavor,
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
            has_valid_text: config.has_valid_text(),
            has_boundaries: config.host_tables != HostTables::None,
            flavor: Flavor {
                dialect: config.dialect,
                surrogates: config.surrogates,
                ..Flavor::default()
            },
            classes: Classes::new(ast.pattern, config),
            exprs: Vec::with_capacity(ast.nodes.len().min(RESERVED_EXPRS)),
            sets: Vec::new(),
        }
    }

    pub fn node(&mut self, node: &Node) -> Result<(), Cause> {
        let flags = node.flags;
        let hir = match node.kind {
            NodeKind::Empty | NodeKind::SetFlags => Hir::empty(),
            NodeKind::Atom(atom) => self.atom(atom, node)?,
            NodeKind::List => Hir::of_list(node.span.of(self.pattern), folding(flags)),
            NodeKind::Repeat { counts, .. } => {
                let (min, max, mut sub) = (counts.min, counts.max, Box::new(self.pop()));
                // In Python, a round that is required cannot make the one before it give way.
                if counts.possessive && min > 1 && self.flavor.dialect == Dialect::Python {
                    *sub = Hir::atomic(*sub);
                }
                if max.is_none_or(|max| max > 1) && sub.has_uncertain_group_behind() {
                    return Err(Cause::BehindGroupInLoop);
                }
                let hir = Hir::repeat(Repeat { min, max, greedy: counts.is_greedy(flags), sub });
                if counts.possessive { self.atomic(hir) } else { hir }
            }
            NodeKind::Atomic => {
                let sub = self.pop();
                self.atomic(sub)
            }
            NodeKind::Around { side, negated } => {
                let sub = self.pop();
                self.flavor.is_extended = true;
                let may_be_unicode = self.has_valid_text && self.has_boundaries;
                let half = negated.then(|| Hir::not_word(side, &sub, may_be_unicode)).flatten();
                half.unwrap_or_else(|| Hir::around(side, negated, sub))
            }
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
        self.push(hir)
    }

    #[inline]
    fn push(&mut self, hir: Hir) -> Result<(), Cause> {
        if hir.facts.depth > MAX_DEPTH {
            return Err(Cause::DepthCap);
        }
        if hir.facts.around_depth > MAX_AROUND_DEPTH {
            return Err(Cause::AroundDepth);
        }
        self.exprs.push(hir);
        Ok(())
    }

    fn atomic(&mut self, sub: Hir) -> Hir {
        (self.flavor.is_extended, self.flavor.has_atomic) = (true, true);
        Hir::atomic(sub)
    }

    /// Whether one of the last `count` expressions has a group.
    fn has_captures(&self, count: u32) -> bool {
        self.exprs.iter().rev().take(count as usize).any(Hir::has_captures)
    }

    fn behind_by_branches(&mut self, count: u32) -> Result<(), Cause> {
        let branches = self.exprs.split_off(self.exprs.len() - count as usize);
        self.flavor.is_extended = true;
        self.push(Hir::behind_by_branches(branches))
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
                None => match char::from_u32(literal.code) {
                    Some(c) => text(c.encode_utf8(&mut [0; 4]), flags),
                    None => Hir::class(self.classes.atom(atom, source, flags)?),
                },
            },
            Atom::Assertion(assertion) => self.assertion(assertion, flags),
            Atom::LineBreak => {
                let singles = Atom::Space { vertical: true, negated: false };
                self.flavor.is_extended = true;
                Hir::line_break(self.classes.atom(singles, source, flags)?)
            }
            Atom::Grapheme if !flags.has_unicode_classes() => return Err(Cause::NeedsUnicode),
            Atom::Grapheme => {
                self.classes.charge(GRAPHEME_RANGES)?;
                self.flavor.is_extended = true;
                Hir::grapheme(self.flavor.surrogates)
            }
            _ => Hir::class(self.classes.atom(atom, source, flags)?),
        })
    }

    fn assertion(&mut self, assertion: Assertion, flags: Flags) -> Hir {
        let (dialect, crlf) = (self.flavor.dialect, flags.has(Flag::Crlf));
        Hir::look(match (assertion, flags.has(Flag::MultiLine)) {
            (Assertion::TextStart, _) | (Assertion::Caret, false) => Look::Start,
            (Assertion::TextEnd, _) => Look::End,
            (Assertion::Dollar, false) if dialect == Dialect::Default => Look::End,
            (Assertion::Dollar, false) | (Assertion::LastLineEnd, _) => {
                self.flavor.is_extended = true;
                return Hir::last_line_end(match crlf {
                    true => {
                        Hir::line_break(Class::Bytes(ByteRanges::from_ranges([(10, 10), (13, 13)])))
                    }
                    false => Hir::literal([self.line_terminator]),
                });
            }
            (Assertion::Caret, true) => {
                let look =
                    if crlf { Look::StartCrlf } else { Look::StartLine(self.line_terminator) };
                if dialect == Dialect::Pcre {
                    return Hir::pcre_line_start(look);
                }
                look
            }
            (Assertion::Dollar, true) if crlf => Look::EndCrlf,
            (Assertion::Dollar, true) => Look::EndLine(self.line_terminator),
            (Assertion::Word(look), _) if flags.has_unicode_classes() => {
                if !self.has_boundaries {
                    return Hir::word_look(look, unicode::own_perl(Perl::Word, false));
                }
                Look::Word(look, WordSet::Unicode)
            }
            (Assertion::Word(look), _) => Look::Word(look, WordSet::Ascii),
            (Assertion::Keep, _) => {
                (self.flavor.is_extended, self.flavor.has_keep) = (true, true);
                return Hir::capture(Capture { index: 0, sub: Box::new(Hir::empty()) });
            }
        })
    }

    pub fn pop(&mut self) -> Hir {
        self.exprs.pop().expect("a node follows its children")
    }

    fn pop_set(&mut self) -> Class {
        self.sets.pop().expect("a node follows its children")
    }
}

/// Whether case folding goes beyond ASCII.
fn knows_unicode(flags: Flags) -> bool {
    flags.has(Flag::Unicode) && !flags.has(Flag::Ascii)
}

fn folding(flags: Flags) -> Folding {
    match (flags.has(Flag::CaseInsensitive), knows_unicode(flags)) {
        (false, _) => Folding::Exact,
        (true, false) => Folding::Ascii,
        (true, true) => Folding::Unicode,
    }
}

fn text(text: &str, flags: Flags) -> Hir {
    if !flags.has(Flag::CaseInsensitive) {
        return Hir::literal(text.as_bytes());
    }
    let mut list = ConcatBuilder::with_capacity(text.len().min(RESERVED_PARTS));
    for c in text.chars() {
        let all = || match flags.has(Flag::OwnTables) {
            true => unicode::fold_directly(&[(c, c)]),
            false => unicode::cases_of(c),
        };
        let cases = match knows_unicode(flags) {
            true => Some(all()).filter(|s| s.single().is_none()).map(Class::Unicode),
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
