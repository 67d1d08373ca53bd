// The text with its matches and groups marked, and the list of them. Each group has a colour, which
// its box in the railroad diagram shares.
/* exported showMatches, textOf */

const MAX_LISTED = 50;
/** As many as the style sheet has. */
const COLOURS = 6;

/** @param {string} group Its number. */
const colourOf = (group) => `--group: var(--group-${(Number(group) - 1) % COLOURS})`;

for (const [group, { span }] of Object.entries(data.groups)) {
  for (const box of document.querySelectorAll(
    `.railroad [data-span="${span.join(" ")}"] > .labeledbox`,
  )) {
    box.setAttribute("style", colourOf(group));
    box.classList.add("group");
  }
}

/** @param {Unit[]} units */
function textOf(units) {
  return units.map((unit) => unit.text).join(data.unit === "word" ? " " : "");
}

/**
 * @param {Unit[]} units
 * @param {Run} search
 */
function showMatches(units, { matches, finished }) {
  const [marked, list] = [byId("marked"), byId("matches")];
  marked.replaceChildren();
  list.replaceChildren();
  const count = `${matches.length || "no"} ${matches.length > 1 ? "matches" : "match"}`;
  byId("count").textContent = finished ? count : "too long to search here";
  marked.hidden = matches.length === 0;

  const offsets = [0];
  for (const unit of units) offsets.push(offsets[offsets.length - 1] + unit.bytes);
  let done = 0;
  matches.forEach((slots, nth) => {
    marked.append(textOf(units.slice(done, slots[0])));
    done = slots[1];
    const groups = Object.keys(data.groups).map((group) => {
      return { group, start: slots[2 * Number(group)], end: slots[2 * Number(group) + 1] };
    });
    // Groups are numbered from the outside in, so the last that holds a unit is the innermost.
    const mark = create(marked, "mark");
    for (let at = slots[0]; at < slots[1]; at++) {
      const inner = groups.findLast(({ start, end }) => start <= at && at < end);
      const cell = create(mark, "span", { textContent: units[at].text });
      if (inner) asGroup(cell, inner.group);
    }
    if (nth >= MAX_LISTED) return;
    const item = create(list, "li");
    create(item, "code", { textContent: textOf(units.slice(slots[0], slots[1])) || "ε" });
    create(item, "small", { textContent: `bytes ${offsets[slots[0]]}..${offsets[slots[1]]}` });
    for (const { group, start, end } of groups) {
      const chip = create(item, "span");
      asGroup(chip, group);
      create(chip, "small", { textContent: data.groups[group].name ?? `$${group}` });
      if (end === undefined) create(chip, "i", { textContent: "unset" });
      else if (start === end) create(chip, "i", { textContent: "empty" });
      else create(chip, "code", { textContent: textOf(units.slice(start, end)) });
    }
  });
  marked.append(textOf(units.slice(done)));
}

/**
 * @param {HTMLElement} element
 * @param {string} group Its number.
 */
function asGroup(element, group) {
  element.className = "group";
  element.style.cssText = colourOf(group);
  element.dataset.span = data.groups[group].span.join(" ");
}
