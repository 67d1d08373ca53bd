//! Help, completions and manual pages.

use crate::program::starlift;

fn subcommands() -> Vec<String> {
    let help = starlift(&["--help"]).success();
    let list = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    list.take_while(|line| !line.is_empty())
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .map(str::to_owned)
        .collect()
}

#[test]
fn every_subcommand_has_an_example_a_manual_page_and_completions() {
    let script = starlift(&["completions", "bash"]).success();
    let names = subcommands();
    assert!(names.contains(&"man".to_owned()), "{names:?}");
    for name in names {
        let help = starlift(&[&name, "--help"]).success();
        let (_, examples) = help.split_once("Example").expect(&name);
        assert!(examples.contains(&format!("starlift {name}")), "{help}");
        assert!(starlift(&["man", &name]).success().contains(&format!(".TH starlift-{name} 1")));
        assert!(script.contains(&format!("starlift,{name})")), "{name}");
    }
}

#[test]
fn unknown_names_are_errors() {
    starlift(&["nonesuch"]).fails_with("unrecognized subcommand");
    starlift(&["man", "nonesuch"]).fails_with("no subcommand 'nonesuch'");
}
