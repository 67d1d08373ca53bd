//! Rewrites the two spellings of GNU grep that clap cannot read: `-3` for `-C 3`, also amid other
//! letters as in `-n3`, and a `--color` with no value. Values of other flags are left alone.

use std::ffi::OsString;

use clap::{Arg, Command};

/// `arguments` are those after `grep`.
pub fn respell(command: &Command, arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let takes_value = |is_it: &dyn Fn(&Arg) -> bool| {
        command.get_arguments().any(|flag| is_it(flag) && flag.get_action().takes_values())
    };
    let mut rest = arguments.peekable();
    let mut respelled = Vec::new();
    while let Some(argument) = rest.next() {
        let text = argument.to_str().unwrap_or_default();
        let mut value_follows = false;
        if text == "--" {
            respelled.push(argument);
            break;
        } else if matches!(text, "--color" | "--colour") {
            let when = rest.next_if(|next| ["auto", "always", "never"].iter().any(|w| next == w));
            respelled.extend([argument, when.unwrap_or("auto".into())]);
        } else if let Some(long) = text.strip_prefix("--") {
            value_follows = takes_value(&|flag| flag.get_long() == Some(long));
            respelled.push(argument);
        } else if let Some(mut letters) =
            text.strip_prefix('-').filter(|rest| rest.starts_with(char::is_alphanumeric))
        {
            while let Some(letter) = letters.chars().next() {
                let digits = letters.bytes().take_while(u8::is_ascii_digit).count();
                let (flag, length) = if digits > 0 {
                    ("--context=", digits)
                } else if takes_value(&|flag| flag.get_short() == Some(letter)) {
                    value_follows = letters.len() == 1;
                    ("-", letters.len())
                } else if letter == '-' {
                    // Alone it would end the flags. Keep it an unknown one.
                    ("-n", letters.len())
                } else {
                    ("-", letter.len_utf8())
                };
                respelled.push(format!("{flag}{}", &letters[..length]).into());
                letters = &letters[length..];
            }
        } else {
            respelled.push(argument);
        }
        respelled.extend(rest.next_if(|_| value_follows));
    }
    respelled.extend(rest);
    respelled
}
