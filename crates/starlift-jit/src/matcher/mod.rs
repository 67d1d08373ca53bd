//! A [`Plan`] as machine code: a block for each state, and the position and the tag registers in
//! SSA values.
//!
//! The function is `fn(text, len, at, data, report, slots) -> end`. It returns what
//! [`Attempt::end`] holds, and stores the stopping position, then the pattern if there are
//! several, at `report`. `data` points to the addresses of the two word tests, followed by the
//! plan's tables. It reads no byte outside the text, given a plan that [`Plan::verify`] accepts.

mod emit;
#[cfg(feature = "object")]
mod object;
mod vector;
mod walk;

use std::sync::Arc;

use cranelift_codegen::ir::Function;
use starlift_automata::{StateId, word_table};
use starlift_plan::Plan;
use starlift_runtime::{Attempt, word};

#[cfg(feature = "object")]
pub use self::object::{lexer_object, object};
use crate::{Code, Compiled, JitError, Target};

/// Where in `data` the first table is.
const TABLES: usize = 2 * size_of::<u64>();

type Entry =
    unsafe extern "C" fn(*const u8, usize, usize, *const u8, *mut usize, *mut usize) -> usize;

/// The CLIF of `plan`, before optimization.
pub fn clif(plan: &Plan, target: &Target) -> Function {
    emit::function(plan, target)
}

/// Where the code of each state begins, with the state's name, in the order of the offsets.
pub fn labels(compiled: &Compiled) -> Vec<(u32, String)> {
    let mut seen = std::collections::BTreeSet::new();
    let firsts = compiled.sources().iter().filter(|(_, state)| seen.insert(state.bits()));
    firsts
        .map(|(bytes, state)| (bytes.start, StateId::new(state.bits() as usize).to_string()))
        .collect()
}

/// A plan's code, loaded. Clones share it, and the last one frees it.
#[derive(Clone, Debug)]
pub struct Matcher {
    entry: Entry,
    data: Arc<[u8]>,
    slot_count: usize,
    /// Keeps `entry` valid.
    _code: Arc<Code>,
}

impl Matcher {
    /// Compiles `plan` for `target`, which must be this machine.
    pub fn new(plan: &Plan, target: &Target) -> Result<Matcher, JitError> {
        let name = format!("starlift_regex_of_{}_states", plan.states().len());
        let code = Code::generate(&name, target, || {
            plan.verify().map_err(JitError::codegen)?;
            Ok(clif(plan, target))
        })?;
        let tests = [word_before as *const (), word_after as *const ()];
        let header = tests.map(|test| (test.expose_provenance() as u64).to_ne_bytes());
        Ok(Matcher {
            // SAFETY: `emit` gives the function this signature, in the host's C convention.
            entry: unsafe { std::mem::transmute::<*const u8, Entry>(code.entry()) },
            data: [header.as_flattened(), plan.tables().as_flattened()].concat().into(),
            slot_count: plan.slot_count(),
            _code: Arc::new(code),
        })
    }

    /// Runs from `at`. `slots` must be unset.
    ///
    /// # Panics
    ///
    /// If `at` is outside the text, or `slots` is too short for the plan.
    #[inline(always)]
    pub fn attempt(&self, text: &[u8], at: usize, slots: &mut [usize]) -> Attempt {
        assert!(at <= text.len() && slots.len() >= self.slot_count);
        let mut report = [0; 2];
        let (data, slots) = (self.data.as_ptr(), slots.as_mut_ptr());
        // SAFETY: `self` keeps the code alive. From a position within the text it reads only the
        // text and `data`, and writes only `report` and the plan's slots.
        let end = unsafe {
            (self.entry)(text.as_ptr(), text.len(), at, data, report.as_mut_ptr(), slots)
        };
        // One wide load of both would wait for the narrow stores to retire, and take longer than
        // a short attempt.
        // SAFETY: these are references to initialized integers.
        let [stopped, pattern] =
            report.each_ref().map(|field| unsafe { std::ptr::read_volatile(field) });
        Attempt { end, stopped, pattern }
    }
}

/// The `Neighbor` that ends at `at`, for generated code.
///
/// # Safety
///
/// `text` and `len` must be the parts of a byte slice that lives through the call.
unsafe extern "C" fn word_before(text: *const u8, len: usize, at: usize) -> u32 {
    // SAFETY: generated code passes on the text that it was given.
    word::before(word_table(), unsafe { std::slice::from_raw_parts(text, len) }, at) as u32
}

/// The `Neighbor` that begins at `at`, for generated code.
///
/// # Safety
///
/// `text` and `len` must be the parts of a byte slice that lives through the call.
unsafe extern "C" fn word_after(text: *const u8, len: usize, at: usize) -> u32 {
    // SAFETY: generated code passes on the text that it was given.
    word::after(word_table(), unsafe { std::slice::from_raw_parts(text, len) }, at) as u32
}
