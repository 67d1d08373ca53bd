//! Takes a search through the rows of a chunk: many at once where that pays, and otherwise one by one.

use std::ops::Range;

use starlift::internal::engine::{Anchor, Cursor, JoinedRows, RowFilter, WorkloadHint, prefetch};

use super::rows::{Entries, Row, Rows};
use crate::re::Program;
use crate::signals;

/// The most rows in a batch. They are still in the cache when some of them are searched again.
const LONGEST_BATCH: usize = 1024;
/// The most bytes in a batch, so that a signal is answered in time.
const WIDEST_BATCH: usize = 4 << 20;
/// A row that is searched by itself takes as long as this many more of its bytes.
pub const STEPS_OF_ROW: usize = 32;
/// The work on single rows, and on the matches of one, is reported to `signals` in lots of this many steps.
const STEPS_TO_POLL: usize = 1 << 15;
/// Fewer rows are sooner searched one by one.
const SHORTEST_BATCH: usize = 8;
/// Reading past this many bytes of other rows costs about as much as a search of one's own.
const WIDEST_GAP: usize = 256;
/// After a batch that has not paid, rows are searched one by one: this many, doubled each time it happens again.
const REST: Range<usize> = 64..256 * LONGEST_BATCH;

/// Rows that follow each other in one buffer. Views that have been sorted or sampled do not.
struct RowBatch<'a> {
    rows: &'a Rows<'a>,
    buffer: usize,
    len: usize,
    spans: [Range<usize>; LONGEST_BATCH],
    indices: [usize; LONGEST_BATCH],
    /// The rows among them that lie in their views, and are searched one by one.
    loose: Vec<usize>,
}

impl<'a> RowBatch<'a> {
    /// Takes rows from `start` on, and returns the first that it has not.
    fn gather(&mut self, start: usize) -> usize {
        // Each arm gets a loop of its own, which does not ask for the layout again.
        match self.rows.entries {
            Entries::Small(offsets) => self.gather_from(Entries::Small(offsets), start),
            Entries::Large(offsets) => self.gather_from(Entries::Large(offsets), start),
            Entries::View(views) => self.gather_from(Entries::View(views), start),
        }
    }

    #[inline(always)]
    fn gather_from(&mut self, entries: Entries<'_>, start: usize) -> usize {
        let (nulls, mut end) =
            (self.rows.array.nulls(), self.rows.len().min(start + LONGEST_BATCH));
        let (mut count, mut current, mut last_end) = (0, 0, 0);
        let table = &self.rows.array.buffers()[0][entries.width() * self.rows.array.offset()..];
        self.loose.clear();
        for index in (start..end).filter(|&index| nulls.is_none_or(|nulls| nulls.is_valid(index))) {
            prefetch::upcoming(table, entries.width() * index);
            let (len, Some((buffer, offset))) = Rows::locate(entries, index) else {
                self.loose.push(index);
                continue;
            };
            let is_far = offset.wrapping_sub(last_end) > WIDEST_GAP
                || (offset + len).wrapping_sub(self.spans[0].start) > WIDEST_BATCH;
            if (buffer != current || is_far) && count > 0 {
                end = index;
                break;
            }
            (current, last_end) = (buffer, offset + len);
            (self.spans[count], self.indices[count]) = (offset..last_end, index);
            count += 1;
        }
        (self.len, self.buffer) = (count, current);
        end
    }

    fn text(&self) -> (&'a [u8], &[Range<usize>]) {
        (&self.rows.buffers[self.buffer], &self.spans[..self.len])
    }

