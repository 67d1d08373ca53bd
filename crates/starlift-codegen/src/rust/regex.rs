//! The parts of a `Regex` that `regex!` compiles.

use starlift_runtime::aot::simulate::Goal;

use super::constants::{self, optional};
use super::declare::engines;
use super::literal::length;
use crate::code::{Code, Home, line};
use crate::matcher::function_name;
use crate::{Error, Matcher, Source, Text};

/// The body of a block whose value is an `Option<&'static Precompiled>`. That is `None` for a valid
/// pattern whose automaton is large, or that needs the run-time engine.
pub fn precompiled(pattern: &str, text: Text) -> Result<String, Error> {
    let source = match Source::new(pattern, text) {
        Err(Error::NeedsRunTime(_)) => None,
        source => Some(source?),
    };
    let Some(matcher) = source.and_then(Matcher::partial) else {
        return Ok("None".to_owned());
    };
    let (source, mut code) = (&matcher.source, Code::new(Home::Macro));
    let (plan, bounds) = (source.filter(), source.bounds());
    constants::filter(&mut code, &plan.filter);
    engines(&mut code, &matcher);
    let group_count = source.parsed().hir.static_group_count().map(|count| count + 1);
    line!(
        code,
        "static PARTS: rt::Precompiled = rt::Precompiled {{
            pattern: {pattern:?},
            group_names: &{:?},
            static_group_count: {group_count:?},
            bounds: rt::Bounds {{ min_len: {}, max_len: {}, at_start: {}, at_end: {} }},
            filter: FILTER,
            waste_rate: {:.6},
            exists: Some({}),
            span: Some(span),
            groups: {},
        }};
        Some(&PARTS)",
        source.group_names(),
        length(bounds.min_len),
        length(bounds.max_len),
        bounds.at_start,
        bounds.at_end,
        plan.waste_rate,
        function_name(matcher.serving(Goal::Exists).0),
        optional(matcher.has(Goal::Groups).then_some("groups")),
    );
    Ok(code.finish())
}
