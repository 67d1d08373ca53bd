//! Adds a computed column to a table, from a formula that the user types:
//! `cargo run --example formula -- 'weight / height^2 > 25'`.

use std::process::ExitCode;

use starlift_expr::Formula;

fn main() -> ExitCode {
    let text = std::env::args().nth(1).unwrap_or("round(weight / height^2)".to_owned());
    let formula = match Formula::new(&text, &["weight", "height"]) {
        Ok(formula) => formula,
        Err(error) => {
            // The message shows the formula with a caret, and a hint.
            eprintln!("error: {error}");
            return ExitCode::from(2);
        }
    };

    let weights = [58.0, 72.5, 91.0];
    let heights = [1.62, 1.80, 1.75];
    let mut results = [0.0; 3];
    formula.eval_columns(&[&weights, &heights], &mut results).expect("two columns of equal length");

    println!("weight  height  {formula}");
    for ((weight, height), result) in weights.into_iter().zip(heights).zip(results) {
        println!("{weight:6.1}  {height:6.2}  {result}");
    }
    ExitCode::SUCCESS
}
