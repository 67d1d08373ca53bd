//! Nothing that a release offered is gone. `snapshots/api/` lists today's public items and flags, and other
//! checks keep it true. `snapshots/api/released/` is its copy from the latest release.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

/// Each line of a list, after the lines that it is indented under. A flag has one entry for each of its values,
/// so that it may gain more. An optional argument may also be given.
fn promises(list: &str) -> BTreeSet<String> {
    let mut promises = BTreeSet::new();
    let mut path = Vec::new();
    for line in list.lines() {
        let text = line.trim_start();
        path.truncate((line.len() - text.len()) / 2);
        path.push(text);
        let whole = path.join(" > ");
        if text.starts_with('[') {
            promises.insert(whole.replace('[', "<").replace(']', ">"));
        }
        match whole.split_once(", one of ") {
            Some((flag, rest)) => {
                let (values, default) = rest.split_once(", ").unwrap_or((rest, ""));
                promises.extend(values.split('|').map(|value| format!("{flag} {value} {default}")));
            }
            None => _ = promises.insert(whole),
        }
    }
    promises
}

fn gone(released: &str, now: &str) -> Vec<String> {
    // A macro that now takes any tokens is held to its old forms by its own tests.
    let is_open = |promise: &&String| {
        let name = promise.split_once("macro_rules! ").and_then(|(_, rest)| rest.split_once(' '));
        name.is_some_and(|(name, _)| {
            now.contains(&format!("macro_rules! {name} {{ ($($input:tt)*)"))
        })
    };
    promises(released)
        .difference(&promises(now))
        .filter(|promise| !is_open(promise))
        .cloned()
        .collect()
}

#[test]
fn no_released_line_is_gone() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../snapshots/api");
    let lists: Vec<_> =
        fs::read_dir(folder.join("released")).unwrap().map(Result::unwrap).collect();
    assert!(!lists.is_empty());
    for list in lists {
        let [released, now] = [list.path(), folder.join(list.file_name())].map(fs::read_to_string);
        assert_eq!(gone(&released.unwrap(), &now.unwrap()), [""; 0], "{:?}", list.file_name());
    }
}

#[test]
fn a_loss_shows_even_if_another_item_has_the_same_line() {
    assert_eq!(gone("A\n  len\nB\n  len\n", "A\n  len\nB\n"), ["B > len"]);
    assert_eq!(gone("<A>\n[B]", "[A]\n<B>"), ["[B]"]);
    assert_eq!(gone("--x, one of a|b, default a", "--x, one of a|b|c, default a"), [""; 0]);
    assert_eq!(gone("--x, one of a|b, default a", "--x, one of a, default a"), ["--x b default a"]);
}
