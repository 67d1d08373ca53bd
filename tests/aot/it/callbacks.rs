//! `lexer!` with payloads, callbacks and state, beside the same lexer in logos.

use std::collections::BTreeMap;
use std::num::ParseIntError;

use starlift::pattern::{Filter, FilterResult, Lex, Lexer, Skip};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Fault {
    #[default]
    Stray,
    Number(ParseIntError),
    Unclosed,
}

impl From<ParseIntError> for Fault {
    fn from(error: ParseIntError) -> Fault {
        Fault::Number(error)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Extras {
    lines: usize,
    comments: usize,
}

/// The callbacks, whose text is the same for both crates.
macro_rules! callbacks {
    () => {
        fn hex<'t>(lexer: &mut Lexer<'t, Token<'t>>) -> Result<u64, std::num::ParseIntError> {
            u64::from_str_radix(&lexer.slice()[2..], 16)
        }

        fn newline<'t>(lexer: &mut Lexer<'t, Token<'t>>) -> Skip {
            lexer.extras.lines += 1;
            Skip
        }

        fn comment<'t>(lexer: &mut Lexer<'t, Token<'t>>) -> FilterResult<&'t str, Fault> {
            let Some(len) = lexer.remainder().find("*/") else {
                return FilterResult::Error(Fault::Unclosed);
            };
            lexer.bump(len + 2);
            lexer.extras.comments += 1;
            if lexer.slice().starts_with("/**") {
                FilterResult::Emit(lexer.slice())
            } else {
                FilterResult::Skip
            }
        }

        /// Named as a variable of the generated code is.
        fn text<'t>(lexer: &mut Lexer<'t, Token<'t>>) -> String {
            lexer.slice().trim_matches('"').to_owned()
        }
    };
}

mod ours {
    use super::*;

    starlift::lexer! {
        #[derive(Clone, Debug, PartialEq)]
        #[lexer(extras = Extras, error = Fault)]
        pub enum Token<'t> {
            let digits = "[0-9]+";
            let exponent = "[eE][+-]?(?&digits)";

            Name(&'t str) = r"[a-zA-Zé_][a-zA-Z0-9é_]*",
            Int(u64) = "(?&digits)" => |lexer| lexer.slice().parse(),
            Int = "0[xX][0-9a-fA-F]+" => hex,
            Float(f64) = r"(?&digits)\.(?&digits)(?&exponent)?" | "(?&digits)(?&exponent)"
                => |lexer| lexer.slice().parse().ok(),
            String(String) = r#""[^"]*""# => text,
            Doc(&'t str) = text("/*") => comment,
            Message = text("message"),
            Enum = text("enum"),
            Option = text("option"),
            Map = text("map"),
            To = caseless("to"),
            Dot = '.',
            Range = text(".."),
            Open = '{' | '(',
            Close = '}' | ')',
            Plus = '+',
            Even = r"#[0-9]" => |lexer| lexer.slice().as_bytes()[1] % 2 == 0,
            Long(usize) = "@+" => |lexer| if lexer.span().len() < 2 { Filter::Skip } else { Filter::Emit(lexer.span().len()) },
            Star = '*' => |lexer| if lexer.extras.lines > 0 { Token::Eof } else { Token::Star },
            #[skip]
            Newline = '\n' => newline,
            #[skip]
            Space = " +",
            Eof,
        }
    }

    callbacks!();
}

mod theirs {
    use logos::{Filter, FilterResult, Lexer, Logos, Skip};

    use super::{Extras, Fault};

