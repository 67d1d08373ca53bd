//! A [`Plan`] as machine code, by one of two back ends. `quick` writes x86-64 in one pass. The others here
//! write CLIF, with a block for each state, and the position in an SSA value.
//!
//! The function is `fn(text, len, at, data, report, slots) -> end`. It returns what
//! [`Attempt::end`] holds, and stores the stopping position, then the pattern if there are
//! several, at `report`. `data` points to the addresses of the two word tests, followed by the
//! plan's tables, and the address of its decoder's rows. It reads no byte outside the text, given a plan that [`Plan::verify`] accepts.

#[cfg(feature = "cranelift")]
mod emit;
#[cfg(feature = "object")]
mod object;
mod quick;
#[cfg(feature = "cranelift")]
mod symbol;
#[cfg(feature = "cranelift")]
mod vector;
#[cfg(feature = "cranelift")]
mod walk;

use std::sync::Arc;

use starlift_automata::dfa::Action;
use starlift_automata::{Alphabet, StateId, word_table};
use starlift_plan::Plan;
use starlift_plan::code::verify::Parts;
use starlift_runtime::{Attempt, word};

#[cfg(feature = "cranelift")]
pub use self::emit::clif;
#[cfg(feature = "object")]
pub use self::object::{lexer_object, object};
pub use self::quick::listing as quick_listing;
use crate::{Arch, Code, Compiled, JitError};

/// Where in `data` the first table is.
const TABLES: usize = 2 * size_of::<u64>();

/// Where in `data` the address of the decoder's rows is.
fn decoder_offset(plan: Parts<'_>) -> i32 {
    (TABLES + size_of_val(plan.tables)) as i32
}

/// Declares the type of generated code, and what that calls, in one calling convention.
macro_rules! interface {
    ($convention:literal) => {
        type Entry = unsafe extern $convention fn(*const u8, usize, usize, *const u8, *mut usize, *mut usize) -> usize;

        /// The `Neighbor` that ends at `at`, or with `AFTER` begins there.
        ///
        /// # Safety
        ///
        /// `text` and `len` must be the parts of a byte slice that lives through the call.
        unsafe extern $convention fn word_test<const AFTER: bool>(text: *const u8, len: usize, at: usize) -> u32 {
            // SAFETY: generated code passes on the text that it was given.
            let text = unsafe { std::slice::from_raw_parts(text, len) };
            (if AFTER { word::after } else { word::before })(word_table(), text, at) as u32
        }
    };
}

// The quick emitter knows one convention, so on x86-64 that is used on Windows too.
#[cfg(target_arch = "x86_64")]
interface!("sysv64");
#[cfg(not(target_arch = "x86_64"))]
interface!("C");

/// Where the code of each state begins, with the state's name, in the order of the offsets.
pub fn labels(compiled: &Compiled) -> Vec<(u32, String)> {
    let mut seen = std::collections::BTreeSet::new();
    let firsts = compiled.sources().iter().filter(|(_, state)| seen.insert(*state));
    firsts.map(|(bytes, state)| (bytes.start, StateId::new(*state as usize).to_string())).collect()
}

/// A plan's code, loaded. Clones share it, and the last one frees it.
#[derive(Clone, Debug)]
pub struct Matcher {
    entry: Entry,
    data: *const u8,
    slot_count: usize,
    /// How many of the slots after the first two every match writes.
    written: usize,
    /// Keeps `entry` and `data` valid.
    _owned: Arc<Owned>,
}

#[derive(Debug)]
struct Owned {
    _code: Code,
    data: Vec<u8>,
    _alphabet: Option<Arc<Alphabet>>,
}

// SAFETY: `data` points into `_owned`, which nothing writes to.
unsafe impl Send for Matcher {}
// SAFETY: as above.
unsafe impl Sync for Matcher {}

impl Matcher {
    /// Whether [`Matcher::quickly`] can work on this machine, unless the system refuses the memory.
    pub fn can_be_quick() -> bool {
        cfg!(target_arch = "x86_64") && crate::may_load().is_ok()
    }

    /// Has the quick emitter translate `plan`.
    pub fn quickly(plan: &Plan) -> Result<Matcher, JitError> {
        if let other @ Arch::Aarch64 = Arch::host()? {
            return Err(JitError::UnsupportedArchitecture(other.name()));
        }
        plan.verify().map_err(JitError::codegen)?;
        let name = || format!("starlift_quick_regex_of_{}_states", plan.states().len());
        Ok(Matcher::around(Code::load(name, &quick::assemble(plan.parts())?)?, plan))
    }

    /// Has Cranelift compile `plan` for `target`, which must be this machine.
    #[cfg(feature = "cranelift")]
    pub fn new(plan: &Plan, target: &crate::Target) -> Result<Matcher, JitError> {
        let name = format!("starlift_regex_of_{}_states", plan.states().len());
        let code = crate::generate(&name, target, || {
            plan.verify().map_err(JitError::codegen)?;
            Ok(clif(plan, target))
        })?;
        Ok(Matcher::around(code, plan))
    }

    /// `code` must be that of `plan`.
    fn around(code: Code, plan: &Plan) -> Matcher {
        let alphabet = plan.alphabet().filter(|_| plan.states().iter().any(|state| state.decodes));
        let rows =
            alphabet.map_or(std::ptr::null(), |alphabet| alphabet.decoder().entries().as_ptr());
        let address = |pointer: *const ()| (pointer.expose_provenance() as u64).to_ne_bytes();
        let tests = [word_test::<false> as *const (), word_test::<true> as *const ()].map(address);
        let data =
            [tests.as_flattened(), plan.tables().as_flattened(), &address(rows.cast())].concat();
        // SAFETY: both back ends give the function this signature.
        let entry = unsafe { std::mem::transmute::<*const u8, Entry>(code.entry()) };
        let owned = Arc::new(Owned { _code: code, data, _alphabet: alphabet.cloned() });
        let accepting = plan.actions().iter().filter(|action| action.accept.is_some());
        let groups =
            |action: &Action| action.writes.iter().filter(|write| write.0.index() >= 2).count();
        let (slot_count, written) = (plan.slot_count(), accepting.map(groups).min().unwrap_or(0));
        Matcher { entry, data: owned.data.as_ptr(), slot_count, written, _owned: owned }
    }

    /// Whether every match writes all of `slots` but the first two.
    #[inline(always)]
    pub fn fills(&self, slots: &[usize]) -> bool {
        self.written + 2 == slots.len()
    }

    /// Runs from `at`. `slots` must be unset, unless it [fills](Matcher::fills) them.
    ///
    /// # Panics
    ///
    /// If `at` is outside the text, or `slots` is too short for the plan.
    #[inline(always)]
    pub fn attempt(&self, text: &[u8], at: usize, slots: &mut [usize]) -> Attempt {
        assert!(at <= text.len() && slots.len() >= self.slot_count);
        let mut report = [0; 2];
        let (data, slots) = (self.data, slots.as_mut_ptr());
        // SAFETY: `self` keeps the code alive. From a position within the text it reads only the
        // text, `data` and the decoder, and writes only `report` and the plan's slots.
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
