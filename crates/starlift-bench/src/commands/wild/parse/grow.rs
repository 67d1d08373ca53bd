//! Texts that a pattern matches: grown from the pattern, or varied from real ones.

use fastrand::Rng;
use regex_syntax::hir::{Class, Hir, HirKind};

/// A repeat goes round up to this often beyond its least.
const MORE_ROUNDS: u32 = 8;

/// A random way through `hir`. Assertions are ignored, so it need not match.
pub fn grow(hir: &Hir, rng: &mut Rng, text: &mut String) {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => text.push_str(&String::from_utf8_lossy(&literal.0)),
        HirKind::Class(Class::Unicode(class)) => {
            text.extend(member(class.ranges().iter().map(|r| (r.start(), r.end())), rng));
        }
        HirKind::Class(Class::Bytes(class)) => {
            let ranges = class.ranges().iter().map(|r| (r.start().into(), r.end().into()));
            text.extend(member(ranges, rng));
        }
        HirKind::Repetition(repeat) => {
            let most = repeat.max.unwrap_or(u32::MAX).min(repeat.min.saturating_add(MORE_ROUNDS));
            (0..rng.u32(repeat.min..=most)).for_each(|_| grow(&repeat.sub, rng, text));
        }
        HirKind::Capture(group) => grow(&group.sub, rng, text),
        HirKind::Concat(parts) => parts.iter().for_each(|part| grow(part, rng, text)),
        HirKind::Alternation(branches) => grow(&branches[rng.usize(..branches.len())], rng, text),
    }
}

/// A printable ASCII member if there is one, and else one of the first range.
fn member(ranges: impl Iterator<Item = (char, char)> + Clone, rng: &mut Rng) -> Option<char> {
    let low = ranges.clone().take_while(|range| range.0 <= '~');
    let printable = low.flat_map(|(first, last)| first.max(' ')..=last.min('~'));
    match printable.clone().count() {
        0 => ranges.map(|(first, last)| rng.char(first..=last)).next(),
        count => printable.clone().nth(rng.usize(..count)),
    }
}

/// `text` with some of its digits changed.
pub fn vary(text: &str, rng: &mut Rng) -> String {
    text.chars()
        .map(|c| if c.is_ascii_digit() && rng.u8(..4) == 0 { rng.digit(10) } else { c })
        .collect()
}

/// `count` of the texts from `make` that `regex` matches, unless most do not.
pub fn matching(
    regex: &regex::Regex,
    count: usize,
    mut make: impl FnMut() -> String,
) -> Option<Vec<String>> {
    let all = std::iter::repeat_with(&mut make).take(3 * count);
    let texts: Vec<String> = all.filter(|text| regex.is_match(text)).take(count).collect();
    // Copied, so that they lie in memory in the order in which they are read, as a file's lines do.
    (texts.len() == count).then(|| texts.clone())
}
