//! Random patterns. One family is arbitrary trees; the others have the shapes that an optimizer
//! looks for, with enough variation to land on both sides of each shortcut's conditions. Alphabets
//! are tiny, so that the parts of a pattern overlap.

use fastrand::Rng;
use starlift::Dialect;

use crate::Case;

const LETTERS: &[&str] = &["a", "a", "a", "b", "b", "c", "k", "s", "0", " ", "-", "_", r"\n"];
const WIDE_LETTERS: &[&str] = &["é", "я", "Я", "ſ", "中", "𝒜", r"\r"];
const CLASSES: &[&str] = &[
    "[ab]",
    "[ab]",
    "[a-c]",
    "[bc0]",
    "[a-z]",
    "[A-Z]",
    "[0-9]",
    "[0-9A-Za-z_]",
    "[^a]",
    r"[^\n]",
    "[^ -]",
    ".",
    ".",
    "(?s:.)",
    r"(?-u:\w)",
    r"(?-u:\s)",
    "[а-яё]",
    "[aé中𝒜]",
    r"\s",
    r"[\r\n]",
];
/// These take long to compile, so they are rarer.
const LARGE_CLASSES: &[&str] = &[r"\w", r"\w", r"\d", r"\W", r"\S", r"\p{Greek}", r"\p{Lu}"];
const BYTE_CLASSES: &[&str] =
    &["(?-u:.)", "(?s-u:.)", "(?-u:[^a])", r"(?-u:\xFF)", r"(?-u:[\x80-\xBF])", r"(?-u:\xC3)"];
const ASSERTIONS: &[&str] = &[
    "^",
    "$",
    "(?m:^)",
    "(?m:$)",
    "(?mR:^)",
    "(?mR:$)",
    r"\b",
    r"\b",
    r"\B",
    r"(?-u:\b)",
    r"(?-u:\B)",
    r"\<",
    r"\>",
    r"\b{start-half}",
    r"\b{end-half}",
    r"(?-u:\b{start})",
    r"(?-u:\b{end})",
    r"(?-u:\b{start-half})",
    r"(?-u:\b{end-half})",
];
const AROUNDS: &[&str] = &["(?=", "(?!", "(?<=", "(?<!"];
const REPEATS: &[&str] = &["*", "*", "+", "+", "?", "?", "{2}", "{0,2}", "{1,3}", "{2,}", "{0}"];

/// A way to make a pattern.
pub type Family = for<'r> fn(&mut Generator<'r>) -> String;

/// All the families.
pub const FAMILIES: [Family; 7] = [tree, loops, literal, words, run, gap, fields];

/// A source of pattern pieces.
#[derive(Debug)]
pub struct Generator<'r> {
    rng: &'r mut Rng,
    bytes: bool,
}

/// A `Regex` of the family, with random options.
pub fn case(rng: &mut Rng, family: Family) -> Case {
    let mut case = options(rng);
    case.patterns = vec![family(&mut Generator { rng, bytes: case.bytes })];
    case
}

/// A `Regex` of any family.
pub fn any_case(rng: &mut Rng) -> Case {
    let family = FAMILIES[rng.usize(..FAMILIES.len())];
    case(rng, family)
}

/// A `Regex` or a small set with look-around, atomic groups or `\K`, in any dialect.
pub fn around_case(rng: &mut Rng) -> Case {
    let dialect =
        [Dialect::Default, Dialect::Default, Dialect::Pcre, Dialect::Python][rng.usize(..4)];
    let mut case = Case { dialect, set: rng.u8(..6) == 0, line_terminator: b'\n', ..options(rng) };
    let mut g = Generator { rng, bytes: case.bytes };
    let count = if case.set { g.rng.usize(1..=3) } else { 1 };
    case.patterns = (0..count)
        .map(|_| match g.rng.u8(..4) {
            0 if dialect == Dialect::Default => guarded(&mut g),
            _ => perl(&mut g, dialect),
        })
        .collect();
    case
}

/// A pattern of any other family, with look-around at its ends or inside it.
pub fn guarded(g: &mut Generator<'_>) -> String {
    let around = |g: &mut Generator<'_>| {
        let body = match g.rng.u8(..5) {
            0 => g.class(),
            1 => g.word(1, 4),
            2 => g.class() + &g.repeat() + &g.word(0, 2),
            _ => g.tree(1),
        };
        format!("{}{body})", g.pick(AROUNDS))
    };
    let family = [tree, literal, literal, run, words, fields][g.rng.usize(..6)];
    let body = format!("{}{})", g.pick(&["(?:", "(?:", "(?>"]), family(g));
    match g.rng.u8(..4) {
        0 => around(g) + &body,
        1 => body + &around(g),
        2 => around(g) + &body + &around(g),
        _ => g.word(1, 3) + &around(g) + &body,
    }
}

