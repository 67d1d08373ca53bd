//! The flags that change starlift's settings.

use starlift::Native;
use starlift::internal::{Forced, Isa};

#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Tuning {
    /// Hold starlift's vector kernels to this instruction set [default: the best available]
    #[arg(long)]
    isa: Option<IsaFlag>,
    /// When starlift compiles to machine code
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    native: NativeFlag,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum IsaFlag {
    Portable,
    Avx2,
    Avx512,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum NativeFlag {
    Auto,
    Always,
    Never,
}

impl Tuning {
    pub fn native(self) -> Native {
        match self.native {
            NativeFlag::Auto => Native::Auto,
            NativeFlag::Always => Native::Always,
            NativeFlag::Never => Native::Never,
        }
    }

    pub fn forced(self) -> Forced {
        let isa = self.isa.map(|isa| match isa {
            IsaFlag::Portable => Isa::Portable,
            IsaFlag::Avx2 => Isa::Avx2,
            IsaFlag::Avx512 => Isa::Avx512,
        });
        Forced { isa, ..Forced::default() }
    }
}
