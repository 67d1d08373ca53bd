//! The two kinds of machine code, as far as this build has them. An error says what stands in the way.

use starlift_automata::dfa::Dfa;
#[cfg(feature = "native")]
use {
    starlift_jit::matcher::Matcher,
    starlift_plan::{Plan, Shapes},
};

use crate::engine::Core;
use crate::engine::execute::Program;

#[cfg(not(feature = "native"))]
const NO_NATIVE: &str = "starlift was built without its `native` and `jit` features";

/// Why there can be no machine code of either kind, if that is so.
pub(super) fn refusal() -> Option<String> {
    cfg_select! {
        feature = "jit" => starlift_jit::may_generate().err().filter(|_| !can_be_quick()).map(|it| it.to_string()),
        feature = "native" => (!can_be_quick()).then(|| match starlift_jit::may_load() {
            Ok(()) => "on this processor, native code needs starlift's `jit` feature".to_owned(),
            Err(refusal) => refusal.to_string(),
        }),
        _ => Some(NO_NATIVE.to_owned()),
    }
}

pub(super) fn can_be_quick() -> bool {
    cfg_select! {
        feature = "native" => Matcher::can_be_quick(),
        _ => false,
    }
}

pub(super) fn can_optimize() -> bool {
    cfg_select! {
        feature = "jit" => starlift_jit::may_generate().is_ok(),
        _ => false,
    }
}

#[cfg(feature = "native")]
pub(super) fn quick(core: &Core, dfa: &Dfa) -> Result<Program, String> {
    let plan = Plan::new(dfa, core.config.forced.shapes(Shapes::Quick));
    let matcher = Matcher::quickly(&plan).map_err(|error| error.to_string())?;
    Ok(Program::Sampled(matcher, core.tuning.sample_weight))
}

#[cfg(not(feature = "native"))]
pub(super) fn quick(_: &Core, _: &Dfa) -> Result<Program, String> {
    Err(NO_NATIVE.to_owned())
}

#[cfg(feature = "jit")]
pub(super) fn optimized(core: &Core, dfa: &Dfa) -> Result<Program, String> {
    use starlift_jit::Target;

    let plan = Plan::new(&starlift_plan::minimal(dfa), core.config.forced.shapes(Shapes::Best));
    let matcher = match core.config.forced.isa {
        Some(crate::engine::Isa::Portable) => {
            Target::host_baseline().and_then(|t| Matcher::new(&plan, &t))
        }
        _ => Target::host().and_then(|target| Matcher::new(&plan, target)),
    };
    matcher.map(Program::Native).map_err(|error| error.to_string())
}

#[cfg(not(feature = "jit"))]
pub(super) fn optimized(_: &Core, _: &Dfa) -> Result<Program, String> {
    Err("starlift was built without its `jit` feature".to_owned())
}
