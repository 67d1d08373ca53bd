//! Replacement. A fixed text needs only the spans of the matches; anything else gets one
//! `Captures`, refilled for each match.

use std::borrow::Cow;

use super::{Buffer, Captures, Regex, Text, append, raw};
use crate::engine::Cursor;

/// Replacement.
impl Regex {
    /// Replaces the first match. If there is none, `haystack` comes back borrowed.
    ///
    /// `rep` is a template, in which `$1` and `${name}` stand for groups (see
    /// [`Captures::expand`]); or [`NoExpand`] around a fixed text; or a closure that takes the
    /// [`Captures`]; or any other [`Replacer`].
    #[doc = example!(re = r"(?<last>\w+), (\w+)";
        "let name = re.replace(" ["Lovelace, Ada"] ", " ["$2 $last"] ");",
        "assert_eq!(&*name, " ["Ada Lovelace"] ");",
    )]
    #[inline]
    pub fn replace<'h, R: Replacer>(&self, haystack: &'h Text, rep: R) -> Cow<'h, Text> {
        self.replacen(haystack, 1, rep)
    }

    /// Like [`replace`](Self::replace), for every match.
    #[doc = example!(use {Captures, Regex};
        r#"let re = Regex::new(r"\b[a-z]")?;"#,
        "let title = re.replace_all(" ["war and peace"] ", |caps: &Captures| caps[0].to_ascii_uppercase());",
        "assert_eq!(&*title, " ["War And Peace"] ");",
    )]
    #[inline]
    pub fn replace_all<'h, R: Replacer>(&self, haystack: &'h Text, rep: R) -> Cow<'h, Text> {
        self.replacen(haystack, 0, rep)
    }

    /// Like [`replace`](Self::replace), for the first `limit` matches, or all if `limit` is 0.
    #[doc = example!(re = r"\d";
        "assert_eq!(&*re.replacen(" ["1234"] ", 2, " ["*"] "), " ["**34"] ");",
    )]
    #[inline]
    pub fn replacen<'h, R: Replacer>(
        &self,
        haystack: &'h Text,
        limit: usize,
        mut rep: R,
    ) -> Cow<'h, Text> {
        let limit = if limit == 0 { usize::MAX } else { limit };
        if let Some(fixed) = rep.no_expansion() {
            return self.replace_fixed(haystack, limit, &fixed);
        }
        let mut output = Output::new(haystack);
        let mut caps = Captures::blank(&self.compiled.engine, haystack);
        let mut cursor = Cursor::new(0);
        for _ in 0..limit {
            let Some(found) = caps.advance(&self.compiled, &mut cursor) else { break };
            rep.replace_append(&caps, output.skip(found.start, found.end));
        }
        output.finish()
    }

    fn replace_fixed<'h>(&self, haystack: &'h Text, limit: usize, fixed: &Text) -> Cow<'h, Text> {
        let mut output = Output::new(haystack);
        for found in self.find_iter(haystack).take(limit) {
            append(output.skip(found.start(), found.end()), fixed);
        }
        output.finish()
    }
}

/// A copy of the haystack in the making, allocated at the first match.
struct Output<'h> {
    haystack: &'h Text,
    buffer: Option<Buffer>,
    /// The haystack is dealt with up to here.
    done: usize,
}

impl<'h> Output<'h> {
    #[inline]
    fn new(haystack: &'h Text) -> Self {
        Output { haystack, buffer: None, done: 0 }
    }

    /// Copies up to a match and passes over it. The caller appends the replacement.
    #[inline]
    fn skip(&mut self, start: usize, end: usize) -> &mut Buffer {
        let buffer = self.buffer.get_or_insert_with(|| Buffer::with_capacity(self.haystack.len()));
        append(buffer, &self.haystack[self.done..start]);
        self.done = end;
        buffer
    }

    #[inline]
    fn finish(self) -> Cow<'h, Text> {
        let Some(mut buffer) = self.buffer else { return Cow::Borrowed(self.haystack) };
        append(&mut buffer, &self.haystack[self.done..]);
        Cow::Owned(buffer)
    }
}

