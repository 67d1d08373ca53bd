//! How the program ends: the three exit statuses, and the one place that prints an error.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

/// A subcommand's outcome, numbered as `grep` and `diff` number theirs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The work is done, or the answer is yes.
    Success = 0,
    /// The answer is no: nothing matched, or the inputs differ.
    Negative = 1,
    /// An error, already reported.
    Failure = 2,
}

impl Status {
    /// The status for the answer to a yes-or-no question.
    pub fn answer(yes: bool) -> Status {
        if yes { Status::Success } else { Status::Negative }
    }
}

/// Reports the error, if any, and gives the exit status.
pub fn conclude(result: anyhow::Result<Status>) -> ExitCode {
    let status = match result {
        Ok(status) => status,
        // The reader has all that it wants, as in `starlift ... | head`.
        Err(error) if is_closed_pipe(&error) => Status::Success,
        Err(error) => {
            report(error);
            Status::Failure
        }
    };
    ExitCode::from(status as u8)
}

/// Prints an error with its causes to standard error.
pub fn report(error: impl Display) {
    tell("error", error);
}

/// Prints to standard error a doubt that does not change the exit status.
pub fn warn(doubt: impl Display) {
    tell("warning", doubt);
}

fn tell(level: &str, message: impl Display) {
    let message = format!("{message:#}");
    // If standard error is closed too, there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{level}: {}", message.trim_end());
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut io_errors = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    io_errors.any(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
