//! Runs the compiler on a stack of its own. Cranelift needs about 100 KiB, and the thread that
//! searches may have 32. The switch takes a few instructions, and starts no thread.
//!
//! Mapping a stack and touching its pages takes a good part of what a small function takes to
//! compile, so one spare stack is kept for the process. It is taken and returned by an atomic
//! swap. A thread that finds it gone maps another, so nobody waits, not even a forked child.

/// Calls `f` with nearly 2 MiB of stack, on this thread. A panic in `f` goes on in the caller.
///
/// It may be called in a thread-local's destructor. Inside another such call it stays on that
/// stack. Where stacks cannot be switched, or none can be mapped, it just calls `f`.
pub fn with_large_stack<R>(f: impl FnOnce() -> R) -> R {
    try_with_large_stack(f).unwrap_or_else(|f| f())
}

// The systems that `corosensei` supports and we have reason to trust. Cargo.toml has the same list.
cfg_select! {
    all(
        any(
            all(target_arch = "x86_64", any(unix, windows)),
            all(target_arch = "aarch64", unix),
            all(
                any(target_arch = "x86", target_arch = "arm", target_arch = "riscv64"),
                target_os = "linux",
            ),
        ),
        not(miri),
    ) => {
        mod switch;
        pub(crate) use self::switch::try_with_large_stack;
    }
    _ => {
        pub(crate) fn try_with_large_stack<R, F: FnOnce() -> R>(f: F) -> Result<R, F> {
            Ok(f())
        }
    }
}
