//! Folds the non-ASCII characters of a pattern into a few *symbols*, so that `\w` takes two states
//! and not three hundred.
//!
//! Characters that no class or literal tells apart share a symbol, which is a continuation byte. A
//! folded automaton reads a non-ASCII character in two steps: its lead byte, and then its symbol,
//! for which the rest of the character is decoded.
//!
//! In `\pL+é` there are two symbols: 0x80, say, for `é`, and 0x81 for the other letters beyond
//! ASCII. Then `é` becomes `\xC3\x80`, and `\pL` becomes `[A-Za-z]|[\xC2-\xF4][\x80\x81]`.
//!
//! Most patterns tell no more characters apart than `.`, `\w`, `\d`, `\s` and `(?i)` do. Those share
//! two alphabets, whose tables are made when some text first has a character beyond ASCII.

mod decoder;
mod partition;

use std::sync::Arc;

use starlift_runtime::aot::Symbols;
use starlift_runtime::{ByteSet, Latest};
use starlift_syntax::internal::unicode::{Common, Surrogate, Surrogates};
use starlift_syntax::internal::{CharSet, Class, Folding, Hir, HirKind, Look};

pub use self::decoder::Decoder;
use self::partition::{END, Partition, codes};

const FIRST_SYMBOL: u8 = 0x80;
/// If no class has this many non-ASCII members, reading their bytes is smaller and faster.
const LARGE_CLASS: usize = 64;
/// The characters beyond ASCII that `(?i)` adds to an ASCII letter: the long s and the Kelvin sign.
const ODD_CASES: [u32; 2] = [0x17F, 0x212A];

/// The non-ASCII characters of a pattern, by symbol.
#[derive(Debug)]
pub struct Alphabet {
    /// For each symbol, the code of one of its characters. A class has all of them or none.
    samples: Vec<u32>,
    origin: Origin,
    decoder: Latest<Decoder>,
}

#[derive(Debug)]
enum Origin {
    Own(Partition),
    Shared(Shared),
}

/// The alphabets that serve many patterns. The second serves all that the first does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Shared {
    /// For `.` and the complements of ASCII classes.
    Dot,
    /// Also for `\w`, `\d`, `\s` and their complements.
    Perl,
}

impl Alphabet {
    /// The alphabet with the fewest symbols. `None` where folding would not pay, the pattern matches
    /// or asserts stray bytes, or it tells too many characters apart.
    pub fn smallest<'h>(hirs: impl IntoIterator<Item = &'h Hir>) -> Option<Alphabet> {
        Alphabet::of_sets(sets_beyond_ascii(hirs, Lists::Expanded)?)
    }

    /// As [`Alphabet::smallest`], but one that takes no time to make if there is one.
    pub fn quickest<'h>(hirs: impl IntoIterator<Item = &'h Hir>) -> Option<Arc<Alphabet>> {
        static SHARED: [Latest<Arc<Alphabet>>; 2] = [const { Latest::new() }; _];
        let sets = sets_beyond_ascii(hirs, Lists::Ascii)?;
        match sets.iter().try_fold(Shared::Dot, |all, set| Some(all.max(Shared::serving(set)?))) {
            Some(shared) => {
                let new =
                    || Arc::new(Alphabet::new(shared.samples().into(), Origin::Shared(shared)));
                Some(Arc::clone(SHARED[shared as usize].get_or_init(new)))
            }
            None => Alphabet::of_sets(sets).map(Arc::new),
        }
    }

    fn new(samples: Vec<u32>, origin: Origin) -> Alphabet {
        Alphabet { samples, origin, decoder: Latest::new() }
    }

    fn of_sets(mut sets: Vec<CharSet>) -> Option<Alphabet> {
        sets.sort_by(|a, b| a.ranges().cmp(b.ranges()));
        sets.dedup();
        let partition = Partition::of(&sets)?;
        Some(Alphabet::new(partition.samples(), Origin::Own(partition)))
    }

    /// The symbols of the members of `set`, which must be one of the pattern's.
    pub fn symbols(&self, set: &CharSet) -> ByteSet {
        let has = |code: u32| match char::from_u32(code) {
            Some(c) => set.contains(c),
            None => Surrogate::new(code).is_some_and(|it| set.surrogates().contains(it)),
        };
        (FIRST_SYMBOL..).zip(&self.samples).filter(|&(_, &code)| has(code)).map(|it| it.0).collect()
    }

    /// A literal of the pattern, as a folded automaton reads it.
    pub(crate) fn spell(&self, literal: &[u8]) -> Vec<u8> {
        let text = str::from_utf8(literal).expect("a pattern with stray bytes is not folded");
        let spelled = text.char_indices().flat_map(|(at, c)| {
            let symbol = (!c.is_ascii()).then(|| self.symbols(&CharSet::from_ranges([(c, c)])));
            [literal[at]].into_iter().chain(symbol.and_then(ByteSet::first))
        });
        spelled.collect()
    }

    /// The first code of each range of characters, from zero on, with their symbol or [`Symbols::NONE`].
    pub fn ranges(&self) -> Vec<(u32, u8)> {
        let partition = match &self.origin {
            Origin::Own(partition) => partition,
            Origin::Shared(shared) => &Partition::of(&shared.sets()).expect("it has few cells"),
        };
        let cells: Vec<_> = self.samples.iter().map(|&code| partition.cell_of(code)).collect();
        let symbol = |cell| cells.iter().position(|&own| own == cell);
        let symbol = |cell| symbol(cell).map_or(Symbols::NONE, |index| FIRST_SYMBOL + index as u8);
        partition.ranges().iter().map(|&(first, cell)| (first, symbol(cell))).collect()
    }

    /// The table that gives each character its symbol.
    #[inline]
    pub fn decoder(&self) -> &Decoder {
        self.decoder.get_or_init(|| Decoder::new(&self.ranges()))
    }
}

