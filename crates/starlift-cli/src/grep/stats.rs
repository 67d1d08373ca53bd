//! The totals of `--stats`, in ripgrep's words.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::print::Tally;
use super::{Format, Options, json};

#[derive(Debug, Default)]
pub struct Stats(Mutex<Totals>);

#[derive(Clone, Copy, Debug, Default)]
struct Totals {
    tally: Tally,
    files: u64,
    files_with_matches: u64,
    searching: Duration,
}

impl Stats {
    /// Adds one file.
    pub fn add(&self, tally: &Tally, time: Duration) {
        let mut totals = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        totals.tally = totals.tally + *tally;
        totals.files += 1;
        totals.files_with_matches += u64::from(tally.selected > 0);
        totals.searching += time;
    }

    pub fn report(&self, options: &Options, printed: u64, total: Duration) -> Vec<u8> {
        let Totals { tally, files, files_with_matches, searching } =
            *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let Tally { selected, matches, bytes, .. } = tally;
        if options.format != Format::Json {
            let [searching, total] = [searching, total].map(|time| time.as_secs_f64());
            return format!(
                "\n{matches} matches\n{selected} matched lines\n{files_with_matches} files \
                 contained matches\n{files} files searched\n{printed} bytes printed\n{bytes} bytes \
                 searched\n{searching:.6} seconds spent searching\n{total:.6} seconds total\n"
            )
            .into_bytes();
        }
        json::Totals::new(tally, [files, files_with_matches], printed, searching).summary(total)
    }
}
