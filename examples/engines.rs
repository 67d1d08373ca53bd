//! Watches a pattern move to native code as it is used, and asks for native code at once.

use starlift::{Native, Regex, RegexBuilder};

fn main() -> Result<(), starlift::Error> {
    let pattern = r"[a-z]+@[a-z]+\.[a-z]+";
    let text = "write to ada@example.org or call 555 0100\n".repeat(200_000);

    let re = Regex::new(pattern)?;
    println!("new: {}", re.engine());
    println!("after {} matches: {}", re.find_iter(&text).count(), re.engine());

    let eager = RegexBuilder::new(pattern).native(Native::Always).build()?;
    println!("with Native::Always: {}", eager.engine());
    Ok(())
}
