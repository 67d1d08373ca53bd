//! A matcher type: a unit struct with its methods, and a struct of its named groups.

use starlift_runtime::aot::simulate::Goal;

use super::automaton::function;
use super::constants::{self, optional};
use super::literal::length;
use crate::code::{Code, Home, line};
use crate::matcher::function_name;
use crate::{Error, Matcher, Source, Text, groups};

/// Reserved in some edition, and so written as raw identifiers.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";
const NEVER_IDENTIFIERS: [&str; 5] = ["_", "crate", "self", "Self", "super"];
/// The names of `rt::scope` that a type could have. Generated code could not refer to that type.
const PRELUDE: &str = "Clone Iterator None Option Some bool str u8 u16 usize";
/// Open at its end, for more traits.
pub(super) const DERIVE: &str = "\
    #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash)]
    #[derive(::core::cmp::PartialEq, ::core::cmp::Eq";

/// The source code of a matcher type.
#[derive(Debug)]
pub struct Declaration {
    /// The unit struct, without documentation.
    pub matcher: String,
    /// The struct of the named groups, if there are any.
    pub captures: Option<String>,
    /// Items for an anonymous constant in which `rt` is imported.
    pub implementation: String,
}

/// A named group.
struct Field {
    name: String,
    index: usize,
    always: bool,
}

/// Declares the type `name`. The matcher must track only named groups.
pub fn declare(
    home: Home,
    visibility: &str,
    name: &str,
    matcher: &Matcher,
) -> Result<Declaration, Error> {
    check_type_name(name)?;
    let fields = fields(&matcher.source)?;
    let text = match matcher.source.text() {
        Text::Str => "::core::primitive::str",
        Text::Bytes => "[::core::primitive::u8]",
    };
    let captures_name = format!("{}Captures", name.trim_start_matches("r#"));

    let mut code = Code::new(home);
    methods(&mut code, name, matcher);
    if !fields.is_empty() {
        capture_methods(&mut code, &captures_name, &fields, matcher.source.text());
    }
    line!(code, "}}\n");
    machine(&mut code, name, matcher);

    let captures = (!fields.is_empty()).then(|| {
        let mut code = Code::new(home);
        line!(code, "/// The named groups of a match of [`{name}`].\n{DERIVE})]");
        code.allow("dead_code, non_snake_case");
        line!(code, "{visibility} struct {captures_name}<'t> {{");
        for Field { name, always, .. } in &fields {
            line!(code, "/// The group `{}`.", name.trim_start_matches("r#"));
            match always {
                true => line!(code, "pub {name}: &'t {text},"),
                false => line!(code, "pub {name}: ::core::option::Option<&'t {text}>,"),
            }
        }
        line!(code, "}}");
        code.finish()
    });
    let matcher = format!("{DERIVE}, ::core::default::Default)]\n{visibility} struct {name};\n");
    Ok(Declaration { matcher, captures, implementation: code.finish() })
}

pub(super) fn check_type_name(name: &str) -> Result<(), Error> {
    match PRELUDE.split(' ').any(|taken| taken == name) {
        true => Err(Error::Shadows(name.to_owned())),
        false => Ok(()),
    }
}

fn fields(source: &Source) -> Result<Vec<Field>, Error> {
    let always = groups::always_present(source.parsed());
    let names = source.group_names().iter().enumerate();
    let field = |(index, name): (usize, &str)| {
        let is_identifier = name.starts_with(|c| c == '_' || unicode_ident::is_xid_start(c))
            && name.chars().all(unicode_ident::is_xid_continue);
        if !is_identifier || NEVER_IDENTIFIERS.contains(&name) {
            return Err(Error::Field(name.to_owned()));
        }
        let raw = if KEYWORDS.split(' ').any(|keyword| keyword == name) { "r#" } else { "" };
        Ok(Field { name: format!("{raw}{name}"), index, always: always[index] })
    };
    names.filter_map(|(index, name)| Some((index, name.as_deref()?))).map(field).collect()
}

/// The type of the text, and the expression of its bytes.
pub(super) fn spelling(text: Text) -> (&'static str, &'static str) {
    match text {
        Text::Str => ("str", "text.as_bytes()"),
        Text::Bytes => ("[u8]", "text"),
    }
}