    #[inline(always)]
    fn row(&self, buffer: &'a [u8], number: usize) -> Row<'a> {
        let Range { start, end } = self.spans[number];
        Row {
            index: self.indices[number],
            padded: buffer,
            start,
            end,
            place: Some((self.buffer, 0)),
        }
    }
}

/// The ways to search rows.
trait Search<'a> {
    /// Searches a row whose `start` is 0.
    fn one(&mut self, row: Row<'a>);

    /// Whether [`Search::many`] can be called.
    fn takes_batches(&self) -> bool;

    /// Searches a batch with its loose rows, in order, and says whether that has paid.
    fn many(&mut self, batch: &RowBatch<'a>) -> bool;

    /// Searches the first of the `loose` rows, up to the row `before`.
    #[inline(always)]
    fn catch_up(&mut self, rows: &'a Rows<'a>, loose: &mut &[usize], before: usize) {
        while let [index, rest @ ..] = *loose
            && *index < before
        {
            self.one(rows.get(*index));
            *loose = rest;
        }
    }

    /// [`Search::many`], behind a filter.
    fn filtered(&mut self, filter: &RowFilter, batch: &RowBatch<'a>) -> bool {
        let ((buffer, spans), mut loose, mut passed) = (batch.text(), &batch.loose[..], 0);
        filter.candidates(buffer, spans, |number| {
            self.catch_up(batch.rows, &mut loose, batch.indices[number]);
            self.one(batch.rows.get(batch.indices[number]));
            passed += 1;
        });
        self.catch_up(batch.rows, &mut loose, usize::MAX);
        // A row that passes is read twice.
        passed < batch.len / 4
    }

    fn all(&mut self, rows: &'a Rows<'a>) {
        let (spans, indices) = ([const { 0..0 }; _], [0; _]);
        let mut batch =
            Box::new(RowBatch { rows, buffer: 0, len: 0, spans, indices, loose: Vec::new() });
        let (mut start, mut rest, mut next_run, hint) = (0, REST.start, 0, WorkloadHint::default());
        while start < rows.len() {
            hint.update(start, rows.len() - start);
            if start >= next_run && rows.len() - start >= SHORTEST_BATCH && self.takes_batches() {
                let end = batch.gather(start);
                let is_run = batch.len >= SHORTEST_BATCH;
                start = if is_run { end } else { start };
                if is_run {
                    signals::poll(
                        batch.spans[batch.len - 1].end - batch.spans[0].start
                            + STEPS_OF_ROW * batch.len,
                    );
                }
                if is_run && self.many(&batch) {
                    rest = REST.start;
                    continue;
                }
                (next_run, rest) = (start + rest, REST.end.min(2 * rest));
            }
            let end = rows.len().min(
                start
                    + if next_run > start {
                        (next_run - start).min(LONGEST_BATCH)
                    } else {
                        LONGEST_BATCH
                    },
            );
            let mut steps = 0;
            for index in (start..end).filter(|&index| rows.array.is_valid(index)) {
                let row = rows.get(index);
                [0, 64].into_iter().for_each(|at| prefetch::upcoming(row.padded, at));
                self.one(row);
                steps += STEPS_OF_ROW + row.end;
                if steps >= STEPS_TO_POLL {
                    signals::poll(std::mem::take(&mut steps));
                }
            }
            signals::poll(steps);
            start = end;
        }
    }
}

struct Candidates<'s, F> {
    filter: Option<&'s RowFilter>,
    each: F,
}

impl<'a, F: FnMut(Row<'a>)> Search<'a> for Candidates<'_, F> {
    #[inline(always)]
    fn one(&mut self, row: Row<'a>) {
        (self.each)(row);
    }

    fn takes_batches(&self) -> bool {
        self.filter.is_some()
    }

    fn many(&mut self, batch: &RowBatch<'a>) -> bool {
        self.filter.is_some_and(|filter| self.filtered(filter, batch))
    }
}

/// Calls `each` in order with every row that is not null, but for some that `filter` rules out.
pub fn candidates<'a>(rows: &'a Rows<'a>, filter: Option<&RowFilter>, each: impl FnMut(Row<'a>)) {
    Candidates { filter, each }.all(rows);
}

/// What is wanted of each row.
#[derive(Clone, Copy)]
pub enum Wanted {
    /// Whether it has a match. The slots mean nothing.
    Any,
    /// Its first matches, with this many slots: two, or all.
    Matches { most: usize, slots: usize },
}

struct Matches<'s, F> {
    program: &'s Program,
    joined: Option<JoinedRows<'s>>,
    wanted: Wanted,
    slots: Vec<usize>,
    each: F,
}

impl<'a, F: FnMut(Row<'a>, &[usize])> Search<'a> for Matches<'_, F> {
    #[inline]
    fn one(&mut self, row: Row<'a>) {
        let (text, slots) = (row.text(), &mut self.slots[..]);
        let engine = self.program.engine_for_row(text);
        let is_found = match self.wanted {
            Wanted::Any => engine.is_match(text, 0),
            Wanted::Matches { most: 1, .. } => engine.first_into(text, 0, Anchor::None, slots),
            Wanted::Matches { most, .. } => {
                let (mut cursor, mut polled) = (Cursor::new(0), 0);
                for _ in 0..most {
                    if !engine.next_into(text, &mut cursor, slots) {
                        break;
                    }
                    (self.each)(row, slots);
                    if slots[1] - polled >= STEPS_TO_POLL {
                        signals::poll(slots[1] - std::mem::replace(&mut polled, slots[1]));
                    }
                }
                false
            }
        };
        if is_found {
            (self.each)(row, slots);
        }
    }

    fn takes_batches(&self) -> bool {
        self.joined.is_some() || self.program.row_filter().is_some()
    }

    fn many(&mut self, batch: &RowBatch<'a>) -> bool {
        let Some(joined) = self.joined else {
            return self.program.row_filter().is_some_and(|filter| self.filtered(filter, batch));
        };
        let most = if let Wanted::Matches { most, .. } = self.wanted { most } else { 1 };
        let ((buffer, spans), mut loose, mut slots) =
            (batch.text(), &batch.loose[..], self.slots.clone());
        let wasted = joined.matches(
            (buffer, spans),
            most,
            &mut slots,
            #[inline(always)]
            |number, slots| {
                self.catch_up(batch.rows, &mut loose, batch.indices[number]);
                (self.each)(batch.row(buffer, number), slots);
            },
        );
        self.catch_up(batch.rows, &mut loose, usize::MAX);
        wasted < batch.len / 2
    }
}

/// Calls `each` in order with a row and the slots of a match, for all that is `wanted`. The slots
/// are offsets in [`Row::padded`].
pub fn matches<'a>(
    rows: &'a Rows<'a>,
    program: &Program,
    wanted: Wanted,
    each: impl FnMut(Row<'a>, &[usize]),
) {
    let slots = vec![0; if let Wanted::Matches { slots, .. } = wanted { slots } else { 2 }];
    Matches { program, joined: JoinedRows::new(program.engine()), wanted, slots, each }.all(rows);
}
