//! Finds the end of an action of flex or yacc.

/// What follows the block of C with which `code` begins. Braces in strings and comments do not count.
pub fn after_block(code: &str) -> Option<&str> {
    let (mut rest, mut depth) = (code, 0);
    loop {
        let (sign, after) = rest[rest.find(['{', '}', '"', '\'', '/'])?..].split_at(1);
        rest = match sign {
            "{" | "}" => {
                depth += if sign == "{" { 1 } else { -1 };
                after
            }
            "/" if after.starts_with('*') => after[1..].split_once("*/")?.1,
            "/" if after.starts_with('/') => after.split_once('\n')?.1,
            "/" => after,
            "'" => after_literal(after, true).unwrap_or(after),
            _ => after_literal(after, false).or_else(|| Some(after.split_once('\n')?.1))?,
        };
        if depth == 0 {
            return Some(rest);
        }
    }
}

/// What follows a string or a character, given what follows its opening quote. A lone apostrophe, as in
/// `1'000`, opens none.
pub(super) fn after_literal(text: &str, is_character: bool) -> Option<&str> {
    let (close, most) = if is_character { ('\'', r"\U0010FFFF'".len()) } else { ('"', usize::MAX) };
    let mut chars = text.chars();
    for _ in 0..most {
        match chars.next()? {
            '\\' => _ = chars.next(),
            '\n' => break,
            c if c == close => return Some(chars.as_str()),
            _ => {}
        }
    }
    None
}
