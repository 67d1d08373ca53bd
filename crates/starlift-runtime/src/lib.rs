//! Internal to starlift, with no stable API: what a compiled pattern needs while it searches.
//!
//! A [`Filter`] proposes the positions at which a match may start, and a [`Scan`] tries an
//! automaton on each. A filter may propose too much but never too little, so it affects speed
//! only. Every table can be built in a `static`.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod aot;
mod attempt;
mod batch;
mod bounds;
mod byte_set;
mod filter;
pub mod fingerprint;
mod guard;
mod isa;
mod kernel_set;
mod last_end;
#[cfg(feature = "alloc")]
mod latest;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(debug_assertions)))]
mod line;
#[cfg(feature = "alloc")]
pub mod literals;
pub mod mask_filter;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
#[cfg(feature = "std")]
mod pool;
pub mod prefetch;
mod scan;
mod store;
pub mod window;
pub mod word;

pub use attempt::{Attempt, Step, UNSET};
pub use batch::Batch;
pub use bounds::Bounds;
pub use byte_set::ByteSet;
pub use filter::{Filter, Gate, Segment, Starts, after_failure};
pub use fingerprint::Fingerprint;
pub use guard::{Guard, Review};
pub use isa::{Isa, Kernels};
pub use last_end::LastEnd;
#[cfg(feature = "alloc")]
pub use latest::Latest;
#[cfg(feature = "std")]
pub use pool::{Lease, Pool};
pub use scan::Scan;
pub use store::Store;