/// Any of Perl's operators over any other, in syntax that all dialects share, but for `\K` and
/// possessive repeats.
fn perl(g: &mut Generator<'_>, dialect: Dialect) -> String {
    fn nest(g: &mut Generator<'_>, depth: u8, is_foreign: bool) -> String {
        let below = |g: &mut Generator<'_>| nest(g, depth - 1, is_foreign);
        let branches = |g: &mut Generator<'_>| g.join(1, 2, "|", |g| g.join(1, 2, "", below));
        let repeat = |g: &mut Generator<'_>| {
            g.pick(REPEATS) + &g.pick(&["", "", "?", if is_foreign { "+" } else { "" }])
        };
        let atom = |g: &mut Generator<'_>| {
            g.pick(&["a", "a", "a", "b", "b", "c", "[ab]", ".", "é", r"\n", r"\w", "[^a]"])
        };
        match g.rng.u8(if depth == 0 { 0..7 } else { 3..16 }) {
            0 => g.pick(&["^", "$", r"\b", r"\B", "(?m:^)", "(?m:$)", "", "()"]),
            1..=4 => atom(g),
            5 | 6 => atom(g) + &repeat(g),
            7..=10 => format!("{}{})", g.pick(AROUNDS), branches(g)),
            11 | 12 => format!("{}{})", g.pick(&["(", "(?>"]), branches(g)),
            _ => format!("{}{}){}", g.pick(&["(", "(?:", "(?>"]), branches(g), repeat(g)),
        }
    }
    let (depth, is_foreign) = (g.rng.u8(1..=3), dialect != Dialect::Default);
    let pattern = g.join(1, 3, "", |g| {
        let keep = g.maybe(u8::from(dialect != Dialect::Python), 16, |_| r"\K".into());
        nest(g, depth, is_foreign) + &keep
    });
    pattern + &g.maybe(1, 4, |g| format!("|{}", nest(g, 1, is_foreign)))
}

/// A `RegexSet` of up to five patterns.
pub fn set(rng: &mut Rng) -> Case {
    let mut case = Case { set: true, ..options(rng) };
    let mut g = Generator { rng, bytes: case.bytes };
    let count = g.rng.usize(0..=5);
    case.patterns = (0..count)
        .map(|_| match g.rng.u8(..4) {
            0 => g.word(1, 5),
            1 => run(&mut g),
            _ => g.tree(2),
        })
        .collect();
    case
}

fn options(rng: &mut Rng) -> Case {
    let bytes = rng.bool();
    Case {
        bytes,
        longest: rng.u8(..6) == 0,
        unicode: !bytes || rng.u8(..6) != 0,
        case_insensitive: rng.u8(..6) == 0,
        line_terminator: if rng.u8(..12) == 0 { b"\0a\r"[rng.usize(..3)] } else { b'\n' },
        dfa_size_limit: (rng.u8(..8) == 0).then(|| rng.usize(..8000)),
        ..Case::new("")
    }
}

/// Any operator over any other.
pub fn tree(g: &mut Generator<'_>) -> String {
    let depth = g.rng.u8(2..=4);
    g.tree(depth)
}

/// Groups in repeats, with branches that overlap or are empty: the hard cases for tags.
pub fn loops(g: &mut Generator<'_>) -> String {
    fn nest(g: &mut Generator<'_>, depth: u8) -> String {
        if depth == 0 {
            return g.pick(&["a", "b", "ab", "", "a*", "b?", "a+?", "[ab]", "(a)", "()", r"\b"]);
        }
        let separator = g.pick(&["|", ""]);
        let body = g.join(1, 3, &separator, |g| nest(g, depth - 1));
        format!("({body}){}", g.maybe(4, 5, Generator::repeat))
    }
    let depth = g.rng.u8(1..=2);
    g.join(1, 2, "", |g| nest(g, depth)) + &g.maybe(1, 2, |g| g.pick(&["$", "b", "c"]))
}

/// A required literal, as prefix, suffix or in the middle.
pub fn literal(g: &mut Generator<'_>) -> String {
    let side = |g: &mut Generator<'_>| match g.rng.u8(..6) {
        0 | 1 => String::new(),
        2 => g.tree(2),
        3 => g.assertion(),
        _ => g.join(1, 2, "", |g| g.class() + &g.maybe(3, 4, Generator::repeat)),
    };
    let longest = if g.rng.u8(..6) == 0 { 40 } else { 6 };
    let pattern = [side(g), g.word(1, longest), side(g)].map(|part| g.group(&part)).concat();
    pattern + &g.maybe(1, 6, |g| format!("|{}", g.word(1, 3)))
}

/// An alternation of words, from two to hundreds.
pub fn words(g: &mut Generator<'_>) -> String {
    let most = [3, 3, 9, 9, 30, 200][g.rng.usize(..6)];
    let shortest = g.rng.usize(1..=4);
    let words = g.join(2, most, "|", |g| g.word(shortest, shortest + 4));
    let tail = g.maybe(1, 4, |g| g.class() + &g.repeat());
    g.asserted(|g| g.group(&words) + &tail)
}

