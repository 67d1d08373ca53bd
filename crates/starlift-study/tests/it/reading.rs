//! Automata as people type and save them.

use starlift_study::{Format, Relation, Stage, Study};

use crate::study;

pub fn assert_language(automaton: &str, pattern: &str) {
    let read = Study::of_automaton(automaton).unwrap_or_else(|e| panic!("{e}\n{automaton}"));
    let result = read.compare(&study(pattern)).unwrap();
    assert_eq!(result.relation(), Relation::Equal, "{automaton}\n{result}");
}

#[test]
fn one_table_in_many_forms() {
    for table in [
        "state a b\n->p q -\n*q - q",
        "a b\np q -\nq* - q\n",
        "δ a b\n* q ∅ q\n→ p q {}\n",
        "\u{FEFF}# ab*\r\n\r\nQ a b # symbols\r\n  // rows\r\n> p q - # start\r\n*q - q\r\n\r\n",
        "state a b\r->p q -\r*q - q\r",
        "state,a,b\n->p,q,\n*q,,q\n",
        ",,a,b,\n->,p,q,,\n,,,,\n*,q,,q,\n",
        "\"state\",\"a\",\"b\"\n\"-> p\",\"q\",\"\"\n\"* q\",\"\",\"q\"\n",
        "state, a, b\n-> p, q, -  # start, not accepting\n* q, -, q\n",
        "```csv\nsep=,\nstate,a,b\n->p,q,\n*q,,q\n```\n",
        "state;a;b\n->p;q;-\n*q;-;q\n",
        "\ta\tb\n->p\tq\t\n*q\t\tq\n",
        "state\t\ta\tb\n->p\t\tq\t-\n*q\t\t-\tq\n",
        "| state | a | b |\n|---|:-:|---|\n| -> p | q | - |\n| * q | | q |\n",
        "state a b\n->{0} {1,2} -\n*{1,2} - {1,2}\n",
        "state a b ε\n->p {q, r} - -\nq - q r\n*r - - -\n",
        "state,a,b,eps\n->p,\"q,r\",,\nq,,{q,r},\n*r,,,\n",
        r#"{"start": "p", "states": [{"id": "q", "accepting": true, "edges": [{"label": "b", "to": "q"}]},
            {"id": "p", "edges": [{"label": "a", "to": "q"}]}]}"#,
    ] {
        assert_language(table, "ab*");
    }
}

#[test]
fn a_lone_character_is_itself() {
    assert_language("state + - . \\d\n->0 1 1 - -\n1 - - 2 1\n*2 - - - -", r"[+-]\d*\.");
    assert_language("( ) [ ] { }\n->0 1 1 1 1 1 1\n*1 - - - - - -", r"[()\[\]{}]");
    assert_language("state,(,),\"[\",],{,}\n->0,1,1,1,1,1,1\n*1,,,,,,", r"[()\[\]{}]");
    assert_language("+ -\n->0 1 1\n*1 - -", "[+-]");
    assert_language("state , ; |\n->0 1 1 {0,1}\n*1 - - -", r"\|*[,;|]");
}

#[test]
fn errors_name_the_line() {
    for (text, message) in [
        ("", "there is no automaton"),
        ("Homework\nstate,a\np,p", "line 1: the heading has no symbols"),
        ("# note\nstate a", "line 2: the table has no states"),
        ("state a\n\n->p r", "line 3: there is no state 'r'"),
        ("state a\n->p p\np p", "line 3: state 'p' is already defined on line 2"),
        ("state a\n->p p\n->q p", "line 3: a second start state; the first is 'p'"),
        (
            "state a b\n->p p p\nq p",
            "line 3: state 'q' needs a cell for each symbol on line 1: expected 2, found 1",
        ),
        (
            "state,a\n->p,p,p",
            "line 2: state 'p' needs a cell for each symbol on line 1: expected 1, found 2",
        ),
        ("state a 0-9\np p p", "line 1: bad label '0-9'"),
        ("state a [z-a]\np p p", "line 1: bad label '[z-a]': the range runs backwards"),
        ("state é (?-u:\\xFF)\np p p", "line 1: 'é' is not ASCII"),
        ("state a\n->*", "line 2: the state has no name"),
        ("{\"start\": 0,\n\"states\": [}", "line 2: bad JSON"),
        ("{\"version\": 2, \"start\": 0, \"states\": []}", "line 1: version 2 is not supported"),
        ("{\"states\": [],\n\"start\": 0}", "line 2: there is no state '0'"),
        ("{\"start\": 0, \"states\": [\n{\"id\": 0,\n\"accepting\": 1}]}", "line 3: bad JSON"),
        (&crate::dump("^a", crate::Stage::Nfa, crate::Format::Json), "line 2: '^' is an assertion"),
    ] {
        let error = Study::of_automaton(text).unwrap_err().to_string();
        assert!(error.starts_with(message), "{text:?}: {error}");
    }
}

