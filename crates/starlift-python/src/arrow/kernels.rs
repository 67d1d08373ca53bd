//! Each function of `starlift.arrow`, on one chunk. A null stays null.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::{
    Array, BooleanArray, Int32Array, Int64Array, LargeListArray, StructArray, make_array,
};
use arrow_buffer::{BooleanBuffer, Buffer, OffsetBuffer};
use arrow_data::ArrayData;
use arrow_schema::{ArrowError, Field};
use starlift::internal::engine::{Anchor, Engine, RowFilter, Rules};

use super::rows::{Row, Rows};
use super::scan::{self, Wanted};
use super::strings::Strings;
use crate::re::{Program, span};

pub type Outcome = Result<ArrayData, ArrowError>;

/// What to take from each match.
pub enum Selection {
    /// The text of one group.
    Group(usize),
    /// A struct with every group, under these names.
    Fields(Vec<String>),
}

/// A part of a replacement.
pub enum Part {
    /// Some text, padded, and its own length.
    Text(Vec<u8>, usize),
    Group(usize),
}

impl Part {
    pub fn text(text: &[u8]) -> Part {
        Part::Text(Strings::padded(text), text.len())
    }
}

/// A bit for each row, clear unless it has been set.
#[derive(Default)]
struct Bits(Vec<u8>);

impl Bits {
    #[inline(always)]
    fn set(&mut self, index: usize) {
        if index / 8 >= self.0.len() {
            self.0.resize(2 * (index / 8 + 1), 0);
        }
        self.0[index / 8] |= 1 << (index % 8);
    }

    fn finish(mut self, len: usize) -> BooleanBuffer {
        self.0.resize(len.div_ceil(8), 0);
        BooleanBuffer::new(Buffer::from_vec(self.0), 0, len)
    }
}

fn wanted(program: &Program, most: usize, has_groups: bool) -> Wanted {
    Wanted::Matches { most, slots: if has_groups { program.engine().slot_count() } else { 2 } }
}

pub fn contains(rows: &Rows<'_>, program: &Program) -> Outcome {
    let mut found = Bits::default();
    scan::matches(rows, program, Wanted::Any, |row, _| found.set(row.index));
    Ok(BooleanArray::new(found.finish(rows.len()), rows.nulls()).into_data())
}

pub fn fullmatch(rows: &Rows<'_>, program: &Program) -> Outcome {
    let mut found = Bits::default();
    scan::candidates(rows, None, |row| {
        if program.engine_for_row(row.text()).first_into(row.text(), 0, Anchor::Both, &mut [0; 2]) {
            found.set(row.index);
        }
    });
    Ok(BooleanArray::new(found.finish(rows.len()), rows.nulls()).into_data())
}

pub fn count(rows: &Rows<'_>, program: &Program) -> Outcome {
    let mut counts = vec![0; rows.len()];
    scan::matches(rows, program, wanted(program, usize::MAX, false), |row, _| {
        counts[row.index] += 1
    });
    Ok(Int64Array::new(counts.into(), rows.nulls()).into_data())
}

/// The selected groups of many matches.
struct Extracts<'a> {
    selection: &'a Selection,
    /// A group's number, its texts, and which of those are not null.
    columns: Vec<(usize, Strings<'a>, Bits)>,
}

