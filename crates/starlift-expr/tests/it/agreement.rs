//! Every engine against the reference, which is the evaluator on the tree as it was written.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use starlift_expr::internal::typed_tree;

use crate::{builder, same};

const ARITHMETIC: &[&str] = &["+", "-", "*", "/", "%", "^"];
const COMPARISONS: &[&str] = &["<", "<=", ">", ">=", "==", "!="];
const LOGIC: &[&str] = &["&", "|", "==", "!="];
const UNARY: &[&str] =
    &["-", "abs", "sign", "cbrt", "sqrt", "floor", "ceil", "round", "sin", "ln", "atanh"];
const BINARY: &[&str] = &["min", "max", "atan2", "pow"];
const LITERALS: &[&str] =
    &["0", "(-0)", "1", "(-1)", "2", "0.5", "3", "0.1", "(2^1023)", "5e-324", "inf", "NaN"];

/// Numbers at which a shortcut goes wrong, each with both signs. The last is a signalling NaN.
fn edges() -> Vec<f64> {
    let big = 2f64.powi(52);
    let finite = [0.0, 5e-324, 0.5f64.next_down(), 0.5, 1.0, 1.1, 2.0, 2.5, big - 0.5, big + 1.0];
    let others = [f64::MAX, f64::INFINITY, f64::NAN, f64::from_bits(0x7FF0_0000_0000_0001)];
    finite.into_iter().chain(others).flat_map(|number| [number, -number]).collect()
}

pub fn runner(cases: u32) -> TestRunner {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::default()))
}

/// Checks each engine on `rows`. With `every_window`, also on each length at each alignment.
fn check(text: &str, rows: &[[f64; 5]], every_window: bool) {
    let reference = typed_tree(&builder(text)).unwrap_or_else(|error| panic!("{error}"));
    let expected: Vec<_> = rows.iter().map(|row| reference.eval(row)).collect();
    let columns: [Vec<_>; 5] = std::array::from_fn(|i| rows.iter().map(|row| row[i]).collect());
    let windows: Vec<_> = if every_window {
        (0..8).flat_map(|start| (start..=rows.len()).map(move |end| start..end)).collect()
    } else {
        vec![0..rows.len(), 1..4]
    };
    let compare = |engine: &str, row: &dyn Fn(&[f64]) -> f64, by_columns: &ByColumns<'_>| {
        for (arguments, &expected) in rows.iter().zip(&expected) {
            let found = row(arguments);
            assert!(
                same(found, expected),
                "{engine}: {text} at {arguments:?}: {found}, not {expected}"
            );
        }
        for window in &windows {
            const UNTOUCHED: f64 = 12345.678;
            let mut out = vec![UNTOUCHED; rows.len() + 8];
            by_columns(&columns.each_ref().map(|c| &c[window.clone()]), &mut out[window.clone()]);
            for (index, &found) in out.iter().enumerate() {
                let expected = if window.contains(&index) { expected[index] } else { UNTOUCHED };
                assert!(
                    same(found, expected),
                    "{engine}: {text}, row {index} of {window:?}: {found}"
                );
            }
        }
    };
    for (engine, native) in [("optimized tree", false), ("native", true)] {
        let formula = builder(text).native(native).build().unwrap();
        compare(engine, &|row| formula.eval(row).unwrap(), &|columns, out| {
            formula.eval_columns(columns, out).unwrap();
        });
    }
    #[cfg(all(feature = "jit", any(target_arch = "x86_64", target_arch = "aarch64")))]
    {
        use starlift_jit::formula::{ColumnCode, RowCode};
        // A formula falls back silently, so make sure that both of its functions compile.
        let optimized = starlift_expr::internal::optimize(&reference);
        let host = starlift_jit::Target::host().unwrap();
        let baseline = &starlift_jit::Target::host_baseline().unwrap();
        for (engine, tree, target) in
            [("host", &optimized, host), ("baseline", &reference, baseline)]
        {
            let program = starlift_expr::internal::lower(tree).unwrap();
            let row = RowCode::new(&program, target).unwrap();
            let columns = ColumnCode::new(&program, target).unwrap();
            compare(engine, &|arguments| row.call(arguments).unwrap(), &|c, out| {
                columns.call(c, out)
            });
        }
    }
}

type ByColumns<'a> = dyn Fn(&[&[f64]], &mut [f64]) + 'a;

