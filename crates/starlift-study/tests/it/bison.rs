//! Yacc files beside Bison: the same productions, and but for the numbers of its states the same table.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::process::Command;

use roxmltree::{Document, Node};
use serde_json::Value;
use starlift_study::Format;
use starlift_study::internal::Drawing;
use starlift_study::internal::grammar::{Grammar, Parser};

/// Where Debian puts them. `STARLIFT_YACC_FILES` names another folder.
const EXAMPLES: &str = "/usr/share/doc/bison/examples";

fn below<'a>(node: Node<'a, 'a>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.descendants().filter(move |node| node.has_tag_name(tag))
}

fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> &'a str {
    node.attribute(name).unwrap()
}

/// Bison's report on `file`, with no default reductions to hide the look-aheads.
fn report(file: &Path) -> String {
    let out =
        Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{:?}", std::thread::current().id()));
    std::fs::create_dir_all(&out).unwrap();
    _ = std::fs::remove_file(out.join("report"));
    let mut bison = Command::new("bison");
    bison.args(["-Flr.type=lalr", "-Flr.default-reduction=accepting", "--xml=report", "-Wnone"]);
    let run = bison.arg(file).current_dir(&out).output().expect("bison is not installed");
    std::fs::read_to_string(out.join("report")).unwrap_or_else(|_| panic!("{run:?}"))
}

