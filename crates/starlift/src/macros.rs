//! `regex!`, `bytes::regex!` and `pattern!`. They check the shape of their input and hand it, with
//! the path of this crate, to `starlift-macros`.

/// Gives a `&'static` [`Regex`](crate::Regex) for a literal pattern.
///
/// The pattern is checked and compiled to Rust while your crate builds, so a bad one is a compile
/// error and the first search runs at full speed. One whose automaton is large is checked too, and
/// is left to the run-time engine.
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
        static COMPILED: $crate::internal::LazyLock<$type> =
            $crate::internal::LazyLock::new(|| {
            <$type>::__from_macro($re, $crate::__precompile!($unit $re))
            });
        $crate::internal::LazyLock::force(&COMPILED)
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
/// | `find(text)`, `find_at(text, from)` | the leftmost [`Match`](crate::pattern::Match) |
/// | `find_iter(text)` | each match |
/// | `captures(text)`, `captures_iter(text)` | the named groups, if the pattern has any |
/// | `as_str()` | the pattern |
///
/// A pattern that is malformed, or whose automaton has more than 4,000 states, is a compile error.
#[cfg(feature = "macros")]
#[macro_export]
macro_rules! pattern {
    ($($(#[$($attribute:tt)*])* $visibility:vis struct $name:ident $(: [$unit:ident])? = $re:literal;)*) => {$(
        $crate::internal::declare! { [$crate] [$($unit)?] $re [$([$($attribute)*])*] [$visibility] $name }
    )*};
}
