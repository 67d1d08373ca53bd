//! Small cases that stand for whole kinds of call at which a tiered engine could lose.

use anyhow::Result;

use super::corpus::{Corpus, pieces};
use super::engines::Call;
use super::mined::measure;
use crate::haystacks::Text;
use crate::table::{Column, Table, figure, ratio};

/// Time single patterns on the calls that are hardest for a tiered engine
#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    corpus: Corpus,
}

pub fn run(Args { corpus }: &Args) -> Result<()> {
    let lines = corpus.mixed_lines(50_000)?;
    let prose = vec![corpus.text(Text::English, 4 << 20)?.replace('\n', " "); 3];
    let files: Vec<String> = pieces(&corpus.text(Text::Python, 0)?, 20_000).collect();
    let sentences = corpus.lines(&[Text::English], 50_000)?;
    let cases = [
        ("mycnx", Call::IsMatch, "lines", &lines, 30),
        ("[0-9]", Call::IsMatch, "lines", &lines, 30),
        (r"\s+(\d+),$", Call::IsMatch, "lines", &lines, 10_000),
        (r"(\w+)\)$", Call::Captures, "lines", &lines, 10_000),
        ("-*(.+)", Call::IsMatch, "lines", &lines, 10_000),
        (r"^\d{3}$", Call::IsMatch, "lines", &lines, 10_000),
        ("^GET ", Call::IsMatch, "lines", &lines, 10_000),
        ("(?s)^(.*)$", Call::Captures, "text of 4 MB", &prose, 1),
        (r"^(?:(\w+)|(\W))*$", Call::Captures, "text of 4 MB", &prose, 1),
        (".{0,200}Holmes.{0,200}", Call::FindIter, "text of 4 MB", &prose, 1),
        (r"\w+\.haml", Call::FindIter, "files of 20 KB", &files, files.len()),
        ("[a-z]{500}", Call::IsMatch, "lines", &lines, 50_000),
        (r"^[a-z]{1,3}$", Call::IsMatch, "lines", &lines, 50_000),
        (r"(#.*)?$", Call::IsMatch, "lines", &lines, 10_000),
        (r"\<[^\s()]+\>", Call::IsMatch, "lines", &lines, 10_000),
        (r"[\\/]", Call::FindIter, "files of 20 KB", &files, 5),
        (r"\.|_", Call::FindIter, "files of 20 KB", &files, 5),
        (" ", Call::FindAt, "files of 20 KB", &files, 5),
        ("--", Call::FindAt, "files of 20 KB", &files, 50),
        (r"^(\w+) (\w+) (\w+)", Call::Captures, "lines of prose", &sentences, 10_000),
    ];
    let columns = [Column::text("pattern", 26), Column::text("work", 32)];
    let times = ["starlift, µs", "regex, µs", "vs regex"].map(Column::number);
    let table = Table::start(columns.into_iter().chain(times).collect());
    for (pattern, call, unit, texts, count) in cases {
        for times in measure(&[pattern.to_owned()], call, texts, count)? {
            let [own, other] = times.seconds.map(|seconds| figure(seconds * 1e6));
            let work = format!("`{}` on {count} {unit}", call.name());
            table.row([format!("`{pattern}`"), work, own, other, ratio(times.speedup())]);
        }
    }
    Ok(())
}
