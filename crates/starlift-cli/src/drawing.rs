//! The `--format` flag of the subcommands that print a graph or a tree, and the use of Graphviz
//! for SVG where it is installed.

use std::io::Write;
use std::process::{Command, Stdio};

use anyhow::Result;
use clap::ValueEnum;
use starlift_study::Format;
use starlift_study::internal::Drawing;

use crate::output::Output;

#[derive(Clone, Copy, Debug, ValueEnum)]
enum FormatName {
    /// Plain text
    Text,
    /// A transition table (automata only)
    Table,
    /// Graphviz source
    Dot,
    /// A Mermaid flowchart
    Mermaid,
    /// JSON
    Json,
    /// A picture, laid out by Graphviz if `dot` is on PATH
    Svg,
}

/// The `--format` and `-o` flags, to flatten into a subcommand's arguments.
#[derive(Clone, Debug, clap::Args)]
pub struct Destination {
    /// How to write the result [default: by the extension of the output file, else text]
    #[arg(long)]
    format: Option<FormatName>,
    #[command(flatten)]
    pub output: Output,
}

impl Destination {
    pub fn format(&self) -> Format {
        let by_extension = || match self.output.path()?.extension()?.to_str()? {
            "gv" => Some(FormatName::Dot),
            "mmd" => Some(FormatName::Mermaid),
            extension => FormatName::from_str(extension, true).ok(),
        };
        match self.format.or_else(by_extension).unwrap_or(FormatName::Text) {
            FormatName::Text => Format::Text,
            FormatName::Table => Format::Table,
            FormatName::Dot => Format::Dot,
            FormatName::Mermaid => Format::Mermaid,
            FormatName::Json => Format::Json,
            FormatName::Svg => Format::Svg,
        }
    }

    /// Writes `drawing` in the format and to the place that the user chose.
    pub fn draw(&self, drawing: &dyn Drawing) -> Result<()> {
        if self.format() == Format::Svg {
            drawing.check_size()?;
            if let Some(svg) = graphviz(&drawing.render(Format::Dot)?) {
                return self.output.write(svg);
            }
        }
        self.output.write(drawing.render(self.format())?)
    }
}

/// `None` if Graphviz is missing or fails, in which case the built-in layout serves.
fn graphviz(source: &str) -> Option<Vec<u8>> {
    let mut dot = Command::new("dot");
    dot.arg("-Tsvg").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = dot.spawn().ok()?;
    // `dot` reads the whole graph before it writes, so this cannot block on its output.
    let sent = child.stdin.take().map(|mut stdin| stdin.write_all(source.as_bytes()));
    let done = child.wait_with_output().ok()?;
    (sent?.is_ok() && done.status.success() && !done.stdout.is_empty()).then_some(done.stdout)
}
