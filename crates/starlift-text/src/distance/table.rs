//! The whole table of Wagner and Fischer, one cell at a time, for those who want to look at it.
//!
//! Cell `(i, j)` is the distance from the first `i` characters of one string to the first `j` of
//! the other. The table is also a graph, the edit graph: a step down deletes a character, a step
//! right inserts one, and a diagonal step keeps or replaces one. A cheapest path from corner to
//! corner is a shortest way to edit. It takes O(mn) time and space.

/// A step through the edit graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Move {
    /// Diagonally, between equal characters. It costs nothing, and every other move costs 1.
    Keep,
    /// Diagonally, between different characters.
    Replace,
    /// Down: a character of the first string goes.
    Delete,
    /// Right: a character of the second string comes in.
    Insert,
}

impl Move {
    /// How many rows and columns it advances.
    pub fn advance(self) -> (usize, usize) {
        (usize::from(self != Move::Insert), usize::from(self != Move::Delete))
    }
}

/// The distances between all prefixes of two strings.
///
/// ```
/// use starlift_text::distance::{Move, Table};
///
/// let table = Table::levenshtein("cat", "at");
/// assert_eq!(table.cell(3, 2), 1);
/// assert_eq!(table.path(), [Move::Delete, Move::Keep, Move::Keep]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    a: Vec<char>,
    b: Vec<char>,
    may_replace: bool,
    rows: Vec<Vec<usize>>,
}

impl Table {
    /// The table of [`levenshtein`](super::levenshtein), with `a` down the side.
    pub fn levenshtein(a: &str, b: &str) -> Table {
        Table::fill(a, b, true)
    }

    /// The table of [`indel`](super::indel), with `a` down the side.
    pub fn indel(a: &str, b: &str) -> Table {
        Table::fill(a, b, false)
    }

    /// The distance between the first `i` characters of `a` and the first `j` of `b`.
    ///
    /// # Panics
    ///
    /// If a string is shorter than that.
    pub fn cell(&self, i: usize, j: usize) -> usize {
        self.rows[i][j]
    }

    /// The moves that lead into cell `(i, j)`: the edges of the edit graph.
    pub fn moves_into(&self, i: usize, j: usize) -> impl Iterator<Item = Move> + use<> {
        let diagonal = match i > 0 && j > 0 {
            true if self.a[i - 1] == self.b[j - 1] => Some(Move::Keep),
            inside => (inside && self.may_replace).then_some(Move::Replace),
        };
        [diagonal, (j > 0).then_some(Move::Insert), (i > 0).then_some(Move::Delete)]
            .into_iter()
            .flatten()
    }

    /// A cheapest path from the first cell to the last, found by walking back from the last.
    pub fn path(&self) -> Vec<Move> {
        let (mut i, mut j, mut path) = (self.a.len(), self.b.len(), Vec::new());
        while let Some((_, step)) = self.cheapest_into(i, j) {
            path.push(step);
            (i, j) = (i - step.advance().0, j - step.advance().1);
        }
        path.reverse();
        path
    }

    fn fill(a: &str, b: &str, may_replace: bool) -> Table {
        let (a, b): (Vec<_>, Vec<_>) = (a.chars().collect(), b.chars().collect());
        let rows = vec![vec![0; b.len() + 1]; a.len() + 1];
        let mut table = Table { a, b, may_replace, rows };
        for i in 0..=table.a.len() {
            for j in 0..=table.b.len() {
                table.rows[i][j] = table.cheapest_into(i, j).map_or(0, |(cost, _)| cost);
            }
        }
        table
    }

    /// The least cost of reaching a cell, and the last move on that way. The first cell has none.
    fn cheapest_into(&self, i: usize, j: usize) -> Option<(usize, Move)> {
        let priced = self.moves_into(i, j).map(|step| {
            let (down, right) = step.advance();
            (self.rows[i - down][j - right] + usize::from(step != Move::Keep), step)
        });
        priced.min_by_key(|&(cost, _)| cost)
    }
}
