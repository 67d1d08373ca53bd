//! A search that compiles is a good guest: it works wherever its host may call it, and leaves the
//! host's threads, logger and mappings alone. Each test has a process of its own.

use std::cell::RefCell;
use std::os::unix::fs::FileExt;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, TryLockError};
use std::{env, fs, thread};

use log::{LevelFilter, Log, Metadata, Record};
use starlift::{EngineKind, Native, Regex, RegexBuilder};

use crate::held::while_held;
use crate::process::in_children;
use crate::tiers::{CRANELIFT, JIT, QUICK};

const PATTERN: &str = r"([a-z]+)=([0-9]+)";

/// Compiles `PATTERN` at once, and checks an answer.
fn eager() -> Regex {
    let re = RegexBuilder::new(PATTERN).native(Native::Always).build().unwrap();
    assert_eq!(&re.captures("- width=80;").unwrap()[2], "80");
    re
}

/// Searches with default settings until there is native code, or it is long overdue.
fn heat(re: &Regex) -> bool {
    let text = "width=80, height=24; ".repeat(500);
    (0..if JIT { 6000 } else { 100 }).any(|_| {
        assert_eq!(re.captures_iter(&text).count(), 1000);
        is_native(re)
    })
}

fn is_native(re: &Regex) -> bool {
    re.engine().kind() == EngineKind::Native
}

fn lines_of(file: &str) -> Vec<String> {
    fs::read_to_string(file).unwrap().lines().map(str::to_owned).collect()
}

#[test]
fn a_thread_local_may_compile_as_it_is_dropped() {
    static NATIVE: AtomicUsize = AtomicUsize::new(0);
    struct Searcher;
    impl Drop for Searcher {
        fn drop(&mut self) {
            let outcomes = [is_native(&eager()), heat(&Regex::new(PATTERN).unwrap())];
            NATIVE.fetch_add(usize::from(outcomes == [JIT; 2]), SeqCst);
        }
    }
    thread_local! {
        static EARLY: RefCell<Option<Searcher>> = const { RefCell::new(None) };
        static LATE: RefCell<Option<Searcher>> = const { RefCell::new(None) };
    }
    in_children([""], |_| {
        // In whichever order they go, one of the two outlives every thread-local of a search.
        let body = || {
            EARLY.set(Some(Searcher));
            heat(&Regex::new(PATTERN).unwrap());
            LATE.set(Some(Searcher));
        };
        thread::spawn(body).join().unwrap();
        assert_eq!(NATIVE.load(SeqCst), 2);
    });
}

/// Under `perf`, cranelift-jit opens a file for the names of functions, and panics if it cannot.
#[test]
fn a_panic_in_cranelift_means_other_code() {
    let limit_files = |count| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: both calls get a valid `rlimit`.
        unsafe {
            assert_eq!(libc::getrlimit(libc::RLIMIT_NOFILE, &raw mut limit), 0);
            limit.rlim_cur = count;
            assert_eq!(libc::setrlimit(libc::RLIMIT_NOFILE, &raw const limit), 0);
        }
    };
    in_children([""], |_| {
        // SAFETY: the harness's other thread only waits.
        unsafe { env::set_var("PERF_BUILDID_DIR", "/nowhere") };
        limit_files(0);
        let failed = eager();
        limit_files(64);
        assert_eq!(is_native(&failed), QUICK);
        assert!(!CRANELIFT || failed.engine().reason().contains("panicked"), "{}", failed.engine());
        assert!(failed.is_match("a=1"));

        assert_eq!([is_native(&eager()), heat(&Regex::new(PATTERN).unwrap())], [JIT; 2]);
        if JIT {
            let map = format!("/tmp/perf-{}.map", std::process::id());
            let names = lines_of(&map);
            fs::remove_file(map).unwrap();
            let names = names.concat();
            assert_eq!(names.contains(" starlift_regex_of_"), CRANELIFT, "{names}");
            assert_eq!(names.contains(" starlift_quick_regex_of_"), QUICK, "{names}");
        }
    });
}

