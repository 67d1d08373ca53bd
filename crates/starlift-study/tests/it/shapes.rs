//! Automata with a row for each transition, with words for symbols, and from JFLAP.

use starlift_study::{Format, Relation, Stage, Study};

use crate::reading::{assert_language, warnings};

const ORDER: &str = "state,input,new state\n->new,placed,open\nopen,item added,open\n\
                     open,shipped,sent\nsent,delivered,done\n*done\n";

fn error(text: &str) -> String {
    Study::of_automaton(text).unwrap_err().to_string()
}

#[test]
fn transitions_in_many_forms() {
    for table in [
        "state,input,new state\n->p,a,q\n*q,b,q\n",
        "\u{FEFF}Homework 3,,\r\n,,\r\n\"State\",\"Input\",\"New State\",\r\n-> p,a,q,\r\n,,\r\n* q,b,q,\r\n",
        "state input new state\n-> p a q\n* q b q\n",
        "Current state\tEvent\tNext state\nq\tb\t*q\n→p\ta\tq\n",
        "from;to;symbol\np;q;a\nq*;q;b\n",
        ",state,input,next_state\n->,p,a,q\n*,q,b,q\n",
        "| state | input | new state |\n|---|---|---|\n| ->p | a | q |\n| *q | b | q |\n",
        "Zustand;Eingabe;Folgezustand\n->p;a;q\n*q;b;q\n",
        "->p,a,q\n*q,b,q\n",
        "->p a q\n*q b q\np b -\n",
        "state,input,new state\n->p,a,\"q,r\"\nq,b,q\nq,,r\nq,lambda,r\n*r,,\n",
        "state,->p,*q\ninput,a,b\nnew state,q,q\n",
        "state p *q\ninput a b\nnew state q q\n",
        "->p,*q\na,b\nq,q\n",
        "->p,*q,q\na,b,b\nq,q,q\n",
    ] {
        assert_language(table, "ab*");
        assert!(warnings(table).is_empty(), "{table}");
    }
    assert_language("state,input,new state\n->*0,\"0, 1\",0\n0,[a-c],0", "[01a-c]*");
}

#[test]
fn a_table_that_could_be_either_shape_keeps_its_meaning() {
    assert_language("state,0,1\n->p,p,q\n*q,q,q", "0*1[01]*");
    assert_language("state on off next\n->p q - -\n*q - p q", "on( next| off on)*");
    let headless = "->0,0,1\n*1,1,1";
    assert_language(headless, "[01]*");
    assert!(warnings(headless)[0].starts_with("line 1 is read as the heading"));
    // A slip in a row for each state is an error, and not a table of transitions.
    assert_eq!(error("state a b\n->p p r"), "line 2: there is no state 'r'");
    assert_eq!(error("state,pay,ship\n->p,q,r\n*q,-,-"), "line 2: there is no state 'r'");
}

#[test]
fn slips_in_transitions_are_named() {
    for (rows, message) in [
        ("", "the table has no transitions"),
        ("->p,a", "line 2: the input 'a' has no new state"),
        ("->p,a,q,yes", "line 2: 'yes' is one cell too many"),
        ("->p,a,q\n->q,a,p", "line 3: a second start state; the first is 'p'"),
        ("p,a,q\n,b,q", "line 3: the state has no name"),
        ("p,a-z,q", "line 2: bad label 'a-z'"),
        ("p,go,q\nq,[0-9],q", "line 3: bad label '[0-9]': 'go' makes the symbols words"),
    ] {
        let error = error(&format!("state,input,new state\n{rows}"));
        assert!(error.starts_with(message), "{rows}: {error}");
    }
    assert!(
        warnings(&ORDER.replace(",sent\n", ",snet\n"))[0]
            .starts_with("line 4: state 'snet' has no row")
    );
    let stray = "line 3: state 'Open' cannot be reached from the start";
    assert_eq!(warnings(&ORDER.replacen("\nopen,", "\nOpen,", 1)), [stray]);
    let noted = "id,from,to,event,note\n1,p,q,a,first\n2,*q,q,b,";
    assert_language(noted, "ab*");
    assert_eq!(
        warnings(noted),
        ["the cells headed 'id' are ignored", "the cells headed 'note' are ignored"]
    );
    assert!(error("Q,0,1\np,a,q\np,b,q").ends_with("write the heading state,input,new state"));
    assert!(warnings("state a digit\n*p p p")[0].starts_with("line 1: 'digit' is read as a word"));
}

