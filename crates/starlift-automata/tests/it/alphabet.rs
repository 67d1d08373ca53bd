//! An alphabet keeps apart what its pattern does, and its decoder accepts just what UTF-8 allows.

use std::sync::Arc;

use starlift_automata::Alphabet;
use starlift_runtime::aot::Symbols;
use starlift_syntax::internal::{CharSet, Class, Config, Hir, HirKind, parse};

fn hir(pattern: &str) -> Hir {
    parse(pattern, &Config::default()).unwrap().hir
}

fn class(hir: &Hir) -> &CharSet {
    let HirKind::Class(Class::Unicode(set)) = hir.kind() else { panic!("not a class") };
    set
}

#[test]
fn every_character_gets_a_symbol_of_just_the_classes_that_have_it() {
    let shared = [".", "[^k]", "(?i:[^s])", r"\w", r"\D", r"[\s,]"];
    for patterns in [&shared[..3], &shared, &[r"\pL", r"\p{Greek}", "[é-\u{10400}]", r"\w"]] {
        let hirs: Vec<Hir> = patterns.iter().map(|pattern| hir(pattern)).collect();
        for alphabet in
            [Alphabet::quickest(&hirs).unwrap(), Arc::new(Alphabet::smallest(&hirs).unwrap())]
        {
            let classes: Vec<_> =
                hirs.iter().map(class).map(|set| (set, alphabet.symbols(set))).collect();
            let ends = classes
                .iter()
                .flat_map(|(set, _)| set.ranges())
                .flat_map(|&(first, last)| [first, last]);
            let near = ends.flat_map(|c| u32::from(c).saturating_sub(1)..=u32::from(c) + 1);
            let codes = (0x80..0x900).chain((0x900..0x11_0000).step_by(61)).chain(near);
            for c in codes.filter_map(char::from_u32).filter(|c| !c.is_ascii()) {
                let (symbol, last) = alphabet.decoder().read(format!("{c}\u{80}").as_bytes(), 1);
                for (set, symbols) in &classes {
                    assert_eq!(symbols.contains(symbol), set.contains(c), "{c:?} in {patterns:?}");
                }
                assert!(symbol == Symbols::NONE || last + 1 == c.len_utf8(), "{c:?}");
            }
        }
    }
}

#[test]
fn malformed_bytes_are_in_no_class() {
    let any = hir("(?s).");
    let alphabet = Alphabet::quickest([&any]).unwrap();
    let symbols = alphabet.symbols(class(&any));
    const BOUNDS: [u8; 10] = [0, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0, 0xFF];
    for (lead, tail) in (0xC0..=u8::MAX).flat_map(|lead| (0..1000).map(move |tail| (lead, tail))) {
        let bytes = [lead, BOUNDS[tail % 10], BOUNDS[tail / 10 % 10], BOUNDS[tail / 100]];
        for text in (2..=4).map(|len| &bytes[..len]) {
            let is_valid = !text.utf8_chunks().next().unwrap().valid().is_empty();
            let (symbol, last) = alphabet.decoder().read(text, 1);
            assert_eq!(symbols.contains(symbol), is_valid, "{text:x?}");
            assert!(last < text.len());
        }
    }
}

#[test]
fn everyday_classes_share_an_alphabet_and_small_ones_need_none() {
    let of = |pattern| Alphabet::quickest([&hir(pattern)]);
    assert!(Arc::ptr_eq(&of(r"\w+ \d").unwrap(), &of(r"[^\s,]+").unwrap()));
    assert!(of("[a-z]+é").is_none());
}
