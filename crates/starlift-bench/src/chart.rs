//! Draws a report as SVG: a line for each workload, with a mark for each peer at starlift's speed
//! relative to it. The scale is logarithmic, so that twice as fast and half as fast look alike.

use std::fmt::{self, Write};

use crate::report::{Report, Row};
use crate::table::ratio;
use crate::timing::geometric_mean;

const LEFT: f64 = 330.0;
const PLOT_WIDTH: f64 = 520.0;
const TOP: f64 = 80.0;
const ROW_HEIGHT: f64 = 17.0;
/// From Okabe and Ito's palette, which people with colour blindness can tell apart.
const COLORS: [&str; 3] = ["#0072b2", "#e69f00", "#009e73"];

pub fn draw(report: &Report) -> Result<String, fmt::Error> {
    let peers = 1..report.peers.len();
    let mut rows: Vec<&Row> = report.rows.iter().collect();
    rows.sort_by(|a, b| b.speedup(1).unwrap_or(0.0).total_cmp(&a.speedup(1).unwrap_or(0.0)));
    let ratios = rows.iter().flat_map(|row| peers.clone().filter_map(|peer| row.speedup(peer)));
    let (low, high) = ratios.fold((-1, 1), |(low, high), ratio| {
        (low.min(ratio.log2().floor() as i32), high.max(ratio.log2().ceil() as i32))
    });
    let x =
        |ratio: f64| LEFT + (ratio.log2() - f64::from(low)) / f64::from(high - low) * PLOT_WIDTH;
    let bottom = TOP + ROW_HEIGHT * rows.len() as f64;
    let (width, height) = (LEFT + PLOT_WIDTH + 30.0, bottom + 15.0);

    let mut svg = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">
<rect width="100%" height="100%" fill="white"/>
<text x="15" y="22" font-size="15" font-weight="bold">starlift's speed as a multiple of each peer's</text>"#
    )?;
    for (peer, color) in peers.clone().zip(COLORS) {
        let mean = geometric_mean(rows.iter().filter_map(|row| row.speedup(peer)));
        let left = 20 + (peer - 1) * 270;
        writeln!(
            svg,
            r#"<circle cx="{left}" cy="42" r="4" fill="{color}"/><text x="{left}" dx="10" y="46">{}, geometric mean {}</text>"#,
            report.peers[peer],
            mean.map_or("unknown".to_owned(), ratio)
        )?;
    }
    for power in (low..=high).filter(|power| power % (1 + (high - low) / 14) == 0) {
        let (at, times) = (x(2f64.powi(power)), 2f64.powi(power.abs()));
        let label = if power < 0 { format!("1/{times}") } else { times.to_string() };
        let color = if power == 0 { "black" } else { "#ddd" };
        writeln!(
            svg,
            r#"<path d="M{at:.1} {TOP}V{bottom}" stroke="{color}"/><text x="{at:.1}" y="{TOP}" dy="-6" text-anchor="middle" font-size="11">{label}</text>"#
        )?;
    }
    for (index, row) in rows.iter().enumerate() {
        let y = TOP + ROW_HEIGHT * (index as f64 + 0.5);
        let name = row.name.replace('&', "&amp;").replace('<', "&lt;");
        writeln!(
            svg,
            r##"<text x="{LEFT}" dx="-10" y="{y}" dy="4" text-anchor="end">{name}</text><path d="M{LEFT} {y}h{PLOT_WIDTH}" stroke="#eee"/>"##
        )?;
        for (peer, color) in peers.clone().zip(COLORS) {
            if let Some(at) = row.speedup(peer).map(x) {
                writeln!(svg, r#"<circle cx="{at:.1}" cy="{y}" r="4" fill="{color}"/>"#)?;
            }
        }
    }
    Ok(svg + "</svg>\n")
}