#[test]
fn symbols_stay_words_when_only_letters_have_edges() {
    let letters = Study::of_automaton("state a stop\n->*p p -").unwrap();
    for stage in [Stage::Nfa, Stage::Min] {
        for format in [Format::Json, Format::Table] {
            assert_language(&letters.dump(stage, format).unwrap(), "(a( a)*)?");
        }
    }
}

#[test]
fn a_table_over_two_words_is_not_taken_for_a_list_of_transitions() {
    assert_language("state go stop\n->p {q,r} -\n*q - -\nr - q", "go( stop)?");
    assert_language("state stop go\n->p - q\n*q - -", "go");
}

#[test]
fn any_sign_that_is_a_word_is_read_back() {
    for sign in ('!'..='~').filter(|&sign| sign.is_ascii_punctuation() && sign != ',') {
        let cell = format!("\"{}\"", sign.to_string().replace('"', "\"\""));
        for header in [format!("{cell},stop,]"), format!("stop,{cell},}}")] {
            let study =
                Study::of_automaton(&format!("state,{header}\n->p,q,p,-\n*q,-,q,p")).unwrap();
            let written = study.dump(Stage::Nfa, Format::Table).unwrap();
            let again =
                Study::of_automaton(&written).unwrap_or_else(|error| panic!("{written}{error}"));
            assert_eq!(
                study.compare(&again).unwrap().relation(),
                starlift_study::Relation::Equal,
                "{written}"
            );
        }
    }
}

#[test]
fn a_word_with_any_kind_of_space_is_written_as_one_cell() {
    let study = Study::of_automaton("state,go\u{2006}on,stop\n->p,q,-\n*q,-,q").unwrap();
    assert_language(&study.dump(Stage::Nfa, Format::Table).unwrap(), "go\u{2006}on( stop)*");
}

#[test]
fn symbols_may_be_words() {
    let order = Study::of_automaton(ORDER).unwrap();
    assert!(order.accepts("placed item added, item added  shipped,delivered").unwrap());
    assert!(!order.accepts("placed shippeddelivered").unwrap());
    let rejection = |text| order.rejection(text).unwrap();
    assert_eq!(
        rejection("placed delivered").unwrap(),
        "at word 2, \"delivered\": expected item added or shipped"
    );
    assert_eq!(rejection("placed shipped").unwrap(), "at the end of the text: expected delivered");
    assert_eq!(rejection("placed shipped delivered"), None);

    let pattern = "placed( item added)* shipped delivered";
    assert_eq!(order.to_pattern().unwrap(), pattern);
    assert_language(ORDER, pattern);
    for (stage, format) in
        [(Stage::Nfa, Format::Table), (Stage::Min, Format::Table), (Stage::Min, Format::Json)]
    {
        assert_language(&order.clone().completed().dump(stage, format).unwrap(), pattern);
    }
    for table in [
        "state pay ship\n->*p q -\nq - p",
        "pay,ship\n->*p,q,\nq,,p",
        ",pay,ship,eps\n->p,q,,r\nq,,p,\n*r,,,",
    ] {
        assert_language(table, "(pay ship( pay ship)*)?");
    }
    let hasty = Study::of_automaton(&format!("{ORDER}open,delivered,done")).unwrap();
    let comparison = order.compare(&hasty).unwrap();
    assert_eq!(
        (comparison.relation(), comparison.only_second()),
        (Relation::Subset, Some(&b"placed delivered"[..]))
    );
}

/// A file as JFLAP 7.1 saves it, with the given labels from its start to its final state.
fn jflap(reads: &[&str]) -> String {
    let transition = |read| {
        format!(
            "\t\t<transition>&#13;\n<from>7</from><to>2</to><read>{read}</read></transition>&#13;\n"
        )
    };
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?><!--Created with JFLAP 7.1.--><structure>&#13;\n\
         \t<type>fa</type>&#13;\n\t<automaton>&#13;\n\
         \t\t<state id=\"2\" name=\"q1\"><x>9.0</x><y>9.0</y><final/></state>&#13;\n\
         \t\t<state id=\"7\" name=\"q0\"><x>1.0</x><y>1.0</y><label>begin</label><initial/></state>&#13;\n\
         {}\t</automaton>&#13;\n</structure>",
        reads.iter().map(transition).collect::<String>()
    )
}