impl<'a> Extracts<'a> {
    fn new(rows: &'a Rows<'a>, selection: &'a Selection) -> Extracts<'a> {
        let groups = match selection {
            Selection::Group(group) => *group..=*group,
            Selection::Fields(names) => 1..=names.len(),
        };
        let columns = groups.map(|group| (group, Strings::new(rows), Bits::default())).collect();
        Extracts { selection, columns }
    }

    fn wanted(&self, program: &Program, most: usize) -> Wanted {
        wanted(program, most, !matches!(self.selection, Selection::Group(0)))
    }

    /// Makes a match in `row` the entry at `index`. Any that are skipped are null.
    #[inline(always)]
    fn set(&mut self, index: usize, row: Row<'_>, slots: &[usize]) {
        for (group, strings, is_valid) in &mut self.columns {
            if let Some(part) = span(slots, *group) {
                strings.pad(index);
                strings.push_part(row, part);
                is_valid.set(index);
            }
        }
    }

    fn finish(self, len: usize) -> Outcome {
        let mut arrays = self.columns.into_iter().map(|(_, mut strings, is_valid)| {
            strings.pad(len);
            strings.finish(Some(is_valid.finish(len).into()))
        });
        let Selection::Fields(names) = self.selection else {
            return arrays.next().expect("one group is selected");
        };
        let arrays = arrays.map(|array| array.map(make_array)).collect::<Result<Vec<_>, _>>()?;
        let fields = names
            .iter()
            .zip(&arrays)
            .map(|(name, array)| Field::new(name, array.data_type().clone(), true));
        // Without a match each field is null. A struct with nulls of its own could not be read as a table.
        Ok(StructArray::try_new(fields.collect(), arrays, None)?.into_data())
    }
}

pub fn extract(rows: &Rows<'_>, program: &Program, selection: &Selection) -> Outcome {
    let mut extracts = Extracts::new(rows, selection);
    let wanted = extracts.wanted(program, 1);
    scan::matches(rows, program, wanted, |row, slots| extracts.set(row.index, row, slots));
    extracts.finish(rows.len())
}

pub fn extract_all(rows: &Rows<'_>, program: &Program, selection: &Selection) -> Outcome {
    let mut extracts = Extracts::new(rows, selection);
    let (wanted, mut starts, mut len) =
        (extracts.wanted(program, usize::MAX), vec![0; rows.len() + 1], 0);
    scan::matches(rows, program, wanted, |row, slots| {
        extracts.set(len, row, slots);
        len += 1;
        starts[row.index + 1] = len as i64;
    });
    // The list of a row without matches ends where the one before it does.
    starts.iter_mut().fold(0, |before, end| {
        *end = before.max(*end);
        *end
    });
    lists(rows, starts, extracts.finish(len)?)
}

/// A list for each row, from its start in `items` to that of the next.
fn lists(rows: &Rows<'_>, starts: Vec<i64>, items: ArrayData) -> Outcome {
    let items = make_array(items);
    let field = Arc::new(Field::new_list_field(items.data_type().clone(), true));
    let lists =
        LargeListArray::try_new(field, OffsetBuffer::new(starts.into()), items, rows.nulls());
    Ok(lists?.into_data())
}

/// The lists of `split`, as far as they are known.
struct Pieces<'a> {
    rows: &'a Rows<'a>,
    strings: Strings<'a>,
    is_valid: Bits,
    /// Where the list of each row begins, up to the first that is not finished.
    starts: Vec<i64>,
    /// That row, if it has had a match, and where its next piece begins.
    open: Option<(Row<'a>, usize)>,
}

impl Pieces<'_> {
    #[inline(always)]
    fn push(&mut self, row: Row<'_>, part: Option<Range<usize>>) {
        let index = self.strings.len();
        let Some(part) = part else { return self.strings.pad(index + 1) };
        self.strings.push_part(row, part);
        self.is_valid.set(index);
    }

    /// Finishes the rows before the one at `end`.
    fn finish_rows(&mut self, end: usize) {
        for index in self.starts.len() - 1..end {
            let whole = || self.rows.array.is_valid(index).then(|| (self.rows.get(index), 0));
            if let Some((row, from)) = self.open.take().or_else(whole) {
                self.push(row, Some(from..row.end));
            }
            self.starts.push(self.strings.len() as i64);
        }
    }
}

/// After each piece but the last come the texts of this many `groups`.
pub fn split(rows: &Rows<'_>, program: &Program, groups: usize, most: usize) -> Outcome {
    let (strings, is_valid) = (Strings::new(rows), Bits::default());
    let mut pieces = Pieces { rows, strings, is_valid, starts: vec![0], open: None };
    scan::matches(rows, program, wanted(program, most, groups > 0), |row, slots| {
        pieces.finish_rows(row.index);
        let from = pieces.open.map_or(row.start, |open| open.1);
        pieces.push(row, Some(from..slots[0]));
        (1..=groups).for_each(|group| pieces.push(row, span(slots, group)));
        pieces.open = Some((row, slots[1]));
    });
    pieces.finish_rows(rows.len());
    let is_valid = pieces.is_valid.finish(pieces.strings.len());
    lists(rows, pieces.starts, pieces.strings.finish(Some(is_valid.into()))?)
}