/// Something that writes the replacement for a match.
///
/// Templates, closures and [`NoExpand`] implement it. An implementation of your own can write
/// straight into the output, where a closure has to return a value for each match.
#[doc = example!(use {Captures, Regex, Replacer};
    "struct Twice;",
    "",
    "impl Replacer for Twice {",
    "    fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut " [buffer_type] ") {",
    "        caps.expand(" ["$0$0"] ", dst);",
    "    }",
    "}",
    "",
    r#"assert_eq!(&*Regex::new("o")?.replace_all("# ["lop"] ", Twice), " ["loop"] ");",
)]
pub trait Replacer {
    /// Appends the replacement for the match `caps` to `dst`.
    #[doc = example!(use {Regex, Replacer};
        r#"let caps = Regex::new(r"\d+")?.captures("# ["no. 7"] ").unwrap();",
        "let mut out = " [buffer] "::new();",
        "Replacer::replace_append(&mut " ["[$0]"] ", &caps, &mut out);",
        "assert_eq!(out, " ["[7]"] ");",
    )]
    fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut Buffer);

    /// The replacement, if it is the same for every match. The search then skips the groups, and
    /// [`replace_append`](Self::replace_append) is not called.
    #[doc = example!(use Replacer;
        "assert!(Replacer::no_expansion(&mut " ["plain"] ").is_some());",
        "assert!(Replacer::no_expansion(&mut " ["$1"] ").is_none());",
    )]
    fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
        None
    }

    /// Lends the replacer, so that it can be used again afterwards.
    #[doc = example!(use {NoExpand, Regex, Replacer};
        r#"let re = Regex::new(r"\d")?;"#,
        "let mut star = NoExpand(" ["*"] ");",
        "assert_eq!(&*re.replace(" ["a1"] ", star.by_ref()), " ["a*"] ");",
        "assert_eq!(&*re.replace(" ["2b"] ", star), " ["*b"] ");",
    )]
    fn by_ref(&mut self) -> ReplacerRef<'_, Self> {
        ReplacerRef(self)
    }
}

/// Implements `Replacer` for types that hold a template. Each comes after its generics.
macro_rules! template_replacer {
    ($([$($generics:tt)*] $type:ty),*) => {$(
        impl<$($generics)*> Replacer for $type {
            #[inline]
            fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut Buffer) {
                caps.expand(&self[..], dst);
            }

            #[inline]
            fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
                let template = &self[..];
                (!raw(template).contains(&b'$')).then_some(Cow::Borrowed(template))
            }
        }
    )*};
}
pub(crate) use template_replacer;

template_replacer!([] &Text, [] Buffer, [] &Buffer, [] Cow<'_, Text>, ['a] &'a Cow<'a, Text>);

impl<F, T> Replacer for F
where
    F: FnMut(&Captures<'_>) -> T,
    T: AsRef<Text>,
{
    #[inline]
    fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut Buffer) {
        append(dst, self(caps).as_ref());
    }
}

/// A borrowed replacer, from [`Replacer::by_ref`].
#[doc = example!(use {Regex, Replacer};
    "let mut template = " ["<$0>"] ";",
    "let borrowed = Replacer::by_ref(&mut template);",
    r#"assert_eq!(&*Regex::new("b")?.replace("# ["ab"] ", borrowed), " ["a<b>"] ");",
)]
#[derive(Debug)]
pub struct ReplacerRef<'a, R: ?Sized>(&'a mut R);

impl<R: Replacer + ?Sized> Replacer for ReplacerRef<'_, R> {
    #[inline]
    fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut Buffer) {
        self.0.replace_append(caps, dst);
    }

    #[inline]
    fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
        self.0.no_expansion()
    }
}

/// A replacement that is used as it stands: `$` means nothing in it.
#[doc = example!(use {NoExpand, Regex};
    r#"let re = Regex::new("PRICE")?;"#,
    "assert_eq!(&*re.replace(" ["only PRICE"] ", NoExpand(" ["$5"] ")), " ["only $5"] ");",
)]
#[derive(Clone, Debug)]
pub struct NoExpand<'s>(pub &'s Text);

impl Replacer for NoExpand<'_> {
    #[inline]
    fn replace_append(&mut self, _: &Captures<'_>, dst: &mut Buffer) {
        append(dst, self.0);
    }

    #[inline]
    fn no_expansion(&mut self) -> Option<Cow<'_, Text>> {
        Some(Cow::Borrowed(self.0))
    }
}
