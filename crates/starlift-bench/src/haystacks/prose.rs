//! Any amount of prose in the style of a sample: a Markov chain that copies a few words, and then
//! goes on from another place where the last of them occurs. Words and pairs of words keep their
//! frequencies.

use std::collections::HashMap;

use fastrand::Rng;

pub fn imitate(sample: &str, size: usize, rng: &mut Rng) -> String {
    // Chinese has no spaces, so each of its characters counts as a word.
    let ends_word = |c: char| c.is_whitespace() || ('\u{4E00}'..='\u{9FFF}').contains(&c);
    let words: Vec<&str> = sample.split_inclusive(ends_word).collect();
    let mut places: HashMap<&str, Vec<usize>> = HashMap::new();
    for (place, word) in words.iter().enumerate() {
        places.entry(word).or_default().push(place);
    }
    let mut text = String::with_capacity(size + 1024);
    let mut place = 0;
    while text.len() < size {
        for _ in 0..rng.u8(1..=4) {
            place = (place + 1) % words.len();
            text += words[place];
        }
        let others = &places[words[place]];
        place = others[rng.usize(..others.len())];
    }
    text + "\n"
}
