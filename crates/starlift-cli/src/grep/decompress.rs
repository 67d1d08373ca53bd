//! Reads a compressed file through the program that its extension calls for, as ripgrep does.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};

/// Each program takes `-dc`, and then reads standard input.
const PROGRAMS: [(&str, &[&str]); 6] = [
    ("gzip", &["gz", "tgz", "Z"]),
    ("bzip2", &["bz2", "tbz2"]),
    ("xz", &["xz", "txz", "lzma"]),
    ("lz4", &["lz4"]),
    ("brotli", &["br"]),
    ("zstd", &["zst", "zstd"]),
];

/// The output of a running program. Its failure is an error at the end of that output.
#[derive(Debug)]
pub struct Decompressed {
    program: &'static str,
    child: Child,
}

/// The program for this file, if its name says that it is compressed.
pub fn program_for(path: &Path) -> Option<&'static str> {
    let extension = path.extension()?.to_str()?;
    PROGRAMS.iter().find(|(_, known)| known.contains(&extension)).map(|&(program, _)| program)
}

impl Decompressed {
    pub fn start(program: &'static str, file: File) -> io::Result<Decompressed> {
        let mut command = Command::new(program);
        command.arg("-dc").stdin(file).stdout(Stdio::piped()).stderr(Stdio::piped());
        let child = command.spawn().map_err(|error| {
            io::Error::other(format!("--search-zip needs the program {program} for it: {error}"))
        })?;
        Ok(Decompressed { program, child })
    }
}

impl Read for Decompressed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.child.stdout.as_mut().expect("it is piped").read(buffer)?;
        if read > 0 || buffer.is_empty() {
            return Ok(read);
        }
        // With one input, these programs say a line or two, which the pipe has room for.
        let mut message = Vec::new();
        self.child.stderr.as_mut().expect("it is piped").read_to_end(&mut message)?;
        if self.child.wait()?.success() {
            return Ok(0);
        }
        let message = String::from_utf8_lossy(&message);
        Err(io::Error::other(format!("{} failed: {}", self.program, message.trim())))
    }
}

impl Drop for Decompressed {
    /// The search may have had its answer before the end.
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
