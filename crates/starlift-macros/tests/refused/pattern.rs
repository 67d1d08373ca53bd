starlift::pattern! {
    struct Malformed = r"a{2,1}";
    struct Large = r"a{5000}";
    struct Field = r"(?<a.b>x)";
    struct Unit: [u16] = "a";
    struct NotText = b"a";
}

fn main() {}
