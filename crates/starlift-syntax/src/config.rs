//! The options that a pattern is read under, and the flags that it can change as it goes.

/// The deepest that a syntax tree or an HIR may be, whatever `nest_limit` says. A pass that
/// recurses over the HIR with up to 2 KB of stack a level therefore fits a 2 MiB thread.
pub const MAX_DEPTH: u32 = 1000;

/// The deepest that look-around and atomic groups may nest in each other. A search recurses once for
/// each level.
pub const MAX_AROUND_DEPTH: u8 = 32;

/// Whose syntax a pattern is written in.
///
/// A dialect decides how the pattern is read, and which empty matches an iteration reports. The members
/// of `\d`, `\s` and `\w`, and case folding, are the same in all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// That of the `regex` crate, with look-around, atomic groups and some escapes of Perl's.
    #[default]
    Default,
    /// That of PCRE2, which PHP, `grep -P` and many other programs use.
    Pcre,
    /// That of Python's `re`.
    Python,
}

/// What follows the tables of a host language, where one has put its own in the place of ours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HostTables {
    /// Classes, case folding and word boundaries.
    All,
    /// Only word boundaries. In ASCII text they are the same as ours.
    Boundaries,
    /// Nothing. Automata know only the host's word boundaries, so ours become look-around.
    None,
}

/// The builder options that bear on syntax. The default is that of `regex::Regex`.
#[derive(Clone, Debug)]
pub struct Config {
    /// Whose syntax it is.
    pub dialect: Dialect,
    /// Flag `i`.
    pub case_insensitive: bool,
    /// Flag `m`.
    pub multi_line: bool,
    /// Flag `s`.
    pub dot_matches_new_line: bool,
    /// Flag `R`.
    pub crlf: bool,
    /// Flag `U`.
    pub swap_greed: bool,
    /// Flag `x`.
    pub ignore_whitespace: bool,
    /// Flag `u`.
    pub unicode: bool,
    /// Refuse a pattern that could match invalid UTF-8.
    pub utf8: bool,
    /// The text is a Python string: UTF-8, but for surrogates of three bytes each. A pattern can name
    /// them, and `.` and negated classes hold them. Only for searches at run time.
    pub surrogates: bool,
    /// With `utf8`: the text may have broken characters all the same, as that of a stream may.
    pub unchecked_text: bool,
    /// Read `\141` as a character.
    pub octal: bool,
    /// Give `[[:alpha:]]` and its kin the members that they have in a UTF-8 locale.
    pub locale_classes: bool,
    /// In the Python dialect, also read `\p` and `\X`, as the module `regex` does.
    pub python_extras: bool,
    /// What follows a host's tables.
    pub host_tables: HostTables,
    /// The byte that ends a line for `.`, `(?m)^` and `(?m)$`.
    pub line_terminator: u8,
    /// The greatest height of the syntax tree.
    pub nest_limit: u32,
}

impl Default for Config {
    fn default() -> Config {
        Config {
            dialect: Dialect::Default,
            case_insensitive: false,
            multi_line: false,
            dot_matches_new_line: false,
            crlf: false,
            swap_greed: false,
            ignore_whitespace: false,
            unicode: true,
            utf8: true,
            surrogates: false,
            unchecked_text: false,
            octal: false,
            locale_classes: false,
            python_extras: false,
            host_tables: HostTables::All,
            line_terminator: b'\n',
            nest_limit: 250,
        }
    }
}

impl Config {
    /// Whether the text is sure to be valid UTF-8.
    pub fn has_valid_text(&self) -> bool {
        self.utf8 && !self.unchecked_text
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Flag {
    CaseInsensitive,
    MultiLine,
    DotAll,
    Crlf,
    SwapGreed,
    Verbose,
    Unicode,
    /// Python's `a`: `\w`, `\b` and case folding know only ASCII, but `.` is still a character.
    Ascii,
    /// PCRE's `(*UTF)` without `(*UCP)`: the same, but case folding knows Unicode.
    AsciiClasses,
    /// PCRE's `n`: only named groups capture.
    NamedOnly,
    /// PCRE's `xx`: blanks between brackets are skipped too.
    VerboseClasses,
    /// Classes and case folding ignore a host's tables. No pattern can change it.
    OwnTables,
}

impl Flag {
    pub fn from_letter(letter: char, dialect: Dialect) -> Option<Flag> {
        Some(match (letter, dialect) {
            ('i', _) => Flag::CaseInsensitive,
            ('m', _) => Flag::MultiLine,
            ('s', _) => Flag::DotAll,
            ('x', _) => Flag::Verbose,
            ('u', _) => Flag::Unicode,
            ('R', Dialect::Default) => Flag::Crlf,
            ('U', Dialect::Default | Dialect::Pcre) => Flag::SwapGreed,
            ('n', Dialect::Pcre) => Flag::NamedOnly,
            ('a', Dialect::Python) => Flag::Ascii,
            _ => return None,
        })
    }
}

/// The flags in force at one place in a pattern.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Flags(u16);

impl Flags {
    pub fn of(config: &Config) -> Flags {
        Flags::default()
            .with(Flag::CaseInsensitive, config.case_insensitive)
            .with(Flag::MultiLine, config.multi_line)
            .with(Flag::DotAll, config.dot_matches_new_line)
            .with(Flag::Crlf, config.crlf)
            .with(Flag::SwapGreed, config.swap_greed)
            .with(Flag::Verbose, config.ignore_whitespace)
            .with(Flag::Unicode, config.unicode)
            .with(Flag::OwnTables, config.host_tables != HostTables::All)
    }

    pub fn has(self, flag: Flag) -> bool {
        self.0 >> flag as u8 & 1 == 1
    }

    /// Whether `\w`, `\b` and POSIX classes may go beyond ASCII.
    pub fn has_unicode_classes(self) -> bool {
        self.has(Flag::Unicode) && !self.has(Flag::Ascii) && !self.has(Flag::AsciiClasses)
    }

    pub fn with(self, flag: Flag, on: bool) -> Flags {
        Flags(self.0 & !(1 << flag as u8) | u16::from(on) << flag as u8)
    }
}
