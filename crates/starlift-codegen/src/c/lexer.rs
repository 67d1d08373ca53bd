//! The two functions of a lexer.

use super::array;
use super::automaton::body;
use super::header::{TEXT, lexer_prototypes};
use crate::Lexer;
use crate::code::{Code, line};
use crate::lexer::{Dictionary, Keywords, Lookups};

pub(super) fn define(code: &mut Code, name: &str, lexer: &Lexer) {
    let Lookups { keywords, bytes } = &lexer.lookups;
    keywords.iter().for_each(|keywords| keyword_function(code, name, keywords));
    bytes
        .iter()
        .for_each(|bytes| array(code, "uint16_t", &format!("{name}_bytes_"), &bytes.tokens));
    for (id, automaton) in &lexer.questions {
        line!(code, "static int {name}_{id}_({TEXT}, size_t at) {{");
        body(code, name, automaton, None);
        line!(code, "return end != STARLIFT_NONE_;\n}}\n");
    }
    if let Some(dictionary) = &lexer.dictionary {
        return with_dictionary(code, name, lexer, dictionary);
    }
    let [next, scan] = lexer_prototypes(name);
    // The automaton has a variable `end` of its own.
    line!(code, "{} {{", next.replace("*end", "*after"));
    function(code, name, lexer, Entry::Next);
    line!(code, "}}\n\n{scan} {{");
    if lexer.rules.iter().any(|rule| rule.is_skipped()) {
        line!(code, "again:");
        function(code, name, lexer, Entry::Scan);
    } else {
        line!(
            code,
            "span[0] = from < len ? from : len;\nreturn {name}_next(text, len, from, span + 1);"
        );
    }
    line!(code, "}}");
}

/// The automaton is a function of its own, whose token the dictionary may improve on.
fn with_dictionary(code: &mut Code, name: &str, lexer: &Lexer, dictionary: &Dictionary) {
    let [next, scan] = lexer_prototypes(name);
    line!(code, "static int {name}_automaton_({TEXT}, size_t from, size_t *after) {{");
    function(code, name, lexer, Entry::Next);
    line!(code, "}}\n\n{next} {{");
    array(code, "uint8_t", "classes", dictionary.classes);
    array(code, "uint16_t", "cells", dictionary.cells.as_flattened());
    let skipped = lexer.rules.iter().enumerate().filter(|rule| rule.1.is_skipped());
    let skipped: Vec<_> = skipped.map(|(rule, _)| format!("token == {rule}")).collect();
    line!(
        code,
        "int token = {name}_automaton_(text, len, from, end);
        size_t base = {}, word_end = 0;
        unsigned word = 0;
        while (from < len) {{
            unsigned kind = classes[text[from++]];
            const uint16_t *cell = cells + 3 * (base + kind);
            if (cell[0] != kind) break;
            base = cell[1];
            if (cell[2] != {}u) {{ word = cell[2]; word_end = from; }}
        }}
        /* A word has at least two bytes, so it is longer than an error. */
        if (word_end > *end || (word_end == *end && (int)word < token)) {{ *end = word_end; return (int)word; }}
        return token;
        }}

        {scan} {{
            int token;
            do {{
                span[0] = from < len ? from : len;
                token = {name}_next(text, len, from, span + 1);
                from = span[1];
            }} while ({});
            return token;
        }}",
        dictionary.start,
        Dictionary::NONE,
        if skipped.is_empty() { "0".into() } else { skipped.join(" || ") },
    );
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Entry {
    Next,
    /// Has a copy of the automaton, in which a skipped token leads straight back to the start.
    Scan,
}

fn function(code: &mut Code, name: &str, lexer: &Lexer, entry: Entry) {
    let report = |start: &str, end: &str| match entry {
        Entry::Next => format!("*after = {end};"),
        Entry::Scan => format!("span[0] = {start}; span[1] = {end};"),
    };
    // What to do for a rule, unless that is to return its number.
    let special = |rule: usize, end: &str| {
        let token = match &lexer.lookups {
            _ if entry == Entry::Scan && lexer.rules[rule].is_skipped() => {
                return Some(format!("from = {end}; goto again;"));
            }
            Lookups { keywords: Some(keywords), .. } if keywords.host == rule => {
                format!("{name}_keyword_(text, len, from, {end} - from)")
            }
            Lookups { bytes: Some(bytes), .. } if bytes.host == rule => {
                format!("{name}_bytes_[text[from]]")
            }
            _ => return None,
        };
        Some(format!("{} return {token};", report("from", end)))
    };
    line!(code, "if (from >= len) {{ {} return {name}_END; }}", report("len", "len"));
    line!(code, "size_t at = from;\nint pattern = {name}_ERROR;");
    let plain = |rule| format!("{} return {rule};", report("from", "at"));
    body(
        code,
        name,
        &lexer.automaton,
        Some(&|rule| special(rule, "at").unwrap_or_else(|| plain(rule))),
    );
    for rule in 0..lexer.rules.len() {
        special(rule, "end").inspect(|action| line!(code, "if (pattern == {rule}) {{ {action} }}"));
    }
    line!(code, "{}\nreturn pattern;", report("from", "end == STARLIFT_NONE_ ? from + 1 : end"));
}

/// Writes `NAME_keyword_`, which gives the token of the `size` bytes at `from` without a branch
/// that depends on them.
fn keyword_function(code: &mut Code, name: &str, keywords: &Keywords) {
    let Keywords { host, multiplier, index, entries } = keywords;
    line!(code, "static inline int {name}_keyword_({TEXT}, size_t from, size_t size) {{");
    array(code, "uint8_t", "places", index);
    array(code, "uint64_t", "words", entries.iter().map(|entry| format!("{:#x}u", entry.word)));
    array(code, "uint8_t", "sizes", entries.iter().map(|entry| entry.len));
    array(code, "uint16_t", "tokens", entries.iter().map(|entry| entry.token));
    line!(
        code,
        "uint64_t word = 0;
        size_t entry;
        if (len - from >= 8) word = STARLIFT_LOAD8_(text + from);
        else while (len > from) word = word << 8 | text[--len];
        word &= UINT64_MAX >> (64 - 8 * (size < 8 ? size : 8));
        entry = places[word * {multiplier:#x}u >> {}];
        return {host} + (((words[entry] ^ word) | (sizes[entry] ^ size)) == 0) * ((int)tokens[entry] - {host});
        }}
        ",
        keywords.shift()
    );
}
