//! A Python string may hold surrogates, which the engine reads as three bytes each.
//!
//! The reference is the same search with each surrogate moved up by 0x1000, in the text and in the
//! pattern. That gives a private character of the same length, which is in no word either.

use fastrand::Rng;
use starlift::internal::Forced;
use starlift::internal::engine::{Anchor, Cursor, Engine, UNSET};
use starlift_syntax::Dialect;
use starlift_syntax::internal::{Config, parse};
use starlift_tests::for_each_seed;

fn engine(pattern: &str, surrogates: bool) -> Engine {
    let config = Config { dialect: Dialect::Python, surrogates, ..Config::default() };
    let parsed = parse(pattern, &config).unwrap().without_idle_possessives();
    Engine::from_hir(vec![parsed], pattern.len(), &config, 10 << 20).unwrap()
}

/// The UTF-8 of `text`, with U+E800 to U+EFFF moved down to the surrogates.
fn lowered(text: &str) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for (at, _) in text.match_indices(|c| ('\u{E800}'..='\u{EFFF}').contains(&c)) {
        bytes[at] = 0xED;
    }
    bytes
}

fn matches(engine: &Engine, text: &[u8], slots: usize) -> Vec<Vec<usize>> {
    let (mut cursor, mut slots) = (Cursor::new(0), vec![UNSET; slots]);
    std::iter::from_fn(|| engine.next_into(text, &mut cursor, &mut slots).then(|| slots.clone()))
        .collect()
}

/// Each kind of call, as lists of slots.
fn answers(engine: &Engine, text: &[u8]) -> Vec<Vec<Vec<usize>>> {
    let first = |anchor| {
        let mut slots = vec![UNSET; engine.slot_count()];
        Vec::from_iter(engine.first_into(text, 0, anchor, &mut slots).then_some(slots))
    };
    let mut all = Vec::from([Anchor::None, Anchor::Start, Anchor::Both].map(first));
    all.extend([2, engine.slot_count()].map(|slots| matches(engine, text, slots)));
    all.push(Vec::from_iter(engine.is_match(text, 0).then(Vec::new)));
    all
}

#[test]
fn each_construct_reads_a_surrogate_as_one_character() {
    // `a`, U+D800, U+DCE9, `é`, U+D7FF and U+E000, which begin at 0, 1, 4, 7, 9 and 12.
    let text = lowered("a\u{E800}\u{ECE9}é\u{D7FF}\u{E000}");
    let cases: [(&str, &[[usize; 2]]); 16] = [
        (".", &[[0, 1], [1, 4], [4, 7], [7, 9], [9, 12], [12, 15]]),
        ("[^a]+", &[[1, 15]]),
        (r"\W+", &[[1, 7], [9, 15]]),
        (r"(?a)\S{3}", &[[0, 7], [7, 15]]),
        (r"\udce9", &[[4, 7]]),
        (r"(?i)[\ud800-\udbff]|A", &[[0, 1], [1, 4]]),
        (r"[^\ud800-\udfff]+", &[[0, 1], [7, 15]]),
        (r"[\ud7ff-\ue000]+", &[[1, 7], [9, 15]]),
        (r"[\ud7ff\ue000]+", &[[9, 15]]),
        (r"[\x00-\U0010ffff]+", &[[0, 15]]),
        (r"\b", &[[0, 0], [1, 1], [7, 7], [9, 9]]),
        (r"\B", &[[4, 4], [12, 12], [15, 15]]),
        (r"(?<!\w)\w(?!\w)", &[[0, 1], [7, 9]]),
        (r"(?<=\ud800.)é", &[[7, 9]]),
        (r".(?=.*\udce9)", &[[0, 1], [1, 4]]),
        (r"[^a]{5}\Z", &[[1, 15]]),
    ];
    for (pattern, expected) in cases {
        let engine = engine(pattern, true);
        for forced in Forced::variants() {
            assert_eq!(
                matches(&forced.apply_to(&engine), &text, 2),
                expected,
                "{pattern} {forced:?}"
            );
        }
    }
}

#[test]
fn without_the_option_they_are_invalid_bytes() {
    let text = lowered("\u{E800}");
    for pattern in [".", r"\W", "[^a]", r"[\x00-\U0010ffff]", r"\B"] {
        assert!(!engine(pattern, false).is_match(&text, 0), "{pattern}");
    }
    assert!(parse(r"\ud800", &Config { dialect: Dialect::Python, ..Config::default() }).is_err());
}

fn pattern(rng: &mut Rng) -> String {
    #[rustfmt::skip]
    const ATOMS: [&str; 17] = [
        "a", "é", ".", r"\w", r"\W", r"\S", r"\D", "[^a]", r"[^\wa]", r"\ue800", r"\uece9", r"[a\uefff]",
        r"[\ue800-\uebff]", r"[^\uec00-\uefff]", r"[\ue83f-\uec40é]", r"(a|\uece9)", r"(?:\ue800|\s)",
    ];
    let mut item = || {
        let atom = rng.choice(ATOMS).unwrap();
        match rng.usize(..10) {
            0 => rng.choice([r"\b", r"\B", r"\Z", "$", "^", "|"]).unwrap().to_owned(),
            1 => format!("{}{atom})", rng.choice(["(?=", "(?!", "(?<=", "(?<!", "(?=.*"]).unwrap()),
            2..6 => format!("{atom}{}", rng.choice(["*", "+", "?", "{2}", "+?", "++"]).unwrap()),
            _ => atom.to_owned(),
        }
    };
    (0..3).map(|_| item()).collect()
}

#[test]
fn a_surrogate_matches_as_a_private_character_would() {
    let letters = ['a', 'a', ' ', 'é', '\n', '\u{D7FF}', '\u{E800}', '\u{ECE9}', '\u{EFFF}', '😀'];
    let variants = Forced::variants();
    for_each_seed(200, |rng| {
        let pattern = pattern(rng);
        let reference = engine(&pattern, false);
        let ours = engine(&pattern.replace(r"\ue", r"\ud"), true);
        let forced = *rng.choice(&variants).unwrap();
        let engines = [forced.apply_to(&ours), ours];
        for len in [1, 3, 8, 200] {
            let text = String::from_iter((0..len).map(|_| rng.choice(letters).unwrap()));
            let expected = answers(&reference, text.as_bytes());
            for engine in &engines {
                assert_eq!(
                    answers(engine, &lowered(&text)),
                    expected,
                    "{pattern} {text:?} {forced:?}"
                );
            }
        }
    });
}
