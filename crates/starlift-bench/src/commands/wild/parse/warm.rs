//! The two kinds of machine code beside each other, each shaped by the texts that it has seen.

use anyhow::Result;
use starlift::internal::Forced;
use starlift::{Regex, RegexBuilder};

use super::cases::Case;
use super::engines::{Call, with_starlift};
use crate::timing::{Budget, Task};

/// Far more passes over a case's texts than it takes for Cranelift to be due, unless the DFA is too large.
const MAX_PASSES: usize = 3000;

/// How many times as fast Cranelift's code is as the quick code. `None` if the regex does not come to have it.
pub fn speedup(case: &Case, call: Call) -> Result<Option<f64>> {
    let build = |quick| {
        RegexBuilder::new(&case.pattern).forced(Forced { quick, ..Forced::default() }).build()
    };
    let (quick, optimized) = (build(true)?, build(false)?);
    let pass = |regex: &Regex| with_starlift(regex, call, &case.texts);
    let has_code = (0..MAX_PASSES).any(|_| {
        pass(&optimized);
        optimized.engine().reason().contains("Cranelift compiled")
    });
    let mut tasks: Vec<Task> = vec![Box::new(|| pass(&quick)), Box::new(|| pass(&optimized))];
    Ok(has_code
        .then(|| Budget::from_millis(20, 60).compare(&mut tasks))
        .map(|seconds| seconds[0] / seconds[1]))
}
