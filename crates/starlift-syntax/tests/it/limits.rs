//! Deep and heavy patterns are parsed or refused, on a 2 MiB stack.

use starlift_syntax::internal::{Config, MAX_DEPTH, ast, parse};

fn nested(open: &str, close: &str, depth: usize) -> String {
    format!("{}a{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn depth_is_capped_whatever_the_nest_limit() {
    let shapes =
        [("(", ")"), ("(?:", ")*"), ("(b|c", ")"), ("[", "]"), ("", "*"), ("(?:.b|.", ")")];
    let test = move || {
        let config = Config { nest_limit: u32::MAX, ..Config::default() };
        for (open, close) in shapes {
            let error = parse(&nested(open, close, 100_000), &config).unwrap_err();
            assert!(error.message().contains("fixed maximum (1000)"), "{error}");
            assert!(error.to_string().len() < 400);

            let mut depths =
                [1, 2, 3, 4].map(|n| nested(open, close, MAX_DEPTH as usize / n)).into_iter();
            let pattern = depths.find(|pattern| parse(pattern, &config).is_ok()).unwrap();
            let hir = parse(&pattern, &config).unwrap().hir;
            assert_eq!(hir.clone(), hir);
            assert!(!hir.to_pattern().is_empty() && !hir.to_string().is_empty());
            assert!(ast(&pattern, &config).unwrap().outline().rows.len() > 250);
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn the_default_nest_limit_is_that_of_regex() {
    assert!(parse(&nested("(", ")", 250), &Config::default()).is_ok());
    let error = parse(&nested("(", ")", 251), &Config::default()).unwrap_err();
    assert!(error.message().ends_with("`nest_limit` (250)"), "{error}");
}

#[test]
fn repeated_named_classes_are_shared() {
    for class in [r"\w", r"\W", r"(?i:\p{L})"] {
        let hir = parse(&class.repeat(20_000), &Config::default()).unwrap().hir;
        assert_eq!(hir.subs().len(), 20_000);
    }
}

#[test]
fn work_on_classes_is_bounded() {
    for pattern in [format!("[{}]", r"\w".repeat(20_000)), r"\w|".repeat(20_000) + r"\d"] {
        let error = parse(&pattern, &Config::default()).unwrap_err();
        assert!(error.message().contains("10 million ranges"), "{error}");
    }
}

#[test]
fn long_tokens_need_no_stack() {
    for pattern in ["é".repeat(500_000), format!("[[:{}:]]", "a".repeat(100_000))] {
        assert!(parse(&pattern, &Config::default()).is_ok());
    }
}
