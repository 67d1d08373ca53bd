//! The tables by which debuggers, profilers and exceptions leave a function: `.eh_frame` in ELF
//! and Mach-O, `.pdata` and `.xdata` in COFF.
//!
//! `cranelift-object` can write the first, but with absolute addresses, which a
//! position-independent program would have to patch in read-only memory. Ours are relative.

use cranelift_codegen::gimli::write::{
    Address, EhFrame, EndianVec, FrameTable, RelocateWriter, Relocation as Pointer,
    RelocationTarget,
};
use cranelift_codegen::gimli::{self, DwEhPe, LittleEndian};
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::isa::unwind::UnwindInfo;
use cranelift_module::FuncId;
use cranelift_object::ObjectProduct;
use cranelift_object::object::write::{
    Object, Relocation, SectionId, StandardSection, Symbol, SymbolId, SymbolSection,
};
use cranelift_object::object::{
    BinaryFormat, RelocationEncoding, RelocationFlags, RelocationKind, SectionKind, SymbolFlags,
    SymbolKind, SymbolScope,
};

use crate::JitError;

/// How to leave one function.
pub(super) struct Frame {
    pub(super) function: FuncId,
    pub(super) code_len: u32,
    pub(super) info: UnwindInfo,
}

pub(super) fn append(
    product: &mut ObjectProduct,
    isa: &dyn TargetIsa,
    frames: &[Frame],
) -> Result<(), JitError> {
    match product.object.format() {
        BinaryFormat::Coff => windows(product, frames),
        _ => dwarf(product, isa, frames),
    }
}

fn windows(product: &mut ObjectProduct, frames: &[Frame]) -> Result<(), JitError> {
    let [index, codes] = [".pdata", ".xdata"]
        .map(|name| product.object.add_section(Vec::new(), name.into(), SectionKind::ReadOnlyData));
    for frame in frames {
        let UnwindInfo::WindowsX64(info) = &frame.info else { continue };
        let (function, object) = (product.function_symbol(frame.function), &mut product.object);
        let mut bytes = vec![0; info.emit_size()];
        info.emit(&mut bytes);
        let place = (object.section_symbol(codes), object.append_section_data(codes, &bytes, 4));
        // An entry is where the function begins, where it ends, and where its codes are.
        for (symbol, addend) in [(function, 0), (function, frame.code_len.into()), place] {
            let offset = object.append_section_data(index, &[0; 4], 4);
            let flags = generic(RelocationKind::ImageOffset, 32);
            let relocation = Relocation { offset, symbol, addend: addend as i64, flags };
            object.add_relocation(index, relocation).map_err(JitError::codegen)?;
        }
    }
    Ok(())
}

fn dwarf(
    product: &mut ObjectProduct,
    isa: &dyn TargetIsa,
    frames: &[Frame],
) -> Result<(), JitError> {
    let is_macho = product.object.format() == BinaryFormat::MachO;
    let mut common =
        isa.create_systemv_cie().ok_or_else(|| JitError::codegen("no unwind format"))?;
    let width = if is_macho { gimli::DW_EH_PE_absptr } else { gimli::DW_EH_PE_sdata4 };
    common.fde_address_encoding = DwEhPe(gimli::DW_EH_PE_pcrel.0 | width.0);
    let mut table = FrameTable::default();
    let common = table.add_cie(common);
    for (symbol, frame) in frames.iter().enumerate() {
        if let UnwindInfo::SystemV(info) = &frame.info {
            table.add_fde(common, info.to_fde(Address::Symbol { symbol, addend: 0 }));
        }
    }
    let mut written =
        EhFrame(Section { bytes: EndianVec::new(LittleEndian), pointers: Vec::new() });
    table.write_eh_frame(&mut written).map_err(JitError::codegen)?;

    let section = product.object.section_id(StandardSection::EhFrame);
    product.object.append_section_data(section, written.0.bytes.slice(), 8);
    // Mach-O has no relative pointer in data, but can subtract one symbol from another. With a
    // symbol at the start of the section, the distance from a pointer to its function is
    // `function - base - offset`.
    let base = is_macho.then(|| label(&mut product.object, section));
    for Pointer { offset, target, .. } in written.0.pointers {
        let RelocationTarget::Symbol(index) = target else { continue };
        let function = product.function_symbol(frames[index].function);
        let (flags, symbol, addend) = if is_macho {
            (generic(RelocationKind::Absolute, 64), function, -(offset as i64))
        } else {
            // In a shared library another definition may replace the symbol, but not the section.
            let (code, start) = (product.object.symbol_section_and_offset(function))
                .ok_or_else(|| JitError::codegen("a function has no code"))?;
            (generic(RelocationKind::Relative, 32), code, start as i64)
        };
        let relocation = Relocation { offset: offset as u64, symbol, addend, flags };
        (product.object.add_relocation_with_subtractor(section, relocation, base))
            .map_err(JitError::codegen)?;
    }
    Ok(())
}

/// A local symbol at the start of `section`.
fn label(object: &mut Object<'_>, section: SectionId) -> SymbolId {
    object.add_symbol(Symbol {
        name: "starlift.frames".into(),
        value: 0,
        size: 0,
        kind: SymbolKind::Data,
        scope: SymbolScope::Compilation,
        weak: false,
        section: SymbolSection::Section(section),
        flags: SymbolFlags::None,
    })
}

fn generic(kind: RelocationKind, size: u8) -> RelocationFlags {
    RelocationFlags::Generic { kind, encoding: RelocationEncoding::Generic, size }
}

/// The bytes of `.eh_frame`, and the places in them that point to functions.
struct Section {
    bytes: EndianVec<LittleEndian>,
    pointers: Vec<Pointer>,
}

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, pointer: Pointer) {
        self.pointers.push(pointer);
    }
}
