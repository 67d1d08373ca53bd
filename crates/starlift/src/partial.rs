//! The answer about a text that may not be finished.

/// How an unfinished text stands with a pattern, from
/// [`Regex::partial_match`](crate::Regex::partial_match).
///
/// ```
/// use starlift::{PartialMatch, Regex};
///
/// let color = match Regex::new(r"\d{5}")?.partial_match("902") {
///     PartialMatch::Complete => "green",
///     PartialMatch::Incomplete => "grey",
///     PartialMatch::Impossible => "red",
/// };
/// assert_eq!(color, "grey");
/// # Ok::<(), starlift::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PartialMatch {
    /// The pattern matches the whole text as it is.
    Complete,
    /// It does not, but it could match once more text is added.
    Incomplete,
    /// It matches no text that begins this way.
    Impossible,
}
