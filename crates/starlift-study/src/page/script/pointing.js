// Pointing at a part of the pattern, wherever it is shown, lights it everywhere: in the pattern, the
// diagram, the reading and the NFA. A click or a tap keeps it lit until the next one.
/* exported forgetPart */

/**
 * @param {Element} element It has `data-span`.
 * @returns {Span}
 */
function spanOf(element) {
  const [start, end] = (element.getAttribute("data-span") ?? "").split(" ").map(Number);
  return [start, end];
}

/**
 * Those of `items` that lie within `span`. If none does, a part has no item of its own, and the
 * smallest that hold it stand in.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => Span | undefined} spanOfItem
 * @param {Span} span
 */
function belonging(items, spanOfItem, span) {
  const placed = items.flatMap((item) => {
    const own = spanOfItem(item);
    return own ? [{ item, own, size: own[1] - own[0] }] : [];
  });
  const inside = placed.filter(({ own }) => within(own, span));
  const around = placed.filter(({ own }) => within(span, own));
  const least = around.reduce((size, entry) => Math.min(size, entry.size), Infinity);
  return (inside.length ? inside : around.filter(({ size }) => size === least)).map(
    ({ item }) => item,
  );
}

/** @param {Span | undefined} span */
function lightPart(span) {
  const lines = span
    ? belonging([...document.querySelectorAll("#reading [data-span]")], spanOf, span)
    : [];
  for (const element of document.querySelectorAll("[data-span]")) {
    element.classList.toggle(
      "lit",
      !!span && (within(spanOf(element), span) || lines.includes(element)),
    );
  }
  if (lines.length && !lines.some((line) => line.matches(":hover")))
    reveal(lines[0].closest("ul") ?? lines[0], lines[0]);
  const states = data.automata.nfa?.states ?? [];
  const ids = [...states.keys()].filter(
    (id) => states[id].edges.length || !states[id].accepting || !data.searchable,
  );
  figures.nfa?.point(span ? belonging(ids, (id) => states[id].span, span) : []);
}

/** The part that was clicked, and the one that is lit. @type {Span | undefined} */
let kept;
/** @type {Span | undefined} */
let shown;

/** For a new pattern. */
function forgetPart() {
  kept = shown = undefined;
}

{
  /** @param {Event} event */
  const partAt = ({ target }) => {
    const element = target instanceof Element && target.closest("[data-span]");
    return element ? spanOf(element) : undefined;
  };
  /** @param {Span | undefined} span */
  const show = (span) => String(span) !== String(shown) && lightPart((shown = span));
  for (const type of ["pointerover", "focusin"]) {
    document.addEventListener(type, (event) => show(partAt(event) ?? kept));
  }
  document.addEventListener("click", (event) => {
    // Buttons and pictures are for looking at the part, so they keep it.
    const isTool = event
      .composedPath()
      .some((node) => node instanceof Element && node.matches("button, a, figure"));
    const span = partAt(event);
    if (span || !isTool) show((kept = String(span) === String(kept) ? undefined : span));
  });
}
