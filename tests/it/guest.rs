//! A search that compiles is a good guest: it works wherever its host may call it, and leaves the
//! host's threads, logger and mappings alone. Each test has a process of its own.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, TryLockError};
use std::{env, fs, thread};

use log::{LevelFilter, Log, Metadata, Record};
use starlift::{EngineKind, Native, Regex, RegexBuilder};

use crate::process::in_children;
use crate::tiers::JIT;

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
fn a_panic_in_the_compiler_means_tables() {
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
        assert!(!is_native(&failed));
        assert!(!JIT || failed.engine().reason().contains("panicked"), "{}", failed.engine());
        assert!(failed.is_match("a=1"));

        assert_eq!(is_native(&eager()), JIT);
        if JIT {
            let map = format!("/tmp/perf-{}.map", std::process::id());
            let names = lines_of(&map);
            fs::remove_file(map).unwrap();
            assert!(names[0].contains(" starlift_regex_of_"), "{names:?}");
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
            assert_eq!(native, Some(JIT && level <= LevelFilter::Info), "{level}");
            assert_eq!(log::max_level(), level);
        }
    });
}

#[test]
fn a_search_compiles_on_a_small_stack() {
    // Unoptimized, a filter's kernel alone has a frame of up to 230 KiB. The compiler is held to
    // 32 KiB in every build by the tests of starlift-jit.
    const STACK: usize = if cfg!(debug_assertions) { 512 << 10 } else { 32 << 10 };
    in_children([""], |_| {
        let re = Regex::new(PATTERN).unwrap();
        let small = thread::Builder::new().stack_size(STACK);
        assert_eq!(small.spawn(move || heat(&re)).unwrap().join().unwrap(), JIT);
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
