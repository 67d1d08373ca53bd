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
    #[inline]
    pub const fn from_bits(bits: [u64; 4]) -> ByteSet {
        ByteSet(bits)
    }

    /// The inverse of [`ByteSet::from_bits`].
    #[inline]
    pub const fn bits(&self) -> [u64; 4] {
        self.0
    }

    /// The set of just `byte`.
    #[inline]
    pub const fn of(byte: u8) -> ByteSet {
        // Without an indexed store, so that the words stay in registers.
        let (word, bit) = (byte / 64, byte % 64);
        let [a, b, c, d] = [word == 0, word == 1, word == 2, word == 3];
        ByteSet([(a as u64) << bit, (b as u64) << bit, (c as u64) << bit, (d as u64) << bit])
    }

    /// The bytes from `first` to `last`, both included.
    #[inline]
    pub fn range(first: u8, last: u8) -> ByteSet {
        /// For each limit, the bytes below it. Building a regex asks for a hundred ranges.
        static BELOW: [ByteSet; 257] = {
            let (mut below, mut byte) = ([ByteSet::EMPTY; 257], 0);
            while byte < 256 {
                below[byte + 1] = below[byte];
                below[byte + 1].0[byte / 64] |= 1 << (byte % 64);
                byte += 1;
            }
            below
        };
        BELOW[usize::from(last) + 1] - BELOW[usize::from(first)]
    }

    /// Whether `byte` is a member.
    #[inline]
    pub const fn contains(&self, byte: u8) -> bool {
        self.0[byte as usize / 64] >> (byte % 64) & 1 != 0
    }

    /// The number of members.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether there are no members.
    #[inline]
    pub fn is_empty(&self) -> bool {
        *self == ByteSet::EMPTY
    }

    /// Whether every member is in `other` too.
    #[inline]
    pub fn is_subset(&self, other: ByteSet) -> bool {
        (*self - other).is_empty()
    }

    /// The lowest member.
    #[inline]
    pub fn first(self) -> Option<u8> {
        self.iter().next()
    }

    /// The highest member.
    #[inline]
    pub fn last(self) -> Option<u8> {
        let index = self.0.iter().rposition(|&word| word != 0)?;
        Some(64 * index as u8 + self.0[index].ilog2() as u8)
    }

    /// Keeps the members that `other` does not tell from `byte`: those in it if `byte` is, and else the rest.
    #[inline]
    pub fn narrow(&mut self, other: ByteSet, byte: u8) {
        *self = if other.contains(byte) { *self & other } else { *self - other };
    }

    /// The members, in ascending order.
    #[inline]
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
    #[inline]
    pub fn ranges(self) -> impl Iterator<Item = (u8, u8)> {
        // A bit for each byte that differs from the one before: starts and ends of runs, in turn.
        let [a, b, c, d] = self.0;
        let changes =
            [a ^ a << 1, b ^ (b << 1 | a >> 63), c ^ (c << 1 | b >> 63), d ^ (d << 1 | c >> 63)];
        let mut changes = ByteSet(changes).iter();
        core::iter::from_fn(move || {
            Some((changes.next()?, changes.next().map_or(u8::MAX, |end| end - 1)))
        })
    }
}

impl BitOr for ByteSet {
    type Output = ByteSet;
    #[inline]
    fn bitor(self, other: ByteSet) -> ByteSet {
        ByteSet(core::array::from_fn(|index| self.0[index] | other.0[index]))
    }
}

impl BitOrAssign for ByteSet {
    #[inline]
    fn bitor_assign(&mut self, other: ByteSet) {
        *self = *self | other;
    }
}

impl BitAnd for ByteSet {
    type Output = ByteSet;
    #[inline]
    fn bitand(self, other: ByteSet) -> ByteSet {
        ByteSet(core::array::from_fn(|index| self.0[index] & other.0[index]))
    }
}

impl Not for ByteSet {
    type Output = ByteSet;
    #[inline]
    fn not(self) -> ByteSet {
        ByteSet(self.0.map(|word| !word))
    }
}

impl Sub for ByteSet {
    type Output = ByteSet;
    #[inline]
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
