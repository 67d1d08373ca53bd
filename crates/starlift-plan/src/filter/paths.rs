//! The ways in which a match can begin, each a sequence of byte sets. Every match starts with one
//! of them. When there would be too many, those of equal length are merged offset by offset.
//!
//! `ab?[cd]` has the paths `a [cd]` and `a b [cd]`. Merging `a b` with `c d` gives `[ac] [bd]`,
//! which also allows `ad`. Merging and stopping early only let more pass, so both are always sound.

use starlift_runtime::ByteSet;

use super::sketch::Sketch;
use crate::sample::Frequencies;

/// Fuel on top of what the limits give, so that small limits do not cut an everyday pattern short.
const SPARE_FUEL: usize = 1024;

/// This many paths of full length take some megabytes.
const COSTLY_PATHS: usize = 4096;

/// With more alternatives than this side by side, only a window is of much use.
pub(super) const BROAD: usize = 16;
/// The paths allowed before so broad an alternation is met: twice what a narrower one is given.
const FIRST_PATHS: usize = 256;

pub(super) type Path = Vec<ByteSet>;

/// How far to follow a sketch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub(super) len: usize,
    pub(super) count: usize,
}

/// The paths of `items` in sequence. One of them is empty if a match can be.
pub(super) fn paths(items: &[Sketch], limits: Limits) -> Vec<Path> {
    // Enough to build each of the allowed paths twice; nested repeats could want far more.
    let fuel = 2 * limits.count * limits.len + SPARE_FUEL;
    let mut walk =
        Expansion { limits, count: limits.count.min(FIRST_PATHS), closed: Vec::new(), fuel };
    let open = walk.sequence(vec![Path::new()], items);
    if walk.fuel == 0 && limits.len > 1 {
        // Whatever came last was cut short, and would pass everything.
        return paths(items, Limits { len: limits.len / 2, ..limits });
    }
    walk.closed.extend(open);
    walk.closed.retain(|path| !path.iter().any(ByteSet::is_empty));
    walk.closed.sort_unstable();
    walk.closed.dedup();
    walk.closed
}

/// As [`paths`], but shorter ones if that is where they begin to multiply. Classes of characters have
/// paths of every length, and offsets so far on say little once those are merged.
pub(super) fn few_paths(items: &[Sketch], limits: Limits) -> Vec<Path> {
    const SHORT: usize = 8;
    let short = paths(items, Limits { len: limits.len.min(SHORT), ..limits });
    let multiply = short.iter().flatten().any(|set| *set == ByteSet::CONTINUATION);
    if multiply || limits.len <= SHORT { short } else { paths(items, limits) }
}

/// The chance that a position passes the first `len` sets of `path`, were bytes independent.
pub(super) fn chance(path: &[ByteSet], len: usize, frequencies: &Frequencies) -> f64 {
    path.iter().take(len).map(|&set| frequencies.mass(set)).product()
}

/// Extends paths through a sketch. A path is *open* while it spells all that has been passed, so
/// that the next item can be appended. The methods take the open paths and return those that are
/// still open. One that is long enough, or is given up, is *closed*: nothing may be appended to it
/// any more.
struct Expansion {
    limits: Limits,
    /// The paths allowed at present. A high limit is meant for a wide alternation, and is held back until
    /// the walk meets one, or else repeats before it would use it all up.
    count: usize,
    /// Paths that are not followed further.
    closed: Vec<Path>,
    fuel: usize,
}

impl Expansion {
    fn sequence(&mut self, mut open: Vec<Path>, items: &[Sketch]) -> Vec<Path> {
        for item in items {
            if open.is_empty() {
                break;
            }
            open = self.extend(open, item);
        }
        open
    }

