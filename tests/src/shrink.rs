//! Makes a failing case small: deletes pieces of the text and the patterns, largest first, for as
//! long as some answer stays wrong. A fault that depends on earlier searches is left as it is.

use std::time::{Duration, Instant};

use crate::Case;
use crate::check::{Fault, compare};

/// Shrinking gives up after this long, and reports what it has.
const PATIENCE: Duration = Duration::from_secs(15);

pub(crate) fn shrink(case: Case, fault: Fault) -> (Case, Fault) {
    let mut best = Shrinker { case, fault, deadline: Instant::now() + PATIENCE };
    loop {
        let before = best.size();
        best.delete(best.fault.text.clone(), |case, text| (case.clone(), Some(text.to_vec())));
        if best.case.set {
            best.delete(best.case.patterns.clone(), |case, patterns| {
                (Case { patterns: patterns.to_vec(), ..case.clone() }, None)
            });
        }
        for i in 0..best.case.patterns.len() {
            best.delete(best.case.patterns[i].chars().collect(), |case, chars| {
                let mut case = case.clone();
                case.patterns[i] = chars.iter().collect();
                (case, None)
            });
        }
        if best.size() == before {
            return (best.case, best.fault);
        }
    }
}

struct Shrinker {
    case: Case,
    fault: Fault,
    deadline: Instant,
}

impl Shrinker {
    fn size(&self) -> usize {
        self.fault.text.len() + self.case.patterns.iter().map(|p| p.len() + 1).sum::<usize>()
    }

    /// Tries `items` without each run of them. `apply` gives the case and, if it changes, the text.
    fn delete<T: Clone>(
        &mut self,
        mut items: Vec<T>,
        apply: impl Fn(&Case, &[T]) -> (Case, Option<Vec<u8>>),
    ) {
        let mut width = items.len();
        while width > 0 {
            let mut at = 0;
            while at + width <= items.len() && Instant::now() < self.deadline {
                let fewer = [&items[..at], &items[at + width..]].concat();
                let (case, text) = apply(&self.case, &fewer);
                let text = text.unwrap_or_else(|| self.fault.text.clone());
                if (case.bytes || str::from_utf8(&text).is_ok())
                    && let Err(fault) = compare(&case, &[&text], &[self.fault.variant])
                    && fault.text == text
                {
                    (self.case, self.fault, items) = (case, fault, fewer);
                } else {
                    at += if width > 8 { width } else { 1 };
                }
            }
            width = if width > 8 { width / 2 } else { width - 1 };
        }
    }
}
