//! The command that makes a page, which the page names.

use starlift_syntax::Dialect;

use crate::subject::Subject;

/// How a subject was given to `starlift explain`.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    /// Such as `-i`.
    pub flags: Vec<String>,
    /// The pattern as it was typed, or the name of an automaton's file.
    pub argument: String,
    /// What is on standard input.
    pub input: Option<String>,
    /// Why the pattern may not mean what its author thinks.
    pub notes: Vec<String>,
}

impl Origin {
    /// That of a subject that a program made.
    pub(crate) fn of(subject: &Subject) -> Origin {
        let (flag, argument) =
            match subject.pattern().map(|p| (&p.textbook, p.config.dialect, &*p.text)) {
                Err(_) => (Some("--automaton"), "FILE"),
                Ok((Some(book), ..)) => (Some("--textbook"), &*book.source),
                Ok((_, Dialect::Pcre, text)) => (Some("--dialect=pcre"), text),
                Ok((_, Dialect::Python, text)) => (Some("--dialect=python"), text),
                Ok((.., text)) => (None, text),
            };
        Origin {
            flags: Vec::from_iter(flag.map(String::from)),
            argument: argument.into(),
            ..Origin::default()
        }
    }

    /// The command for a shell.
    pub(super) fn command(&self, text: &str) -> String {
        let arguments =
            [&*self.argument].into_iter().chain(Some(text).filter(|text| !text.is_empty()));
        let has_dash =
            arguments.clone().any(|argument| argument.starts_with('-') && argument != "-");
        let words =
            self.flags.iter().map(|flag| &**flag).chain(has_dash.then_some("--")).chain(arguments);
        let pipe = self.input.as_deref().map(|input| format!("printf %s {} | ", quoted(input)));
        format!(
            "{}starlift explain {}",
            pipe.unwrap_or_default(),
            words.map(quoted).collect::<Vec<_>>().join(" ")
        )
    }
}

fn quoted(word: &str) -> String {
    if !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_=./:,".contains(c))
    {
        return word.to_owned();
    }
    // A CR does not survive being copied from a page.
    if !word.contains(|c: char| c.is_ascii_control() && c != '\n') {
        return format!("'{}'", word.replace('\'', r"'\''"));
    }
    let escaped = |c: char| {
        if c.is_ascii() && c != '"' { (c as u8).escape_ascii().to_string() } else { c.into() }
    };
    format!("$'{}'", word.chars().map(escaped).collect::<String>())
}
