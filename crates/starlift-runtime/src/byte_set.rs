//! A set of bytes, as 256 bits.

use core::fmt::{self, Write};
use core::ops::{BitAnd, BitOr, BitOrAssign, Not, Sub};

/// A set of bytes.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ByteSet([u64; 4]);

impl ByteSet {
    /// No byte.
    pub const EMPTY: ByteSet = ByteSet([0; 4]);
    /// Every byte.
    pub const ALL: ByteSet = ByteSet([!0; 4]);
    /// The bytes below 0x80.
    pub const ASCII: ByteSet = ByteSet([!0, !0, 0, 0]);
    /// The bytes that continue a UTF-8 sequence.
    pub const CONTINUATION: ByteSet = ByteSet([0, 0, !0, 0]);
    /// `[0-9A-Za-z_]`.
    pub const WORD: ByteSet = ByteSet([0x03ff_0000_0000_0000, 0x07ff_fffe_87ff_fffe, 0, 0]);

    /// The set with these bits, the lowest bit of the first word being byte 0.
    pub const fn from_bits(bits: [u64; 4]) -> ByteSet {
        ByteSet(bits)
    }

    /// The inverse of [`ByteSet::from_bits`].
    pub const fn bits(&self) -> [u64; 4] {
        self.0
    }

    /// The set of just `byte`.
    pub const fn of(byte: u8) -> ByteSet {
        let mut bits = [0; 4];
        bits[byte as usize / 64] = 1 << (byte % 64);
        ByteSet(bits)
    }

    /// The bytes from `first` to `last`, both included.
    pub fn range(first: u8, last: u8) -> ByteSet {
        let below = |limit: usize| {
            ByteSet([0, 64, 128, 192].map(|base| match limit.saturating_sub(base) {
                64.. => !0,
                count => (1 << count) - 1,
            }))
        };
        below(usize::from(last) + 1) - below(usize::from(first))
    }

    /// Whether `byte` is a member.
    #[inline]
    pub const fn contains(&self, byte: u8) -> bool {
        self.0[byte as usize / 64] >> (byte % 64) & 1 != 0
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether there are no members.
    pub fn is_empty(&self) -> bool {
        *self == ByteSet::EMPTY
    }

    /// Whether every member is in `other` too.
    pub fn is_subset(&self, other: ByteSet) -> bool {
        (*self - other).is_empty()
    }

    /// The members, in ascending order.
    pub fn iter(mut self) -> impl Iterator<Item = u8> {
        let mut index = 0;
        core::iter::from_fn(move || {
            while *self.0.get(index)? == 0 {
                index += 1;
            }
            let word = &mut self.0[index];
            let bit = word.trailing_zeros() as usize;
            *word &= *word - 1;
            Some((index * 64 + bit) as u8)
        })
    }

    /// The maximal runs of members, as inclusive ranges in ascending order.
    pub fn ranges(self) -> impl Iterator<Item = (u8, u8)> {
        let mut members = self.iter().peekable();
        core::iter::from_fn(move || {
            let first = members.next()?;
            let mut last = first;
            while let Some(byte) = members.next_if(|&byte| byte - 1 == last) {
                last = byte;
            }
            Some((first, last))
        })
    }
}

impl BitOr for ByteSet {
    type Output = ByteSet;
    fn bitor(self, other: ByteSet) -> ByteSet {
        ByteSet(core::array::from_fn(|index| self.0[index] | other.0[index]))
    }
}

impl BitOrAssign for ByteSet {
    fn bitor_assign(&mut self, other: ByteSet) {
        *self = *self | other;
    }
}

impl BitAnd for ByteSet {
    type Output = ByteSet;
    fn bitand(self, other: ByteSet) -> ByteSet {
        ByteSet(core::array::from_fn(|index| self.0[index] & other.0[index]))
    }
}

impl Not for ByteSet {
    type Output = ByteSet;
    fn not(self) -> ByteSet {
        ByteSet(self.0.map(|word| !word))
    }
}

impl Sub for ByteSet {
    type Output = ByteSet;
    fn sub(self, other: ByteSet) -> ByteSet {
        self & !other
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> ByteSet {
        bytes.into_iter().map(ByteSet::of).collect()
    }
}

impl FromIterator<ByteSet> for ByteSet {
    fn from_iter<I: IntoIterator<Item = ByteSet>>(sets: I) -> ByteSet {
        sets.into_iter().fold(ByteSet::EMPTY, BitOr::bitor)
    }
}

impl fmt::Display for ByteSet {
    /// Writes the set as a byte class in pattern syntax, negated where that is shorter.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let byte = |f: &mut fmt::Formatter<'_>, byte: u8| match byte {
            b'\n' | b'\r' | b'\t' => write!(f, "{}", byte.escape_ascii()),
            b'\\' | b'[' | b']' | b'^' | b'-' => write!(f, "\\{}", char::from(byte)),
            b'!'..=b'~' => f.write_char(char::from(byte)),
            _ => write!(f, "\\x{byte:02X}"),
        };
        if *self == ByteSet::ALL {
            return f.write_str("any");
        }
        if self.len() == 1 {
            return self.iter().try_for_each(|only| byte(f, only));
        }
        let negate = self.contains(0) && self.contains(0xff);
        f.write_str(if negate { "[^" } else { "[" })?;
        for (first, last) in if negate { !*self } else { *self }.ranges() {
            byte(f, first)?;
            if last - first > 1 {
                f.write_char('-')?;
            }
            if last > first {
                byte(f, last)?;
            }
        }
        f.write_char(']')
    }
}

impl fmt::Debug for ByteSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
