#![deny(deprecated)]

starlift::lexer! {
    enum Wrong { Int(u8) = "[0-9]" => |lexer| lexer.slice().len() }
    enum Missing { Int(u8) = "[0-9]" }
    enum Doubtful { Dot = "." }
}

fn main() {}