    #[derive(Logos, Clone, Debug, PartialEq)]
    #[logos(extras = Extras, error = Fault)]
    #[logos(subpattern digits = "[0-9]+")]
    #[logos(subpattern exponent = "[eE][+-]?(?&digits)")]
    #[logos(skip " +")]
    #[logos(skip("\n", newline))]
    pub enum Token<'t> {
        #[regex(r"[a-zA-Zé_][a-zA-Z0-9é_]*")]
        Name(&'t str),
        #[regex("(?&digits)", |lexer| lexer.slice().parse())]
        #[regex("0[xX][0-9a-fA-F]+", hex)]
        Int(u64),
        #[regex(r"(?&digits)\.(?&digits)(?&exponent)?", |lexer| lexer.slice().parse().ok())]
        #[regex("(?&digits)(?&exponent)", |lexer| lexer.slice().parse().ok())]
        Float(f64),
        #[regex(r#""[^"]*""#, text)]
        String(String),
        #[token("/*", comment)]
        Doc(&'t str),
        #[token("message")]
        Message,
        #[token("enum")]
        Enum,
        #[token("option")]
        Option,
        #[token("map")]
        Map,
        #[token("to", ignore(case))]
        To,
        #[token(".")]
        Dot,
        #[token("..")]
        Range,
        #[token("{")]
        #[token("(")]
        Open,
        #[token("}")]
        #[token(")")]
        Close,
        #[token("+")]
        Plus,
        #[regex(r"#[0-9]", |lexer| lexer.slice().as_bytes()[1].is_multiple_of(2))]
        Even,
        #[regex("@+", |lexer| if lexer.span().len() < 2 { Filter::Skip } else { Filter::Emit(lexer.span().len()) })]
        Long(usize),
        #[token("*", |lexer| if lexer.extras.lines > 0 { Token::Eof } else { Token::Star })]
        Star,
        Eof,
    }

    callbacks!();
}

#[test]
fn a_ported_lexer_gives_what_logos_does() {
    let pieces = r#"message enum option map maps To tO é x1 7 0x1F 99999999999999999999 1.5 2e+3 . .. { ( } ) + #2 #3 @ * "a b" /* /** */ ? →"#;
    let pieces: Vec<_> =
        pieces.split(' ').map(|piece| piece.replace("\"a", "\"a\"").replace("b\"", "b")).collect();
    let (mut rng, mut kinds) = (fastrand::Rng::with_seed(1), std::collections::BTreeSet::new());
    for _ in 0..2000 {
        let piece = |_| pieces[rng.usize(..pieces.len())].clone() + ["", " ", "\n"][rng.usize(..3)];
        let text: String = (0..8).map(piece).collect();
        let mut ours = ours::Token::lexer(&text);
        let mut theirs = <theirs::Token as logos::Logos>::lexer(&text);
        loop {
            let token = format!("{:?}", ours.next());
            assert_eq!(token, format!("{:?}", theirs.next()), "{text:?}");
            assert_eq!(
                (ours.span(), ours.slice(), ours.remainder(), &ours.extras),
                (theirs.span(), theirs.slice(), theirs.remainder(), &theirs.extras),
                "{text:?}"
            );
            if token == "None" {
                break;
            }
            kinds.insert(token.split(['(', ')']).nth(2).unwrap().to_owned());
        }
    }
    assert_eq!(kinds.len(), 22, "every token and every error occurs: {kinds:?}");
}

starlift::lexer! {
    #[derive(Debug, Clone)]
    enum Outside { Text = "[^{]+", Open = '{', Eof }

    #[derive(Debug, PartialEq)]
    #[lexer(error = String => |lexer| format!("{:?} at {}", lexer.slice(), lexer.span().start))]
    enum Inside { Digit(u8) = r"\w" => |lexer| lexer.slice().parse().ok(), Close = '}' }

    #[derive(Debug, PartialEq)]
    #[lexer(extras = BTreeMap<u8, NoDefault>,)]
    enum Frame<'a>: [u8] {
        Marker = text(b"\xff\x00") | b'\xfe',
        Body(&'a [u8]) = r"(?-u)[\x01-\x09]" => |lexer: &mut Lexer<'a, Frame<'a>>| -> Result<&'a [u8], ()> {
            lexer.bump(lexer.slice()[0].into());
            Ok(&lexer.slice()[1..])
        },
        Known(BTreeMap<u8, usize>) = '?' => |lexer| lexer.extras.keys().map(|&key| (key, 1)).collect::<BTreeMap<u8, usize>>(),
        Few = '<' => |lexer| lexer.extras.len() < 2,
        More = '>' => |lexer| lexer.extras.len() > 2,
    }

    #[lexer(extras = NoDefault)]
    enum Parts {
        let blank = "a b";
        let note = "(?x) c d # a comment";
        Spaced = "(?x) (?&blank) (?&note) e",
        Unused = r"[(?&blank)]!|\(?&x\)",
    }
}

#[derive(Debug)]
struct NoDefault;

#[test]
fn a_lexer_changes_to_another_and_words_its_errors() {
    let mut outside = Outside::lexer("a{1x?}b");
    assert_eq!(
        [outside.next(), outside.next()],
        [Some(Ok(Outside::Text)), Some(Ok(Outside::Open))]
    );
    let mut inside = outside.morph::<Inside>();
    let expected = [
        Ok(Inside::Digit(1)),
        Err("\"x\" at 3".into()),
        Err("\"?\" at 4".into()),
        Ok(Inside::Close),
    ];
    assert_eq!(inside.by_ref().take(4).collect::<Vec<_>>(), expected);
    let rest = inside.morph::<Outside>().spanned();
    assert_eq!(rest.clone().collect::<Vec<_>>(), [(Ok(Outside::Text), 6..7)]);
    assert_eq!((rest.lexer.source(), Outside::Eof as u8, Outside::Error as u8), ("a{1x?}b", 2, 3));
}

#[test]
fn a_lexer_of_bytes_has_state_and_callbacks_with_commas() {
    let lexer =
        Frame::lexer_with_extras(b"\xff\x00\x02\xff\xff\xfe?<>\xff", [(7, NoDefault)].into());
    let known = Frame::Known([(7, 1)].into());
    let expected = [
        Ok(Frame::Marker),
        Ok(Frame::Body(b"\xff\xff")),
        Ok(Frame::Marker),
        Ok(known),
        Ok(Frame::Few),
        Err(()),
        Err(()),
    ];
    assert_eq!(lexer.collect::<Vec<_>>(), expected);
}

#[test]
fn a_named_pattern_means_what_it_did_where_it_was_written() {
    let tokens: Vec<_> = Parts::lexer_with_extras("a bcde&!&x)", NoDefault).collect();
    assert_eq!(tokens, [Ok(Parts::Spaced), Ok(Parts::Unused), Ok(Parts::Unused)]);
}

#[test]
fn a_token_cannot_be_bumped_past_the_end_or_into_a_character() {
    let bump = |len| std::panic::catch_unwind(|| Outside::lexer("é").bump(len)).is_ok();
    assert_eq!([0, 1, 2, 3, usize::MAX].map(bump), [true, false, true, false, false]);
}

macro_rules! passed_on {
    ($(#[$note:meta])* $visibility:vis $name:ident, $payload:ty, $pattern:literal, $callback:expr) => {
        starlift::lexer! { $(#[$note])* $visibility enum $name { One($payload) = $pattern => $callback, Other = ' ' } }
    };
}

passed_on!(
    #[derive(Debug, PartialEq)]
    #[lexer(extras = u8)]
    Passed,
    usize,
    "a+",
    |lexer| lexer.slice().len()
);

#[test]
fn another_macro_may_write_the_lexer() {
    assert_eq!(Passed::lexer("aa ").collect::<Vec<_>>(), [Ok(Passed::One(2)), Ok(Passed::Other)]);
}
