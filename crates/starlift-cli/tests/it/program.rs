//! Runs the program in a scratch folder and checks how it ended.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

const PROGRAM: &str = env!("CARGO_BIN_EXE_starlift");

/// Runs the program in an empty folder with nothing on standard input.
pub fn starlift(args: &[&str]) -> Run {
    Sandbox::new().run(args)
}

/// The text as Windows saves "Unicode": UTF-16LE with a byte-order mark.
pub fn utf16(text: &str) -> Vec<u8> {
    "\u{FEFF}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

/// A scratch folder that is the program's working directory.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(tempfile::tempdir().unwrap())
    }

    /// Adds a file, and the folders above it.
    pub fn file(self, name: &str, contents: impl AsRef<[u8]>) -> Sandbox {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The command, for a test that sets variables or streams itself.
    pub fn command(&self, args: &[&str]) -> Command {
        self.inside(Command::new(PROGRAM), args)
    }

    /// Runs a line of `sh`, in which `starlift` is the program.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Run {
        let folder = std::path::Path::new(PROGRAM).parent().unwrap().display();
        let path = format!("{folder}:{}", std::env::var("PATH").unwrap());
        Run::of(self.inside(Command::new("sh"), &["-c", script]).env("PATH", path), b"")
    }

    fn inside(&self, mut command: Command, args: &[&str]) -> Command {
        command.args(args).current_dir(self.0.path()).env("HOME", self.0.path());
        for variable in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE", "COLUMNS", "XDG_CONFIG_HOME"] {
            command.env_remove(variable);
        }
        command
    }

    pub fn run(&self, args: &[&str]) -> Run {
        Run::of(&mut self.command(args), b"")
    }

    /// Runs the program with `input` on standard input.
    pub fn pipe(&self, input: impl AsRef<[u8]>, args: &[&str]) -> Run {
        Run::of(&mut self.command(args), input.as_ref())
    }
}

/// A finished run.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command, input: &[u8]) -> Run {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // The program may end without reading all of its input.
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        Run {
            status: output.status.code().expect("the program was ended by a signal"),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    /// Standard output, after checking for status 0 and an empty standard error.
    #[track_caller]
    pub fn success(self) -> String {
        self.quietly_ended_with(0)
    }

    /// Standard output, after checking for status 1 and an empty standard error.
    #[track_caller]
    pub fn negative(self) -> String {
        self.quietly_ended_with(1)
    }

    /// Checks for status 2 and a message that contains `cause`, and returns the message.
    #[track_caller]
    pub fn fails_with(self, cause: &str) -> String {
        assert!(self.status == 2 && self.stderr.contains(cause), "wanted {cause:?}: {self:#?}");
        self.stderr
    }

    #[track_caller]
    fn quietly_ended_with(self, status: i32) -> String {
        assert!(self.status == status && self.stderr.is_empty(), "wanted {status}: {self:#?}");
        self.stdout
    }
}
