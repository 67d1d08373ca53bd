//! One of the user's patterns: where it came from, and the regular expression that it stands for.

use std::borrow::Cow;
use std::path::Path;

use anyhow::{Context, Result};
use starlift_syntax::internal::{Config, Dialect, HirKind, parse, tokens};

use crate::input::{self, Encoding};
use crate::status;

/// From this many plain lines in a row on, the parser keeps them as one list.
const SHORTEST_LIST: usize = 64;

/// What a line of a pattern file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lines {
    Regexes,
    /// Plain strings, as with `-F`.
    Strings,
    /// Words, each of which is to become a pattern of its own.
    Words,
}

impl Lines {
    /// The regular expression for `line`, if that is a plain string which may join a list.
    fn plain(self, line: &str) -> Option<Cow<'_, str>> {
        if self == Lines::Words {
            return None;
        }
        let is_bare = |text: &str| {
            !text.contains(['\\', '.', '+', '*', '?', '(', ')', '|', '[', '{', '^', '$'])
        };
        match self {
            _ if is_bare(line) => Some(line.into()),
            Lines::Strings => Some(starlift::escape(line).into()),
            _ => line.split(r"\.").all(is_bare).then_some(line.into()),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Pattern {
    /// As the user wrote it. A list has a line for each string.
    pub typed: String,
    /// The regular expression that a flag such as `-F` has made of it.
    pub translated: Option<String>,
    /// The file and line that it came from, if any.
    place: Option<String>,
}

impl Pattern {
    pub fn new(text: &str) -> Pattern {
        Pattern { typed: text.to_owned(), translated: None, place: None }
    }

    /// A pattern for each line of the file. An empty line would select every line, and one of only
    /// spaces and tabs is seldom meant, so both are skipped. Many plain lines in a row become one
    /// pattern, since a million of them would take ten times the memory of their text.
    pub fn read_all(path: &Path, encoding: Encoding, lines: Lines) -> Result<Vec<Pattern>> {
        let (text, name) = (encoding.read(path)?, input::name(path));
        let (mut patterns, mut spaces) = (Vec::new(), Vec::new());
        // How many plain lines have just been read.
        let mut run = 0;
        for (line, number) in text.lines().zip(1_u64..).filter(|(line, _)| !line.is_empty()) {
            if line.trim_matches([' ', '\t']).is_empty() {
                spaces.push(number);
                continue;
            }
            let plain = lines.plain(line);
            run = if plain.is_some() { run + 1 } else { 0 };
            if run == SHORTEST_LIST {
                let mut list = Pattern::new("");
                for Pattern { typed, .. } in patterns.drain(patterns.len() + 1 - run..) {
                    list.push(&typed, &lines.plain(&typed).expect("it is part of the run"));
                }
                patterns.push(list);
            }
            match (patterns.last_mut(), plain) {
                (Some(list), Some(regex)) if run >= SHORTEST_LIST => list.push(line, &regex),
                _ => {
                    let place = Some(format!("{name}, line {number}"));
                    patterns.push(Pattern { place, ..Pattern::new(line) });
                }
            }
        }
        if let [first, others @ ..] = &spaces[..] {
            let others = match others.len() {
                0 => String::new(),
                count => format!(", and {count} more like it"),
            };
            status::warn(format_args!(
                "{name}, line {first}: skipped a line of only spaces and tabs{others}; to search \
                 for them, use -e"
            ));
        }
        Ok(patterns)
    }

    /// Adds a string to a list.
    fn push(&mut self, typed: &str, regex: &str) {
        let branches = self.translated.get_or_insert_default();
        if !branches.is_empty() {
            branches.push('|');
            self.typed.push('\n');
        }
        branches.push_str(regex);
        self.typed.push_str(typed);
    }

    /// The regular expression.
    pub fn regex(&self) -> &str {
        self.translated.as_ref().unwrap_or(&self.typed)
    }

    /// The characters that stand for themselves, as in `[A-F]\x41` but not `\W` or `\pL`.
    pub fn literal_text(&self, dialect: Dialect) -> String {
        if self.translated.is_some() {
            return self.typed.clone();
        }
        let config = Config { dialect, ..Config::default() };
        let list = tokens(&self.typed, &config).map_or(Vec::new(), |tokens| tokens.list);
        let mut literal = String::new();
        for token in list.iter().filter(|token| token.name() == "literal") {
            let text = &self.typed[token.span()];
            if !text.starts_with('\\') {
                literal += text;
            } else if let Ok(parsed) = parse(text, &config)
                && let HirKind::Literal(bytes) = parsed.hir.kind()
            {
                literal += &String::from_utf8_lossy(bytes);
            }
        }
        literal
    }

    /// Adds the pattern's file and line to an error about it.
    pub fn placed<T>(&self, result: Result<T>) -> Result<T> {
        match &self.place {
            Some(place) => result.with_context(|| place.clone()),
            None => result,
        }
    }
}
