//! The parsers to time, by family, each with the texts that it matches.

use anyhow::Result;
use fastrand::Rng;

use super::engines::{Call, ENGINES};
use super::grow::{grow, matching, vary};
use super::logs::FORMATS;
use crate::commands::wild::corpus::Corpus;

/// The files whose patterns get texts that are grown from them.
const GROWN: [&str; 4] = ["mined-java", "regexlib", "pygments", "textmate"];
/// The engines must agree on this many texts for a real pattern to be used.
const COMPARED: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Fields,
    Dots,
    NotAscii,
    Grown,
    Uap,
    Grok,
}

/// One parser and its texts.
pub struct Case {
    pub name: String,
    pub pattern: String,
    pub texts: Vec<String>,
}

/// How many cases of a family to make, and how many texts for each.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub patterns: usize,
    pub texts: usize,
    pub seed: u64,
}

impl Family {
    pub const ALL: [Family; 6] =
        [Family::Fields, Family::Dots, Family::NotAscii, Family::Grown, Family::Uap, Family::Grok];

    pub fn name(self) -> &'static str {
        match self {
            Family::Fields => "logs/fields",
            Family::Dots => "logs/dots",
            Family::NotAscii => "logs/not-ascii",
            Family::Grown => "real/grown",
            Family::Uap => "real/uap",
            Family::Grok => "real/grok",
        }
    }

    /// The cases are made one at a time, since the texts of each take megabytes.
    pub fn cases(self, corpus: &Corpus, size: Size) -> Result<Box<dyn Iterator<Item = Case>>> {
        let mut rng = Rng::with_seed(size.seed);
        let (names, count): (&[&str], _) = match self {
            Family::Grown => (&GROWN, size.patterns),
            Family::Uap => (&["uap"], size.patterns.div_ceil(4)),
            Family::Grok => (&["grok"], size.patterns.div_ceil(4)),
            _ => return Ok(Box::new(self.of_logs(size.texts))),
        };
        let (mut patterns, mut lines) = (Vec::new(), Vec::new());
        for name in names {
            let file = corpus.file(name)?;
            patterns.extend(file.patterns);
            lines.extend(file.texts);
        }
        rng.shuffle(&mut patterns);
        let cases = patterns.into_iter().filter_map(move |pattern| {
            let regex =
                regex::Regex::new(&pattern).ok().filter(|regex| regex.captures_len() > 1)?;
            let texts = if self == Family::Grown {
                let hir = regex_syntax::parse(&pattern).ok()?;
                matching(&regex, size.texts, || {
                    let mut text = String::new();
                    grow(&hir, &mut rng, &mut text);
                    text
                })
            } else {
                let own: Vec<&String> = lines.iter().filter(|line| regex.is_match(line)).collect();
                own.first()?;
                matching(&regex, size.texts, || vary(own[rng.usize(..own.len())], &mut rng))
            }?;
            // PCRE2 reads a few patterns otherwise. starlift is not asked, so that a wrong answer shows.
            let first = &texts[..texts.len().min(COMPARED)];
            let [.., regex, pcre2] = ENGINES;
            let answer = regex(&pattern, Call::CapturesRead, first);
            (answer == pcre2(&pattern, Call::CapturesRead, first)).then(|| Case {
                name: format!("`{pattern:.100}`"),
                pattern,
                texts,
            })
        });
        Ok(Box::new(cases.take(count)))
    }

    fn of_logs(self, count: usize) -> impl Iterator<Item = Case> {
        FORMATS.iter().enumerate().map(move |(index, format)| {
            let by_dots = self == Family::Dots || self == Family::NotAscii && index % 2 == 1;
            Case {
                name: format.name.to_owned(),
                pattern: if by_dots { format.by_dots } else { format.by_fields }.to_owned(),
                texts: format.lines(count, self != Family::NotAscii),
            }
        })
    }
}
