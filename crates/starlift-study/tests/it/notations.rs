//! Grammars as books, EBNF and yacc write them, and as earlier releases read them.

use serde_json::Value;
use starlift_study::Format;
use starlift_study::internal::Drawing;
use starlift_study::internal::grammar::Grammar;

use crate::grammars::{parse, parser, refusal, table};

fn warnings(grammar: &str) -> String {
    Grammar::read(grammar).unwrap().warnings().join("\n")
}

#[track_caller]
fn assert_reads_as(grammar: &str, plain: &str) {
    assert_eq!(table(grammar), table(plain), "{grammar}");
    assert_eq!(warnings(grammar), "", "{grammar}");
}

/// The tokens of `text`, with brackets around each node that has several children.
fn bracketed(grammar: &str, text: &str) -> Result<String, String> {
    let tree = parse(&parser(grammar), text)?;
    let mut open: Vec<Vec<String>> = vec![Vec::new()];
    let close = |open: &mut Vec<Vec<String>>, depth: usize| {
        while open.len() > depth {
            let children = open.pop().unwrap();
            let node = if children.len() > 1 {
                format!("[{}]", children.join(" "))
            } else {
                children.concat()
            };
            open.last_mut().unwrap().extend(Some(node).filter(|node| !node.is_empty()));
        }
    };
    for line in tree.lines() {
        close(&mut open, 1 + (line.len() - line.trim_start().len()) / 2);
        open.push(line.split('"').nth(1).map(String::from).into_iter().collect());
    }
    close(&mut open, 1);
    Ok(open[0].concat())
}

/// Release 0.1.0 wrote the tables and the trees in this file, which is never made again.
#[test]
fn stored_grammars_parse_as_before() {
    for line in include_str!("stored-grammars.jsonl").lines() {
        let stored: Value = serde_json::from_str(line).unwrap();
        let [grammar, text, table, tree] =
            ["grammar", "text", "table", "tree"].map(|key| stored[key].as_str().unwrap());
        assert_eq!(parser(grammar).table().render(Format::Text).unwrap(), table, "{grammar}");
        assert_eq!(parse(&parser(grammar), text).unwrap(), tree, "{grammar}");
    }
}

#[test]
fn the_first_grammar_of_a_course_parses() {
    let grammar = "expr --> expr op expr\nexpr --> ( expr )\nexpr --> - expr\nexpr --> id\nop --> +\nop --> *\n";
    assert_eq!(bracketed(grammar, "-(id + id) * id").unwrap(), "[- [[( [id + id] )] * id]]");
    assert!(parser(grammar).shifted().unwrap().starts_with("the parser shifts in 4 conflicts"));
    assert_eq!(warnings(grammar), "");
}

#[test]
fn a_file_without_arrows_is_read_as_wirth_and_iso_write_it() {
    let plain = "sum -> term { ('+' | '-') term }\nterm -> 'x' | '.' | '(' sum ',' ')'";
    for grammar in [
        "sum = term {('+' | '-') term}.\nterm = 'x' | '.' | '(' sum ',' ')'.",
        "(* Sums. *)\nsum = term, { ('+' | '-'), term } ; (* x *)\nterm\n  = 'x'\n  | '.'\n  | '(', sum, ',', ')' ;",
    ] {
        assert_reads_as(grammar, plain);
    }
    assert_eq!(bracketed("END = x.\ns\n -> END END", "x1 x2").unwrap(), "[x1 x2]");
}

