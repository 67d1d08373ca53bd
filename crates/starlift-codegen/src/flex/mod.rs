//! A flex file that is given for a lexer's file. It is not compiled, since its actions are C, but the
//! message shows its rules in our form.

mod action;
mod pattern;

use std::collections::HashMap;
use std::fmt::Write;

pub use self::action::after_block;
use self::pattern::{not_empty, split_pattern, translate};
use crate::LineError;
use crate::definitions::is_name;

/// More than anyone would copy from a message.
const MAX_SHOWN: usize = 1000;

struct FlexRule<'t> {
    /// Such as `<COMMENT>`, unless it is for the initial state.
    condition: Option<&'t str>,
    /// `None` if it has no form here.
    pattern: Option<String>,
    written: &'t str,
    action: &'t str,
}

/// The error for `text`, if that is a file of flex or yacc.
pub(crate) fn refusal(text: &str) -> Option<LineError> {
    let text = format!(
        "\n{}\n",
        text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")
    );
    let (head, body) = text.split_once("\n%%")?;
    let line = head.matches('\n').count() + 1;
    if ["\n%token", "\n%left", "\n%type", "\n%union"].iter().any(|sign| head.contains(sign)) {
        let cause =
            "this is a yacc grammar, which `starlift parse` reads; a line here is `name = pattern`";
        return Some(LineError { line, cause: cause.into() });
    }
    let ignores_case = head.lines().any(|line| {
        line.starts_with("%option")
            && (line.contains("case-insensitive") || line.contains("caseless"))
    });
    let rules = rules(body.split_once('\n')?.1, &definitions(head));
    let mut cause =
        "this is a flex file, and a line here is `name = pattern`. Without their actions, \
                     its rules are:\n"
            .to_owned();
    let any_returns = rules.iter().any(|rule| returned(rule.action).is_some());
    let mut uses = HashMap::new();
    for (index, rule) in rules.iter().enumerate().take(MAX_SHOWN) {
        // The action `|` is that of the next rule.
        let action = rules[index..]
            .iter()
            .map(|rule| rule.action)
            .find(|&action| action != "|")
            .unwrap_or_default();
        let code = action.split("/*").next().unwrap_or_default();
        let is_idle = !code.contains(char::is_alphanumeric);
        let (skip, name) = match returned(action) {
            Some(name) if is_name(name) => ("", name),
            None if is_idle || any_returns && rule.written != "." && !action.contains("return") => {
                ("skip ", "ignored")
            }
            _ => ("", "token"),
        };
        let count = uses.entry(name.to_lowercase()).and_modify(|count| *count += 1).or_insert(1);
        let number = if *count == 1 { String::new() } else { format!("_{count}") };
        let case = if ignores_case { "(?i)" } else { "" };
        _ = match (rule.condition, &rule.pattern) {
            (_, None) => write!(cause, "\n# no form here: {}", rule.written),
            (None, Some(pattern)) => write!(cause, "\n{skip}{name}{number} = {case}{pattern}"),
            (Some(condition), Some(pattern)) => {
                write!(
                    cause,
                    "\n# in a lexer of its own for {condition}: {skip}{name}{number} = {case}{pattern}"
                )
            }
        };
    }
    if rules.len() > MAX_SHOWN {
        _ = write!(cause, "\n# and {} more", rules.len() - MAX_SHOWN);
    }
    Some(LineError { line, cause })
}

/// The named patterns of the first section.
fn definitions(head: &str) -> HashMap<&str, &str> {
    let mut end_of_code = None;
    let lines = head.lines().filter(|line| {
        let was_code = end_of_code.is_some();
        end_of_code = end_of_code.or(match line.get(..2) {
            Some("%{") => Some("%}"),
            Some("/*") => Some("*/"),
            _ => None,
        });
        end_of_code.take_if(|end| line.contains(*end));
        !was_code
    });
    let pairs = lines.filter_map(|line| line.split_once([' ', '\t']));
    pairs.map(|(name, rest)| (name, split_pattern(rest.trim_start()).0)).collect()
}

fn rules<'t>(mut rest: &'t str, definitions: &HashMap<&str, &str>) -> Vec<FlexRule<'t>> {
    // The condition of `<NAME>{ ... }`, inside which rules may be indented.
    let (mut rules, mut scope) = (Vec::new(), None);
    while let Some((line, mut after)) = rest.split_once('\n').filter(|_| !rest.starts_with("%%")) {
        let start = line.trim_start();
        if let Some((_, end)) =
            [("%{", "%}"), ("/*", "*/")].iter().find(|code| start.starts_with(code.0))
        {
            after = rest.split_once(end).map_or("", |(_, after)| after);
        } else if scope.is_some() && start.trim_end() == "}" {
            scope = None;
        } else if !start.is_empty() && (scope.is_some() || start == line) {
            let has_condition = start.starts_with('<') && !start.starts_with("<<");
            let (condition, start) =
                start.split_at(start.find('>').filter(|_| has_condition).map_or(0, |end| end + 1));
            let (written, action) = split_pattern(start);
            let mut action = action.trim_start();
            if written == "{" || written.is_empty() {
                // The brace may have a line of its own.
                scope = if condition.is_empty() { scope } else { Some(condition) };
            } else {
                let code = &rest[line.len() - action.len()..];
                if action.starts_with('{') {
                    let end = after_block(code).unwrap_or_default();
                    action = &code[..code.len() - end.len()];
                    after = end.split_once('\n').map_or("", |(_, after)| after);
                }
                let is_initial = |condition: &&str| {
                    condition.is_empty() || condition.contains("INITIAL") || *condition == "<*>"
                };
                let condition =
                    Some(scope.unwrap_or(condition)).filter(|condition| !is_initial(condition));
                let pattern =
                    translate(&not_empty(written), definitions, 0).filter(|_| written != "<<EOF>>");
                rules.push(FlexRule { condition, pattern, written, action: action.trim_end() });
            }
        }
        rest = after;
    }
    rules
}

/// The word that an action returns, such as `NUMBER`.
fn returned(action: &str) -> Option<&str> {
    let value = action.rsplit_once("return")?.1.split(';').next()?;
    Some(value.trim_matches(|c: char| c.is_whitespace() || "()".contains(c)))
}
