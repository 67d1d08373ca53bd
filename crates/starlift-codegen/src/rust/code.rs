//! Source text that indents itself: a line that ends with an opening bracket indents those after
//! it, up to one that begins with a closing bracket.

#[derive(Debug)]
pub(super) struct Code {
    text: String,
    depth: usize,
    home: Home,
}

/// Where generated code ends up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    /// In a file, to which the user's lints apply.
    File,
    /// In the expansion of a macro, which lints pass over.
    Macro,
}

/// Appends formatted lines.
macro_rules! line_ {
    ($code:expr, $($format:tt)*) => { $code.push(&format!($($format)*)) };
}
pub(super) use line_ as line;

impl Code {
    pub(super) fn new(home: Home) -> Code {
        Code { text: String::new(), depth: 0, home }
    }

    /// Silences `lints` on the next item. A macro need not, and may not where one is forbidden.
    pub(super) fn allow(&mut self, lints: &str) {
        if self.home == Home::File {
            self.push(&format!("#[allow({lints})]"));
        }
    }

    pub(super) fn push(&mut self, lines: &str) {
        for line in lines.split('\n').map(str::trim_start) {
            self.depth -= usize::from(line.starts_with(['}', ']', ')']));
            if !line.is_empty() {
                (0..self.depth).for_each(|_| self.text += "    ");
            }
            self.text += line;
            self.text.push('\n');
            self.depth += usize::from(line.ends_with(['{', '[', '(']));
        }
    }

    pub(super) fn finish(self) -> String {
        self.text
    }
}

/// A `u8` literal.
pub(super) fn byte(byte: u8) -> String {
    match byte {
        b'"' => "b'\"'".to_owned(),
        b' '..=b'~' | b'\t' | b'\n' | b'\r' => format!("b'{}'", byte.escape_ascii()),
        _ => format!("{byte:#04x}"),
    }
}

/// A byte string over as many lines as it needs. It is one token, which keeps builds fast.
pub(super) fn byte_string(bytes: &[u8]) -> String {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    let mut out = String::from("b\"");
    for (index, &byte) in bytes.iter().enumerate() {
        if index % 32 == 0 {
            out += "\\\n";
        }
        out += "\\x";
        out.push(DIGITS[usize::from(byte >> 4)].into());
        out.push(DIGITS[usize::from(byte & 15)].into());
    }
    out + "\""
}

/// A length that means the same on a target with narrower pointers.
pub(super) fn length(len: usize) -> String {
    match u16::try_from(len) {
        _ if len == usize::MAX => "usize::MAX".to_owned(),
        Ok(len) => len.to_string(),
        Err(_) => format!("rt::saturate({len})"),
    }
}
