//! Patterns with texts to search: chosen, random, and from the corpus.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use bstr::ByteVec;
use fastrand::Rng;
use starlift::Dialect;
use starlift_codegen::{Error, Matcher, Source, Text};
use starlift_tests::texts::{Texts, mend};
use starlift_tests::{Case, patterns, setting};

/// `Matcher::new`, or `Matcher::simulated`.
pub type Compile = fn(Source) -> Result<Matcher, Error>;

type Test = Box<dyn Fn(&[u8]) -> bool>;

/// The line that a driver should print for a text.
pub type Lines = Box<dyn Fn(&[u8]) -> String>;

#[derive(Clone, Debug)]
pub struct Sample {
    pub pattern: String,
    pub bytes: bool,
    pub texts: Vec<Vec<u8>>,
}

/// One for each mechanism: folding, each filter, each layout, assertions and the unanchored pass.
const CHOSEN: &[&str] = &[
    r"(\d{4})-(\d\d)-(\d\d)",
    r"([\w.+-]+)@([\w-]+\.[\w.]+)",
    r"^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-([0-9a-f]{12})$",
    r"(?i)\b(warning|fatal|ошибка)\b",
    r#"(?m)^(\S+) \[([^\]]+)\] "(.*)"$"#,
    r"\.(png|jpe?g)$",
    r"\w*é\B(\p{Greek}|😀)?",
    r"(?:a[cg]|t[acgt]g)+tttt",
    r"(?:a|bc)?(?:ab|cb|ca)*(d)",
    r"(a.*b)|(c)",
    r"(\w+ )*\d+;",
    r"(?-u:\B)|\s+(x)",
    r"(?:\b|(x))*",
    r"[^\n]*",
    r"\w+",
    r"\b\w{2,}\b",
    r"[a-z]{3,}",
    r"[aeiouß]",
    r"(?s).*",
    r"",
    r"[a&&b]",
    "\"'*/ /* ??/\n\\\\{2}\u{202e}",
];

/// Look-around of one byte, of a character and of some width, on each side, nested, and atomic groups.
const AROUNDS: &[&str] = &[
    r"\s+(?!\S)|(?<word>\w+)",
    r"(?<![0-9.])(?<number>[0-9]{1,3})(?![0-9])",
    r"(?<=é|ab{1,3})c(?=d\b|$)",
    r"(?<!(?<=a)b)c(?!d(?=e))",
    r"(?>a+|ab)(?<rest>b?c)",
    r"(?>[a-z]+)\d|x\Z",
];

/// Characters of each length, and every kind of sequence that is not one.
const AWKWARD: &[u8] = b"a\xc3\xa9\xd9\xa3 \xe4\xb8\xad\xf0\x9d\x9f\x98\xf0\x9f\x98\x80 a\x80b\xc3 \xc0\xaf\
    c\xe0\x80\x80d\xed\xa0\x80e\xf4\x90\x80\x80f\xf0\x8f\x80\x80\xe4\xb8\xc3\xa9\x80\x80\x80\x80g\xff\xf0\x9d\x9f";

impl Sample {
    pub fn new(pattern: &str, bytes: bool, rng: &mut Rng) -> Sample {
        let maker = Texts::new(&Case { bytes, ..Case::new(pattern) });
        let mut texts = maker.assorted(rng);
        texts.push([AWKWARD, &maker.matching(rng), AWKWARD].concat());
        // Many beginnings of matches waste attempts, until the unanchored automaton takes over.
        for _ in 0..3 {
            let whole = maker.matching(rng);
            let part =
                &whole[rng.usize(..=whole.len() / 4)..rng.usize(whole.len() / 2..=whole.len())];
            let stretch = part.repeat(1500 / (part.len() + 1));
            texts.push([&stretch[..], b"\n", &whole, b" ", &stretch].concat());
        }
        let mended = |text: Vec<u8>| if bytes { text } else { mend(&text) };
        Sample {
            pattern: pattern.to_owned(),
            bytes,
            texts: texts.into_iter().map(mended).collect(),
        }
    }

    /// Whether it has syntax that `regex` lacks. The reference is then starlift's own `Regex`, which
    /// other tests compare with a backtracker.
    pub fn is_extended(&self) -> bool {
        regex::bytes::Regex::new(&self.pattern).is_err()
            && starlift::bytes::Regex::new(&self.pattern).is_ok()
    }

    /// Whether all of a text matches.
    pub fn whole(&self) -> Test {
        if self.is_extended() {
            let regex = starlift::bytes::Regex::new(&self.pattern).unwrap();
            return Box::new(move |text| regex.is_whole_match(text));
        }
        // A line end closes a comment that the pattern may end with.
        let whole = |end| regex::bytes::Regex::new(&format!(r"\A(?:{}{end})\z", self.pattern));
        let regex = whole("").or_else(|_| whole("\n")).unwrap();
        Box::new(move |text| regex.is_match(text))
    }

