//! Hints for unknown names: a known habit from another notation, else the nearest known name,
//! else what there is to choose from.

use super::{Function, Unary};
use crate::error::{excerpt, quoted};
use crate::functions::{CONSTANTS, constant};
use crate::operations::Library;
use crate::variables::Variables;

/// Longer names get no guess, which keeps the cost of an error linear in the text.
const MAX_NAME: usize = 64;

/// The most variables that a hint lists.
const MAX_LISTED: usize = 8;

pub(super) fn for_name(name: &str, variables: &Variables) -> String {
    if let Some(function) = Function::named(name) {
        return format!("`{}` is a function: write {}", function.name(), function.usage());
    }
    if let Some((left, right)) = product(name, variables) {
        return format!("to multiply, write `{left}*{right}`");
    }
    let declared = variables.iter().map(|(name, _)| name);
    // `t` is far more often a forgotten variable than a slip for `T`.
    let constants = CONSTANTS.into_iter().map(|(name, _)| name).filter(|name| name.len() > 1);
    let known = declared.clone().chain(constants).chain(["true", "false"]);
    if let Some(nearest) = nearest(name, known) {
        return format!("did you mean `{nearest}`?");
    }
    let listed: Vec<_> = declared.take(MAX_LISTED).map(quoted).collect();
    match variables.len() {
        0 => "no variables are defined".into(),
        1 => format!("the only variable is {}", listed[0]),
        2..=MAX_LISTED => format!("the variables are {}", listed.join(", ")),
        _ => format!("the variables are {} and more", listed.join(", ")),
    }
}

pub(super) fn for_function(name: &str, variables: &Variables) -> String {
    if variables.find(name).is_some() || constant(name).is_some() {
        return format!("to multiply, write `{}*(…)`", excerpt(name));
    }
    let lower = name.to_lowercase();
    let instead = match lower.as_str() {
        "log" => "`ln(x)` for base e, `log10(x)`, or `ln(x)/ln(base)`",
        "power" => "`a^b` or `pow(a, b)`",
        "sgn" | "signum" => "`sign(x)`",
        "mod" | "fmod" => "`a % b`",
        "not" => "`!a`",
        "and" => "`a & b`",
        "or" => "`a | b`",
        "cot" => "`1/tan(x)`",
        "sec" => "`1/cos(x)`",
        "csc" => "`1/sin(x)`",
        _ => {
            let names = || Function::all().map(Function::name);
            let spelled =
                lower.strip_prefix("arc").map_or(lower.clone(), |rest| format!("a{rest}"));
            return match nearest(&spelled, names()) {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None => format!("the functions are {}", names().collect::<Vec<_>>().join(", ")),
            };
        }
    };
    format!("write {instead}")
}

/// What other languages mean by a second argument to a function that has one here.
pub(super) fn for_second_argument(function: Function) -> Option<String> {
    let Function::Unary(op) = function else { return None };
    match op {
        Unary::Round | Unary::Floor | Unary::Ceil => {
            Some(format!("to keep n decimals `{}(x * 10^n) / 10^n`", op.name()))
        }
        Unary::Library(Library::Ln) => Some("for another base `ln(x)/ln(base)`".into()),
        Unary::Library(Library::Atan) => Some("for the angle of a point `atan2(y, x)`".into()),
        _ => None,
    }
}

/// Two variables whose names, run together, make `name`.
fn product<'n>(name: &'n str, variables: &Variables) -> Option<(&'n str, &'n str)> {
    let mut splits = name.char_indices().take(MAX_NAME).map(|(offset, _)| name.split_at(offset));
    splits.find(|(left, right)| variables.find(left).is_some() && variables.find(right).is_some())
}

/// The first of the nearest candidates, ignoring case, if it is near enough to be a slip.
fn nearest<'c>(name: &str, candidates: impl Iterator<Item = &'c str>) -> Option<&'c str> {
    let length = name.chars().count();
    if length > MAX_NAME {
        return None;
    }
    let name = name.to_lowercase();
    candidates
        .filter(|candidate| candidate.len() <= 4 * MAX_NAME)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= (length + 1) / 3)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}
