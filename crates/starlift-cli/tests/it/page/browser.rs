//! Headless Chromium, driven over WebDriver on a local port.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::program::starlift;

pub const LEFT: &str = "\u{E012}";
pub const RIGHT: &str = "\u{E014}";
pub const ENTER: &str = "\u{E007}";

pub struct Browser {
    driver: Child,
    port: u16,
    /// The path of the session, once there is one.
    session: String,
}

impl Browser {
    pub fn start() -> Browser {
        let driver = Command::new("chromedriver").arg("--port=0").stdout(Stdio::piped()).spawn();
        let driver = driver.expect("chromedriver is not installed");
        let mut browser = Browser { driver, port: 0, session: "/session".into() };
        let lines = BufReader::new(browser.driver.stdout.as_mut().unwrap()).lines();
        let port = lines.map_while(Result::ok).find_map(|line| {
            line.split_once("successfully on port ")?.1.trim_end_matches('.').parse().ok()
        });
        browser.port = port.expect("chromedriver did not start");
        let quiet =
            ["--disable-background-networking", "--disable-component-update", "--disable-sync"];
        let mut flags = [&["--headless", "--disable-dev-shm-usage"][..], &quiet].concat();
        // Chromium has no sandbox for root.
        let is_root = Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n");
        flags.extend(is_root.then_some("--no-sandbox"));
        let options = json!({"args": flags});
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

    pub fn post(&self, path: &str, body: Value) -> Value {
        let value = self.request("POST", path, &body.to_string()).unwrap()["value"].take();
        assert!(value.get("error").is_none(), "{path}: {value}");
        value
    }

    /// Opens the page of `starlift explain` with these arguments.
    pub fn open(&self, args: &[&str]) {
        let run = starlift(&[&["explain"], args].concat());
        assert_eq!(run.status, 0, "{}", run.stderr);
        self.load(&run.stdout);
    }

    pub fn go(&self, address: &str) {
        self.post("/url", json!({"url": address}));
    }

    pub fn load(&self, page: &str) {
        let path = format!("{}/explain-{}.html", env!("CARGO_TARGET_TMPDIR"), self.port);
        std::fs::write(&path, page).unwrap();
        self.go(&format!("file://{path}"));
    }

    pub fn eval(&self, expression: &str) -> Value {
        self.post("/execute/sync", json!({"script": format!("return {expression}"), "args": []}))
    }

    pub fn act(&self, selector: &str, action: &str, body: Value) {
        let found = self.post("/element", json!({"using": "css selector", "value": selector}));
        let id = found.as_object().unwrap().values().next().unwrap().as_str().unwrap();
        self.post(&format!("/element/{id}/{action}"), body);
    }

    pub fn keys(&self, selector: &str, text: &str) {
        self.act(selector, "value", json!({"text": text}));
    }

    /// Replaces what a text area holds, as pasting would.
    pub fn fill(&self, id: &str, text: &str) {
        let area = format!("document.getElementById('{id}')");
        self.eval(&format!(
            "[{area}.value = {}, {area}.dispatchEvent(new Event('input'))]",
            json!(text)
        ));
    }

    pub fn devtools(&self, command: &str, params: Value) {
        self.post("/goog/cdp/execute", json!({"cmd": command, "params": params}));
    }

    /// Waits until `is_done`, and gives up after two minutes.
    pub fn poll(&self, is_done: impl Fn() -> bool) {
        let pause = || std::thread::sleep(std::time::Duration::from_millis(30));
        assert!((0..4000).any(|_| is_done() || (pause(), false).1), "{}", self.status());
    }

    pub fn wait_for(&self, condition: &str) {
        self.poll(|| self.eval(condition) == true);
    }

    /// The left, top, right and bottom of an element on the screen.
    pub fn rectangle(&self, selector: &str) -> (f64, f64, f64, f64) {
        let sides =
            self.eval(&format!("document.querySelector({selector:?}).getBoundingClientRect()"));
        ["left", "top", "right", "bottom"].map(|side| sides[side].as_f64().unwrap()).into()
    }

    /// The text and the bytes that are shown for each match and each of its groups.
    pub fn matches(&self) -> Value {
        self.eval(
            "[...document.querySelectorAll('#matches li')].map(item => [item, ...item.querySelectorAll('.group')]
                .map(part => [part.querySelector(':scope > code')?.textContent ?? '',
                    part === item ? item.querySelector('small').textContent : part.title]))",
        )
    }

    /// The lit states of the NFA, the DFA and the minimal DFA.
    pub fn live(&self) -> Value {
        self.eval(
            "['nfa', 'dfa', 'min'].map(id => [...document.querySelectorAll(`#${id} .state.live:not(.copy)`)]
                .map(state => +state.dataset.state).sort())",
        )
    }

    pub fn text(&self, selector: &str) -> String {
        self.eval(&format!("document.querySelector({selector:?}).textContent"))
            .as_str()
            .unwrap()
            .into()
    }

    pub fn status(&self) -> String {
        self.text("#status")
    }

    pub fn click(&self, selector: &str) {
        self.act(selector, "click", json!({}));
    }

    /// The texts of all the visible elements that `selector` finds.
    pub fn all(&self, selector: &str) -> Value {
        let found = format!("[...document.querySelectorAll({selector:?})]");
        self.eval(&format!(
            "{found}.filter(e => e.checkVisibility()).map(e => e.textContent.trim())"
        ))
    }

    pub fn screen(&self, width: u32, height: u32) {
        let metrics = json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 500});
        self.devtools("Emulation.setDeviceMetricsOverride", metrics);
    }

    /// Checks that the page has loaded nothing, and has logged no error.
    pub fn assert_quiet(&self) {
        assert_eq!(self.eval("performance.getEntriesByType('resource').length"), 0);
        self.assert_no_errors();
    }

    pub fn assert_no_errors(&self) {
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
