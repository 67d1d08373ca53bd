//! The hook by which a host language stops a long search, or runs its own code during one.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Once;

use fastrand::Rng;
use starlift::internal::Forced;
use starlift::internal::engine::interrupt;
use starlift::{EngineKind, Regex, RegexBuilder};

type Action = Box<dyn FnMut()>;

thread_local! {
    /// What the hook does on this thread. It is taken out while it runs.
    static ACTION: Cell<Option<Action>> = const { Cell::new(None) };
}

fn with_hook<T>(action: impl FnMut() + 'static, search: impl FnOnce() -> T) -> T {
    static SET: Once = Once::new();
    SET.call_once(|| {
        interrupt::set_hook(|_| {
            if let Ok(Some(mut action)) = ACTION.try_with(Cell::take) {
                action();
                ACTION.set(Some(action));
            }
        })
    });
    ACTION.set(Some(Box::new(action)));
    let result = search();
    ACTION.take();
    result
}

/// A regex and a text for each slow loop.
fn slow_searches() -> Vec<(Regex, String)> {
    let mut rng = Rng::with_seed(0);
    let letters = String::from_iter((0..3000).map(|_| rng.choice(['a', 'b']).unwrap())) + "c";
    let on = |tier, pattern: &str| {
        let forced = Forced { tier: Some(tier), ..Forced::default() };
        RegexBuilder::new(pattern).forced(forced).build().unwrap()
    };
    vec![
        // New states, threads, failed attempts of a program, questions, groups in a second pass and in
        // one, and a walk with no new state.
        (on(EngineKind::LazyDfa, "a[ab]{30}[^ab]"), letters.clone()),
        (on(EngineKind::Nfa, "a[ab]{30}[^ab]"), letters.clone()),
        (on(EngineKind::Table, "(?:a|bb?)+[^ab]{2}|c"), letters.repeat(200)),
        (on(EngineKind::LazyDfa, r"^(?:.(?:\b|\B))*$"), "жук ".repeat(1000)),
        (
            on(EngineKind::LazyDfa, &format!("^(?:(a)|(b))*c{}", "(x)?".repeat(300))),
            "ab".repeat(3000) + "c",
        ),
        (on(EngineKind::LazyDfa, "^(?:(a)|(b))*c"), "ab".repeat(2 << 20) + "c"),
        (on(EngineKind::LazyDfa, "^(?:ab)*$"), "ab".repeat(2 << 20)),
    ]
}

fn spans(regex: &Regex, text: &str) -> Vec<Option<(usize, usize)>> {
    if regex.captures_len() == 1 {
        return regex.find_iter(text).map(|m| Some((m.start(), m.end()))).collect();
    }
    let groups = regex.captures(text).unwrap();
    groups.iter().map(|group| group.map(|m| (m.start(), m.end()))).collect()
}

#[test]
fn a_hook_can_stop_each_slow_loop_and_the_regex_works_on() {
    for (regex, text) in slow_searches() {
        // The first search has built the states that are few, so those polls are not what stops the second.
        let (expected, mut polls) = (spans(&regex, &text), 0);
        let stop = move || {
            polls += 1;
            if polls == 3 {
                resume_unwind(Box::new("stop"));
            }
        };
        let outcome = with_hook(stop, || catch_unwind(AssertUnwindSafe(|| spans(&regex, &text))));
        assert!(outcome.is_err_and(|payload| payload.downcast_ref() == Some(&"stop")), "{regex}");
        assert_eq!(spans(&regex, &text), expected, "{regex}");
    }
}

#[test]
fn a_search_goes_on_after_a_hook_that_uses_the_same_regex() {
    for ((regex, text), (twin, _)) in slow_searches().into_iter().zip(slow_searches()) {
        let other = format!("{}c", "ab".repeat(20)) + "жук ";
        let (inner, expected) = (regex.clone(), twin.find(&other).map(|m| m.range()));
        let search = move || assert_eq!(inner.find(&other).map(|m| m.range()), expected);
        assert_eq!(with_hook(search, || spans(&regex, &text)), spans(&twin, &text), "{regex}");
    }
}
