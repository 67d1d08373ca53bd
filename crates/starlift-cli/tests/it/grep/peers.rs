//! Random combinations of flags, on random files, against GNU grep and ripgrep themselves.
//! What is left out are the differences that docs/grep.md lists.

use std::process::{Command, Stdio};

use fastrand::Rng;

use crate::program::{Run, Sandbox, starlift};

const ROUNDS: u64 = 60;
const CASES_EACH_ROUND: usize = 25;

/// The same in POSIX's extended syntax and in ours. None matches the empty string but in an empty line.
const PATTERNS: [&str; 14] = [
    "a", "ab", "B", "a|ab", "^a", "b$", "^$", "(a)(b*)", "[ab]+ c", "a.b", r"\bab\b", "é", "c{2}",
    "zz",
];

const COMMON_FLAGS: [&str; 18] = [
    "-i",
    "-v",
    "-w",
    "-x",
    "-n",
    "-n",
    "-b",
    "-o",
    "-H",
    "-c",
    "-l",
    "-q",
    "-m1",
    "-m2",
    "-A1",
    "-B2",
    "-C1",
    "--line-buffered",
];

const FILES: [&str; 6] = ["a.c", "b.rs", "d/c.rs", "d/e/f.txt", "d/.h.c", "d/out.c"];

fn text(random: &mut Rng) -> String {
    let pieces = ["a", "b", "ab", "c", "B", " ", " ", "é", "-", "\n", "\n", "\n"];
    (0..random.usize(..40)).map(|_| pieces[random.usize(..pieces.len())]).collect()
}

/// Calls `case` with random files, many times. It returns the difference that it found, if any.
fn explore(case: impl Fn(&Sandbox, &mut Rng) -> Option<String>) {
    let mut differences = Vec::new();
    for seed in 0..ROUNDS {
        let mut random = Rng::with_seed(seed);
        let sandbox = Sandbox::new().file("d/.ignore", "out.*\n");
        let sandbox = FILES.iter().fold(sandbox, |all, name| all.file(name, text(&mut random)));
        std::os::unix::fs::symlink("../a.c", sandbox.path("d/link.c")).unwrap();
        let found = (0..CASES_EACH_ROUND).filter_map(|_| case(&sandbox, &mut random));
        differences.extend(
            found.map(|found| {
                format!("{found}\n  a.c is {:?}, from seed {seed}", sandbox.read("a.c"))
            }),
        );
    }
    differences.sort_by_key(String::len);
    let count = differences.len();
    assert!(count == 0, "{count} differ, such as:\n{}", differences[..count.min(20)].join("\n"));
}

fn some<'a>(random: &mut Rng, choices: &[&'a str], most: usize) -> Vec<&'a str> {
    (0..random.usize(..=most)).map(|_| choices[random.usize(..choices.len())]).collect()
}

fn patterns<'a>(random: &mut Rng, choices: &[&'a str]) -> Vec<&'a str> {
    let count = [1, 1, 1, 2][random.usize(..4)];
    (0..count).flat_map(|_| ["-e", choices[random.usize(..choices.len())]]).collect()
}

