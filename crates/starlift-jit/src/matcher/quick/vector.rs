//! A state's self-loop, sixteen bytes at a time, as in [`crate::matcher`]'s CLIF.

use dynasmrt::{DynasmApi, DynasmLabelApi};
use starlift_plan::code::VectorLoop;

use super::assembler::{Assembler, Label, x64};

/// Moves the position to the first byte that ends the loop, or goes to `tail` with fewer than sixteen left.
pub(super) fn skip(asm: &mut Assembler, vector_loop: &VectorLoop, tail: Label) {
    let again = asm.label();
    x64!(*asm; mov rcx, rdx);
    asm.bind(again);
    x64!(*asm
        ; mov rdx, rcx
        ; add rcx, BYTE 16
        ; cmp rcx, rsi
        ; ja =>*tail
        ; movdqu xmm0, [rdi + rdx]
    );
    stops(asm, vector_loop);
    // Without BMI1 this runs as `bsf`, which gives the same for a value that is not zero.
    x64!(*asm; jz =>*again; tzcnt eax, eax; add rdx, rax);
}

/// Loads the last sixteen bytes of the text, and shifts out those that have been passed. A seventeenth bit
/// stands for the end of the text. A shorter text is left to the scalar edges.
pub(super) fn skip_tail(asm: &mut Assembler, vector_loop: &VectorLoop, done: Label) {
    x64!(*asm; cmp rsi, BYTE 16; jb =>*done; movdqu xmm0, [BYTE rdi + rsi - 16]);
    stops(asm, vector_loop);
    x64!(*asm
        ; or eax, 1 << 16
        ; sub ecx, esi
        ; shr eax, cl
        ; tzcnt eax, eax
        ; add rdx, rax
        ; jmp =>*done
    );
}

/// Gives `eax` a bit for each byte of `xmm0` that ends the loop, and sets the zero flag by it.
#[expect(clippy::useless_conversion, reason = "the assembler's macro converts each register")]
fn stops(asm: &mut Assembler, vector_loop: &VectorLoop) {
    // The bytes beyond ASCII need no test, since only the top bit of each lane counts.
    let beyond_ascii = vector_loop.ranges.last() == Some(&(0x80, 0xff));
    let tested = &vector_loop.ranges[..vector_loop.ranges.len() - usize::from(beyond_ascii)];
    for (index, &(first, last)) in tested.iter().enumerate() {
        let lanes = if index == 0 { 1 } else { 2 };
        x64!(*asm; movdqa Rx(lanes), xmm0);
        if first == last {
            let value = asm.splat(first);
            x64!(*asm; pcmpeqb Rx(lanes), [=>*value]);
        } else {
            // A bias moves `last` to 127, so that one signed comparison tests both bounds.
            let (bias, below) = (
                asm.splat(0x7fu8.wrapping_sub(last)),
                asm.splat(0x7eu8.wrapping_sub(last - first)),
            );
            x64!(*asm; paddb Rx(lanes), [=>*bias]; pcmpgtb Rx(lanes), [=>*below]);
        }
        if index > 0 {
            x64!(*asm; por xmm1, xmm2);
        }
    }
    match (tested, beyond_ascii) {
        ([], _) => x64!(*asm; pmovmskb eax, xmm0),
        (_, true) => x64!(*asm; por xmm1, xmm0; pmovmskb eax, xmm1),
        (_, false) => x64!(*asm; pmovmskb eax, xmm1),
    }
    if vector_loop.negated { x64!(*asm; test eax, eax) } else { x64!(*asm; xor eax, 0xffff) }
}
