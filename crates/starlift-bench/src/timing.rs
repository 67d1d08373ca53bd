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
        let calls: Vec<u32> = tasks.iter_mut().map(|task| warm_up(task, self.warm_up)).collect();
        let mut samples = vec![Vec::new(); tasks.len()];
        let mut spent = vec![Duration::ZERO; tasks.len()];
        // The peer that has had the least time goes next, so slow and fast ones stay interleaved.
        while let Some(next) = (0..tasks.len())
            .filter(|&peer| samples[peer].is_empty() || spent[peer] < self.measure)
            .min_by_key(|&peer| spent[peer])
        {
            let elapsed = batch(&mut tasks[next], calls[next]);
            spent[next] += elapsed;
            samples[next].push(elapsed.as_secs_f64() / f64::from(calls[next]));
        }
        samples.into_iter().map(median).collect()
    }
}

/// Runs the task for `duration`, and returns how many calls then fill a batch.
pub fn warm_up(task: &mut Task<'_>, duration: Duration) -> u32 {
    let start = Instant::now();
    let mut calls = 1;
    loop {
        let fit = BATCH.div_duration_f64(batch(task, calls)) * f64::from(calls);
        calls = (fit as u32).clamp(1, calls.saturating_mul(100));
        if start.elapsed() >= duration {
            return calls;
        }
    }
}

fn batch(task: &mut Task<'_>, calls: u32) -> Duration {
    let start = Instant::now();
    for _ in 0..calls {
        black_box(task());
    }
    start.elapsed()
}

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

/// The geometric mean, or `None` of no values.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let logs: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}
