//! Uses the types that `build.rs` generates. No parser or compiler is linked.

include!(concat!(env!("OUT_DIR"), "/patterns.rs"));

fn main() {
    for EmailCaptures { user, host } in Email.captures_iter("zoë@example.org, root@mail.test") {
        println!("{user} at {host}");
    }
    println!("2025-3-18 is a date: {}", IsoDate.is_match("2025-3-18"));
}
