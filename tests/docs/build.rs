//! Makes each page the documentation of an empty module, so that no new page can be left out.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    println!("cargo::rerun-if-changed=../../docs");
    let mut pages = vec!["README.md".to_owned()];
    for entry in fs::read_dir(root.join("docs"))? {
        pages.push(format!("docs/{}", entry?.file_name().display()));
    }
    for entry in fs::read_dir(root.join("crates"))? {
        pages.push(format!("crates/{}/README.md", entry?.file_name().display()));
    }
    pages.retain(|page| page.ends_with(".md") && root.join(page).exists());
    let module = |page: &String| {
        let name = page.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        format!("#[doc = include_str!({:?})]\nmod {name} {{}}\n", root.join(page))
    };
    let out = env::var_os("OUT_DIR").expect("Cargo sets it");
    fs::write(Path::new(&out).join("pages.rs"), pages.iter().map(module).collect::<String>())
}
