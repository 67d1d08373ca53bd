//! The text form of a filter.

use std::fmt;

use starlift_runtime::mask_filter::{MaskFilter, Op};
use starlift_runtime::window::Window;
use starlift_runtime::{ByteSet, Starts};

use super::FilterPlan;

impl FilterPlan {
    /// The kind of filter, in a few words.
    pub fn summary(&self) -> String {
        let starts = match &self.filter.starts {
            Starts::Everywhere => "no filter",
            Starts::Window(window) if window.confirm().is_some() => "a window filter with a hash",
            Starts::Window(_) => "a window filter",
            Starts::MaskFilter(mask_filter) if mask_filter.whole_runs().is_some() => {
                "runs read off a class mask"
            }
            Starts::MaskFilter(_) => "a mask filter",
            Starts::Literals(_) => "a filter by literals",
        };
        let gate = if self.filter.gate.is_some() { " behind a gate" } else { "" };
        format!("{starts}{gate}{}", if self.sweep { ", then one unanchored pass" } else { "" })
    }
}

impl fmt::Display for FilterPlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.sweep {
            writeln!(f, "search: one unanchored pass, from the first candidate")?;
        }
        if let Some(gate) = &self.filter.gate {
            writeln!(f, "gate: a window inside the match")?;
            window(f, &gate.window)?;
            for segment in gate.reach.iter() {
                match segment.max_len {
                    u32::MAX => writeln!(f, "  then back over {}", segment.bytes)?,
                    len => writeln!(f, "  then back over up to {len} of {}", segment.bytes)?,
                }
            }
        }
        match &self.filter.starts {
            Starts::Everywhere => writeln!(f, "filter: none")?,
            Starts::Literals(starts) => writeln!(f, "filter: {} literals", starts.count())?,
            Starts::Window(starts) => {
                writeln!(f, "filter: a window at the start")?;
                window(f, starts)?;
            }
            Starts::MaskFilter(starts) => {
                let whole = starts.whole_runs().map_or("", |_| ", whose runs are the matches");
                writeln!(f, "filter: a mask filter{whole}")?;
                mask_filter(f, starts)?;
            }
        }
        if let Some(nearby) = &self.nearby
            && (self.filter.gate.is_some() || !matches!(self.filter.starts, Starts::Window(_)))
        {
            writeln!(f, "for a single match, first: a window at the start")?;
            window(f, nearby)?;
        }
        match self.filter.leading_run {
            Some(run) => writeln!(f, "after a failed attempt: skip the run of {run}"),
            None => Ok(()),
        }
    }
}

fn window(f: &mut fmt::Formatter<'_>, window: &Window) -> fmt::Result {
    for (group, probes) in window.groups().enumerate() {
        let mut probes: Vec<_> = probes.iter().collect();
        probes.sort_by_key(|probe| probe.offset());
        probes.dedup_by_key(|probe| probe.offset());
        for bucket in 0..8 {
            let sets = probes.iter().map(|probe| {
                let allows = |&byte: &u8| probe.table()[usize::from(byte)] >> bucket & 1 != 0;
                (probe.offset(), (0..=u8::MAX).filter(allows).collect::<ByteSet>())
            });
            if sets.clone().all(|(_, set)| !set.is_empty()) {
                let tests: Vec<_> = sets.map(|(offset, set)| format!("+{offset} {set}")).collect();
                writeln!(f, "  bucket {}: {}", 8 * group + bucket, tests.join("  "))?;
            }
        }
    }
    window.confirm().map_or(Ok(()), |confirm| {
        let (width, bits) = (confirm.width(), 8 * confirm.bitmap().len());
        writeln!(f, "  confirmed by a hash of {width} bytes into {bits} bits")
    })
}

/// Writes each program as the pattern that it tests for.
fn mask_filter(f: &mut fmt::Formatter<'_>, mask_filter: &MaskFilter) -> fmt::Result {
    let classes: Vec<ByteSet> = mask_filter.classes().collect();
    let [(ascii, _), (general, _)] = mask_filter.programs();
    let programs = [("ASCII text", ascii, ByteSet::ASCII), ("any text", general, ByteSet::ALL)];
    for (name, ops, seen) in programs.into_iter().skip(usize::from(ascii == general)) {
        let set = |class: u8| classes[usize::from(class)] & seen;
        write!(f, "  {name}:")?;
        for op in ops.iter().rev() {
            match *op {
                Op::Take { class, count: 1, .. } => write!(f, " {}", set(class)),
                Op::Take { class, count, .. } => write!(f, " {}{{{count}}}", set(class)),
                Op::Skip(_) => Ok(()),
                Op::Maybe(class) => write!(f, " {}?", set(class)),
                Op::Star(class) => write!(f, " {}*", set(class)),
                Op::NotAfter(class) => write!(f, " (?<!{})", set(class)),
                Op::NotAt(class) => write!(f, " (?!{})", set(class)),
                Op::Join => write!(f, " ("),
                Op::Or => write!(f, " |"),
                Op::Fork => write!(f, " )"),
            }?;
            if let Op::Take { gap: gap @ 1.., .. } | Op::Skip(gap) = *op {
                write!(f, " any{{{gap}}}")?;
            }
        }
        writeln!(f)?;
    }
    Ok(())
}
