//! `starlift eval`.

use crate::program::starlift;

#[test]
fn prints_the_value() {
    for (args, expected) in [
        (&["(3+4)*5"][..], "35"),
        (&["2/5"], "0.4"),
        (&["1 < 2"], "true"),
        (&["-2^2"], "-4"),
        (&["--x", "x=3"], "3"),
        (&["-h*o", "h=-2", "o=1e3"], "2000"),
        (&["--", "-h", "h=1"], "-1"),
        (&["if(a & -b, e, 0)", "a=true", "b=F", "e = 1/4"], "0.25"),
        (&["1/0"], "inf"),
    ] {
        assert_eq!(starlift(&[&["eval"], args].concat()).success(), format!("{expected}\n"));
    }
}

#[test]
fn errors_show_the_place_and_a_hint() {
    let message = starlift(&["eval", "1 + 2x", "x=1"]).fails_with("`2*x`");
    assert!(message.starts_with("error: expected an operator"), "{message}");
    assert!(message.contains("| 1 + 2x\n |      ^\n"), "{message}");
    starlift(&["eval", "x"]).fails_with("`x=1`");
    starlift(&["eval", ""]).fails_with("empty");
    starlift(&["eval", "1", "+", "2"]).fails_with("in quotes");
    starlift(&["eval", "x", "x=1,5"]).fails_with("in the value of \"x\"");
    starlift(&["eval", "x", "x=1", "x=2"]).fails_with("given twice");
    starlift(&["eval", "1", "=2"]).fails_with("cannot be the name");
}
