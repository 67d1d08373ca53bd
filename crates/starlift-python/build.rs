//! Asks the interpreter that the module is built for what its `re` means by `\w`, `\d`, `\s` and `(?i)`.

use std::path::Path;

fn main() {
    println!("cargo::rerun-if-changed=tables.py");
    pyo3_build_config::use_pyo3_cfgs();
    let tables = pyo3_build_config::get()
        .run_python_script(include_str!("tables.py"))
        .expect("the Python that the module is for must run on this machine");
    let folder = std::env::var_os("OUT_DIR").expect("Cargo sets it");
    std::fs::write(Path::new(&folder).join("tables.rs"), tables).expect("OUT_DIR is writable");
}
