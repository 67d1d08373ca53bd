//! A plot as text. plotters draws the strokes on a surface of Braille patterns, two dots by four
//! to a character; the axes and their labels are laid around it in whole characters.

use std::convert::Infallible;

use anstyle::{Ansi256Color, AnsiColor, Style};
use anyhow::Result;
use plotters::coord::ranged1d::ValueFormatter;
use plotters::prelude::*;
use plotters_backend::{BackendColor, BackendCoord, DrawingErrorKind};

use super::Plot;
use super::axis::Axis;
use super::curve::Stroke;
use super::palette::{self, Rgb};

/// The colours that every terminal has, with their values in xterm.
const COLOURS: [(AnsiColor, Rgb); 6] = [
    (AnsiColor::Blue, [0, 0, 238]),
    (AnsiColor::Red, [205, 0, 0]),
    (AnsiColor::Green, [0, 205, 0]),
    (AnsiColor::Magenta, [205, 0, 205]),
    (AnsiColor::Yellow, [205, 205, 0]),
    (AnsiColor::Cyan, [0, 205, 205]),
];

/// The bit of each dot of a Braille pattern, by row and column.
const DOTS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

#[derive(Clone, Copy, Default)]
struct Cell {
    dots: u8,
    /// The last curve to cross the cell.
    curve: usize,
    /// Whether the cell shows that curve's tag, which tells curves apart without colour.
    tagged: bool,
}

/// The rows of the area within the axes.
struct Canvas(Vec<Vec<Cell>>);

pub fn draw(plot: &Plot, colour: bool) -> Result<String> {
    let (width, height) = terminal_size::terminal_size_of(std::io::stdout())
        .map_or((80, 24), |(width, height)| (usize::from(width.0), usize::from(height.0)));
    // Leave room for the x axis, the legend and the prompt.
    let rows = height.saturating_sub(4 + plot.curves.len()).clamp(12, 40);
    let y_ticks = plot.y.ticks(rows / 2);
    let margin = y_ticks.iter().map(|tick| Axis::format(tick).len()).max().unwrap_or(0);
    let columns = width.saturating_sub(margin + 3).clamp(20, 160);

    let mut canvas = Canvas(vec![vec![Cell::default(); columns]; rows]);
    for (curve, (_, strokes)) in plot.curves.iter().enumerate() {
        let area = Surface { canvas: &mut canvas, curve }.into_drawing_area();
        let mut chart = ChartBuilder::on(&area).build_cartesian_2d(plot.x, plot.y)?;
        chart.draw_series(strokes.iter().map(|stroke| PathElement::new(&stroke[..], BLACK)))?;
    }
    let column_of = |x: f64| plot.x.map(&x, (0, 2 * columns as i32 - 1)) as usize / 2;
    let row_of = |y: f64| plot.y.map(&y, (4 * rows as i32 - 1, 0)) as usize / 4;
    let several = plot.curves.len() > 1;
    for (curve, (_, strokes)) in plot.curves.iter().enumerate().filter(|_| several) {
        for (x, y) in tag_points(strokes, curve, plot.curves.len()) {
            let cell = &mut canvas.0[row_of(y)][column_of(x)];
            *cell = Cell { curve, tagged: true, ..*cell };
        }
    }

    let styles: Vec<Style> = styles().take(plot.curves.len()).collect();
    let paint = |text: &str, curve: usize| {
        let style = styles[curve];
        if colour { format!("{style}{text}{style:#}") } else { text.to_owned() }
    };
    let zero_row = plot.y.contains(0.0).then(|| row_of(0.0));
    let zero_column = plot.x.contains(0.0).then(|| column_of(0.0));
    let mut lines = Vec::new();
    for (row, cells) in canvas.0.iter().enumerate() {
        let mut line = match y_ticks.iter().find(|&&tick| row_of(tick) == row) {
            Some(tick) => format!("{:>margin$} ┤", Axis::format(tick)),
            None => format!("{:margin$} │", ""),
        };
        for (column, cell) in cells.iter().enumerate() {
            match (cell.glyph(), zero_row == Some(row), zero_column == Some(column)) {
                (Some(glyph), ..) => line += &paint(&glyph.to_string(), cell.curve),
                (None, true, true) => line.push('┼'),
                (None, true, false) => line.push('┈'),
                (None, false, true) => line.push('┊'),
                (None, false, false) => line.push(' '),
            }
        }
        lines.push(line);
    }
    lines.extend(x_axis(plot.x, margin + 2, columns, column_of));
    for (curve, (label, _)) in plot.curves.iter().enumerate() {
        let key = if several { format!("⠒{}⠒", tag(curve)) } else { "⠒⠒⠒".to_owned() };
        lines.push(format!("{:margin$}  {} {label}", "", paint(&key, curve)));
    }
    Ok(lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect())
}

fn styles() -> impl Iterator<Item = Style> {
    let further = palette::after(&COLOURS.map(|(_, rgb)| rgb));
    let further = further.map(|(number, _)| Ansi256Color(number).on_default());
    COLOURS.into_iter().map(|(colour, _)| colour.on_default()).chain(further)
}

/// The axis and the line of labels under it. The area within the axes starts at column `left`.
fn x_axis(
    axis: Axis,
    left: usize,
    columns: usize,
    column_of: impl Fn(f64) -> usize,
) -> [String; 2] {
    let longest = axis.ticks(10).iter().map(|tick| Axis::format(tick).len()).max().unwrap_or(0);
    let mut rule = vec!["─"; columns];
    let mut labels = String::new();
    for tick in axis.ticks(columns / (longest + 4)) {
        let label = Axis::format(&tick);
        let start = (left + column_of(tick)).saturating_sub(label.len() / 2);
        let start = start.min((left + columns).saturating_sub(label.len()));
        rule[column_of(tick)] = "┬";
        if labels.is_empty() || labels.len() < start {
            labels = format!("{labels:start$}{label}");
        }
    }
    [format!("{:>left$}{}", "└", rule.concat()), labels]
}

/// A few points along a curve, staggered so that the tags of different curves seldom meet.
fn tag_points(strokes: &[Stroke], curve: usize, curves: usize) -> Vec<(f64, f64)> {
    const TAGS: usize = 4;
    let points = strokes.concat();
    let position = |tag| points.len() * (2 * (tag * curves + curve) + 1) / (2 * TAGS * curves);
    (0..TAGS).filter_map(|tag| points.get(position(tag)).copied()).collect()
}

fn tag(curve: usize) -> char {
    let letters = ('a'..='z').chain('A'..='Z');
    letters.cycle().nth(curve).expect("a cycle does not end")
}

impl Cell {
    fn glyph(self) -> Option<char> {
        match self {
            Cell { tagged: true, curve, .. } => Some(tag(curve)),
            Cell { dots: 0, .. } => None,
            Cell { dots, .. } => char::from_u32(0x2800 + u32::from(dots)),
        }
    }
}

/// The canvas as plotters sees it while it draws one curve.
struct Surface<'a> {
    canvas: &'a mut Canvas,
    curve: usize,
}

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

impl DrawingBackend for Surface<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        (2 * self.canvas.0[0].len() as u32, 4 * self.canvas.0.len() as u32)
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Drawn {
        // Lines come antialiased, but a dot is on or off.
        if colour.alpha >= 0.5
            && let (Ok(x), Ok(y)) = (usize::try_from(x), usize::try_from(y))
            && let Some(cell) = self.canvas.0.get_mut(y / 4).and_then(|row| row.get_mut(x / 2))
        {
            cell.dots |= DOTS[y % 4][x % 2];
            cell.curve = self.curve;
        }
        Ok(())
    }
}
