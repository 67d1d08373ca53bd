//! `starlift.re`.
//!
//! | module | job |
//! |---|---|
//! | `functions` | The functions of the module, and their cache |
//! | `program` | Compiles a pattern, or finds why `re` has to run it |
//! | `pattern`, `matched`, `object`, `scanner`, `likeness` | The classes |
//! | `bulk`, `template` | `findall`, `split` and `sub` |
//! | `search` | One match or all, with offsets in characters |
//! | `haystack`, `text`, `units`, `offsets` | A Python string as the engine reads it, and back |

mod bulk;
mod functions;
mod haystack;
mod likeness;
mod matched;
mod object;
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
use self::program::Flags;
pub use self::program::Program;
pub use self::search::span;
pub use self::template::{Piece, Template};
pub use self::text::Kind;

/// The standard module, even in a program that has put ours in its place in `sys.modules`.
fn standard_module(py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
    py.import("starlift._support")?.getattr("re")
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Pattern>()?;
    scanner::shorten_iteration(module.py());
    object::register(module)?;
    let standard = standard_module(module.py())?;
    for (name, full) in [("Pattern", c"starlift.re.Pattern"), ("Match", c"starlift.re.Match")] {
        likeness::liken(&module.getattr(name)?, &standard.getattr(name)?, full)?;
    }
    module.add("LINEAR", Flags::LINEAR.0)?;
    module.add("EXTRAS", Flags::EXTRAS.0)?;
    module.add("OWN_TABLES", Flags::OWN_TABLES.0)?;
    module.add("RUST", Flags::RUST.0)?;
    functions::register(module)
}
