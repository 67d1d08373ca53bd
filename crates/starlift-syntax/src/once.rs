//! A value that is made when it is first needed.

use once_cell::race::OnceBox;

/// Unlike `OnceLock`, it makes no thread wait for another, so a fork cannot leave it stuck. Threads that
/// come at once each make a value, and all get the first.
#[derive(Debug)]
pub(crate) struct Once<T>(OnceBox<T>);

impl<T> Once<T> {
    pub const fn new() -> Once<T> {
        Once(OnceBox::new())
    }

    pub fn get(&self) -> Option<&T> {
        self.0.get()
    }

    #[inline]
    pub fn get_or_init(&self, init: impl FnOnce() -> T) -> &T {
        self.0.get_or_init(|| Box::new(init()))
    }
}

impl<T> Default for Once<T> {
    fn default() -> Once<T> {
        Once::new()
    }
}
