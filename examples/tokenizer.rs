//! A tokenizer. The longest token wins, so `letter` is a name; the list breaks ties, so `let` is a
//! keyword.

use starlift::RegexSetBuilder;

const TOKENS: [(&str, &str); 5] = [
    ("space", r"\s+"),
    ("keyword", r"let|if|else"),
    ("name", r"[\pL_]\w*"),
    ("number", r"\d+(\.\d+)?"),
    ("operator", r"[-+*/=<>;]|[<>=]="),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let patterns = TOKENS.map(|(_, pattern)| pattern);
    let lexer = RegexSetBuilder::new(patterns).leftmost_longest(true).build()?;

    let source = "let letter = größe <= 2.5;";
    let mut at = 0;
    while at < source.len() {
        let (kind, token) =
            lexer.find_anchored(source, at).ok_or_else(|| format!("no token at byte {at}"))?;
        println!("{:8} {:?}", TOKENS[kind].0, token.as_str());
        at = token.end();
    }
    Ok(())
}
