//! Tests of the front end through its interface.

mod differential;
mod limits;
mod oracle;
mod python;
mod snapshots;
