//! One line of each kind of machine-written text.

use super::Fields;

const AGENTS: [&str; 6] = [
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/122.0.0.0 Safari/537.36",
    "Mozilla/5.0 (iPhone; CPU iPhone OS 17_3 like Mac OS X) AppleWebKit/605.1.15 Mobile/15E148",
    "Mozilla/5.0 (X11; Linux x86_64; rv:123.0) Gecko/20100101 Firefox/123.0",
    "curl/8.5.0",
    "Mozilla/5.0 (compatible; ExampleBot/2.1; +http://example.com/bot.html)",
    "python-requests/2.31.0",
];

/// A web server's combined log format.
pub fn access_log(f: &mut Fields<'_>) -> String {
    let (day, time, _) = f.tick();
    let method = if f.one_in(5) { f.pick(&["POST", "PUT", "HEAD", "DELETE"]) } else { "GET" };
    let unusual = ["304", "404", "302", "403", "500", "503"];
    let status = if f.one_in(6) { f.pick(&unusual) } else { "200" };
    let referrer =
        if f.one_in(2) { format!("https://example.com{}", f.path()) } else { "-".into() };
    format!(
        r#"{} - - [{day:02}/Mar/2025:{time} +0000] "{method} {} HTTP/1.1" {status} {} "{referrer}" "{}""#,
        f.ip(),
        f.path(),
        f.skewed(500_000),
        f.pick(&AGENTS),
    )
}

/// A service's log: time, level, source, message and some `key=value` pairs.
pub fn service_log(f: &mut Fields<'_>) -> String {
    let level = if f.one_in(12) { f.pick(&["WARN", "ERROR"]) } else { f.pick(&["INFO", "DEBUG"]) };
    let (time, thread) = (f.timestamp(), f.skewed(32));
    let (source, message) = (f.words(3, "."), f.words(9, " "));
    let mut line = format!("{time} {level} [worker-{thread}] {source}: {message}");
    for _ in 0..f.skewed(4) {
        line += &match f.skewed(6) {
            0 => format!(" took={}ms", f.skewed(30_000)),
            1 => format!(" request_id={}", f.uuid()),
            2 => format!(" peer={}:{}", f.ip(), f.rng.u16(1024..)),
            3 => format!(" path={}", f.path()),
            4 => format!(" user={}", f.email()),
            _ => format!(" cause={}Exception", f.pick(&["IO", "Timeout", "IllegalState"])),
        };
    }
    line
}

/// An order: number, name, address, date, amount, telephone and a remark, sometimes quoted.
pub fn csv(f: &mut Fields<'_>) -> String {
    let phone = match f.rng.u8(..4) {
        0 => format!("({}) 555-{:04}", f.rng.u16(201..990), f.rng.u16(..10_000)),
        1 => format!("{}-555-{:04}", f.rng.u16(201..990), f.rng.u16(..10_000)),
        _ => String::new(),
    };
    let remark = match f.rng.u8(..5) {
        0 => format!(r#""{}, {}""#, f.words(4, " "), f.words(4, " ")),
        1 if f.one_in(4) => format!(r#""{} ""{}""""#, f.words(4, " "), f.word()),
        1 | 2 => f.words(5, " "),
        _ => String::new(),
    };
    let (id, name, email, date) = (f.rng.u32(1..9_999_999), f.name(), f.email(), f.date());
    format!("{id},{name},{email},{date},{}.{:02},{phone},{remark}", f.skewed(5000), f.rng.u8(..100))
}

/// An event in JSON Lines.
pub fn json(f: &mut Fields<'_>) -> String {
    let mut line = format!(
        r#"{{"id":"{}","time":"{}","user":{{"name":"{}","active":{}}},"tags":["{}"]"#,
        f.uuid(),
        f.timestamp(),
        f.name(),
        !f.one_in(5),
        f.words(4, r#"",""#),
    );
    if f.one_in(3) {
        line += &format!(r#","price":{}.{:02}"#, f.skewed(3000), f.rng.u8(..100));
    }
    if f.one_in(2) {
        let (before, quoted, after) = (f.words(8, " "), f.word(), f.words(5, " "));
        line += &format!(r#","text":"{before} \"{quoted}\"\n{after}""#);
    }
    line + "}"
}
