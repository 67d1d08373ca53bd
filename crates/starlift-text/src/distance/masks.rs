//! For each character, the rows of a strip that hold it. ASCII has a direct table. Other characters
//! share an open-addressed one, set up on first use, which 64 rows fill at most half.

const SLOTS: usize = 128;

pub(super) struct Masks {
    ascii: [u64; 128],
    other: Option<Table>,
}

/// A slot whose mask is 0 is free.
struct Table {
    keys: [char; SLOTS],
    masks: [u64; SLOTS],
}

impl Table {
    /// The slot that holds `c`, or else the free one where it belongs.
    #[inline]
    fn slot(&self, c: char) -> usize {
        let mut slot = c as usize % SLOTS;
        while self.keys[slot] != c && self.masks[slot] != 0 {
            // An odd stride visits every slot; a long one leaves an alphabet's run of them at once.
            slot = (slot + 53) % SLOTS;
        }
        slot
    }
}

impl Masks {
    #[inline]
    pub(super) fn new() -> Masks {
        Masks { ascii: [0; 128], other: None }
    }

    /// Enters at most 64 rows, and returns their number.
    #[inline]
    pub(super) fn fill(&mut self, rows: impl Iterator<Item = char>) -> usize {
        let mut height = 0;
        for c in rows {
            if c.is_ascii() {
                self.ascii[c as usize] |= 1 << height;
            } else {
                let empty = || Table { keys: ['\0'; SLOTS], masks: [0; SLOTS] };
                let table = self.other.get_or_insert_with(empty);
                let slot = table.slot(c);
                table.keys[slot] = c;
                table.masks[slot] |= 1 << height;
            }
            height += 1;
        }
        height
    }

    #[inline]
    pub(super) fn get(&self, c: char) -> u64 {
        if c.is_ascii() {
            return self.ascii[c as usize];
        }
        self.other.as_ref().map_or(0, |table| table.masks[table.slot(c)])
    }
}
