//! Pattern files as people save them, and the errors of a build script.

use std::process::Command;
use std::{env, fs};

use starlift_build::Patterns;

const FILE: &str = "# A comment.\n\nword = café=(?<rest>.+)\n  log_line=^a$\n";

fn from_file(contents: impl AsRef<[u8]>) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("patterns.txt");
    fs::write(&path, contents).unwrap();
    Patterns::new().file(path).generate().map_err(|error| error.to_string())
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn a_file_gives_what_code_gives_however_it_is_saved() {
    let mut patterns = Patterns::new();
    let expected =
        patterns.pattern("word", "café=(?<rest>.+)").pattern("log_line", "^a$").generate();
    let expected = expected.unwrap();
    let windows = format!("\u{feff}{}", FILE.trim_end().replace('\n', "\t\r\n"));
    let wide = [u16::to_le_bytes, u16::to_be_bytes].map(|order| utf16(&windows, order));
    for saved in [FILE.into(), FILE.replace('\n', "\r").into(), windows.into()].iter().chain(&wide)
    {
        assert_eq!(from_file(saved).unwrap(), expected);
    }
}

#[test]
fn an_error_names_the_file_the_line_and_the_cause() {
    let cases: [(&[u8], &str); 10] = [
        (b"a = a\r\n\r\nb = (b", "line 3: "),
        (b"a = a\rb", "line 2: expected `name = pattern`"),
        (b"a =  ", "line 1: there is no pattern"),
        (b"a = x\\ \n", "line 1: blanks at the end of a line"),
        (b"a-b = a", "line 1: `a-b` cannot name a pattern"),
        (b"self = a", "line 1: `self` cannot name a pattern"),
        (b"a = a\nA = b", "line 2: two patterns would both define `A`"),
        (b"a = a\r\nb = caf\xe9", "line 2 is neither UTF-8"),
        (&utf16(FILE, u16::to_le_bytes), "line 1 is neither UTF-8"),
        (&[b'#'; (1 << 20) + 1], "it is larger than the limit"),
    ];
    for (contents, cause) in cases {
        let message = from_file(contents).unwrap_err();
        assert!(message.contains(&format!("patterns.txt: {cause}")), "{message}");
    }
    let missing = Patterns::new().file("no such file").generate().unwrap_err();
    assert!(format!("{missing:?}").starts_with("no such file: "));
}

#[test]
fn only_byte_matchers_take_stray_bytes() {
    let mut patterns = Patterns::new();
    assert!(patterns.pattern("magic", r"(?-u)\xFF").generate().is_err());
    assert!(patterns.bytes(true).generate().unwrap().contains("text: &[u8]) -> bool"));
}

/// Runs itself again, as the build script.
#[test]
fn writing_tells_cargo_which_files_to_watch() {
    if env::var_os("AS_BUILD_SCRIPT").is_some() {
        return Patterns::new().file("in.txt").write("out.rs").unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let file = format!("{FILE}year = [0-9]+ # in full");
    fs::write(folder.path().join("in.txt"), &file).unwrap();
    let mut script = Command::new(env::current_exe().unwrap());
    script.args(["--nocapture", "writing_tells_cargo"]).current_dir(&folder);
    let output = script.env("AS_BUILD_SCRIPT", "1").env("OUT_DIR", folder.path()).output().unwrap();
    let told = String::from_utf8_lossy(&output.stdout);
    assert!(told.contains("cargo::rerun-if-changed=in.txt\n"));
    assert!(told.contains("cargo::warning=in.txt: line 5: `# in full` is part of the pattern"));
    assert_eq!(fs::read_to_string(folder.path().join("out.rs")).ok(), from_file(file).ok());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn a_lexer_is_an_enum_and_its_errors_name_their_line() {
    let folder = tempfile::tempdir().unwrap();
    let lexer = |contents: &str| {
        fs::write(folder.path().join("l.txt"), contents).unwrap();
        Patterns::new().lexer("sum_token", folder.path().join("l.txt")).generate()
    };
    let source = lexer("LEFT_PAREN = \\(\nskip space = \\s\nskip = x").unwrap();
    assert!(source.contains("pub enum SumToken {") && source.contains("    LeftParen,\n"));
    assert!(source.contains("    Skip,\n") && !source.contains("Space,"));
    for (contents, cause) in
        [("a = .\n\nb = x", "l.txt: line 3: `b` can never win"), ("", "l.txt: a lexer needs")]
    {
        assert!(lexer(contents).unwrap_err().to_string().contains(cause));
    }
}
