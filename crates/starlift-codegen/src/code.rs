//! Source text that indents itself: a line that ends with an opening bracket indents those after
//! it, up to one that begins with a closing bracket.

#[derive(Debug)]
pub(crate) struct Code {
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
pub(crate) use line_ as line;

impl Code {
    pub(crate) fn new(home: Home) -> Code {
        Code { text: String::new(), depth: 0, home }
    }

    /// Silences `lints` on the next item. A macro need not, and may not where one is forbidden.
    pub(crate) fn allow(&mut self, lints: &str) {
        if self.home == Home::File {
            self.push(&format!("#[allow({lints})]"));
        }
    }

    pub(crate) fn push(&mut self, lines: &str) {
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

    /// Appends text that has its own indentation.
    pub(crate) fn verbatim(&mut self, text: &str) {
        self.text += text;
    }

    pub(crate) fn finish(self) -> String {
        self.text
    }
}
