//! Pins the subcommands and flags, which scripts rely on, without the wording of their help.

use clap::{Arg, Command, CommandFactory};

fn describe(argument: &Arg) -> String {
    let short = argument.get_short().map(|short| format!("-{short}"));
    let mut parts: Vec<_> = short.into_iter().chain([argument.to_string()]).collect();
    if argument.get_action().takes_values() {
        let values = argument.get_possible_values();
        let names: Vec<_> = values.iter().map(|value| value.get_name()).collect();
        parts.extend((!names.is_empty()).then(|| format!("one of {}", names.join("|"))));
        let defaults = argument.get_default_values().iter();
        parts.extend(defaults.map(|value| format!("default {}", value.display())));
    }
    parts.join(", ")
}

fn list(command: &Command) -> String {
    let name = command.get_bin_name().unwrap_or(command.get_name());
    let arguments = command.get_arguments().filter(|argument| argument.get_id() != "help");
    let arguments: String =
        arguments.map(|argument| format!("  {}\n", describe(argument))).collect();
    format!("{name}\n{arguments}{}", command.get_subcommands().map(list).collect::<String>())
}

#[test]
fn flags_are_as_promised() {
    let mut root = crate::Cli::command().disable_help_subcommand(true);
    root.build();
    starlift_snapshot::snapshot("api", "flags", list(&root));
}
