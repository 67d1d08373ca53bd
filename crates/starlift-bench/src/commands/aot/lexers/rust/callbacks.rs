//! The lexers for JSON and C once more, with payloads and callbacks that count lines. One list declares
//! each for both crates.

/// The callbacks, for the `Lexer`, `Skip` and `Token` that are in scope.
macro_rules! callbacks {
    () => {
        fn newline<'t>(lexer: &mut Lexer<'t, Token<'t>>) -> Skip {
            lexer.extras += 1;
            Skip
        }

        fn number<'t>(lexer: &mut Lexer<'t, Token<'t>>) -> Option<f64> {
            lexer.slice().trim_end_matches(['f', 'F', 'l', 'L']).parse().ok()
        }

        fn integer<'t>(lexer: &mut Lexer<'t, Token<'t>>) -> Option<u64> {
            let digits = lexer.slice().trim_end_matches(['u', 'U', 'l', 'L']);
            digits
                .strip_prefix("0x")
                .map_or_else(|| digits.parse(), |hex| u64::from_str_radix(hex, 16))
                .ok()
        }

        fn quoted<'t>(lexer: &mut Lexer<'t, Token<'t>>) -> &'t str {
            &lexer.slice()[1..lexer.span().len() - 1]
        }
    };
}

macro_rules! both {
    ($module:ident {
        $($fixed:ident $text:literal)*;
        $($skipped:ident $blank:literal)*;
        $($called:ident($($payload:tt)+) $pattern:literal $($callback:ident)?,)*
    }) => {
        pub mod $module {
            pub mod ours {
                use starlift::pattern::{Lexer, Skip};

                starlift::lexer! {
                    #[derive(Debug)]
                    #[lexer(extras = usize)]
                    pub enum Token<'t> {
                        $($fixed = text($text),)*
                        $(#[skip] $skipped = $blank,)*
                        #[skip] Newline = r"\n[ \t]*" => newline,
                        $($called($($payload)+) = $pattern $(=> $callback)?,)*
                    }
                }
                callbacks!();
            }

            pub mod theirs {
                use logos::{Lexer, Logos, Skip};

                #[derive(Debug, Logos)]
                #[logos(extras = usize)]
                $(#[logos(skip($blank, allow_greedy = true))])*
                #[logos(skip(r"\n[ \t]*", newline))]
                pub enum Token<'t> {
                    $(#[token($text)] $fixed,)*
                    $(#[regex($pattern $(, $callback)?)] $called($($payload)+),)*
                }
                callbacks!();
            }
        }
    };
}

both!(json {
    OpenObject "{" CloseObject "}" OpenArray "[" CloseArray "]" Colon ":" Comma "," True "true" False "false"
    Null "null";
    Blank r"[ \t\r]+";
    Integer(u64) "0|[1-9][0-9]*" integer,
    Number(f64) r"-[0-9]+|-?[0-9]+(\.[0-9]+|(\.[0-9]+)?[eE][+-]?[0-9]+)" number,
    String(&'t str) r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""# quoted,
});

both!(c {
    Auto "auto" Break "break" Case "case" Char "char" Const "const" Continue "continue" Default "default"
    Do "do" Double "double" Else "else" Enum "enum" Extern "extern" Float "float" For "for" Goto "goto" If "if"
    Inline "inline" Int "int" Long "long" Register "register" Restrict "restrict" Return "return" Short "short"
    Signed "signed" Sizeof "sizeof" Static "static" Struct "struct" Switch "switch" Typedef "typedef"
    Union "union" Unsigned "unsigned" Void "void" Volatile "volatile" While "while"
    OpenParen "(" CloseParen ")" OpenBracket "[" CloseBracket "]" OpenBrace "{" CloseBrace "}" Comma ","
    Semicolon ";" Colon ":" Question "?" Tilde "~" Dot "." Ellipsis "..." Arrow "->" Hash "#" Paste "##"
    Backslash "\\" Plus "+" Minus "-" Star "*" Slash "/" Percent "%" And "&" Or "|" Xor "^" Not "!" Less "<"
    Greater ">" Assign "=" Increment "++" Decrement "--" ShiftLeft "<<" ShiftRight ">>" AtMost "<=" AtLeast ">="
    Equal "==" Unequal "!=" Both "&&" Either "||" PlusAssign "+=" MinusAssign "-=" StarAssign "*="
    SlashAssign "/=" PercentAssign "%=" AndAssign "&=" OrAssign "|=" XorAssign "^=" LeftAssign "<<="
    RightAssign ">>=";
    Blank r"[ \t\r]+" Remark r"//[^\n]*" Comment r"/\*([^*]|\*+[^*/])*\*+/";
    Name(&'t str) "[A-Za-z_][A-Za-z0-9_]*",
    Integer(u64) "(0[xX][0-9a-fA-F]+|[0-9]+)[uUlL]*" integer,
    Real(f64) r"([0-9]+\.[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?[fFlL]?" number,
    String(&'t str) r#""([^"\\\n]|\\(.|\n))*""# quoted,
    Character(&'t str) r"'([^'\\\n]|\\.)+'" quoted,
});
