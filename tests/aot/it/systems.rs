//! The ways in which code for C is built and run.

use std::fs;
use std::path::Path;
use std::process::Command;

use starlift_jit::{Cpu, Target};

use crate::tools::{run_with, succeed};

pub const STRICT: [&str; 4] = ["-Wall", "-Wextra", "-Werror", "-pedantic"];

/// What starlift writes, a C compiler with its flags, and what runs its programs.
pub struct System {
    pub form: Form,
    pub compiler: &'static str,
    pub runner: &'static [&'static str],
}

pub enum Form {
    Object(Option<&'static str>, Cpu),
    Source,
}

const fn source(compiler: &'static str) -> System {
    System { form: Form::Source, compiler, runner: &[] }
}

pub const OBJECT: System =
    System { form: Form::Object(None, Cpu::Baseline), compiler: "cc -fPIE -pie", runner: &[] };
pub const AARCH64: System = System {
    form: Form::Object(Some("aarch64-unknown-linux-gnu"), Cpu::Baseline),
    compiler: "aarch64-linux-gnu-gcc -static",
    runner: &["qemu-aarch64"],
};
pub const SOURCE: System = source("cc");
pub const OPTIMIZED: System = source("gcc -O2");
pub const CLANG: System = source("clang");
pub const SANITIZED: System =
    source("clang -fsanitize=address,undefined -fno-sanitize-recover=all");
/// Has no SSE2 either, and so runs the portable loops.
pub const BITS_32: System =
    System { runner: &["qemu-i386"], ..source("i686-linux-gnu-gcc -static") };

impl System {
    pub fn target(&self) -> Option<Target> {
        match self.form {
            Form::Object(triple, cpu) => Some(Target::object(triple, cpu).unwrap()),
            Form::Source => None,
        }
    }

    pub fn compile(&self, folder: &Path, arguments: &str) {
        let mut words = self.compiler.split(' ');
        let mut compiler = Command::new(words.next().unwrap());
        succeed(compiler.current_dir(folder).args(words).args(STRICT).args(arguments.split(' ')));
    }

    /// Builds `driver` with `code`, whose items are objects or sources and define `count` rows that
    /// `patterns.h` declares.
    pub fn driver(&self, folder: &Path, driver: &str, code: &[Vec<u8>], count: usize) -> Command {
        let rows: String = (0..count).map(|index| format!("ROW(p{index})\n")).collect();
        for (name, text) in
            [("rows.h", &*rows), ("driver.c", driver), ("feed.h", include_str!("feed.h"))]
        {
            fs::write(folder.join(name), text).unwrap();
        }
        let objects = if let Form::Source = self.form {
            fs::write(folder.join("patterns.c"), code.concat()).unwrap();
            self.compile(folder, "-std=c99 -c patterns.c");
            "patterns.o".to_owned()
        } else {
            let names: Vec<_> = (0..code.len()).map(|index| format!("{index}.o")).collect();
            names
                .iter()
                .zip(code)
                .for_each(|(name, code)| fs::write(folder.join(name), code).unwrap());
            names.join(" ")
        };
        // No relocation in the code, no symbol from elsewhere, and no warning of an executable stack.
        if [OBJECT.compiler, OPTIMIZED.compiler].contains(&self.compiler) {
            let flags = "-shared -nostdlib -Wl,--no-undefined,-Bsymbolic,-z,text,--fatal-warnings";
            let flags = if let Form::Source = self.form {
                flags
            } else {
                &flags.replace("-Bsymbolic,", "")
            };
            SOURCE.compile(folder, &format!("{flags} {objects} -o patterns.so"));
        }
        self.compile(folder, &format!("-std=c99 driver.c {objects} -o driver"));
        let mut driver = run_with(self.runner, &folder.join("driver"));
        // Looking for leaks needs `ptrace`, which containers deny, and nothing of ours allocates.
        driver.env("ASAN_OPTIONS", "detect_leaks=0");
        driver
    }
}
