//! Turning text into a pattern that matches it.

/// The characters with a meaning of their own: anywhere, in a class, or under the `x` flag.
const SPECIAL: &str = r"\.+*?()|[]{}^$#&-~";

/// Returns a pattern that matches `pattern` literally, by escaping every special character.
///
/// White space is left as it is, so the `x` flag still ignores it.
///
/// ```
/// assert_eq!(starlift::escape("1+1 (approx.)"), r"1\+1 \(approx\.\)");
/// ```
pub fn escape(pattern: &str) -> String {
    let mut escaped = String::with_capacity(pattern.len());
    for c in pattern.chars() {
        if SPECIAL.contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}
