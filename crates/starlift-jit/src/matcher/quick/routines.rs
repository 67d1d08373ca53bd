//! What the states call for a character beyond ASCII. Each routine is emitted once, if it is called. It
//! leaves its answer in `eax`, and changes only the scratch registers.

use dynasmrt::{DynasmApi, DynasmLabelApi};
use starlift_automata::Decoder;
use starlift_runtime::aot::Symbols;

use super::assembler::{Assembler, Label, x64};

#[derive(Default)]
pub(super) struct Routines {
    decode: Option<Label>,
    word_test: Option<Label>,
}

impl Routines {
    /// As [`Decoder::read`]. The position must be within the text, and moves to the last byte that is read.
    pub(super) fn call_decode(&mut self, asm: &mut Assembler) {
        let routine = *self.decode.get_or_insert_with(|| asm.label());
        x64!(*asm; call =>*routine);
    }

    /// The `Neighbor` before or after the place at `offset` from the position.
    pub(super) fn call_word_test(&mut self, asm: &mut Assembler, behind: bool, offset: i32) {
        let routine = *self.word_test.get_or_insert_with(|| asm.label());
        // A place outside the text counts as the position. One before the start wraps round to
        // a huge number, so a single unsigned comparison covers both ends.
        x64!(*asm
            ; lea rcx, [rdx + offset]
            ; cmp rcx, rsi
            ; cmova rcx, rdx
            ; mov rax, [BYTE r10 + if behind { 0 } else { 8 }]
            ; call =>*routine
        );
    }

    /// `decoder` is where `data` has the address of the decoder's rows.
    pub(super) fn emit(&self, asm: &mut Assembler, decoder: i32) {
        if let Some(routine) = self.decode {
            const ROW_BYTES: i32 = 128;
            let (again, malformed, done) = (asm.label(), asm.label(), asm.label());
            asm.bind(routine);
            x64!(*asm
                ; movzx ecx, BYTE [BYTE rdi + rdx - 1]
                ; and ecx, BYTE 63
                ; mov rax, [r10 + decoder]
                ; movzx eax, WORD [rax + 2 * rcx]
                ; dec rdx
            );
            asm.bind(again);
            x64!(*asm
                ; inc rdx
                ; shl eax, BYTE ROW_BYTES.ilog2() as i8
                ; add rax, [r10 + decoder]
                ; movzx ecx, BYTE [rdi + rdx]
                ; add ecx, BYTE -0x80
                ; cmp ecx, BYTE 63
                ; ja =>*malformed
                ; movzx eax, WORD [rax + 2 * rcx - ROW_BYTES * i32::from(Decoder::FIRST_ROW)]
                ; cmp eax, i32::from(Decoder::FIRST_ROW)
                ; jb =>*done
                ; lea rcx, [BYTE rdx + 1]
                ; cmp rcx, rsi
                ; jb =>*again
            );
            asm.bind(malformed);
            x64!(*asm; mov eax, i32::from(Symbols::NONE));
            asm.bind(done);
            x64!(*asm; ret);
        }
        if let Some(routine) = self.word_test {
            // Seven words and the return address keep the stack aligned.
            asm.bind(routine);
            x64!(*asm
                ; push rdi; push rsi; push rdx; push r8; push r9; push r10; push r11
                ; mov rdx, rcx
                ; call rax
                ; pop r11; pop r10; pop r9; pop r8; pop rdx; pop rsi; pop rdi
                ; ret
            );
        }
    }
}
