//! The page of `explain`, in headless Chromium, driven over WebDriver on a local port.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};
use starlift_study::Study;

use crate::languages::{ASSERTIONS, patterns, texts};
use crate::{DATE, SEMVER, URL, study};

const LEFT: &str = "\u{E012}";
const RIGHT: &str = "\u{E014}";

struct Browser {
    driver: Child,
    port: u16,
    /// The path of the session, once there is one.
    session: String,
}

impl Browser {
    fn start() -> Browser {
        let driver = Command::new("chromedriver").arg("--port=0").stdout(Stdio::piped()).spawn();
        let driver = driver.expect("chromedriver is not installed");
        let mut browser = Browser { driver, port: 0, session: "/session".into() };
        let lines = BufReader::new(browser.driver.stdout.as_mut().unwrap()).lines();
        let port = lines.map_while(Result::ok).find_map(|line| {
            line.split_once("successfully on port ")?.1.trim_end_matches('.').parse().ok()
        });
        browser.port = port.expect("chromedriver did not start");
        let options = json!({"args": ["--headless", "--no-sandbox", "--disable-dev-shm-usage"]});
        let wanted =
            json!({"goog:chromeOptions": options, "goog:loggingPrefs": {"browser": "ALL"}});
        let session = browser.post("", json!({"capabilities": {"alwaysMatch": wanted}}));
        browser.session += &format!("/{}", session["sessionId"].as_str().unwrap());
        browser
    }

    fn request(&self, method: &str, path: &str, body: &str) -> std::io::Result<Value> {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port))?;
        let head = format!("{method} {}{path} HTTP/1.1\r\nHost: localhost\r\n", self.session);
        stream
            .write_all(format!("{head}Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
        let mut reply = BufReader::new(stream);
        let headers = reply.by_ref().lines().map_while(Result::ok).take_while(|h| !h.is_empty());
        let length =
            |h: String| h.to_lowercase().strip_prefix("content-length:")?.trim().parse().ok();
        let length = headers.filter_map(length).last().unwrap_or(0);
        Ok(serde_json::from_reader(reply.take(length))?)
    }

    fn post(&self, path: &str, body: Value) -> Value {
        let value = self.request("POST", path, &body.to_string()).unwrap()["value"].take();
        assert!(value.get("error").is_none(), "{path}: {value}");
        value
    }

    fn open(&self, study: &Study, text: &str) {
        self.load(&study.explain(text));
    }

    fn load(&self, page: &str) {
        let path = format!("{}/explain-{}.html", env!("CARGO_TARGET_TMPDIR"), self.port);
        std::fs::write(&path, page).unwrap();
        self.post("/url", json!({"url": format!("file://{path}")}));
    }

    fn eval(&self, expression: &str) -> Value {
        self.post("/execute/sync", json!({"script": format!("return {expression}"), "args": []}))
    }

    fn act(&self, selector: &str, action: &str, body: Value) {
        let found = self.post("/element", json!({"using": "css selector", "value": selector}));
        let id = found.as_object().unwrap().values().next().unwrap().as_str().unwrap();
        self.post(&format!("/element/{id}/{action}"), body);
    }

    fn keys(&self, selector: &str, text: &str) {
        self.act(selector, "value", json!({"text": text}));
    }

    fn emulate(&self, what: &str, params: Value) {
        self.post(
            "/goog/cdp/execute",
            json!({"cmd": format!("Emulation.{what}"), "params": params}),
        );
    }

    /// The lit states of the NFA, the DFA and the minimal DFA.
    fn live(&self) -> Value {
        self.eval(
            "['nfa', 'dfa', 'min'].map(id => [...document.querySelectorAll(`#${id} .state.live:not(.copy)`)]
                .map(state => +state.dataset.state).sort())",
        )
    }

    fn text(&self, selector: &str) -> String {
        self.eval(&format!("document.querySelector({selector:?}).textContent"))
            .as_str()
            .unwrap()
            .into()
    }

    fn status(&self) -> String {
        self.text("#status")
    }

    fn click(&self, selector: &str) {
        self.act(selector, "click", json!({}));
    }

    /// The texts of all the visible elements that `selector` finds.
    fn all(&self, selector: &str) -> Value {
        let found = format!("[...document.querySelectorAll({selector:?})]");
        self.eval(&format!(
            "{found}.filter(e => e.checkVisibility()).map(e => e.textContent.trim())"
        ))
    }

    fn screen(&self, width: u32, height: u32) {
        let metrics = json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 500});
        self.emulate("setDeviceMetricsOverride", metrics);
    }

    /// Checks that the page has loaded nothing, and has logged no error.
    fn assert_quiet(&self) {
        assert_eq!(self.eval("performance.getEntriesByType('resource').length"), 0);
        assert_eq!(self.post("/se/log", json!({"type": "browser"})), json!([]));
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = self.request("DELETE", "", "");
        let _ = self.driver.kill();
        let _ = self.driver.wait();
    }
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn the_stepper_lights_live_states_on_a_dark_phone() {
    let browser = Browser::start();
    browser.screen(360, 700);
    browser.open(&study("(a|b)*abb"), "abb");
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
    browser.emulate("setEmulatedMedia", dark);
    assert_eq!(browser.eval(ink), "rgb(228, 232, 237)");

    let awkward = "</script><img src=x>\"&😀";
    browser.open(&study(awkward), awkward);
    browser.click("#last");
    assert!(browser.status().starts_with("Accepted"));
    assert_eq!([browser.text("h1"), browser.text("mark")], [awkward; 2]);

    let order = Study::of_automaton("state,input,new state\n->*a,pay now,b\nb,ship,a").unwrap();
    browser.open(&order, "pay now, pay");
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
        let page = study(pattern).explain(text);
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
    browser.open(&study(DATE), "on 2024-03-15");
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
fn the_script_finds_the_matches_and_groups_that_regex_does() {
    let (browser, texts) = (Browser::start(), texts("aé \n", 3));
    for pattern in patterns(&format!(r"a a é (a|aé) a* (|a)+ [^a] (?s:.) (.*?) {ASSERTIONS}"), 45)
    {
        browser.open(&study(&pattern), "");
        let ours = browser.eval(&format!(
            "{}.map(text => [false, true].map(whole => simulate(data.automata.nfa, cutIntoUnits(text), whole)
                .matches.map(slots => Array.from({{length: 2 * Object.keys(data.groups).length + 2}}, (_, i) => slots[i]))))",
            json!(texts)
        ));
        let judges = [pattern.clone(), format!(r"\A(?:{pattern})\z")]
            .map(|p| regex::Regex::new(&p).unwrap());
        for (nth, text) in texts.iter().enumerate() {
            let place = |offset: usize| text[..offset].chars().count();
            let slots = |found: regex::Captures| -> Vec<_> {
                found
                    .iter()
                    .flat_map(|group| {
                        [group.map(|g| place(g.start())), group.map(|g| place(g.end()))]
                    })
                    .collect()
            };
            let expected = judges
                .each_ref()
                .map(|judge| judge.captures_iter(text).map(slots).collect::<Vec<_>>());
            assert_eq!(ours[nth], json!(expected), "{pattern:?} on {text:?}");
        }
    }
    browser.assert_quiet();
}
