//! `expr`: formulas over a million rows, beside two interpreters and the same formula in Rust.
//!
//! Every peer parses or compiles once, outside the timing, and writes one result for each row of
//! the same columns. Rust runs twice: as a loop that it can vectorize, and as a function called
//! through a pointer, which shows what a call for each row costs. The interpreters get their
//! optimized forms: exmex's flat expression and fasteval's compiled instructions.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::hint::black_box;

use anyhow::{Result, anyhow, ensure};
use exmex::Express;
use fasteval::{Compiler, Evaler};
use starlift_expr::{Engine, Formula};

use crate::table::{Column, Table, figure, ratio};
use crate::timing::{Budget, Task};

/// Time formulas beside exmex, fasteval and rustc
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The number of rows
    #[arg(long, default_value_t = 1_000_000, value_parser = clap::value_parser!(u32).range(1..))]
    rows: u32,
    /// Milliseconds to measure each peer on each formula
    #[arg(long, default_value_t = 200)]
    millis: u64,
}

const VARIABLES: [&str; 3] = ["x", "y", "z"];

type Columns<'a> = [&'a [f64]; 3];

/// Fills its argument with the result of each row.
type Peer<'a> = Box<dyn Fn(&mut [f64]) + 'a>;

struct Case {
    text: &'static str,
    /// The spelling for fasteval, which lacks `sqrt`, `exp`, `ln` and `if`.
    fasteval: &'static str,
    /// exmex's `f64` expressions have no comparisons.
    exmex: bool,
    rustc_row: fn(f64, f64, f64) -> f64,
    rustc_columns: fn(Columns, &mut [f64]),
}

macro_rules! case {
    ($text:literal $(, fasteval: $fasteval:literal)?, |$x:ident, $y:ident, $z:ident| $body:expr) => {
        Case {
            text: $text,
            fasteval: [$($fasteval,)? $text][0],
            exmex: !$text.contains(['<', '>']),
            rustc_row: |$x, $y, $z| $body,
            rustc_columns: |[x, y, z], out| {
                for (((out, &$x), &$y), &$z) in out.iter_mut().zip(x).zip(y).zip(z) {
                    *out = $body;
                }
            },
        }
    };
}

#[rustfmt::skip]
#[expect(clippy::manual_clamp, reason = "`clamp` keeps NaN, and the formula does not")]
fn without_calls() -> Vec<Case> {
    vec![
        case!("(x*x-7)*(y+3)/(x*y+1)-2*y", |x, y, _z| (x * x - 7.0) * (y + 3.0) / (x * y + 1.0) - 2.0 * y),
        case!("x*y+z", |x, y, z| x * y + z),
        case!("(x-32)*5/9", |x, _y, _z| (x - 32.0) * 5.0 / 9.0),
        case!("((((0.3*x-1.2)*x+0.7)*x-4)*x+2.5)*x-9", |x, _y, _z| ((((0.3 * x - 1.2) * x + 0.7) * x - 4.0) * x + 2.5) * x - 9.0),
        case!("sqrt(x^2+y^2+z^2)", fasteval: "(x^2+y^2+z^2)^0.5", |x, y, z| (x * x + y * y + z * z).sqrt()),
        case!("(1-x)^2+100*(y-x^2)^2", |x, y, _z| (1.0 - x).powi(2) + 100.0 * (y - x * x).powi(2)),
        case!("(sqrt(abs(y*y-4*x*z))-y)/(2*x)", fasteval: "(abs(y*y-4*x*z)^0.5-y)/(2*x)",
            |x, y, z| ((y * y - 4.0 * x * z).abs().sqrt() - y) / (2.0 * x)),
        case!("min(max(x*y-z,0),10)", |x, y, z| f64::min(f64::max(x * y - z, 0.0), 10.0)),
        case!("if(x<y & z>2,x*z,y-z)", fasteval: "(x<y && z>2)*x*z+(x>=y || z<=2)*(y-z)",
            |x, y, z| if (x < y) & (z > 2.0) { x * z } else { y - z }),
    ]
}

#[rustfmt::skip]
fn with_calls() -> Vec<Case> {
    vec![
        case!("sin(x)*cos(y)+z", |x, y, z| x.sin() * y.cos() + z),
        case!("exp(-(x^2)/2)*ln(y)", fasteval: "e()^(-(x^2)/2)*log(e(),y)", |x, y, _z| (-(x * x) / 2.0).exp() * y.ln()),
        case!("x*(1+y/100)^z", |x, y, z| x * (1.0 + y / 100.0).powf(z)),
    ]
}

pub fn run(args: Args) -> Result<()> {
    let data = [1, 2, 3].map(|seed| random_column(seed, args.rows));
    let columns = data.each_ref().map(Vec::as_slice);
    let budget = Budget::from_millis(args.millis / 10, args.millis);
    println!("Nanoseconds a row, over {} rows; compile time in microseconds.", args.rows);
    for (title, cases) in [("no library calls", without_calls()), ("library calls", with_calls())] {
        println!();
        let numbers = [
            "exmex",
            "fasteval",
            "Rust call",
            "eval",
            "speed-up",
            "Rust loop",
            "eval_columns",
            "/ loop",
            "compile",
        ];
        let first = Column::text(title, 39);
        let table = Table::start([first].into_iter().chain(numbers.map(Column::number)).collect());
        for case in &cases {
            table.row(measure(case, columns, budget)?);
        }
    }
    Ok(())
}

