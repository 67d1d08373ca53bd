//! Tests of a whole process: its memory, and what the system allows it. Each runs itself again in a
//! child, so that other tests disturb neither.

use std::process::Command;
use std::{env, fs, thread};

use starlift::{EngineKind, Native, Regex, RegexBuilder};
use starlift_tests::texts::Texts;
use starlift_tests::{Case, variants, verify};

use crate::corpus;
use crate::tiers::JIT;

const ARGUMENT: &str = "STARLIFT_TEST_CHILD";

/// Runs `body` in a new process for each argument.
pub fn in_children<'a>(arguments: impl IntoIterator<Item = &'a str>, body: impl FnOnce(&str)) {
    if let Ok(argument) = env::var(ARGUMENT) {
        return body(&argument);
    }
    let test = thread::current().name().expect("tests run on named threads").to_owned();
    for argument in arguments {
        let mut child = Command::new(env::current_exe().unwrap());
        child.args([&test, "--exact", "--include-ignored", "--nocapture"]).env(ARGUMENT, argument);
        let output = child.output().unwrap();
        let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(output.status.success() && report.contains("1 passed"), "{argument}: {report}");
        println!("{}", report.trim());
    }
}

/// A figure of `/proc/self/status`, in KiB.
fn memory(field: &str) -> usize {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix(field)?.strip_prefix(':')).unwrap();
    line.trim_end_matches("kB").trim().parse().unwrap()
}

