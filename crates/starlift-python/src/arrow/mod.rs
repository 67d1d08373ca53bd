//! `starlift.arrow`.
//!
//! | module | job |
//! |---|---|
//! | `functions` | Checks the arguments, and releases the GIL |
//! | `apply`, `threads` | Takes a kernel through the chunks and dictionaries, on several threads |
//! | `kernels` | One chunk in, one chunk out |
//! | `scan` | Takes a search through the rows |
//! | `rows`, `strings` | Reads and writes the three layouts of a column of text |
//! | `column`, `stream` | The PyCapsule interface |

mod apply;
mod column;
mod functions;
mod kernels;
mod rows;
mod scan;
mod stream;
mod strings;
mod threads;

pub use self::functions::register;
