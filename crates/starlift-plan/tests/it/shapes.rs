//! However a DFA's states are shaped, the plan is sound and gives the DFA's answers.

use fastrand::Rng;
use starlift_automata::Semantics;
use starlift_automata::dfa::Table;
use starlift_runtime::UNSET;

use crate::interpret::{attempt, outcome};
use crate::plans::plans;

/// Pieces of patterns, each with a text that it matches.
const PIECES: [(&str, &str); 16] = [
    ("a", "a"),
    ("abcde", "abcde"),
    ("(?i:abc)", "aBC"),
    ("[a-z]+", "abcabc"),
    ("([^;]*)", "a é1"),
    ("(?s-u:[\\x00-\\x7f]*?)", "1;"),
    ("([ac1]{3})", "c1a"),
    ("(?:a1|b2|c;|d |e1|(1a))+", "c;a11a"),
    ("(?:a[bc]|c[abc]b)*", "abcabac"),
    ("(a|ab)(c|bcd)?", "abcd"),
    ("é?", "é"),
    (";", ";"),
    (r"\b", ""),
    (r"\B", ""),
    ("(?m:^)", ""),
    ("$", ""),
];

fn random_pattern(rng: &mut Rng) -> (String, String) {
    (0..rng.usize(1..5)).map(|_| PIECES[rng.usize(..PIECES.len())]).collect()
}

/// `typical`, cut short and with a few bytes changed.
fn random_text(rng: &mut Rng, typical: &[u8]) -> Vec<u8> {
    let mut text = typical.repeat(2);
    text.truncate(rng.usize(..=text.len()));
    for _ in 0..rng.usize(..3).min(text.len()) {
        let place = rng.usize(..text.len());
        text[place] = *rng.choice(b"abcA1; \n\xC3\xA9").unwrap();
    }
    text
}

#[test]
fn plans_are_sound_and_agree_with_their_dfas() {
    // How many vector loops, chains and walks were planned, and how many attempts matched.
    let mut seen = [0; 4];
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let ((first, typical), (second, _)) = (random_pattern(rng), random_pattern(rng));
        let patterns = &[&first[..], &second][..rng.usize(1..=2)];
        let semantics = rng.choice([Semantics::First, Semantics::Longest, Semantics::Whole]);
        for (dfa, plan) in plans(patterns, semantics.unwrap(), typical.as_bytes()) {
            assert_eq!(plan.verify(), Ok(()), "{patterns:?}\n{plan}");
            seen[0] += plan.states().iter().filter(|state| state.vector_loop.is_some()).count();
            seen[1] += plan.states().iter().filter(|state| state.chain.is_some()).count();
            seen[2] += plan.walks().len();
            let table = Table::new(&dfa);
            for _ in 0..40 {
                let text = random_text(rng, typical.as_bytes());
                for at in [0, rng.usize(..=text.len())] {
                    let [mut ours, mut theirs] = [[UNSET; 20]; 2];
                    let expected = outcome(table.attempt(&text, at, &mut theirs));
                    assert_eq!(
                        (attempt(&plan, &text, at, &mut ours), ours),
                        (expected, theirs),
                        "{patterns:?} in \"{}\" from {at}\n{plan}",
                        text.escape_ascii()
                    );
                    seen[3] += usize::from(expected.is_some());
                }
            }
        }
    }
    assert!(seen.iter().all(|&count| count >= 50), "{seen:?}");
}
