//! What formulas mean.

use proptest::prelude::*;
use starlift_expr::{Formula, Value};

use crate::agreement::runner;
use crate::{same, value};

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(value(text), *expected, "{text}");
    }
}

#[test]
fn numbers() {
    check(&[(".5", "0.5"), ("1.75", "1.75"), ("5e-3", "0.005"), ("2.", "2"), ("1E+2", "100")]);
    check(&[("007", "7"), ("1e-400", "0"), ("1e21", "1e21"), ("1.5e-7", "1.5e-7"), ("-0", "-0")]);
    check(&[("0.1+0.2", "0.30000000000000004"), ("2^53", "9007199254740992")]);
    check(&[("1/0", "inf"), ("-1/0", "-inf"), ("0/0", "NaN"), ("pi", "3.141592653589793")]);
}

#[test]
fn precedence_and_associativity() {
    check(&[("-2^2", "-4"), ("2^3^2", "512"), ("2^-1", "0.5"), ("2/5", "0.4"), ("(3+4)*5", "35")]);
    check(&[("2^-1*3", "1.5"), ("2^-1^2", "0.5"), ("(-2)^2", "4"), ("2*-3", "-6"), ("1--1", "2")]);
    check(&[("8-4-2", "2"), ("8/4/2", "1"), ("7%4*2", "6"), ("1+2*3", "7"), ("+-+2", "-2")]);
    check(&[("-7%3", "-1"), ("7.5%-2", "1.5"), ("1+1<3", "true"), ("1<2==2<3", "true")]);
    check(&[("T|F&F", "true"), ("!F&F", "false"), ("F&F==F", "false"), ("1<2&2>=3", "false")]);
}

#[test]
fn booleans() {
    check(&[("true&&false", "false"), ("true||false", "true"), ("-T", "false"), ("--T", "true")]);
    check(&[("T!=F", "true"), ("T==F", "false"), ("-(1>2)", "true"), ("NaN==NaN", "false")]);
    check(&[
        ("NaN!=NaN", "true"),
        ("0==-0", "true"),
        ("if(1<=1,2,3)", "2"),
        ("if(F,T,F)", "false"),
    ]);
}

#[test]
fn typeset_text() {
    check(&[("6×7", "42"), ("1÷4", "0.25"), ("−3–4", "-7"), ("1\u{A0}+\u{202F}2", "3")]);
    check(&[("5e−3", "0.005"), ("\u{FEFF}1 +\r\n\t2\u{200B}", "3"), ("2·π≥6", "true")]);
    check(&[("SQRT(9) + Abs (-1)", "4"), ("IF(1≠1, 1, 2)", "2")]);
}

#[test]
fn functions_are_those_of_f64() {
    macro_rules! check_each {
        ($($name:ident)*) => {$(
            let formula = Formula::new(concat!(stringify!($name), "(x)"), &["x"]).unwrap();
            for x in std::hint::black_box([-2.5, -0.3, 0.7, 1.5]) {
                assert!(same(formula.eval(&[x]).unwrap(), f64::$name(x)), "{formula} at {x}");
            }
        )*};
    }
    check_each!(sin cos tan asin acos atan sinh cosh tanh);
    check_each!(exp ln log10 log2 sqrt cbrt abs floor ceil round);
    check(&[("atan2(1, 0) == pi/2", "true"), ("min(2, 3)", "2"), ("max(2, 3)", "3")]);
    check(&[("min(NaN, 1)", "1"), ("max(1, NaN)", "1"), ("min(0, -0)", "-0"), ("ln(e)", "1")]);
    check(&[("NaN^0", "1"), ("1^NaN", "1"), ("(-8)^(1/3)", "NaN"), ("(-2)^3", "-8")]);
}

/// The values are from Python's `decimal` module, at 400 digits.
#[test]
fn inverse_hyperbolic_functions_hold_to_the_ends_of_their_domains() {
    for (name, x, expected) in [
        ("atanh", -0.9999999999999999, -18.714973875118524),
        ("atanh", 0.9999999999999999, 18.714973875118524),
        ("atanh", -0.999999, -7.254328619247669),
        ("atanh", 0.3, 0.3095196042031117),
        ("atanh", 1e-20, 1e-20),
        ("asinh", 1e308, 709.889355822726),
        ("asinh", -1e308, -709.889355822726),
        ("asinh", -2.5, -1.6472311463710958),
        ("asinh", 1e-20, 1e-20),
        ("acosh", 1e308, 709.889355822726),
        ("acosh", 1e200, 461.2101657793691),
        ("acosh", 1.5, 0.9624236501192069),
        ("acosh", 1.0000000001, 1.4142136208675862e-05),
        ("acosh", 1.0000000000000002, 2.1073424255447014e-08),
    ] {
        let found = Formula::new(&format!("{name}(x)"), &["x"]).unwrap().eval(&[x]).unwrap();
        assert!((found / expected - 1.0f64).abs() < 2.0 * f64::EPSILON, "{name}({x}) is {found}");
    }
    check(&[("atanh(1)", "inf"), ("atanh(-1)", "-inf"), ("atanh(2)", "NaN"), ("atanh(-0)", "-0")]);
    check(&[
        ("asinh(-inf)", "-inf"),
        ("asinh(-0)", "-0"),
        ("acosh(1)", "0"),
        ("acosh(inf)", "inf"),
    ]);
    check(&[("acosh(0.5)", "NaN"), ("acosh(-1e4)", "NaN"), ("acosh(-3e7)", "NaN")]);
}

#[test]
fn powers_signs_and_extremes() {
    check(&[("2**3**2", "512"), ("-2**2", "-4"), ("2**-1*3", "1.5"), ("pow(2, 10)", "1024")]);
    check(&[("sign(-3)", "-1"), ("sign(5e-324)", "1"), ("sign(0)", "0"), ("sign(NaN)", "NaN")]);
    check(&[("cbrt(-8)", "-2"), ("min(7)", "7"), ("1+max(2)", "3"), ("min(3, 1, 2)", "1")]);
    check(&[("max(NaN, 1, NaN, 4, 2)", "4"), ("max(NaN, NaN)", "NaN"), ("min(1, 0, -0)", "-0")]);
    let many: Vec<String> = (0..20_000).map(|n| n.to_string()).collect();
    assert_eq!(value(&format!("max({})", many.join(","))), "19999");
}

#[test]
fn variables_hide_constants_but_not_functions() {
    let formula =
        Formula::new("pi + e + T + F + min(min, θ_1)", &["pi", "e", "T", "F", "min", "θ_1"]);
    assert_eq!(formula.unwrap().eval(&[1.0, 2.0, 4.0, 8.0, 16.0, 32.0]), Ok(31.0));
}

#[test]
fn printed_numbers_read_back_exactly() {
    let numbers = prop_oneof![any::<u64>().prop_map(f64::from_bits), -1e17..1e17, -1e-4..1e-4];
    let read_back = |number| {
        let mut builder = starlift_expr::FormulaBuilder::new(&Value::Number(number).to_string());
        prop_assert!(same(builder.native(false).build()?.eval(&[])?, number));
        Ok(())
    };
    runner(2_000).run(&numbers, read_back).unwrap();
}
