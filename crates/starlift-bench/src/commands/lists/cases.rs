//! The lists and their texts, made from seeds and from the subtitles in a rebar folder.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;
use fastrand::Rng;

use crate::haystacks::Text;

const TEXT_SIZE: usize = 4 << 20;
const ENDINGS: [&str; 6] = ["com", "com", "net", "org", "io", "co.uk"];

/// What a list is made of.
#[derive(Clone, Copy, Debug)]
pub enum Strings {
    /// As from `seq`, searched in themselves.
    Numbers,
    /// Searched in a log in which one line in ten has one.
    Domains,
    /// Two to four characters in a row, searched in Chinese prose.
    Chinese,
    /// Of five letters or more, searched in prose of their language.
    Words(Text),
    /// Two to nine letters, searched in English prose with a URL in one line of twenty.
    Endings,
}

impl Strings {
    /// At most `count` strings, and a text.
    pub fn make(self, count: usize, folder: &Path) -> Result<(Vec<String>, String)> {
        let rng = &mut Rng::with_seed(count as u64);
        Ok(match self {
            Strings::Numbers => {
                let numbers = Vec::from_iter((1..=count).map(|number| number.to_string()));
                let text = numbers.join("\n") + "\n";
                (numbers, text)
            }
            Strings::Domains => {
                let domains = Vec::from_iter((0..count).map(|_| domain(rng)));
                let text = with_suffixes(&Text::AccessLog.make(folder, TEXT_SIZE)?, || {
                    if rng.u8(..10) == 0 {
                        domains[rng.usize(..count)].clone()
                    } else {
                        domain(rng)
                    }
                });
                (domains, text)
            }
            Strings::Chinese => {
                let text = Text::Chinese.make(folder, TEXT_SIZE)?;
                let runs = text.split(|c| !('\u{4e00}'..='\u{9fff}').contains(&c));
                let words = runs.filter_map(|run| {
                    run.char_indices().nth(rng.usize(2..=4)).map(|(end, _)| &run[..end])
                });
                let words = words.collect();
                (some_of(words, count, rng), text)
            }
            Strings::Words(language) => {
                let text = language.make(folder, TEXT_SIZE)?;
                let words = text.split(|c: char| !c.is_alphabetic());
                (some_of(words.filter(|word| word.chars().count() > 4).collect(), count, rng), text)
            }
            Strings::Endings => {
                let endings = Vec::from_iter((0..count).map(|_| letters(2..10, rng)));
                let text = with_suffixes(&Text::English.make(folder, TEXT_SIZE)?, || {
                    let (name, ending) = (letters(4..12, rng), &endings[rng.usize(..count)]);
                    let url = format!("https://www.{name}.{ending}/{}", letters(0..12, rng));
                    if rng.u8(..20) == 0 { url } else { String::new() }
                });
                (endings, text)
            }
        })
    }
}

fn letters(len: std::ops::Range<usize>, rng: &mut Rng) -> String {
    (0..rng.usize(len)).map(|_| rng.lowercase()).collect()
}

fn domain(rng: &mut Rng) -> String {
    format!("{}.{}", letters(4..14, rng), ENDINGS[rng.usize(..ENDINGS.len())])
}

fn with_suffixes(text: &str, mut suffix: impl FnMut() -> String) -> String {
    text.lines().map(|line| format!("{line} {}\n", suffix())).collect()
}

fn some_of(words: BTreeSet<&str>, count: usize, rng: &mut Rng) -> Vec<String> {
    let mut words = Vec::from_iter(words);
    rng.shuffle(&mut words);
    words.into_iter().take(count).map(str::to_owned).collect()
}
