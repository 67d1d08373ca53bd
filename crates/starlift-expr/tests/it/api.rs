//! The public interface.

use std::panic::{RefUnwindSafe, UnwindSafe};

use starlift_expr::{ArgumentError, Engine, Error, Formula, FormulaBuilder, Type, Value};

#[test]
fn wrong_arguments_are_errors_and_write_nothing() {
    for native in [true, false] {
        let formula =
            FormulaBuilder::new("x+y").infer_variables(true).native(native).build().unwrap();
        for found in [0, 1, 3] {
            let error = formula.eval(&vec![1.0; found]).unwrap_err();
            assert_eq!(error.to_string(), format!("the formula takes 2 arguments, not {found}"));
        }
        let mut out = [7.0; 2];
        let error = formula.eval_columns(&[&[1.0; 2]], &mut out).unwrap_err();
        assert!(matches!(error, ArgumentError::Count { expected: 2, found: 1, .. }));
        let error = formula.eval_columns(&[&[1.0; 2], &[1.0]], &mut out).unwrap_err();
        assert_eq!(error.to_string(), "column 1 has 1 row, but the output has 2");
        assert!(formula.eval_columns(&[&[1.0; 3], &[1.0; 3]], &mut out).is_err());
        assert_eq!(out, [7.0; 2]);
    }
}

#[test]
fn the_engine_can_be_asked_and_chosen() {
    let formula = Formula::new("x", &["x"]).unwrap();
    let native = cfg!(all(feature = "jit", any(target_arch = "x86_64", target_arch = "aarch64")));
    assert_eq!(formula.engine(), if native { Engine::Native } else { Engine::Tree });
    assert_eq!(formula.fallback_reason().is_none(), native);
    assert_eq!(FormulaBuilder::new("1").native(false).build().unwrap().engine(), Engine::Tree);
}

#[test]
fn threads_share_a_formula_and_clones_outlive_it() {
    fn shareable<T: Send + Sync + UnwindSafe + RefUnwindSafe + 'static>() {}
    shareable::<(Formula, FormulaBuilder, Error, ArgumentError)>();
    let formula = Formula::new("2*x", &["x"]).unwrap();
    let threads = [1.0, 2.0, 3.0].map(|x| {
        let formula = formula.clone();
        std::thread::spawn(move || {
            let mut out = [0.0; 99];
            formula.eval_columns(&[&[x; 99]], &mut out).unwrap();
            out[98] + formula.eval(&[x]).unwrap()
        })
    });
    drop(formula);
    assert_eq!(threads.map(|thread| thread.join().unwrap()), [4.0, 8.0, 12.0]);
}

#[test]
fn inferred_variables_follow_declared_ones_and_take_the_type_of_their_place() {
    let formula = FormulaBuilder::new("if(-(a) | b == true, c*pi > k, d == (c < e) & d)")
        .variable("k", Type::Number)
        .infer_variables(true)
        .build()
        .unwrap();
    let variables: Vec<_> = formula.variables().map(|(name, t)| format!("{name}:{t}")).collect();
    assert_eq!(variables.join(" "), "k:number a:Boolean b:Boolean c:number d:Boolean");
    assert_eq!(formula.eval_value(&[3.0, 0.0, 0.0, 1.0, 0.0]), Ok(Value::Boolean(true)));
}

#[test]
fn no_columns_and_many_columns() {
    let mut out = [0.0; 11];
    Formula::new("6*7", &[]).unwrap().eval_columns(&[], &mut out).unwrap();
    assert_eq!(out, [42.0; 11]);

    let names: Vec<_> = (0..300).map(|index| format!("v{index}")).collect();
    let formula = FormulaBuilder::new(&names.join("+")).infer_variables(true).build().unwrap();
    let columns: Vec<_> = (0..300).map(|index| [f64::from(index); 11]).collect();
    formula.eval_columns(&columns.iter().map(|c| &c[..]).collect::<Vec<_>>(), &mut out).unwrap();
    assert_eq!(out, [44_850.0; 11]);
}
