//! Strings for the ten patterns, from a fixed seed. There are too many for a branch predictor to learn.

use crate::haystacks::Fields;

pub const COUNT: usize = 20_000;

/// A string that the pattern `name` matches whole.
pub fn value(name: &str, f: &mut Fields<'_>) -> String {
    match name {
        "date" => f.date(),
        "time" => format!("{:02}:{:02}:{:02}", f.rng.u8(..24), f.rng.u8(..60), f.rng.u8(..60)),
        "email" => f.email(),
        "uuid" => f.uuid(),
        "ipv4" => f.ip(),
        "semver" => {
            let pre = if f.one_in(6) { f.pick(&["-rc.1", "-beta", "-alpha.12"]) } else { "" };
            format!("{}.{}.{}{pre}", f.skewed(20), f.skewed(100), f.skewed(300))
        }
        "url" => format!("{}://{}.example.com{}", f.pick(&["https", "http"]), f.word(), f.path()),
        "phone" => match (f.one_in(2), f.rng.u16(201..990), f.rng.u16(..10_000)) {
            (true, area, line) => format!("({area}) 555-{line:04}"),
            (false, area, line) => format!("{area}-555-{line:04}"),
        },
        "setting" => format!("{}={}", f.words(3, "_"), f.skewed(100_000)),
        "log_line" => {
            let level = f.pick(&["INFO", "DEBUG", "WARN", "ERROR"]);
            format!("{} {level} [worker-{}] {}", f.timestamp(), f.skewed(32), f.words(9, " "))
        }
        _ => unreachable!("{name} is not one of the patterns"),
    }
}

/// Values to validate. One in four has a space in a random place, which spoils most.
pub fn candidates(name: &str) -> Vec<String> {
    strings(|f| {
        let mut value = value(name, f);
        if f.one_in(4) {
            let at = f.rng.usize(..value.len());
            value.replace_range(at..=at, " ");
        }
        value
    })
}

pub fn strings(mut make: impl FnMut(&mut Fields<'_>) -> String) -> Vec<String> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut fields = Fields::new(&mut rng);
    (0..COUNT).map(|_| make(&mut fields)).collect()
}
