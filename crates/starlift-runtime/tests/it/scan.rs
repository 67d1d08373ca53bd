//! A scan misses nothing when its filter is replaced.

use starlift_runtime::window::{Layout, Probe, Window};
use starlift_runtime::{Filter, Gate, Kernels, Scan, Segment};

use crate::store;

/// A gate on `part`, which follows any number of `before`.
fn gated(part: u8, before: &[u8]) -> Filter {
    let probe = Probe::new(0, std::array::from_fn(|byte| u8::from(byte == part.into())));
    let window = Window::new(store(vec![probe]), Layout { groups: 1, exact: false }, None);
    let reach = vec![Segment { bytes: before.iter().copied().collect(), max_len: u32::MAX }];
    Filter { gate: Some(Gate { window, reach: store(reach) }), ..Filter::NONE }
}

#[test]
fn one_gate_does_not_use_the_hits_of_another() {
    // Two ways to look for `a+@1+#`.
    let filters = [gated(b'#', b"a@1"), gated(b'@', b"a")];
    let record = b"aaa@11#     ";
    // The last bytes of a text are filtered more coarsely, so the records end before them.
    let text = [record.repeat(100), vec![b' '; Filter::SHORT]].concat();
    for kernels in Kernels::all() {
        let (mut scan, mut at) = (Scan::new(0), 0);
        for (number, filter) in filters.iter().cycle().take(100).enumerate() {
            let start = number * record.len();
            assert_eq!(scan.candidate(filter, kernels, &text, at), Some(start), "{kernels:?}");
            at = start + "aaa@11#".len();
        }
    }
}