#[test]
fn bare_signs_and_words_are_tokens() {
    for (grammar, plain) in [
        (
            "E → E+T | T\nT → T*F | F\nF → (E) | id",
            "E → E '+' T | T\nT → T '*' F | F\nF → '(' E ')' | 'id'",
        ),
        (
            "s -> x <= x | x := x | x || x | x % x | #",
            "s -> 'x' '<=' 'x' | 'x' ':=' 'x' | 'x' '||' 'x' | 'x' '%' 'x' | '#'",
        ),
        ("<s> ::= -<s> | { <s> } | <empty>", "s -> '-' s | '{' s '}' | ε"),
        ("S -> S S + | S S * | a", "S -> S S '+' | S S '*' | 'a'"),
        ("t -> t* | int | t -> t", "t -> t '*' | 'int' | t '->' t"),
        (
            "s -> e ;\n | for ( ; ; ) s\ne -> x = x",
            "s -> e ';' | 'for' '(' ';' ';' ')' s\ne -> 'x' '=' 'x'",
        ),
        ("s -> print e ;\ne -> x", "s -> 'print' e ';'\ne -> 'x'"),
        ("s -> e + e ;\ne -> x ;", "s -> e '+' e\ne -> 'x'"),
        ("S → S ; S\nS → id := E\nE → num", "S → S ';' S | 'id' ':=' E\nE → 'num'"),
        ("s -> e '+' x\ne -> 'x' | epsilon", "s -> e '+' 'x'\ne -> 'x' | ε"),
        ("S -> aSb | ab | SS+", "S -> 'a' S 'b' | 'a' 'b' | S S '+'"),
        (
            "E -> TE'\nE' -> +TE' | ε\nT -> id | NUM",
            "E -> T E'\nE' -> '+' T E' | ε\nT -> 'id' | 'NUM'",
        ),
    ] {
        assert_reads_as(grammar, plain);
    }
}

#[test]
fn a_rule_goes_on_over_lines() {
    for grammar in [
        "s\n  : a t\n  | /* nothing */\n  ;\nt /* its\n name */\n  : b c ;",
        "s : a\n    t |\n%empty ; t : b c ;",
        "s -> a t\n  -> ε\nt ->\n   b c",
        "s : a t { $$ = f('}', \"}\"); /* } */ }\n  | { }\nt : b c",
        "%{\n#include <x> // %%\n%}\n%union { int n; }\n%token <n> a 300\n b c\n%type <std::vector<int>> s\n\
         %define api.value.type {double}\n%%\ns[all]: a { x(); } t[it] = { y(); }\n|\nt: b <int>{ $$ = 1; } c;;\n%%\nint main() { '",
    ] {
        assert_reads_as(grammar, "s -> 'a' t | ε\nt -> 'b' 'c'");
    }
    assert_reads_as("%%\ns:s'+'s|'\\x41' '\\0';", "s -> s '+' s | 'A' '\0'");
}

