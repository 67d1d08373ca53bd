//! No search reads outside its haystack: texts lie against pages that fault when touched.

use starlift_tests::texts::Texts;
use starlift_tests::{
    Case, Query, Subject, for_each_seed, patterns, some_variants, variants, verify,
};

use crate::fenced::Fenced;

/// A pattern for each way of reading ahead or behind.
const PATTERNS: &[&str] = &[
    "x",
    "a literal that is longer than a vector",
    "(?i)holmes|watson|adler",
    "[a-z]+ing",
    "([a-z]+)@([a-z]+)",
    r"[^\n]+",
    r"(?-u)\b\w{3,}\b",
    r"\b[а-я]+\b",
    r"(?mR)^[0-9]{4}-[0-9]{2}$",
    r#""[^"]*""#,
    "[a-c]+z$",
];

#[test]
fn every_length_up_to_two_vectors() {
    let mut fenced = Fenced::new();
    let rng = &mut fastrand::Rng::with_seed(0);
    for pattern in PATTERNS {
        let case = Case::bytes(pattern);
        let peer = regex::bytes::Regex::new(pattern).unwrap();
        let maker = Texts::new(&case);
        let texts: Vec<_> = (0..=140).map(|len| maker.of_length(rng, len)).collect();
        for variant in variants() {
            let subject = Subject::new(&case, variant).unwrap();
            let Subject::Bytes(re) = &subject else { unreachable!() };
            for text in &texts {
                let place = || format!("{pattern:?} in \"{}\", {variant:?}", text.escape_ascii());
                let expected: Vec<_> = peer.find_iter(text).map(|m| m.range()).collect();
                let groups = subject.answer(text, Query::CapturesIter);
                for copy in fenced.place(text) {
                    let found: Vec<_> = re.find_iter(copy).map(|m| m.range()).collect();
                    assert_eq!(found, expected, "{}", place());
                    assert_eq!(re.is_match(copy), !expected.is_empty(), "{}", place());
                    assert_eq!(subject.answer(copy, Query::CapturesIter), groups, "{}", place());
                }
            }
        }
    }
}

#[test]
fn random_patterns() {
    let mut fences: Vec<Fenced> = (0..4).map(|_| Fenced::new()).collect();
    for_each_seed(15, |rng| {
        let case = patterns::any_case(rng);
        let maker = Texts::new(&case);
        let mut texts = Vec::new();
        for (fenced, most) in fences.iter_mut().zip([10, 40, 140, 700]) {
            let len = rng.usize(..most);
            texts.extend(fenced.place(&maker.of_length(rng, len)));
        }
        verify(&case, &texts, &some_variants(rng));
    });
}
