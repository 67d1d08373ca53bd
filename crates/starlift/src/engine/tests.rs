//! What answers do not show: how much a search reads, and what it plans.

use std::cell::Cell;

use starlift_automata::{Scope, Semantics};

use super::execute::Program;
use super::forced::ForcedFilter;
use super::{Anchor, Config, Cursor, Engine, EngineKind, Forced, Goal, Native, Rules};

thread_local! {
    /// The bytes that automata have read forward on this thread.
    pub(super) static READ: Cell<usize> = const { Cell::new(0) };
}

fn count(engine: &Engine, text: &[u8], groups: bool) -> usize {
    let (mut cursor, mut slots) = (Cursor::new(0), vec![0; engine.slot_count()]);
    let next = || match groups {
        true => engine.next_captures(text, &mut cursor, &mut slots),
        false => engine.next(text, &mut cursor),
    };
    std::iter::from_fn(next).count()
}

/// The bytes that `search` reads for each byte of `text`.
fn passes(text: &[u8], search: impl FnOnce(&[u8])) -> usize {
    READ.set(0);
    search(text);
    READ.get() / text.len()
}

fn configs() -> [Config; 5] {
    let table = Forced { tier: Some(EngineKind::Table), ..Forced::default() };
    [
        Config::default(),
        Config { forced: table, ..Config::default() },
        Config { longest: true, native: Native::Never, ..Config::default() },
        Config { dfa_size_limit: 0, ..Config::default() },
        Config { dfa_size_limit: 2000, ..Config::default() },
    ]
}

/// A quadratic search of this much text makes hundreds of passes.
const LEN: usize = 6000;
const FEW_PASSES: usize = 16;

#[test]
fn finding_all_matches_is_linear() {
    for (pattern, unit, matches_in_each) in [
        ("(.*[^A-Z]|[A-Z])", "A", 1),
        ("(a)(?:.*;)?", "a   ", 1),
        ("(?:a.*;)?()", "a", 1),
        ("x(x*y)[a-z]", "x", 0),
        ("a(?=a*b)", "a", 0),
        ("(?<=ba*)a", "a", 0),
        ("(?=(a+)+b)a", "a", 0),
        ("a(?!a*b)", "a", 1),
        ("(?<!b(?=a*$)a*)a", "a", 1),
        ("(?>a*b|a)", "a", 1),
        ("(?>a+)b", "a", 0),
        ("(a)[ab]*a[ab]{3}c", "ab", 0),
        (&format!("{}b", "a".repeat(500)), "a", 0),
    ] {
        let text = unit.repeat(LEN / unit.len()).into_bytes();
        let expected = matches_in_each * LEN / unit.len() + usize::from(pattern.ends_with("()"));
        for (config, groups) in configs().iter().flat_map(|c| [(c, false), (c, true)]) {
            let engine = Engine::new(&[pattern], config).unwrap();
            let passes = passes(&text, |text| assert_eq!(count(&engine, text, groups), expected));
            assert!(passes < FEW_PASSES, "{passes} passes: {pattern}, {groups}, {config:?}");
        }
    }
}

#[test]
fn groups_inside_look_around_are_found_only_when_they_are_wanted() {
    let (engine, text) = (Engine::new(&[r"a\K(?=(a*))"], &Config::default()).unwrap(), [b'a'; 500]);
    let [spans, groups] = [false, true].map(|groups| {
        let passes = passes(&text, |text| assert_eq!(count(&engine, text, groups), 500));
        engine.0.pool.get().machines.forget_text();
        passes
    });
    assert!(spans < FEW_PASSES && groups > 100, "{spans}, {groups}");
}

#[test]
fn testing_a_set_is_linear() {
    let text = "ab ".repeat(LEN / 3).into_bytes();
    for (config, copies) in configs().iter().map(|c| (c, 2)).chain([(&Config::default(), 300)]) {
        let engine = Engine::new(&vec!["a.*;"; copies], config).unwrap();
        let mut matched = vec![false; copies];
        let passes = passes(&text, |text| engine.which(text, 0, &mut matched));
        assert!(!matched.contains(&true));
        assert!(passes < FEW_PASSES + copies / 8, "{passes} passes: {copies}, {config:?}");
    }
}