#[test]
fn declarations_settle_conflicts() {
    let rules = "e : e '<' e | e '-' e | e '^' e | '-' e %prec NEG | N\nN = [0-9]";
    let declarations = "%nonassoc '<'\n%left '-'\n%right NEG\n%right '^'";
    let bare = format!("{declarations}\n{rules}").replace('\'', "").replace(':', "->");
    for grammar in [format!("{declarations}\n%%\n{rules}"), bare] {
        assert_eq!(parser(&grammar).shifted(), None);
        assert_eq!(bracketed(&grammar, "1-2-3").unwrap(), "[[1 - 2] - 3]");
        assert_eq!(bracketed(&grammar, "-1^2^3-4<5").unwrap(), "[[[- [1 ^ [2 ^ 3]]] - 4] < 5]");
        let error = bracketed(&grammar, "1<2<3").unwrap_err();
        assert!(
            error.contains(r#"expected "-", "^" or the end of the text, but found "<""#),
            "{error}"
        );
    }
}

#[test]
fn the_dangling_else_is_shifted_with_a_warning() {
    let grammar = "s -> if c s | if c s else s | x";
    assert_eq!(bracketed(grammar, "if c if c x else x").unwrap(), "[if c [if c x else x]]");
    assert!(parser(grammar).shifted().unwrap().contains(r#"input   "if" "c" "x" • "else""#));
    assert_eq!(parser(&format!("%expect 1\n{grammar}")).shifted(), None);
    assert!(parser(&format!("%expect 2\n{grammar}")).shifted().is_some());
}

#[test]
fn tokens_of_yacc_match_their_name_their_alias_or_their_pattern() {
    let grammar = "%token PLUS \"+\" NUM _(\"number\") ID END 0\nNUM = [0-9]+\n%start all\n%%\n\
                   e: ID | e \"+\" \"number\" | error; all: e END;";
    assert_eq!(bracketed(grammar, "ID + 1 PLUS 2").unwrap(), "[[ID + 1] PLUS 2]");
    assert!(bracketed(grammar, "error").unwrap_err().contains(r#"expected "ID", but found "e""#));
}

#[test]
fn the_operators_of_ebnf_match_what_a_pattern_of_the_same_shape_does() {
    for (grammar, pattern) in [
        ("s -> 'a'? 'a' 'b'*", "a?ab*"),
        ("s -> ['a'] {'b' 'c'} 'b'", "a?(bc)*b"),
        ("s -> (a | b c)+ | ε", "(a|bc)*"),
        ("s -> ( 'a' | 'b'? )* 'c'? 'c'?", "[ab]*c?c?"),
        ("s -> A+ B?\nA = a\nB = b", "a+b?"),
        ("s -> 'a'* 'b' | { 'a' } 'c'", "a*[bc]"),
        ("s -> 'a'? 'b'? 'c'? 'd'? 'e'? 'f'? 'g'? 'h'? 'i'?", "a?b?c?"),
    ] {
        let (parser, judge) =
            (parser(grammar), regex::Regex::new(&format!("^(?:{pattern})$")).unwrap());
        assert_eq!((parser.shifted(), warnings(grammar)), (None, String::new()), "{grammar}");
        for text in crate::languages::texts("abc", 4) {
            assert_eq!(
                parse(&parser, &*text).is_ok(),
                judge.is_match(&text),
                "{grammar} on {text}"
            );
        }
    }
    assert_eq!(bracketed("s -> '(' [x (',' x)*] ')'", "(x,x,x)").unwrap(), "[( x , x , x )]");
}

#[test]
fn what_may_be_meant_otherwise_gets_a_message() {
    for (grammar, message) in [
        ("s -> a* b", "line 1: `*` is read as an operator"),
        ("s -> [ a ]", "line 1: `]` is read as a token"),
        ("s -> s + s | '(' s ')' | x", "line 1: `+` is read as a token"),
        ("s -> x = x ;", "line 1: the `;` is read as the end of the rule"),
        ("s -> x | empty", "line 1: `empty` is read as a token"),
        (
            "s -> term | trem\nterm -> x",
            "line 1: `trem` is not defined, so it matches its own name; put it in quotes, or write `term`",
        ),
        ("s -> ID id\nID = [0-9]", "line 1: `id` is not defined"),
        (
            "%%\ns : a ;",
            "line 2: `a` is not defined, so it matches its own name; yacc needs `%token a`",
        ),
        ("s -> x %prec LOW", "line 1: `LOW` has no precedence"),
        ("%glr-parser\ns -> x", "line 1: the parser is LALR(1) here"),
    ] {
        assert!(warnings(grammar).starts_with(message), "{grammar}: {}", warnings(grammar));
    }
    let deep = format!("s -> {}'a'{}", "[".repeat(100_000), "]".repeat(100_000));
    for (grammar, message) in [
        (
            "s -> x\ns -> x (, x)*",
            "line 2: `,` looks like a token, but the `*` on line 2 like an operator",
        ),
        ("s -> [0-9]+", "line 1: a rule has no ranges"),
        ("s -> 0 | 1 | ... | 9", "line 1: a rule has no ranges"),
        ("s:\n  a b\n  c", "line 3: if this line is another alternative of `s`"),
        ("s -> a\nb c", "line 2: expected `name -> symbols`"),
        (
            "s = 'a' 'b'",
            "there is no rule; one reads `name -> symbols`, and `NAME = pattern` is a token",
        ),
        ("s -> a /* b", "line 1: the comment has no closing"),
        ("%%\ns : a {\n", "line 2: the code has no closing"),
        ("%%\ns : a ; b", "line 2: expected a rule or `|`"),
        ("%lefft a", "line 1: `%lefft` is no declaration"),
        ("%start t\ns -> a", "line 1: the start `t` has no rule"),
        ("%left a\n%right a\ns -> a", "line 2: `a` has a precedence already"),
        ("%token s\ns -> a", "line 2: `s` is both a rule and a token"),
        (&deep, "line 1: a grammar has at most 50 brackets"),
    ] {
        assert!(refusal(grammar).starts_with(message), "{message}: {}", refusal(grammar));
    }
}