/// Searches while it holds its lock, and counts the calls that would have waited for it forever.
struct Redactor {
    native: Mutex<Option<bool>>,
    deadlocks: AtomicUsize,
}

impl Redactor {
    fn locked(&self, work: impl FnOnce(&mut Option<bool>)) {
        match self.native.try_lock() {
            Ok(mut native) => work(&mut native),
            Err(TryLockError::WouldBlock) => _ = self.deadlocks.fetch_add(1, SeqCst),
            Err(poisoned) => panic!("{poisoned}"),
        }
    }
}

impl Log for Redactor {
    fn enabled(&self, _: &Metadata) -> bool {
        self.locked(|_| ());
        true
    }

    fn log(&self, _: &Record) {
        self.locked(|native| *native = Some(is_native(&eager())));
    }

    fn flush(&self) {}
}

#[test]
fn a_logger_may_search_under_its_own_lock() {
    static LOGGER: Redactor = Redactor { native: Mutex::new(None), deadlocks: AtomicUsize::new(0) };
    in_children([""], |_| {
        log::set_logger(&LOGGER).unwrap();
        // From Trace down, to show that a refusal does not outlast its level.
        for level in LevelFilter::iter().skip(1).collect::<Vec<_>>().into_iter().rev() {
            log::set_max_level(level);
            log::error!("password=1234");
            assert_eq!(LOGGER.deadlocks.load(SeqCst), 0, "{level}");
            let native = LOGGER.native.lock().unwrap().take();
            assert_eq!(native, Some(QUICK || JIT && level <= LevelFilter::Info), "{level}");
            assert_eq!(log::max_level(), level);
        }
    });
}

#[test]
fn a_search_compiles_on_a_small_stack() {
    let nested = format!("{}[a-z]+{}=([0-9]+)", "(x|y?".repeat(80), ")".repeat(80));
    let words: Vec<String> = (0..70).map(|len| "w".repeat(len) + "idth=").collect();
    let patterns = [PATTERN, &nested, &format!("({})([0-9]+)|(height)=(24)", words.join("|"))];
    in_children([""], |_| {
        for re in patterns.map(|pattern| Regex::new(pattern).unwrap()) {
            let search = move || {
                let lines = (0..20_000).filter(|_| re.is_match("a=b, width=80")).count();
                lines == 20_000 && heat(&re) == JIT
            };
            let small = thread::Builder::new().stack_size(32 << 10);
            assert!(small.spawn(search).unwrap().join().unwrap());
        }
    });
}

/// How often `secret`, whose bytes are each one too high, stands in writable memory other than stacks.
fn copies_in_memory(secret: &[u8]) -> usize {
    let (mut buffer, memory) = (vec![0; 32 << 20], fs::File::open("/proc/self/mem").unwrap());
    let (own, stack) = (buffer.as_ptr().addr() as u64, (&raw const memory).addr() as u64);
    let count = |line: String| {
        let (range, access) = line.split_once(' ')?;
        let (start, end) = range.split_once('-')?;
        let range = u64::from_str_radix(start, 16).ok()?..u64::from_str_radix(end, 16).ok()?;
        (access.starts_with("rw") && !range.contains(&own) && !range.contains(&stack))
            .then_some(())?;
        let bytes = &mut buffer[..(range.end - range.start) as usize];
        memory.read_exact_at(bytes, range.start).ok()?;
        let starts = (0..bytes.len() - secret.len()).filter(|&at| bytes[at] == secret[0] - 1);
        Some(starts.filter(|&at| secret.iter().zip(&bytes[at..]).all(|(a, b)| a - 1 == *b)).count())
    };
    lines_of("/proc/self/maps").into_iter().filter_map(count).sum()
}

