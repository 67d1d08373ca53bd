//! The members of each kind of class, under the flags in force.
//!
//! Case folding comes before negation, so `(?i)[^k]` excludes `K` too. A few bytes of pattern can
//! name hundreds of ranges, so named classes are shared within a pattern, and all work on sets is
//! charged to a budget.

use std::collections::HashMap;

use super::around::space;
use super::{ByteRanges, CharSet, Class, named};
use crate::config::{Config, Dialect, Flag, Flags};
use crate::error::Cause;
use crate::lexer::{Atom, Literal, Perl, SetOp, past_ignored, posix_ranges};
use crate::ranges::{Ranges, Unit};
use crate::surrogates::Surrogates;
use crate::unicode;

/// Ranges that one pattern may handle: 80 MB if all are kept. That is 12,000 different classes the
/// size of `\w`, where the default `size_limit` has room for about 200.
const BUDGET: usize = 10_000_000;

/// Looking a property up can take a union for each version of Unicode, as `\p{age=16.0}` does.
const LOOKUP_WEIGHT: usize = 8;

pub(super) struct Classes<'p> {
    pattern: &'p str,
    utf8: bool,
    surrogates: bool,
    line_terminator: u8,
    dialect: Dialect,
    locale_classes: bool,
    /// Whether characters and ranges are folded, and not the whole class. So PCRE and Python leave the
    /// `\w` of `(?i)[\w-]` alone.
    folds_members: bool,
    /// Unicode classes by their text, and whether they are folded.
    named: HashMap<(&'p str, bool), Class>,
    spent: usize,
}