#[test]
fn a_table_reads_back_whatever_the_states_are_called() {
    let named = ["two words", "{p,q}", "-", "*", "#", "\\\"", "\\n", "Ø"].map(|name| {
        let edges = format!(r#"[{{"label":"a","to":"{name}"}}, {{"label":"a","to":"p"}}]"#);
        format!(
            r#"{{"start":"p", "states":[{{"id":"p","edges":{edges}}}, {{"id":"{name}","accepting":true}}]}}"#
        )
    });
    for text in named.into_iter().chain(["state a\n* p -\nq -".to_owned()]) {
        let automaton = Study::of_automaton(&text).unwrap();
        let table = automaton.dump(Stage::Nfa, Format::Table).unwrap();
        let again = Study::of_automaton(&table).unwrap_or_else(|error| panic!("{table}{error}"));
        assert_eq!(automaton.compare(&again).unwrap().relation(), Relation::Equal, "{table}");
    }
}

pub fn warnings(automaton: &str) -> Vec<String> {
    Study::of_automaton(automaton).unwrap().warnings().map(String::from).collect()
}

#[test]
fn a_sign_that_looks_like_epsilon_is_a_character_with_a_warning() {
    for sign in ["Λ", "ɛ", "∈", "Ø", "$", "∅", "є", "𝜀", "𝜆"] {
        let table = format!("# homework\nstate a {sign}\n->p - q\n*q - -");
        let json = format!(
            r#"{{"start":0, "states":[{{"id":1,"accepting":true}},
            {{"id":0,"edges":[{{"label":"{sign}","to":1}}]}}]}}"#
        );
        for text in [&table, &json] {
            assert_language(text, &format!("[{sign}]"));
            let [warning] = &warnings(text)[..] else { panic!("{text}") };
            assert!(warning.starts_with(&format!("line 2: '{sign}' is read as the character")));
        }
        for format in [Format::Table, Format::Json] {
            assert!(warnings(&crate::dump(&format!("[{sign}]"), Stage::Min, format)).is_empty());
        }
    }
    assert!(warnings("state e ε [$]\n->*p p p p").is_empty());
}

#[test]
fn an_automaton_that_accepts_nothing_gets_a_warning() {
    let doubt = "no state is accepting, so every text is rejected;";
    assert_eq!(warnings("state a\np p"), [format!("{doubt} mark one with * before its name")]);
    assert_eq!(
        warnings(r#"{"start":0, "states":[{"id":0, "final":true}]}"#),
        [format!(r#"{doubt} give one "accepting": true"#)]
    );
}

#[test]
fn sets_hold_the_names_of_states() {
    let study = Study::of_automaton("state a ε\n10 - -\n*3 10 -\n->1 3 3").unwrap();
    for format in [Format::Text, Format::Table, Format::Dot, Format::Mermaid, Format::Svg] {
        let dfa = study.dump(Stage::Dfa, format).unwrap();
        assert!(dfa.contains("{1,3}") && dfa.contains("{3,10}") && !dfa.contains("{0,"), "{dfa}");
    }
    assert!(study.dump(Stage::Dfa, Format::Json).unwrap().contains(r#"[0,2],"note":"{1,3}""#));
    assert!(study.trace("a").unwrap().to_string().contains("{3,10}"));
    let page = study.explain("a");
    assert!(page.contains(">{1,3}</text>") && !page.contains("{0,2}"));
}