#[test]
fn jflap_files_mean_what_they_do_in_jflap() {
    let file = jflap(&["a", "", "&lt;", " ", "eps", "[0-3]", ".*"]);
    let pattern = r"a||<| |eps|[0-3]|\.\*";
    assert!(warnings(&file).is_empty());
    for file in [
        file.clone(),
        format!("\n{}", file.replace('\n', "\r\n")),
        file.replace("<automaton>", "").replace("</automaton>", "").replace(" name=\"q1\"", ""),
        file.replace("q1", "q0"),
    ] {
        assert_language(&file, pattern);
    }
    let nfa = Study::of_automaton(&jflap(&["a"])).unwrap().dump(Stage::Nfa, Format::Text).unwrap();
    assert_eq!(nfa, "state q0 (start)\n  a -> q1\nstate q1 (accepting)\n");
    assert_language(&jflap(&["0,1", "λ"]), "0,1|");
    assert_eq!(warnings(&jflap(&["0,1", "λ"])).len(), 2);
}

#[test]
fn a_bracket_in_a_label_of_jflap_7_opens_a_range() {
    for (label, pattern, doubt) in [
        ("[a,b]", "[ab]", "is one character from 'a' to 'b'"),
        ("[a,c]", "[abc]", "is one character from 'a' to 'c'"),
        ("[a-zA-Z]", "[a-z]", "is one character from 'a' to 'z'"),
        ("x[0-9]", "[0-9]", "is one character from '0' to '9'"),
        ("[ab]", "[a&&b]", "is the range from 'a' to ']', which is empty"),
        ("[", r"\[", "JFLAP fails"),
    ] {
        assert_language(&jflap(&[label]), pattern);
        assert!(warnings(&jflap(&[label]))[0].contains(doubt), "{label}");
    }
}

/// A file as JFLAP 8 saves it, with the given labels from its start to its final state.
fn jflap_8(alphabet: &[&str], inputs: &[&str]) -> String {
    let [start, end] = ["<name>q0</name><id>7</id>", "<name>q1</name><id>2</id>"];
    let transition = |input| {
        format!(
            "<fsa_trans><input>{input}</input><from>{start}</from><to>{end}</to></fsa_trans>&#13;\n"
        )
    };
    let part = |kind, inside: String| format!("<structure type=\"{kind}\">{inside}</structure>\n");
    let parts = [
        part("transition_set", inputs.iter().map(transition).collect()),
        part("final_states", format!("<state>{end}</state>")),
        part("input_alph", alphabet.iter().map(|s| format!("<symbol>{s}</symbol>")).collect()),
        part("state_set", format!("<state>{end}</state><state>{start}</state>")),
        part("start_state", format!("<state>{start}</state>")),
    ];
    format!("<structure mode=\"Default mode\" type=\"fsa\">\n{}</structure>", parts.concat())
}

#[test]
fn the_files_of_jflap_8_are_read_too() {
    let bare = jflap_8(&["a", "b"], &["a", "", "ab", "b b"]);
    let drawn = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?><structure type=\"editor_panel\">\n\
         <structure type=\"transition_graph\">{bare}<state_point_map><state_point><state>7</state>\
         </state_point></state_point_map></structure><state_label_map/><note_map/></structure>"
    );
    for file in [&bare, &drawn] {
        assert_language(file, "a||ab|bb");
        assert!(warnings(file).is_empty());
    }
    assert_language(&jflap_8(&["on", "off", "x"], &["on", "offx", ""]), "on|off x|");
    assert!(error(&drawn.replace("\"fsa\"", "\"pda\"")).contains("has a pushdown automaton"));
    assert!(error(&bare.replace("start_state", "other")).starts_with("no state is initial"));
}

#[test]
fn other_xml_is_refused_with_its_cause() {
    let file = jflap(&["a"]);
    for (text, message) in [
        (file.replace(">fa<", ">pda<"), "line 1: this JFLAP file has a pushdown automaton"),
        (file.replace("<initial/>", ""), "no state is initial"),
        (file.replace("<final/>", "<initial/>"), "line 5: a second start state"),
        (file.replace("<to>2", "<to>3"), "line 6: <to> names no state: '3'"),
        (file.replace("id=\"7\"", "id=\"2\""), "line 5: a second state has the id '2'"),
        (file.replace("</from>", ""), "line 7: bad XML"),
        ("<?xml version=\"1.0\"?><svg/>".into(), "line 1: this XML is not a JFLAP file"),
        (format!("<structure>{}", "<a>".repeat(100_000)), "line 1: bad XML"),
    ] {
        assert!(error(&text).starts_with(message), "{message}: {}", error(&text));
    }
}
