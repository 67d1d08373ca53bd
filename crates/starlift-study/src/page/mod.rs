//! The page of `explain`: one HTML file that loads nothing.
//!
//! It opens with what the pattern means, goes on to the stepper and its automata, and ends with the
//! compiler's other stages. Whatever comes from the user is escaped where it enters the page. A
//! stage that fails or is too large leaves a line that says why, and the rest goes on.

mod data;
mod overview;
mod stages;

use starlift_syntax::internal::visible;

use self::data::Data;
use self::stages::Sections;
use crate::Error;
use crate::draw::xml_escape;
use crate::subject::Subject;

/// The most bytes of the pattern in the page's title.
const MAX_TITLE: usize = 400;

/// The script's files share one scope, and the last one starts it.
const SCRIPT: [&str; 8] = [
    include_str!("script/data.js"),
    include_str!("script/simulate.js"),
    include_str!("script/nearby.js"),
    include_str!("script/zoom.js"),
    include_str!("script/figures.js"),
    include_str!("script/pointing.js"),
    include_str!("script/matches.js"),
    include_str!("script/stepper.js"),
];

pub fn page(subject: &Subject, text: &str) -> String {
    let written = subject.written().ok();
    let title = written.as_ref().map_or("automaton".into(), |written| {
        let cut = written.source.floor_char_boundary(MAX_TITLE);
        xml_escape(&visible(&written.source[..cut]))
            + if cut < written.source.len() { "…" } else { "" }
    });
    let pattern = written.as_ref().and_then(overview::pointable).unwrap_or_else(|| title.clone());

    let mut data = Data::new(subject, written.as_ref(), text);
    let mut automata = Sections::default();
    automata.automata(subject, &mut data);
    let mut inside = Sections::default();
    if let Ok(pattern) = subject.pattern() {
        inside.front_end(subject, pattern);
        inside.back_end(pattern, subject, &mut data);
    }
    let meaning = overview::overview(subject, written.as_ref(), data.can_step());
    let stepper = match data.can_step() {
        true => stepper(written.is_some().then_some(&pattern)),
        false => "<p class=\"skipped\">The NFA is too large for the stepper.</p>\n".into(),
    };
    let (style, script, data) = (include_str!("style.css"), SCRIPT.concat(), data.to_json());
    let links = format!("<a href=\"#automata\">Stepper</a>{}{}", automata.links, inside.links);
    let (automata, inside) = (automata.body, inside.body);
    format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{title} · starlift</title>
<style>
{style}</style>
<nav>{links}</nav>
<h1><code class="pattern">{pattern}</code></h1>
{meaning}<div id="automata">
{stepper}{automata}</div>
{inside}<script type="application/json" id="data">{data}</script>
<script>
"use strict";
{script}</script>
</html>
"#
    )
}

/// The stepper's controls. They stay in view above the automata, so they repeat the pattern.
fn stepper(pattern: Option<&String>) -> String {
    let pattern = pattern
        .map_or(String::new(), |html| format!("<code class=\"pattern\" id=\"echo\">{html}</code>"));
    format!(
        r#"<div id="stepper">
<div class="controls">
<span class="joined" id="modes"><button id="mode-search">Search</button><button id="mode-whole">Whole text</button></span>
<span class="joined"><button id="first" aria-label="To the start">⇤</button><button id="back" aria-label="Step back">←</button><button id="forward" aria-label="Step forward">→</button><button id="last" aria-label="To the end">⇥</button></span>
{pattern}</div>
<div id="tape"></div>
<p id="status" aria-live="polite"></p>
</div>
"#
    )
}

fn skipped(error: &Error) -> String {
    format!("<p class=\"skipped\">Not shown: {}.</p>\n", xml_escape(&error.to_string()))
}