/// Numbers from 0.5 to 4.5, in an order that no branch predictor learns.
fn random_column(mut state: u64, rows: u32) -> Vec<f64> {
    let mut next = || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        0.5 + 4.0 * (state >> 11) as f64 / (1u64 << 53) as f64
    };
    (0..rows).map(|_| next()).collect()
}

/// A peer that is called for each row.
fn by_row<'a>([x, y, z]: Columns<'a>, eval: impl Fn(&[f64; 3]) -> f64 + 'a) -> Peer<'a> {
    Box::new(move |out| {
        for (((out, &x), &y), &z) in out.iter_mut().zip(x).zip(y).zip(z) {
            *out = eval(&[x, y, z]);
        }
    })
}

fn measure(case: &Case, columns: Columns, budget: Budget) -> Result<Vec<String>> {
    // exmex wants exactly the variables that the text uses.
    let arity = 1 + case.text.matches(['y', 'z']).collect::<BTreeSet<_>>().len();
    let formula = Formula::new(case.text, &VARIABLES[..arity])?;
    ensure!(
        formula.engine() == Engine::Native,
        "{}",
        formula.fallback_reason().unwrap_or_default()
    );

    let mut slab = fasteval::Slab::new();
    let parsed = fasteval::Parser::new().parse(case.fasteval, &mut slab.ps)?;
    let instructions = parsed.from(&slab.ps).compile(&slab.ps, &mut slab.cs);

    let rustc_row = black_box(case.rustc_row);
    let mut peers: Vec<Peer> = vec![
        Box::new(|out| (case.rustc_columns)(columns, out)),
        by_row(columns, move |&[x, y, z]| rustc_row(x, y, z)),
        Box::new(|out| formula.eval_columns(&columns[..arity], out).expect("the lengths agree")),
        by_row(columns, |row| formula.eval(&row[..arity]).unwrap_or(f64::NAN)),
        by_row(columns, |row| {
            let mut lookup =
                |name: &str, _: Vec<f64>| Some(row[usize::from(name.as_bytes()[0] - b'x')]);
            instructions.eval(&slab, &mut lookup).unwrap_or(f64::NAN)
        }),
    ];
    if case.exmex {
        let flat = exmex::parse::<f64>(case.text).map_err(|error| anyhow!("exmex: {error}"))?;
        peers.push(by_row(columns, move |row| flat.eval(&row[..arity]).unwrap_or(f64::NAN)));
    }
    let rows = columns[0].len();
    check_agreement(case, &peers, rows)?;

    // One buffer for all, so that none gains from where its pages happen to lie.
    let out = &RefCell::new(vec![0.0; rows]);
    let mut tasks: Vec<Task> = Vec::new();
    for peer in &peers {
        tasks.push(Box::new(move || {
            peer(black_box(&mut out.borrow_mut()));
            out.borrow()[0].to_bits()
        }));
    }
    // From the text to both functions: the first call on columns compiles the loop.
    tasks.push(Box::new(|| {
        let formula = Formula::new(black_box(case.text), &VARIABLES[..arity]);
        u64::from(formula.is_ok_and(|f| f.eval_columns(&[&[][..]; 3][..arity], &mut []).is_ok()))
    }));
    let mut seconds = budget.compare(&mut tasks);
    let compile = seconds.pop().unwrap_or_default();
    let nanos: Vec<_> = seconds.iter().map(|seconds| seconds * 1e9 / rows as f64).collect();
    let [rust_loop, rust_call, by_columns, by_row, fasteval] = std::array::from_fn(|i| nanos[i]);
    let exmex = nanos.get(5).copied();
    Ok(vec![
        format!("`{}`", case.text),
        exmex.map(figure).unwrap_or_default(),
        figure(fasteval),
        figure(rust_call),
        figure(by_row),
        ratio(exmex.map_or(fasteval, |exmex| exmex.min(fasteval)) / by_row),
        figure(rust_loop),
        figure(by_columns),
        ratio(by_columns / rust_loop),
        figure(compile * 1e6),
    ])
}

/// Both of starlift's functions must give rustc's bits. The interpreters reorder operations and
/// compare with a tolerance, so they need only be close.
fn check_agreement(case: &Case, peers: &[Peer], rows: usize) -> Result<()> {
    let (mut expected, mut found) = (vec![0.0; rows], vec![0.0; rows]);
    peers[0](&mut expected);
    let tolerances = [
        ("its call", 0.0),
        ("eval_columns", 0.0),
        ("eval", 0.0),
        ("fasteval", 1e-6),
        ("exmex", 1e-6),
    ];
    for (peer, (name, tolerance)) in peers[1..].iter().zip(tolerances) {
        found.fill(f64::NAN);
        peer(&mut found);
        for (a, b) in expected.iter().zip(&found) {
            let close = (a - b).abs() <= tolerance * a.abs().max(1.0);
            ensure!(close, "on {}, rustc gives {a} and {name} {b}", case.text);
        }
    }
    Ok(())
}
