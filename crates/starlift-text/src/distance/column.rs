//! A column of an edit-distance table, 64 rows of it, held as the differences between neighbouring
//! cells. Those are -1, 0 or 1, so a bit or two a row holds them, and the carry of one addition
//! does the work of the table's chain of minima. Bit `i` is row `i` of the strip.

/// The height of a strip.
pub(crate) const ROWS: usize = u64::BITS as usize;

pub(crate) trait Column {
    /// What a strip tells the one below it about a column.
    type Carry: Copy;
    /// The table's left edge, which grows by one a row.
    const FIRST: Self;
    /// The table's top edge, which grows by one a column.
    const TOP: Self::Carry;

    /// Moves to the next column, whose symbol equals those of the rows in `equal`.
    fn advance(&mut self, equal: u64, carry: Self::Carry) -> Self::Carry;

    /// How much the distance grows down the rows in `rows`.
    fn growth(&self, rows: u64) -> isize;
}

/// Myers' bit-vector algorithm: the rows at which the distance is one more, or one less, than above.
pub(crate) struct Levenshtein {
    more: u64,
    less: u64,
}

impl Column for Levenshtein {
    /// Whether the cell on the strip's edge is one more, or one less, than the cell to its left.
    type Carry = (bool, bool);
    const FIRST: Self = Levenshtein { more: u64::MAX, less: 0 };
    const TOP: Self::Carry = (true, false);

    #[inline]
    fn advance(&mut self, equal: u64, (rises, falls): Self::Carry) -> Self::Carry {
        // The cells that equal their upper left neighbour: by a match, or down a run from one.
        let free = equal | u64::from(falls);
        let diagonal = ((free & self.more).wrapping_add(self.more) ^ self.more) | free | self.less;
        let rising = self.less | !(diagonal | self.more);
        let falling = self.more & diagonal;
        let carry = (rising >> (ROWS - 1) != 0, falling >> (ROWS - 1) != 0);
        let (rising, falling) = (rising << 1 | u64::from(rises), falling << 1 | u64::from(falls));
        self.more = falling | !(diagonal | rising);
        self.less = rising & diagonal;
        carry
    }

    fn growth(&self, rows: u64) -> isize {
        (self.more & rows).count_ones() as isize - (self.less & rows).count_ones() as isize
    }
}

/// The longest common subsequence, after Allison and Dix. It grows at the rows whose bit is clear;
/// there the distance by insertions and deletions falls by one, and elsewhere it rises by one.
pub(crate) struct Lcs {
    pub(crate) unmatched: u64,
}

impl Column for Lcs {
    /// The carry of the addition.
    type Carry = bool;
    const FIRST: Self = Lcs { unmatched: u64::MAX };
    const TOP: bool = false;

    #[inline]
    fn advance(&mut self, equal: u64, carry: bool) -> bool {
        let (sum, carry) = self.unmatched.carrying_add(self.unmatched & equal, carry);
        self.unmatched = sum | (self.unmatched & !equal);
        carry
    }

    fn growth(&self, rows: u64) -> isize {
        2 * (self.unmatched & rows).count_ones() as isize - rows.count_ones() as isize
    }
}
