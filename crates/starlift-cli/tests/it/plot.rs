//! `starlift plot`.

use crate::program::{Sandbox, starlift};

fn svg(args: &[&str]) -> String {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run(&[&["plot"], args, &["-o", "plot.svg"]].concat()).success(), "");
    sandbox.read("plot.svg")
}

/// The points of each line of the first curve.
fn strokes(args: &[&str]) -> Vec<Vec<(i32, i32)>> {
    let svg = svg(args);
    let points = |line: &str| {
        let list = line.split("points=\"").nth(1).unwrap().split('"').next().unwrap();
        let pairs = list.split_whitespace().map(|pair| pair.split_once(',').unwrap());
        pairs.map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap())).collect()
    };
    let mut strokes: Vec<_> =
        svg.lines().filter(|line| line.contains("#0072B2")).map(points).collect();
    // The last is the legend's.
    strokes.pop();
    strokes
}

#[test]
fn poles_jumps_and_nan_leave_gaps_and_steep_slopes_do_not() {
    for (formula, count) in [
        ("tan(x)", 7),
        ("1/x", 2),
        ("1/(x-pi)^2", 2),
        ("floor(x/7 + 0.01)", 4),
        ("sqrt(x^2 - 4)", 2),
        ("x > 1", 2),
        ("atan(1e6*(x-pi))", 1),
        ("exp(-100*x^2)", 1),
        ("3", 1),
    ] {
        assert_eq!(strokes(&[formula]).len(), count, "{formula}");
    }
    for branch in strokes(&["tan(x)"]) {
        assert!(branch.is_sorted_by(|a, b| a.1 >= b.1), "tan rises between its poles");
    }
}

#[test]
fn a_curve_reaches_the_edge_of_its_domain() {
    let start = |formula| strokes(&[formula, "--y-from", "-1", "--y-to", "4"])[0][0];
    assert_eq!(start("sqrt(x - pi)"), start("if(x >= pi, 0, NaN)"));
}

#[test]
fn flags_go_anywhere_and_formulas_may_begin_with_a_minus() {
    let expected = starlift(&["plot", "--from=-pi", "--to", "2", "--", "-x^2", "--x"]).success();
    for args in [
        ["-x^2", "--x", "--from", "-pi", "--to=2"],
        ["--to=2", "-x^2", "--from", "-pi", "--x"],
        ["--from", "-pi", "--to=2", "-x^2", "--x"],
    ] {
        assert_eq!(starlift(&[&["plot"], &args[..]].concat()).success(), expected);
    }
    assert!(expected.ends_with("⠒b⠒ --x\n"), "{expected}");
    assert!(starlift(&["plot", "x", "--help"]).success().contains("Usage"));
    starlift(&["plot", "x", "--form", "1"]).fails_with("'--from'");
    starlift(&["plot", "--form", "1", "x"]).fails_with("'--from'");
    starlift(&["plot", "x", "--from"]).fails_with("--from");
}

#[test]
fn the_terminal_gets_80_columns_and_colour_only_on_request() {
    let plain = starlift(&["plot", "tan(x)", "sqrt(x)"]).success();
    assert!(plain.lines().all(|line| line.chars().count() <= 80) && !plain.contains('\x1B'));
    assert!(starlift(&["plot", "x", "--color", "always"]).success().contains("\x1B[34m"));
    starlift_snapshot::snapshot("plot", "pole_and_root", &plain);
}

#[test]
fn each_of_100_curves_has_its_own_colour() {
    let formulas: Vec<String> = (0..100).map(|n| n.to_string()).collect();
    let formulas: Vec<&str> = formulas.iter().map(String::as_str).collect();
    let distinct = |text: &str, before: &str, after: char| {
        let colours = text.split(before).skip(1).map(|rest| rest.split(after).next());
        colours.collect::<std::collections::HashSet<_>>().len()
    };
    let of_svg = |formulas| distinct(&svg(formulas), "stroke=\"", '"');
    assert_eq!(of_svg(&formulas), of_svg(&formulas[..1]) + 99);
    let text = starlift(&[&["plot", "--color", "always"], &formulas[..]].concat()).success();
    assert_eq!(distinct(&text.replace("\x1B[0m", ""), "\x1B[", 'm'), 100);
}

#[test]
fn the_legend_is_text() {
    assert!(svg(&["x<1 &\u{B}\nx>0"]).contains("x&lt;1 &amp; x&gt;0"));
}

#[test]
fn extreme_magnitudes_are_drawn() {
    for formula in ["0", "1e308*x", "1e-320*x", "1e-200*x", "1 + 1e-15*x", "exp(exp(x))", "-1e305"]
    {
        assert!(svg(&[formula]).ends_with("</svg>\n"));
        assert!(starlift(&["plot", formula]).success().contains('┬'));
    }
    for [from, to] in [["-1e300", "1e300"], ["1", "1+1e-10"], ["0", "1e-290"]] {
        assert_eq!(strokes(&["x", "--from", from, "--to", to]).len(), 1);
    }
}

#[test]
fn errors_leave_no_file() {
    let sandbox = Sandbox::new();
    for (args, cause) in [
        (&["sin(t)"][..], "the only variable is `x`"),
        (&["x", "--from", "10"], "--from must be less than --to"),
        (&["x", "--y-from", "1", "--y-to", "0"], "--y-from must be less"),
        (&["x", "--to", "1/0"], "finite number"),
        (&["x", "--to", "1,5"], "decimal point"),
        (&["x", "--to", "1e308"], "within"),
        (&["x", "--from", "1", "--to", "1+1e-15"], "too narrow"),
        (&["sqrt(-1-x^2)"], "no finite value"),
    ] {
        sandbox.run(&[&["plot", "-oplot.svg"], args].concat()).fails_with(cause);
        assert!(!sandbox.path("plot.svg").exists());
    }
    sandbox.run(&["plot", "x", "-o", "plot.png"]).fails_with(".svg");
}
