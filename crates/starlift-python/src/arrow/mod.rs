//! `starlift.arrow`.
//!
//! | module | job |
//! |---|---|
//! | `functions` | Checks the arguments, and runs a kernel on each chunk without the GIL |
//! | `kernels` | One chunk in, one chunk out |
//! | `scan` | Takes a search through the rows |
//! | `rows`, `strings` | Reads and writes the three layouts of a column of text |
//! | `column`, `stream` | The PyCapsule interface |

mod column;
mod functions;
mod kernels;
mod rows;
mod scan;
mod stream;
mod strings;

pub use self::functions::register;
