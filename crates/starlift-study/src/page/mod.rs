//! The page of `explain`. A saved one is one HTML file that loads nothing. A live one is the same frame
//! with an editor, and asks its server for the contents.
//!
//! It opens with what the pattern means, goes on to the stepper and its automata, and ends with the
//! compiler's other stages. Whatever comes from the user is escaped where it enters the page. A
//! stage that fails or is too large leaves a line that says why, and the rest goes on.
//!
//! Matches come from the engine alone. The script only steps through the automata, with no priorities,
//! which tells whether a text matches and never which match is found.

mod data;
mod findings;
mod origin;
mod overview;
mod stages;

use serde::Serialize;
use serde_json::json;
use starlift_syntax::internal::visible;

use self::data::Data;
pub use self::findings::Findings;
pub use self::origin::Origin;
use self::stages::Sections;
use crate::Error;
use crate::draw::xml_escape;
use crate::subject::Subject;

/// The most bytes of the pattern in the page's title.
const MAX_TITLE: usize = 400;

/// The script's files share one scope. `saved.js` or `live.js` follows them, and starts it.
const SCRIPT: [&str; 11] = [
    include_str!("script/data.js"),
    include_str!("script/simulate.js"),
    include_str!("script/attempts.js"),
    include_str!("script/nearby.js"),
    include_str!("script/zoom.js"),
    include_str!("script/figures.js"),
    include_str!("script/pointing.js"),
    include_str!("script/matches.js"),
    include_str!("script/status.js"),
    include_str!("script/stepper.js"),
    include_str!("script/typing.js"),
];

/// All of a page that depends on its subject, and not on its text.
#[derive(Debug, Default, Serialize)]
pub struct Contents {
    title: String,
    slots: Slots,
    data: Data,
}

/// The HTML for the elements with these ids.
#[derive(Debug, Default, Serialize)]
struct Slots {
    links: String,
    overview: String,
    reading: String,
    echo: String,
    machines: String,
    inside: String,
}

impl Contents {
    pub(crate) fn new(subject: &Subject, notes: &[String]) -> Contents {
        let written = subject.written().ok();
        let title = written.as_ref().map_or("automaton".into(), |written| {
            let cut = written.source.floor_char_boundary(MAX_TITLE);
            visible(&written.source[..cut]) + if cut < written.source.len() { "…" } else { "" }
        });
        let pattern =
            written.as_ref().and_then(overview::pointable).unwrap_or_else(|| xml_escape(&title));

        let mut data = Data::new(subject, written.as_ref());
        let mut automata = Sections::default();
        automata.automata(subject, &mut data);
        let mut inside = Sections::default();
        if let Ok(pattern) = subject.pattern() {
            inside.front_end(subject, pattern);
            inside.back_end(pattern, subject, &mut data);
        }
        let warnings = subject.warnings.iter().chain(notes);
        let warnings = warnings
            .map(|doubt| format!("<p class=\"skipped\">Warning: {}.</p>\n", xml_escape(doubt)));
        let slots = Slots {
            links: format!("<a href=\"#automata\">Stepper</a>{}{}", automata.links, inside.links),
            overview: format!(
                "<h1><code class=\"pattern\">{pattern}</code></h1>\n{}{}",
                warnings.collect::<String>(),
                written.as_ref().map(overview::diagram).unwrap_or_default()
            ),
            reading: written.as_ref().map(overview::reading).unwrap_or_default(),
            echo: written.as_ref().map(|_| pattern).unwrap_or_default(),
            machines: automata.body,
            inside: inside.body,
        };
        Contents { title: title + " · starlift", slots, data }
    }
}

/// `None` for a subject that is not searched with.
pub fn findings(subject: &Subject, text: &str) -> Option<Findings> {
    subject.searchable().map(|pattern| Findings::new(pattern, text))
}

/// The page as one file.
pub fn saved(subject: &Subject, text: &str, origin: &Origin) -> String {
    let (contents, command) = (Contents::new(subject, &origin.notes), origin.command(text));
    let start = json!({"data": contents.data, "text": text, "findings": findings(subject, text)});
    let foot = format!(
        "<footer id=\"origin\"><p>This page was made by the command below. With <code>--serve</code> after \
         <code>explain</code>, the pattern can be edited too.</p><pre id=\"command\">{}</pre></footer>\n",
        xml_escape(&command)
    );
    frame(&contents, ["", &foot], "", &start, include_str!("script/saved.js"))
}

/// The page that edits `source`, a pattern or an automaton's text. It posts to `answer` beside
/// its own address, as `script/live.js` describes.
pub fn live(source: &str, flags: &[String], text: &str) -> String {
    let contents = Contents { title: "starlift".into(), ..Contents::default() };
    let start = json!({"source": source, "flags": flags, "text": text});
    frame(
        &contents,
        [include_str!("editor.html"), ""],
        "; connect-src 'self'",
        &start,
        include_str!("script/live.js"),
    )
}

fn frame(
    contents: &Contents,
    [editor, foot]: [&str; 2],
    allowed: &str,
    start: &serde_json::Value,
    main: &str,
) -> String {
    let Slots { links, overview, reading, echo, machines, inside } = &contents.slots;
    let (title, style, script) =
        (xml_escape(&contents.title), include_str!("style.css"), SCRIPT.concat());
    // In JSON `<` occurs only inside strings, where its escape keeps it from ending the element.
    let start = start.to_string().replace('<', r"\u003c");
    format!(
        r##"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'{allowed}">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>
{style}</style>
<nav id="links">{links}</nav>
{editor}<div id="overview">{overview}</div>
<div class="columns">
<section id="reading">{reading}</section>
<section id="trial">
<h2><label for="text">Text</label> <small id="count"></small> <label id="line-ends" hidden><input id="crlf" type="checkbox" autocomplete="off"> CRLF</label></h2>
<textarea id="text" rows="1" placeholder="Type a text" spellcheck="false" autocapitalize="off" autocomplete="off"></textarea>
<p id="unsearched" class="about" hidden>This page holds the matches of one text. The stepper takes any, and <a href="#origin"><code>--serve</code></a> finds its matches too. <button id="restore">Back to the first text</button></p>
<div id="found"><div id="marked" hidden></div><ol id="matches"></ol><ul id="misses"></ul></div>
</section>
</div>
<div id="automata">
<div id="stepper">
<div class="controls">
<span class="joined" id="modes"><button id="mode-search">Search</button><button id="mode-whole">Whole text</button></span>
<span class="joined"><button id="first" aria-label="To the start">⇤</button><button id="back" aria-label="Step back">←</button><button id="forward" aria-label="Step forward">→</button><button id="last" aria-label="To the end">⇥</button></span>
<code class="pattern" id="echo">{echo}</code></div>
<div id="tape"></div>
<p id="status" aria-live="polite"></p>
</div>
<div id="machines">{machines}</div>
</div>
<div id="inside">{inside}</div>
{foot}<script type="application/json" id="start">{start}</script>
<script>
"use strict";
{script}{main}</script>
</html>
"##
    )
}

fn skipped(error: &Error) -> String {
    format!("<p class=\"skipped\">Not shown: {}.</p>\n", xml_escape(&error.to_string()))
}
