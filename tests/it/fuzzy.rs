//! The patterns of `starlift::fuzzy`, against the table of edit distances.

use starlift::fuzzy::WordList;
use starlift::{Regex, RegexBuilder, bytes, fuzzy};
use starlift_tests::for_each_seed;

/// Every string of up to `longest` characters from the alphabet.
fn strings(alphabet: &str, longest: usize) -> Vec<String> {
    let mut all = vec![String::new()];
    for index in 0.. {
        if all[index].chars().count() == longest {
            break;
        }
        let shorter = all[index].clone();
        all.extend(alphabet.chars().map(|c| format!("{shorter}{c}")));
    }
    all
}

/// The fewest edits that turn `word` into `text` and keep both ends of `text` from the word.
fn trimmed_distance(word: &[char], text: &[char]) -> Option<usize> {
    let parts = (0..word.len()).flat_map(|i| (i..word.len()).map(move |j| &word[i..=j]));
    let costs = parts.filter_map(|part| {
        let inside = match (part, text) {
            ([a], [b]) if a == b => 0,
            ([a, part @ .., y], [b, text @ .., z]) if (a, y) == (b, z) => {
                strsim::levenshtein(&String::from_iter(part), &String::from_iter(text))
            }
            _ => return None,
        };
        Some(word.len() - part.len() + inside)
    });
    costs.chain(text.is_empty().then_some(word.len())).min()
}

const WORDS: [&str; 9] = ["", "a", "aé", "aa", "aéa", "éaaé", "aéaéa", "aaééaa", "aééaéaa"];

#[test]
fn within_is_the_levenshtein_language() {
    let texts = strings("aéx", 6);
    for (word, edits) in WORDS.into_iter().flat_map(|word| (0..=3).map(move |k| (word, k))) {
        let regex = Regex::new(&format!("^{}$", fuzzy::within(word, edits).unwrap())).unwrap();
        for text in &texts {
            let expected = strsim::levenshtein(word, text) <= edits;
            assert_eq!(regex.is_match(text), expected, "{word:?} {edits} {text:?}");
        }
    }
}

#[test]
fn search_finds_the_leftmost_trimmed_match_with_the_fewest_edits() {
    for word in WORDS {
        let letters: Vec<char> = word.chars().collect();
        let regexes = [0, 1, 2, 3].map(|edits| {
            [fuzzy::search, fuzzy::within].map(|f| Regex::new(&f(word, edits).unwrap()).unwrap())
        });
        for text in strings("aéx", 5) {
            let chars: Vec<char> = text.chars().collect();
            let best_from = |start: usize| {
                let ends = start..=chars.len();
                ends.filter_map(|end| trimmed_distance(&letters, &chars[start..end])).min()
            };
            let best: Vec<_> = (0..=chars.len()).map(best_from).collect();
            for (edits, [search, within]) in regexes.iter().enumerate() {
                let expected =
                    best.iter().copied().enumerate().find(|e| e.1.is_some_and(|d| d <= edits));
                let found = search.find(&text).map(|m| {
                    let matched: Vec<char> = m.as_str().chars().collect();
                    (text[..m.start()].chars().count(), trimmed_distance(&letters, &matched))
                });
                assert_eq!(found, expected, "{word:?} {edits} {text:?}");
                assert_eq!(found.is_some(), within.is_match(&text), "{word:?} {edits} {text:?}");
            }
        }
    }
}

#[test]
fn the_longest_word_builds_within_the_default_limits() {
    let word: String = ('一'..).take(fuzzy::MAX_CHARS).collect();
    let three = word.replace('丁', "").replace('且', "x").replace('乀', "乀y");
    let four = three.replace('乐', "");
    for pattern in [fuzzy::search, fuzzy::within] {
        let regex = bytes::Regex::new(&pattern(&word, fuzzy::MAX_EDITS).unwrap()).unwrap();
        assert_eq!(regex.find(three.as_bytes()).unwrap().as_bytes(), three.as_bytes());
        assert!(!regex.is_match(four.as_bytes()));
    }
}

#[test]
fn a_word_stays_literal_under_every_flag() {
    let word = "a.b #[\\\t(É)";
    let pattern = fuzzy::search(word, 1).unwrap();
    let regex = RegexBuilder::new(&pattern).ignore_whitespace(true).case_insensitive(true).build();
    let regex = regex.unwrap();
    assert!(regex.is_match("A.B#[\\\t(é)"));
    assert!(!regex.is_match("AxB#[\\\t(é)"));
    assert_eq!(regex.captures_len(), 1);
}

