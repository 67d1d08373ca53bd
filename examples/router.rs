//! Routes paths: one search picks the route that matches the whole path and reads its parameters.

use starlift::RegexSet;

fn main() -> Result<(), starlift::Error> {
    let routes = RegexSet::new([r"/users/?", r"/users/(?<id>\d+)", r"/files/(?<path>.+)"])?;

    for path in ["/users", "/users/42", "/files/docs/index.html", "/users/42/x"] {
        match routes.captures_whole(path) {
            Some((0, _)) => println!("{path}: list the users"),
            Some((1, caps)) => println!("{path}: show user {}", &caps["id"]),
            Some((_, caps)) => println!("{path}: send {}", &caps["path"]),
            None => println!("{path}: not found"),
        }
    }
    Ok(())
}
