//! From a formula to the strokes that draw it.
//!
//! Samples alone cannot tell a steep slope from a pole or a step. Bisection can: following the
//! larger half of a change, a slope's change shrinks to nothing while a jump's stays. The same
//! search finds the edge of a region of NaN, so `sqrt(x)` starts at the origin.

use starlift_expr::Formula;

use super::axis::Axis;

/// Intervals along the x axis: about two for each pixel of an SVG.
const SAMPLES: usize = 1600;

/// Halvings of an interval. They take it to the spacing of `f64` values, except near zero.
const HALVINGS: usize = 48;

/// The smallest jump that gets a gap, as a share of the y axis: about a pixel.
const VISIBLE: f64 = 1.0 / 400.0;

/// The share of samples at each end that a pole may push off the plot.
const OUTLIERS: f64 = 0.04;

pub type Point = (f64, f64);

/// Points to be joined by a line, all within the axes.
pub type Stroke = Vec<Point>;

fn point(formula: &Formula, x: f64) -> Point {
    (x, formula.eval(&[x]).expect("x is the only variable"))
}

fn sample(formula: &Formula, axis: Axis, offset: f64) -> Vec<Point> {
    let xs: Vec<_> = (0..=SAMPLES).map(|i| axis.at((i as f64 + offset) / SAMPLES as f64)).collect();
    let mut ys = vec![0.0; xs.len()];
    formula.eval_columns(&[&xs], &mut ys).expect("x is the only variable");
    xs.into_iter().zip(ys).collect()
}

/// The lowest and highest values worth showing, or `None` if no sample is finite.
pub fn extent(formula: &Formula, axis: Axis) -> Option<(f64, f64)> {
    // An irrational offset keeps samples from landing on a pole at a round number or at pi/2.
    let mut points = sample(formula, axis, std::f64::consts::FRAC_1_SQRT_2);
    points.pop();
    points.retain(|(_, y)| y.is_finite());
    points.sort_by(|a, b| a.1.total_cmp(&b.1));
    let (lowest, highest) = (*points.first()?, *points.last()?);
    let skipped = (points.len() as f64 * OUTLIERS) as usize;
    let (low, high) = (points[skipped].1, points[points.len() - 1 - skipped].1);
    let room = (high - low) / 2.0;
    let end = |extreme: Point, sign: f64, usual: f64| {
        let peak = peak(formula, axis, extreme, sign);
        // At a smooth peak, a closer look adds next to nothing.
        let is_pole = sign * (peak - extreme.1) > (highest.1 - lowest.1).abs();
        if is_pole && room > 0.0 {
            sign * (sign * usual + room).min(sign * extreme.1)
        } else {
            extreme.1
        }
    };
    Some((end(lowest, -1.0, low), end(highest, 1.0, high)))
}

/// The highest value near `best` if `sign` is 1, or the lowest if it is -1.
fn peak(formula: &Formula, axis: Axis, mut best: Point, sign: f64) -> f64 {
    let mut reach = axis.width() / SAMPLES as f64;
    for _ in 0..HALVINGS {
        reach /= 2.0;
        for x in [best.0 - reach, best.0 + reach] {
            let near = point(formula, x.clamp(axis.low, axis.high));
            if sign * near.1 > sign * best.1 {
                best = near;
            }
        }
    }
    best.1
}

/// The visible, continuous parts of the graph.
pub fn strokes(formula: &Formula, x: Axis, y: Axis) -> Vec<Stroke> {
    let mut pen = Pen { y, strokes: Vec::new(), down: false };
    for pair in sample(formula, x, 0.0).windows(2) {
        let (a, b) = (pair[0], pair[1]);
        if let Some((before, after)) = discontinuity(formula, a, b, y.width() * VISIBLE) {
            pen.line(a, before);
            pen.down = false;
            pen.line(after, b);
        } else {
            pen.line(a, b);
        }
    }
    pen.strokes
}

/// The points on either side of a jump between `a` and `b`, or of the edge of the finite values.
fn discontinuity(
    formula: &Formula,
    mut a: Point,
    mut b: Point,
    visible: f64,
) -> Option<(Point, Point)> {
    let change = |a: Point, b: Point| match (a.1.is_finite(), b.1.is_finite()) {
        (true, true) => (a.1 - b.1).abs().min(f64::MAX),
        (false, false) => 0.0,
        _ => f64::INFINITY,
    };
    for _ in 0..HALVINGS {
        if change(a, b) < visible {
            return None;
        }
        let middle = point(formula, a.0.midpoint(b.0));
        if change(a, middle) >= change(middle, b) { b = middle } else { a = middle }
    }
    Some((a, b))
}

struct Pen {
    y: Axis,
    strokes: Vec<Stroke>,
    /// Whether the next line continues the last stroke.
    down: bool,
}

impl Pen {
    /// Draws what is within the y axis of the line from `a` to `b`.
    fn line(&mut self, a: Point, b: Point) {
        let y = self.y;
        if !a.1.is_finite() || !b.1.is_finite() || a.1.max(b.1) < y.low || a.1.min(b.1) > y.high {
            self.down = false;
            return;
        }
        let clip = |end: Point| {
            if y.contains(end.1) {
                return end;
            }
            let edge = end.1.clamp(y.low, y.high);
            // Halved, so that the difference of two huge values stays finite.
            let share = (edge / 2.0 - a.1 / 2.0) / (b.1 / 2.0 - a.1 / 2.0);
            (a.0 + share * (b.0 - a.0), edge)
        };
        match self.strokes.last_mut() {
            Some(stroke) if self.down => stroke.push(clip(b)),
            _ => self.strokes.push(vec![clip(a), clip(b)]),
        }
        self.down = y.contains(b.1);
    }
}
