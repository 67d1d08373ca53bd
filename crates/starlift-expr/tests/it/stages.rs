//! What the optimizer does and leaves, and what the trace shows.

use starlift_expr::internal::{optimize, trace, typed_tree};

use crate::builder;

/// The optimized tree in prefix notation.
fn optimized(text: &str) -> String {
    let rows = optimize(&typed_tree(&builder(text)).unwrap()).outline().rows;
    rows.into_iter().map(|row| row.label).collect::<Vec<_>>().join(" ")
}

#[test]
fn exact_simplifications_are_made() {
    for (text, expected) in [
        ("2*3 + x", "+ 6 x"),
        ("--x*1/1 - 0", "x"),
        ("x/4", "* x 0.25"),
        ("x^2 + y^-1", "+ * x x / 1 y"),
        ("if(1 < 2, x, sin(y))", "x"),
        ("p & T | F", "p"),
        ("sin(x+y) * sin(y+x)", "* #1 = sin + x y #1"),
    ] {
        assert_eq!(optimized(text), expected);
    }
}

#[test]
fn inexact_simplifications_are_not() {
    for (text, expected) in [
        ("x + 0", "+ x 0"),
        ("x * 0", "* x 0"),
        ("x - x", "- x x"),
        ("x + 1 + 2", "+ + x 1 2"),
        ("x / 3", "/ x 3"),
        ("x ^ 3", "^ x 3"),
        ("x ^ 0.5", "^ x 0.5"),
        ("!(x < y)", "! < x y"),
    ] {
        assert_eq!(optimized(text), expected);
    }
}

#[test]
fn a_trace_has_the_steps_before_an_error() {
    let (steps, result) = trace("1*2+");
    let actions: Vec<_> = steps.iter().map(|step| step.action.as_str()).collect();
    assert_eq!(actions, ["shift 1", "shift *", "shift 2", "reduce E * E", "shift +"]);
    assert!(result.is_err());
}

#[test]
fn the_lines_of_a_trace_are_short() {
    let (steps, result) = trace(&format!("{}x{}", "min(1,".repeat(300), ")+2".repeat(300)));
    assert_eq!(result, Ok(()));
    assert!(steps.iter().all(|step| step.stack.len() + step.input.len() < 200));
}
