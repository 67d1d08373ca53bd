//! Ten everyday patterns, written as people write them: `\d` and `\w` are Unicode classes.

#[rustfmt::skip]
pub const PATTERNS: [(&str, &str); 10] = [
    ("date", r"(?<year>\d{4})-(?<month>\d{2})-(?<day>\d{2})"),
    ("time", r"(?<hour>[01]\d|2[0-3]):(?<minute>[0-5]\d):(?<second>[0-5]\d)"),
    ("email", r"(?<user>[\w.+-]+)@(?<host>[\w-]+(?:\.[\w-]+)+)"),
    ("uuid", r"(?<head>[0-9a-f]{8})(?:-[0-9a-f]{4}){3}-(?<node>[0-9a-f]{12})"),
    ("ipv4", r"(?<network>(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)\.){3})(?<host>25[0-5]|2[0-4]\d|1?\d?\d)"),
    ("semver", r"(?<major>0|[1-9]\d*)\.(?<minor>0|[1-9]\d*)\.(?<patch>0|[1-9]\d*)(?:-(?<pre>[0-9A-Za-z.-]+))?"),
    ("url", r"(?<scheme>https?)://(?<host>[\w.-]+)(?::(?<port>\d+))?(?<path>/\S*)?"),
    ("phone", r"\(?(?<area>\d{3})\)?[ -]?(?<exchange>\d{3})-(?<line>\d{4})"),
    ("setting", r"(?<key>[A-Za-z_]\w*)=(?<value>[^\s;]+)"),
    ("log_line", r"(?<time>\d{4}-\d\d-\d\dT[\d:.]+Z) (?<level>[A-Z]+) \[(?<thread>[^\]]+)\] (?<message>.*)"),
];

/// The pattern that validates a whole string.
pub fn whole(pattern: &str) -> String {
    format!("^(?:{pattern})$")
}