pub fn replace(rows: &Rows<'_>, program: &Program, parts: &[Part], most: usize) -> Outcome {
    let wanted = wanted(program, most, parts.iter().any(|part| matches!(part, Part::Group(1..))));
    // The row that is being rewritten, and how much of it has been.
    let (mut strings, mut open) = (Strings::new(rows), None::<(Row<'_>, usize)>);
    let close = |strings: &mut Strings<'_>, (row, copied): (Row<'_>, usize)| {
        strings.write(row.padded, copied..row.end);
        strings.end_row();
    };
    let only_byte = if let [Part::Text(text, 1)] = parts { Some(text[0]) } else { None };
    scan::matches(
        rows,
        program,
        wanted,
        #[inline(always)]
        |row, slots| {
            // Most matches of `\s+` are a space already, and a row that stays as it is need not be written.
            if slots[1] - slots[0] == 1 && only_byte == Some(row.padded[slots[0]]) {
                return;
            }
            let copied = match open {
                Some((last, copied)) if last.index == row.index => copied,
                _ => {
                    match open {
                        Some(last) => close(&mut strings, last),
                        None => strings.reserve(rows.text_len() + rows.text_len() / 8),
                    }
                    strings.copy(row.index);
                    row.start
                }
            };
            strings.write(row.padded, copied..slots[0]);
            for part in parts {
                match part {
                    Part::Text(text, len) => strings.write(text, 0..*len),
                    Part::Group(group) => {
                        strings.write(row.padded, span(slots, *group).unwrap_or(0..0))
                    }
                }
            }
            open = Some((row, slots[1]));
        },
    );
    let Some(last) = open else { return Ok(rows.array.clone()) };
    close(&mut strings, last);
    strings.copy(rows.len());
    strings.finish(rows.nulls())
}

pub fn repair(rows: &Rows<'_>) -> Outcome {
    let mut repaired = None;
    scan::candidates(rows, None, |row| {
        if str::from_utf8(row.text()).is_err() {
            let text = String::from_utf8_lossy(row.text());
            let strings = repaired.get_or_insert_with(|| Strings::new(rows));
            strings.copy(row.index);
            strings.write(text.as_bytes(), 0..text.len());
            strings.end_row();
        }
    });
    let Some(mut strings) = repaired else { return Ok(rows.array.clone()) };
    strings.copy(rows.len());
    strings.finish(rows.nulls())
}

/// Many patterns, of which the first that matches names a row's class.
pub struct Classes {
    rules: Rules,
    filter: Option<RowFilter>,
    /// The class of an empty row. Only a pattern's own program knows what `\B` does there.
    of_empty: Option<usize>,
}

impl Classes {
    pub fn new(programs: &[&Program]) -> Result<Classes, starlift::Error> {
        let patterns = programs.iter().map(|program| program.engine().patterns()[0].clone());
        let bytes = programs.iter().map(|program| program.source_len).sum();
        let syntax = programs.first().map(|program| program.syntax.clone()).unwrap_or_default();
        let all = Engine::from_hir(patterns.collect(), bytes, &syntax, usize::MAX)?;
        let of_empty =
            programs.iter().position(|program| program.engine_for_row(b"").is_match(b"", 0));
        Ok(Classes { rules: Rules::new(&all), filter: RowFilter::new(&all), of_empty })
    }
}

pub fn classify(rows: &Rows<'_>, classes: &Classes) -> Outcome {
    let (mut indices, mut is_known) = (vec![0; rows.len()], Bits::default());
    scan::candidates(rows, classes.filter.as_ref(), |row| {
        let class = if row.text().is_empty() {
            classes.of_empty
        } else {
            classes.rules.first_matching(row.text())
        };
        if let Some(class) = class {
            indices[row.index] = class as i32;
            is_known.set(row.index);
        }
    });
    Ok(Int32Array::new(indices.into(), Some(is_known.finish(rows.len()).into())).into_data())
}
