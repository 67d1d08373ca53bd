//! Grammars: their tables, their conflicts, their files, and their languages beside a naive parser's.

use std::collections::BTreeSet;

use starlift_snapshot::snapshot;
use starlift_study::Format;
use starlift_study::internal::Drawing;
use starlift_study::internal::grammar::{Grammar, Outcome, Parser, Text};

const SUMS: &str = include_str!("../../../../examples/sums.grammar");
const ENGLISH: &str = include_str!("../../../../examples/english.grammar");

pub fn parser(grammar: &str) -> Parser {
    Grammar::read(grammar)
        .and_then(Parser::new)
        .unwrap_or_else(|error| panic!("{grammar}: {error}"))
}

/// The tree as text, or the first line of the error.
pub fn parse<'t>(parser: &Parser, text: impl Into<Text<'t>>) -> Result<String, String> {
    match parser.parse(text, false).map_err(|error| error.to_string())?.outcome {
        Outcome::Parsed(tree) => Ok(tree.to_string()),
        Outcome::Rejected(error) => Err(error.to_string().lines().next().unwrap().to_owned()),
    }
}

pub fn table(grammar: &str) -> String {
    parser(grammar).table().render(Format::Text).unwrap()
}

pub fn refusal(grammar: &str) -> String {
    Grammar::read(grammar).and_then(Parser::new).map(drop).expect_err(grammar).to_string()
}

#[test]
fn tables_automata_trees_and_traces() {
    snapshot("grammar", "table", table(SUMS));
    // The usual example of a grammar that is LALR(1) and not SLR(1).
    let pointers = parser("s -> l '=' r | r\nl -> '*' r | 'id'\nr -> l");
    snapshot("grammar", "automaton", pointers.automaton().render(Format::Text).unwrap());
    let sentence = "A large elephant is wearing my pyjamas .";
    snapshot("grammar", "tree", parse(&parser(ENGLISH), sentence).unwrap());
    snapshot("grammar", "trace", parser(SUMS).parse("1+2*3", true).unwrap().trace);
}

#[test]
fn a_conflict_has_its_items_and_a_shortest_input() {
    let conflicts = |grammar| parser(grammar).conflicts().unwrap();
    let dangling = "s -> 'if' e s\n| 'if' e s 'else' s | 'x'\ne -> '(' e ')' | 'c'";
    snapshot("grammar", "dangling_else", parser(dangling).shifted().unwrap());
    // LR(1), but merging two states makes these conflicts.
    let merged = "s -> 'a' x 'd' | 'b' y 'd' | 'a' y 'e' | 'b' x 'e'\nx -> 'c'\ny -> 'c'";
    snapshot("grammar", "merged_states", conflicts(merged));
    assert!(conflicts("s -> s | 'a'").contains("accept  s' -> s •"));
    assert!(table("e -> e '+' e | 'n'").contains("s3/r1"));
}

