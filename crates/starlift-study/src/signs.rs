//! The signs that books use for the empty string and the empty set, and the characters that people
//! type for them because they look alike.

/// The signs that every reader here takes for the empty string.
pub const EPSILON: &str = "εϵλ";

/// Other forms of epsilon and lambda: capitals, phonetic and Cyrillic letters, the "element of"
/// signs, and the mathematical alphabets that a PDF gives when text is copied from it.
pub const LIKE_EPSILON: &str = "ΛɛƐℇєЄ∈∊϶ꞓ⋀𝛆𝜀𝜺𝝴𝞮𝛜𝜖𝝐𝞊𝟄𝛌𝜆𝝀𝝺𝞴𝚲𝛬";

/// The empty set, and the signs that look like it.
pub const EMPTY_SET: &str = "∅Øø⌀";

/// Whether a label that is read as one character may have been meant for the empty string. Some
/// courses write `$`, since it is on every keyboard.
pub fn may_mean_epsilon(label: &str) -> bool {
    label.parse().is_ok_and(|c: char| c == '$' || LIKE_EPSILON.contains(c) || EMPTY_SET.contains(c))
}

/// Whether a label is one of the signs of [`EPSILON`].
pub fn is_epsilon(label: &str) -> bool {
    label.parse().is_ok_and(|c: char| EPSILON.contains(c))
}
