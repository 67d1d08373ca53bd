//! All that generated code names. Users keep such code under version control, so **every item here
//! keeps its signature and its meaning for good**; a generator that needs anything else adds a name.
//!
//! Generated code builds its filter only through the functions below, and never looks inside the
//! result. A filter affects speed alone, so they may come to ignore what the kernels no longer use.

pub use core::hint::cold_path;

pub use super::bytes::{bytes_at as ahead, within};
pub use super::lexer::{Dictionary, Keywords, Lexer, character_end};
pub use super::machine::{Automaton, Bits, Machine};
pub use super::search::Search;
pub use super::simulate::{Goal, Nfa};
pub use super::symbols::Symbols;
pub use super::vector_loop::{run, skip};
pub use crate::mask_filter::{Classes, Op};
use crate::mask_filter::{MaskFilter, WholeRuns};
pub use crate::window::Probe;
use crate::window::{Confirm, Layout, Window};
pub use crate::{Attempt, Filter, Segment, UNSET};
use crate::{ByteSet, Gate, Starts, Store, word};

/// What generated code imports whole, so that no item of the user's changes its meaning.
pub mod scope {
    pub use core::clone::Clone;
    pub use core::iter::Iterator;
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{bool, str, u8, u16, usize};

    /// A variable may hide a function, but not a static, a constant or a unit struct. So each name
    /// that generated code binds is first made that of a function.
    macro_rules! variables {
        ($($name:ident)*) => {$(
            #[doc(hidden)]
            pub fn $name() {}
        )*};
    }
    variables!(at byte bytes end from next passes r rule search slots start state text);
}

/// The `end` of an attempt that has found no match.
pub const FAILED: usize = Attempt::FAILED;

/// What an automaton returns.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn attempt(end: usize, stopped: usize) -> Attempt {
    Attempt { end, stopped, pattern: 0 }
}

/// The little-endian integer of `width` bytes, at most eight, at `offset`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn load(bytes: &[u8], offset: usize, width: usize) -> u64 {
    let mut word = [0; 8];
    word[..width].copy_from_slice(&bytes[offset..offset + width]);
    u64::from_le_bytes(word)
}

/// The character that ends at `at`: 0 if it is in `words`, 1 if not, and 2 if it is malformed.
pub fn word_before(words: &[u8], text: &[u8], at: usize) -> u8 {
    word::before(words, text, at) as u8
}

/// The same for the character that begins at `at`.
pub fn word_after(words: &[u8], text: &[u8], at: usize) -> u8 {
    word::after(words, text, at) as u8
}

/// A length, or the greatest one that the target has.
pub const fn saturate(len: u64) -> usize {
    if len < usize::MAX as u64 { len as usize } else { usize::MAX }
}

/// A whole filter. A failed attempt rules out the rest of a run of `leading_run`.
pub const fn filter(starts: Starts, gate: Option<Gate>, leading_run: Option<Bits>) -> Filter {
    let leading_run = match leading_run {
        Some(bits) => Some(ByteSet::from_bits(bits)),
        None => None,
    };
    Filter { starts, gate, leading_run }
}

/// Any position may start a match.
pub const fn everywhere() -> Starts {
    Starts::Everywhere
}

/// The positions that pass `window` may.
pub const fn starts(window: Window) -> Starts {
    Starts::Window(window)
}

/// The positions that pass a mask filter may: one program is for chunks of ASCII, and one for any.
///
/// The name is fixed by code that has been generated, and has nothing to do with text in chunks.
pub const fn stream(
    classes: &'static [Classes],
    ascii: &'static [Op],
    any: &'static [Op],
) -> Starts {
    Starts::MaskFilter(MaskFilter::new(
        Store::Static(classes),
        Store::Static(ascii),
        Store::Static(any),
    ))
}

/// The pattern is `min_len` or more of the one class, so its runs are the matches: if the text there
/// is ASCII, where `ascii` asks for that, and between word boundaries if `bounded`.
pub const fn runs(class: &'static [Classes], min_len: u8, ascii: bool, bounded: bool) -> Starts {
    off_the_mask(class, WholeRuns { min_len, ascii, bounded, single: false })
}

/// The pattern is one member of the one class, so each candidate is a match: if the text there is
/// ASCII, where `ascii` asks for that.
pub const fn members(class: &'static [Classes], ascii: bool) -> Starts {
    off_the_mask(class, WholeRuns { min_len: 1, ascii, bounded: false, single: true })
}

const fn off_the_mask(class: &'static [Classes], runs: WholeRuns) -> Starts {
    const TAKE: &[Op] = &[Op::Take { class: 0, count: 1, gap: 0 }];
    let mask_filter =
        MaskFilter::new(Store::Static(class), Store::Static(TAKE), Store::Static(TAKE));
    Starts::MaskFilter(mask_filter.with_whole_runs(runs))
}

/// Up to eight classes of a mask filter.
pub const fn classes<const N: usize>(bits: [Bits; N]) -> Classes {
    let (mut sets, mut index) = ([ByteSet::EMPTY; N], 0);
    while index < N {
        sets[index] = ByteSet::from_bits(bits[index]);
        index += 1;
    }
    Classes::new(&sets)
}

/// Passes where some bucket of one of the `groups` survives that group's probes. `confirm` is the
/// width and the bitmap of a second stage.
pub const fn window(
    probes: &'static [Probe],
    groups: usize,
    confirm: Option<(usize, &'static [u8])>,
) -> Window {
    let (probes, layout) = (Store::Static(probes), Layout { groups, exact: false });
    match confirm {
        Some((width, bits)) => {
            Window::new(probes, layout, Some(Confirm::new(width, Store::Static(bits))))
        }
        None => Window::new(probes, layout, None),
    }
}

/// For each byte at `offset`, a bit for each bucket that allows it.
pub const fn probe(offset: usize, table: &[u8; 256]) -> Probe {
    Probe::new(offset, *table)
}

/// A part of every match, and what may lie before it, nearest first.
pub const fn gate(window: Window, reach: &'static [Segment]) -> Gate {
    Gate { window, reach: Store::Static(reach) }
}

/// Up to `max_len` of `bytes`; any number for `u32::MAX`.
pub const fn segment(bytes: Bits, max_len: u32) -> Segment {
    Segment { bytes: ByteSet::from_bits(bytes), max_len }
}
