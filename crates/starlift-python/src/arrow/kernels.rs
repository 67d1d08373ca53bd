//! Each function of `starlift.arrow`, on one chunk. A null stays null.

use std::sync::Arc;

use arrow_array::{
    Array, BooleanArray, Int32Array, Int64Array, LargeListArray, StructArray, make_array,
};
use arrow_buffer::{BooleanBufferBuilder, NullBuffer, OffsetBuffer};
use arrow_data::ArrayData;
use arrow_schema::{ArrowError, Field};
use starlift::internal::engine::{Anchor, Cursor, Engine, RowFilter, Rules, UNSET};

use super::rows::Rows;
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
    Text(Vec<u8>),
    Group(usize),
}

/// Room for the groups of a match, or with `has_groups` off, for its span alone.
fn slots_for(program: &Program, has_groups: bool) -> Vec<usize> {
    vec![UNSET; if has_groups { program.engine().slot_count() } else { 2 }]
}

/// Calls `each` with the slots of the first `most` matches in `text`.
#[inline(always)]
fn each_match(
    program: &Program,
    text: &[u8],
    slots: &mut [usize],
    most: usize,
    mut each: impl FnMut(&[usize]),
) {
    let engine = program.engine_for(text);
    if most == 1 {
        let search = engine.screen(text, 0, Anchor::None);
        if search.and_then(|search| engine.captures(text, search, slots)).is_some() {
            each(slots);
        }
        return;
    }
    let mut cursor = Cursor::new(0);
    for _ in 0..most {
        let Some(_) = engine.next_into(text, &mut cursor, slots) else { break };
        each(slots);
    }
}

pub fn contains(rows: &Rows<'_>, program: &Program) -> Outcome {
    let mut found = BooleanBufferBuilder::new(rows.len());
    found.append_n(rows.len(), false);
    rows.candidates(program.row_filter(), |row, text| {
        if program.engine_for(text).is_match(text, 0) {
            found.set_bit(row, true);
        }
    });
    Ok(BooleanArray::new(found.finish(), rows.nulls()).into_data())
}

pub fn count(rows: &Rows<'_>, program: &Program) -> Outcome {
    let mut counts = vec![0; rows.len()];
    rows.candidates(program.row_filter(), |row, text| {
        let mut count = 0;
        each_match(program, text, &mut [UNSET; 2], usize::MAX, |_| count += 1);
        counts[row] = count;
    });
    Ok(Int64Array::new(counts.into(), rows.nulls()).into_data())
}

/// The selected groups of many matches.
struct Extracts<'a> {
    selection: &'a Selection,
    /// A group's number, and its texts.
    columns: Vec<(usize, Strings<'a>)>,
    is_match: BooleanBufferBuilder,
}

