//! `regex!`, `bytes::regex!`, `pattern!` and `lexer!`. They hand their input, with
//! the path of this crate, to `starlift-macros`.

/// Gives a `&'static` [`Regex`](crate::Regex) for a literal pattern.
///
/// The pattern is checked and compiled to Rust while your crate builds, so a bad one is a compile
/// error and the first search runs at full speed. One whose automaton is large is checked too, and
/// is left to the run-time engine. No thread waits for another: those that make the first use
/// together may each build the regex, and all get the same one.
///
/// # Panics
///
/// Without the `macros` feature the pattern is compiled on first use, which panics if it is bad.
///
/// ```
/// fn is_comment(line: &str) -> bool {
///     starlift::regex!(r"^\s*(#|//)").is_match(line)
/// }
/// assert!(is_comment("  # note"));
/// ```
#[cfg(feature = "std")]
#[macro_export]
macro_rules! regex {
    ($re:literal) => {
        $crate::__static_regex!($crate::Regex, [], $re)
    };
}

/// Gives a `&'static` [`bytes::Regex`](crate::bytes::Regex) for a literal pattern, as
/// [`regex!`](crate::regex!) does for strings.
///
/// ```
/// assert!(starlift::bytes::regex!(r"(?-u)^\x89PNG").is_match(b"\x89PNG\r\n"));
/// ```
#[cfg(feature = "std")]
#[doc(hidden)]
#[macro_export]
macro_rules! __bytes_regex {
    ($re:literal) => {
        $crate::__static_regex!($crate::bytes::Regex, [u8], $re)
    };
}

#[cfg(feature = "std")]
#[doc(hidden)]
#[macro_export]
macro_rules! __static_regex {
    ($type:ty, $unit:tt, $re:literal) => {{
        // Not a `LazyLock`, which a fork during the first use would leave locked in the child.
        static COMPILED: $crate::internal::Latest<$type> = $crate::internal::Latest::new();
        COMPILED.get_or_init(|| <$type>::__from_macro($re, $crate::__precompile!($unit $re)))
    }};
}

#[cfg(all(feature = "std", feature = "macros"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __precompile {
    ($unit:tt $re:literal) => {
        $crate::internal::precompile!([$crate] $unit $re)
    };
}

#[cfg(all(feature = "std", not(feature = "macros")))]
#[doc(hidden)]
#[macro_export]
macro_rules! __precompile {
    ($unit:tt $re:literal) => {
        ::core::option::Option::None
    };
}

/// Declares matcher types, each compiled from a literal pattern while your crate builds.
///
/// The type is a unit struct. It needs neither `std` nor an allocator, and links no parser or
/// compiler. Its named groups are the fields of a second struct, `NAMECaptures`: a plain reference
/// if the group takes part in every match, and else an `Option`. With `: [u8]` after its name, it
/// searches bytes as `bytes::Regex` does.
///
/// ```
/// starlift::pattern! {
///     /// A version number.
///     pub struct Version = r"(?<major>\d+)\.(?<minor>\d+)(?:-(?<tag>\w+))?";
///     struct Png: [u8] = r"(?-u)^\x89PNG";
/// }
///
/// let VersionCaptures { major, minor, tag } = Version.captures("v1.20").unwrap();
/// assert_eq!((major, minor, tag), ("1", "20", None));
/// assert_eq!(Version.find("use 2.0-rc1").unwrap().as_str(), "2.0-rc1");
/// assert!(Png.is_match(b"\x89PNG\r\n"));
/// ```
///
/// | method | gives |
/// |---|---|
/// | `is_match(text)` | whether there is a match |
/// | `is_whole_match(text)` | whether all of the text is a match |
/// | `find(text)`, `find_at(text, from)` | the leftmost [`Match`](crate::pattern::Match) |
/// | `find_iter(text)` | each match |
/// | `captures(text)`, `captures_iter(text)` | the named groups, if the pattern has any |
/// | `as_str()` | the pattern |
///
/// A malformed pattern is a compile error. One whose DFA has more than 4,000 states is simulated as an
/// NFA, which is slower, in up to 64 KiB of stack; one too large for that is an error too.
#[cfg(feature = "macros")]
#[macro_export]
macro_rules! pattern {
    ($($(#[$($attribute:tt)*])* $visibility:vis struct $name:ident $(: [$unit:ident])? = $re:literal;)*) => {$(
        $crate::internal::declare! { [$crate] [$($unit)?] $re [$([$($attribute)*])*] [$visibility] $name }
    )*};
}

/// Declares an enum of tokens, and compiles its lexer while your crate builds.
///
/// At each position the longest match wins. Of equally long ones fixed text wins, and then the earlier
/// pattern. The lexer needs neither `std` nor an allocator. With `: [u8]` after the enum's name, it reads
/// bytes.
///
/// ```
/// use starlift::pattern::Lex;
///
/// starlift::lexer! {
///     #[derive(Debug, PartialEq)]
///     pub enum Token<'t> {
///         Let = text("let"),
///         Name(&'t str) = r"[a-z]\w*",
///         Number(u64) = r"[0-9]+" => |lexer| lexer.slice().parse().ok(),
///         Equals = '=',
///         #[skip]
///         Space = r"\s+",
///     }
/// }
///
/// let tokens: Vec<_> = Token::lexer("let letter = 7?").collect();
/// assert_eq!(tokens[..2], [Ok(Token::Let), Ok(Token::Name("letter"))]);
/// assert_eq!(tokens[3..], [Ok(Token::Number(7)), Err(())]);
/// ```
///
/// | write | for |
/// |---|---|
/// | `Name = r"[a-z]+"` | a pattern |
/// | `Dot = '.'`, `Arrow = text("->")`, `From = caseless("from")` | fixed text |
/// | `Not = '!' \| text("not")`, or `Not` on several lines | several patterns |
/// | `Eof` | no pattern |
/// | `Name(&'t str) = ...` | the text as a payload |
/// | `Int(u64) = ... => callback` | a function of the [`Lexer`](crate::pattern::Lexer), which gives the payload, fails or skips |
/// | `#[skip] Space = ...` | text to pass over, which gets no variant |
/// | `let digit = "[0-9]";` | a pattern that others use as `(?&digit)` |
/// | `#[lexer(extras = State, error = Fault)]` on the enum | the callbacks' state, and the type of errors |
///
/// The enum implements [`Lex`](crate::pattern::Lex). Without payloads it derives `Clone`, `Copy`, `Debug`,
/// `Eq`, `Hash` and `Ord`. If it has no callback and no `#[lexer]` either, it gets a last variant `Error`,
/// for a character (or a byte) at which no token begins, and two functions:
///
/// | function | gives |
/// |---|---|
/// | `lex(text)` | the [`Tokens`](crate::pattern::Tokens): each with its [`Match`](crate::pattern::Match) |
/// | `lex_at(text, from)` | those from an offset on |
///
/// It is a compile error if a pattern is malformed, matches the empty string, can never win, or looks
/// back without bound, or if the DFA has more than 4,000 states besides those of plain keywords.
#[cfg(feature = "macros")]
#[macro_export]
macro_rules! lexer {
    ($($input:tt)*) => {
        $crate::internal::enumerate! { [$crate] $($input)* }
    };
}