#[test]
fn a_sweep_that_thrashings_gives_way_to_attempts() {
    let mut state = 1u32;
    let letter = |_| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        b"ab"[(state >> 31) as usize]
    };
    let text: Vec<u8> = (0..100_000).map(letter).collect();
    let (tier, filter) = (Some(EngineKind::Table), Some(ForcedFilter::Sweep));
    let forced = Forced { tier, filter, ..Forced::default() };
    let config = Config { dfa_size_limit: 16 << 10, forced, ..Config::default() };
    let engine = Engine::new(&["a[ab]{40}[^ab]"], &config).unwrap();
    assert_eq!(count(&engine, &text, false), 0);
    let thrashing = engine.0.pool.get().machines.sweep_thrashing(Goal::Span.semantics(&config));
    // Sweeping it all would visit some twenty NFA states for each byte.
    assert!(thrashing < 4 * text.len() as u64, "{thrashing}");
}

#[test]
fn the_filter_is_planned_again_when_the_text_changes() {
    let config = Config { native: Native::Always, ..Config::default() };
    let engine = Engine::new(&["e ZQXJ#~ e"], &config).unwrap();
    let calm = "the same old text, e ZQXJ#~ e\n".repeat(5000).into_bytes();
    let plan =
        || engine.0.tier(Goal::Span).strategy().unwrap().plan.as_ref().map(ToString::to_string);
    let first = plan();
    assert_eq!((count(&engine, &calm, false), plan()), (5000, first.clone()));

    let changed = "x ZQXJ#~ x".repeat(400_000).into_bytes();
    assert_eq!(count(&engine, &changed, false), 0);
    assert_ne!(plan(), first);
    READ.set(0);
    assert_eq!((count(&engine, &changed, false), READ.get()), (0, 0));
}

#[test]
fn a_text_without_the_fingerprint_is_not_read() {
    let text = "the same old text, 50 times over\n".repeat(200).into_bytes();
    for pattern in [
        r"\d+ Hz",
        r"(\d+)->(.*)",
        r"\w+\.haml",
        r"(?s).*<b>.*$",
        r"\s+(\d+),$",
        r".*\.jar|.*\.war",
    ] {
        let engine = Engine::new(&[pattern], &Config::default()).unwrap();
        READ.set(0);
        assert!(!text.split(|&byte| byte == b'\n').any(|line| engine.is_match(line, 0)));
        assert_eq!((count(&engine, &text, true), READ.get()), (0, 0), "{pattern}");
        assert!(Goal::ALL.iter().all(|&goal| engine.0.tier(goal).strategy().is_none()));
    }
}

#[test]
fn a_bounded_repeat_before_the_fingerprint_takes_one_attempt() {
    let text = format!("{0}Holmes{0}", "é, a ".repeat(300)).repeat(5).into_bytes();
    let engine = Engine::new(&[".{0,200}Holmes.{0,200}"], &Config::default()).unwrap();
    READ.set(0);
    assert_eq!(count(&engine, &text, false), 5);
    assert!(READ.get() < 5 * 600, "{}", READ.get());
}

#[test]
fn matches_in_a_row_are_chained() {
    let text = "a few short words, ".repeat(300).into_bytes();
    let engine = Engine::new(&[r" ?\w+|\s+(?!\S)|\W"], &Config::default()).unwrap();
    let mut cursor = Cursor::new(0);
    assert_eq!(std::iter::from_fn(|| engine.next(&text, &mut cursor)).count(), 1501);
    assert!(cursor.gapless.is_some());
}

