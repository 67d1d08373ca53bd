//! Soundex and Metaphone.

use std::collections::BTreeMap;

use regex::Regex;
use rphonetic::Encoder;
use starlift_text::internal::soundex_pattern;
use starlift_text::phonetic::{metaphone, refined_soundex, soundex};

/// Checks a list of `word=CODE`.
fn assert_codes(encode: fn(&str) -> Result<String, starlift_text::Error>, cases: &str) {
    for case in cases.split_whitespace() {
        let (word, code) = case.split_once('=').unwrap();
        assert_eq!(encode(word).unwrap(), code, "{word}");
    }
}

#[test]
fn soundex_codes() {
    assert_codes(
        soundex,
        "Robert=R163 Rupert=R163 Rubin=R150 Ashcraft=A261 Tymczak=T522 Pfister=P236
         Honeyman=H555 Lee=L000 a=A000 Whw=W000",
    );
    assert_codes(refined_soundex, "Braz=B1905 Caren=C30908 Hayers=H093 Lambert=L7081096");
}

#[test]
fn metaphone_codes() {
    assert_codes(
        metaphone,
        "Aeon=EN gnome=NM Wright=RT whale=WL Xavier=SFR dumb=TM science=SNS special=SPXL
         school=SKL Christ=KRST church=XRX edge=EJ ghost=KST sign=SN signs=SNS signed=SNT
         signal=SKNL gem=JM bigger=BKR ahead=AHT back=BK phone=FN nation=NXN watch=WX thin=0N
         box=BKS yes=YS accent=AKSNT why=W x=S international=INTRNXNL",
    );
}

#[test]
fn case_accents_and_punctuation_do_not_count() {
    let spellings = "mÜLLER=Muller Mu\u{308}ller=Muller Éclair=Eclair O’Brien=OBrien 'tis=tis
        Lloyd-Davies=LloydDavies Strauß=Strauss Łukasz=Lukasz Øst=Ost Þór=Thor Æsop=Aesop
        Nguyễn=Nguyen İnönü=Inonu ﬁsh=fish Ｌｅｅ=Lee Lee™=Lee";
    for (written, plain) in spellings.split_whitespace().filter_map(|pair| pair.split_once('=')) {
        for encode in [soundex, refined_soundex, metaphone] {
            assert_eq!(encode(written).unwrap(), encode(plain).unwrap(), "{written}");
        }
    }
}

#[test]
fn a_word_without_latin_letters_is_an_error() {
    for word in ["", "123", "-'", "Иванов", "王", "×"] {
        for encode in [soundex, refined_soundex, metaphone, soundex_pattern] {
            assert!(encode(word).unwrap_err().to_string().contains("no Latin letter"));
        }
    }
}

fn whole_word(name: &str) -> Regex {
    Regex::new(&format!("^(?:{})$", soundex_pattern(name).unwrap())).unwrap()
}

#[test]
fn the_pattern_of_a_code_matches_exactly_its_words() {
    let mut words = vec![String::new()];
    let mut coded = Vec::new();
    for _ in 0..6 {
        words =
            words.iter().flat_map(|w| "sétHk".chars().map(move |c| format!("{w}{c}"))).collect();
        coded.extend(words.iter().map(|word| (word.clone(), soundex(word).unwrap())));
    }
    for name in ["s", "e", "h", "st", "ses", "hs", "est", "seses", "stst", "tsest", "etet"] {
        let (regex, wanted) = (whole_word(name), soundex(name).unwrap());
        for (word, code) in &coded {
            assert_eq!(regex.is_match(word), *code == wanted, "{name} {word}");
        }
    }
}

#[test]
fn a_ligature_sounds_like_its_letters() {
    let (mut words, mut coded) = (vec![String::new()], Vec::new());
    for _ in 0..4 {
        let longer =
            |word: &String| "falsﬁﬂﬆĳǉ".chars().map(|c| format!("{word}{c}")).collect::<Vec<_>>();
        words = words.iter().flat_map(longer).collect();
        coded.extend(words.iter().map(|word| (word.clone(), soundex(word).unwrap())));
    }
    for name in
        ["f", "fl", "fif", "fififif", "aflst", "afijl", "ijs", "lj", "staf", "fsast", "afafl"]
    {
        let (regex, wanted) = (whole_word(name), soundex(name).unwrap());
        for (word, code) in &coded {
            assert_eq!(regex.is_match(word), *code == wanted, "{name} {word}");
        }
    }
    assert!(whole_word("Griffith").is_match("Griﬃth"));
}

#[test]
fn the_pattern_of_a_word_matches_the_word() {
    for word in ["O’Brien", "Lloyd-Davies", "Mu\u{308}ller", "Strauß", "Þór", "Æsop", "Nguyễn"]
    {
        assert!(whole_word(word).is_match(word), "{word}");
    }
}

/// The differences are those that docs/text.md lists. Run with `--nocapture` for their counts.
#[test]
#[ignore = "needs /usr/share/dict/american-english, from Debian's wamerican"]
fn the_codes_agree_with_rphonetic_over_a_word_list() {
    let list = std::fs::read_to_string("/usr/share/dict/american-english").unwrap();
    let differences =
        [("initial CH", "^CH[AEIOULR]"), ("GN within a word", ".GN"), ("a single letter", "^.$")];
    let differences = differences.map(|(name, pattern)| (name, Regex::new(pattern).unwrap()));
    let mut counts = BTreeMap::new();
    for word in list.lines() {
        let mut count = |name| *counts.entry(name).or_insert(0) += 1;
        count("words");
        if !word.is_ascii() {
            count("accented");
            assert!(soundex(word).is_ok() && metaphone(word).is_ok());
            continue;
        }
        assert_eq!(soundex(word).unwrap(), rphonetic::Soundex::default().encode(word));
        let theirs = rphonetic::RefinedSoundex::default().encode(word);
        assert_eq!(refined_soundex(word).unwrap(), theirs);

        let bare = word.replace('\'', "").to_uppercase();
        let (ours, full) = (metaphone(word).unwrap(), rphonetic::Metaphone::new(None));
        if full.encode(&bare).is_empty() {
            count("only silent letters");
            assert_eq!(ours, bare[..1]);
        } else if ours != full.encode(&bare) {
            let known = differences.iter().find(|(_, regex)| regex.is_match(&bare));
            count(known.unwrap_or_else(|| panic!("{word}: {ours}, {}", full.encode(&bare))).0);
        } else if ours != full.encode(word) {
            count("apostrophe");
        }
    }
    println!("{counts:#?}");
    assert!(counts["words"] > 50_000);
}
