//! Standard output, shared among threads so that each file's results stay together in bounded
//! memory. A thread gathers results in a buffer, for several files if they come quickly. Once it has
//! had to write some of a file's results, it keeps its turn until that file is done.

use std::cell::{RefCell, RefMut};
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::turns::{Ticket, Turns};

/// Most files' results fit, so that threads seldom wait for each other.
const BUFFER_SIZE: usize = 256 << 10;
/// The results of a part of a large file must wait for those before, so more of them are held.
const PART_BUFFER_SIZE: usize = 16 << 20;
/// Half a pipe, so that its reader can empty one half while the search fills the other. Results are
/// written in this size between files, and by a thread that has its turn.
const BATCH_SIZE: usize = 32 << 10;
/// Results are held back no longer than a reader would notice.
const PATIENCE: Duration = Duration::from_millis(20);

/// Whether other threads are printing too. To write in the middle of a file would hold them up, so
/// then that is done only when the buffer is full, or it is this thread's turn anyway.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Company {
    Alone,
    AmongOthers,
}

#[derive(Debug)]
pub struct SharedStdout {
    turns: Turns,
    /// In bytes.
    written: AtomicU64,
    error: OnceLock<io::Error>,
    /// What goes between the results of two files.
    separator: &'static str,
    /// Whether each row is written at once.
    is_eager: bool,
}

impl SharedStdout {
    pub fn new(separator: &'static str, line_buffered: bool) -> SharedStdout {
        SharedStdout {
            turns: Turns::default(),
            written: AtomicU64::new(0),
            error: OnceLock::new(),
            separator,
            is_eager: line_buffered || io::stdout().is_terminal(),
        }
    }

    pub fn for_thread(&self, company: Company) -> Output<'_> {
        let state = State {
            buffer: Vec::new(),
            limit: self.limit(company),
            is_new_file: true,
            ticket: None,
            last_write: Instant::now(),
        };
        Output { shared: self, company, state: RefCell::new(state) }
    }

    fn limit(&self, company: Company) -> usize {
        if self.is_eager && company == Company::Alone { 0 } else { BUFFER_SIZE }
    }

    pub fn has_failed(&self) -> bool {
        self.error.get().is_some()
    }

    /// The number of bytes written, or the first error of any write.
    pub fn finish(&mut self) -> io::Result<u64> {
        self.error.take().map_or(Ok(self.written.load(Relaxed)), Err)
    }

    /// Every file's results begin with the separator, which the very first must lose.
    fn write(&self, mut bytes: &[u8]) -> io::Result<()> {
        if let Some(error) = self.error.get() {
            return Err(error.kind().into());
        }
        if self.written.load(Relaxed) == 0 {
            bytes = &bytes[self.separator.len()..];
        }
        self.written.fetch_add(bytes.len() as u64, Relaxed);
        let mut stdout = io::stdout().lock();
        let written = stdout.write_all(bytes).and_then(|()| stdout.flush());
        written.map_err(|error| self.error.get_or_init(|| error).kind().into())
    }
}

/// One thread's results. The printer and the reader both hold it, so it is written by reference.
#[derive(Debug)]
pub struct Output<'s> {
    shared: &'s SharedStdout,
    company: Company,
    state: RefCell<State>,
}

#[derive(Debug)]
struct State {
    buffer: Vec<u8>,
    limit: usize,
    is_new_file: bool,
    ticket: Option<Ticket>,
    last_write: Instant,
}

impl State {
    fn is_stale(&self) -> bool {
        !self.buffer.is_empty() && self.last_write.elapsed() >= PATIENCE
    }

    #[inline]
    fn buffer(&mut self, shared: &SharedStdout) -> &mut Vec<u8> {
        if self.is_new_file {
            self.is_new_file = false;
            self.buffer.extend_from_slice(shared.separator.as_bytes());
        }
        &mut self.buffer
    }
}

impl Output<'_> {
    /// The buffer, for a caller that has something to add.
    #[inline]
    pub fn buffer(&self) -> RefMut<'_, Vec<u8>> {
        RefMut::map(self.state.borrow_mut(), |state| state.buffer(self.shared))
    }

    /// Adds a row, and writes the buffer if it is full.
    #[inline]
    pub fn row(&self, add: impl FnOnce(&mut Vec<u8>)) -> io::Result<()> {
        let mut state = self.state.borrow_mut();
        add(state.buffer(self.shared));
        let is_full = state.buffer.len() >= state.limit;
        drop(state);
        if is_full { self.flush() } else { Ok(()) }
    }

    pub fn flush(&self) -> io::Result<()> {
        let State { buffer, limit, ticket, last_write, .. } = &mut *self.state.borrow_mut();
        if buffer.is_empty() {
            return Ok(());
        }
        self.shared.turns.wait(ticket.get_or_insert_with(|| self.shared.turns.take()));
        let written = self.shared.write(buffer);
        buffer.clear();
        (*limit, *last_write) = (BATCH_SIZE.min(self.shared.limit(Company::Alone)), Instant::now());
        written
    }

    /// Writes the buffer, unless that would hold up another thread.
    pub fn flush_if_free(&self) -> io::Result<()> {
        let has_turn = |ticket| self.shared.turns.is_serving(ticket);
        let state = self.state.borrow();
        let is_free = self.company == Company::Alone || state.ticket.as_ref().is_some_and(has_turn);
        drop(state);
        if is_free { self.flush() } else { Ok(()) }
    }

    /// The same, if results have been waiting.
    pub fn flush_if_stale(&self) -> io::Result<()> {
        let is_stale = self.state.borrow().is_stale();
        if is_stale { self.flush_if_free() } else { Ok(()) }
    }

    /// Makes the results up to [`Output::end_file`] follow those of all earlier such calls.
    pub fn reserve_turn(&self) {
        let mut state = self.state.borrow_mut();
        state.ticket = Some(self.shared.turns.take());
        (state.limit, state.last_write) = (PART_BUFFER_SIZE, Instant::now());
    }

    /// An error in writing is kept for [`SharedStdout::finish`].
    pub fn end_file(&self, must_write: bool) {
        let state = self.state.borrow();
        let is_due = state.ticket.is_some() || state.buffer.len() >= BATCH_SIZE || state.is_stale();
        drop(state);
        if must_write || is_due || self.shared.is_eager {
            let _ = self.flush();
        }
        let mut state = self.state.borrow_mut();
        (state.is_new_file, state.limit) = (true, self.shared.limit(self.company));
        if let Some(ticket) = state.ticket.take() {
            self.shared.turns.pass(ticket);
        }
    }
}

impl Drop for Output<'_> {
    fn drop(&mut self) {
        self.end_file(true);
    }
}
