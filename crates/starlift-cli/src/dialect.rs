//! `--dialect` and `-P`, which each subcommand that takes a pattern has.

use starlift::Dialect;
use starlift_syntax::internal::{Config, look_alikes, tokens};

use crate::status;

#[derive(Clone, Copy, Debug, clap::Args)]
pub struct DialectFlags {
    /// Read patterns as this engine does
    #[arg(long, value_name = "NAME")]
    dialect: Option<Name>,
    /// The same as --dialect pcre
    #[arg(short = 'P', long, alias = "pcre2", conflicts_with = "dialect")]
    perl_regexp: bool,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Name {
    Default,
    Pcre,
    Python,
}

impl DialectFlags {
    /// The id of the two flags together, for those that conflict with them.
    pub const ID: &str = "DialectFlags";

    pub fn get(self) -> Dialect {
        match self.dialect {
            _ if self.perl_regexp => Dialect::Pcre,
            None | Some(Name::Default) => Dialect::Default,
            Some(Name::Pcre) => Dialect::Pcre,
            Some(Name::Python) => Dialect::Python,
        }
    }

    /// The dialect, if the user has named one.
    pub fn chosen(self) -> Option<Dialect> {
        (self.dialect.is_some() || self.perl_regexp).then(|| self.get())
    }

    /// The flag as it is typed.
    pub fn flag(self) -> Option<String> {
        let name = if self.perl_regexp { Name::Pcre } else { self.dialect? };
        Some(format!("--dialect={}", clap::ValueEnum::to_possible_value(&name)?.get_name()))
    }

    /// Warns of syntax that other engines read otherwise, unless a dialect was chosen. `text` is what
    /// will be searched as a whole, if that is known.
    pub fn warn_of_look_alikes(self, pattern: &str, text: Option<&str>) {
        if self.chosen().is_none() {
            for warning in look_alikes(pattern, text.is_some_and(|text| text.ends_with('\n'))) {
                status::warn(warning);
            }
        }
    }
}

/// `pattern` as a group, which takes more than parentheses if it ends in a comment or inside `\Q`.
pub fn grouped(pattern: &str, dialect: Dialect) -> String {
    let config = Config { dialect, ..Config::default() };
    let is_closed = |group: &String| {
        let last = tokens(group, &config).ok().and_then(|mut tokens| tokens.list.pop());
        last.is_some_and(|token| token.name() == "group-close" && token.span().end == group.len())
    };
    let [plain, others @ ..] = ["", r"\E", "\n"].map(|end| format!("(?:{pattern}{end})"));
    let may_be_open = pattern.contains('#') || pattern.contains(r"\Q");
    if may_be_open && !is_closed(&plain) { others.into_iter().find(is_closed) } else { None }
        .unwrap_or(plain)
}

/// `pattern` without PCRE's settings, such as `(*UTF)`, before which nothing may be put. In Unicode
/// mode, those that are accepted change nothing.
pub fn without_settings(pattern: &str, dialect: Dialect) -> &str {
    let config = Config { dialect, ..Config::default() };
    let tokens = pattern.starts_with("(*").then(|| tokens(pattern, &config).ok()).flatten();
    let settings = tokens.map(|tokens| tokens.list[0]).filter(|first| first.name() == "flags");
    &pattern[settings.map_or(0, |settings| settings.span().end)..]
}

/// What stands before and after a pattern that must match a whole word.
pub fn word_edges(dialect: Dialect) -> [&'static str; 2] {
    match dialect {
        Dialect::Default => [r"\b{start-half}", r"\b{end-half}"],
        _ => [r"(?<!\w)", r"(?!\w)"],
    }
}
