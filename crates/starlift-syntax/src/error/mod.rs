//! Every reason to refuse a pattern, with its wording.
//!
//! The passes return a small [`Fault`]; it becomes an [`Error`], which owns its text, on the way out.

mod habits;

use std::fmt;
use std::ops::Range;

use crate::config::{MAX_AROUND_DEPTH, MAX_DEPTH};
use crate::diagnostic::Diagnostic;
use crate::span::Span;

/// Why a pattern was refused. `Display` shows the cause, the pattern with a caret, and a hint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Diagnostic>);

/// What kind of fault a pattern has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// It breaks the rules of its dialect.
    Malformed,
    /// It asks for something that starlift does not do, such as a back-reference. Another engine may
    /// accept it.
    Unsupported,
    /// It is past a limit on size or nesting.
    TooLarge,
}

/// Every cause that is not [`ErrorKind::Malformed`].
const KINDS: [(Cause, ErrorKind); 20] = [
    (Cause::BackReference, ErrorKind::Unsupported),
    (Cause::BehindGroupInLoop, ErrorKind::Unsupported),
    (Cause::BranchReset, ErrorKind::Unsupported),
    (Cause::ClassOfPerl, ErrorKind::Unsupported),
    (Cause::Conditional, ErrorKind::Unsupported),
    (Cause::EscapeOfPerl, ErrorKind::Unsupported),
    (Cause::FlagUnsupported, ErrorKind::Unsupported),
    (Cause::Fuzzy, ErrorKind::Unsupported),
    (Cause::KeepInAround, ErrorKind::Unsupported),
    (Cause::PosixInPython, ErrorKind::Unsupported),
    (Cause::PropertiesOfBytes, ErrorKind::Unsupported),
    (Cause::PropertyUnsupported, ErrorKind::Unsupported),
    (Cause::Recursion, ErrorKind::Unsupported),
    (Cause::Verb, ErrorKind::Unsupported),
    (Cause::AroundDepth, ErrorKind::TooLarge),
    (Cause::ClassBudget, ErrorKind::TooLarge),
    (Cause::CountTooLarge, ErrorKind::TooLarge),
    (Cause::DepthCap, ErrorKind::TooLarge),
    (Cause::NestLimit(0), ErrorKind::TooLarge),
    (Cause::PatternTooLong, ErrorKind::TooLarge),
];

/// The kind of the error whose text is `shown`. `starlift::Error` has only that text, since programs
/// written for `regex` match on it as a `String`.
pub fn kind_of(shown: &str) -> ErrorKind {
    let known = KINDS.iter().find(|(cause, _)| shown.starts_with(cause.wording().0));
    known.map_or(ErrorKind::Malformed, |&(_, kind)| kind)
}

impl Error {
    /// Whether the pattern is malformed, unsupported or too large.
    pub fn kind(&self) -> ErrorKind {
        kind_of(self.message())
    }

    /// The pattern that was refused.
    pub fn pattern(&self) -> &str {
        self.0.source()
    }

    /// The bytes of the pattern that are at fault.
    pub fn span(&self) -> Range<usize> {
        self.0.span()
    }

    /// What is wrong, in one line. The wording may change between releases.
    pub fn message(&self) -> &str {
        self.0.message()
    }

    /// How to mend the pattern, in one line.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Error {}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fault {
    cause: Cause,
    span: Span,
}

impl Fault {
    pub fn in_pattern(self, pattern: &str) -> Error {
        let (message, hint) = self.cause.wording();
        let message = match self.cause {
            Cause::NestLimit(limit) => format!("{message} ({limit})"),
            Cause::DepthCap => format!("{message} ({MAX_DEPTH})"),
            Cause::AroundDepth => format!("{message} ({MAX_AROUND_DEPTH})"),
            _ => message.to_owned(),
        };
        let hint = habits::hint(self.cause, pattern, self.span.range()).unwrap_or(hint.into());
        Error(Box::new(Diagnostic::new(pattern, self.span.range(), message, Some(hint))))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    AroundDepth,
    BackReference,
    BehindGroupInLoop,
    BoundaryUnclosed,
    BoundaryUnknown,
    BranchReset,
    ClassAssertion,
    ClassBudget,
    ClassOfPerl,
    ClassEscape,
    ClassUnclosed,
    Conditional,
    CountMissing,
    CountReversed,
    CountTooLarge,
    CountUnclosed,
    DepthCap,
    EscapeCutShort,
    EscapeOctal,
    EscapeOfPerl,
    EscapeUnknown,
    FlagMissing,
    FlagRepeated,
    FlagUnknown,
    FlagUnsupported,
    FlagsReset,
    Fuzzy,
    GroupUnclosed,
    GroupUnopened,
    HexDigit,
    HexNotScalar,
    InvalidUtf8,
    KeepInAround,
    NameInvalid,
    NameRepeated,
    NameUnclosed,
    NeedsUnicode,
    NestLimit(u32),
    NothingToRepeat,
    OctalCode,
    PatternTooLong,
    PosixCollating,
    PosixInPython,
    PosixOutside,
    PosixUnknown,
    PropertiesOfBytes,
    PropertyUnknown,
    PropertyUnsupported,
    PropertyValueUnknown,
    RangeOfClass,
    RangeReversed,
    Recursion,
    RepeatAmbiguous,
    RepeatOfAssertion,
    RepeatRepeated,
    TerminatorNotAscii,
    Verb,
}

impl Cause {
    pub fn at(self, span: Span) -> Fault {
        Fault { cause: self, span }
    }

