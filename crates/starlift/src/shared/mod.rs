//! What lies between the engine and the public types, and is the same for `str` and bytes.

mod groups;
mod program;
mod small;
mod template;

pub(crate) use groups::Groups;
pub(crate) use program::{Program, check_start};
pub(crate) use small::Small;
pub(crate) use template::{Piece, Template};
