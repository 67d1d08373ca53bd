fn main() {
    starlift::regex!(r"(\d+");
    starlift::regex!(r"(?-u)\xFF");
    starlift::bytes::regex!("[z-a]");
    starlift::regex!(r"\w{1000}{1000}");
}
