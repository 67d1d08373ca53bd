// The pictures. Each zooms. One of an automaton also lights states, and shows either the whole or
// the states near the lit ones.
/* exported figures, makeFigures */

/** Below this scale the text of a whole picture cannot be read, so the nearby states come first. */
const LEGIBLE = 0.58;

class Figure {
  /** The live states, the edges that led to them, and whether the run has failed there. */
  step = { live: [0], edges: /** @type {number[][]} */ ([]), failed: false, shown: false };
  /** The states of the part of the pattern that is pointed at. @type {number[]} */
  pointed = [];

  /**
   * @param {HTMLElement} box
   * @param {HTMLElement} bar
   * @param {Automaton} automaton
   */
  constructor(box, bar, automaton) {
    this.box = box;
    this.automaton = automaton;
    this.whole = box.querySelector("svg");
    this.hint = create(bar, "small");
    const views = create(bar, "span", { className: "joined", hidden: !this.whole });
    this.buttons = ["Whole", "Nearby"].map((textContent, nth) =>
      create(views, "button", { textContent, onclick: () => this.view(nth === 1) }),
    );
    this.zoom = new Zoom(box, bar, () => this.draw());
    this.nearby = !this.whole || this.zoom.fitting(this.whole) < LEGIBLE;
    box.addEventListener("click", ({ target }) => {
      const state = target instanceof Element && target.closest(".state");
      if (this.nearby && state) this.draw([Number(state.getAttribute("data-state"))]);
    });
    this.view(this.nearby);
  }

  /** @param {boolean} nearby */
  view(nearby) {
    this.zoom.by(0);
    this.nearby = nearby;
    this.buttons.forEach((button, nth) => (button.ariaPressed = String(nearby === (nth === 1))));
    this.hint.textContent = nearby ? "Nearby states; click one to go on" : "";
    // The box keeps one height, so that the page does not jump at each step.
    this.box.style.height = this.box.style.maxHeight = nearby
      ? `${nearbyHeight(this.automaton)}px`
      : "";
    if (!nearby && this.whole) this.box.replaceChildren(this.whole);
    this.draw();
  }

  /**
   * @param {number[]} live
   * @param {number[][]} edges
   * @param {boolean} failed
   */
  light(live, edges, failed) {
    this.step = { live, edges, failed, shown: true };
    this.draw();
  }

  /** @param {number[]} states */
  point(states) {
    this.pointed = states;
    this.draw(states.length ? states.slice(0, 1) : undefined);
  }

  /** @param {number[]} [chosen] The states to bring into view, if not the live ones. */
  draw(chosen = this.step.live.length ? this.step.live : [0]) {
    const { box, step } = this;
    if (this.nearby) box.replaceChildren(drawNearby(this.automaton, chosen, box.clientWidth));
    this.zoom.by(1);
    const [live, pointed] = [new Set(step.shown ? step.live : []), new Set(this.pointed)];
    const edges = new Set(step.edges.map(String));
    box.classList.toggle("failed", step.failed);
    for (const state of box.querySelectorAll(".state")) {
      const id = Number(state.getAttribute("data-state"));
      state.classList.toggle("live", live.has(id));
      state.classList.toggle("lit", pointed.has(id));
    }
    for (const edge of box.querySelectorAll(".edge")) {
      edge.classList.toggle(
        "live",
        edges.has(`${edge.getAttribute("data-from")},${edge.getAttribute("data-to")}`),
      );
    }
    reveal(box, box.querySelector(`.state[data-state="${chosen[0]}"]:not(.copy)`));
  }
}

/**
 * A wide tree fits its box, but can only be read zoomed, or as the text below it.
 * @param {HTMLElement} figure
 * @param {Zoom} zoom
 */
function showTextIfIllegible(figure, zoom) {
  const [svg, text] = [figure.querySelector("svg"), figure.nextElementSibling];
  if (svg && text instanceof HTMLDetailsElement) text.open = zoom.fitting(svg) < LEGIBLE / 2;
}

/** The figures of the automata, by name. @type {Record<string, Figure | undefined>} */
let figures = {};

function makeFigures() {
  figures = {};
  for (const figure of document.querySelectorAll("figure")) {
    const box = /** @type {HTMLElement} */ (figure.firstElementChild);
    // Above the picture, the buttons stay under the pointer when the picture grows.
    const bar = figure.insertBefore(create(figure, "div", { className: "bar" }), box);
    const name = figure.dataset.automaton ?? "";
    const automaton = data.automata[name];
    if (automaton) figures[name] = new Figure(box, bar, automaton);
    else showTextIfIllegible(figure, new Zoom(box, bar));
  }
}
