//! Hints for patterns written out of another habit: a shell's glob, a Windows path, Perl's escapes.
//! Where it can, a hint gives the very text to write.

use std::ops::Range;

use super::Cause;

/// A longer glob or repetition is not rewritten, so that the hint stays on one line.
const MAX_REWRITTEN: usize = 32;

/// A better hint than the usual one for `cause`, if the pattern shows what was meant.
pub(super) fn hint(cause: Cause, pattern: &str, span: Range<usize>) -> Option<String> {
    if is_windows_path(pattern) && pattern.get(..span.end)?.contains('\\') {
        let hint = r"this looks like a Windows path: write `\\` for each `\`, or search for plain text with `escape` or grep's `-F`";
        return Some(hint.into());
    }
    let (faulty, rest) = (pattern.get(span.clone())?, &pattern[span.end..]);
    match cause {
        Cause::NothingToRepeat if span.start == 0 => glob(pattern),
        Cause::EscapeOctal => {
            let code = u32::from_str_radix(&faulty[1..], 8).ok()?;
            Some(format!("write {}, or turn on the builder's option `octal`", hexadecimal(code)))
        }
        Cause::EscapeOfPerl => perl(faulty, rest),
        Cause::RepeatAmbiguous => possessive(faulty),
        _ => None,
    }
}

/// A drive or a server, then nothing that only a regex would have.
fn is_windows_path(pattern: &str) -> bool {
    let has_root = match pattern.as_bytes() {
        [drive, b':', b'\\', next @ ..] => {
            drive.is_ascii_alphabetic() && next.first() != Some(&b'\\')
        }
        [b'\\', b'\\', server, ..] => server.is_ascii_alphabetic(),
        _ => false,
    };
    has_root && !pattern.contains(['+', '?', '|', '[', '^', '{'])
}

fn glob(pattern: &str) -> Option<String> {
    let fits = |c: char| c.is_alphanumeric() || "*?./_-{,}[]".contains(c);
    if !pattern.starts_with('*')
        || !pattern.chars().all(fits)
        || pattern.trim_matches('*').is_empty()
    {
        return None;
    }
    let regex = match pattern.len() <= MAX_REWRITTEN && !pattern.contains(['{', '}', '[', ']']) {
        true => {
            let pattern = pattern.replace("**/", "*").replace("**", "*").replace('.', r"\.");
            format!("`^{}$`", pattern.replace('?', ".").replace('*', ".*").replace(".*.*", ".*"))
        }
        false => r"`.*` for any text and `\.` for a dot".into(),
    };
    Some(format!(r"this looks like a glob: in a regex, write {regex}; `\*` matches a star"))
}

fn possessive(repetition: &str) -> Option<String> {
    let fits = |inner: &&str| inner.len() <= MAX_REWRITTEN && !inner.contains(char::is_control);
    let inner = repetition.strip_suffix('+').filter(fits)?;
    Some(format!(
        "write `(?>{inner})` if it is or `(?:{inner})+` if not, or choose `Dialect::Pcre` or `--dialect pcre`"
    ))
}

/// `rest` is what follows the escape.
fn perl(escape: &str, rest: &str) -> Option<String> {
    let hint = match escape.as_bytes()[1..] {
        [b'c', letter] => {
            let code = u32::from(letter.to_ascii_uppercase() ^ 0x40);
            return Some(format!("for this control character, write {}", hexadecimal(code)));
        }

        [b'V'] => r"for anything but vertical space, write `[^\n-\r\x85\u2028\u2029]`",

        [b'N'] if !rest.starts_with('{') => r"for anything but a newline, write `[^\n]`",

        [b'G'] => r"search the rest of the text, with `\A` in its place",
        [b'X'] => r"for a character with its combining marks, write `\PM\pM*`",
        [b'C'] => "for any one byte, write `(?s-u:.)` and search bytes",
        _ => return None,
    };
    Some(hint.into())
}

fn hexadecimal(code: u32) -> String {
    if code <= 0xFF { format!(r"`\x{code:02X}`") } else { format!(r"`\x{{{code:X}}}`") }
}
