//! Passes over the rows of a column that cannot match, without a call for each.
//!
//! The rows lie end to end in one buffer. One iteration finds the [`essence`] of the patterns in all of it,
//! at the speed of a long text. A row that holds a match is overlapped by one of those finds, so only such
//! rows are searched, each by itself. A find may cross rows; a match never does.

use std::ops::Range;

use starlift_automata::nfa::Options;
use starlift_plan::{Pipeline, essence};
use starlift_syntax::internal::{Hir, Parsed};

use super::{Cursor, Engine, tiers};

/// Tells which rows may hold a match.
#[derive(Debug)]
pub struct RowFilter(Engine);

impl RowFilter {
    /// The filter for all patterns of `engine`, if there is one worth running.
    pub fn new(engine: &Engine) -> Option<RowFilter> {
        let core = &engine.0;
        // An anchored search gives up on a row after a few bytes, where the filter would read them all.
        let bounds = core.prefilter.bounds();
        if bounds.at_start || bounds.at_end || super::Rules::suit(engine) {
            return None;
        }
        tiers::with_stack(|| {
            let essences = core.patterns().iter().map(|parsed| essence(&parsed.hir));
            let patterns = vec![Parsed::bare(Hir::alternation(essences.collect::<Option<_>>()?))];
            // What lies between the rows, or under a null, need not be UTF-8.
            let mut config = core.config.clone();
            config.syntax.utf8 = false;
            let options = Options { size_limit: config.size_limit, utf8: false, decodes: false };
            let pipeline = Pipeline::from_hir(patterns, options).ok()?;
            Some(RowFilter(Engine::around(pipeline, core.pattern_bytes, &config)))
        })
    }

    /// Calls `each` in order with the index of every row that may match. `rows` are ascending spans
    /// of `buffer` that do not overlap.
    pub fn candidates(&self, buffer: &[u8], rows: &[Range<usize>], mut each: impl FnMut(usize)) {
        let (Some(first), Some(last)) = (rows.first(), rows.last()) else { return };
        let (buffer, mut cursor, mut row) = (&buffer[..last.end], Cursor::new(first.start), 0);
        while let Some(found) = self.0.next(buffer, &mut cursor) {
            while rows[row].start < found.end {
                if rows[row].end > found.start {
                    each(row);
                }
                row += 1;
                if row == rows.len() {
                    return;
                }
            }
            cursor.at = cursor.at.max(rows[row].start);
        }
    }
}
