//! Takes a kernel through a column: through its dictionaries if it has any, and on several threads if it is large.

use std::collections::HashMap;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, StructArray, make_array};
use arrow_buffer::Buffer;
use arrow_data::{ArrayData, ByteView, MAX_INLINE_VIEW_LEN};
use arrow_schema::{ArrowError, DataType};
use arrow_select::{concat::concat, take::take};

use super::kernels::Outcome;
use super::rows::{Layout, Rows};
use super::scan::STEPS_OF_ROW;
use super::stream::Chunks;
use super::threads;

/// A thread pays for its start, and for the automata that it has to build, with this many bytes of text.
const LEAST_SHARE: usize = 2 << 20;
/// Rows differ in the time that they take, so each thread should get several pieces.
const PIECES_OF_THREAD: usize = 4;

/// The type of a column's texts.
pub fn value_type(column: &DataType) -> &DataType {
    if let DataType::Dictionary(_, values) = column { values } else { column }
}

/// A kernel, and what it is to run on.
pub struct Job<'a> {
    pub kernel: &'a (dyn Fn(&Rows<'_>) -> Outcome + Sync),
    pub layout: Layout,
    pub threads: usize,
}

impl Job<'_> {
    /// The result has the chunks of `column`.
    pub fn run(&self, column: &Chunks) -> Result<Chunks, ArrowError> {
        let empty = ArrayData::new_empty(value_type(&column.data_type));
        let data_type = (self.kernel)(&Rows::new(&empty, self.layout))?.data_type().clone();
        let arrays = match column.data_type {
            DataType::Dictionary(..) => self.on_dictionaries(&column.arrays)?,
            _ => self.on_texts(&column.arrays)?,
        };
        Ok(Chunks { data_type, arrays })
    }

    /// Searches each dictionary once, however many chunks in a row have it.
    fn on_dictionaries(&self, chunks: &[ArrayData]) -> Result<Vec<ArrayData>, ArrowError> {
        let (mut texts, mut uses) = (Vec::new(), Vec::new());
        for run in chunks.chunk_by(|a, b| a.child_data()[0].ptr_eq(&b.child_data()[0])) {
            // A slice keeps the whole dictionary, and then its own rows may be fewer.
            let values = &run[0].child_data()[0];
            let is_decoded = run.iter().map(ArrayData::len).sum::<usize>() < values.len();
            texts.extend((!is_decoded).then(|| values.clone()));
            for chunk in run {
                let keys =
                    make_array(make_array(chunk.clone()).as_any_dictionary().keys().to_data());
                if is_decoded {
                    texts.push(gather(&make_array(values.clone()), &keys)?.into_data());
                }
                uses.push((texts.len() - 1, (!is_decoded).then_some(keys)));
            }
        }
        let results = Vec::from_iter(self.on_texts(&texts)?.into_iter().map(make_array));
        let spread = |(index, keys): (usize, Option<ArrayRef>)| match keys {
            Some(keys) => Ok(gather(&results[index], &keys)?.into_data()),
            None => Ok(results[index].to_data()),
        };
        uses.into_iter().map(spread).collect()
    }

    fn on_texts(&self, chunks: &[ArrayData]) -> Result<Vec<ArrayData>, ArrowError> {
        let run = |array: &ArrayData| (self.kernel)(&Rows::new(array, self.layout));
        let weight = |array: &ArrayData| {
            Rows::new(array, self.layout).text_len() + STEPS_OF_ROW * array.len()
        };
        let total: usize = chunks.iter().map(weight).sum();
        let threads = self.threads.min(total / LEAST_SHARE);
        if threads < 2 {
            return chunks.iter().map(run).collect();
        }
        let cut = |(number, chunk): (usize, &ArrayData)| {
            let count =
                (weight(chunk) * threads * PIECES_OF_THREAD / total).clamp(1, chunk.len().max(1));
            let border = |piece: usize| chunk.len() * piece / count;
            let piece = |at| (number, chunk.slice(border(at), border(at + 1) - border(at)));
            Vec::from_iter((0..count).map(piece))
        };
        let pieces = Vec::from_iter(chunks.iter().enumerate().flat_map(cut));
        let results = threads::map(&pieces, threads, |(number, piece)| {
            run(piece).map(|result| (*number, result.ptr_eq(piece), result))
        });
        let results = results.into_iter().collect::<Result<Vec<_>, _>>()?;
        let of_chunks = Vec::from_iter(results.chunk_by(|a, b| a.0 == b.0));
        let joined = threads::map(&of_chunks, threads, |parts| match parts {
            [(_, _, only)] => Ok(only.clone()),
            [(number, ..), ..] if parts.iter().all(|part| part.1) => Ok(chunks[*number].clone()),
            _ => {
                let arrays = Vec::from_iter(parts.iter().map(|part| make_array(part.2.clone())));
                let all = concat(&Vec::from_iter(arrays.iter().map(AsRef::as_ref)))?;
                Ok(with_distinct_buffers(all.into_data()))
            }
        });
        joined.into_iter().collect()
    }
}

/// The `values` that `keys` name. A struct is never null itself, as in any result.
fn gather(values: &ArrayRef, keys: &ArrayRef) -> Result<ArrayRef, ArrowError> {
    let Some(values) = values.as_struct_opt() else { return take(values, keys, None) };
    let columns = values.columns().iter().map(|column| gather(column, keys));
    Ok(Arc::new(StructArray::try_new(
        values.fields().clone(),
        columns.collect::<Result<_, _>>()?,
        None,
    )?))
}

/// The views of each piece share all buffers of the input. Joined, they list each many times, and a file
/// would be written with as many copies.
fn with_distinct_buffers(array: ArrayData) -> ArrayData {
    let builder = if let Some((Layout::View, _)) = Layout::of(array.data_type()) {
        let (mut buffers, mut known) = (vec![Buffer::default()], HashMap::new());
        let numbers = Vec::from_iter(array.buffers()[1..].iter().map(|buffer| {
            *known.entry((buffer.as_ptr(), buffer.len())).or_insert_with(|| {
                buffers.push(buffer.clone());
                buffers.len() as u32 - 2
            })
        }));
        let renumbered = |&view: &u128| match ByteView::from(view) {
            it if it.length <= MAX_INLINE_VIEW_LEN => view,
            // The view of a null may point anywhere.
            it => numbers
                .get(it.buffer_index as usize)
                .map_or(0, |&to| it.with_buffer_index(to).into()),
        };
        let views = &array.buffer::<u128>(0)[..array.len()];
        buffers[0] = Buffer::from_vec(Vec::from_iter(views.iter().map(renumbered)));
        array.into_builder().offset(0).buffers(buffers)
    } else {
        let children = array.child_data().iter().cloned().map(with_distinct_buffers).collect();
        array.into_builder().child_data(children)
    };
    // SAFETY: each view still points at the same bytes.
    unsafe { builder.build_unchecked() }
}
