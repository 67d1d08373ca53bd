//! Where things go in a picture.
//!
//! A graph is laid out in layers, left to right, by `dagre`. Loops are kept from it and given room
//! above their state. A tree must keep its order, which a layered layout does not promise, so each
//! subtree simply gets a column as wide as it needs.

use dagre::graph::GraphOptions;
use dagre::{EdgeLabel, LayoutOptions, NodeLabel, RankDir};

use super::{Graph, Tree, label};

pub const FONT: f64 = 14.0;
pub const SMALL_FONT: f64 = 10.0;
pub const LOOP_HEIGHT: f64 = 26.0;
pub const START_ARROW: f64 = 26.0;
pub const BOX_HEIGHT: f64 = 26.0;
const MARGIN: f64 = 10.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub fn moved(self, dx: f64, dy: f64) -> Point {
        Point { x: self.x + dx, y: self.y + dy }
    }

    /// The point `distance` along the line to `other`.
    pub fn toward(self, other: Point, distance: f64) -> Point {
        let (dx, dy) = (other.x - self.x, other.y - self.y);
        let share = distance / dx.hypot(dy).max(0.001);
        self.moved(dx * share, dy * share)
    }
}

pub struct Circle {
    pub centre: Point,
    pub radius: f64,
}

/// The way of an edge between two states.
pub struct Route {
    /// The points to pass, not counting the ends. There is at least one.
    pub via: Vec<Point>,
    pub label: Point,
}

pub struct GraphLayout {
    pub size: Point,
    pub circles: Vec<Circle>,
    /// In the order of [`Graph::edges`]; `None` for a loop.
    pub routes: Vec<Option<Route>>,
}

fn radius(graph: &Graph, id: usize) -> f64 {
    let lines = graph.lines(id);
    let font = |line| if line == 0 { FONT } else { SMALL_FONT };
    let width = lines.iter().enumerate().map(|(i, line)| label::width(line, font(i)));
    let height = FONT + SMALL_FONT * (lines.len() - 1) as f64;
    (width.fold(0.0, f64::max).hypot(height) / 2.0 + 7.0).max(18.0)
}

pub fn graph(graph: &Graph) -> GraphLayout {
    let options = GraphOptions { directed: true, multigraph: true, compound: false };
    let mut layers = dagre::graph::Graph::with_options(options);
    let radii: Vec<_> = (0..graph.states.len()).map(|id| radius(graph, id)).collect();
    // Cycles are broken in the order that nodes are added, so the start goes first.
    for id in (graph.start..radii.len()).chain(0..graph.start) {
        let (mut width, mut height) = (2.0 * radii[id], 2.0 * radii[id]);
        for (i, edge) in graph.states[id].edges.iter().filter(|edge| edge.to == id).enumerate() {
            width = width.max(label::width(&edge.caption(), FONT));
            height += 2.0 * (FONT + if i == 0 { LOOP_HEIGHT } else { 0.0 });
        }
        layers.set_node(id.to_string(), Some(NodeLabel { width, height, ..NodeLabel::default() }));
    }
    // A dashed link is turned to run with the numbering, so that it cannot upset the layers. So is
    // every edge of a dense graph, which a depth-first search would string out in one long row.
    let dense = 2 * graph.edges().filter(|(from, edge)| edge.to != *from).count() > 3 * radii.len();
    let turned = |from: usize, edge: &super::Edge| (dense || edge.dashed) && edge.to < from;
    let ends = |from: usize, edge: &super::Edge| match turned(from, edge) {
        true => (edge.to.to_string(), from.to_string()),
        false => (from.to_string(), edge.to.to_string()),
    };
    for (i, (from, edge)) in graph.edges().enumerate().filter(|(_, (from, edge))| edge.to != *from)
    {
        let text = EdgeLabel {
            width: label::width(&edge.caption(), FONT) + 6.0,
            height: FONT + 4.0,
            labelpos: dagre::layout::types::LabelPos::Center,
            weight: if edge.dashed { 1 } else { 4 },
            ..EdgeLabel::default()
        };
        let (tail, head) = ends(from, edge);
        layers.set_edge(tail, head, Some(text), Some(&i.to_string()));
    }
    let spacing = LayoutOptions {
        rankdir: RankDir::LR,
        nodesep: 22.0,
        edgesep: 12.0,
        ranksep: 44.0,
        tie_keep_first: true,
        ..LayoutOptions::default()
    };
    dagre::layout(&mut layers, Some(spacing));

    let place = |x: f64, y: f64| Point { x: x + MARGIN + START_ARROW, y: y + MARGIN };
    let mut size = Point::default();
    let mut include = |centre: Point, width: f64, height: f64| {
        size.x = size.x.max(centre.x + width / 2.0 + MARGIN);
        size.y = size.y.max(centre.y + height / 2.0 + MARGIN);
    };
    let mut circles = Vec::new();
    for (id, &radius) in radii.iter().enumerate() {
        let node = layers.node(&id.to_string()).expect("it was added");
        let centre = place(node.x.unwrap_or(0.0), node.y.unwrap_or(0.0));
        include(centre, node.width, 2.0 * radius);
        circles.push(Circle { centre, radius });
    }
    let routes = graph.edges().enumerate().map(|(i, (from, edge))| {
        let (tail, head) = ends(from, edge);
        let placed = layers.edge(&tail, &head, Some(&i.to_string()))?;
        let inner = placed.points.get(1..placed.points.len().checked_sub(1)?)?;
        let mut via: Vec<_> = inner.iter().map(|point| place(point.x, point.y)).collect();
        if turned(from, edge) {
            via.reverse();
        }
        via.iter().for_each(|&point| include(point, 0.0, FONT));
        let label = placed.x.zip(placed.y).map_or(*via.first()?, |(x, y)| place(x, y));
        Some(Route { via, label })
    });
    let routes = routes.collect();
    GraphLayout { size, circles, routes }
}

pub struct TreeLayout {
    pub size: Point,
    pub centres: Vec<Point>,
    pub widths: Vec<f64>,
}

pub fn tree(tree: &Tree) -> TreeLayout {
    const GAP: f64 = 10.0;
    let widths: Vec<_> = tree.labels().map(|text| label::width(&text, FONT) + 16.0).collect();
    // In preorder a child comes after its parent: measure backwards, place forwards.
    let mut columns = vec![0.0; widths.len()];
    let below = |columns: &[f64], id: usize| tree.children[id].iter().map(|&c| columns[c]).sum();
    for id in (0..widths.len()).rev() {
        columns[id] = f64::max(widths[id] + GAP, below(&columns, id));
    }
    let size = Point { x: columns.first().unwrap_or(&0.0) + 2.0 * MARGIN, y: 0.0 };
    let mut centres = vec![Point { x: size.x / 2.0, y: MARGIN + BOX_HEIGHT / 2.0 }; widths.len()];
    for id in 0..widths.len() {
        let mut left = centres[id].moved(-below(&columns, id) / 2.0, 2.0 * BOX_HEIGHT);
        for &child in &tree.children[id] {
            centres[child] = left.moved(columns[child] / 2.0, 0.0);
            left = left.moved(columns[child], 0.0);
        }
    }
    let bottom = centres.iter().map(|centre| centre.y).fold(0.0, f64::max);
    TreeLayout { size: size.moved(0.0, bottom + BOX_HEIGHT / 2.0 + MARGIN), centres, widths }
}
