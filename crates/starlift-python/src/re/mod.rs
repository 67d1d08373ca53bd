//! `starlift.re`.
//!
//! | module | job |
//! |---|---|
//! | `functions` | The functions of the module, and their cache |
//! | `program` | Compiles a pattern, or finds why `re` has to run it |
//! | `pattern`, `matched`, `scanner` | The classes |
//! | `bulk`, `template` | `findall`, `split` and `sub` |
//! | `search` | One match or all, with offsets in characters |
//! | `text`, `units`, `offsets` | A Python string as the engine reads it, and back |

mod bulk;
mod functions;
mod matched;
mod offsets;
mod pattern;
mod program;
mod scanner;
mod search;
mod template;
mod text;
mod units;

use pyo3::prelude::*;

pub use self::bulk::at_most;
pub use self::pattern::Pattern;
pub use self::program::Program;
pub use self::search::span;
pub use self::template::{Piece, Template};
pub use self::text::Kind;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Pattern>()?;
    module.add_class::<matched::Match>()?;
    module.add("LINEAR", program::Flags::LINEAR.0)?;
    functions::register(module)
}
