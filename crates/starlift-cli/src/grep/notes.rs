//! Notes on patterns that are valid, but most likely mean something else to whoever wrote them.

use std::fmt::Display;
use std::io::{self, Write};

use starlift_syntax::internal::{Config, Token, tokens};

/// Prints to standard error the remark, if any. It changes neither results nor exit status.
pub fn tell(note: Option<impl Display>) {
    // If standard error is closed, there is nobody to tell.
    let _ = note.map(|note| writeln!(io::stderr(), "note: {note}"));
}

/// A note if the pattern uses an operator of POSIX's basic syntax, which is plain text here.
pub fn on_basic_syntax(pattern: &str) -> Option<String> {
    if !pattern.contains(r"\|") && !pattern.contains(r"\{") {
        return None;
    }
    let list = outside_classes(pattern);
    let text = |at: usize| list.get(at).map_or("", |token| &pattern[token.span()]);
    // `^\|`, `\|\|` and `\|+` can only be meant as bars.
    let is_operand = |at: usize| !["", r"\|", "^", "$", "|", "(", ")"].contains(&text(at));
    (1..list.len()).find_map(|at| match text(at) {
        r"\|" if is_operand(at - 1) || text(at - 1) == "$" => {
            let starts_branch = is_operand(at + 1) || text(at + 1) == "^";
            (starts_branch && list[at + 1].name() != "repeat").then(|| {
                r"\| matches a bar here; write a|b for either of two patterns, or [|] for a bar without this note".to_owned()
            })
        }
        r"\{" if text(at + 2) == r"\}" && is_count(text(at + 1)) => Some(format!(
            r"\{{{0}\}} matches braces here; write {{{0}}} to repeat, or [{{] for a brace without this note",
            text(at + 1)
        )),
        _ => None,
    })
}

/// A note if the pattern has a class such as `[:digit:]` without its outer brackets.
pub fn on_bare_class(pattern: &str) -> Option<String> {
    if !pattern.contains("[:") {
        return None;
    }
    let list = outside_classes(pattern);
    list.iter().filter(|token| token.name() == "class-open").find_map(|open| {
        let (name, _) = pattern[open.span().start..].strip_prefix("[:")?.split_once(":]")?;
        let nested = format!("[[:{name}:]]");
        let inner = tokens(&nested, &Config::default()).ok()?.list;
        (inner.len() == 3 && inner[1].name() == "posix-class").then(|| {
            format!("[:{name}:] matches a colon or a letter of \"{name}\"; the class is {nested}")
        })
    })
}

/// The pattern's tokens, with each class cut down to its opening bracket.
fn outside_classes(pattern: &str) -> Vec<Token> {
    let mut list = tokens(pattern, &Config::default()).map_or(Vec::new(), |tokens| tokens.list);
    let mut depth = 0;
    list.retain(|token| {
        let is_outside = depth == 0;
        depth += i32::from(token.name() == "class-open") - i32::from(token.name() == "class-close");
        is_outside
    });
    list
}

fn is_count(text: &str) -> bool {
    let digits = text.replacen(',', "", 1);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// A note if a replacement names a group that the pattern lacks, which stands for nothing. The usual
/// cause is `$1_x`, which names the group `1_x`.
pub fn on_template<'n>(
    template: &str,
    groups: impl Iterator<Item = Option<&'n str>>,
) -> Option<String> {
    let groups = Vec::from_iter(groups);
    let reference = starlift::Regex::new(r"\$\$|\$([0-9A-Za-z_]+)|\$\{([^}]*)\}").ok()?;
    let mut names = reference.captures_iter(template).filter_map(|c| c.get(1).or(c.get(2)));
    let missing = names.find(|name| match name.as_str().parse::<usize>() {
        Ok(index) => index >= groups.len(),
        Err(_) => !groups.contains(&Some(name.as_str())),
    })?;
    Some(format!(
        "the pattern has no group {}, so nothing is put in its place; write ${{1}}x for a group \
         before a letter, and $$ for a dollar sign",
        missing.as_str()
    ))
}
