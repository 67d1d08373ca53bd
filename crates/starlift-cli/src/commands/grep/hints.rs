//! What to do instead of each flag of GNU grep or ripgrep that starlift lacks. clap would suggest
//! whichever of ours is spelled most like it.

use clap::error::{ContextKind, ContextValue, ErrorKind};

/// Flags, separated by spaces, and their hint.
#[rustfmt::skip]
const HINTS: &[(&str, &str)] = &[
    ("--engine --auto-hybrid-regex --pcre2-version",
     "there is one engine, and it has look-around; -P reads patterns as PCRE does"),
    ("-G --basic-regexp",
     r"there is no basic syntax; leave it out, and write ( ) | + ? { } where grep has \( \) \| \+ \? \{ \}"),
    ("-z", "for ripgrep's -z, which decompresses files, write --search-zip; there is no flag for lines that end in NUL"),
    ("--null-data", "there is no flag for lines that end in NUL; -U lets a match span lines"),
    ("-.", "write --hidden"),
    ("-y", "write -i"),
    ("-V --version", "run `starlift --version`"),
    ("--no-ignore-case --case-sensitive", "leave it out, and -i and -S too: case matters by default"),
    ("-d --directories", "a directory is always searched; use --max-depth LEVELS to limit that, or --max-depth 0 to skip it"),
    ("-D --devices", "leave it out: a device or a pipe is read if you name it, and skipped under a directory"),
    ("--binary-files", "write -a to search binary files as text, or -I to let them never match"),
    ("--binary", "write -r or -uuu to search the binary files under a directory, or -a to print their lines"),
    ("--exclude-from --ignore-file", "give each glob with --exclude, or put them in a file named .ignore"),
    ("--initial-tab", "there is no such alignment; pipe the output through `column -t -s:`"),
    ("--group-separator --context-separator --field-context-separator --field-match-separator --path-separator",
     "the separators cannot be changed; --json has each field on its own"),
    ("--no-group-separator --no-context-separator", "pipe the output through `starlift grep -vxe --`"),
    ("--pre --pre-glob", "pipe the program's output in, and name it with --label; --search-zip decompresses files"),
    ("--crlf", "leave it out: CRLF always ends a line"),
    ("--mmap", "leave it out: a large file that you name is mapped into memory by default"),
    ("--multiline-dotall", "start the pattern with (?s), and pass -U"),
    ("--no-unicode --no-pcre2-unicode", "start the pattern with (?-u)"),
    ("--dfa-size-limit --regex-size-limit", "leave it out: the limits on a pattern's size are fixed"),
    ("--stop-on-nonmatch", "there is no such flag; -m COUNT stops after that many lines"),
    ("--iglob --glob-case-insensitive --ignore-file-case-insensitive", "case always matters in a glob; write both, as in -g '*.[jJ][pP][gG]'"),
    ("--max-filesize --one-file-system", "choose the files with find, as in `find . -xdev -type f -size -2000k -exec starlift grep PATTERN {} +`"),
    ("--no-ignore-dot --no-ignore-exclude --no-ignore-files --no-ignore-global --no-ignore-parent --no-ignore-vcs",
     "--no-ignore turns off all ignore files; there is no flag for one kind"),
    ("--no-require-git", ".gitignore counts only in a Git repository; .ignore counts anywhere"),
    ("--type-add --type-clear", "the types cannot be changed; give the globs with -g"),
    ("--block-buffered", "leave it out: output to a file or a pipe is written in blocks"),
    ("--colors", "the colours cannot be changed; --color=never turns them off"),
    ("--hyperlink-format --hostname-bin", "file names are never printed as hyperlinks"),
    ("--include-zero", "leave it out: -c prints a count of 0 too"),
    ("-M --max-columns --max-columns-preview", "lines are printed whole; pipe them through `cut -c -200`, or print only the matches with -o"),
    ("-p --pretty", "write --color=always --heading -n"),
    ("--sort-files", "write --sort path"),
    ("--sortr", "files are taken only in ascending order, with --sort path"),
    ("--trim", "lines are printed with their indentation; pipe them through sed"),
    ("--count-matches", "count the lines that -o prints, or read the total of --stats"),
    ("--no-ignore-messages", "write -s"),
    ("--debug --trace", "--files lists what would be searched, and `starlift dump plan` shows how"),
    ("--generate", "run `starlift man grep` or `starlift completions`"),
    ("--no-color --no-colour", "write --color=never"),
    ("--print0", "write -Z"),
    ("--ignore --ignore-dot --ignore-exclude --ignore-files --ignore-global --ignore-parent --ignore-vcs --ignore-messages --require-git --messages --unicode --pcre2-unicode",
     "leave it out: that is the default"),
    ("--no-config", "leave it out: no file of settings is read"),
];

/// For ripgrep's other negations, for which clap would suggest the very flag that they turn off.
const NEGATION: &str = "there is no such negation; leave out the flag that it would turn off";

/// Replaces clap's guesses about a flag that people type from their habits with other greps.
pub fn advise(error: &mut clap::Error) {
    let flag = error.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
    let flag = flag.split('=').next();
    let hint = HINTS.iter().find(|(flags, _)| flags.split(' ').any(|known| Some(known) == flag));
    let is_negation = flag.is_some_and(|flag| flag.starts_with("--no-"));
    let hint = hint.map(|&(_, hint)| hint).or(is_negation.then_some(NEGATION));
    if let (ErrorKind::UnknownArgument, Some(hint)) = (error.kind(), hint) {
        error.remove(ContextKind::SuggestedArg);
        // The usage line would name the guess too.
        error.remove(ContextKind::Usage);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![hint.into()]));
    }
}
