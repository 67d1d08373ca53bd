//! The targets of object files: any system on a supported architecture, position-independent.

use cranelift_codegen::isa;
use cranelift_codegen::settings::{self, Configurable};
use target_lexicon::{
    Aarch64Architecture, Architecture, BinaryFormat, OperatingSystem, PointerWidth, Triple,
};

use super::{Arch, Target, Use};
use crate::JitError;

/// The oldest processor that an object must run on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cpu {
    /// Any of its architecture.
    Baseline,
    /// x86-64 with SSE4.2.
    X86_64V2,
    /// x86-64 with AVX2.
    X86_64V3,
    /// This machine.
    Host,
}

impl Target {
    /// The system that `triple` names, or else this one. Its code may not be loaded.
    pub fn object(triple: Option<&str>, cpu: Cpu) -> Result<Target, JitError> {
        let name = triple.map_or_else(|| Triple::host().to_string(), str::to_owned);
        let refuse = |why: &str| JitError::UnsupportedTarget(format!("`{name}`: {why}"));
        let unknown = || {
            refuse(
                "name a 64-bit x86_64 or aarch64 system, such as x86_64-unknown-linux-gnu, \
                 aarch64-apple-darwin or x86_64-w64-mingw32",
            )
        };
        let triple: Triple = canonical(&name).parse().map_err(|_| unknown())?;
        let arch = match triple.architecture {
            Architecture::X86_64 => Arch::X86_64,
            Architecture::Aarch64(Aarch64Architecture::Aarch64) => Arch::Aarch64,
            _ => return Err(unknown()),
        };
        let is_windows = triple.operating_system == OperatingSystem::Windows;
        if is_windows && arch != Arch::X86_64 {
            return Err(refuse("objects for Windows, Cygwin and UEFI are for x86_64 only"));
        }
        let has_format = match triple.binary_format {
            BinaryFormat::Elf | BinaryFormat::Macho => !is_windows,
            BinaryFormat::Coff => is_windows,
            _ => false,
        };
        if !has_format || triple.pointer_width() != Ok(PointerWidth::U64) {
            return Err(unknown());
        }
        let mut builder = isa::lookup(triple).map_err(|_| unknown())?;
        let extensions: &[_] = match (cpu, arch) {
            (Cpu::Baseline, _) => &[],
            (Cpu::X86_64V2, Arch::X86_64) => &["x86-64-v2"],
            (Cpu::X86_64V3, Arch::X86_64) => &["x86-64-v3", "has_avx"],
            (Cpu::Host, _) if Arch::host() == Ok(arch) => {
                cranelift_native::infer_native_flags(&mut builder).map_err(JitError::codegen)?;
                &[]
            }
            _ => return Err(refuse("the processor is of another architecture")),
        };
        for extension in extensions {
            builder.enable(extension).map_err(JitError::codegen)?;
        }
        let target = Target::finish(&builder, arch, Use::Link)?;
        let mut flags = settings::builder();
        for flag in target.isa.flags().iter() {
            flags.set(flag.name, &flag.value_string()).map_err(JitError::codegen)?;
        }
        flags.enable("unwind_info").map_err(JitError::codegen)?;
        let isa = builder.finish(settings::Flags::new(flags)).map_err(JitError::codegen)?;
        Ok(Target { isa, ..target })
    }
}

/// `name`, or if it is one of the systems that share the object format and the calling convention of
/// Windows, that system's. `target-lexicon` does not know them, or takes them for ELF.
fn canonical(name: &str) -> String {
    const LIKE_WINDOWS: [&str; 6] = ["w64", "mingw32", "mingw64", "cygwin", "msys", "uefi"];
    match name.split_once('-') {
        Some((arch, rest)) if rest.split('-').any(|part| LIKE_WINDOWS.contains(&part)) => {
            format!("{arch}-pc-windows-gnu")
        }
        _ => name.to_owned(),
    }
}
