//! The engines that parse, behind one trait. Each call returns a number that depends on its whole result.

use pcre2::bytes as pcre;
use starlift::Native;

use crate::commands::wild::engines::digest_of_span;

/// What a parser asks about one text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Call {
    CapturesRead,
    Captures,
    IsMatch,
    Find,
}

impl Call {
    pub const ALL: [Call; 4] = [Call::CapturesRead, Call::Captures, Call::IsMatch, Call::Find];

    pub fn name(self) -> &'static str {
        match self {
            Call::CapturesRead => "captures_read",
            Call::Captures => "captures",
            Call::IsMatch => "is_match",
            Call::Find => "find",
        }
    }
}

/// Builds the pattern, searches each text, and drops the pattern. `None` if the engine refuses or gives up.
pub type Engine = fn(&str, Call, &[String]) -> Option<u64>;

/// starlift, starlift without native code, `regex` and PCRE2 with its JIT.
pub const ENGINES: [Engine; 4] = [by_default, without_native_code, by_regex, with_pcre2];

#[inline(never)]
fn by_default(pattern: &str, call: Call, texts: &[String]) -> Option<u64> {
    Some(with_starlift(&starlift(pattern, Native::Auto)?, call, texts))
}

fn without_native_code(pattern: &str, call: Call, texts: &[String]) -> Option<u64> {
    Some(with_starlift(&starlift(pattern, Native::Never)?, call, texts))
}

fn by_regex(pattern: &str, call: Call, texts: &[String]) -> Option<u64> {
    Some(with_regex(&regex::Regex::new(pattern).ok()?, call, texts))
}

pub fn starlift(pattern: &str, native: Native) -> Option<starlift::Regex> {
    starlift::RegexBuilder::new(pattern).native(native).build().ok()
}

#[inline(always)]
fn digest_of_groups(count: usize, get: impl Fn(usize) -> Option<(usize, usize)>) -> u64 {
    (0..count).filter_map(get).map(|(start, end)| digest_of_span(start..end)).sum()
}

macro_rules! searcher {
    ($name:ident, $regex:ty) => {
        #[inline(never)]
        pub fn $name(regex: &$regex, call: Call, texts: &[String]) -> u64 {
            let (texts, mut groups) = (texts.iter(), regex.capture_locations());
            match call {
                Call::CapturesRead => texts
                    .filter_map(|text| {
                        regex.captures_read(&mut groups, text)?;
                        Some(digest_of_groups(groups.len(), |i| groups.get(i)))
                    })
                    .sum(),
                Call::Captures => texts
                    .filter_map(|text| regex.captures(text))
                    .map(|all| {
                        digest_of_groups(all.len(), |i| all.get(i).map(|m| (m.start(), m.end())))
                    })
                    .sum(),
                Call::IsMatch => texts.filter(|text| regex.is_match(text)).count() as u64,
                Call::Find => texts
                    .filter_map(|text| regex.find(text))
                    .map(|m| digest_of_span(m.range()))
                    .sum(),
            }
        }
    };
}

searcher!(with_starlift, starlift::Regex);
searcher!(with_regex, regex::Regex);

#[inline(never)]
fn with_pcre2(pattern: &str, call: Call, texts: &[String]) -> Option<u64> {
    let regex = pcre::RegexBuilder::new().utf(true).ucp(true).jit(true).build(pattern).ok()?;
    let (texts, mut groups) = (texts.iter().map(String::as_bytes), regex.capture_locations());
    let span = |m: pcre::Match<'_>| (m.start(), m.end());
    match call {
        Call::CapturesRead => texts
            .map(|text| {
                let found = regex.captures_read(&mut groups, text).ok()?;
                Some(found.map_or(0, |_| digest_of_groups(groups.len(), |i| groups.get(i))))
            })
            .sum(),
        Call::Captures => texts
            .map(|text| {
                let all = regex.captures(text).ok()?;
                Some(all.map_or(0, |all| digest_of_groups(all.len(), |i| all.get(i).map(span))))
            })
            .sum(),
        Call::IsMatch => texts.map(|text| regex.is_match(text).ok().map(u64::from)).sum(),
        Call::Find => texts
            .map(|text| {
                Some(regex.find(text).ok()?.map_or(0, |m| digest_of_span(m.start()..m.end())))
            })
            .sum(),
    }
}
