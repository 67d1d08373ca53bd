//! Values as Rust literals.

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
    /// Each takes four columns. A table of 256 comes out as eight even lines.
    const BYTES_PER_LINE: usize = 32;
    let mut out = String::from("b\"");
    for (index, &byte) in bytes.iter().enumerate() {
        if index % BYTES_PER_LINE == 0 {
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
