//! The one way in which tests reach the top-level `snapshots/` folder.

/// Compares `text` with `snapshots/FOLDER/NAME.snap`. `INSTA_UPDATE=always` rewrites the file.
pub fn snapshot(folder: &str, name: &str, text: impl AsRef<str>) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(format!("../../snapshots/{folder}"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text.as_ref()));
}
