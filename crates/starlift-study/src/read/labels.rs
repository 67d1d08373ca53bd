//! What the labels of a typed automaton read: characters and classes, or words.

use starlift_runtime::ByteSet;
use starlift_syntax::internal::{self as syntax, CharSet, Class, Config, HirKind};

use super::{at_line, quoted};
use crate::machine::Label;
use crate::machine::alphabet::{Alphabet, Unit};
use crate::{Error, signs};

/// Which labels a file may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vocabulary {
    /// One character, a class or ε.
    Characters,
    /// Also words, lists such as `a,b`, and more names for ε. It is tried only on a file that makes
    /// no sense without it.
    Words,
}

/// The alphabet of `labels`, each of which has its line, and each label in terms of it.
pub fn resolve(
    labels: &[(String, usize)],
    vocabulary: Vocabulary,
) -> Result<(Alphabet, Vec<Label>), Error> {
    let is_wide = vocabulary == Vocabulary::Words;
    let (mut alphabet, resolved) = match is_wide && first_word(labels).is_some() {
        true => over_words(labels)?,
        false => over_characters(labels, if is_wide { list } else { class })?,
    };
    alphabet.declared = resolved.iter().map(Label::symbols).collect();
    Ok((alphabet, resolved))
}

/// The first word among `labels`, with its line.
pub fn first_word(labels: &[(String, usize)]) -> Option<(&str, usize)> {
    labels.iter().find_map(|(label, line)| Some((items(label).find(|item| is_word(item))?, *line)))
}

/// Whether a label is a word. A range without its brackets is a slip, and is none.
pub fn is_word(label: &str) -> bool {
    let chars: Vec<_> = label.chars().take(4).collect();
    !matches!(chars[..], [] | [_] | [_, '-', _])
        && !label.contains(|c: char| r#"\[](){}|*?^,;""#.contains(c) || c.is_control())
        && !names_epsilon(label)
}

fn names_epsilon(label: &str) -> bool {
    let name = label.trim_start_matches('\\').to_lowercase();
    signs::is_epsilon(label) || ["eps", "epsilon", "varepsilon", "lambda"].contains(&&*name)
}

/// The members of a label such as `a, b`. A class or a lone comma is one member.
fn items(label: &str) -> impl Iterator<Item = &str> {
    let is_list = label.len() > 1 && !label.contains(['[', '\\', '{']);
    label
        .split(move |c| is_list && c == ',')
        .map(move |item| if is_list { item.trim() } else { item })
}

fn over_characters(
    labels: &[(String, usize)],
    class: fn(&str) -> Result<Option<Class>, String>,
) -> Result<(Alphabet, Vec<Label>), Error> {
    let classes = labels.iter().map(|(text, line)| class(text).map_err(|e| at_line(*line, e)));
    let classes: Vec<Option<Class>> = classes.collect::<Result<_, _>>()?;
    let sets: Option<Vec<_>> = classes.iter().flatten().map(Class::to_chars).collect();
    let alphabet = sets.map_or(Ok(Alphabet::bytes()), Alphabet::separating)?;
    let resolved = classes.iter().zip(labels).map(|(class, (text, line))| {
        let Some(class) = class else { return Ok(Label::Epsilon) };
        let symbols = match alphabet.unit {
            Unit::Byte => class
                .to_bytes()
                .map(|set| set.ranges().iter().flat_map(|&(first, last)| first..=last).collect()),
            _ => class.to_chars().map(|set| alphabet.symbols_in(&set)),
        };
        let mixed = format!("{} is not ASCII, and other labels are raw bytes", quoted(text));
        symbols.map(Label::Symbols).ok_or_else(|| at_line(*line, mixed))
    });
    let resolved = resolved.collect::<Result<_, _>>()?;
    Ok((alphabet, resolved))
}

fn over_words(labels: &[(String, usize)]) -> Result<(Alphabet, Vec<Label>), Error> {
    let (mut words, mut resolved): (Vec<String>, _) = (Vec::new(), Vec::new());
    for (label, line) in labels {
        let mut symbols = ByteSet::EMPTY;
        for item in items(label).filter(|_| !names_epsilon(label)) {
            let is_letter = item.parse().is_ok_and(|c: char| c != ',' && !c.is_whitespace());
            if !(is_word(item) || is_letter) || names_epsilon(item) {
                let (word, _) = first_word(labels).expect("that is why they are words");
                let cause =
                    format!("{} makes the symbols words, and this is not one", quoted(word));
                return Err(at_line(*line, format!("bad label {}: {cause}", quoted(label))));
            }
            let known = words.iter().position(|word| word == item).unwrap_or(words.len());
            if known == usize::from(u8::MAX) {
                return Err(at_line(*line, "an automaton can have at most 255 words"));
            } else if known == words.len() {
                words.push(item.into());
            }
            symbols |= ByteSet::of(known as u8);
        }
        resolved.push(if symbols.is_empty() { Label::Epsilon } else { Label::Symbols(symbols) });
    }
    Ok((Alphabet::of_words(words), resolved))
}

/// Like [`class`], but the label may be a list of characters, or any name for ε.
fn list(label: &str) -> Result<Option<Class>, String> {
    let one = |item: &str| item.parse().ok().filter(|_| !names_epsilon(item)).map(|c: char| (c, c));
    match items(label).map(one).collect::<Option<Vec<_>>>() {
        Some(members) => Ok(Some(Class::Unicode(CharSet::from_ranges(members)))),
        None if names_epsilon(label) => Ok(None),
        None => class(label),
    }
}

/// What a label reads: nothing, one character, or any member of a class.
pub fn class(label: &str) -> Result<Option<Class>, String> {
    let one = |c| Some(Class::Unicode(CharSet::from_ranges([(c, c)])));
    if signs::is_epsilon(label) || matches!(label, "eps" | "epsilon") {
        return Ok(None);
    } else if let Ok(c) = label.parse() {
        return Ok(one(c));
    }
    let parsed = syntax::parse(label, &Config { utf8: false, ..Config::default() })
        .map_err(|error| format!("bad label {}: {}", quoted(label), error.message()))?;
    let class = match parsed.hir.into_kind() {
        HirKind::Class(class) => Some(class),
        HirKind::Literal(bytes) => match *bytes {
            [byte] => Some(Class::Bytes(syntax::ByteRanges::from_ranges([(byte, byte)]))),
            _ => String::from_utf8_lossy(&bytes).parse().ok().and_then(one),
        },
        _ => None,
    };
    let advice = r"write one character, a class such as [a-z] or \d, or ε";
    class.map(Some).ok_or_else(|| format!("bad label {}: {advice}", quoted(label)))
}
