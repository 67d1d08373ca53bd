//! Snapshots of what is generated, and the budgets. What the code matches is tested in `tests/ahead`.

use starlift_codegen::rust::File;
use starlift_codegen::{Definition, Error, Lexer, Matcher, Source, Text, c, rules};
use starlift_runtime::aot::simulate::Goal;
use starlift_snapshot::snapshot;

fn rust(pattern: &str) -> String {
    let mut file = File::new(Text::Str);
    file.add(&Definition::new("sample", pattern).unwrap()).unwrap();
    file.finish()
}

/// One function of the generated code.
fn function(pattern: &str, name: &str) -> String {
    let source = rust(pattern);
    let from = &source[source.find(&format!("    fn {name}(")).unwrap()..];
    from[..from.find("\n    }\n").unwrap() + 6].to_owned()
}

fn matcher(pattern: &str) -> Result<Matcher, Error> {
    Matcher::new(Source::new(pattern, Text::Bytes)?)
}

#[test]
fn rust_source() {
    snapshot("rust", "type", rust("^(?<key>k)(?<value>v)?"));
    snapshot("rust", "chain_and_run", function("^id=[0-9]+;", "span"));
    snapshot("rust", "decoder", function(r"^\d+", "span"));
    snapshot("rust", "loop_with_two_entries", function("^b?(?:ab)*a?$", "span"));
    snapshot("rust", "unanchored", function("a+b", "locate"));
}

#[test]
fn header() {
    let patterns = [("date", r"(?<year>\d{4})-(\d\d)"), ("awkward", "a*/ /* \\/* \"b??/\né\\\\")];
    let matchers = patterns.map(|(name, pattern)| (name, matcher(pattern).unwrap()));
    snapshot("header", "two_patterns", c::header(&matchers).unwrap());
}

#[test]
fn unicode_classes_take_few_states() {
    let matcher = matcher(r"\w{100}@\p{Greek}").unwrap();
    let states = matcher.serving(Goal::Span).1.automaton().unwrap().parts().states.len();
    assert!(states < 210, "{states}");
}

#[test]
fn only_patterns_that_can_fail_late_get_an_unanchored_automaton() {
    let needs = |pattern| matcher(pattern).unwrap().has(Goal::Locate);
    assert_eq!([r"\w+", "a.{30}", "^a+b", "a(b+c)?"].map(needs), [false; 4]);
    assert_eq!(["a+b", "a*$", r"\w+\B", "(ab)*c"].map(needs), [true; 4]);
}

#[test]
fn only_the_dfas_that_are_too_large_are_simulated() {
    let simulated = |pattern| {
        let matcher = matcher(pattern).unwrap();
        matcher
            .engines()
            .filter(|engine| engine.1.automaton().is_none())
            .map(|e| e.0)
            .collect::<Vec<_>>()
    };
    assert_eq!(simulated("a[ab]{12}c+d"), [Goal::Locate]);
    assert_eq!(simulated("^(?:|[ab]*a[ab]{12})"), [Goal::Whole]);
    // Few states, but much code.
    assert_eq!(simulated("^(?:(a)|(b)|(c)|(d)|(e)|(f)|(g)|(h)){0,300}"), [Goal::Groups]);
    assert!(matcher("^a{5000}").unwrap_err().to_string().contains("bytes of stack"));
    assert!(matcher("^(?:abcdefghij){4000}").unwrap_err().to_string().contains("32768 states"));
}

#[test]
fn c_source() {
    let own = |source: String| source[source.rfind("\n#endif\n\nstatic").unwrap() + 9..].to_owned();
    snapshot("c", "matcher", own(c::source(&[("id", matcher("id=([0-9]+);").unwrap())]).unwrap()));
    let rules = rules("word = if|in|of\nname = [a-z]+\nskip space = [ ]").unwrap();
    let lexer = Lexer::new(rules.into_iter().map(|line| line.1).collect(), Text::Bytes).unwrap();
    snapshot("header", "lexer", c::lexer_header("words", &lexer).unwrap());
    snapshot("c", "lexer", own(c::lexer_source("words", &lexer).unwrap()));
}

#[test]
fn deep_and_wide_patterns_fit_a_small_stack() {
    let words: Vec<_> = (0..300).map(|index| format!("{:x}z", index * 7919)).collect();
    let nested = format!("{}a{}", "(?:b".repeat(80), ")*c".repeat(80));
    let compile = move || {
        ["^a{0,3000}b".to_owned(), format!("^(?:{})", words.join("|")), format!("^{nested}")]
            .map(|p| rust(&p))
    };
    let sources = std::thread::Builder::new().stack_size(2 << 20).spawn(compile).unwrap();
    for source in sources.join().unwrap() {
        let indent = source.lines().map(|line| line.len() - line.trim_start().len()).max();
        assert!(indent < Some(4 * 64), "{indent:?}");
    }
}
