//! What a `Captures` must know of its pattern: how many groups there are, and their names.
//!
//! A `Captures` may outlive its `Regex`, so it cannot borrow the names, and a reference count would
//! make every thread that shares the `Regex` write to one cache line on every match. So lists of
//! names are interned for the life of the process, and copying one copies a pointer. The interner is
//! bounded: a program that keeps inventing names fills it, and from then on new lists are counted.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use starlift_syntax::internal::Parsed;

/// The most memory that interned names hold for good: room for some hundreds of patterns.
const INTERNED_BYTES: usize = 64 << 10;

/// A group's name and index. A list of them is sorted by [`order`].
type Entry = (Box<str>, usize);

/// The groups of one pattern. Cheap to clone.
#[derive(Clone, Debug)]
pub(crate) struct GroupInfo {
    /// Counts group 0, the whole match.
    len: u32,
    /// How many take part in every match, or 0 if that varies.
    static_len: u32,
    names: Names,
}

#[derive(Clone, Debug)]
enum Names {
    Interned(&'static [Entry]),
    Counted(Arc<[Entry]>),
}

impl GroupInfo {
    /// No groups at all, for a `Captures` that is yet to be filled.
    pub(crate) const NONE: GroupInfo =
        GroupInfo { len: 0, static_len: 0, names: Names::Interned(&[]) };

    pub(crate) fn of(parsed: &Parsed) -> GroupInfo {
        GroupInfo::new(&parsed.group_names, parsed.hir.static_group_count().map(|count| count + 1))
    }

    pub(crate) fn new(names: &[Option<impl AsRef<str>>], static_len: Option<usize>) -> GroupInfo {
        let narrow = |count| u32::try_from(count).expect("the parser bounds the number of groups");
        let named = names
            .iter()
            .enumerate()
            .filter_map(|(i, name)| Some((name.as_ref()?.as_ref().into(), i)));
        let mut entries: Vec<Entry> = named.collect();
        entries.sort_unstable_by(|a, b| order(&a.0).cmp(&order(&b.0)));
        GroupInfo {
            len: narrow(names.len()),
            static_len: narrow(static_len.unwrap_or(0)),
            names: intern(entries),
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len as usize
    }

    #[inline]
    pub(crate) fn static_len(&self) -> Option<usize> {
        (self.static_len != 0).then_some(self.static_len as usize)
    }

    #[inline]
    pub(crate) fn index_of(&self, name: &str) -> Option<usize> {
        let entries = self.entries();
        let found = entries.binary_search_by(|entry| order(&entry.0).cmp(&order(name))).ok()?;
        Some(entries[found].1)
    }

    pub(crate) fn name_of(&self, index: usize) -> Option<&str> {
        self.entries().iter().find(|entry| entry.1 == index).map(|entry| &*entry.0)
    }

    #[inline]
    fn entries(&self) -> &[Entry] {
        match &self.names {
            Names::Interned(entries) => entries,
            Names::Counted(entries) => entries,
        }
    }
}

/// Length first, so that most comparisons never read the text.
#[inline]
fn order(name: &str) -> (usize, &str) {
    (name.len(), name)
}

fn intern(entries: Vec<Entry>) -> Names {
    struct Interner {
        lists: BTreeSet<&'static [Entry]>,
        bytes: usize,
    }
    static INTERNER: Mutex<Interner> = Mutex::new(Interner { lists: BTreeSet::new(), bytes: 0 });

    if entries.is_empty() {
        return Names::Interned(&[]);
    }
    // Waiting could take for ever in a forked child, where the thread that holds the lock is gone.
    let Ok(mut interner) = INTERNER.try_lock() else { return Names::Counted(entries.into()) };
    if let Some(list) = interner.lists.get(&entries[..]) {
        return Names::Interned(list);
    }
    let bytes: usize = entries.iter().map(|entry| size_of::<Entry>() + entry.0.len()).sum();
    if interner.bytes + bytes > INTERNED_BYTES {
        return Names::Counted(entries.into());
    }
    let list: &[Entry] = Box::leak(entries.into_boxed_slice());
    interner.lists.insert(list);
    interner.bytes += bytes;
    Names::Interned(list)
}
