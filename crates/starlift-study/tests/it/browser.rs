//! The page of `explain`, in headless Chromium, driven over WebDriver on a local port.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::study;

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

    fn open(&self, pattern: &str, text: &str) {
        let path = format!("{}/explain.html", env!("CARGO_TARGET_TMPDIR"));
        std::fs::write(&path, study(pattern).explain(text)).unwrap();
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
            "['nfa', 'dfa', 'min'].map(id => [...document.querySelectorAll(`#${id} .state.live`)]
                .map(state => +state.dataset.state))",
        )
    }

    fn status(&self) -> String {
        self.eval("document.getElementById('status').textContent").as_str().unwrap().into()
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
    let phone = json!({"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": true});
    browser.emulate("setDeviceMetricsOverride", phone);
    browser.open("(a|b)*abb", "ab");
    assert_eq!(browser.live(), json!([[0, 1, 2], [0], [0]]));
    browser.act("#forward", "click", json!({}));
    assert_eq!(browser.live(), json!([[0, 1, 2, 3], [1], [1]]));
    browser.keys("body", RIGHT);
    assert_eq!(browser.live(), json!([[0, 1, 2, 4], [2], [2]]));
    assert!(browser.status().starts_with("Rejected at the end: expected [ab]"));
    browser.keys("body", LEFT);
    assert!(browser.status().starts_with("Step 1 of 2"));
    browser.keys("#text", "b");
    assert!(browser.status().starts_with("Accepted"));
    browser.keys("#text", "éa");
    assert_eq!(
        browser.status(),
        "Rejected at character 4, é: expected [ab] or the end of the text."
    );
    assert_eq!(browser.live(), json!([[], [], []]));

    assert_eq!(browser.eval("document.documentElement.scrollWidth"), 360);
    let ink = "getComputedStyle(document.querySelector('svg text')).fill";
    assert_eq!(browser.eval(ink), "rgb(28, 33, 40)");
    let dark = json!({"features": [{"name": "prefers-color-scheme", "value": "dark"}]});
    browser.emulate("setEmulatedMedia", dark);
    assert_eq!(browser.eval(ink), "rgb(228, 232, 237)");

    let awkward = "</script><img src=x>\"&😀";
    browser.open(awkward, awkward);
    browser.act("#last", "click", json!({}));
    assert!(browser.status().starts_with("Accepted"));
    assert_eq!(browser.eval("document.querySelector('h1').textContent"), awkward);
    assert_eq!(browser.eval("performance.getEntriesByType('resource').length"), 0);
    assert_eq!(browser.post("/se/log", json!({"type": "browser"})), json!([]));
}
