//! The saved page.

use serde_json::{Value, json};
use starlift::{Dialect, RegexBuilder};
use starlift_study::Study;

use super::browser::{Browser, ENTER, LEFT, RIGHT};
use super::{CASES, arguments, matches};
use crate::program::{Sandbox, starlift};

const DATE: &str = r"(?<year>\d{4})-(?<month>\d{2})-(?<day>\d{2})";
const SEMVER: &str = r"^(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)(?:-([0-9A-Za-z-]+(?:\.[0-9A-Za-z-]+)*))?(?:\+([0-9A-Za-z.-]+))?$";
const URL: &str = r"https?://(www\.)?[-\w@:%.+~#=]{1,256}\.[a-z]{2,6}\b([-\w()@:%+.~#?&/=]*)";

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn the_stepper_lights_live_states_on_a_dark_phone() {
    let browser = Browser::start();
    browser.screen(360, 700);
    browser.open(&["(a|b)*abb", "abb"]);
    assert_eq!(browser.live(), json!([[0, 1, 2], [0], [0]]));
    browser.click("#mode-whole");
    browser.click("#forward");
    assert_eq!(browser.live(), json!([[0, 1, 2, 3], [1], [1]]));
    browser.keys("body", RIGHT);
    assert_eq!(browser.live(), json!([[0, 1, 2, 4], [2], [2]]));
    browser.keys("body", LEFT);
    assert_eq!(browser.status(), "Step 1 of 3: NFA {0,1,2,3}, DFA 1, minimal 1.");
    browser.keys("#text", "a");
    assert!(browser.status().starts_with("Rejected at the end: expected [ab] or a or b."));
    browser.keys("#text", "bbéa");
    let rejected = "Rejected at character 7, “é”: expected [ab] or a or the end of the text.";
    assert!(browser.status().starts_with(rejected), "{}", browser.status());
    assert_eq!(browser.live(), json!([[0, 1, 2, 5], [3], [3]]));

    let ink = "getComputedStyle(document.querySelector('#nfa svg text')).fill";
    assert_eq!(browser.eval(ink), "rgb(28, 33, 40)");
    let dark = json!({"features": [{"name": "prefers-color-scheme", "value": "dark"}]});
    browser.devtools("Emulation.setEmulatedMedia", dark);
    assert_eq!(browser.eval(ink), "rgb(228, 232, 237)");

    let awkward = "</script><img src=x>\"&😀";
    browser.open(&[awkward, awkward]);
    browser.click("#last");
    assert!(browser.status().starts_with("Accepted"));
    assert_eq!([browser.text("h1"), browser.text("mark")], [awkward; 2]);

    let order = Study::of_automaton("state,input,new state\n->*a,pay now,b\nb,ship,a").unwrap();
    browser.load(&order.explain("pay now, pay"));
    assert!(
        browser
            .status()
            .starts_with("Rejected at word 2, “pay”: expected ship. Last live: NFA {b}")
    );
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn real_patterns_fit_every_screen() {
    let browser = Browser::start();
    for (pattern, text, found) in [
        (DATE, "on 2024-03-15", "2024-03-15"),
        (SEMVER, "1.20.3-rc.1+b5", "1.20.3-rc.1+b5"),
        (URL, "see https://www.example.com/a?b=1 now", "https://www.example.com/a?b=1"),
    ] {
        let page = starlift(&["explain", pattern, text]).success();
        assert!(!page.contains("Not shown"), "{pattern}");
        for (width, height) in [(360, 700), (1440, 900)] {
            browser.screen(width, height);
            browser.load(&page);
            assert_eq!(browser.all("mark"), json!([found]));
            assert_eq!(
                browser.eval("document.documentElement.scrollWidth <= innerWidth && innerWidth"),
                width
            );
            let clipped = "[...document.querySelectorAll('.picture')].filter(p => p.scrollWidth > p.clientWidth + 1)";
            assert_eq!(browser.eval(&format!("{clipped}.length")), 0, "{pattern} at {width}");
            let top =
                browser.eval("document.getElementById('stepper').getBoundingClientRect().top");
            assert!(
                top.as_f64().unwrap() < f64::from(if width < 500 { 2 * height } else { height }),
                "{pattern}: {top}"
            );
            // However large an automaton is, its live states are drawn.
            for _ in 0..10 {
                browser.click("#forward");
            }
            let live = browser.live();
            assert!(!live.as_array().unwrap().contains(&json!([])), "{pattern}: {live}");
        }
    }
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn pointing_lights_a_part_everywhere_and_pictures_zoom() {
    let browser = Browser::start();
    browser.screen(1440, 900);
    browser.open(&[DATE, "on 2024-03-15"]);
    assert_eq!(browser.all("#matches .group"), json!(["year2024", "month03", "day15"]));
    assert!(browser.status().starts_with("Attempt from character 4, step 0"));
    browser.click("#reading li:nth-child(3)");
    assert_eq!(browser.all("h1 .lit")[0], r"(?<month>\d{2})");
    assert_eq!(browser.all("#railroad .lit text"), json!(["group 2 (month)", "2 times", "digit"]));
    assert_eq!(browser.all("#nfa .state.lit"), json!(["5", "6"]));

    let width = || {
        browser
            .eval("document.querySelector('#dfa svg').getBoundingClientRect().width")
            .as_f64()
            .unwrap()
    };
    let fitted = width();
    browser.click("#dfa [aria-label='Zoom in']");
    assert!((width() / fitted - 1.5).abs() < 0.01);
    assert_eq!(browser.eval("document.querySelector('#dfa .picture').scrollLeft > 0"), true);
    browser.click("#dfa [aria-label='Fit the width']");
    assert_eq!(width(), fitted);
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn the_matches_are_those_of_match_and_the_stepper_arrives_at_each() {
    let browser = Browser::start();
    let long = "x".repeat(1000);
    for case in CASES.into_iter().chain([("", "(.*)@(.*)", &*long)]) {
        browser.open(&arguments("explain", case)[1..]);
        let expected = matches(case);
        assert_eq!(browser.matches(), expected, "{case:?}");
        let count = expected.as_array().unwrap().len();
        if count == 0 {
            assert_eq!(browser.text("#count"), "no match");
            assert!(browser.status().starts_with("The attempt from character 1 fails at the end"));
            continue;
        }
        browser.click("#mode-search");
        browser.click("#first");
        let steps = browser.eval(
            "Array.from({length: 60}, () => [byId('status').textContent,
                stepper.steps[stepper.step].accepts, byId('forward').click()])",
        );
        let arrivals = steps
            .as_array()
            .unwrap()
            .iter()
            .filter(|step| step[0].as_str().unwrap().starts_with("Match "));
        assert_eq!(Vec::from_iter(arrivals.map(|step| &step[1])), vec![true; count], "{case:?}");
        assert!(browser.text("#status.accepted").starts_with("The search is over"), "{case:?}");
    }
    browser.assert_quiet();
}

fn random_pattern(rng: &mut fastrand::Rng, depth: usize) -> String {
    let atoms =
        ["a", "a", "é", "[^a]", "(?s:.)", r"\n", "(?:)", r"\b", "^", "$", "(?m:^)", "(?m:$)"];
    if depth == 0 {
        return atoms[rng.usize(..atoms.len())].into();
    }
    let (a, b) = (random_pattern(rng, depth - 1), random_pattern(rng, depth - 1));
    let around = ["=", "!", "<=", "<!"][rng.usize(..4)];
    match rng.usize(..8) {
        0 => a + &b,
        1 => format!("({a}|{b})"),
        2 => format!("({a})*{b}"),
        3 => format!("{a}({b})??"),
        4 => format!("(?>{a}|{b})"),
        5 => format!("(?:{a}|{b}){}", ["*+", "{1,2}+", "?+"][rng.usize(..3)]),
        _ => format!("(?{around}{a}){b}"),
    }
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn a_typed_text_gets_only_verdicts_that_the_engine_gives() {
    let (browser, rng) = (Browser::start(), &mut fastrand::Rng::with_seed(1));
    let mut texts = vec![String::new()];
    for done in 0..21 {
        texts.extend(['a', 'é', ' ', '\n'].map(|c| format!("{}{c}", texts[done])));
    }
    let (texts, mut checked) = (&texts[1..], 0);
    let cases = std::env::var("STARLIFT_CASES").map_or(45, |cases| cases.parse().unwrap());
    for case in 0..cases {
        let (flag, dialect) =
            [("default", Dialect::Default), ("pcre", Dialect::Pcre), ("python", Dialect::Python)]
                [case % 3];
        let pattern = random_pattern(rng, 1 + case / 3 % 3);
        let build = |pattern: &str| RegexBuilder::new(pattern).dialect(dialect).build();
        let (Ok(search), Ok(whole)) =
            (build(&pattern), build(&format!(r"\A(?:{pattern})(?!(?s:.))")))
        else {
            continue;
        };
        browser.open(&["--dialect", flag, &pattern]);
        // Laying the pictures out would take most of the time.
        browser.eval("document.body.hidden = true");
        let [searched, read] = ["search", "whole"].map(|mode| {
            browser.eval(&format!(
                "byId('mode-{mode}').click(), {}.map(text => {{
                    byId('text').value = text;
                    byId('text').dispatchEvent(new Event('input'));
                    const verdict = byId('status').textContent.match(/^Accepted|from .* succeeds/);
                    return (verdict?.[0] ?? byId('status').className) + byId('count').textContent + byId('found').textContent;
                }})",
                json!(texts)
            ))
        });
        for (nth, text) in texts.iter().enumerate() {
            let found = search.find(text).map_or("rejected".into(), |found| {
                match found.start() < text.len() {
                    true => format!(
                        "from character {} succeeds",
                        text[..found.start()].chars().count() + 1
                    ),
                    false => "from the end succeeds".into(),
                }
            });
            let expected =
                json!([found, if whole.is_match(text) { "Accepted" } else { "rejected" }]);
            assert_eq!(
                json!([searched[nth], read[nth]]),
                expected,
                "{pattern} of {flag} on {text:?}"
            );
        }
        checked += 1;
    }
    assert!(checked > cases / 2);
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn the_stepper_asks_in_words_and_goes_where_it_is_sent() {
    let browser = Browser::start();
    browser.open(&[r"(?<=\$)\d+(?!\d*px)", "1 $23"]);
    assert!(
        browser.status().starts_with("Attempt from character 4, step 0: Preceded by “$”? Yes.")
    );
    assert!(browser.text("#nfa svg").contains("if preceded by “$”"));
    assert!(browser.text("#search pre").contains(r"unless followed by \d*px (q"));
    browser.click("#first");
    assert!(browser.status().contains("fails at character 1, “1”. Preceded by “$”? No."));

    // The attempt from the first `a` also reads the third, and fails.
    browser.open(&["aab", "aaab\nax"]);
    browser.click("#first");
    browser.click("#tape :nth-child(2)");
    assert!(
        browser.status().starts_with("Attempt from character 2, step 1"),
        "{}",
        browser.status()
    );
    assert!(browser.text("#misses").starts_with(r#"Line 2, column 2: after "a", found "x""#));
    browser.click("#misses a");
    assert!(browser.status().starts_with("The attempt from character 6 fails at character 7"));
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn a_typed_text_keeps_its_line_ends_and_outlasts_a_reload() {
    let browser = Browser::start();
    browser.open(&["a", "a\r\nb"]);
    assert_eq!(browser.text("#command"), r"starlift explain a $'a\r\nb'");
    browser.keys("#text", &format!("{ENTER}c"));
    let state =
        || (browser.eval("byId('text').value"), browser.all("#tape span"), browser.all("mark"));
    let typed = (json!("a\nb\nc"), json!(["a", r"\r", "↵", "b", r"\r", "↵", "c"]), json!([]));
    assert_eq!(state(), typed);
    browser.post("/refresh", json!({}));
    assert_eq!(state(), typed);
    browser.go("about:blank");
    browser.post("/back", json!({}));
    assert_eq!(state(), typed);
    browser.click("#crlf");
    assert_eq!(state().1, json!(["a", "↵", "b", "↵", "c"]));
    browser.click("#restore");
    assert_eq!(state().2, json!(["a"]));

    browser.keys("#text", "x");
    browser.open(&["a", "new"]);
    assert_eq!(state().0, "new");
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn controls_stay_put_and_nothing_is_hidden_without_a_sign() {
    let browser = Browser::start();
    browser.screen(1440, 900);
    browser.open(&[DATE, &"2024-03-15 ".repeat(80)]);
    assert_eq!(browser.all("#matches li").as_array().unwrap().len(), 80);
    let button = "#nfa [aria-label='Zoom in']";
    browser.click(button);
    let (place, status) = (browser.rectangle(button), browser.status());
    browser.click(button);
    assert_eq!(browser.rectangle(button), place);
    let panned = "document.querySelector('#nfa .picture').scrollLeft";
    let before = browser.eval(panned);
    browser.keys("#nfa .picture", RIGHT);
    browser.wait_for(&format!("{panned} > {before}"));
    assert_eq!(browser.status(), status);

    browser.screen(360, 700);
    for id in ["nfa", "dfa", "min"] {
        browser.click(&format!("nav [href='#{id}']"));
        browser.poll(|| browser.rectangle(&format!("#{id} h2")).1 < 400.0);
        assert!(
            browser.rectangle(&format!("#{id} h2")).1 >= browser.rectangle("#stepper").3,
            "{id}"
        );
    }
    browser.open(&["a", &"a".repeat(1200)]);
    assert_eq!(
        browser.all("#matches .more"),
        json!(["… and 200 more, which starlift match lists"])
    );
    browser.assert_quiet();
}

#[cfg(unix)]
#[test]
fn the_command_that_a_page_names_makes_it_again() {
    let start = |page: &str| -> Value {
        let json = page.split_once("id=\"start\">").unwrap().1.split_once("</script>").unwrap().0;
        serde_json::from_str(json).unwrap()
    };
    let page = starlift(&["explain", "-wiP", "--", "-'(a)$", "$(x) -'A\n"]).success();
    let command = page.split_once("id=\"command\">").unwrap().1.split_once("</pre>").unwrap().0;
    assert_eq!(start(&Sandbox::new().shell(command).success()), start(&page));
    assert_eq!(start(&page)["findings"]["matches"], json!([[[5, 8], [7, 8]]]));
    Sandbox::new()
        .file("f", "state a\n->*p p")
        .run(&["explain", "--automaton", "f", "-o", "f"])
        .fails_with("would replace f");
}
