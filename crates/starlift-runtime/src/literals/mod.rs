//! Finds every occurrence of any number of literals in one pass, without regard to ASCII case.
//!
//! Up to eight bytes of each literal are its *key*. The keys are sorted into eight buckets, those of
//! like length together. A first stage (`shift_or`) says where a key of some bucket may end. The bytes
//! there are looked up in a hash table, and the literals with that key are compared in full.

mod buckets;
mod shift_or;
mod starts;

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::{ControlFlow, Range};

use self::shift_or::ShiftOr;
pub use self::starts::{Lead, LiteralStarts};
use crate::Kernels;

/// The bit that is set in every byte before it is compared. That also makes a few other bytes alike,
/// such as `[` and `{`, so some of what is found is not quite the literal.
pub const FOLD: u8 = 0x20;
/// The length of the shortest literal.
pub const MIN_LEN: usize = 2;
/// The most bytes in a key: one word.
const KEY: usize = 8;
/// One for each bit of a byte of the first stage.
const BUCKETS: usize = 8;
/// The hash table has at least this many slots for each literal, so that most false hits of the
/// first stage find an empty one.
const SLOTS_PER_LITERAL: usize = 4;

/// A set of literals, numbered in the order in which they were given.
#[derive(Clone, Debug)]
pub struct Literals {
    first_stage: ShiftOr,
    /// For each bucket, the bytes of a word that all its keys have.
    masks: [u64; BUCKETS],
    /// For each hash, where its entries begin; and after the last, where they end.
    slots: Box<[u32]>,
    entries: Box<[Entry]>,
    /// The folded bytes of all literals.
    bytes: Box<[u8]>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    /// The key, in the top bytes of the word.
    key: u64,
    id: u32,
    /// Where the literal is in `bytes`, how long it is, and where in it the key ends.
    offset: u32,
    len: u8,
    key_end: u8,
    bucket: u8,
}

/// The folded word that ends with `bytes`, or with their last eight.
#[inline(always)]
fn last_word(bytes: &[u8]) -> u64 {
    let word = match bytes.last_chunk() {
        Some(&word) => u64::from_le_bytes(word),
        None => bytes.iter().fold(0, |word, &byte| word >> 8 | u64::from(byte) << 56),
    };
    word | u64::from_le_bytes([FOLD; 8])
}

/// The top `len` bytes of a word, or all.
#[inline(always)]
fn top(len: usize) -> u64 {
    u64::MAX << (8 * KEY.saturating_sub(len))
}

/// An index below `len`, which is a power of two.
#[inline(always)]
fn hash(word: u64, len: usize) -> usize {
    ((word ^ word >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & (len - 1)
}

impl Literals {
    /// Each literal has from [`MIN_LEN`] to 255 bytes. `rate` guesses the share of a text that a
    /// folded byte makes up, which affects only the speed.
    pub fn new(literals: &[impl AsRef<[u8]>], rate: fn(u8) -> f32) -> Literals {
        let slot_count = (SLOTS_PER_LITERAL * literals.len()).next_power_of_two();
        let (mut bytes, mut entries) = (Vec::new(), Vec::with_capacity(literals.len()));
        // Long literals often share a part, such as `.example.com`, and then the text has it often
        // too. So the key is the part that fewest others have.
        let mut shared = vec![0u8; 2 * slot_count];
        for part in literals.iter().flat_map(|literal| literal.as_ref().windows(KEY)) {
            let count = &mut shared[hash(last_word(part), 2 * slot_count)];
            *count = count.saturating_add(1);
        }
        for (id, literal) in (0..).zip(literals.iter().map(AsRef::as_ref)) {
            assert!((MIN_LEN..=255).contains(&literal.len()));
            let sharing = |&end: &usize| shared[hash(last_word(&literal[..end]), 2 * slot_count)];
            let key_end = (KEY..=literal.len()).rev().min_by_key(sharing).unwrap_or(literal.len());
            let (key, offset) = (last_word(&literal[..key_end]) & top(key_end), bytes.len() as u32);
            entries.push(Entry {
                key,
                id,
                offset,
                len: literal.len() as u8,
                key_end: key_end as u8,
                bucket: 0,
            });
            bytes.extend(literal.iter().map(|byte| byte | FOLD));
        }

        let (first_stage, widths) = buckets::assign(&mut entries, rate);
        let masks = widths.map(|width| top(width.max(1)));
        // A hit tells the bucket but not the length of the key, so only the bytes that all keys of
        // the bucket have are hashed. The entries are sorted by slot, and a running sum of the
        // counts gives where each slot begins.
        let slot = |entry: &Entry| hash(entry.key & masks[usize::from(entry.bucket)], slot_count);
        entries.sort_unstable_by_key(slot);
        let mut slots = vec![0; slot_count + 1];
        entries.iter().for_each(|entry| slots[slot(entry) + 1] += 1);
        (0..slot_count).for_each(|index| slots[index + 1] += slots[index]);
        Literals {
            first_stage,
            masks,
            slots: slots.into(),
            entries: entries.into(),
            bytes: bytes.into(),
        }
    }

    /// Calls `each` with the number and the start of every literal that lies within `range`, in no
    /// exact order, until it breaks. It may also be called for one that lies partly outside.
    #[inline(always)]
    pub fn scan(
        &self,
        kernels: Kernels,
        text: &[u8],
        range: Range<usize>,
        mut each: impl FnMut(usize, usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.first_stage.scan(kernels, text, range, |end, bucket| {
            let word = last_word(&text[..end]);
            let slot = hash(word & self.masks[bucket], self.slots.len() - 1);
            for entry in &self.entries[self.slots[slot] as usize..self.slots[slot + 1] as usize] {
                if word & top(entry.key_end.into()) == entry.key
                    && usize::from(entry.bucket) == bucket
                    && let Some(start) = end.checked_sub(entry.key_end.into())
                    && (usize::from(entry.len) <= KEY || self.is_at(entry, text, start))
                {
                    each(entry.id as usize, start)?;
                }
            }
            ControlFlow::Continue(())
        })
    }

    fn is_at(&self, entry: &Entry, text: &[u8], start: usize) -> bool {
        let literal = &self.bytes[entry.offset as usize..][..entry.len.into()];
        let there = text.get(start..start + literal.len());
        there.is_some_and(|there| {
            there.iter().zip(literal).all(|(byte, &known)| byte | FOLD == known)
        })
    }
}
