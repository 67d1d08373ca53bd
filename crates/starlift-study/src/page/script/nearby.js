// Draws the states around some chosen ones, for an automaton that is too large to see whole.
//
// The automaton is unfolded into a tree, breadth-first, as far as there is room. An edge to a state
// that is already in the tree leads to a dashed copy of it. So no edges cross, whatever the graph.
/* exported drawNearby, nearbyHeight */

/**
 * @typedef {object} Branch
 * @property {number} id Its state.
 * @property {string} label The text of the edge that leads to it.
 * @property {number} depth
 * @property {boolean} copy Whether the state is drawn in full elsewhere.
 * @property {Branch[]} children
 * @property {boolean} cut Whether it has edges that are not drawn.
 * @property {number} y
 */

/** In pixels: a state's radius, the height of a row, and a character's width. */
const RADIUS = 18;
const ROW = 44;
const GLYPH = 7.9;

/** The rows that the tree may grow to, and the most edges and roots that are drawn at all. */
const MAX_ROWS = 6;
const MAX_CHILDREN = 12;
const MAX_ROOTS = 4;

/** The height that holds the usual tree. One with few forks needs few rows. @param {Automaton} automaton */
function nearbyHeight({ states }) {
  const forks = states.reduce((sum, { edges }) => sum + Math.max(edges.length - 1, 0), 0);
  return ROW * Math.min(1 + forks, MAX_ROWS) + 16;
}

/**
 * @param {Automaton} automaton
 * @param {number[]} chosen The states to show, the most important first.
 * @param {number} width The room, in pixels.
 */
function drawNearby(automaton, chosen, width) {
  const limit = width < 500 ? 13 : 34;
  /** @param {string} text */
  const fit = (text) =>
    [...text].length > limit ? [...text].slice(0, limit - 1).join("") + "…" : text;
  /** The length of the edges that lead to each level of the tree. */
  const gaps = [30];
  /** @param {number} depth */
  const xOf = (depth) =>
    gaps.slice(0, depth + 1).reduce((sum, gap) => sum + gap + 2 * RADIUS, -RADIUS);
  const [wanted, drawn] = [new Set(chosen), new Set()];
  let rows = 0;

  /** @type {(id: number, label: string, depth: number) => Branch} */
  function sprout(id, label, depth) {
    const copy = drawn.has(id);
    drawn.add(id);
    return {
      id,
      label,
      depth,
      copy,
      children: [],
      cut: !copy && automaton.states[id].edges.length > 0,
      y: 0,
    };
  }

  /** Adds the edges of `branch` if they fit. A chosen state may stretch the room. @param {Branch} branch */
  function grow(branch) {
    const edges = automaton.states[branch.id].edges.map(([label, to]) => ({
      to,
      text: automaton.labels[label].text,
    }));
    const shown = edges.slice(0, MAX_CHILDREN);
    const depth = branch.depth + 1;
    const gap = Math.max(
      gaps[depth] ?? 0,
      ...shown.map((edge) => GLYPH * [...fit(edge.text)].length + 40),
    );
    const right = xOf(gaps.length - 1) + gap - (gaps[depth] ?? -2 * RADIUS) + RADIUS + 22;
    const slack = wanted.has(branch.id) ? 1.2 : 1;
    const fits = right <= width * slack && rows + shown.length - 1 <= MAX_ROWS * slack;
    if (branch.depth > 0 && shown.length > 0 && !fits) return;
    if (shown.length > 0) gaps[depth] = gap;
    rows += Math.max(shown.length - 1, 0);
    branch.children = shown.map((edge) => sprout(edge.to, edge.text, depth));
    branch.cut = shown.length < edges.length;
  }

  /** @type {Branch[]} */
  const roots = [];
  for (const id of chosen) {
    if (drawn.has(id) || roots.length === MAX_ROOTS || rows > MAX_ROWS) continue;
    const queue = [sprout(id, "", 0)];
    roots.push(queue[0]);
    rows++;
    for (const branch of queue) {
      if (!branch.copy) grow(branch);
      queue.push(...branch.children);
    }
  }

  let bottom = 4;
  /** Gives each leaf a row, and puts a parent level with the middle of its children. @param {Branch} branch */
  function place(branch) {
    branch.children.forEach(place);
    const [first, last] = [branch.children[0], branch.children.at(-1)];
    branch.y = last ? (first.y + last.y) / 2 : (bottom += ROW) - ROW / 2;
  }
  roots.forEach(place);

  const size = { width: xOf(gaps.length - 1) + RADIUS + 26, height: bottom + 4 };
  const svg = shape(null, "svg", {
    ...size,
    viewBox: `0 0 ${size.width} ${size.height}`,
    class: "nearby",
  });
  /** @param {Branch} branch */
  function paint(branch) {
    const [x, y] = [xOf(branch.depth), branch.y];
    for (const child of branch.children) {
      const [from, tip, level] = [x + RADIUS, xOf(child.depth) - RADIUS, child.y];
      const edge = shape(svg, "g", { class: "edge", "data-from": branch.id, "data-to": child.id });
      const bend = `C${from + 16},${y} ${from + 4},${level} ${from + 22},${level}`;
      shape(edge, "path", { d: `M${from},${y}${bend}H${tip - 8}`, fill: "none" });
      shape(edge, "polygon", {
        points: `${tip},${level} ${tip - 9},${level - 4} ${tip - 9},${level + 4}`,
      });
      shape(edge, "text", { x: (from + tip + 14) / 2, y: level - 6 }).textContent = fit(
        child.label,
      );
      shape(edge, "title", {}).textContent = child.label;
      paint(child);
    }
    if (branch.cut)
      shape(svg, "text", {
        x: x + RADIUS + 12,
        y: y + (branch.children.length ? 30 : 4),
      }).textContent = "…";
    if (branch.depth === 0)
      shape(svg, "text", { x: x - RADIUS - 13, y: y + 4 }).textContent = branch.id ? "…" : "→";
    const state = shape(svg, "g", {
      class: branch.copy ? "state copy" : "state",
      "data-state": branch.id,
    });
    const name = nameOf(automaton, branch.id);
    shape(state, "circle", { cx: x, cy: y, r: RADIUS });
    if (automaton.states[branch.id].accepting)
      shape(state, "circle", { cx: x, cy: y, r: RADIUS - 3.5 });
    const font = Math.max(8, Math.min(13, 48 / name.length));
    shape(state, "text", { x, y: y + font / 3, "font-size": font }).textContent =
      name.length > 7 ? name.slice(0, 6) + "…" : name;
    shape(state, "title", {}).textContent = name;
  }
  roots.forEach(paint);
  return svg;
}

/**
 * A new SVG element, which becomes the last child of `parent`.
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Element | null} parent
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @returns {SVGElementTagNameMap[Tag]}
 */
function shape(parent, tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  parent?.append(element);
  return element;
}
