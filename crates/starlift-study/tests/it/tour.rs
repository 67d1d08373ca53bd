//! Keeps the pictures of docs/tour.md and docs/study.md current. `INSTA_UPDATE=always` redraws them.

use starlift_study::{Format, Stage};

#[test]
fn pictures_are_current() {
    for (name, pattern, stage) in [
        ("ast", "(a|b)*abb", Stage::Ast),
        ("hir", "(a|b)*abb", Stage::Hir),
        ("nfa", "(a|b)*abb", Stage::Nfa),
        ("dfa", "(a|b)*abb", Stage::Dfa),
        ("min", "b*a[ab]*abb|b*abb", Stage::Min),
        ("search", "(?:a|b)*abb", Stage::SearchMin),
    ] {
        check(&format!("tour-{name}"), &crate::dump(pattern, stage, Format::Svg));
    }
    let number = crate::study(r"[+-]?(?<size>\d+(?:\.\d{1,2})?)(?:px|em)\b");
    check("railroad", &number.railroad().unwrap());
}

fn check(name: &str, picture: &str) {
    let path = format!("{}/../../docs/pictures/{name}.svg", env!("CARGO_MANIFEST_DIR"));
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        std::fs::write(&path, picture).unwrap();
    }
    let saved = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    assert!(saved == picture, "{path} is out of date; run with INSTA_UPDATE=always");
}