    fn extend(&mut self, mut open: Vec<Path>, sketch: &Sketch) -> Vec<Path> {
        self.fuel = self.fuel.saturating_sub(open.len());
        if self.fuel == 0 {
            return self.close(open);
        }
        match sketch {
            Sketch::NotAfter(_) | Sketch::NotAt(_) => open,
            Sketch::Byte(set) => self.append(open, &[*set]),
            Sketch::Seq(items) => self.sequence(open, items),
            Sketch::Char(forms) => {
                self.branch(open, forms, |walk, open, form| walk.append(open, form))
            }
            Sketch::Alt(branches) => {
                if self.count < self.limits.count && sketch.width() > BROAD {
                    self.count = self.limits.count;
                }
                self.branch(open, branches, Expansion::extend)
            }
            Sketch::Repeat { min, max, sub } => {
                // `open` goes round once more each time, and `left` collects the paths that leave
                // the repeat after enough rounds. A body that can be empty may never fill a path,
                // so the rounds are bounded too.
                let mut left = Vec::new();
                for round in 0..max.unwrap_or(u32::MAX) {
                    if open.is_empty() || round as usize > self.limits.len {
                        open = self.close(open);
                        break;
                    }
                    if round >= *min {
                        left.extend(open.iter().cloned());
                    }
                    open = self.extend(open, sub);
                }
                left.extend(open);
                self.bounded(left)
            }
        }
    }

    fn branch<T>(
        &mut self,
        mut open: Vec<Path>,
        branches: &[T],
        extend: impl Fn(&mut Expansion, Vec<Path>, &T) -> Vec<Path>,
    ) -> Vec<Path> {
        if open.len().saturating_mul(branches.len()) > self.count {
            open = merge(open);
        }
        // A repeat before a long list leaves a path of each length, and each would get every string.
        // They would be merged in the end, so merge them as they come, before they take megabytes.
        if open.len().saturating_mul(branches.len()) > self.limits.count.max(COSTLY_PATHS) {
            (self.count, self.limits.count) = (self.limits.len, self.limits.len);
        }
        let mut all = Vec::new();
        for branch in branches {
            all.extend(extend(self, open.clone(), branch));
            all = self.bounded(all);
        }
        all
    }

    fn append(&mut self, mut open: Vec<Path>, sets: &[ByteSet]) -> Vec<Path> {
        for path in &mut open {
            path.extend(sets.iter().take(self.limits.len - path.len()));
        }
        let full = open.extract_if(.., |path| path.len() == self.limits.len).collect();
        self.close(full);
        open
    }

    /// Stops following `paths`, and returns what is then open: nothing.
    fn close(&mut self, paths: Vec<Path>) -> Vec<Path> {
        self.closed.extend(paths);
        if self.closed.len() > 2 * self.count + self.limits.len {
            self.closed = merge(std::mem::take(&mut self.closed));
        }
        Vec::new()
    }

    fn bounded(&self, paths: Vec<Path>) -> Vec<Path> {
        if paths.len() > self.count.max(self.limits.len) { merge(paths) } else { paths }
    }
}

/// Leaves one path of each length. Open paths of different lengths must stay apart, since the next
/// item lies at a different offset in each.
fn merge(mut paths: Vec<Path>) -> Vec<Path> {
    paths.sort_by_key(Vec::len);
    paths.dedup_by(|path, kept| {
        let same_len = path.len() == kept.len();
        if same_len {
            kept.iter_mut().zip(path).for_each(|(kept, set)| *kept |= *set);
        }
        same_len
    });
    paths
}

#[cfg(test)]
mod tests {
    use starlift_syntax::internal::{Config, parse};

    use super::*;

    #[test]
    fn a_repeat_before_a_list_does_not_multiply_its_strings() {
        let strings = Vec::from_iter((1000..2500).map(|number| (number * 37 % 9000).to_string()));
        let count = |before: &str| {
            let pattern = format!("{before}(?:{})", strings.join("|"));
            let sketch = Sketch::new(&[parse(&pattern, &Config::default()).unwrap()]);
            paths(sketch.items(), Limits { len: 20, count: 8 * strings.len() }).len()
        };
        assert_eq!(count("[a-z]"), strings.len());
        assert!(count("[a-z]+") < 100);
    }
}