/// Returns whether the tables were compared too. With an action inside a rule Bison's has more states.
fn compare(file: &Path) -> bool {
    let text = String::from_utf8_lossy(&std::fs::read(file).unwrap()).into_owned();
    let name = format!("{}\n{}", file.display(), if text.len() < 500 { &text } else { "" });
    let parser =
        Grammar::read(&text).and_then(Parser::new).unwrap_or_else(|e| panic!("{name}: {e}"));
    let ours: Value = serde_json::from_str(&parser.table().render(Format::Json).unwrap()).unwrap();
    let report = report(file);
    let document = Document::parse(&report).unwrap();
    let root = document.root();

    let is_action = |symbol: &&str| symbol.starts_with("$@") || symbol.starts_with('@');
    let sides =
        |rule| below(rule, "lhs").chain(below(rule, "symbol")).filter_map(|node| node.text());
    let rules: Vec<Vec<_>> = below(root, "rule").map(|rule| sides(rule).collect()).collect();
    let has_actions = rules.iter().any(|rule| is_action(&rule[0]));
    let rules: Vec<_> = rules.into_iter().filter(|rule| !is_action(&rule[0])).collect();
    let productions = ours["productions"].as_array().unwrap();
    assert_eq!(productions.len(), rules.len(), "{name}");
    // The two spell tokens differently, but each spelling must always stand for the same one.
    let (mut spellings, mut theirs) = (HashMap::from([(rules[0][2], "$")]), HashMap::new());
    let word = regex::Regex::new(r#""(\\.|[^"\\])*"|\S+"#).unwrap();
    for (production, rule) in productions.iter().zip(&rules).skip(1) {
        let words = word.find_iter(production.as_str().unwrap()).map(|found| found.as_str());
        let words: Vec<_> = words.filter(|word| !["->", "ε"].contains(word)).collect();
        let symbols: Vec<_> = rule.iter().copied().filter(|symbol| !is_action(symbol)).collect();
        assert_eq!((words.len(), words[0]), (symbols.len(), symbols[0]), "{name}: {production}");
        for (word, symbol) in words.into_iter().zip(symbols) {
            assert_eq!(*spellings.entry(symbol).or_insert(word), word, "{name}");
            assert_eq!(*theirs.entry(word).or_insert(symbol), symbol, "{name}");
        }
    }
    if has_actions {
        return false;
    }

    let states: Vec<_> = below(root, "state").collect();
    let (mut paired, mut pending) = (HashMap::from([(0, 0)]), vec![(0, 0)]);
    let mut is_ambiguous = false;
    while let Some((own, other)) = pending.pop() {
        let cells = ours["states"][own]["cells"].as_object().unwrap().iter();
        let cells: BTreeMap<_, _> =
            cells.map(|(symbol, cell)| (&**symbol, cell.as_str().unwrap())).collect();
        let mut expected = BTreeMap::<&str, Vec<String>>::new();
        for transition in below(states[other], "transition") {
            let symbol = spellings[attribute(transition, "symbol")];
            let first =
                cells.get(symbol).and_then(|cell| cell.split('/').next()).unwrap_or_default();
            let target = attribute(transition, "state").parse().unwrap();
            // Bison shifts the end of the text before it accepts.
            if symbol != "$" || !cells[symbol].contains("acc") {
                let own = first
                    .trim_start_matches('s')
                    .parse()
                    .unwrap_or_else(|_| panic!("{name}: {own} {symbol}"));
                pending.extend(paired.insert(own, target).is_none().then_some((own, target)));
                assert_eq!(paired[&own], target, "{name}");
            }
            expected.entry(symbol).or_default().push(
                if symbol == "$" && cells[symbol].contains("acc") { "acc" } else { first }.into(),
            );
        }
        for reduction in below(states[other], "reduction") {
            let symbol = spellings[attribute(reduction, "symbol")];
            expected.entry(symbol).or_default().push(format!("r{}", attribute(reduction, "rule")));
        }
        for error in below(states[other], "error") {
            expected.remove(spellings[attribute(error, "symbol")]);
        }
        let sorted = |mut actions: Vec<String>| (actions.sort(), actions).1;
        let found = cells
            .iter()
            .map(|(&symbol, cell)| (symbol, sorted(cell.split('/').map(String::from).collect())));
        let found: BTreeMap<_, _> = found.collect();
        let reductions =
            |actions: &Vec<String>| actions.iter().filter(|a| a.starts_with(['r', 'a'])).count();
        is_ambiguous |= found.values().any(|actions| reductions(actions) > 1);
        let expected =
            expected.into_iter().map(|(symbol, actions)| (symbol, sorted(actions))).collect();
        assert_eq!(found, expected, "{name}: state {own}, Bison's {other}");
    }
    assert_eq!(parser.conflicts().is_some(), is_ambiguous, "{name}");
    true
}

#[test]
#[ignore = "needs Bison and its examples"]
fn real_files_get_the_tables_of_bison() {
    let folder = std::env::var("STARLIFT_YACC_FILES").unwrap_or(EXAMPLES.into());
    let (mut pending, mut files, mut tables) = (vec![PathBuf::from(folder)], 0, 0);
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "y" || extension == "yy") {
            (files, tables) = (files + 1, tables + usize::from(compare(&path)));
        }
    }
    println!("{files} files, {tables} tables");
    assert!(tables > 0, "no yacc file was found");
}

#[test]
#[ignore = "needs Bison"]
fn random_precedences_settle_what_they_do_in_bison() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("random.y");
    for _ in 0..100 {
        let mut tokens = ["'+'", "'*'", "'!'", "P"];
        rng.shuffle(&mut tokens);
        let mut text = "%token n P\n%left".to_owned();
        for (nth, token) in tokens[..rng.usize(2..5)].iter().enumerate() {
            let kind = ["", "\n%left", "\n%right", "\n%nonassoc", "\n%precedence"][rng.usize(..5)];
            text += &format!("{} {token}", if nth == 0 { "" } else { kind });
        }
        text += "\n%%\ne : n | '(' t ')'";
        for nth in 0..5 {
            text += if nth == 4 { ";\nt : n |" } else { "\n|" };
            for _ in 0..rng.usize(2..4) {
                text += [" e", " e", " e", " t", " '+'", " '*'", " '!'"][rng.usize(..7)];
            }
            text += ["", "", " %prec P", " %prec '+'"][rng.usize(..4)];
        }
        std::fs::write(&file, text).unwrap();
        assert!(compare(&file));
    }
}
