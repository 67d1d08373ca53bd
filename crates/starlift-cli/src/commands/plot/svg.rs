//! A plot as SVG. plotters rounds positions to whole units, which makes a curve wobble, so the
//! drawing is made larger than it is shown.

use anyhow::Result;
use plotters::coord::ranged1d::ValueFormatter;
use plotters::prelude::*;

use super::Plot;
use super::axis::Axis;
use super::palette::{self, Rgb};

/// Units of the drawing to a pixel.
const SCALE: u32 = 8;
const WIDTH: u32 = 800;
const CHART_HEIGHT: u32 = 480;
const LEGEND_ROW: u32 = 22;

/// From Okabe and Ito's palette, which stays distinct to colour-blind readers.
const COLOURS: [Rgb; 6] =
    [[0, 114, 178], [213, 94, 0], [0, 158, 115], [204, 121, 167], [230, 159, 0], [86, 180, 233]];

pub fn draw(plot: &Plot) -> Result<String> {
    let height = CHART_HEIGHT + LEGEND_ROW * plot.curves.len() as u32 + LEGEND_ROW / 2;
    let mut svg = String::new();
    let page = SVGBackend::with_string(&mut svg, (WIDTH * SCALE, height * SCALE));
    draw_on(page.into_drawing_area(), plot)?;
    let size = |scale| format!(r#"width="{}" height="{}""#, WIDTH * scale, height * scale);
    Ok(svg.replacen(&size(SCALE), &size(1), 1))
}

fn draw_on(page: DrawingArea<SVGBackend, plotters::coord::Shift>, plot: &Plot) -> Result<()> {
    const TICKS: usize = 10;
    let (x, y) = (plot.x, plot.y);
    let label_width = |axis: Axis| {
        let characters = axis.ticks(TICKS).iter().map(|tick| Axis::format(tick).len()).max();
        8 * characters.unwrap_or(0) as u32 + 12
    };
    let font = TextStyle::from(("sans-serif", 16 * SCALE));
    let line = |colour: RGBColor| colour.stroke_width(SCALE);

    page.fill(&WHITE)?;
    let (top, legend) = page.split_vertically(CHART_HEIGHT * SCALE);
    let mut chart = ChartBuilder::on(&top)
        .margin(12 * SCALE)
        .margin_right((12 + label_width(x) / 2) * SCALE)
        .x_label_area_size(28 * SCALE)
        .y_label_area_size(label_width(y) * SCALE)
        .build_cartesian_2d(x, y)?;
    chart
        .configure_mesh()
        .x_labels(TICKS.min((WIDTH / 2 / label_width(x)) as usize))
        .y_labels(TICKS)
        .max_light_lines(0)
        .bold_line_style(line(RGBColor(230, 230, 230)))
        .axis_style(line(BLACK))
        .set_all_tick_mark_size(4 * SCALE)
        .label_style(font.clone())
        .draw()?;
    let zero_lines = [
        (y.contains(0.0), [(x.low, 0.0), (x.high, 0.0)]),
        (x.contains(0.0), [(0.0, y.low), (0.0, y.high)]),
    ];
    for (_, ends) in zero_lines.into_iter().filter(|(visible, _)| *visible) {
        chart.draw_series(LineSeries::new(ends, line(RGBColor(150, 150, 150))))?;
    }

    // The legend goes below the chart, where it hides no curve.
    let left = ((12 + label_width(y)) * SCALE) as i32;
    let unit = SCALE as i32;
    let colours = COLOURS.into_iter().chain(palette::after(&COLOURS).map(|(_, rgb)| rgb));
    for (((label, strokes), [r, g, b]), row) in plot.curves.iter().zip(colours).zip(0..) {
        let style = RGBColor(r, g, b).stroke_width(2 * SCALE);
        for stroke in strokes {
            chart.draw_series(LineSeries::new(stroke.iter().copied(), style))?;
        }
        let top = row * LEGEND_ROW as i32 * unit;
        let swatch = [(left, top + 6 * unit), (left + 24 * unit, top + 6 * unit)];
        legend.draw(&PathElement::new(swatch, style))?;
        legend.draw_text(label, &font, (left + 32 * unit, top))?;
    }
    Ok(page.present()?)
}
