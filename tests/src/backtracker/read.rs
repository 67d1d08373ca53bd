//! Reads the structure of a pattern, and leaves its characters, classes and assertions to
//! `regex-syntax`. It knows only the plainest spelling of each thing, and declines the rest.

use regex_automata::util::syntax;
use regex_syntax::hir::{Hir, HirKind};
use starlift::Dialect;

use crate::Case;

/// Deeper patterns could meet a limit of starlift's.
const MAX_DEPTH: usize = 12;

#[derive(Clone, Debug)]
pub(super) enum Node {
    Leaf(Hir),
    Concat(Vec<Node>),
    Alternation(Vec<Node>),
    Group(usize, Box<Node>),
    Repeat {
        min: u32,
        max: Option<u32>,
        greedy: bool,
        body: Box<Node>,
    },
    Ahead {
        negated: bool,
        body: Box<Node>,
    },
    /// With its outermost branches.
    Behind {
        negated: bool,
        branches: Vec<Node>,
    },
    Atomic(Box<Node>),
    Keep,
}

pub(super) struct Reader<'a> {
    case: &'a Case,
    rest: &'a str,
    /// The groups of flags that are in force, such as `(?i)(?-u)`.
    flags: String,
    depth: usize,
    /// With group 0.
    pub(super) groups: usize,
    /// Whether it has met look-around, an atomic group or `\K`.
    pub(super) is_extended: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn new(case: &'a Case, rest: &'a str) -> Reader<'a> {
        Reader { case, rest, flags: String::new(), depth: 0, groups: 1, is_extended: false }
    }

    pub(super) fn pattern(&mut self) -> Option<Node> {
        let branches = self.branches()?;
        self.rest.is_empty().then_some(Node::Alternation(branches))
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self, len: usize) -> Option<&'a str> {
        let taken;
        (taken, self.rest) = self.rest.split_at_checked(len)?;
        Some(taken)
    }

    fn branches(&mut self) -> Option<Vec<Node>> {
        let mut branches = Vec::new();
        loop {
            let mut parts = Vec::new();
            while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
                let item = self.item()?;
                parts.push(self.repeated(item)?);
            }
            branches.push(Node::Concat(parts));
            if !self.eat("|") {
                return Some(branches);
            }
        }
    }

    fn repeated(&mut self, item: Node) -> Option<Node> {
        if !self.rest.starts_with(['*', '+', '?', '{']) {
            return Some(item);
        }
        let (min, max) = match self.take(1)? {
            "*" => (0, None),
            "+" => (1, None),
            "?" => (0, Some(1)),
            _ => {
                let counts = self.take(self.rest.find('}')?)?;
                self.take(1)?;
                let count = |text: &str| {
                    text.parse().ok().filter(|_| text.len() < 3 && !text.contains('+'))
                };
                let (min, max) = counts.split_once(',').unwrap_or((counts, counts));
                let max = if max.is_empty() { None } else { Some(count(max)?) };
                (count(min).filter(|&min| max.is_none_or(|max| min <= max))?, max)
            }
        };
        let greedy = !self.eat("?");
        let is_possessive = greedy && self.case.dialect != Dialect::Default && self.eat("+");
        // Python never goes back into a round of a possessive repeat.
        let has_atomic_rounds = is_possessive && self.case.dialect == Dialect::Python;
        let body = if has_atomic_rounds { Node::Atomic(Box::new(item)) } else { item };
        let repeat = Node::Repeat { min, max, greedy, body: Box::new(body) };
        Some(if is_possessive { Node::Atomic(Box::new(repeat)) } else { repeat })
    }

    fn item(&mut self) -> Option<Node> {
        if self.eat("(") {
            return self.group();
        }
        let first = self.rest.chars().next()?;
        let len = match (first, self.rest.as_bytes()) {
            ('*' | '+' | '?' | '{', _) => return None,
            ('[', _) => self.rest.find(']')? + 1,
            (_, [b'\\', b'b', b'{', next, ..]) if !next.is_ascii_alphabetic() => return None,
            (_, [b'\\', b'p' | b'P' | b'b', b'{', ..]) => self.rest.find('}')? + 1,
            (_, [b'\\', b'x', ..]) => 4,
            ('\\', _) => 2,
            _ => first.len_utf8(),
        };
        let text = self.take(len)?;
        let node = self.leaf(text)?;
        let reads = matches!(&node, Node::Leaf(hir) if !matches!(hir.kind(), HirKind::Look(_)));
        // Outside Unicode mode, PCRE would repeat a character's last byte, and starlift refuses.
        let is_split =
            self.case.dialect == Dialect::Pcre && !self.case.unicode && !first.is_ascii();
        (reads && !is_split || !self.rest.starts_with(['*', '+', '?', '{'])).then_some(node)
    }

    fn leaf(&mut self, text: &str) -> Option<Node> {
        use regex_syntax::hir::Look::{End, StartCRLF, StartLF};
        let dialect = self.case.dialect;
        let differs = [
            "&&", "--", "~~", r"\<", r"\>", r"\b{", r"\v", r"\u", r"\U", r"\x{", "[]", "[^]", "[:",
            "[.", "[=",
        ];
        if dialect != Dialect::Default && differs.iter().any(|part| text.contains(part)) {
            return None;
        }
        // PCRE has properties of its own, and folds none.
        if dialect == Dialect::Pcre && text.to_ascii_lowercase().contains(r"\p") {
            return None;
        }
        let before_the_last = format!(r"(?=\x{:02X}?\z)", self.case.line_terminator);
        let last_line_end = || Reader::new(&Case::bytes(""), &before_the_last).pattern();
        let hir = match (text, dialect) {
            (r"\K", Dialect::Default | Dialect::Pcre) => {
                self.is_extended = true;
                return Some(Node::Keep);
            }
            (r"\Z", Dialect::Python) => return Some(Node::Leaf(Hir::look(End))),
            _ => syntax::parse_with(&format!("{}{text}", self.flags), &self.case.syntax()).ok()?,
        };
        match (hir.kind(), dialect) {
            (_, Dialect::Default) => {}
            (HirKind::Look(End), _) if text == "$" => return last_line_end(),
            (HirKind::Look(StartLF | StartCRLF), Dialect::Pcre) => {
                let not_at_the_end = Reader::new(&Case::bytes(""), r"\A|(?!\z)").pattern()?;
                return Some(Node::Concat(vec![Node::Leaf(hir), not_at_the_end]));
            }
            _ => {}
        }
        // `\b{0}` is a repeat, though it looks like `\b{start}`.
        matches!(hir.kind(), HirKind::Literal(_) | HirKind::Class(_) | HirKind::Look(_))
            .then_some(Node::Leaf(hir))
    }

    fn group(&mut self) -> Option<Node> {
        let (outer_flags, index) = (self.flags.clone(), self.groups);
        let opener =
            ["?=", "?!", "?<=", "?<!", "?>", "?:"].into_iter().find(|opener| self.eat(opener));
        self.is_extended |= opener.is_some_and(|opener| opener != "?:");
        let captures = opener.is_none() && !self.eat("?");
        if opener.is_none() && !captures {
            let flags = self.take(self.rest.find(':')?)?;
            self.take(1)?;
            let known = if self.case.dialect == Dialect::Default { "-imsuR" } else { "ims" };
            self.flags += &format!("(?{flags})");
            flags
                .chars()
                .all(|flag| known.contains(flag))
                .then(|| syntax::parse(&self.flags).ok())??;
        }
        (self.groups, self.depth) = (index + usize::from(captures), self.depth + 1);
        let branches = (self.depth <= MAX_DEPTH).then(|| self.branches())??;
        self.eat(")").then_some(())?;
        (self.flags, self.depth) = (outer_flags, self.depth - 1);
        let negated = opener.is_some_and(|opener| opener.ends_with('!'));
        let body = |branches| Box::new(Node::Alternation(branches));
        Some(match opener {
            Some("?=" | "?!") => Node::Ahead { negated, body: body(branches) },
            Some("?<=" | "?<!") => Node::Behind { negated, branches },
            Some("?>") => Node::Atomic(body(branches)),
            _ if captures => Node::Group(index, body(branches)),
            _ => Node::Alternation(branches),
        })
    }
}
