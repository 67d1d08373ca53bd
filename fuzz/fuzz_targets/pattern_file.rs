//! The input is the text of a file of `name = pattern` lines, which is also read as a lexer.

#![no_main]

use libfuzzer_sys::fuzz_target;
use starlift_codegen::rust::File;
use starlift_codegen::{Matcher, Source, Text, c, definitions, rules};

fuzz_target!(|text: &str| {
    let lines = 1..=text.split(['\n', '\r']).count();
    match rules(text) {
        Ok(rules) => {
            let (count, rules) = (rules.len(), rules.into_iter().map(|(_, rule)| rule).collect());
            if let Err(fault) = File::new(Text::Str).add_lexer("Token", rules) {
                assert!(fault.rule.is_none_or(|rule| rule < count));
            }
        }
        Err(error) => assert!(lines.contains(&error.line)),
    }
    let all = match definitions(text) {
        Ok(all) => all,
        Err(error) => return assert!(lines.contains(&error.line)),
    };
    let mut file = File::new(Text::Str);
    for (line, definition) in all {
        let (name, pattern) = (definition.name(), definition.pattern());
        assert!(lines.contains(&line));
        assert_eq!(definitions(&format!("{name} = {pattern}")), Ok(vec![(1, definition.clone())]));
        _ = file.add(&definition);
        if let Ok(matcher) = Source::new(pattern, Text::Bytes).and_then(Matcher::new) {
            let header = c::header(&[(name, matcher)]).unwrap();
            // The preamble and the pattern are the only comments.
            assert_eq!((header.matches("/*").count(), header.matches("*/").count()), (2, 2));
            assert!(header.is_ascii() && !header.contains("??/"));
        }
    }
});