#[test]
fn atomic_loops_that_nest_too_deep_to_run_are_refused() {
    let nested = |depth| [format!("{}b{}c", "(?>a|".repeat(depth), ")*".repeat(depth))];
    assert!(Engine::new(&nested(30), &Config::default()).is_err());
    let engine = Engine::new(&nested(10), &Config::default()).unwrap();
    assert_eq!(count(&engine, b"ababc", false), 1);
}

#[test]
fn a_short_row_of_classes_is_compared_and_not_compiled() {
    let text = "The theme; the é-th. ".repeat(40) + "th";
    let tiny = Config { forced: Forced { tiny: true, ..Forced::default() }, ..Config::default() };
    for (pattern, matches, compares) in [
        ("[Tt]he", 120, true),
        ("[.;]", 80, true),
        ("é[--/]", 40, true),
        ("[Tt]he them", 40, true),
        ("[Tt]he theme", 40, false),
        ("[é ]-", 40, false),
    ] {
        let engine = Engine::new(&[pattern], &tiny).unwrap();
        (0..30).for_each(|_| assert_eq!(count(&engine, text.as_bytes(), false), matches));
        let program = engine.0.tier(Goal::Span).strategy().and_then(|it| it.program.as_ref());
        assert_eq!(matches!(program.unwrap(), Program::Sets(_)), compares, "{pattern}");
    }
}

#[test]
fn a_pattern_that_matches_at_every_end_needs_no_search() {
    for (pattern, always) in [
        ("(#.*)?$", true),
        (r"(?m)a|\s*$", true),
        (r"\b$", false),
        ("^a*$", false),
        ("(?=a)a*$", false),
    ] {
        let engine = Engine::new(&[pattern], &Config::default()).unwrap();
        READ.set(0);
        assert_eq!(engine.is_match(b"some text.", 0), always, "{pattern}");
        assert!(!always || READ.get() == 0, "{pattern}");
    }
}

/// The steps that this thread's DFAs for sweeps and for reading backward have taken to build.
fn built(engine: &Engine) -> usize {
    let (machines, semantics) =
        (&mut engine.0.pool.get().machines, Goal::Span.semantics(&engine.0.config));
    machines.backward_work(Semantics::Longest)
        + machines.forward(&engine.0, semantics, Scope::Search).0.work()
}

#[test]
fn dead_ends_of_counted_repeats_do_not_pile_up() {
    for (pattern, text, matches) in [
        ("a{1,1000}b|a", "a".repeat(1000), 1000),
        (r"\d+(?:.{0,1000}px)?", "12 ab,".repeat(500), 500),
    ] {
        let engine = Engine::new(&[pattern], &Config::default()).unwrap();
        assert_eq!(count(&engine, text.as_bytes(), false), matches);
        assert!(built(&engine) < 200_000, "{pattern}: {}", built(&engine));
    }
}

#[test]
fn a_reversed_dfa_that_never_settles_gives_way_to_attempts() {
    let letters: Vec<char> = ('а'..='я').chain([' '; 6]).collect();
    let engine = Engine::new(&[r"[\w ]{1,100}$"], &Config::default()).unwrap();
    for line in 0..300 {
        let text: String =
            (0..160).map(|at| letters[(at * at + line * at / 7 + line) % letters.len()]).collect();
        let found = engine.find(text.as_bytes(), 0, Anchor::None).unwrap();
        assert_eq!(text[found.start..].chars().count(), 100);
    }
    assert!(built(&engine) < 1_500_000, "{}", built(&engine));
}

#[test]
fn a_character_in_an_odd_case_wakes_only_the_rules_that_it_completes() {
    let patterns: Vec<String> = (0..50).map(|number| format!(r"(?i)task{number}sk \d")).collect();
    let rules = Rules::new(&Engine::new(&patterns, &Config::default()).unwrap());
    let candidates = |text: &str| rules.in_order(text.as_bytes(), <[usize]>::to_vec);
    assert_eq!(candidates("the Kelvin sign \u{212A} and ſ"), [0; 0]);
    assert_eq!(candidates("a taſ\u{212A}37ſ\u{212A} 1"), [37]);
}