/// Opens the `impl` block.
fn methods(code: &mut Code, name: &str, matcher: &Matcher) {
    let ((text, bytes), pattern) = (spelling(matcher.source.text()), matcher.source.pattern());
    let [exists, whole] =
        [Goal::Exists, Goal::Whole].map(|goal| function_name(matcher.serving(goal).0));
    code.allow("dead_code");
    line!(
        code,
        "impl {name} {{
            /// The pattern as it was written.
            pub const fn as_str(self) -> &'static str {{
                {pattern:?}
            }}

            /// Whether the pattern matches anywhere in `text`.
            pub fn is_match(self, text: &{text}) -> bool {{
                let bytes = {bytes};
                rt::Search::<Self>::new(0).next(bytes, |at| {exists}(bytes, at, &mut [])).is_some()
            }}

            /// Whether the pattern matches all of `text`.
            pub fn is_whole_match(self, text: &{text}) -> bool {{
                {whole}({bytes}, 0, &mut []).end != rt::FAILED
            }}

            /// The leftmost match in `text`.
            pub fn find(self, text: &{text}) -> Option<rt::Match<'_, {text}>> {{
                self.find_at(text, 0)
            }}

            /// The leftmost match that starts at `from` or later. Assertions see all of `text`.
            pub fn find_at(self, text: &{text}, from: usize) -> Option<rt::Match<'_, {text}>> {{
                next_match(&mut rt::Search::new(from), text)
            }}

            /// The successive matches in `text` that do not overlap.
            pub fn find_iter(self, text: &{text}) -> impl Iterator<Item = rt::Match<'_, {text}>> + Clone {{
                let mut search = rt::Search::new(0);
                ::core::iter::from_fn(move || next_match(&mut search, text))
            }}"
    );
}

fn capture_methods(code: &mut Code, captures: &str, fields: &[Field], text: Text) {
    let (text, bytes) = spelling(text);
    line!(
        code,
        "
        /// The named groups of the leftmost match in `text`.
        pub fn captures(self, text: &{text}) -> Option<{captures}<'_>> {{
            self.captures_iter(text).next()
        }}

        /// The named groups of each match that [`find_iter`](Self::find_iter) gives.
        pub fn captures_iter(self, text: &{text}) -> impl Iterator<Item = {captures}<'_>> + Clone {{
            let (mut search, bytes) = (rt::Search::<Self>::new(0), {bytes});
            ::core::iter::from_fn(move || {{
                let mut slots = [rt::UNSET; {}];
                search.next_groups(bytes, groups, &mut slots)?;
                Some({captures} {{",
        2 * (fields.len() + 1)
    );
    for Field { name, index, always } in fields {
        let range = format!("slots[{}]..slots[{}]", 2 * index, 2 * index + 1);
        match always {
            true => line!(code, "{name}: &text[{range}],"),
            false => line!(code, "{name}: text.get({range}),"),
        }
    }
    line!(code, "}})\n}})\n}}");
}

fn machine(code: &mut Code, name: &str, matcher: &Matcher) {
    let ((text, bytes), bounds) = (spelling(matcher.source.text()), matcher.source.bounds());
    line!(
        code,
        "#[inline]
        fn next_match<'t>(search: &mut rt::Search<{name}>, text: &'t {text}) -> Option<rt::Match<'t, {text}>> {{
            let bytes = {bytes};
            let (start, end) = search.next(bytes, |at| span(bytes, at, &mut []))?;
            Some(rt::matched(text, start, end))
        }}

        #[doc(hidden)]
        impl rt::Machine for {name} {{
            const FILTER: &'static rt::Filter = &FILTER;
            const FIRST: rt::Bits = {};
            const MIN_LEN: usize = {};
            const MAX_LEN: usize = {};
            const AT_START: bool = {};
            const AT_END: bool = {};
            const LOCATE: Option<rt::Automaton> = {};
        }}
        ",
        constants::set(matcher.first()),
        length(bounds.min_len),
        length(bounds.max_len),
        bounds.at_start,
        bounds.at_end,
        optional(matcher.has(Goal::Locate).then_some("locate")),
    );
    constants::filter(code, &matcher.source.filter().filter);
    engines(code, matcher);
}

/// Writes a function for each engine, and the tables that they share.
pub(super) fn engines(code: &mut Code, matcher: &Matcher) {
    let symbols = matcher.symbols();
    constants::characters(code, symbols.as_ref(), matcher.tests_words());
    for (goal, engine) in matcher.engines() {
        let name = function_name(goal);
        if let Some(automaton) = engine.automaton() {
            function(code, name, automaton);
        } else if let Some(simulation) = &matcher.simulation {
            let sizes = [simulation.threads, simulation.depth, simulation.seen_words()];
            line!(
                code,
                "fn {name}(text: &[u8], at: usize, slots: &mut [usize]) -> rt::Attempt {{
                    NFA.simulate::<{}>(rt::Goal::{goal:?}, text, at, slots)
                }}
                ",
                sizes.map(|size| size.to_string()).join(", ")
            );
        }
    }
    matcher
        .simulation
        .iter()
        .for_each(|simulation| constants::nfa(code, simulation, symbols.is_some()));
}
