starlift::lexer! {
    enum Comma { One = "1" Two = "2" }
    enum Number { One = 1 }
    enum Fields { Pair(u8, u8) = "[0-9]{2}" }
    enum Arrow { Int(u8) => "[0-9]" }
    enum Payloads { Int(u8) = "[0-9]", Int(u16) = "[a-f]" }
    enum Part { Int = "(?&digit)+" }
    enum Logos { #[token("+")] Plus }
    #[lexer(state = u8)]
    enum Option { One = '1' }
    enum Generic<T> { One(T) = '1' }
}

fn main() {}
