//! What a course asks for: textbook notation, the rounds of each construction, the dead state, and
//! the way back to a pattern.

use starlift_snapshot::snapshot;
use starlift_study::{Format, Relation, Stage, Study};

use crate::languages::{ASSERTIONS, CHARACTERS, patterns};
use crate::study;

fn textbook(expression: &str) -> Study {
    Study::of_textbook(expression).unwrap_or_else(|error| panic!("{expression}: {error}"))
}

#[track_caller]
fn assert_equal(a: &Study, b: &Study, context: &str) {
    let result = a.compare(b).unwrap();
    assert_eq!(result.relation(), Relation::Equal, "{context}\n{result}");
}

fn states(study: &Study, stage: Stage) -> Vec<serde_json::Value> {
    let json: serde_json::Value =
        serde_json::from_str(&study.dump(stage, Format::Json).unwrap()).unwrap();
    json["states"].as_array().unwrap().clone()
}

#[test]
fn textbook_notation_means_what_books_mean() {
    for (expression, pattern) in [
        ("(0 + 1)* 01", "[01]*01"),
        ("a∪b|c+de", "a|b|c|de"),
        ("(a+ε)(b+λ)Λ", "a?b?"),
        ("a∅+∅*", ""),
        ("a·b∘c^*d⁺e^+", "abc*d+e+"),
        ("a**", "a*"),
        (r"\+\(\ε\ -.", r"\+\(ε -\."),
        ("", ""),
    ] {
        assert_equal(&textbook(expression), &study(pattern), expression);
    }
    let random =
        patterns("a b c", 60).into_iter().filter(|p| !p.contains("??") && !p.contains('{'));
    for pattern in random {
        assert_equal(
            &textbook(&pattern.replace("?:", "").replace('|', "+")),
            &study(&pattern),
            &pattern,
        );
    }
}

#[test]
fn slips_in_textbook_notation_are_named() {
    for (expression, cause) in [
        ("ab+", "nothing comes after this operator"),
        ("(a+)b", "for one or more write aa*"),
        ("a(|b)", "nothing comes before this operator"),
        ("*a", "nothing comes before"),
        ("ε ∪ (a", "| ε ∪ (a\n |     ^"),
        ("a)", "unopened group"),
    ] {
        let error = Study::of_textbook(expression).unwrap_err().to_string();
        assert!(error.contains(cause), "{expression}: {error}");
    }
    assert!(textbook("ab?").warnings().next().unwrap().contains("'?' is a symbol"));
    assert_eq!(textbook(r"ab\?c^*").warnings().filter(|doubt| doubt.contains('?')).count(), 0);
    assert_eq!(textbook("c^*").warnings().count(), 0);
}

/// The automata of Aho, Lam, Sethi and Ullman have 11, 5 and 4 states, with these sets.
#[test]
fn the_nfa_is_thompsons_as_books_draw_it() {
    let classic = textbook("(a+b)*abb");
    assert_eq!(
        [Stage::Nfa, Stage::Dfa, Stage::Min].map(|stage| states(&classic, stage).len()),
        [11, 5, 4]
    );
    assert_eq!(
        states(&classic, Stage::Dfa)[1]["members"],
        serde_json::json!([1, 2, 3, 4, 6, 7, 8])
    );
    snapshot("nfa", "book", textbook("AA|AB").dump(Stage::Nfa, Format::Text).unwrap());
    snapshot("ast", "book", textbook("(a + ε)* ∅").dump(Stage::Ast, Format::Text).unwrap());
    snapshot("dfa", "steps", classic.subset_steps().unwrap());
    snapshot("min", "steps", classic.refinement_steps().unwrap());
}

#[test]
fn the_rounds_end_in_the_compilers_automata() {
    for pattern in patterns(r"a b [ab] \b $", 60) {
        for study in [study(&pattern), study(&pattern).completed()] {
            let sizes = [Stage::Dfa, Stage::Min].map(|stage| states(&study, stage).len());
            assert_eq!(
                study.subset_steps().unwrap().matches("\nround ").count(),
                sizes[0],
                "{pattern}"
            );
            let steps = study.refinement_steps().unwrap();
            let groups = steps.lines().rfind(|line| line.starts_with("  A = ")).unwrap();
            assert_eq!(groups.matches(" = ").count(), sizes[1], "{pattern}\n{steps}");
        }
    }
    assert!(study("a{300}").subset_steps().unwrap_err().to_string().contains("301 states"));
}

#[test]
fn a_complete_dfa_lacks_no_edge() {
    let table = |study: Study| study.completed().dump(Stage::Min, Format::Table).unwrap();
    let expected = "    state  a     b\n->  0      1     dead  # {0}\n*   1      dead  1     # {1}\n    dead   dead  dead\n";
    assert_eq!(table(study("ab*")), expected);
    assert!(!table(study("(a|b)*abb")).contains("dead"));
    assert_eq!(states(&textbook("a∅").completed(), Stage::Min).len(), 1);
    // A column with no edge is still a symbol of the alphabet.
    assert!(table(Study::of_automaton("state a b\n->*p p -").unwrap()).contains("dead"));
    for pattern in patterns(CHARACTERS, 30) {
        let complete = table(study(&pattern));
        assert!(
            complete.lines().skip(1).all(|row| !row.split(' ').any(|cell| cell == "-")),
            "{complete}"
        );
        assert_equal(&Study::of_automaton(&complete).unwrap(), &study(&pattern), &pattern);
    }
}

#[test]
fn state_elimination_keeps_the_language() {
    let odd = [r"(?-u:\xFF[^a,])+", "", "[a&&b]", r"\.\*+|\(\]", "(a*b*)*c?"].map(String::from);
    for pattern in patterns(&format!("{CHARACTERS} {ASSERTIONS}"), 60).into_iter().chain(odd) {
        let found = study(&pattern).to_pattern().unwrap();
        assert_equal(&study(&found), &study(&pattern), &format!("{pattern:?} {found:?}"));
    }
    for pattern in patterns(r"a b [ab] \+ ε \x20 \\ \?", 60) {
        let nfa =
            Study::of_automaton(&study(&pattern).dump(Stage::Nfa, Format::Json).unwrap()).unwrap();
        assert_equal(&study(&nfa.to_pattern().unwrap()), &nfa, &pattern);
        assert_equal(&textbook(&nfa.to_textbook().unwrap()), &nfa, &pattern);
    }
}

#[test]
fn state_elimination_gives_short_patterns() {
    let odd_ones = Study::of_automaton("state 0 1\n->even even odd\n*odd odd even").unwrap();
    assert_eq!(odd_ones.to_pattern().unwrap(), "(0|10*1)*10*");
    assert_eq!(odd_ones.to_textbook().unwrap(), "(0+10*1)*10*");
    assert_eq!(study(r"-?\d+").to_pattern().unwrap(), r"-?\d+");
    assert_eq!(textbook("a∅").to_textbook().unwrap(), "∅");
    assert!(study(r"\w").to_textbook().unwrap_err().to_string().contains(r"the class \w"));
    assert_eq!(study("(a|b)*abb").to_pattern().unwrap(), "[ab]*abb");
    // With an assertion, only the DFA will do.
    assert!(study("^[ab]*a[ab]{7}").to_pattern().unwrap_err().to_string().contains("too long"));
}
