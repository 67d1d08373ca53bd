starlift::lexer! {
    enum Empty { Digits = "[0-9]*" }
    enum Hidden { Name = "[a-z]+", If = "if" }
    enum Sign { Open = "(" }
    enum Behind { Name = "a", Unit = "(?<=ab+)c" }
    enum Taken { Error = "error" }
    enum Conditional { #[cfg(unix)] Slash = "/" }
}

fn main() {}
