//! Plans as C99 source, and the headers of that and of object files.
//!
//! The source includes only `stddef.h` and `stdint.h`, calls no library, has no writable data, and
//! assumes neither a byte order nor a width of `int` or `size_t`. It begins with a copy of its
//! header, so that it builds alone. Its private names end with an underscore, which no exported one
//! does. With GCC or Clang on a processor that has SSE2, loops take sixteen bytes at a time.

mod automaton;
mod header;
mod lexer;
mod matcher;

use std::fmt::Display;

pub use self::header::{END, ERROR, LEXER_SUFFIXES, SUFFIXES, header, is_generated, lexer_header};
use crate::code::{Code, Home, line};
use crate::{Error, Lexer, Matcher, SymbolTable};

/// The definitions of what [`header()`] declares.
pub fn source(matchers: &[(&str, Matcher)]) -> Result<String, Error> {
    let words = matchers.iter().any(|(_, matcher)| matcher.tests_words());
    let symbols: Vec<_> = matchers.iter().map(|(_, matcher)| matcher.symbols()).collect();
    let mut code = shared(symbols.iter().any(Option::is_some), words);
    for ((name, matcher), symbols) in matchers.iter().zip(&symbols) {
        symbols.iter().for_each(|symbols| symbol_function(&mut code, name, symbols));
        matcher::define(&mut code, name, matcher, symbols.is_some());
    }
    Ok(header(matchers)? + &code.finish())
}

/// The definitions of what [`lexer_header`] declares.
pub fn lexer_source(name: &str, lexer: &Lexer) -> Result<String, Error> {
    let mut code = shared(lexer.symbols.is_some(), lexer.tests_words());
    lexer.symbols.iter().for_each(|symbols| symbol_function(&mut code, name, symbols));
    lexer::define(&mut code, name, lexer);
    Ok(lexer_header(name, lexer)? + &code.finish())
}

/// What all patterns share. Each part has a guard, so that several sources can be one unit, and a
/// function is there only if it is called, since compilers warn of the others.
fn shared(symbols: bool, words: bool) -> Code {
    let mut code = Code::new(Home::File);
    code.push("");
    code.verbatim(include_str!("macros.c"));
    if symbols || words {
        code.verbatim(include_str!("characters.c"));
    }
    if words {
        line!(code, "#ifndef STARLIFT_WORDS_\n#define STARLIFT_WORDS_");
        code.verbatim(&with_table(
            "starlift_words_",
            &SymbolTable::words(),
            include_str!("word.c"),
        ));
        line!(code, "#endif\n");
    }
    code
}

/// Writes `NAME_symbol_`.
fn symbol_function(code: &mut Code, name: &str, symbols: &SymbolTable) {
    let function = include_str!("symbol.c").replace("$NAME", name);
    code.verbatim(&with_table(&format!("{name}_symbols_"), symbols, &function));
}

/// The array `name`, and then `template` with the arguments that describe it in place of `$TABLE`.
fn with_table(name: &str, table: &SymbolTable, template: &str) -> String {
    let mut code = Code::new(Home::File);
    array(&mut code, "uint8_t", name, table.direct.iter().chain(&table.ranges));
    let arguments = format!("{name}, {}, {}", table.direct.len(), table.ranges.len() / 4);
    code.finish() + "\n" + &template.replace("$TABLE", &arguments)
}

/// Defines a constant array, which may not be empty.
fn array(code: &mut Code, element: &str, name: &str, values: impl IntoIterator<Item: Display>) {
    const WIDTH: usize = 88;
    line!(code, "static const {element} {name}[] = {{");
    let mut row = String::new();
    for value in values {
        if row.len() >= WIDTH {
            code.push(&std::mem::take(&mut row));
        }
        row += &format!("{value},");
    }
    line!(code, "{row}\n}};");
}