#[test]
fn a_rejection_names_the_place_and_exactly_what_could_follow() {
    let sums = parser(SUMS);
    for (text, message) in [
        ("1 )", r#"line 1, column 3: expected "+", "*" or the end of the text, but found ")""#),
        ("(1\n", r#"line 1, column 3: expected "+", "*" or ")", but found the end of the text"#),
        (
            "1 +\n 2 34",
            r#"line 2, column 4: expected "+", "*" or the end of the text, but found NUMBER "34""#,
        ),
        ("é", r#"line 1, column 1: expected "(" or NUMBER, but found "é", which begins no token"#),
    ] {
        assert_eq!(parse(&sums, text).unwrap_err(), message);
    }
}

#[test]
fn quoted_text_wins_and_blanks_are_skipped_unless_they_are_a_token() {
    let lines = parser("s -> ε | s 'let' W '\\n'\nW = [^\\n#]*\\w\nskip note = #.*");
    assert!(parse(&lines, "let").unwrap_err().contains("expected W"));
    let words = parser("s -> ε | s 'let' W '\\n'\nW = \\w+\nskip note = #.*");
    let tree = parse(&words, "let\u{a0} letter # so\n").unwrap();
    assert_eq!(
        tree,
        "s  @0..18\n  s  @0..0\n  \"let\"  @0..3\n  W \"letter\"  @6..12\n  \"\\n\"  @17..18\n"
    );
}

#[test]
fn only_a_token_that_names_a_cr_sees_one_in_a_file() {
    let leaves = |grammar, file| {
        let tree = parse(&parser(grammar), Text::of_file(file))?;
        Ok::<_, String>(tree.lines().skip(1).map(str::trim).collect::<Vec<_>>().join(", "))
    };
    let both = |end: &str| format!(r#"W "a"  @0..1, {end}  @1..3, W "b"  @3..4"#);
    for (grammar, end) in [
        ("s -> W '\\r\\n' W\nW = .+", r#""\r\n""#),
        ("s -> W '\\n' W\nW = .+", r#""\n""#),
        ("s -> W '\\n' W\nW = [^\\r\\n]+\nskip blank = [ \\r]+", r#""\n""#),
        ("s -> W N W\nW = \\w\nN = \\r?\\n", r#"N "\r\n""#),
    ] {
        assert_eq!(leaves(grammar, "a\r\nb"), Ok(both(end)), "{grammar}");
    }
    assert_eq!(leaves("s -> '\\r' '\\n'", "\r\n").unwrap(), r#""\r"  @0..1, "\n"  @1..2"#);
    assert_eq!(leaves("s -> 'a' '\\r'", "a\r").unwrap(), r#""a"  @0..1, "\r"  @1..2"#);
    assert_eq!(leaves("s -> 'a;\\n'", "\u{feff}\r\na;\r\n").unwrap(), r#""a;\n"  @5..9"#);
    assert!(leaves("s -> 'a' '\\r\\n'", "a\n").is_err());
    assert!(leaves("s -> 'a'", "\r\n\r\n b").unwrap_err().starts_with("line 3, column 2"));
}

#[test]
fn a_token_that_begins_with_a_blank_matches_where_it_is_expected() {
    let grammar = parser("s -> 'a' ' b' | 'c' 'b' | 'd' I\nI = \\n +x");
    for text in ["a b", "c b", "d\n  x"] {
        assert!(parse(&grammar, text).is_ok(), "{text}");
    }
    assert!(parse(&grammar, "ab").is_err());
}

#[test]
fn a_pattern_that_is_written_as_a_rule_gets_its_cause() {
    let warnings = |pattern| {
        let grammar = Grammar::read(&format!("s -> D | DIGIT\nD = {pattern}\nDIGIT = 9"));
        grammar.unwrap().warnings().concat()
    };
    for (pattern, cause) in [
        ("0 | 1 | 2", "the blanks beside `|` are part"),
        ("0| 1", "the blanks beside `|` are part"),
        ("x(0 | 1)*", "the blanks beside `|` are part"),
        (r#""a" | "b""#, "the quotes and the blanks beside `|` are part"),
        ("'a'|'b'", "the quotes are part"),
        ("DIGIT+", "`DIGIT` matches those letters"),
    ] {
        assert!(warnings(pattern).starts_with(&format!("line 2: {cause}")), "{pattern}");
    }
    for pattern in ["0|1", "(?x) 0 | 1", "a[ | ]", r"a \| b", "a(,| )", r#""[^"]*"|'\w'"#, "a|[ ]b"]
    {
        assert_eq!(warnings(pattern), "", "{pattern}");
    }
}

#[test]
fn each_notation_gives_the_same_table() {
    let expected = table("s -> \"a\" s | t\nt -> \"|\" | ε");
    for grammar in [
        "\u{feff}<s> ::= 'a' <s> | <t>\r\n<t> ::= '|' | \"\"\r\n",
        "s → “a” s | t\rt → ‘|’ | λ",
        "// yacc\ns : 'a' s  # more\n\n  | t\n  ;\nt : '|' | %empty ;",
        "s->'a's\ns-->t\nt:='\\|'|",
    ] {
        assert_eq!(table(grammar), expected, "{grammar}");
    }
    assert!(
        table("E -> E' noun-phrase\nE' -> 'a'\nnoun-phrase -> 'b'").contains("E -> E' noun-phrase")
    );
}

#[test]
fn an_error_names_its_line() {
    for (grammar, message) in [
        ("s -> 'a'\n\nt", "line 3: expected `name -> symbols`"),
        ("s -> 'a'\n| <t>", "line 2: `t` is not defined"),
        ("s -> 'a", "line 1: the closing ' is missing"),
        ("s -> '\\d'", "line 1: `\\d` is not an escape"),
        ("| 'a'", "line 1: `|` continues no rule"),
        ("s ->\n| 'a'", "line 2: `s` has nothing before this `|`"),
        ("s -> t\nt -> t 'a'", "line 2: `t` can match no text"),
        ("s -> A\nA = (", "line 2: "),
        ("s -> A\nA = a*", "line 2: `A` matches the empty string"),
        ("s -> A 'a'\nA = a", "line 2: `A` can never win: earlier patterns, such as `\"a\"`"),
        ("s -> A\nA = a\nA = b", "line 3: two patterns would both define `A`"),
        ("s -> A\nA = a\nA -> 'b'", "line 3: `A` is both a rule and a token"),
        ("s -> A\nskip A = a", "line 1: `A` is skipped"),
        ("A = a", "there is no rule"),
    ] {
        assert!(refusal(grammar).starts_with(message), "{grammar}: {}", refusal(grammar));
    }
    let doubtful = Grammar::read("s -> A\nA = a+ # letters\nB = b\nt -> 'c'").unwrap();
    let starts =
        ["line 2: `# letters` is part", "line 3: the start `s` does not lead to `B`", "line 4: "];
    assert_eq!(doubtful.warnings().len(), 3);
    assert!(
        doubtful.warnings().iter().zip(starts).all(|(warning, start)| warning.starts_with(start))
    );
}

#[test]
fn size_and_depth_have_limits() {
    let each =
        |count: usize, line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<String>();
    assert!(
        refusal(&"s -> 'a'\n".repeat(2001)).starts_with("line 2001: a grammar has at most 2000")
    );
    assert!(refusal(&each(512, &|n| format!("s -> '{n}'\n"))).contains("at most 511 tokens"));
    let subsets = each(16, &|a| {
        format!(
            "s -> x{a}\nx{a} -> 'z{a}'{}\n",
            each(16, &|b| if a == b { String::new() } else { format!(" | '{b}' x{a}") })
        )
    });
    assert!(refusal(&subsets).contains("the grammar is too large"));

    let doubling = each(70, &|n| format!("x{n} -> x{0} x{0}\n", n + 1));
    let empty = parser(&format!("s -> x0 'a'\n{doubling}x70 -> ε"));
    assert!(parse(&empty, "a").unwrap_err().contains("more than 1000000 nodes"));
    let long = parser(&format!("s -> x0 | x0\n{doubling}x70 -> 'a'"));
    assert!(long.conflicts().unwrap().contains("\"a\" ... • $"));

    let deep = format!("{}1{}", "(".repeat(50_000), ")".repeat(50_000));
    let Outcome::Parsed(tree) = parser(SUMS).parse(&*deep, false).unwrap().outcome else {
        panic!()
    };
    assert!(
        Outcome::drawable(tree.clone(), Format::Text).unwrap_err().to_string().contains("deep")
    );
    assert_eq!(Outcome::drawable(tree, Format::Json).unwrap().node_count(), 250_004);
}

/// A production: its name, and its symbols. Names are upper case, and tokens lower case.
type Production = (u8, Vec<u8>);

/// The texts of up to `MAX_LEN` tokens that `A` derives, by applying productions until none is new.
fn language(productions: &[Production]) -> BTreeSet<Vec<u8>> {
    let (mut texts, mut changed) = (vec![BTreeSet::<Vec<u8>>::new(); 3], true);
    while std::mem::take(&mut changed) {
        for (name, symbols) in productions {
            let derived = symbols.iter().fold(BTreeSet::from([Vec::new()]), |starts, &symbol| {
                let token = BTreeSet::from([vec![symbol]]);
                let ends = texts.get(usize::from(symbol - b'A')).unwrap_or(&token);
                let joined =
                    starts.iter().flat_map(|a| ends.iter().map(move |b| [&a[..], b].concat()));
                joined.filter(|text| text.len() <= MAX_LEN).collect()
            });
            derived
                .into_iter()
                .for_each(|text| changed |= texts[usize::from(name - b'A')].insert(text));
        }
    }
    texts.swap_remove(0)
}

const MAX_LEN: usize = 5;

#[test]
fn random_grammars_accept_just_what_they_derive() {
    let (rng, mut checked, mut conflicting) = (&mut fastrand::Rng::with_seed(1), 0, 0);
    for _ in 0..1500 {
        let production = |index: usize| {
            (b"ABC"[index % 3], (0..rng.usize(..4)).map(|_| b"ABCabab"[rng.usize(..7)]).collect())
        };
        let productions: Vec<Production> = (0..5).map(production).collect();
        let spell = |&c: &u8| {
            if c < b'a' { format!(" {}", c as char) } else { format!(" '{}'", c as char) }
        };
        let line = |(name, symbols): &Production| {
            format!("{} ->{}\n", *name as char, symbols.iter().map(spell).collect::<String>())
        };
        let text: String = productions.iter().map(line).collect();
        let Ok(parser) = Grammar::read(&text).and_then(Parser::new) else { continue };
        if parser.conflicts().or(parser.shifted()).is_some() {
            conflicting += 1;
            continue;
        }
        let language = language(&productions);
        for (len, bits) in (0..=MAX_LEN).flat_map(|len| (0..1 << len).map(move |bits| (len, bits)))
        {
            let input: String =
                (0..len).map(|at| if bits >> at & 1 == 0 { 'a' } else { 'b' }).collect();
            assert_eq!(
                parse(&parser, &*input).is_ok(),
                language.contains(input.as_bytes()),
                "{text}{input}"
            );
        }
        checked += 1;
    }
    assert!(checked > 200 && conflicting > 200, "{checked} and {conflicting}");
}
