//! Compares our front end with `regex-syntax`, node by node.

use regex_syntax::hir as theirs;
use starlift_syntax::internal::{
    ByteRanges, CharSet, Class, Config, Hir, HirKind, Look, Parsed, WordLook, WordSet, parse,
};

/// Panics unless both parsers refuse `pattern`, or both give it the same HIR, or it has syntax that
/// only we know.
pub fn check(pattern: &str, config: &Config) -> Option<Parsed> {
    let expected = regex_syntax::ParserBuilder::new()
        .case_insensitive(config.case_insensitive)
        .multi_line(config.multi_line)
        .dot_matches_new_line(config.dot_matches_new_line)
        .crlf(config.crlf)
        .swap_greed(config.swap_greed)
        .ignore_whitespace(config.ignore_whitespace)
        .unicode(config.unicode)
        .utf8(config.utf8)
        .octal(config.octal)
        .line_terminator(config.line_terminator)
        .nest_limit(config.nest_limit)
        .build()
        .parse(pattern);
    match (parse(pattern, config), expected) {
        (Ok(ours), Ok(expected)) => {
            let hir = &ours.hir;
            assert!(same(hir, &expected, config), "{pattern:?}, {config:?}\n{hir}{expected:?}");
            Some(ours)
        }
        (Err(error), Err(_)) => {
            assert!(error.to_string().contains('^'), "{pattern:?} has no caret:\n{error}");
            None
        }
        (Ok(_), Err(error)) if is_at_an_addition(&error) => None,
        (ours, expected) => panic!("{pattern:?}, {config:?}\n{ours:?}\n{expected:?}"),
    }
}

/// Whether `regex-syntax` has stopped at something that the default dialect adds.
fn is_at_an_addition(error: &regex_syntax::Error) -> bool {
    use regex_syntax::ast::ErrorKind::{
        EscapeUnrecognized, FlagUnrecognized, UnsupportedLookAround,
    };
    let regex_syntax::Error::Parse(error) = error else { return false };
    let text = &error.pattern()[error.span().start.offset..error.span().end.offset];
    match error.kind() {
        UnsupportedLookAround => true,
        FlagUnrecognized => [">", "#"].contains(&text),
        EscapeUnrecognized => text.ends_with(['Q', 'E', 'Z', 'h', 'H', 'R', 'e', 'K']),
        _ => false,
    }
}

fn same(ours: &Hir, expected: &theirs::Hir, config: &Config) -> bool {
    let node = match (ours.kind(), expected.kind()) {
        (HirKind::Empty, theirs::HirKind::Empty)
        | (HirKind::Concat(_), theirs::HirKind::Concat(_))
        | (HirKind::Alternation(_), theirs::HirKind::Alternation(_)) => true,
        (HirKind::Literal(a), theirs::HirKind::Literal(b)) => *a == b.0,
        (HirKind::Class(a), theirs::HirKind::Class(b)) => *a == class(b),
        (HirKind::Look(a), theirs::HirKind::Look(b)) => *a == look(*b, config.line_terminator),
        (HirKind::Capture(a), theirs::HirKind::Capture(b)) => a.index == b.index,
        (HirKind::Repeat(a), theirs::HirKind::Repetition(b)) => {
            (a.min, a.max, a.greedy) == (b.min, b.max, b.greedy)
        }
        _ => false,
    };
    let (facts, subs) = (expected.properties(), expected.kind().subs());
    let looks = facts.look_set().iter().map(|each| look(each, config.line_terminator));
    node && ours.max_len() == facts.maximum_len()
        // Theirs is `None` wherever an empty class occurs, even if the rest can match.
        && facts.minimum_len().is_none_or(|len| ours.min_len() == Some(len))
        && ours.static_group_count() == facts.static_explicit_captures_len()
        && ours.has_captures() == (facts.explicit_captures_len() > 0)
        && ours.looks().iter().eq(looks.collect::<std::collections::BTreeSet<_>>())
        && ours.subs().len() == subs.len()
        && ours.subs().iter().zip(subs).all(|(a, b)| same(a, b, config))
}

fn class(class: &theirs::Class) -> Class {
    match class {
        theirs::Class::Unicode(set) => {
            Class::Unicode(CharSet::from_ranges(set.iter().map(|r| (r.start(), r.end()))))
        }
        theirs::Class::Bytes(set) => {
            Class::Bytes(ByteRanges::from_ranges(set.iter().map(|r| (r.start(), r.end()))))
        }
    }
}

fn look(look: theirs::Look, terminator: u8) -> Look {
    use WordSet::{Ascii, Unicode};
    match look {
        theirs::Look::Start => Look::Start,
        theirs::Look::End => Look::End,
        theirs::Look::StartLF => Look::StartLine(terminator),
        theirs::Look::EndLF => Look::EndLine(terminator),
        theirs::Look::StartCRLF => Look::StartCrlf,
        theirs::Look::EndCRLF => Look::EndCrlf,
        theirs::Look::WordAscii => Look::Word(WordLook::Boundary, Ascii),
        theirs::Look::WordAsciiNegate => Look::Word(WordLook::NotBoundary, Ascii),
        theirs::Look::WordStartAscii => Look::Word(WordLook::Start, Ascii),
        theirs::Look::WordEndAscii => Look::Word(WordLook::End, Ascii),
        theirs::Look::WordStartHalfAscii => Look::Word(WordLook::StartHalf, Ascii),
        theirs::Look::WordEndHalfAscii => Look::Word(WordLook::EndHalf, Ascii),
        theirs::Look::WordUnicode => Look::Word(WordLook::Boundary, Unicode),
        theirs::Look::WordUnicodeNegate => Look::Word(WordLook::NotBoundary, Unicode),
        theirs::Look::WordStartUnicode => Look::Word(WordLook::Start, Unicode),
        theirs::Look::WordEndUnicode => Look::Word(WordLook::End, Unicode),
        theirs::Look::WordStartHalfUnicode => Look::Word(WordLook::StartHalf, Unicode),
        theirs::Look::WordEndHalfUnicode => Look::Word(WordLook::EndHalf, Unicode),
    }
}