/// Installs a seccomp filter that fails every `mmap` and `mprotect` that asks for `PROT_EXEC`.
#[cfg(target_pointer_width = "64")]
fn deny_executable_memory() {
    use libc::{BPF_ABS, BPF_JEQ, BPF_JMP, BPF_JSET, BPF_LD, BPF_RET, BPF_W};
    use std::mem::offset_of;

    let step = |code: u32, k: u32, jt, jf| libc::sock_filter { code: code as u16, jt, jf, k };
    let load = |offset: usize| step(BPF_LD | BPF_W | BPF_ABS, offset as u32, 0, 0);
    let low_half = if cfg!(target_endian = "big") { 4 } else { 0 };
    let mut steps = [
        load(offset_of!(libc::seccomp_data, nr)),
        step(BPF_JMP | BPF_JEQ, libc::SYS_mmap as u32, 1, 0),
        step(BPF_JMP | BPF_JEQ, libc::SYS_mprotect as u32, 0, 3),
        load(offset_of!(libc::seccomp_data, args) + 2 * size_of::<u64>() + low_half),
        step(BPF_JMP | BPF_JSET, libc::PROT_EXEC as u32, 0, 1),
        step(BPF_RET, libc::SECCOMP_RET_ERRNO | libc::EACCES as u32, 0, 0),
        step(BPF_RET, libc::SECCOMP_RET_ALLOW, 0, 0),
    ];
    let filter = libc::sock_fprog { len: steps.len() as u16, filter: steps.as_mut_ptr() };
    // SAFETY: both calls only restrict this thread, and `filter` outlives the one that reads it.
    unsafe {
        assert_eq!(libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1u64, 0u64, 0u64, 0u64), 0);
        let mode = u64::from(libc::SECCOMP_MODE_FILTER);
        assert_eq!(libc::prctl(libc::PR_SET_SECCOMP, mode, &raw const filter), 0);
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn without_executable_memory_tables_give_the_same_answers() {
    in_children([""], |_| {
        let pattern = r"([a-z]+)@([a-z]+)\b";
        let eager = || RegexBuilder::new(pattern).native(Native::Always).build().unwrap().engine();
        let variants = variants();
        assert_eq!(eager().kind() == EngineKind::Native, JIT);
        deny_executable_memory();
        assert_ne!(eager().kind(), EngineKind::Native);
        assert!(!JIT || eager().reason().contains("executable"), "{}", eager());

        let case = Case::new(pattern);
        verify(&case, &Texts::new(&case).assorted(&mut fastrand::Rng::with_seed(0)), &variants);
    });
}

fn native_pattern(n: usize) -> Regex {
    let pattern = format!("(?<g{n}>[a-c]+){n}");
    let re = RegexBuilder::new(&pattern).native(Native::Always).build().unwrap();
    assert_eq!(&re.captures(&format!("-abc{n}")).unwrap()[1], "abc");
    assert_eq!(re.engine().kind() == EngineKind::Native, JIT);
    re
}

/// The size of all executable mappings.
fn code_bytes() -> u64 {
    let size = |line: &str| {
        let (range, access) = line.split_once(' ').unwrap();
        let (start, end) = range.split_once('-').unwrap();
        let [start, end] = [start, end].map(|hex| u64::from_str_radix(hex, 16).unwrap());
        access[..4].contains('x').then_some(end - start)
    };
    fs::read_to_string("/proc/self/maps").unwrap().lines().filter_map(size).sum()
}

/// Counts mapped code, since the heap of so short a run is still settling.
#[test]
fn dropping_native_patterns_frees_them() {
    in_children([""], |_| {
        let before = code_bytes();
        let patterns: Vec<Regex> = (0..20).map(native_pattern).collect();
        assert_eq!(code_bytes() > before, JIT);
        drop(patterns);
        assert_eq!(code_bytes(), before);
    });
}

/// Linux allows a process 65,530 mappings.
#[test]
#[cfg(all(feature = "native", target_arch = "x86_64"))]
fn live_patterns_with_code_take_few_mappings() {
    in_children([""], |_| {
        let mappings = || fs::read_to_string("/proc/self/maps").unwrap().lines().count();
        let quick = starlift::internal::Forced {
            tier: Some(EngineKind::Native),
            quick: true,
            filter: Some(starlift::internal::ForcedFilter::Off),
            ..Default::default()
        };
        let (before, code) = (mappings(), code_bytes());
        let new = |n| RegexBuilder::new(&format!("^a+{n}")).forced(quick).build().unwrap();
        let patterns: Vec<Regex> = (0..10_000).map(new).collect();
        for (n, re) in patterns.iter().enumerate() {
            assert!(re.is_match(&format!("aa{n}")) && re.engine().kind() == EngineKind::Native);
        }
        assert!(mappings() - before < 1000, "{} mappings", mappings() - before);
        drop(patterns);
        assert_eq!(code_bytes(), code);
    });
}

#[test]
#[ignore = "takes minutes without --release"]
fn ten_thousand_native_patterns_leave_memory_flat() {
    in_children([""], |_| {
        let [warm, after] = [0..2000, 2000..10_000].map(|numbers| {
            numbers.map(native_pattern).for_each(drop);
            memory("RssAnon")
        });
        println!("{warm} KiB after 2,000 patterns, {after} KiB after 10,000");
        assert!(after <= warm + 1000);
    });
}

/// Prints the time that each pattern takes; see them with `--nocapture`.
#[test]
#[ignore = "needs STARLIFT_CORPUS, and takes minutes without --release"]
fn explosive_patterns_stay_within_200_mb() {
    let list = fs::read_to_string(corpus::folder().join("explosive.txt")).unwrap();
    assert!(list.lines().count() > 0);
    in_children(list.lines(), |pattern| {
        let rng = &mut fastrand::Rng::with_seed(0);
        // Random letters of the pattern keep a DFA meeting new states.
        let letters: Vec<char> = pattern.chars().filter(char::is_ascii_alphabetic).collect();
        let noise = (0..1 << 20).map(|_| *rng.choice(&letters).unwrap_or(&'a')).collect();
        let texts: [String; 2] = [noise, "\"content\":\"a coder codes ".repeat(42_000)];
        for native in [Native::Auto, Native::Always] {
            for text in &texts {
                let start = std::time::Instant::now();
                let built = RegexBuilder::new(pattern).native(native).build();
                let count = built.as_ref().map(|re| re.find_iter(text).count());
                println!("{pattern} {native:?}: {count:?} in {:.2?}", start.elapsed());
            }
        }
        println!("peak: {} KiB", memory("VmHWM"));
        assert!(memory("VmHWM") < 200_000);
        assert!(Regex::new(pattern).is_ok() || regex::Regex::new(pattern).is_err());
    });
}