fn edge_pairs() -> Vec<[f64; 5]> {
    edges().into_iter().flat_map(|x| edges().into_iter().map(move |y| [x, y, 1.0, x, y])).collect()
}

/// Each way to write an operation on the numbers `a` and `b`.
fn operations(a: &str, b: &str) -> Vec<String> {
    let infix = ARITHMETIC.iter().chain(COMPARISONS).map(|op| format!("{a} {op} {b}"));
    infix.chain(BINARY.iter().map(|name| format!("{name}({a}, {b})"))).collect()
}

#[test]
fn every_operation_on_every_pair_of_edges() {
    let unary = UNARY.iter().flat_map(|f| [format!("{f}(x)"), format!("{f}({f}(x))")]);
    let logic = LOGIC.iter().map(|op| format!("p {op} q"));
    let others =
        ["p", "!p", "!!p", "if(p, x, y)", "if(x < y, p, !q)", "if(x < y, y, x)", "y^(x*1)"];
    let rows = edge_pairs();
    for text in
        operations("x", "y").into_iter().chain(unary).chain(logic).chain(others.map(Into::into))
    {
        check(&text, &rows, false);
    }
}

#[test]
fn every_operation_with_a_constant() {
    let rows: Vec<_> = edges().into_iter().map(|x| [x; 5]).collect();
    for literal in LITERALS {
        for text in [operations("x", literal), operations(literal, "x")].concat() {
            check(&text, &rows, false);
        }
    }
    for (op, truth) in LOGIC.iter().flat_map(|op| [(op, "T"), (op, "F")]) {
        check(&format!("p {op} {truth}"), &rows, false);
        check(&format!("{truth} {op} p"), &rows, false);
    }
}

#[test]
fn every_length_and_alignment_for_each_degree_of_unrolling() {
    let rows: Vec<_> =
        (0..34).map(f64::from).map(|i| [i, 100.0 - i, i / 7.0, i % 2.0, 0.0]).collect();
    let sum = |terms| (2..terms).map(|k| format!("x*{k}")).collect::<Vec<_>>().join("+");
    for text in ["x - y", &sum(8), &sum(30), "if(p, sin(x), y % rate)"] {
        check(text, &rows, true);
    }
}

/// The texts of a number and of a Boolean.
fn formulas() -> impl Strategy<Value = (String, String)> {
    let numbers = prop_oneof![3 => select(&["x", "y", "rate"][..]), 2 => select(LITERALS)];
    let booleans = select(&["p", "q", "p", "q", "T", "F"][..]);
    let leaves = (numbers, booleans).prop_map(|(a, p)| (a.to_owned(), p.to_owned()));
    leaves.prop_recursive(5, 64, 2, |inner| {
        let words = [ARITHMETIC, UNARY, BINARY, COMPARISONS, LOGIC].map(select);
        (inner.clone(), inner, words, 0..8, 0..5).prop_map(|((a, p), (b, q), words, i, j)| {
            let [op, unary, binary, comparison, logic] = words;
            let number = match i {
                0 => format!("{unary}({a})"),
                1 => format!("{binary}({a}, {b})"),
                2 => format!("if({p}, {a}, {b})"),
                3 => format!("(({a} {op} {b}) / ({b} {op} {a}))"),
                _ => format!("({a} {op} {b})"),
            };
            let boolean = match j {
                0 => format!("({p} {logic} !{q})"),
                1 => format!("if({a} {comparison} {b}, {p}, {q})"),
                _ => format!("({a} {comparison} {b})"),
            };
            (number, boolean)
        })
    })
}

#[test]
fn random_formulas() {
    let number = prop_oneof![4 => -4.0..4.0, 2 => select(edges()), 1 => any::<u64>().prop_map(f64::from_bits)];
    let truth = select(&[0.0, 1.0, -0.0, 2.5][..]);
    let row = ([number.clone(), number.clone(), number], [truth.clone(), truth])
        .prop_map(|([x, y, rate], [p, q])| [x, y, rate, p, q]);
    let agree = |((number, boolean), rows): ((String, String), Vec<_>)| {
        check(&number, &rows, false);
        check(&boolean, &rows, false);
        Ok(())
    };
    runner(150).run(&(formulas(), prop::collection::vec(row, 4..40)), agree).unwrap();
}
