//! Doc examples that are written once and read naturally in both halves of the API.
//!
//! An example is a header and then lines, separated by commas. A line is pieces of code in quotes;
//! between them, `["text"]` becomes `"text"` or `b"text"`, and a word such as `[as_text]` becomes
//! `as_str()` or `as_bytes()`. Each half defines `half!`, which makes those choices.

macro_rules! example {
    (re = $pattern:literal; $($lines:tt)*) => {
        example!(@fence "Regex", concat!("let re = Regex::new(", stringify!($pattern), ")?;\n");
            $($lines)*)
    };
    (set = $patterns:tt; $($lines:tt)*) => {
        example!(@fence "RegexSet", concat!("let set = RegexSet::new(", stringify!($patterns), ")?;\n");
            $($lines)*)
    };
    (use $items:tt; $($lines:tt)*) => {
        example!(@fence stringify!($items), ""; $($lines)*)
    };
    (@fence $items:expr, $setup:expr; $($($code:literal $([$piece:tt])?)+,)+) => {
        concat!(
            "\n```\nuse ", half!(module), "::", $items, ";\n\n",
            $setup,
            $($($code, $(half!($piece),)?)+ "\n",)+
            "# Ok::<(), starlift::Error>(())\n```",
        )
    };
}