#[test]
fn no_copy_of_a_text_outlives_its_search() {
    const SECRET: &[u8] = b"ivoufs>3151!usvtuop2";
    in_children([""], |_| {
        let secrets = |count| SECRET.iter().cycle().take(count * SECRET.len()).map(|byte| byte - 1);
        let mut text: Vec<u8> = Vec::with_capacity(400 * SECRET.len());
        text.extend(secrets(400));
        let patterns = [PATTERN, r"^\S{8,}", r"[a-z]\d", r"(\w+) (\w+)$"];
        let regexes = patterns.map(|pattern| starlift::bytes::Regex::new(pattern).unwrap());
        for re in &regexes {
            assert!((0..40_000).all(|_| re.captures(&text[..SECRET.len()]).is_some()));
            assert!((0..40).all(|_| re.find_iter(&text).count() > 0));
        }
        let mut stream = regexes[0].stream(64);
        for chunk in [&text[..100], b"; and then some more"] {
            stream.feed(chunk, |_| ()).unwrap();
        }
        assert_eq!(regexes[0].engine().kind() == EngineKind::Native, JIT);
        assert!(copies_in_memory(SECRET) >= 400);
        std::hint::black_box(&mut text).fill(0);
        assert_eq!(copies_in_memory(SECRET), 0);
    });
}

#[test]
fn no_thread_is_started() {
    in_children([""], |_| {
        let threads = || fs::read_dir("/proc/self/task").unwrap().count();
        let before = threads();
        let re = Regex::new(PATTERN).unwrap();
        assert_eq!(heat(&re), JIT);
        assert_eq!(threads(), before);
    });
}

/// Whether `body` returns true in a forked child, within a minute.
fn holds_in_a_fork(body: impl FnOnce() -> bool + std::panic::UnwindSafe) -> bool {
    // SAFETY: the child only searches, which is what is tested, and leaves by `_exit`.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::alarm(60);
            libc::_exit(i32::from(!std::panic::catch_unwind(body).unwrap_or(false)));
        }
        let mut status = 0;
        assert!(child > 0 && libc::waitpid(child, &raw mut status, 0) == child);
        status == 0
    }
}

#[test]
fn a_child_forked_in_mid_compilation_searches_and_promotes() {
    in_children([""], |_| {
        let (inherited, done) = (eager(), AtomicBool::new(false));
        let results: Vec<bool> = thread::scope(|scope| {
            scope.spawn(|| {
                while !done.load(SeqCst) {
                    eager();
                }
            });
            let child = |round| {
                holds_in_a_fork(|| {
                    inherited.is_match("a=1")
                        && is_native(&eager()) == JIT
                        && (round > 0 || heat(&Regex::new(PATTERN).unwrap()) == JIT)
                })
            };
            let results = (0..20).map(child).collect();
            done.store(true, SeqCst);
            results
        });
        assert_eq!(results, [true; 20]);
    });
}

#[test]
fn a_child_forked_during_the_first_use_of_a_static_regex_can_use_it() {
    let is_setting = || starlift::regex!("^[a-z]+=[0-9]+$").is_match("width=80");
    in_children([""], |_| assert!(while_held(is_setting, || holds_in_a_fork(is_setting))));
}

#[test]
fn a_variable_turns_native_code_off() {
    in_children(["1", "yes", "0", ""], |value| {
        // SAFETY: the harness's other thread only waits.
        unsafe { env::set_var("STARLIFT_NO_JIT", value) };
        let (engine, off) = (eager().engine(), matches!(value, "1" | "yes"));
        assert_eq!(engine.kind() == EngineKind::Native, JIT && !off);
        assert_eq!(engine.reason().contains("STARLIFT_NO_JIT"), JIT && off, "{engine}");
    });
}

#[test]
#[ignore = "takes half a minute without --release"]
fn native_code_leaves_the_host_half_of_its_mappings() {
    const CAP: usize = 16_384;
    let build = || RegexBuilder::new("a").native(Native::Always).build().unwrap();
    in_children([""], |_| {
        let mut all: Vec<Regex> = (0..=CAP).map(|_| build()).take_while(is_native).collect();
        assert!(all.len() <= CAP && all.is_empty() != JIT);
        let refused = build();
        assert!(refused.is_match("a") && !is_native(&refused));

        // Dropping every other one leaves the most mappings.
        let mut keep = [true, false].into_iter().cycle();
        all.retain(|_| keep.next().unwrap());
        assert!(lines_of("/proc/self/maps").len() <= CAP);
        assert_eq!(thread::spawn(move || is_native(&build())).join().unwrap(), JIT);
    });
}
