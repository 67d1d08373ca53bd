//! The large stack is there on a small thread, after a panic, and inside itself.

use std::hint::black_box;
use std::{panic, thread};

use starlift_jit::with_large_stack;

/// Counts down through a KiB of stack for each step.
fn descend(steps: usize) -> usize {
    let frame = [0u8; 1024];
    if steps == 0 { 0 } else { descend(steps - 1) + 1 + usize::from(black_box(&frame)[0]) }
}

#[test]
fn a_small_thread_gets_a_megabyte() {
    let body = || {
        let payload =
            panic::catch_unwind(|| with_large_stack(|| panic::resume_unwind(Box::new(7))));
        assert_eq!(payload.unwrap_err().downcast_ref(), Some(&7));
        [
            with_large_stack(|| descend(1024)),
            with_large_stack(|| with_large_stack(|| descend(1024))),
        ]
    };
    let threads =
        [(); 4].map(|()| thread::Builder::new().stack_size(32 << 10).spawn(body).unwrap());
    for thread in threads {
        assert_eq!(thread.join().unwrap(), [1024; 2]);
    }
}