    /// The message and the hint.
    #[rustfmt::skip]
    fn wording(self) -> (&'static str, &'static str) {
        match self {
            Cause::AroundDepth => ("look-around and atomic groups are nested deeper than the fixed maximum",
                "remove some of them; `nest_limit` cannot raise this limit"),
            Cause::BackReference => ("back-references are not supported",
                r"capture both parts and compare them in code; for a character code, write `\x41`"),
            Cause::BehindGroupInLoop => ("an optional group in a repeated look-behind of varying length is not supported",
                "write `(?:...)` for the group, or give each length a branch of its own"),
            Cause::BoundaryUnclosed => ("unclosed word boundary name", r"end it with `}`, as in `\b{start}`"),
            Cause::BoundaryUnknown => ("unknown word boundary",
                "the names are `start`, `end`, `start-half` and `end-half`"),
            Cause::BranchReset => ("groups that share numbers are not supported",
                "write `(?:...)`, and read whichever of its groups took part"),
            Cause::ClassAssertion => ("a class cannot hold an assertion",
                r"move it outside the brackets; for a backspace, write `\x08`"),
            Cause::ClassBudget => ("the pattern's classes exceed the limit of 10 million ranges",
                "use fewer large Unicode classes, or their ASCII forms with `(?-u)`"),
            Cause::ClassEscape => ("a class cannot hold this escape", "move it outside the brackets"),
            Cause::ClassUnclosed => ("unclosed character class", r"end it with `]`, or write `\[` to match a bracket"),
            Cause::ClassOfPerl => ("Perl's extended classes are not supported",
                "in the default dialect, brackets have `&&`, `--` and `~~`"),
            Cause::Conditional => ("conditional groups are not supported",
                "for a condition on the text, write `(?:(?=if)then|(?!if)else)`"),
            Cause::CountMissing => ("expected a repetition count",
                r"write `{3}`, `{3,}` or `{0,3}`, or `\{` to match a brace"),
            Cause::CountReversed => ("the repetition's minimum exceeds its maximum", "put the smaller count first"),
            Cause::CountTooLarge => ("the repetition count is too large", "a count is at most 4294967295"),
            Cause::CountUnclosed => ("unclosed repetition count", r"end it with `}`, or write `\{` to match a brace"),
            Cause::DepthCap => ("the pattern is nested deeper than the fixed maximum",
                "remove some groups; `nest_limit` cannot raise this limit"),
            Cause::EscapeCutShort => ("the pattern ends inside an escape",
                r"finish the escape, or write `\\` to match a backslash"),
            Cause::EscapeOctal => ("octal escapes are off", r"write the code in hexadecimal, as in `\x1B`"),
            Cause::EscapeOfPerl => ("this escape of Perl's is not supported",
                r"write the character itself, or its code as in `\x{41}`"),
            Cause::EscapeUnknown => ("unknown escape", r"remove the backslash, or write `\\` to match one"),
            Cause::FlagMissing => ("expected a flag", "write `(?i)`, `(?-i)`, `(?i:...)` or `(?:...)`"),
            Cause::FlagRepeated => ("repeated flag", "give each flag, and `-`, at most once"),
            Cause::FlagUnknown => ("unknown flag", "the flags are `i`, `m`, `s`, `x`, `u`, `U` and `R`"),
            Cause::FlagUnsupported => ("this flag is not supported", "leave it out"),
            Cause::FlagsReset => ("`-` cannot follow `(?^`", "leave it out, with the flags after it: `^` has turned them off"),
            Cause::Fuzzy => ("fuzzy matching is not supported", r"write `\{` to match a brace"),
            Cause::GroupUnclosed => ("unclosed group", r"end it with `)`, or write `\(` to match a parenthesis"),
            Cause::GroupUnopened => ("unopened group", r"start it with `(`, or write `\)` to match a parenthesis"),
            Cause::HexDigit => ("expected a hexadecimal digit", r"write `\x41`, `\u0041`, `\U00000041` or `\x{41}`"),
            Cause::HexNotScalar => ("no character has this code", "codes run from 0 to 10FFFF, without D800 to DFFF"),
            Cause::InvalidUtf8 => ("the pattern could match invalid UTF-8",
                "turn Unicode mode on here with `(?u:...)`, or search bytes with `bytes::Regex`"),
            Cause::KeepInAround => (r"`\K` inside look-around is not supported", "move it outside, or use a group"),
            Cause::NameInvalid => ("invalid group name",
                "start with a letter or `_`, then use letters, digits, `_`, `.`, `[` and `]`"),
            Cause::NameRepeated => ("an earlier group has this name", "give each group its own name"),
            Cause::NameUnclosed => ("unclosed group name", "end it with `>`, as in `(?<name>...)`"),
            Cause::NeedsUnicode => ("this needs Unicode mode", r"turn it on with `(?u:...)`; for a byte, write `\xE9`"),
            Cause::NestLimit(_) => ("the pattern is nested deeper than `nest_limit`",
                "remove some groups, or raise `nest_limit`"),
            Cause::NothingToRepeat => ("nothing to repeat",
                "put an expression before the operator, or a backslash to match the character itself"),
            Cause::OctalCode => ("invalid octal code", r"write `\101`, or in PCRE `\o{101}`; in Python the highest is `\377`"),
            Cause::PosixCollating => ("PCRE has no collating elements or equivalence classes",
                r"list the characters themselves, or put `\` before the `.` or `=` to match it"),
            Cause::PosixInPython => ("POSIX classes are not supported in Python's syntax",
                r"name a property, as in `\p{Alphabetic}`, or write `\[` to match a bracket"),
            Cause::PosixOutside => ("a POSIX class must stand inside brackets", "write `[[:alpha:]]`, not `[:alpha:]`"),
            Cause::PosixUnknown => ("unknown POSIX class", "the names are those of `[[:alpha:]]`, `[[:digit:]]` and the like"),
            Cause::PatternTooLong => ("the pattern is 4 GiB or longer", "split it into several patterns"),
            Cause::PropertiesOfBytes => ("`(*UCP)` on single bytes is not supported", "write `(*UTF)(*UCP)`, or turn Unicode mode on"),
            Cause::PropertyUnsupported => ("the property Bidi_Class is not supported",
                r"name the scripts instead, as in `[\p{Arabic}\p{Hebrew}]`"),
            Cause::PropertyUnknown => ("unknown Unicode property",
                r"name a category, script or property, as in `\p{Lu}`, `\p{Greek}` or `\p{Emoji}`"),
            Cause::PropertyValueUnknown => ("the Unicode property has no such value",
                r"check the spelling; `\p{sc=Greek}` and `\p{gc=Lu}` are valid"),
            Cause::RangeOfClass => ("each end of a range must be one character", r"write `\-` to match a hyphen"),
            Cause::RangeReversed => ("the range runs backwards",
                r"put the lower character first, or write `\-` to match a hyphen"),
            Cause::Recursion => ("recursion is not supported",
                "write the expression out in full; unbounded nesting needs a parser"),
            Cause::RepeatAmbiguous => ("this `+` could be possessive, since the pattern has other syntax of PCRE and Python",
                "write `(?>x*)` for a possessive `x*+` or `(?:x*)+` to repeat it again, or choose `Dialect::Pcre` or `--dialect pcre`"),
            Cause::RepeatOfAssertion => ("an assertion cannot be repeated", "remove the repetition, or write a group, as in `(?:^)?`"),
            Cause::RepeatRepeated => ("a repetition follows another", "put the first in a group, as in `(?:a{2})*`"),
            Cause::Verb => ("verbs, callouts and assertions that backtrack are not supported",
                "leave it out; write look-around as `(?=...)`, and set options with flags or the builder"),
            Cause::TerminatorNotAscii => ("`.` cannot be used with a line terminator that is not ASCII",
                "choose an ASCII terminator, or write `(?-u:.)` and search bytes"),
        }
    }
}
