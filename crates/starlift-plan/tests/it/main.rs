//! Tests of the Plan, without a back end.

mod interpret;
mod lists;
mod plans;
mod shapes;
mod verify;
