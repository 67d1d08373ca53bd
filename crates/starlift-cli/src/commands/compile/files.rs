//! Which files `compile` may write. All of this is checked before any is touched.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use starlift_codegen::c;

use super::Args;

/// Where the header goes, if the code goes to a file or `--header` names one.
pub(super) fn header(args: &Args) -> Result<Option<PathBuf>> {
    let code = args.output.path();
    let Some(header) = args.header.clone().or(code.map(|code| code.with_extension("h"))) else {
        return Ok(None);
    };
    ensure!(
        !code.is_some_and(|code| is_same_place(&header, code)),
        "{} is where the header goes; name a .o or a .c file",
        header.display()
    );
    for path in code.into_iter().chain([&*header]) {
        spare_inputs(args, path)?;
        // Found only after one file has been replaced, these would leave a pair that disagrees.
        let is_locked = |old: std::fs::Metadata| old.is_dir() || old.permissions().readonly();
        let cannot = format!("cannot write {}", path.display());
        ensure!(!path.metadata().is_ok_and(is_locked), "{cannot}: it is a folder or read-only");
        ensure!(folder(path).is_some(), "{cannot}: its folder does not exist");
    }
    ensure!(
        args.header.is_some() || is_ours_or_absent(&header),
        "the header would replace {}, which starlift did not write; choose another name with -o or \
         --header",
        header.display()
    );
    Ok(Some(header))
}

pub(super) fn spare_inputs(args: &Args, output: &Path) -> Result<()> {
    let is_output = |input: &PathBuf| same_file::is_same_file(input, output).unwrap_or(false);
    ensure!(
        !args.file.iter().any(is_output),
        "{} would replace its own patterns",
        output.display()
    );
    Ok(())
}

fn is_ours_or_absent(header: &Path) -> bool {
    let mut start = Vec::new();
    let read = |file: std::fs::File| file.take(64).read_to_end(&mut start);
    // A link that leads nowhere is the user's too, and reading a pipe could block.
    header.symlink_metadata().is_err()
        || header.is_file()
            && std::fs::File::open(header).and_then(read).is_ok()
            && c::is_generated(&start)
}

/// Whether two paths, which need not exist, name one file.
fn is_same_place(a: &Path, b: &Path) -> bool {
    let both_files = a.is_file() && b.is_file();
    a.file_name() == b.file_name() && folder(a) == folder(b)
        || both_files && same_file::is_same_file(a, b).unwrap_or(false)
}

fn folder(path: &Path) -> Option<PathBuf> {
    std::path::absolute(path).ok()?.parent()?.canonicalize().ok()
}
