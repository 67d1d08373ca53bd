//! Every subcommand that has colour decides on it in the same way.

use crate::program::{Run, Sandbox};

#[test]
fn the_flag_outranks_no_color_which_outranks_the_rest() {
    let sandbox = Sandbox::new().file("old", "a\n").file("new", "b\n");
    for line in ["grep a old", "match a a", "plot x", "text diff a b", "text diff --files old new"]
    {
        for (when, variables, expected) in [
            ("auto", &[][..], false),
            ("auto", &["CLICOLOR_FORCE"], true),
            ("auto", &["CLICOLOR_FORCE", "NO_COLOR"], false),
            ("always", &["NO_COLOR"], true),
            ("never", &["CLICOLOR_FORCE"], false),
        ] {
            let arguments: Vec<_> = line.split(' ').chain(["--color", when]).collect();
            let mut command = sandbox.command(&arguments);
            let run = Run::of(command.envs(variables.iter().map(|name| (name, "1"))), b"");
            assert!(run.status < 2, "{run:#?}");
            assert_eq!(run.stdout.contains('\x1b'), expected, "{line} {when} {variables:?}");
        }
    }
}
