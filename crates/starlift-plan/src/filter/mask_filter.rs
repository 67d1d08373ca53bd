//! Compiles a sketch to a mask filter program of a given size. What does not fit is widened (a class
//! becomes any byte, a group becomes a run of its alphabet), and the rest of the pattern is cut
//! off. Both only let more positions pass.

use starlift_runtime::ByteSet;
use starlift_runtime::mask_filter::{Classes, MAX_DEPTH, MaskFilter, Op};

use super::sketch::Sketch;
use crate::sample::Frequencies;

/// Once the bytes tested in a row are this unlikely, no new class is spent on the next ones.
const UNLIKELY: f64 = 3e-4;
/// The general program keeps the classes of the ASCII one, and may add this many. It needs one for
/// continuation bytes.
const EXTRA_CLASSES: usize = 2;
/// It may have this many times the operations, as a character takes two: its first byte, and the
/// rest.
const OPS_FACTOR: usize = 2;
/// The most bytes that one operation can step over.
const MAX_STEP: u32 = 63;

/// What the program for ASCII text may use. The general one gets a little more.
#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    pub(super) classes: usize,
    pub(super) ops: usize,
}

/// Returns `None` if nothing of the pattern fits.
pub(super) fn plan(sketch: &Sketch, size: Size, frequencies: &Frequencies) -> Option<MaskFilter> {
    let mut compiler = Compiler {
        frequencies,
        size,
        ascii: true,
        classes: Vec::new(),
        ops: Vec::new(),
        depth: 0,
        chance: 1.0,
    };
    let ascii = compiler.program(sketch);
    compiler.size = Size { classes: size.classes + EXTRA_CLASSES, ops: OPS_FACTOR * size.ops };
    compiler.ascii = false;
    let general = compiler.program(sketch);
    let groups: Vec<Classes> = compiler.classes.chunks(8).map(Classes::new).collect();
    (!ascii.is_empty()).then(|| MaskFilter::new(groups.into(), ascii.into(), general.into()))
}

struct Compiler<'f> {
    frequencies: &'f Frequencies,
    size: Size,
    ascii: bool,
    classes: Vec<ByteSet>,
    /// In the order of the pattern, which is the reverse of the order in which they run.
    ops: Vec<Op>,
    depth: usize,
    /// How likely the latest bytes at fixed distances are.
    chance: f64,
}

/// The program is full, and must end here.
struct Full;

