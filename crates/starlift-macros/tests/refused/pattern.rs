starlift::pattern! {
    struct Malformed = r"a{2,1}";
    struct Large = r"[ab]*a[ab]{20}";
    struct LargeWhenUnanchored = r"a[ab]{20}c+d";
    struct Field = r"(?<a.b>x)";
    struct Unit: [u16] = "a";
    struct NotText = b"a";
}

fn main() {}
