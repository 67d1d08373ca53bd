//! `dynasmrt`'s assembler, with the data that follows the code: vector constants and jump tables.

use std::ops::{Deref, DerefMut, Range};

use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler};
use starlift_automata::StateId;

use crate::JitError;

/// Assembles x86-64, on any host.
macro_rules! x64 {
    ($asm:expr $(; $($line:tt)*)?) => {{
        let asm = &mut *$asm;
        dynasmrt::dynasm!(asm; .arch x64 $(; $($line)*)?)
    }};
}
pub(super) use x64;

/// A place in the code. It dereferences to what `x64!` takes.
#[derive(Clone, Copy)]
pub(super) struct Label(DynamicLabel);

impl Deref for Label {
    type Target = DynamicLabel;

    #[inline]
    fn deref(&self) -> &DynamicLabel {
        &self.0
    }
}

pub(super) struct Assembler {
    inner: VecAssembler<X64Relocation>,
    /// Where each label is, once it is bound.
    offsets: Vec<u32>,
    /// The vectors of sixteen equal bytes that the code loads.
    splats: Vec<(u8, Label)>,
    /// Where the first jump table is.
    code_len: Option<u32>,
    /// For a listing, the offsets at which the code of another state begins.
    sources: Option<Vec<(u32, Option<StateId>)>>,
}

impl Assembler {
    pub(super) fn for_states(states: usize) -> Assembler {
        let (bytes, labels, references) = (256 + 128 * states, 8 + 6 * states, 8 + 8 * states);
        Assembler {
            inner: VecAssembler::new_with_capacity(0, bytes, 0, 0, labels, 0, references),
            offsets: Vec::with_capacity(labels),
            splats: Vec::new(),
            code_len: None,
            sources: None,
        }
    }

    #[inline]
    pub(super) fn label(&mut self) -> Label {
        self.offsets.push(0);
        Label(self.inner.new_dynamic_label())
    }

    #[inline]
    pub(super) fn bind(&mut self, label: Label) {
        self.offsets[label.get_id()] = self.inner.offset().0 as u32;
        self.inner.dynamic_label(label.0);
    }

    /// An aligned vector with `byte` in every lane.
    pub(super) fn splat(&mut self, byte: u8) -> Label {
        self.splats.iter().find(|known| known.0 == byte).map(|known| known.1).unwrap_or_else(|| {
            let label = self.label();
            self.splats.push((byte, label));
            label
        })
    }

    /// Appends the distance from `table` to each target. All code must have been emitted.
    pub(super) fn jump_table(&mut self, table: Label, targets: &[Label]) {
        self.code_len.get_or_insert(self.inner.offset().0 as u32);
        self.inner.align(size_of::<i32>(), 0);
        self.bind(table);
        for target in targets {
            self.inner
                .push_u32(self.offsets[target.get_id()].wrapping_sub(self.offsets[table.get_id()]));
        }
    }

    pub(super) fn finish(mut self) -> Result<Vec<u8>, JitError> {
        for (byte, label) in std::mem::take(&mut self.splats) {
            self.inner.align(16, 0);
            self.bind(label);
            self.inner.extend(&[byte; 16]);
        }
        self.inner.finalize().map_err(JitError::codegen)
    }

    pub(super) fn record_sources(&mut self) {
        self.sources = Some(Vec::new());
    }

    /// Says which state the code from here on belongs to.
    #[inline]
    pub(super) fn set_source(&mut self, state: Option<StateId>) {
        if let Some(sources) = &mut self.sources {
            sources.push((self.inner.offset().0 as u32, state));
        }
    }

    /// Where instructions begin that are jumped to, and the bytes of each state.
    pub(super) fn blocks_and_sources(&self) -> (Vec<u32>, Vec<(Range<u32>, u32)>) {
        let is_code = |offset: &u32| self.code_len.is_none_or(|len| *offset < len);
        let mut blocks: Vec<u32> =
            self.offsets.iter().copied().filter(is_code).chain([0]).collect();
        blocks.sort_unstable();
        blocks.dedup();
        let spans = self.sources.iter().flat_map(|sources| sources.windows(2));
        (
            blocks,
            spans
                .filter_map(|pair| Some((pair[0].0..pair[1].0, pair[0].1?.index() as u32)))
                .collect(),
        )
    }
}

impl Deref for Assembler {
    type Target = VecAssembler<X64Relocation>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.inner
    }
}

impl DerefMut for Assembler {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.inner
    }
}
