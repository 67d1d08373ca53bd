//! Parses user agents. The rules are in order, special cases first, since nearly every browser claims
//! to be Safari. One call picks the first rule that matches, and reads its groups.

use starlift::RegexSet;

const RULES: [(&str, &str); 5] = [
    ("Edge", r"Edg(?:e|A|iOS)?/(?<major>\d+)"),
    ("Opera", r"(?:OPR|Opera)/(?<major>\d+)"),
    ("Chrome", r"(?:Chrome|CriOS)/(?<major>\d+)"),
    ("Firefox", r"(?:Firefox|FxiOS)/(?<major>\d+)"),
    ("Safari", r"Version/(?<major>\d+).*Safari/"),
];

fn main() -> Result<(), starlift::Error> {
    let browsers = RegexSet::new(RULES.map(|(_, pattern)| pattern))?;

    for agent in [
        "Mozilla/5.0 (Windows NT 10.0) AppleWebKit/537.36 Chrome/126.0.0.0 Safari/537.36 Edg/126.0",
        "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0",
        "Mozilla/5.0 (Macintosh) AppleWebKit/605.1.15 Version/17.5 Safari/605.1.15",
        "curl/8.5.0",
    ] {
        match browsers.first_match(agent) {
            Some((rule, caps)) => println!("{} {}", RULES[rule].0, &caps["major"]),
            None => println!("no browser: {agent}"),
        }
    }
    Ok(())
}
