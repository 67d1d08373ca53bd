//! One instruction of either architecture, reduced to what a listing needs: its text, its size,
//! whether the next one follows it, and the offset that it refers to.

use std::ops::Range;

use yaxpeax_arch::{Decoder, LengthedInstruction, U8Reader};
use yaxpeax_arm::armv8::a64;
use yaxpeax_x86::long_mode as x64;

use crate::Arch;

/// An offset within the function, and what an instruction does with it.
#[derive(Clone, Copy)]
pub(super) enum Reference {
    Jump(usize),
    Load(usize),
    Address(usize),
}

impl Reference {
    pub fn offset(self) -> usize {
        let (Reference::Jump(offset) | Reference::Load(offset) | Reference::Address(offset)) = self;
        offset
    }
}

pub(super) struct Instruction {
    text: String,
    pub size: usize,
    pub falls_through: bool,
    pub reference: Option<Reference>,
}

impl Instruction {
    /// The instruction, with `label` in place of the relative address of its reference.
    pub fn text(&self, label: &str) -> String {
        let mut text = self.text.clone();
        if let Some(range) = self.reference.and(relative_address(&text)) {
            text.replace_range(range, label);
        }
        text
    }
}

/// Finds `$+0x10` or `rip + 0x10`, as the decoders print them.
fn relative_address(text: &str) -> Option<Range<usize>> {
    let start = text.find('$').or_else(|| text.find("rip"))?;
    Some(start..text[start..].find(']').map_or(text.len(), |length| start + length))
}

/// Decodes the instruction at `offset`. What the decoder does not know is listed as bytes.
pub(super) fn decode(arch: Arch, bytes: &[u8], offset: usize) -> Instruction {
    let rest = &bytes[offset..];
    let (known, unit) = match arch {
        Arch::X86_64 => (decode_x64(rest, offset), 1),
        Arch::Aarch64 => (decode_a64(rest, offset), 4),
    };
    known.unwrap_or_else(|| Instruction {
        text: super::directive(&rest[..unit.min(rest.len())]),
        size: unit,
        falls_through: true,
        reference: None,
    })
}

fn decode_x64(bytes: &[u8], offset: usize) -> Option<Instruction> {
    use x64::{Opcode, Operand, RegSpec};
    let instruction = x64::InstDecoder::default().decode_slice(bytes).ok()?;
    let opcode = instruction.opcode();
    let size = instruction.len().to_const() as usize;
    let at = |displacement: i32| (offset + size).wrapping_add_signed(displacement as isize);
    let jumps = opcode == Opcode::JMP || opcode.is_jcc();
    let memory = if opcode == Opcode::LEA { Reference::Address } else { Reference::Load };
    let reference = (0..instruction.operand_count()).find_map(|i| match instruction.operand(i) {
        Operand::ImmediateI8 { imm } if jumps => Some(Reference::Jump(at(imm.into()))),
        Operand::ImmediateI32 { imm } if jumps => Some(Reference::Jump(at(imm))),
        Operand::Disp { base, disp } if base == RegSpec::RIP => Some(memory(at(disp))),
        Operand::MemDeref { base } if base == RegSpec::RIP => Some(memory(at(0))),
        _ => None,
    });
    let falls_through = !matches!(opcode, Opcode::JMP | Opcode::RETURN | Opcode::UD2);
    Some(Instruction { text: instruction.to_string(), size, falls_through, reference })
}

fn decode_a64(bytes: &[u8], offset: usize) -> Option<Instruction> {
    use a64::{Opcode, Operand};
    let instruction = a64::InstDecoder::default().decode(&mut U8Reader::new(bytes)).ok()?;
    let kind = match instruction.opcode {
        Opcode::ADR => Reference::Address,
        Opcode::LDR | Opcode::LDRSW => Reference::Load,
        _ => Reference::Jump,
    };
    let reference = instruction.operands.iter().find_map(|operand| match *operand {
        Operand::PCOffset(distance) => Some(kind(offset.wrapping_add_signed(distance as isize))),
        _ => None,
    });
    let falls_through =
        !matches!(instruction.opcode, Opcode::B | Opcode::BR | Opcode::RET | Opcode::UDF);
    Some(Instruction { text: instruction.to_string(), size: 4, falls_through, reference })
}
