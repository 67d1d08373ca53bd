//! Finds dates, reads their parts, and rewrites them.

use starlift::Regex;

fn main() -> Result<(), starlift::Error> {
    let date = Regex::new(r"(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)")?;
    let text = "Launched on 1977-09-05, it passed Saturn on 1980-11-12.";

    for (whole, [year, _, _]) in date.captures_iter(text).map(|caps| caps.extract()) {
        println!("{whole} is in {year}");
    }
    println!("{}", date.replace_all(text, "$day/$month/$year"));
    Ok(())
}
