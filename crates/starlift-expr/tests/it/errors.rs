//! Where errors point, and what they advise.

use proptest::prelude::*;
use starlift_expr::Formula;
use starlift_expr::internal::trace;

use crate::agreement::runner;
use crate::builder;

/// Each case is a formula with the faulty part between `«` and `»`, and words of its message.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (marked, words) in cases {
        let text = marked.replace(['«', '»'], "");
        let error = builder(&text).build().expect_err(marked);
        let span = error.span().unwrap();
        let found =
            format!("{}«{}»{}", &text[..span.start], &text[span.clone()], &text[span.end..]);
        assert_eq!(found, *marked, "{error}");
        assert!(
            format!("{} {}", error.message(), error.hint().unwrap()).contains(words),
            "{error}"
        );
    }
}

#[test]
fn parentheses_point_at_themselves() {
    check(&[
        ("2*«(»1+(x)", "never closed"),
        ("sin«(»x", "never closed"),
        ("1+«(»", "never closed"),
    ]);
    check(&[("(1+2)«)»*3", "has no `(`"), ("«)»", "has no `(`"), ("(«)»", "between the paren")]);
}

#[test]
fn missing_operators() {
    check(&[("2«x»", "`2*x`"), ("2«e»", "`2*e`"), ("2«(»x)", "`2*(…)`"), ("(x)«(»y)", "(…)*(…)")]);
    check(&[("2«sin»(x)", "`2*sin(…)`"), ("sin «x»", "`sin(x)`"), ("p «AND» q", "`&`")]);
    check(&[("not «p»", "`!`"), ("5«!»", "factorial"), ("1.2«.3»", "one decimal point")]);
    check(&[("1 «000»", "no spaces"), ("«x»(2)", "`x*(…)`"), ("«xy»", "`x*y`")]);
}

#[test]
fn missing_operands() {
    check(&[("«»", "empty"), ("«» ", "empty"), ("1«+»", "after `+`"), ("x* «*»2", "`^`")]);
    check(&[
        ("50«%»", "remainder"),
        ("min(1,«)»", "found `)`"),
        ("«|»x|", "abs"),
        ("1<«>»2", "!="),
    ]);
}

#[test]
fn commas() {
    check(&[("1«,»5", "decimal point is `.`, as in `1.5`"), ("2*(1«,»5)", "`1.5`")]);
    check(&[("«sqrt(2,25)»", "`2.25`"), ("1«,»000", "thousands"), ("x«,» y", "arguments")]);
}

#[test]
fn a_comma_is_taken_for_a_point_only_if_that_makes_a_number() {
    for (text, hint) in [
        ("round(2.567,2)", "write `round(x)`, or to keep n decimals `round(x * 10^n) / 10^n`"),
        ("atan(1,2.5)", "write `atan(x)`, or for the angle of a point `atan2(y, x)`"),
        ("ln(1e3,2)", "write `ln(x)`, or for another base `ln(x)/ln(base)`"),
        ("sqrt(log2,2)", "`log2` is a function: write `log2(x)`"),
        ("x1,2", "a comma only separates the arguments of a function"),
        ("1,234.5", "the decimal point is `.`, and thousands have no separator"),
        ("1.234,5", "the decimal point is `.`, and thousands have no separator"),
        ("1,5e3", "the decimal point is `.`, as in `1.5e3`"),
    ] {
        assert_eq!(builder(text).build().unwrap_err().hint(), Some(hint), "{text}");
    }
}

#[test]
fn numbers_of_other_notations() {
    check(&[("«0x1F»", "`31`"), ("1+«0b1_01»", "`5`"), ("«0o17»*x", "`15`"), ("«0XE»", "`14`")]);
    check(&[("«1_000»", "`1000`"), ("«1_000.5»", "`1000.5`"), ("1«'»000", "thousands")]);
    check(&[("0«x»", "`0*x`"), ("0«b2»", "`0*b2`"), ("2«_a»", "`2*_a`"), ("0«é»", "`0*é`")]);
    check(&[(&format!("«0x{}»", "F".repeat(40)), "base 10")]);
}

#[test]
fn characters() {
    check(&[("x «=» 1", "`==`"), ("x«²»", "x^2"), ("«[»1]", "`(`"), ("1«\0»", "U+0000")]);
    check(&[("1+«1e999»", "too large"), ("«.»", "digit"), ("x«🙂»", "U+1F642")]);
}

#[test]
fn unknown_names_suggest_the_nearest() {
    check(&[("2*«raet»", "`rate`?"), ("«PI»", "`pi`?"), ("«X»", "`x`?"), ("«True»", "`true`?")]);
    check(&[("«sqr»(2)", "`sqrt`?"), ("«arcsin»(1)", "`asin`?"), ("«log»(2)", "`ln(x)`")]);
    check(&[("«t»", "are `x`, `y`"), ("«frobnicate»(1)", "sin, cos"), ("«sin»+1", "`sin(x)`")]);
}

#[test]
fn arity() {
    check(&[("«sin()»", "1 argument, not 0"), ("1+«atan2(1)»", "`atan2(y, x)`")]);
    check(&[("«max()»", "at least 1 argument"), ("«if(p, 1)»", "3 arguments, not 2")]);
}

#[test]
fn types() {
    check(&[("if(«x», 1, 2)", "needs a Boolean here, not a number"), ("p & «1»", "`1 != 0`")]);
    check(&[("«(x<1)» + 1", "if((x<1), 1, 0)"), ("!«x» < 1", "`!(x > 0)`"), ("+«p»", "number")]);
    check(&[("if(p, 1, «q»)", "same type"), ("p == «1»", "Boolean"), ("1 == «p»", "number")]);
    check(&[("«0 < x <= 1»", "`0 < x & x <= 1`"), ("sin(«T»)", "`sin` needs a number")]);
    check(&[("pow(2, «T»)", "`pow` needs"), ("min(«p»)", "number"), ("max(1, 2, «p»)", "number")]);
}

#[test]
fn bad_variable_names() {
    for (names, words) in [
        (&["x", "x"][..], "given twice"),
        (&["true"], "reserved"),
        (&["2x"], "cannot be"),
        (&[" x"], "cannot be"),
        (&[""], "cannot be"),
    ] {
        let error = Formula::new("1", names).unwrap_err();
        assert!(error.span().is_none() && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn any_text_compiles_or_gets_an_error_within_it() {
    let words =
        "( ) ( ) , 0 _ 1 2.5 e x p T sin min if + - − * ^ % < == ! & | . é \u{A0} \n \r \u{301}";
    let word = prop::sample::select(words.split(' ').collect::<Vec<_>>());
    let soup = prop::collection::vec(word, 0..10).prop_map(|words| words.concat());
    let total = |(text, infer): (String, bool)| {
        let parses = starlift_expr::internal::parse(&text).map(drop);
        prop_assert_eq!(trace(&text).1, parses);
        if let Err(error) = builder(&text).infer_variables(infer).native(false).build() {
            prop_assert!(text.get(error.span().unwrap()).is_some());
            prop_assert!(error.to_string().contains("help:"));
        }
        Ok(())
    };
    runner(5_000).run(&(soup, any::<bool>()), total).unwrap();
}