/// The status and the output, with `a.c` on standard input.
fn outcome(sandbox: &Sandbox, mut command: Command) -> (Option<i32>, String) {
    command.current_dir(sandbox.path("")).env("HOME", sandbox.path("")).env("LC_ALL", "C.UTF-8");
    let stdin = std::fs::File::open(sandbox.path("a.c")).unwrap();
    let output = command.stdin(Stdio::from(stdin)).output().expect("the program is installed");
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

fn command(program: &str, args: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(args);
    command
}

#[test]
#[ignore = "needs GNU grep 3.8 or later"]
fn random_flags_agree_with_gnu_grep() {
    #[rustfmt::skip]
    let own = [
        "-h", "-L", "-s", "-Z", "-I", "-a", "-m0", "-C0", "-A0", "-2", "-n1", "--label=in", "--color",
        "--colour=never", "--include=*.c", "--include=[bf].*", "--exclude=*.rs", "--exclude=a*",
        "--exclude-dir=e", "--exclude-dir=d",
    ];
    let paths = ["", "a.c", "b.rs - d/c.rs", "missing b.rs", "-r", "-r d", "-R d b.rs", "-r d/e/"];
    explore(|sandbox, random| {
        let mut args = [some(random, &COMMON_FLAGS, 4), some(random, &own, 3)].concat();
        random.shuffle(&mut args);
        if args.contains(&"-o") {
            args.retain(|flag| {
                !["-A", "-B", "-C", "-2", "-n1"].iter().any(|c| flag.starts_with(c))
            });
        }
        args.push("-E");
        args.extend(patterns(random, &PATTERNS));
        let paths = paths[random.usize(..paths.len())];
        args.extend(paths.split_whitespace());
        let commands = [sandbox.command(&[&["grep"], &args[..]].concat()), command("grep", &args)];
        let [ours, theirs] = commands.map(|command| {
            let (status, output) = outcome(sandbox, command);
            let mut rows = Vec::from_iter(output.split_inclusive(['\n', '\0']).map(str::to_owned));
            // Neither program promises an order for the files under a directory.
            if paths.starts_with('-') {
                rows.sort();
            }
            (status, rows)
        });
        (ours != theirs)
            .then(|| format!("{}\n  ours   {ours:?}\n  theirs {theirs:?}", args.join(" ")))
    });
}

#[test]
#[ignore = "needs ripgrep 13 or later"]
fn random_flags_agree_with_ripgrep() {
    #[rustfmt::skip]
    let own = [
        "-S", "-N", "--column", "--vimgrep", "--heading", "--no-filename", "--null", "--color=always",
        "--replace=<$0>", "--replace=", "-u", "-uu", "-uuu", "--hidden", "--follow", "--max-depth=1", "-g*.c",
        "-g!e", "-g!*.rs", "-tc", "-trust", "-Trust", "--stats", "--files", "-U", "-U", "--search-zip", "--passthru",
    ];
    let across = [r"a\n", r"b\s+a", r"\n\n", r"c\n.*\n", "ab"];
    let is_old = Run::of(&mut command("rg", &["-V"]), b"").success().as_str() < "ripgrep 15";
    // ripgrep prints empty matches with -o, and version 13 finds `\b` right after any match.
    let plain = Vec::from_iter(PATTERNS.into_iter().filter(|p| !["^$", r"\bab\b"].contains(p)));
    explore(|sandbox, random| {
        let mut args = [some(random, &COMMON_FLAGS, 3), some(random, &own, 4)].concat();
        random.shuffle(&mut args);
        keep_to_common_ground(&mut args, is_old);
        if !args.contains(&"--files") {
            let choices: &[&str] = match (args.contains(&"-U"), args.contains(&"-o") || is_old) {
                (true, _) => &across,
                (false, true) => &plain,
                (false, false) => &PATTERNS,
            };
            args.extend(patterns(random, choices));
        }
        args.extend(["--sort=path"].iter().chain(["a.c", "d", "."].get(random.usize(..3))));
        let rg = command("rg", &[&["--no-config", "--include-zero"], &args[..]].concat());
        let [ours, theirs] =
            [sandbox.command(&[&["grep"], &args[..]].concat()), rg].map(|command| {
                let (status, output) = outcome(sandbox, command);
                // Older versions count bytes in other ways.
                let is_steady = |row: &&str| !row.contains(" seconds") && !row.contains(" bytes ");
                (status, String::from_iter(output.split_inclusive('\n').filter(is_steady)))
            });
        (ours != theirs)
            .then(|| format!("{}\n  ours   {ours:?}\n  theirs {theirs:?}", args.join(" ")))
    });
}

/// Drops flags until none is left whose meaning together is grep's, or differs between versions of
/// ripgrep. A word stands for all the flags that begin with it.
fn keep_to_common_ground(args: &mut Vec<&str>, is_old: bool) {
    // ripgrep refuses a fourth -u.
    let mut is_first = true;
    args.retain(|arg| !arg.starts_with("-u") || std::mem::take(&mut is_first));
    let has_o = args.contains(&"-o");
    for (flag, others) in [
        ("-o", "-A -B -C -v -c"),
        ("-m", "-A -C -U"),
        ("-C", "-A -B"),
        ("--passthru", "-A -B -C -o -m"),
        ("-c", "-l"),
        ("-x", "-w"),
        ("--files", "--stats -c -l -q"),
        ("-U", "--column -b -v -w -x"),
        ("-U", if is_old || has_o { "--replace" } else { "" }),
        ("-t", if is_old { "-T" } else { "" }),
        ("-v", "--stats"),
    ] {
        if args.iter().any(|arg| arg.starts_with(flag)) {
            args.retain(|arg| !others.split_whitespace().any(|other| arg.starts_with(other)));
        }
    }
}

#[test]
#[ignore = "needs GNU grep and ripgrep"]
fn every_flag_of_theirs_is_accepted_or_has_a_hint() {
    let flags =
        regex::Regex::new(r"(?m)^ +(?:(-[^-\s])(?: [A-Z<][^\s,]*)?, )?(--[a-z0-9-]+)").unwrap();
    for (program, help) in [("grep", "--help"), ("rg", "-h")] {
        let help = Run::of(&mut command(program, &[help]), b"").success();
        let found = flags.captures_iter(&help).flat_map(|found| [found.get(1), found.get(2)]);
        let found = Vec::from_iter(found.flatten().map(|flag| flag.as_str()));
        assert!(found.len() > 60, "{found:?}");
        for flag in found {
            let message = starlift(&["grep", flag, "1", "1"]).stderr;
            let is_guess = ["similar argument", "as a value"].iter().any(|g| message.contains(g));
            let has_hint = message.contains("tip:") && !is_guess;
            assert!(has_hint || !message.contains("unexpected argument"), "{flag}: {message}");
        }
    }
}
