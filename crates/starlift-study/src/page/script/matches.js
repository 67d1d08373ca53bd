// What the engine found: the text with its matches and groups marked, the list of them, and why some
// lines have none. Each group has a colour, which its box in the railroad diagram shares.
/* exported colourGroups, showFindings */

const MAX_LISTED = 1000;
/** As many as the style sheet has. */
const COLOURS = 6;

/** @param {number} group */
const colourOf = (group) => `--group: var(--group-${(group - 1) % COLOURS})`;

function colourGroups() {
  for (const [group, span] of Object.entries(data.groups)) {
    for (const box of document.querySelectorAll(
      `.railroad [data-span="${span.join(" ")}"] > .labeledbox`,
    )) {
      box.setAttribute("style", colourOf(Number(group)));
      box.classList.add("group");
    }
  }
}

/** @param {number} count */
function countMatches(count) {
  return `${count || "no"} ${count > 1 ? "matches" : "match"}`;
}

/**
 * @param {string} text
 * @param {Findings | undefined} findings Without them, nothing is shown.
 */
function showFindings(text, findings) {
  for (const id of ["count", "marked", "matches", "misses"]) byId(id).replaceChildren();
  byId("marked").hidden = !findings?.count;
  if (!findings) return;
  if (findings.error) {
    create(byId("misses"), "li", { textContent: `Not searched: ${findings.error}` });
    return;
  }
  const isCut = findings.matches.length < findings.count;
  byId("count").textContent =
    countMatches(findings.count) + (isCut ? `; ${findings.matches.length} are marked` : "");
  const bytes = new TextEncoder().encode(text);
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  /** @type {(start: number, end?: number) => string} A pattern of bytes may split a character. */
  const slice = (start, end) => {
    try {
      return decoder.decode(bytes.subarray(start, end));
    } catch {
      return Array.from(bytes.subarray(start, end), spellByte).join("");
    }
  };
  markMatches(findings, slice);
  listMatches(findings, slice);
  listMisses(findings);
}

/**
 * @param {Findings} findings
 * @param {(start: number, end?: number) => string} slice
 */
function markMatches({ matches }, slice) {
  const marked = byId("marked");
  let done = 0;
  for (const spans of matches) {
    const [start, end] = spans[0] ?? [0, 0];
    marked.append(slice(done, start));
    done = end;
    const mark = create(marked, "mark");
    const cuts = [...new Set(spans.flatMap((span) => span ?? []))].sort((a, b) => a - b);
    cuts.forEach((from, nth) => {
      if (from < start || from >= end) return;
      const piece = create(mark, "span", { textContent: slice(from, cuts[nth + 1]) });
      // Groups are numbered from the outside in, so the last that holds a piece is the innermost.
      const inner = spans.findLastIndex((span) => span && within([from, cuts[nth + 1]], span));
      if (inner > 0) asGroup(piece, inner);
    });
  }
  marked.append(slice(done));
}

/**
 * @param {Findings} findings
 * @param {(start: number, end?: number) => string} slice
 */
function listMatches({ matches, names, count }, slice) {
  const listed = matches.slice(0, MAX_LISTED);
  for (const [all, ...groups] of listed) {
    const [item, [start, end]] = [create(byId("matches"), "li"), all ?? [0, 0]];
    if (start === end) create(item, "i", { textContent: "empty" });
    else showText(item, slice(start, end));
    create(item, "small", { textContent: `bytes ${start}..${end}` });
    groups.forEach((span, nth) => {
      const chip = create(item, "span", { title: span ? `bytes ${span.join("..")}` : "" });
      asGroup(chip, nth + 1);
      create(chip, "small", { textContent: names[nth + 1] ?? `$${nth + 1}` });
      if (!span) create(chip, "i", { textContent: "unset" });
      else if (span[0] === span[1]) create(chip, "i", { textContent: "empty" });
      else showText(chip, slice(...span));
    });
  }
  if (count > listed.length) {
    const textContent = `… and ${count - listed.length} more, which starlift match lists`;
    create(byId("matches"), "li", { className: "more", textContent });
  }
}

/**
 * A text of nothing but white space gets the signs of the stepper's tape.
 * @param {HTMLElement} parent
 * @param {string} text
 */
function showText(parent, text) {
  const code = create(parent, "code", { textContent: text });
  if (!text.trim()) code.dataset.signs = Array.from(text, (c) => glyph({ text: c })).join("");
}

/** @param {Findings} findings */
function listMisses({ misses, moreMisses }) {
  for (const { place, cause, hint, attempt } of misses) {
    const item = create(byId("misses"), "li");
    const onclick = () => stepper.showFailure(attempt);
    create(item, "a", { textContent: place, href: "#automata", onclick });
    item.append(`: ${cause}. `);
    if (!hint) continue;
    // A browser would break the line inside `(?m)`.
    const advice = create(item, "b");
    for (const word of `${hint[0].toUpperCase()}${hint.slice(1)}.`.split(/( )/)) {
      if (word.includes("?")) create(advice, "span", { textContent: word });
      else advice.append(word);
    }
  }
  if (moreMisses) {
    const textContent = `… and ${moreMisses} more without a match`;
    create(byId("misses"), "li", { className: "more", textContent });
  }
}

/**
 * @param {HTMLElement} element
 * @param {number} group
 */
function asGroup(element, group) {
  element.className = "group";
  element.style.cssText = colourOf(group);
  element.dataset.span = data.groups[group]?.join(" ");
}