/// The fewest edits that turn `word` into a part of `text`, from the plain table.
fn distance_to_a_part(word: &[char], text: &str) -> usize {
    let mut column = Vec::from_iter(0..=word.len());
    let mut fewest = word.len();
    for c in text.chars() {
        let mut diagonal = 0;
        for (row, &letter) in word.iter().enumerate() {
            let best =
                (diagonal + usize::from(letter != c)).min(column[row].min(column[row + 1]) + 1);
            diagonal = std::mem::replace(&mut column[row + 1], best);
        }
        fewest = fewest.min(column[word.len()]);
    }
    fewest
}

#[test]
fn a_list_has_the_distances_of_the_plain_table() {
    for_each_seed(60, |rng| {
        // In a lane, `é` and `Ũ` are one symbol.
        let alphabet = Vec::from_iter(["ab", "abcd.(", "aéŨ語𝒜"][rng.usize(..3)].chars());
        let (edits, shortest) = (rng.usize(..=3), [0, 5, 12, 14, 125][rng.usize(..5)]);
        let mut word = |_| {
            let len = rng.usize(shortest..=fuzzy::MAX_CHARS.min(shortest + 6));
            Vec::from_iter((0..len).map(|_| alphabet[rng.usize(..alphabet.len())]))
        };
        let words = Vec::from_iter((0..[1, 3, 16, 35][(edits + shortest) % 4]).map(&mut word));
        let mut text = Vec::new();
        for _ in 0..5 {
            let mut copy = words[rng.usize(..words.len())].clone();
            for _ in 0..rng.usize(..6) {
                let at = rng.usize(..=copy.len());
                let new = rng.choice([&alphabet[..], &['\n', '\0', 'x']].concat());
                copy.splice(at..copy.len().min(at + rng.usize(..2)), new.filter(|_| rng.bool()));
            }
            text.extend(String::from_iter(copy).bytes().map(|b| if b == 0 { 0xFF } else { b }));
            text.extend(rng.choice([b'\n', b' ']));
        }
        let expected = |text: &[u8]| {
            let text = String::from_utf8_lossy(text);
            let parts = || text.split(['\n', char::REPLACEMENT_CHARACTER]);
            let fewest =
                words.iter().filter_map(|w| parts().map(|p| distance_to_a_part(w, p)).min());
            Vec::from_iter(fewest.enumerate().filter(|&(_, fewest)| fewest <= edits))
        };
        let list = WordList::new(words.iter().map(String::from_iter), edits).unwrap();
        let case = format!("{words:?} {edits} {}", text.escape_ascii());
        assert_eq!(list.distances(&text), expected(&text), "{case}");
        let line = text.split(|&byte| byte == b'\n').find(|line| !expected(line).is_empty());
        assert_eq!(list.find_line(&text).map(|line| &text[line]), line, "{case}");
    });
}

#[test]
fn a_list_folds_case_as_a_pattern_does() {
    let texts = strings("kK\u{212A}ſSßẞ", 3);
    for (word, edits) in [("ks", 0), ("Kß", 0), ("sẞk", 1), ("ſſſſ", 1)] {
        let list = WordList::case_insensitive([word], edits).unwrap();
        let regex = Regex::new(&format!("(?i){}", fuzzy::search(word, edits).unwrap())).unwrap();
        for text in &texts {
            assert_eq!(list.find_line(text).is_some(), regex.is_match(text), "{word} in {text}");
        }
    }
}

#[test]
fn an_empty_list_finds_nothing() {
    assert_eq!(WordList::new([""; 0], 1).unwrap().find_line("a\n\nb"), None);
}

#[test]
fn limits_are_named() {
    assert_eq!(WordList::new([""; 0], 4).unwrap_err(), fuzzy::search("", 4).unwrap_err());
    assert!(WordList::new(["a", &"a".repeat(129)], 1).unwrap_err().to_string().contains("not 129"));
    assert!(fuzzy::search("word", 4).unwrap_err().to_string().contains("at most 3 edits"));
    let error = fuzzy::within(&"é".repeat(129), 1).unwrap_err();
    assert!(error.to_string().contains("at most 128 characters, not 129"));
}

#[test]
fn sounds_like_finds_whole_words() {
    let find = |name, text| {
        let regex = Regex::new(&fuzzy::sounds_like(name).unwrap()).unwrap();
        regex.find_iter(text).map(|m| m.as_str()).collect::<Vec<_>>()
    };
    assert_eq!(
        find("Smith", "SMYTH, Smithe's blacksmith, Smiths, Šmíd-Jones, Smithы"),
        ["SMYTH", "Smithe", "Šmíd"]
    );
    assert_eq!(find("OBrien", "O’Brian and o'bryan"), ["O’Brian", "o'bryan"]);
    assert_eq!(find("John Smith", "Jon  Smyth, Jon, Bob Smith"), ["Jon  Smyth"]);
    for name in ["", " ", "Иванов", "John 3"] {
        assert!(fuzzy::sounds_like(name).unwrap_err().to_string().contains("no Latin letter"));
    }
}
