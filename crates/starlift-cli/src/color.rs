//! The `--color` flag. By default colour follows the terminal, `NO_COLOR` and `CLICOLOR_FORCE`.

use std::io;

use anstream::{AutoStream, ColorChoice};

/// The `--color` flag, to flatten into a subcommand's arguments.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Color {
    /// When to use colour; auto means on a terminal, unless NO_COLOR is set
    #[arg(long, alias = "colour", value_name = "WHEN", default_value = "auto")]
    color: clap::ColorChoice,
}

impl Color {
    /// Whether standard output gets colour.
    pub fn enabled(self) -> bool {
        match self.color {
            clap::ColorChoice::Always => true,
            clap::ColorChoice::Never => false,
            clap::ColorChoice::Auto => AutoStream::choice(&io::stdout()) != ColorChoice::Never,
        }
    }
}