/// A run of one class, like `\b\w{3,}\b`, sometimes after one character of another.
pub fn run(g: &mut Generator<'_>) -> String {
    let (least, more) = (g.rng.usize(..9), g.rng.usize(..6));
    let count = match g.rng.u8(..6) {
        0 => format!("{{{least},}}"),
        1 => format!("{{{least},{}}}", least + more),
        2 => format!("{{{least}}}"),
        3 => g.repeat(),
        _ => "+".to_owned(),
    };
    let run = g.maybe(1, 4, Generator::class) + &g.class() + &count;
    g.asserted(|g| g.group(&run))
}

/// Words with counted gaps around them, which makes a DFA explode.
pub fn gap(g: &mut Generator<'_>) -> String {
    let gap = |g: &mut Generator<'_>| {
        let class = g.pick(&[".", "[ab]", "[^c]", "(?s:.)", "[a-z ]"]);
        let (least, more) = (g.rng.usize(..3), g.rng.usize(1..20));
        let gap = format!("{class}{{{least},{}}}{}", least + more, g.maybe(1, 4, |_| "?".into()));
        g.group(&gap)
    };
    [g.maybe(1, 2, gap), g.word(1, 4), gap(g), g.maybe(1, 2, |g| g.word(1, 3))].concat()
}

/// A record parser: groups between separators.
pub fn fields(g: &mut Generator<'_>) -> String {
    let field = |g: &mut Generator<'_>| {
        let body = if g.rng.u8(..4) == 0 { g.tree(1) } else { g.class() + &g.repeat() };
        let optional = g.maybe(1, 5, |_| "?".into());
        format!("(?:({body}){}){optional}", g.pick(&[" ", "-", ":", "", "a"]))
    };
    let most = if g.rng.u8(..8) == 0 { 10 } else { 4 };
    g.asserted(|g| g.join(2, most, "", field))
}

impl Generator<'_> {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.rng.usize(..choices.len())].to_owned()
    }

    /// Makes a piece in `times` cases `of` so many, and otherwise nothing.
    fn maybe(&mut self, times: u8, of: u8, piece: impl FnOnce(&mut Self) -> String) -> String {
        if self.rng.u8(..of) < times { piece(self) } else { String::new() }
    }

    fn join(
        &mut self,
        least: usize,
        most: usize,
        separator: &str,
        mut piece: impl FnMut(&mut Self) -> String,
    ) -> String {
        let count = self.rng.usize(least..=most);
        (0..count).map(|_| piece(self)).collect::<Vec<_>>().join(separator)
    }

    fn word(&mut self, least: usize, most: usize) -> String {
        self.join(least, most, "", |g| {
            let letters = if g.rng.u8(..10) == 0 { WIDE_LETTERS } else { LETTERS };
            g.pick(letters)
        })
    }

    fn class(&mut self) -> String {
        match self.rng.u8(..16) {
            0 => self.pick(LARGE_CLASSES),
            1 | 2 if self.bytes => self.pick(BYTE_CLASSES),
            _ => self.pick(CLASSES),
        }
    }

    fn assertion(&mut self) -> String {
        self.pick(ASSERTIONS)
    }

    fn asserted(&mut self, body: impl FnOnce(&mut Self) -> String) -> String {
        let (before, after) = match self.rng.u8(..8) {
            0 => (r"\b".into(), r"\b".into()),
            1 => (r"(?-u:\b)".into(), r"(?-u:\b)".into()),
            2 => ("^".into(), "$".into()),
            3 | 4 => (self.maybe(2, 3, Self::assertion), self.maybe(2, 3, Self::assertion)),
            _ => (String::new(), String::new()),
        };
        [before, body(self), after].concat()
    }

    fn repeat(&mut self) -> String {
        self.pick(REPEATS) + &self.maybe(1, 4, |_| "?".into())
    }

    fn group(&mut self, body: &str) -> String {
        format!("{}{body})", self.pick(&["(", "(", "(", "(?:", "(?:", "(?:", "(?:", "(?i:"]))
    }

    fn tree(&mut self, depth: u8) -> String {
        let below = |g: &mut Self| g.tree(depth - 1);
        match self.rng.u8(if depth == 0 { 0..7 } else { 4..18 }) {
            0 => self.assertion(),
            1 => self.maybe(1, 2, Self::assertion),
            2..=4 => self.word(1, 2),
            5 | 6 => self.class(),
            7..=10 => self.join(2, 3, "", below),
            11..=13 => {
                let branches = self.join(2, 3, "|", below);
                self.group(&branches)
            }
            _ => {
                let body = below(self);
                self.group(&body) + &self.repeat()
            }
        }
    }
}
