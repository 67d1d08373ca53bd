//! Patterns compiled while the program builds: typed groups from `pattern!`, and a whole `Regex`
//! from `regex!`.

starlift::pattern! {
    /// A line of a log, such as `2025-03-18 ERROR [pool] timed out`.
    struct Entry = r"(?m)^(?<date>\d{4}-\d\d-\d\d) (?<level>[A-Z]+)(?: \[(?<source>\w+)\])? (?<message>.*)";
}

fn main() {
    let log = "2025-03-18 INFO started\n2025-03-18 ERROR [pool] 192.0.2.7 timed out\n";
    for EntryCaptures { date, level, source, message } in Entry.captures_iter(log) {
        let message = starlift::regex!(r"\d+(\.\d+){3}").replace_all(message, "<address>");
        println!("{date} {level:5} {}: {message}", source.unwrap_or("main"));
    }
}
