//! Pictures in SVG.
//!
//! A picture is black on white by presentation attributes alone. It has no ids and no style sheet,
//! so a page can hold several, recolour them by class, and find states by `data-state`.

use std::fmt;

use super::label::{self, xml_escape};
use super::layout::{self, BOX_HEIGHT, Circle, FONT, LOOP_HEIGHT, Point, SMALL_FONT, START_ARROW};
use super::{Graph, Tree};

const ARROWHEAD: f64 = 9.0;

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1},{:.1}", self.x, self.y)
    }
}

fn document(Point { x, y }: Point, body: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{x:.0}\" height=\"{y:.0}\" \
         viewBox=\"0 0 {x:.0} {y:.0}\" font-family=\"monospace\" font-size=\"{FONT}\" \
         text-anchor=\"middle\" stroke-width=\"1.2\">\n\
         <rect class=\"paper\" width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    )
}

/// Text centred on `at`.
fn text(at: Point, size: f64, content: &str) -> String {
    let font = if size == FONT { String::new() } else { format!(" font-size=\"{size}\"") };
    let (x, y) = (at.x, at.y + 0.35 * size);
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\"{font}>{}</text>", xml_escape(content))
}

fn rectangle(centre: Point, width: f64, height: f64, attributes: &str) -> String {
    let Point { x, y } = centre.moved(-width / 2.0, -height / 2.0);
    format!(
        "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height}\" {attributes}/>"
    )
}

/// A line along `path`, which ends at `base`, with an arrowhead from there to `tip`.
fn arrow(path: &str, base: Point, tip: Point, dashed: bool) -> String {
    let (dx, dy) = (0.4 * (tip.y - base.y), 0.4 * (base.x - tip.x));
    let (ink, dashes) = if dashed { ("gray", " stroke-dasharray=\"5 4\"") } else { ("black", "") };
    format!(
        "<path d=\"{path}\" fill=\"none\" stroke=\"{ink}\"{dashes}/>\
         <polygon points=\"{tip} {} {}\" fill=\"{ink}\"/>",
        base.moved(dx, dy),
        base.moved(-dx, -dy)
    )
}

/// A smooth arrow through every point of `via`, level at each.
fn curve(from: &Circle, via: &[Point], to: &Circle, dashed: bool) -> String {
    let start = from.centre.toward(via[0], from.radius);
    let tip = to.centre.toward(via[via.len() - 1], to.radius);
    let base = to.centre.toward(tip, to.radius + ARROWHEAD);
    let stops = [&[start], via, &[base]].concat();
    let mut path = format!("M{start}");
    for (i, pair) in stops.windows(2).enumerate() {
        let (a, b) = (pair[0], pair[1]);
        let reach = (b.x - a.x) * 0.45;
        let leave = if i == 0 { a.toward(b, reach.abs()) } else { a.moved(reach, 0.0) };
        let arrive = if i == via.len() { b.toward(a, reach.abs()) } else { b.moved(-reach, 0.0) };
        path += &format!("C{leave} {arrive} {b}");
    }
    arrow(&path, base, tip, dashed)
}

fn self_loop(&Circle { centre, radius }: &Circle, dashed: bool) -> String {
    let [start, tip] = [-9.0, 9.0].map(|dx| centre.toward(centre.moved(dx, -radius), radius));
    let [left, right] =
        [(start, -12.0), (tip, 12.0)].map(|(p, dx)| p.moved(dx, -1.2 * LOOP_HEIGHT));
    let base = tip.toward(right, ARROWHEAD);
    arrow(&format!("M{start}C{left} {right} {base}"), base, tip, dashed)
}

pub fn graph(graph: &Graph) -> String {
    let layout::GraphLayout { size, circles, routes } = layout::graph(graph);
    let (mut lines, mut labels) = (String::new(), String::new());
    if let Some(start) = circles.get(graph.start) {
        let tip = start.centre.moved(-start.radius, 0.0);
        let (tail, base) = (tip.moved(-START_ARROW, 0.0), tip.moved(-ARROWHEAD, 0.0));
        lines += &(arrow(&format!("M{tail}L{base}"), base, tip, false) + "\n");
    }
    let mut loops = vec![0.0; circles.len()];
    for ((from, edge), route) in graph.edges().zip(&routes) {
        let circle = &circles[from];
        let (line, at) = match route {
            Some(route) => (curve(circle, &route.via, &circles[edge.to], edge.dashed), route.label),
            None => {
                loops[from] += 1.0;
                let rise = circle.radius + LOOP_HEIGHT + FONT * (loops[from] - 0.4);
                (self_loop(circle, edge.dashed), circle.centre.moved(0.0, -rise))
            }
        };
        lines +=
            &format!("<g class=\"edge\" data-from=\"{from}\" data-to=\"{}\">{line}</g>\n", edge.to);
        let shown = edge.caption();
        if !shown.is_empty() {
            let width = label::width(&shown, FONT) + 4.0;
            let backing = rectangle(at, width, FONT + 2.0, "class=\"paper\" fill=\"white\"");
            labels += &format!("{backing}{}\n", text(at, FONT, &shown));
        }
    }
    let states = circles.iter().enumerate().map(|(id, circle)| state(graph, id, circle));
    document(size, &(lines + &labels + &states.collect::<String>()))
}

fn state(graph: &Graph, id: usize, &Circle { centre, radius }: &Circle) -> String {
    let ring = |radius: f64| {
        let Point { x, y } = centre;
        format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"white\" stroke=\"black\"/>"
        )
    };
    let mut out = format!("<g class=\"state\" data-state=\"{id}\">{}", ring(radius));
    if graph.states[id].accepting {
        out += &ring(radius - 4.0);
    }
    let lines = graph.lines(id);
    let top = centre.moved(0.0, -SMALL_FONT * (lines.len() - 1) as f64 / 2.0);
    out += &text(top, FONT, &lines[0]);
    for (i, line) in lines.iter().enumerate().skip(1) {
        out += &text(top.moved(0.0, 2.0 + SMALL_FONT * i as f64), SMALL_FONT, line);
    }
    out + "</g>\n"
}

pub fn tree(tree: &Tree) -> String {
    let layout::TreeLayout { size, centres, widths } = layout::tree(tree);
    let mut body = String::new();
    for (parent, child) in tree.edges() {
        let from = centres[parent].moved(0.0, BOX_HEIGHT / 2.0);
        let to = centres[child].moved(0.0, -BOX_HEIGHT / 2.0);
        body += &format!("<path d=\"M{from}L{to}\" stroke=\"black\"/>\n");
    }
    for (id, label) in tree.labels().enumerate() {
        let style = "rx=\"6\" fill=\"white\" stroke=\"black\"";
        let frame = rectangle(centres[id], widths[id], BOX_HEIGHT, style);
        body += &format!("<g class=\"node\">{frame}{}</g>\n", text(centres[id], FONT, &label));
    }
    document(size, &body)
}
