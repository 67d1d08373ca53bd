//! `regex!` and `bytes::regex!`: a pattern in a static.

/// Gives a `&'static` [`Regex`](crate::Regex) for a literal pattern, compiled on first use.
///
/// # Panics
///
/// On first use, if the pattern is refused.
///
/// ```
/// fn is_comment(line: &str) -> bool {
///     starlift::regex!(r"^\s*(#|//)").is_match(line)
/// }
/// assert!(is_comment("  # note"));
/// ```
#[macro_export]
macro_rules! regex {
    ($re:literal) => {
        $crate::__lazy_regex!($crate::Regex, $re)
    };
}

/// Gives a `&'static` [`bytes::Regex`](crate::bytes::Regex) for a literal pattern, compiled on
/// first use.
///
/// # Panics
///
/// On first use, if the pattern is refused.
///
/// ```
/// assert!(starlift::bytes::regex!(r"(?-u)^\x89PNG").is_match(b"\x89PNG\r\n"));
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! __bytes_regex {
    ($re:literal) => {
        $crate::__lazy_regex!($crate::bytes::Regex, $re)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __lazy_regex {
    ($type:ty, $re:literal) => {{
        static COMPILED: $crate::internal::LazyLock<$type> =
            $crate::internal::LazyLock::new(|| <$type>::new($re).expect("invalid regex pattern"));
        $crate::internal::LazyLock::force(&COMPILED)
    }};
}
