//! The 32-bit indices of the automata.

use std::fmt;

macro_rules! index {
    ($(#[$doc:meta])* $name:ident, $prefix:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// Wraps an index. Every construction stops at its budget long before this panics.
            #[inline]
            pub fn new(index: usize) -> $name {
                $name(u32::try_from(index).expect("budgets keep indices within 32 bits"))
            }

            /// The index.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, concat!($prefix, "{}"), self.0)
            }
        }
    };
}

index!(
    /// A state of an NFA.
    NfaId, "n"
);
index!(
    /// A state of a DFA.
    StateId, "s"
);
index!(
    /// One of the patterns that were compiled together. Lower ones have priority.
    PatternId, "#"
);
index!(
/// A question about the text, among all that one pattern or set asks.
QuestionId, "q");
index!(
    /// A capture position: slot `2g` is where group `g` starts, and `2g + 1` where it ends.
    Slot, "slot"
);
index!(
    /// A variable of a tagged DFA, which holds a position that may end up in a slot.
    Register, "r"
);
