//! The edit graph as SVG: a grid with a node for each cell of the distance table, an arrow for each
//! move, and a cheapest path drawn over them.

use starlift_study::internal::xml_escape;
use starlift_text::distance::{Move, Table};

/// From one node to the next, and the radius of a node.
const PITCH: usize = 52;
const RADIUS: usize = 13;
/// Room for the characters above the grid and to its left.
const MARGIN: usize = 48;
const LEGEND_WIDTH: usize = 440;

/// Each move with its name and its colour on the path.
const MOVES: [(Move, &str, &str); 4] = [
    (Move::Keep, "keep: 0", "#14702e"),
    (Move::Replace, "replace: 1", "#b45f00"),
    (Move::Delete, "delete: 1", "#c0202e"),
    (Move::Insert, "insert: 1", "#0a58ca"),
];

/// The cells that the table's cheapest path visits, in order.
pub fn corners(table: &Table) -> Vec<(usize, usize)> {
    let mut cells = vec![(0, 0)];
    for step in table.path() {
        let ((i, j), (down, right)) = (cells[cells.len() - 1], step.advance());
        cells.push((i + down, j + right));
    }
    cells
}

/// `a` and `b` are the characters of the two strings, as they are to be shown.
pub fn svg(table: &Table, a: &[String], b: &[String]) -> String {
    let place = |index: usize| MARGIN + PITCH * index;
    let text = |x: usize, y: usize, extra: &str, content: &str| {
        format!("<text x=\"{x}\" y=\"{}\"{extra}>{}</text>\n", y + 5, xml_escape(content))
    };
    let (path, corners) = (table.path(), corners(table));
    let mut body = String::new();
    // A character stands beside the arrows that consume it.
    let large = " font-size=\"18\" font-weight=\"bold\"";
    body.extend(a.iter().enumerate().map(|(i, c)| text(20, place(i) + PITCH / 2, large, c)));
    body.extend(b.iter().enumerate().map(|(j, c)| text(place(j) + PITCH / 2, 20, large, c)));
    for (i, j) in (0..=a.len()).flat_map(|i| (0..=b.len()).map(move |j| (i, j))) {
        let (x, y, visit) = (place(j), place(i), corners.binary_search(&(i, j)).ok());
        let taken = visit.and_then(|nth| path.get(nth.checked_sub(1)?).copied());
        body.extend(table.moves_into(i, j).map(|step| arrow(x, y, step, taken == Some(step))));
        let fill = if visit.is_some() { "#ffdf70" } else { "white" };
        body += &format!(
            "<circle cx=\"{x}\" cy=\"{y}\" r=\"{RADIUS}\" fill=\"{fill}\" stroke=\"gray\"/>"
        );
        body += &text(x, y, "", &table.cell(i, j).to_string());
    }
    let legend = place(a.len()) + 36;
    for (nth, (_, name, colour)) in MOVES.iter().enumerate() {
        body += &text(64 + 104 * nth, legend, &format!(" fill=\"{colour}\""), name);
    }
    let (width, height) = ((place(b.len()) + 28).max(LEGEND_WIDTH), legend + 20);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"monospace\" font-size=\"14\" \
         text-anchor=\"middle\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    )
}

/// The arrow of `step` into the node at `(x, y)`. It is drawn pointing right, and then turned.
fn arrow(x: usize, y: usize, step: Move, on_path: bool) -> String {
    let (angle, length) = match step {
        Move::Insert => (0, PITCH),
        Move::Delete => (90, PITCH),
        Move::Keep | Move::Replace => (45, PITCH * 1414 / 1000),
    };
    let own = MOVES.iter().find(|entry| entry.0 == step).map_or("black", |entry| entry.2);
    let colour = if on_path || step == Move::Keep { own } else { "#c4c9cf" };
    let (class, width) = if on_path { (" class=\"path\"", 3) } else { ("", 1) };
    let (tail, tip) = (length - RADIUS, RADIUS + width);
    format!(
        "<path{class} transform=\"translate({x} {y}) rotate({angle})\" \
         d=\"M-{tail} 0H-{tip}m-5-4l5 4-5 4\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"/>"
    )
}
