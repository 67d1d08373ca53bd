//! The whole program, in a process that the kernel allows no new executable memory.

use std::io;
use std::os::unix::process::CommandExt;
use std::ptr::null_mut;

use crate::program::{Run, Sandbox};

/// Sets memory-deny-write-execute, which outlasts `exec`, and makes sure that it bites.
fn deny() -> io::Result<()> {
    let (refuse, none) = (libc::c_ulong::from(libc::PR_MDWE_REFUSE_EXEC_GAIN), 0 as libc::c_ulong);
    let private = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: these calls only restrict this process, and map a page that nothing uses.
    unsafe {
        if libc::prctl(libc::PR_SET_MDWE, refuse, none, none, none) != 0 {
            return Err(io::Error::last_os_error());
        }
        let page = libc::mmap(null_mut(), 1, libc::PROT_WRITE, private, -1, 0);
        let is_denied = page != libc::MAP_FAILED && libc::mprotect(page, 1, libc::PROT_EXEC) != 0;
        if is_denied { Ok(()) } else { Err(io::ErrorKind::Unsupported.into()) }
    }
}

#[test]
#[ignore = "needs Linux 6.3, for PR_SET_MDWE"]
fn without_executable_memory_every_answer_is_the_same() {
    // Long enough for a search to be worth compiling.
    let log: String = (0..200_000).map(|n| format!("user{n}@host{} said {n}\n", n % 7)).collect();
    let sandbox =
        Sandbox::new().file("log", log).file("odd", "state 0 1\n-> even even odd\n* odd odd even");
    let times = regex::Regex::new(r"[\d.]+\s?[nµm]?s\b").unwrap();
    for (line, expected) in [
        (r"grep -j1 -c ^\w+@\w+[0-2]\s.*$ log", "85716\n"),
        (r"grep -o \b[a-z]+19999\d@\w+6 log", "user199996@host6\n"),
        ("grep -c --fuzzy 1 usr199999@ log", "1\n"),
        ("run odd 1101", "accepted\n"),
        ("run odd 1100", "rejected\n"),
        ("eval sqrt(x^2+16) x=3", "5\n"),
        ("plot sin(x)/x", "┤"),
        ("explain (a|b)*abb abb", "s0:"),
        ("dump asm [0-9]+px", "s0:"),
        ("compile number=[0-9]+", "pub struct Number;"),
    ] {
        let arguments: Vec<_> = line.split(' ').collect();
        let mut command = sandbox.command(&arguments);
        // SAFETY: `deny` makes only system calls, which are allowed after a fork.
        let runs = [Run::of(unsafe { command.pre_exec(deny) }, b""), sandbox.run(&arguments)];
        let [denied, allowed] =
            runs.map(|run| Run { stdout: times.replace_all(&run.stdout, "").into_owned(), ..run });
        assert!(denied.stdout.contains(expected), "{line}: {denied:#?}");
        assert_eq!(denied, allowed, "{line}");
    }
}
