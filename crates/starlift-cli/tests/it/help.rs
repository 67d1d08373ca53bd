//! Help, completions and manual pages.

use crate::program::starlift;

/// Every subcommand, such as `text` and `text diff`.
pub fn subcommands() -> Vec<String> {
    fn below(path: &[&str]) -> Vec<String> {
        let help = starlift(&[path, &["--help"]].concat()).success();
        let list = help.lines().skip_while(|line| *line != "Commands:").skip(1);
        list.take_while(|line| !line.is_empty())
            .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
            .filter(|name| !["", "help"].contains(name))
            .map(|name| [path, &[name]].concat())
            .flat_map(|path| [vec![path.join(" ")], below(&path)].concat())
            .collect()
    }
    below(&[])
}

#[test]
fn every_subcommand_has_an_example_a_manual_page_and_completions() {
    let script = starlift(&["completions", "bash"]).success();
    let names = subcommands();
    assert!(names.contains(&"text diff".to_owned()), "{names:?}");
    for name in names {
        let path: Vec<_> = name.split(' ').collect();
        let help = starlift(&[&path[..], &["--help"]].concat()).success();
        let (_, examples) = help.split_once("Example").expect(&name);
        assert!(examples.contains(&format!("starlift {name}")), "{help}");
        let page = starlift(&[&["man"], &path[..]].concat()).success();
        assert!(
            page.contains(&format!(r#".TH starlift-{} 1 "" "starlift "#, path.join("-"))),
            "{page}"
        );
        assert!(script.contains(&format!(",{})", path[path.len() - 1])), "{name}");
    }
}

#[test]
fn a_flag_that_would_do_nothing_is_refused() {
    starlift(&["dump", "min", "--automaton", "-i", "file"]).fails_with("not an automaton");
    starlift(&["dump", "ast", "--expr", "--fuzzy", "1", "x"]).fails_with("cannot be used with");
    starlift(&["trace", "--expr", "x", "text"]).fails_with("cannot be used with");
}

#[test]
fn unknown_names_are_errors() {
    starlift(&["nonesuch"]).fails_with("unrecognized subcommand");
    starlift(&["man", "nonesuch"]).fails_with("no subcommand 'nonesuch'");
}