impl<'a> Extracts<'a> {
    fn new(rows: &'a Rows<'a>, selection: &'a Selection) -> Extracts<'a> {
        let groups = match selection {
            Selection::Group(group) => *group..=*group,
            Selection::Fields(names) => 1..=names.len(),
        };
        let columns = groups.map(|group| (group, Strings::new(rows))).collect();
        Extracts { selection, columns, is_match: BooleanBufferBuilder::new(rows.len()) }
    }

    fn slots(&self, program: &Program) -> Vec<usize> {
        slots_for(program, !matches!(self.selection, Selection::Group(0)))
    }

    /// Makes a match in `row` the entry at `index`. Any that are skipped are null.
    #[inline(always)]
    fn set(&mut self, index: usize, row: usize, text: &[u8], slots: &[usize]) {
        for (group, strings) in &mut self.columns {
            if let Some(part) = span(slots, *group) {
                strings.pad(index);
                strings.push_part(row, text, part);
            }
        }
        if let Selection::Fields(_) = self.selection {
            self.is_match.advance(index - self.is_match.len());
            self.is_match.append(true);
        }
    }

    fn finish(mut self, len: usize) -> Outcome {
        let mut arrays = self.columns.into_iter().map(|(_, mut strings)| {
            strings.pad(len);
            strings.finish()
        });
        let Selection::Fields(names) = self.selection else {
            return arrays.next().expect("one group is selected");
        };
        let arrays = arrays.map(|array| array.map(make_array)).collect::<Result<Vec<_>, _>>()?;
        let fields = names
            .iter()
            .zip(&arrays)
            .map(|(name, array)| Field::new(name, array.data_type().clone(), true));
        self.is_match.resize(len);
        let nulls = NullBuffer::new(self.is_match.finish());
        Ok(StructArray::try_new(fields.collect(), arrays, Some(nulls))?.into_data())
    }
}

pub fn extract(rows: &Rows<'_>, program: &Program, selection: &Selection) -> Outcome {
    let mut extracts = Extracts::new(rows, selection);
    let mut slots = extracts.slots(program);
    rows.candidates(program.row_filter(), |row, text| {
        each_match(program, text, &mut slots, 1, |slots| extracts.set(row, row, text, slots));
    });
    extracts.finish(rows.len())
}

pub fn extract_all(rows: &Rows<'_>, program: &Program, selection: &Selection) -> Outcome {
    let mut extracts = Extracts::new(rows, selection);
    let (mut slots, mut starts, mut len) =
        (extracts.slots(program), Vec::with_capacity(rows.len() + 1), 0);
    rows.candidates(program.row_filter(), |row, text| {
        starts.resize(row + 1, len as i64);
        each_match(program, text, &mut slots, usize::MAX, |slots| {
            extracts.set(len, row, text, slots);
            len += 1;
        });
    });
    starts.resize(rows.len() + 1, len as i64);
    let items = make_array(extracts.finish(len)?);
    let field = Arc::new(Field::new_list_field(items.data_type().clone(), true));
    Ok(LargeListArray::try_new(field, OffsetBuffer::new(starts.into()), items, rows.nulls())?
        .into_data())
}

pub fn replace(rows: &Rows<'_>, program: &Program, parts: &[Part], most: usize) -> Outcome {
    let mut slots = slots_for(program, parts.iter().any(|part| matches!(part, Part::Group(1..))));
    let mut strings = Strings::new(rows);
    rows.candidates(program.row_filter(), |row, text| {
        let mut copied = None;
        each_match(program, text, &mut slots, most, |slots| {
            if copied.is_none() {
                strings.copy(row);
            }
            strings.write(&text[copied.unwrap_or(0)..slots[0]]);
            for part in parts {
                strings.write(match part {
                    Part::Text(text) => text,
                    Part::Group(group) => &text[span(slots, *group).unwrap_or(0..0)],
                });
            }
            copied = Some(slots[1]);
        });
        if let Some(copied) = copied {
            strings.write(&text[copied..]);
            strings.end_row();
        }
    });
    if strings.len() == 0 {
        return Ok(rows.array.clone());
    }
    strings.copy(rows.len());
    strings.finish()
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
        let of_empty = programs.iter().position(|program| program.engine_for(b"").is_match(b"", 0));
        Ok(Classes { rules: Rules::new(&all), filter: RowFilter::new(&all), of_empty })
    }
}

pub fn classify(rows: &Rows<'_>, classes: &Classes) -> Outcome {
    let (mut indices, mut is_known) = (vec![0; rows.len()], BooleanBufferBuilder::new(rows.len()));
    is_known.append_n(rows.len(), false);
    rows.candidates(classes.filter.as_ref(), |row, text| {
        let class =
            if text.is_empty() { classes.of_empty } else { classes.rules.first_matching(text) };
        if let Some(class) = class {
            indices[row] = class as i32;
            is_known.set_bit(row, true);
        }
    });
    Ok(Int32Array::new(indices.into(), Some(is_known.finish().into())).into_data())
}