impl Shared {
    /// In an order that makes each common class one or two ranges of symbols.
    fn samples(self) -> &'static [u32] {
        const OTHER: u32 = '§' as u32;
        const SURROGATE: u32 = 0xD800;
        match self {
            Shared::Dot => &[ODD_CASES[0], ODD_CASES[1], OTHER, SURROGATE],
            Shared::Perl => {
                &['٠' as u32, ODD_CASES[0], ODD_CASES[1], 'é' as u32, 0xA0, OTHER, SURROGATE]
            }
        }
    }

    /// The sets whose cells have those samples.
    fn sets(self) -> Vec<CharSet> {
        let perl = [Common::Space, Common::Digit, Common::Word].into_iter();
        let perl = perl.filter(|_| self == Shared::Perl).map(|class| class.chars().clone());
        let odd = ODD_CASES.map(|code| CharSet::from_codes(code, code));
        let all = [Common::Any.chars().clone(), CharSet::from_codes(0, END - 1)];
        odd.into_iter().chain(all).chain(perl).collect()
    }

    fn serving(set: &CharSet) -> Option<Shared> {
        if set.has_surrogates() && set.surrogates() != Surrogates::default().complement() {
            return None;
        }
        match Common::beyond_ascii(set) {
            Some(Common::Any) => Some(Shared::Dot),
            Some(_) => Some(Shared::Perl),
            None => {
                // Apart from the odd cases, it must have all characters beyond ASCII or none.
                let size = |set| codes(set).map(|range| range.len()).sum::<usize>();
                let odd = ODD_CASES.into_iter().filter_map(char::from_u32);
                let others =
                    size(set.without_surrogates()) - odd.filter(|&c| set.contains(c)).count();
                let all = size(Common::Any.chars()) - ODD_CASES.len();
                (others == 0 || others == all).then_some(Shared::Dot)
            }
        }
    }
}

/// What to do about a long list of strings.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lists {
    /// Look at each string.
    Expanded,
    /// Allow only one that reads nothing but ASCII, since its trie is built over bytes.
    Ascii,
}

/// The classes and literal characters that go beyond ASCII, if the patterns can be folded and that pays.
///
/// The body of look-around is not folded, and reads the real bytes. An atomic group would have to read
/// its own symbols that way, so it may have none.
fn sets_beyond_ascii<'h>(
    hirs: impl IntoIterator<Item = &'h Hir>,
    lists: Lists,
) -> Option<Vec<CharSet>> {
    let mut pending: Vec<_> = hirs.into_iter().map(|hir| (hir, false)).collect();
    let mut sets: Vec<CharSet> = Vec::new();
    while let Some((hir, is_atomic)) = pending.pop() {
        if let Some(list) = hir.list().filter(|_| lists == Lists::Ascii) {
            (list.folding() != Folding::Unicode && list.text().is_ascii()).then_some(())?;
            continue;
        }
        match hir.kind() {
            HirKind::Look(Look::StartLine(0x80..) | Look::EndLine(0x80..)) => return None,
            HirKind::Class(Class::Bytes(bytes)) => _ = bytes.to_ascii()?,
            HirKind::Class(Class::Unicode(set)) if codes(set).next().is_some() => {
                (!is_atomic).then_some(())?;
                sets.push(set.clone());
            }
            HirKind::Literal(bytes) if !bytes.is_ascii() => {
                let chars = str::from_utf8(bytes).ok().filter(|_| !is_atomic)?.chars();
                sets.extend(
                    chars.filter(|c| !c.is_ascii()).map(|c| CharSet::from_ranges([(c, c)])),
                );
            }
            kind => {
                let is_atomic = is_atomic || matches!(kind, HirKind::Atomic(_));
                pending.extend(hir.subs().iter().map(|sub| (sub, is_atomic)));
            }
        }
    }
    let is_large = |set: &CharSet| codes(set).flatten().nth(LARGE_CLASS - 1).is_some();
    sets.iter().any(is_large).then_some(sets)
}
