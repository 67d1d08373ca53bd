//! Whether the brackets `()`, `[]` and `{}` of a text are balanced.
//!
//! No finite automaton can tell, since brackets nest without bound; a stack can. Each opening
//! bracket is pushed, and each closing one must pair with the top. That takes O(n) time. All other
//! characters are skipped, quotation marks too.

const PAIRS: [(u8, u8); 3] = [(b'(', b')'), (b'[', b']'), (b'{', b'}')];

/// The first fault in a text's brackets. Places are byte offsets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Imbalance {
    /// A closing bracket comes while none is open.
    Unopened {
        /// Where it is.
        close: usize,
    },
    /// A closing bracket is of another kind than the innermost open one.
    Mismatched {
        /// Where the open one is.
        open: usize,
        /// Where the closing one is.
        close: usize,
    },
    /// The text ends while a bracket is open.
    Unclosed {
        /// Where the innermost such bracket is.
        open: usize,
    },
}

/// The first fault in the brackets of `text`, or `None` if they are balanced.
///
/// ```
/// use starlift_text::brackets::{Imbalance, imbalance};
///
/// assert_eq!(imbalance("f(a[0], {b})"), None);
/// assert_eq!(imbalance("f(a[0)]"), Some(Imbalance::Mismatched { open: 3, close: 5 }));
/// ```
pub fn imbalance(text: &str) -> Option<Imbalance> {
    // Each open bracket's place, and the bracket that would close it.
    let mut stack: Vec<(usize, u8)> = Vec::new();
    for (at, byte) in text.bytes().enumerate() {
        if let Some(&(_, closer)) = PAIRS.iter().find(|pair| pair.0 == byte) {
            stack.push((at, closer));
        } else if PAIRS.iter().any(|pair| pair.1 == byte) {
            match stack.pop() {
                Some((_, closer)) if closer == byte => {}
                Some((open, _)) => return Some(Imbalance::Mismatched { open, close: at }),
                None => return Some(Imbalance::Unopened { close: at }),
            }
        }
    }
    stack.pop().map(|(open, _)| Imbalance::Unclosed { open })
}
