//! The `--format` flag of the subcommands that print a graph or a tree, and the use of Graphviz
//! for SVG where it is installed.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Result, bail};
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
    pub fn format(&self) -> Result<Format> {
        Ok(self.chosen_format()?.unwrap_or(Format::Text))
    }

    /// The format that `--format` or the output file's extension names, if either does.
    pub fn chosen_format(&self) -> Result<Option<Format>> {
        let name = match (self.format, extension(&self.output).as_str()) {
            (Some(name), _) => name,
            (None, "gv") => FormatName::Dot,
            (None, "mmd") => FormatName::Mermaid,
            (None, "txt") => FormatName::Text,
            (None, other) => {
                refuse_raster(other)?;
                let Ok(name) = FormatName::from_str(other, true) else { return Ok(None) };
                name
            }
        };
        Ok(Some(match name {
            FormatName::Text => Format::Text,
            FormatName::Table => Format::Table,
            FormatName::Dot => Format::Dot,
            FormatName::Mermaid => Format::Mermaid,
            FormatName::Json => Format::Json,
            FormatName::Svg => Format::Svg,
        }))
    }

    /// Writes `drawing` in the format and to the place that the user chose.
    pub fn draw(&self, drawing: &dyn Drawing) -> Result<()> {
        let format = self.format()?;
        if format == Format::Svg {
            drawing.check_size()?;
            if let Some(svg) = graphviz(drawing.render(Format::Dot)?) {
                return self.output.write(svg);
            }
        }
        self.output.write(drawing.render(format)?)
    }
}

/// The extension of the output file in lower case, or nothing.
pub fn extension(output: &Output) -> String {
    output.path().and_then(Path::extension).unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Fails for the extension of a kind of picture that is not SVG.
pub fn refuse_raster(extension: &str) -> Result<()> {
    if matches!(extension, "gif" | "jpeg" | "jpg" | "pdf" | "png" | "webp") {
        bail!("there is no {extension} format; for a picture, name a .svg file");
    }
    Ok(())
}

/// Graphviz takes minutes on some dense graphs that the built-in layout does in a second.
const GRAPHVIZ_PATIENCE: Duration = Duration::from_secs(3);

/// `None` if Graphviz is missing, fails or is too slow, in which case the built-in layout serves.
fn graphviz(source: String) -> Option<Vec<u8>> {
    let mut dot = Command::new("dot");
    dot.arg("-Tsvg").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = dot.spawn().ok()?;
    let (mut stdin, mut stdout) = (child.stdin.take()?, child.stdout.take()?);
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        // `dot` reads the whole graph before it writes, so this cannot block on its output.
        let sent = stdin.write_all(source.as_bytes());
        drop(stdin);
        let mut svg = Vec::new();
        let _ = sender.send(sent.and_then(|()| stdout.read_to_end(&mut svg)).ok().map(|_| svg));
    });
    let svg = receiver.recv_timeout(GRAPHVIZ_PATIENCE).ok().flatten();
    if svg.is_none() {
        let _ = child.kill();
    }
    let succeeded = child.wait().is_ok_and(|status| status.success());
    svg.filter(|svg| succeeded && !svg.is_empty())
}
