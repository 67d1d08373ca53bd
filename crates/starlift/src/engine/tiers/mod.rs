//! Promotion: from the prefilter to a planned filter, and from the lazy DFA to compiled code.
//!
//! | module | job |
//! |---|---|
//! | `strategy` | What all threads use at present. |
//! | `profile` | What one thread has learned from its texts: counts, and never text. |
//! | `policy` | Whether a step is due. A pure function. |
//! | `hint` | What the caller knows of the texts to come. |
//! | `pause` | Whether there is time for it now. |
//! | `promote` | Takes the step. The only writer of strategies. |
//! | `compile` | From visited states to a program. |
//! | `native` | The two kinds of machine code. |

mod compile;
mod hint;
mod native;
mod pause;
mod policy;
mod profile;
mod promote;
mod strategy;

pub(super) use self::compile::with_stack;
pub use self::hint::WorkloadHint;
pub(super) use self::policy::{Form, Gains};
pub(super) use self::profile::{Profile, is_sampled};
pub(super) use self::promote::{CurrentSearch, advance, begin};
pub(super) use self::strategy::{Reason, Strategy, Tier};