impl<'p> Classes<'p> {
    pub fn new(pattern: &'p str, config: &Config) -> Classes<'p> {
        let Config { utf8, surrogates, line_terminator, dialect, locale_classes, .. } = *config;
        Classes {
            pattern,
            utf8,
            surrogates,
            line_terminator,
            dialect,
            locale_classes,
            folds_members: dialect != Dialect::Default,
            named: HashMap::new(),
            spent: 0,
        }
    }

    pub fn charge(&mut self, ranges: usize) -> Result<(), Cause> {
        self.spent = self.spent.saturating_add(ranges);
        if self.spent > BUDGET { Err(Cause::ClassBudget) } else { Ok(()) }
    }

    /// The byte that `literal` stands for, if it does not stand for a character.
    pub fn raw_byte(&self, literal: Literal, flags: Flags) -> Result<Option<u8>, Cause> {
        if flags.has(Flag::Unicode) || !literal.may_be_byte || literal.code < 0x80 {
            Ok(None)
        } else if self.utf8 {
            Err(Cause::InvalidUtf8)
        } else {
            Ok(Some(literal.code as u8))
        }
    }

    #[inline]
    pub fn range(&mut self, first: Literal, last: Literal, flags: Flags) -> Result<Class, Cause> {
        let range = self.exact_range(first, last, flags)?;
        if self.folds_members { self.fold(range, flags) } else { Ok(range) }
    }

    #[inline]
    fn exact_range(&self, first: Literal, last: Literal, flags: Flags) -> Result<Class, Cause> {
        if flags.has(Flag::Unicode) {
            let set = CharSet::from_codes(first.code, last.code);
            return Ok(Class::Unicode(if self.surrogates {
                set
            } else {
                set.without_surrogates().clone()
            }));
        }
        let byte = |literal: Literal| {
            let ascii = (literal.code < 0x80).then_some(literal.code as u8);
            self.raw_byte(literal, flags)?.or(ascii).ok_or(Cause::NeedsUnicode)
        };
        Ok(Class::Bytes(ByteRanges::from_ranges([(byte(first)?, byte(last)?)])))
    }

    /// The set of an atom whose text is `text`.
    pub fn atom(&mut self, atom: Atom, text: &'p str, flags: Flags) -> Result<Class, Cause> {
        let unicode = flags.has(Flag::Unicode);
        match atom {
            Atom::Char(literal) => self.range(literal, literal, flags),
            Atom::Dot => self.dot(flags),
            Atom::NotNewline => self.dot(flags.with(Flag::DotAll, false)),
            Atom::Space { vertical, negated } => {
                self.finish(space(vertical, unicode, self.utf8), negated, flags)
            }
            Atom::Posix { ranges, negated } => self.posix(text, ranges, negated, flags),
            Atom::Perl { class, negated } if !flags.has_unicode_classes() => {
                let name = match class {
                    Perl::Digit => "digit",
                    Perl::Space => "space",
                    Perl::Word => "word",
                };
                self.finish(ascii(posix_ranges(name).unwrap_or_default(), flags), negated, flags)
            }
            Atom::Perl { class, negated } => {
                let set = match flags.has(Flag::OwnTables) {
                    true => unicode::own_perl(class, negated),
                    false => unicode::Common::perl(class, negated).chars(),
                };
                Ok(Class::Unicode(match negated && self.surrogates {
                    true => set.with_surrogates(Surrogates::default().complement()),
                    false => set.clone(),
                }))
            }
            Atom::Property { .. } if !unicode => Err(Cause::NeedsUnicode),
            Atom::Property { .. } if flags.has(Flag::Ascii) => Err(Cause::NeedsUnicode),
            Atom::Property { query, negated } => {
                let key = (text, flags.has(Flag::CaseInsensitive));
                // Under `(?x)`, the same text could hold a comment and so name another class.
                if let Some(class) = self.named.get(&key).filter(|_| !text.contains('#')) {
                    return Ok(class.clone());
                }
                let query = query.of(self.pattern);
                let (set, unequal) = match self.dialect {
                    Dialect::Pcre => named::property_of_pcre(query, key.1)?,
                    Dialect::Python => named::property_of_python(query, key.1, self.surrogates)?,
                    Dialect::Default => property(query, flags)?,
                };
                self.charge(LOOKUP_WEIGHT * set.ranges().len())?;
                let class = self.finish(Class::Unicode(set), negated != unequal, flags)?;
                self.named.insert(key, class.clone());
                Ok(class)
            }
            Atom::Text | Atom::Assertion(_) | Atom::LineBreak | Atom::Grapheme => {
                unreachable!("the parser keeps these out of classes")
            }
        }
    }

    /// The set of `text`, such as `[:^alpha:]`, whose ASCII members are `ranges`.
    fn posix(
        &mut self,
        text: &'p str,
        ranges: &[(u8, u8)],
        negated: bool,
        flags: Flags,
    ) -> Result<Class, Cause> {
        let (name, any_case) =
            (text.trim_matches(['[', ':', '^', ']']), flags.has(Flag::CaseInsensitive));
        let wide = match self.named.get(&(text, any_case)) {
            _ if !flags.has_unicode_classes() => None,
            Some(class) => return Ok(class.clone()),
            None if self.dialect == Dialect::Pcre => named::posix_of_pcre(name),
            None if self.locale_classes => named::posix_of_locale(name, any_case),
            None => None,
        };
        let Some(set) = wide else {
            // Ignoring case makes `[:upper:]` all letters, even where no whole class is folded.
            let set = ByteRanges::from_ranges(ranges.iter().copied());
            let set = if any_case { set.fold() } else { set };
            return self.finish(ascii(set.ranges(), flags), negated, flags);
        };
        self.charge(LOOKUP_WEIGHT * set.ranges().len())?;
        let class = self.finish(Class::Unicode(set), negated, flags)?;
        self.named.insert((text, any_case), class.clone());
        Ok(class)
    }

    fn dot(&self, flags: Flags) -> Result<Class, Cause> {
        let (unicode, terminator) = (flags.has(Flag::Unicode), self.line_terminator);
        if self.utf8 && !unicode {
            return Err(Cause::InvalidUtf8);
        }
        let excluded: &[(u8, u8)] = match (flags.has(Flag::DotAll), flags.has(Flag::Crlf)) {
            (true, _) => &[],
            (false, true) => &[(b'\n', b'\n'), (b'\r', b'\r')],
            (false, false) => &[(terminator, terminator)],
        };
        let excluded = ByteRanges::from_ranges(excluded.iter().copied());
        if !unicode {
            return Ok(Class::Bytes(excluded.complement()));
        }
        match excluded.to_ascii().filter(|_| !self.utf8 || terminator.is_ascii()) {
            Some(excluded) => Ok(Class::Unicode(self.negated(&excluded))),
            None => Err(Cause::TerminatorNotAscii),
        }
    }

    pub fn union(&mut self, members: &[Class], flags: Flags) -> Result<Class, Cause> {
        self.charge(members.iter().map(Class::range_count).sum())?;
        Ok(if flags.has(Flag::Unicode) {
            Class::Unicode(CharSet::union_of(members.iter().filter_map(chars)))
        } else {
            Class::Bytes(ByteRanges::from_ranges(members.iter().flat_map(byte_ranges).copied()))
        })
    }

    pub fn operate(&mut self, op: SetOp, sides: [Class; 2], flags: Flags) -> Result<Class, Cause> {
        fn apply<T: Unit>(op: SetOp, a: &Ranges<T>, b: &Ranges<T>) -> Ranges<T> {
            match op {
                SetOp::Intersection => a.intersection(b),
                SetOp::Difference => a.difference(b),
                SetOp::SymmetricDifference => a.difference(b).union(&b.difference(a)),
            }
        }
        let [left, right] = sides;
        self.charge(left.range_count() + right.range_count())?;
        Ok(match (self.fold(left, flags)?, self.fold(right, flags)?) {
            (Class::Unicode(a), Class::Unicode(b)) => Class::Unicode(apply(op, &a, &b)),
            (Class::Bytes(a), Class::Bytes(b)) => Class::Bytes(apply(op, &a, &b)),
            _ => unreachable!("flags cannot change inside brackets"),
        })
    }

    /// Folds, negates, and checks that the result suits the haystack type.
    pub fn finish(&mut self, class: Class, negated: bool, flags: Flags) -> Result<Class, Cause> {
        let mut class = if self.folds_members { class } else { self.fold(class, flags)? };
        if negated {
            self.charge(class.range_count())?;
            class = match class {
                Class::Unicode(set) => Class::Unicode(self.negated(&set)),
                Class::Bytes(set) => Class::Bytes(set.complement()),
            };
        }
        match byte_ranges(&class).last() {
            Some(range) if self.utf8 && !range.1.is_ascii() => Err(Cause::InvalidUtf8),
            _ => Ok(class),
        }
    }

    fn negated(&self, set: &CharSet) -> CharSet {
        match self.surrogates {
            true => set.complement().with_surrogates(set.surrogates().complement()),
            false => set.complement(),
        }
    }

    fn fold(&mut self, class: Class, flags: Flags) -> Result<Class, Cause> {
        Ok(match class {
            _ if !flags.has(Flag::CaseInsensitive) => class,
            Class::Bytes(set) => Class::Bytes(set.fold()),
            Class::Unicode(set) if flags.has(Flag::Ascii) => {
                let ascii = set.intersection(&CharSet::from_ranges([('\0', '\x7F')])).to_ascii();
                let folded = ascii.and_then(|ascii| ascii.fold().to_ascii());
                Class::Unicode(set.union(&folded.unwrap_or_default()))
            }
            Class::Unicode(set) => {
                let (folded, steps) = match flags.has(Flag::OwnTables) {
                    true => {
                        (unicode::fold_directly(set.ranges()), LOOKUP_WEIGHT * set.ranges().len())
                    }
                    false => unicode::fold(&set),
                };
                self.charge(steps)?;
                Class::Unicode(folded.with_surrogates(set.surrogates()))
            }
        })
    }
}

fn chars(class: &Class) -> Option<&CharSet> {
    if let Class::Unicode(set) = class { Some(set) } else { None }
}

fn byte_ranges(class: &Class) -> &[(u8, u8)] {
    if let Class::Bytes(set) = class { set.ranges() } else { &[] }
}

fn ascii(ranges: &[(u8, u8)], flags: Flags) -> Class {
    if flags.has(Flag::Unicode) {
        Class::Unicode(CharSet::from_ranges(ranges.iter().map(|r| (r.0.into(), r.1.into()))))
    } else {
        Class::Bytes(ByteRanges::from_ranges(ranges.iter().copied()))
    }
}

/// The set that the inside of `\p{...}` names, and whether `!=` negates it.
fn property(query: &str, flags: Flags) -> Result<(CharSet, bool), Cause> {
    let mut stripped = String::new();
    if flags.has(Flag::Verbose) {
        let mut rest = past_ignored(query).chars();
        while let Some(c) = rest.next() {
            stripped.push(c);
            rest = past_ignored(rest.as_str()).chars();
        }
    }
    let query = if flags.has(Flag::Verbose) { &stripped } else { query };
    for separator in ["!=", ":", "="] {
        if let Some((name, value)) = query.split_once(separator) {
            return Ok((unicode::property(name, Some(value))?, separator == "!="));
        }
    }
    Ok((unicode::property(query, None)?, false))
}