impl Compiler<'_> {
    fn program(&mut self, sketch: &Sketch) -> Vec<Op> {
        self.chance = 1.0;
        let _cut_off = self.emit(sketch);
        let mut ops = std::mem::take(&mut self.ops);
        // The pattern's end runs first, when every position is still marked. An operation that can
        // pass anywhere changes nothing then, so `ab*` is tested as `a`.
        while ops.pop_if(|op| matches!(op, Op::Skip(_) | Op::Star(_) | Op::Maybe(_))).is_some() {}
        ops.reverse();
        ops
    }

    fn emit(&mut self, sketch: &Sketch) -> Result<(), Full> {
        match sketch {
            Sketch::Byte(set) => self.take(*set, 1),
            Sketch::Char(forms) => {
                self.take(forms.iter().map(|form| form[0]).collect(), 1)?;
                if self.ascii { Ok(()) } else { self.vary(ByteSet::CONTINUATION, Op::Star) }
            }
            Sketch::NotAfter(set) => {
                self.class(*set).map_or(Ok(()), |c| self.push(Op::NotAfter(c)))
            }
            Sketch::NotAt(set) => self.class(*set).map_or(Ok(()), |c| self.push(Op::NotAt(c))),
            Sketch::Seq(items) => items.iter().try_for_each(|item| self.emit(item)),
            Sketch::Alt(branches) => self.fork(branches).or_else(|Full| self.widen(sketch)),
            Sketch::Repeat { min, max, sub } => self.repeat(*min, *max, sub),
        }
    }

    /// Emits the required copies, and then the optional ones. A single optional copy is exact if it
    /// fits. More become a run of any length over their alphabet, so `\d{2,5}` is tested as
    /// `\d{2}\d*`.
    fn repeat(&mut self, min: u32, max: Option<u32>, sub: &Sketch) -> Result<(), Full> {
        let single = match sub {
            Sketch::Byte(set) => Some(*set),
            Sketch::Char(forms) if self.ascii => Some(forms.iter().map(|form| form[0]).collect()),
            _ => None,
        };
        let copies = min.min(MAX_STEP);
        match single {
            Some(set) if copies > 0 => self.take(set, copies as u8)?,
            _ => (0..copies).try_for_each(|_| self.emit(sub))?,
        }
        match (max.map(|max| max - copies), single) {
            (Some(0), _) => Ok(()),
            (Some(1), Some(set)) => self.vary(set, Op::Maybe),
            (Some(1), None) if self.fork(&[sub.clone(), Sketch::Seq(Vec::new())]).is_ok() => Ok(()),
            _ => self.vary(sub.alphabet(), Op::Star),
        }
    }

    /// Emits all of the alternatives, or none. Cutting one short is not sound here, since what
    /// follows the alternatives would then be tested at the wrong distance.
    ///
    /// The program runs from back to front, so `a|b` is emitted as `Join a Or b Fork`.
    fn fork(&mut self, branches: &[Sketch]) -> Result<(), Full> {
        if self.depth == MAX_DEPTH || 2 * branches.len() > self.size.ops {
            return Err(Full);
        }
        let (ops, classes, chance) = (self.ops.len(), self.classes.len(), self.chance);
        self.depth += 1;
        let result = (0..).zip(branches).try_for_each(|(index, branch)| {
            self.chance = chance;
            self.push(if index == 0 { Op::Join } else { Op::Or })?;
            self.emit(branch)
        });
        let result = result.and_then(|()| self.push(Op::Fork));
        self.depth -= 1;
        self.chance = 1.0;
        if result.is_err() {
            self.ops.truncate(ops);
            self.classes.truncate(classes);
        }
        result
    }

    /// Emits `sketch` as a run of its alphabet.
    fn widen(&mut self, sketch: &Sketch) -> Result<(), Full> {
        let (min, max) = sketch.lengths();
        self.repeat(min, (max != u32::MAX).then_some(max), &Sketch::Byte(sketch.alphabet()))
    }

    /// Emits `count` bytes of `set`. They are skipped untested if the set has every byte, if no
    /// class is left for it, or if it would need a new class where the bytes before it are already
    /// rare enough. Either way they join the previous operation where they fit, so `\d\d..` is one
    /// `Take` with a count of 2 and a gap of 2.
    fn take(&mut self, set: ByteSet, count: u8) -> Result<(), Full> {
        let mass = self.frequencies.mass(set);
        let useful = mass < 1.0 && (self.chance > UNLIKELY || self.find(set).is_some());
        let class = if useful { self.class(set) } else { None };
        let fits = |used: u8| u32::from(used + count) <= MAX_STEP;
        match (class, self.ops.last_mut()) {
            (Some(new), Some(Op::Take { class, count: old, gap: 0 }))
                if new == *class && fits(*old) =>
            {
                *old += count;
            }
            (None, Some(Op::Take { count: old, gap, .. })) if fits(*old + *gap) => *gap += count,
            (None, Some(Op::Skip(old))) if fits(*old) => *old += count,
            (Some(class), _) => self.push(Op::Take { class, count, gap: 0 })?,
            (None, _) => self.push(Op::Skip(count))?,
        }
        if class.is_some() {
            // Bytes of one class come in runs, so more of them say less than independence would.
            self.chance *= if count == 1 { mass } else { mass.powf(f64::from(count).sqrt()) };
        }
        Ok(())
    }

    /// Emits an operation of variable length.
    fn vary(&mut self, set: ByteSet, op: fn(u8) -> Op) -> Result<(), Full> {
        self.chance = 1.0;
        let class = self.class(set).ok_or(Full)?;
        self.push(op(class))
    }

    fn push(&mut self, op: Op) -> Result<(), Full> {
        if self.ops.len() >= self.size.ops {
            return Err(Full);
        }
        self.ops.push(op);
        Ok(())
    }

    /// The index of a class for `set`. In the program for ASCII text, only the ASCII members must
    /// agree.
    fn find(&self, set: ByteSet) -> Option<usize> {
        let seen = if self.ascii { ByteSet::ASCII } else { ByteSet::ALL };
        self.classes.iter().position(|&known| known & seen == set & seen)
    }

    fn class(&mut self, set: ByteSet) -> Option<u8> {
        let index = self.find(set).or_else(|| {
            (self.classes.len() < self.size.classes).then(|| {
                self.classes.push(set);
                self.classes.len() - 1
            })
        });
        index.map(|index| index as u8)
    }
}
