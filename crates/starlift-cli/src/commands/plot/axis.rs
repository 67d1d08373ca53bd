//! An axis: an interval that is finite and wide enough for its ticks to differ, whatever the
//! magnitude of its ends. plotters' own `f64` axis assumes moderate ones.

use std::fmt;
use std::ops::Range;

use anyhow::{Result, ensure};
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use starlift_expr::Value;

/// No end is larger than this, and no axis is narrower than its reciprocal, so that arithmetic
/// on positions neither overflows nor underflows.
const MAX_MAGNITUDE: f64 = 1e300;

/// The narrowest axis, relative to its ends. It still has thousands of `f64` values.
const MIN_RELATIVE_WIDTH: f64 = 1e-11;

#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub low: f64,
    pub high: f64,
}

impl Axis {
    /// The axis that the user asked for with the two `flags`.
    pub fn new(low: f64, high: f64, [from, to]: [&str; 2]) -> Result<Axis> {
        let axis = Axis { low, high };
        ensure!(low < high, "{from} must be less than {to}, but the axis runs from {axis}");
        ensure!(
            axis.magnitude() <= MAX_MAGNITUDE,
            "{from} and {to} must be within ±{MAX_MAGNITUDE:e}"
        );
        ensure!(
            !axis.is_too_narrow(),
            "the axis from {axis} is too narrow; move {from} and {to} apart"
        );
        Ok(axis)
    }

    /// A y axis with room for the values `low..=high`, apart from the ends that the user gave.
    pub fn around((low, high): (f64, f64), from: Option<f64>, to: Option<f64>) -> Result<Axis> {
        let [low, high] =
            [low, high].map(|end| end.clamp(-MAX_MAGNITUDE / 4.0, MAX_MAGNITUDE / 4.0));
        let (low, high) = (from.unwrap_or(low), to.unwrap_or(high));
        let values = Axis {
            low: if from.is_none() { low.min(high) } else { low },
            high: if to.is_none() { high.max(low) } else { high },
        };
        let margin = match values.is_too_narrow() {
            true if values.magnitude() > 1e3 / MAX_MAGNITUDE => values.magnitude() / 2.0,
            true => 1.0,
            false => values.width() / 20.0,
        };
        let (low, high) = (from.unwrap_or(values.low - margin), to.unwrap_or(values.high + margin));
        Axis::new(low, high, ["--y-from", "--y-to"])
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    /// The value at `fraction` of the way up.
    pub fn at(self, fraction: f64) -> f64 {
        (self.low + fraction * self.width()).min(self.high)
    }

    /// The multiples of 1, 2 or 5 times a power of ten: as many as possible, up to about `most`.
    pub fn ticks(self, most: usize) -> Vec<f64> {
        let least_step = self.width() / most.max(1) as f64;
        let exponent = least_step.log10().floor() as i32;
        // Read from decimal, each tick is the `f64` that prints as a short number.
        let decimal = |digits: i64| format!("{digits}e{exponent}").parse().unwrap_or(f64::NAN);
        let step = [1, 2, 5].into_iter().find(|&step| decimal(step) >= least_step).unwrap_or(10);
        let [first, last] = [self.low, self.high].map(|end| (end / decimal(step)).round() as i64);
        (first..=last)
            .map(|index| decimal(index * step))
            .filter(|&tick| self.contains(tick))
            .collect()
    }

    fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    fn is_too_narrow(self) -> bool {
        self.width() < (self.magnitude() * MIN_RELATIVE_WIDTH).max(1.0 / MAX_MAGNITUDE)
    }
}

impl fmt::Display for Axis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} to {}", Value::Number(self.low), Value::Number(self.high))
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        start + ((value - self.low) / self.width() * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.max_num_points() == 0 { Vec::new() } else { self.ticks(hint.max_num_points()) }
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    /// As `eval` prints it, or with an exponent if that is much shorter.
    fn format(tick: &f64) -> String {
        let (plain, scientific) = (Value::Number(*tick).to_string(), format!("{tick:e}"));
        if plain.len() > scientific.len() + 4 { scientific } else { plain }
    }
}
