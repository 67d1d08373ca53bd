//! The served page.

use serde_json::json;

use super::browser::Browser;
use super::server::Server;
use super::{CASES, matches};
use crate::program::Sandbox;

impl Browser {
    fn visit(&self, server: &Server) {
        self.go(&server.address);
        self.settle();
    }

    /// Waits for the server's answer.
    fn settle(&self) {
        self.wait_for("['', 'error'].includes(document.body.dataset.stale)");
    }

    fn edit(&self, (flags, pattern, text): (&str, &str, &str)) {
        self.click(&format!("option[value='{}']", if flags == "-i" { "" } else { flags }));
        if self.eval("document.querySelector('[value=\"-i\"]').checked") != (flags == "-i") {
            self.click("[value='-i']");
        }
        self.fill("source", pattern);
        // A text area cannot be given a CR.
        self.eval(&format!("[textBox.set({}), textBox.changed()]", json!(text)));
        self.settle();
    }
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn the_matches_follow_the_pattern_the_flags_and_the_text() {
    let (browser, server) = (Browser::start(), Server::start(&Sandbox::new(), &[]));
    browser.visit(&server);
    for case in CASES {
        browser.edit(case);
        assert_eq!(browser.matches(), matches(case), "{case:?}");
    }
    for notation in browser
        .eval("[...document.querySelectorAll('option')].map(o => o.value)")
        .as_array()
        .unwrap()
    {
        let notation = notation.as_str().unwrap();
        browser.edit((
            notation,
            if notation == "--automaton" { "state a\n->p q\n*q -" } else { "a" },
            "a",
        ));
        browser.click("#last");
        assert_eq!(
            browser.all("#status.accepted").as_array().unwrap().len(),
            1,
            "{notation}: {}",
            browser.text("#error")
        );
    }
    browser.assert_no_errors();
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn every_stage_follows_and_the_page_can_be_saved() {
    let sandbox = Sandbox::new();
    let (browser, server) =
        (Browser::start(), Server::start(&sandbox, &["-P", "-i", "ab", "xABc"]));
    browser.screen(1440, 900);
    browser.visit(&server);
    assert_eq!(browser.all("mark"), json!(["AB"]));
    let stages =
        || ["#ast", "#nfa", "#min", "#plan", "#asm"].map(|id| browser.text(&format!("{id} pre")));
    let before = stages();
    browser.click("nav [href='#plan']");
    let top = browser.rectangle("#plan").1;
    assert!(top >= browser.rectangle("#editor").3);

    browser.keys("#source", "(");
    browser.settle();
    assert!(browser.text("#error").contains("ab("));
    assert_eq!((browser.all("mark"), browser.status()), (json!([]), String::new()));
    browser.keys("#source", "c|d)+");
    browser.settle();
    assert_eq!((browser.all("mark"), browser.all("#error")), (json!(["ABc"]), json!([])));
    assert!(stages().iter().zip(before).all(|(now, before)| *now != before));
    assert!(browser.rectangle("#plan").1 < 450.0, "the stage has left the view");

    browser.post("/refresh", json!({}));
    browser.settle();
    assert_eq!(browser.all("mark"), json!(["ABc"]));
    browser.devtools(
        "Browser.setDownloadBehavior",
        json!({"behavior": "allow", "downloadPath": sandbox.path("")}),
    );
    browser.click("#save");
    browser.poll(|| sandbox.path("starlift.html").exists());
    browser.assert_no_errors();

    drop(server);
    browser.keys("#text", "!");
    browser.settle();
    assert!(browser.text("#error").contains("still running?") && browser.all("mark") == json!([]));
    browser.load(&sandbox.read("starlift.html"));
    assert_eq!(browser.all("mark"), json!(["ABc"]));
    assert_eq!(browser.text("#command"), "starlift explain --dialect=pcre -i 'ab(c|d)+' xABc");
    assert_eq!(browser.eval("performance.getEntriesByType('resource').length"), 0);
}