    pub fn text(&self) -> Text {
        if self.bytes { Text::Bytes } else { Text::Str }
    }
}

/// The chosen patterns and `count` random ones, for strings or else for bytes.
pub fn generated(count: u64, bytes: impl Fn(usize) -> bool) -> Vec<Sample> {
    let rng = &mut Rng::with_seed(setting("STARLIFT_SEED").unwrap_or(1));
    let mut samples: Vec<_> = CHOSEN
        .iter()
        .chain(AROUNDS)
        .enumerate()
        .map(|(i, pattern)| Sample::new(pattern, bytes(i), rng))
        .collect();
    for index in 0..setting("STARLIFT_CASES").unwrap_or(count) as usize {
        let case = match index % 4 {
            3 => Some(patterns::around_case(rng)).filter(|case| case.dialect == Dialect::Default),
            _ => None,
        };
        let case = case.unwrap_or_else(|| patterns::any_case(rng));
        let pattern = with_flags(&case.patterns[0], case.unicode, case.case_insensitive);
        samples.push(Sample::new(&pattern, case.bytes || bytes(index), rng));
    }
    samples
}

fn with_flags(pattern: &str, unicode: bool, caseless: bool) -> String {
    format!("{}{}{pattern}", if unicode { "" } else { "(?-u)" }, if caseless { "(?i)" } else { "" })
}

/// Every pattern in the folder that `STARLIFT_CORPUS` names, with its haystacks. Options that a
/// pattern cannot set are left at their defaults, and the patterns of a set are taken one by one.
pub fn corpus(only_bytes: bool) -> Vec<Sample> {
    let root = PathBuf::from(std::env::var_os("STARLIFT_CORPUS").expect("STARLIFT_CORPUS is set"));
    let folders = ["regex", "regex/fowler"].map(|name| fs::read_dir(root.join(name)).unwrap());
    let paths = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    let mut texts = BTreeMap::<_, Vec<_>>::new();
    for path in paths.chain([root.join("reported.toml")]) {
        if path.extension().is_none_or(|extension| extension != "toml") {
            continue;
        }
        let file: toml::Table = toml::from_str(&fs::read_to_string(path).unwrap()).unwrap();
        for test in file["test"].as_array().unwrap() {
            let flag = |name| test.get(name).and_then(toml::Value::as_bool);
            let haystack = test["haystack"].as_str().unwrap();
            let text = match flag("unescape") {
                Some(true) => Vec::unescape_bytes(haystack),
                _ => haystack.into(),
            };
            let bytes = only_bytes || flag("utf8") == Some(false) || str::from_utf8(&text).is_err();
            let regex = &test["regex"];
            for pattern in regex.as_array().map_or(std::slice::from_ref(regex), Vec::as_slice) {
                let (unicode, caseless) = (flag("unicode"), flag("case-insensitive"));
                let pattern = pattern.as_str().unwrap();
                let pattern = with_flags(pattern, unicode != Some(false), caseless == Some(true));
                texts.entry((pattern, bytes)).or_default().push(text.clone());
            }
        }
    }
    texts.into_iter().map(|((pattern, bytes), texts)| Sample { pattern, bytes, texts }).collect()
}

/// The samples that `compile` accepts, and its results. It may refuse a few for their size, those
/// with look-around that needs a run-time engine, and else just those that `regex` refuses.
pub fn accepted<T>(
    samples: Vec<Sample>,
    mut compile: impl FnMut(&Sample) -> Result<T, Error>,
) -> (Vec<Sample>, Vec<T>) {
    let (mut kept, mut too_large) = ((Vec::new(), Vec::new()), Vec::new());
    for sample in samples {
        let is_valid = match sample.bytes {
            true => regex::bytes::Regex::new(&sample.pattern).is_ok(),
            false => regex::Regex::new(&sample.pattern).is_ok(),
        };
        match (compile(&sample), is_valid || sample.is_extended()) {
            // A simulation has no look-around.
            (Err(Error::NeedsRunTime(_) | Error::TooLarge(_)), _) if sample.is_extended() => {}
            (Ok(compiled), true) => kept.extend([(sample, compiled)]),
            (Err(Error::TooLarge(_)), _) => too_large.push(format!("{:.60}", sample.pattern)),
            (Err(Error::Pattern(_)), false) => {}
            (Ok(_), false) => panic!("{:?} should be refused", sample.pattern),
            (Err(error), _) => panic!("{:?}: {error}", sample.pattern),
        }
    }
    println!("{} patterns compile; over budget: {too_large:#?}", kept.0.len());
    assert!(kept.0.len() > 5 * too_large.len());
    kept
}

/// Guards the other tests against passing because these are refused.
#[test]
fn the_chosen_look_around_compiles() {
    for pattern in AROUNDS {
        for text in [Text::Str, Text::Bytes] {
            assert!(Source::new(pattern, text).and_then(Matcher::new).is_ok(), "{pattern}");
        }
    }
}
