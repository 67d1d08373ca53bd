//! Lists of hundreds of words, which get filters and searches that no small pattern does.

use fastrand::Rng;
use starlift::internal::Forced;
use starlift::{EngineKind, RegexBuilder, RegexSet};
use starlift_tests::variants;

fn word(rng: &mut Rng) -> String {
    let letter = |rng: &mut Rng| if rng.u8(..60) == 0 { 'é' } else { rng.lowercase() };
    (0..rng.usize(5..10)).map(|_| letter(rng)).collect()
}

/// Words of the list, in either case and cut short, among others. It ends with one.
fn text(rng: &mut Rng, words: &[String], len: usize) -> String {
    let mut text = String::new();
    while text.len() < len {
        let listed = &words[rng.usize(..words.len())];
        text += &match rng.u8(..12) {
            0 => listed.clone(),
            1 => listed.to_uppercase(),
            2 => listed.chars().take(4).collect(),
            _ => word(rng),
        };
        text += ["", " ", " "][rng.usize(..3)];
    }
    text + &words[0]
}

#[test]
fn hashed_filters_miss_no_word() {
    let rng = &mut Rng::with_seed(0);
    let mut isas: Vec<_> = variants().iter().filter_map(|variant| variant.isa).collect();
    isas.sort();
    isas.dedup();
    for (count, before, after) in [(1500, "", ""), (300, "(?i)", ""), (400, r"(?-u:\b)(?:", ")")] {
        let words: Vec<String> = (0..count).map(|_| word(rng)).collect();
        let pattern = [before, &words.join("|"), after].concat();
        let peer = regex::Regex::new(&pattern).unwrap();
        let texts = [20_000, 20, 60, 100, 130, 700].map(|len| text(rng, &words, len));
        let mut hashed = false;
        for &isa in &isas {
            let forced =
                Forced { tier: Some(EngineKind::Table), isa: Some(isa), ..Forced::default() };
            let re = RegexBuilder::new(&pattern).forced(forced).build().unwrap();
            for text in &texts {
                let expected: Vec<_> = peer.find_iter(text).map(|m| m.range()).collect();
                let found: Vec<_> = re.find_iter(text).map(|m| m.range()).collect();
                assert_eq!(found, expected, "{count} words, {isa:?}");
                assert_eq!(re.find(text).map(|m| m.range()).as_ref(), expected.first());
            }
            hashed |= re.engine().reason().contains("with a hash");
        }
        assert!(hashed, "{count} words");
    }
}

#[test]
fn a_large_set_reports_each_of_its_patterns() {
    let rng = &mut Rng::with_seed(1);
    let words: Vec<String> = (0..300).map(|_| word(rng)).collect();
    // With the last pattern, attempts read so far that the unanchored pass takes turns with them.
    for extra in [["^[a-m]", "$", r"(?-u:\B)q"], ["[a-z]$", " z+ ", "[a-z].*;"]] {
        let patterns = || words.iter().map(String::as_str).chain(extra);
        let set = RegexSet::new(patterns()).unwrap();
        let peers: Vec<_> = patterns().map(|pattern| regex::Regex::new(pattern).unwrap()).collect();
        for text in [0, 30, 700, 8000, 8000].map(|len| text(rng, &words, len)) {
            let expected = (0..peers.len()).filter(|&index| peers[index].is_match(&text));
            assert_eq!(Vec::from_iter(set.matches(&text)), Vec::from_iter(expected));
        }
    }
}
