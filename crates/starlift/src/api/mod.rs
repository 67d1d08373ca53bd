//! The public types, written once and compiled twice: `string.rs` mounts this folder with
//! `Text = str`, and `bytes.rs` with `Text = [u8]`. The names imported here are all that differs.

use super::{Buffer, TEXT_FIELD, Text, UTF8, append, quoted, raw};

// Rustdoc lists methods in this order: the basics, the rest of `regex`'s API, then our additions.
mod regex;
mod set;

mod builder;
mod captures;
mod groups;
mod iter;
mod locations;
mod matched;
mod replace;
mod set_matches;
mod split;

mod anchored;
mod set_search;
mod unfinished;

pub use self::regex::Regex;
pub use builder::{RegexBuilder, RegexSetBuilder};
pub use captures::{Captures, SubCaptureMatches};
pub use groups::CaptureNames;
pub use iter::{CaptureMatches, Matches};
pub use locations::{CaptureLocations, Locations};
pub use matched::Match;
#[allow(unused_imports, reason = "only the bytes half has further template types")]
pub(super) use replace::template_replacer;
pub use replace::{NoExpand, Replacer, ReplacerRef};
pub use set::RegexSet;
pub use set_matches::{SetMatches, SetMatchesIntoIter, SetMatchesIter};
pub use set_search::{SetCapturesIter, SetFindIter};
pub use split::{Split, SplitN};
