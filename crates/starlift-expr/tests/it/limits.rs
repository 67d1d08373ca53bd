//! Large and deep formulas, on a small stack.

use starlift_expr::{Engine, Formula};

fn eval(text: String) -> Result<f64, String> {
    let run = move || {
        let formula = Formula::new(&text, &["x"]).map_err(|error| error.to_string())?;
        let mut out = [0.0; 3];
        formula.eval_columns(&[&[1.0; 3]], &mut out).unwrap();
        assert_eq!(out, [formula.eval(&[1.0]).unwrap(); 3]);
        Ok(out[0])
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(run).unwrap().join().unwrap()
}

#[test]
fn nesting_stops_at_1000() {
    for (open, close, result) in [
        ("(", ")", 1.0),
        ("x+(", ")", 1001.0),
        ("abs(-", ")", 1.0),
        ("-", "", 1.0),
        ("x^", "", 1.0),
    ] {
        let nest = |depth| format!("{}x{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(eval(nest(1_000)), Ok(result), "{open}");
        for depth in [1_001, 100_000] {
            let message = eval(nest(depth)).unwrap_err();
            assert!(message.contains("nests more than 1000") && message.len() < 500, "{message}");
        }
    }
}

#[test]
fn a_flat_sum_of_100_000_terms_works() {
    assert_eq!(eval(vec!["x"; 100_000].join(" + ")), Ok(100_000.0));
    assert_eq!(eval(vec!["(-1)"; 100_000].join("+")), Ok(-100_000.0));
}

#[test]
fn text_stops_at_1_mib() {
    let padded =
        |length: usize| "\u{A0}".repeat(1 << 18) + &" ".repeat(length - (1 << 19) - 1) + "x";
    assert_eq!(eval(padded(1 << 20)), Ok(1.0));
    assert!(eval(padded((1 << 20) + 1)).unwrap_err().contains("the limit is 1 MiB"));
}

#[test]
fn long_tokens_get_short_messages() {
    for unit in ["é", "a", "9", "𝑥"] {
        let message = eval(unit.repeat(250_000)).unwrap_err();
        assert!(message.len() < 1_000, "{message}");
    }
    assert_eq!(eval(format!("1.{}", "0".repeat(1_000_000))), Ok(1.0));
}

#[test]
fn a_formula_too_large_for_machine_code_says_so() {
    let formula = Formula::new(&vec!["x"; 20_000].join("+"), &["x"]).unwrap();
    assert_eq!(formula.engine(), Engine::Tree);
    let words = if cfg!(feature = "jit") { "operations" } else { "feature" };
    assert!(formula.fallback_reason().unwrap().contains(words));
}
