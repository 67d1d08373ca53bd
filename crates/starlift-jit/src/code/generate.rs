//! Compiles a function with Cranelift, and loads it.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use cranelift_codegen::ir::Function;

use super::{Code, Place, loader};
use crate::{JitError, Target, compile, may_generate, stack};

/// Compiles the function that `build` returns for a host target, and loads it. Profilers show it as `name`.
///
/// All of it runs on a large stack, and a panic in it becomes an error. It holds no lock that
/// another call could wait for, and reaches no logger unless the compiler fails.
pub fn generate(
    name: &str,
    target: &Target,
    build: impl FnOnce() -> Result<Function, JitError>,
) -> Result<Code, JitError> {
    if !target.runs_here() {
        return Err(JitError::codegen("the target is not this machine"));
    }
    may_generate()?;
    let place = Place::take()?;
    let work = || {
        let function = build()?;
        let signature = function.signature.clone();
        loader::load(name, &signature, &compile(function, target)?, target)
    };
    // Nothing that `work` changes outlives it, so a panic leaves nothing half done.
    let outcome = stack::try_with_large_stack(|| catch_unwind(AssertUnwindSafe(work)))
        .map_err(|_| JitError::codegen("there is no memory for the compiler's stack"))?;
    let (entry, pages) = outcome.map_err(|payload| panicked(&*payload))??;
    Ok(Code { entry, _pages: Box::new(pages), _place: place })
}

fn panicked(payload: &(dyn Any + Send)) -> JitError {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    let message = formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
    JitError::Codegen(format!("the compiler panicked: {message}"))
}
