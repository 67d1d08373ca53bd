//! The patterns of real programs, in the PCRE dialect, on their texts.

use serde::Deserialize;
use starlift::{Dialect, RegexBuilder};
use starlift_tests::Hit;

use crate::pcre2_at;

#[derive(Deserialize)]
struct File {
    patterns: Vec<String>,
    texts: Vec<String>,
}

fn file(name: &str) -> File {
    serde_json::from_slice(&crate::corpus(&format!("wild/{name}.json"))).unwrap()
}

/// Compares all matches and groups. Returns how many patterns build, and the errors of those that only
/// PCRE2 accepts.
fn compare(File { patterns, texts }: &File) -> (usize, Vec<String>) {
    let (mut built, mut errors) = (0, Vec::new());
    for pattern in patterns {
        let peer = pcre2::bytes::RegexBuilder::new()
            .utf(true)
            .ucp(true)
            .jit_if_available(true)
            .build(pattern);
        let ours = RegexBuilder::new(pattern).dialect(Dialect::Pcre).build();
        built += usize::from(ours.is_ok());
        let Ok(peer) = peer else { continue };
        let Ok(ours) = ours.map_err(|error| errors.push(error.to_string())) else { continue };
        for text in texts {
            let mut hits = ours
                .captures_iter(text)
                .map(|all| Hit::groups(0, all.iter().map(|group| Some(group?.range()))));
            let mut at = Some(0);
            // PCRE2 may reach its match limit, and its crate cannot try again after an empty match.
            while let Some(Ok(expected)) = at.map(|at| pcre2_at(&peer, text.as_bytes(), at)) {
                assert_eq!(hits.next(), expected, "{pattern} on {text:.200} from {at:?}");
                at = expected.filter(|hit| !hit.span.is_empty()).map(|hit| hit.span.end);
            }
        }
    }
    println!("{built} of {} build; PCRE2 accepts {} of the others", patterns.len(), errors.len());
    (built, errors)
}

#[test]
#[ignore = "needs STARLIFT_CORPUS"]
fn tokenizers() {
    let mut texts = file("textmate").texts;
    texts.truncate(500);
    texts.extend(
        ["Они  шли, 1234567 раз。\r\n\r\n  中文, かな  I'LL\u{A0} \n", "12 123 1234 1234567x"]
            .map(String::from),
    );
    assert_eq!(compare(&File { texts, ..file("tokenizers") }), (13, Vec::new()));
}

#[test]
#[ignore = "needs STARLIFT_CORPUS"]
fn grok() {
    assert_eq!(compare(&file("grok")).1, Vec::<String>::new());
}

#[test]
#[ignore = "needs STARLIFT_CORPUS"]
fn textmate() {
    let mut file = file("textmate");
    file.texts = file.texts.into_iter().step_by(20).collect();
    let (built, errors) = compare(&file);
    let is_named = |error: &String| {
        [r"\G", "back-references", "recursion"].iter().any(|name| error.contains(name))
    };
    assert!(built >= 880 && errors.iter().all(is_named), "{errors:#?}");
}
