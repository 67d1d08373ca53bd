//! Standard output, shared among threads so that each file's results stay together in bounded
//! memory. A thread gathers its results in a buffer. Once it has had to write some of them, it
//! keeps the lock until its file is done.

use std::cell::RefCell;
use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Most files' results fit, so that threads seldom wait for each other.
const BUFFER_SIZE: usize = 256 << 10;

#[derive(Debug)]
pub struct SharedStdout {
    has_written: Mutex<bool>,
    /// What goes between the results of two files.
    separator: &'static str,
}

impl SharedStdout {
    pub fn new(separator: &'static str) -> SharedStdout {
        SharedStdout { has_written: Mutex::new(false), separator }
    }

    pub fn for_file(&self) -> FileOutput<'_> {
        FileOutput(RefCell::new(State {
            shared: self,
            buffer: Vec::new(),
            lock: None,
            error: None,
        }))
    }
}

/// The results of one file. The printer and the reader both hold it, so it is written by reference.
#[derive(Debug)]
pub struct FileOutput<'s>(RefCell<State<'s>>);

#[derive(Debug)]
struct State<'s> {
    shared: &'s SharedStdout,
    buffer: Vec<u8>,
    lock: Option<MutexGuard<'s, bool>>,
    /// Kept here because the searcher does not tell errors of writing from errors of reading.
    error: Option<io::Error>,
}

impl State<'_> {
    fn send(&mut self) -> io::Result<()> {
        if self.buffer.is_empty() {
            return Ok(());
        }
        let mut separator = "";
        if self.lock.is_none() {
            let mut lock = self.shared.has_written.lock().unwrap_or_else(PoisonError::into_inner);
            if std::mem::replace(&mut *lock, true) {
                separator = self.shared.separator;
            }
            self.lock = Some(lock);
        }
        let mut stdout = io::stdout().lock();
        stdout.write_all(separator.as_bytes())?;
        stdout.write_all(&self.buffer)?;
        self.buffer.clear();
        stdout.flush()
    }
}

impl FileOutput<'_> {
    /// Writes what is left, and returns the first error of any write.
    pub fn finish(self) -> io::Result<()> {
        let mut state = self.0.into_inner();
        state.error.take().map_or_else(|| state.send(), Err)
    }
}

impl Write for &FileOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.borrow().buffer.len() >= BUFFER_SIZE {
            self.flush()?;
        }
        let taken = &bytes[..bytes.len().min(BUFFER_SIZE)];
        self.0.borrow_mut().buffer.extend_from_slice(taken);
        Ok(taken.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let state = &mut *self.0.borrow_mut();
        state.send().map_err(|error| state.error.get_or_insert(error).kind().into())
    }
}
