//! The machines that code is generated for. All share one set of compiler settings, so a dump
//! shows what would run. Only a host target's code may be loaded: any other may use instructions
//! or a calling convention that this machine lacks.

#[cfg(feature = "object")]
pub(crate) mod object;

use std::fmt;

use cranelift_codegen::isa::{self, OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use once_cell::race::OnceBox;

use crate::{Arch, JitError, with_large_stack};

/// What code is generated for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Run,
    Show,
    #[cfg(feature = "object")]
    Link,
}

/// An architecture, its extensions, a calling convention and the compiler's settings.
#[derive(Clone)]
pub struct Target {
    isa: OwnedTargetIsa,
    arch: Arch,
    runs_here: bool,
}

impl Target {
    /// This machine, with every extension that it has. After the first call, this is one load.
    /// Whether its code may be run is for [`crate::may_generate`] to say.
    pub fn host() -> Result<&'static Target, JitError> {
        // Threads race to build it, since a lock could be inherited by a forked child.
        static HOST: OnceBox<Target> = OnceBox::new();
        HOST.get_or_try_init(|| Target::native(true).map(Box::new))
    }

    /// This machine without extensions (SSE2 on x86-64), to test what old processors run.
    pub fn host_baseline() -> Result<Target, JitError> {
        Target::native(false)
    }

    /// Linux on x86-64-v3 or on plain AArch64: the same on every host, for dumps and snapshots.
    /// An architecture other than the host's needs the feature of its name.
    pub fn fixed(arch: Arch) -> Result<Target, JitError> {
        let (triple, extensions): (_, &[_]) = match arch {
            Arch::X86_64 => ("x86_64-unknown-linux-gnu", &["x86-64-v3", "has_avx"]),
            Arch::Aarch64 => ("aarch64-unknown-linux-gnu", &[]),
        };
        let mut builder = isa::lookup_by_name(triple)
            .map_err(|_| JitError::UnsupportedArchitecture(arch.name()))?;
        for extension in extensions {
            builder.enable(extension).map_err(JitError::codegen)?;
        }
        Target::finish(&builder, arch, Use::Show)
    }

    fn native(with_extensions: bool) -> Result<Target, JitError> {
        let arch = Arch::host()?;
        with_large_stack(|| {
            let builder = cranelift_native::builder_with_options(with_extensions)
                .map_err(|_| JitError::UnsupportedArchitecture(arch.name()))?;
            Target::finish(&builder, arch, Use::Run)
        })
    }

    fn finish(builder: &isa::Builder, arch: Arch, purpose: Use) -> Result<Target, JitError> {
        let mut flags = settings::builder();
        for (name, value) in [
            ("opt_level", "speed"),
            ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
            // A frame larger than a page must not jump the stack's guard. Inline probes need no
            // library call, and smaller frames get none.
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
            ("preserve_frame_pointers", "false"),
            ("is_pic", if matches!(purpose, Use::Run | Use::Show) { "false" } else { "true" }),
            ("unwind_info", "false"),
            ("machine_code_cfg_info", "true"),
        ] {
            flags.set(name, value).map_err(JitError::codegen)?;
        }
        let isa = builder.finish(settings::Flags::new(flags)).map_err(JitError::codegen)?;
        Ok(Target { isa, arch, runs_here: purpose == Use::Run })
    }

    /// Cranelift's view of the target. Its default calling convention is that of `extern "C"`.
    pub fn isa(&self) -> &dyn TargetIsa {
        &*self.isa
    }

    /// The architecture.
    pub fn arch(&self) -> Arch {
        self.arch
    }

    /// Whether the target has the extension that Cranelift calls `flag`, such as `has_ssse3`.
    /// Without its extension an instruction may become a library call, which [`crate::compile`]
    /// refuses.
    pub fn has(&self, flag: &str) -> bool {
        self.isa.isa_flags().iter().any(|value| value.name == flag && value.as_bool() == Some(true))
    }

    #[allow(dead_code, reason = "some systems have no loader")]
    pub(crate) fn shared_isa(&self) -> OwnedTargetIsa {
        self.isa.clone()
    }

    pub(crate) fn runs_here(&self) -> bool {
        self.runs_here
    }
}

impl fmt::Debug for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Target({})", self.isa.triple())
    }
}
