//! Times peers fairly. Each is warmed up, and then they take turns in short batches, so that a
//! change in the machine's speed falls on all alike. A peer's figure is its median batch.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Long enough to hide the cost of reading the clock and of the caches that the last peer left.
const BATCH: Duration = Duration::from_millis(2);

/// One peer's work. It returns something that depends on all of the work, such as a count.
pub type Task<'a> = Box<dyn FnMut() -> u64 + 'a>;

/// How long to spend on each peer. Every peer runs at least once in each phase.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub warm_up: Duration,
    pub measure: Duration,
}

impl Budget {
    pub const fn from_millis(warm_up: u64, measure: u64) -> Budget {
        Budget { warm_up: Duration::from_millis(warm_up), measure: Duration::from_millis(measure) }
    }

    /// The median seconds that one call of each task takes.
    pub fn compare(self, tasks: &mut [Task<'_>]) -> Vec<f64> {
        let timers = tasks.iter_mut().map(|task| {
            Timer::warmed_up(self.warm_up, |calls| {
                let start = Instant::now();
                for _ in 0..calls {
                    black_box(task());
                }
                start.elapsed()
            })
        });
        interleave(timers.collect(), self.measure)
    }
}

/// Work that has been warmed up. It times itself, so that it can leave out its setting up.
pub struct Timer<'a> {
    /// Does the work a number of times, and returns how long that took.
    work: Box<dyn FnMut(u32) -> Duration + 'a>,
    /// How many calls fill a batch.
    calls: u32,
}

impl<'a> Timer<'a> {
    pub fn warmed_up(duration: Duration, mut work: impl FnMut(u32) -> Duration + 'a) -> Timer<'a> {
        let start = Instant::now();
        let mut calls = 1;
        loop {
            let batch_start = Instant::now();
            work(calls);
            let fit = BATCH.div_duration_f64(batch_start.elapsed()) * f64::from(calls);
            calls = (fit as u32).clamp(1, calls.saturating_mul(100));
            if start.elapsed() >= duration {
                return Timer { work: Box::new(work), calls };
            }
        }
    }
}

/// Gives each timer about `duration`, and returns the median seconds of one call of each.
pub fn interleave(mut timers: Vec<Timer<'_>>, duration: Duration) -> Vec<f64> {
    let mut samples = vec![Vec::new(); timers.len()];
    let mut spent = vec![Duration::ZERO; timers.len()];
    // The peer that has had the least time goes next, so slow and fast ones stay interleaved.
    while let Some(next) = (0..timers.len())
        .filter(|&peer| samples[peer].is_empty() || spent[peer] < duration)
        .min_by_key(|&peer| spent[peer])
    {
        let Timer { work, calls } = &mut timers[next];
        let start = Instant::now();
        samples[next].push(work(*calls).as_secs_f64() / f64::from(*calls));
        spent[next] += start.elapsed();
    }
    samples.into_iter().map(median).collect()
}

/// The median of at least one sample.
pub fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

/// The geometric mean, or `None` of no values.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let logs: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}
