// The stepper: moves through the frames of a run, says what happens, and lights the live states.

/** The most live states, and the most expected labels, that the status names. */
const MAX_NAMED = 16;
const MAX_EXPECTED = 5;

class Stepper {
  /** @type {Unit[]} */
  units = [];
  /** @type {Run} */
  run = { frames: [], matches: [], finished: true };
  whole = true;
  /** Whether the reader has chosen between a search and the whole text. */
  chosen = false;
  index = 0;

  /** @param {Automaton} nfa */
  constructor(nfa) {
    this.nfa = nfa;
    const input = /** @type {HTMLTextAreaElement} */ (byId("text"));
    const moves = {
      first: () => 0,
      back: () => this.index - 1,
      forward: () => this.index + 1,
      last: () => Infinity,
    };
    for (const [id, move] of Object.entries(moves)) byId(id).onclick = () => this.go(move());
    for (const mode of ["search", "whole"]) {
      byId(`mode-${mode}`).onclick = () => {
        this.chosen = true;
        this.go(this.start(mode === "whole").first);
      };
    }
    byId("modes").hidden = !data.searchable;
    byId("marked").hidden = true;
    input.oninput = () => this.go(this.load(input.value).last);
    document.addEventListener("keydown", (event) => {
      const move = { ArrowLeft: moves.back, ArrowRight: moves.forward }[event.key];
      if (!move || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
      // In the text box the arrows move the caret as well.
      if (event.target !== input) event.preventDefault();
      this.go(move());
    });
    input.value = data.text;
    this.go(this.load(data.text).first);
  }

  /** Takes a new text, and starts it. @param {string} text */
  load(text) {
    this.units = cutIntoUnits(text);
    const cells = document.createDocumentFragment();
    this.units.slice(0, MAX_UNITS).forEach((unit, at) => {
      const reads = (/** @type {Frame} */ frame) =>
        frame.start <= at && frame.at + Number(!!frame.failed) === at + 1;
      create(cells, "span", { textContent: glyph(unit), onclick: () => this.goTo(reads) });
    });
    byId("tape").replaceChildren(cells);
    if (!data.searchable) return this.start(true);
    const search = simulate(this.nfa, this.units, false);
    showMatches(this.units, search);
    // A search has nothing to add if it matches all of the text.
    const isAll =
      text !== "" && search.matches[0]?.[0] === 0 && search.matches[0][1] === this.units.length;
    return this.start(this.chosen ? this.whole : isAll);
  }

  /**
   * Runs the text, and gives the frames of the attempt that is most worth seeing: the first that
   * matches, or else the one that came furthest, which opens on its failure.
   * @param {boolean} whole
   */
  start(whole) {
    this.whole = whole;
    const { frames, matches, finished } = (this.run = simulate(this.nfa, this.units, whole));
    byId("mode-whole").ariaPressed = String(whole);
    byId("mode-search").ariaPressed = String(!whole);
    if (!data.searchable)
      byId("count").textContent = finished ? (matches.length ? "accepted" : "rejected") : "";
    const progress = (/** @type {Frame} */ frame) =>
      frame.match ? Infinity : frame.failed ? frame.at - frame.start : -1;
    const last = frames.reduce(
      (best, frame, nth) => (progress(frame) > progress(frames[best]) ? nth : best),
      0,
    );
    return {
      first: matches.length
        ? frames.findIndex((frame) => frame.start === frames[last].start)
        : last,
      last,
    };
  }

  /** @param {(frame: Frame) => boolean} wanted */
  goTo(wanted) {
    const index = this.run.frames.findIndex(wanted);
    if (index >= 0) this.go(index);
  }

  /** @param {number} index */
  go(index) {
    const { frames, matches } = this.run;
    this.index = Math.max(0, Math.min(index, frames.length - 1));
    const [found, status, tape] = [frames[this.index], byId("status"), byId("tape")];
    // Before anything is typed, nothing has failed.
    const frame = found?.failed && this.units.length === 0 ? { ...found, failed: false } : found;
    status.className = frame?.match ? "accepted" : frame?.failed ? "rejected" : "";
    status.textContent = frame
      ? this.report(frame)
      : "This text is too long to step through here; starlift trace takes it.";
    if (!frame) return;

    const failed = !!frame.failed;
    const merged = (/** @type {number | undefined} */ id) =>
      data.automata.dfa?.states[id ?? -1]?.merged;
    figures.nfa?.light(frame.live, frame.edges, failed);
    for (const [name, now, before] of /** @type {const} */ ([
      ["dfa", frame.dfa, frame.dfaBefore],
      ["min", merged(frame.dfa), merged(frame.dfaBefore)],
    ])) {
      figures[name]?.light(now === undefined ? [] : [now], [[before ?? -1, now ?? -1]], failed);
    }

    const cells = [...tape.children];
    cells.forEach(
      (cell, at) => (cell.className = frame.start <= at && at < frame.at ? "read" : ""),
    );
    for (const [start, end] of matches.filter(
      (match) => match[0] < frame.start || match === frame.match,
    )) {
      cells.slice(start, end).forEach((cell) => (cell.className = "matched"));
    }
    if (!frame.match) cells[frame.at]?.classList.add(failed ? "dead" : "next");
    reveal(tape, cells[Math.min(frame.at, cells.length - 1)]);
    this.markPattern(frame);
  }

  /** Underlines the parts of the pattern that may come next. @param {Frame} frame */
  markPattern(frame) {
    const echo = document.getElementById("echo");
    if (!echo) return;
    const waiting = new Set(
      this.waiting(frame).map(({ id }) => this.nfa.states[id].span?.join(" ")),
    );
    for (const part of echo.querySelectorAll("span")) {
      part.classList.toggle("next", !frame.match && waiting.has(part.dataset.span));
    }
    reveal(echo, echo.querySelector(".next"));
  }

  /** The edges that the live states wait at: those that read, and assertions that fail. @param {Frame} frame */
  waiting({ live, edges }) {
    const passed = new Set(edges.map(String));
    return live.flatMap((id) =>
      this.nfa.states[id].edges
        .map(([label, to]) => ({ id, to, label: this.nfa.labels[label] }))
        .filter(
          ({ to, label }) =>
            !this.nfa.states[to].hopeless &&
            (label.reads || (label.holds && !passed.has(`${id},${to}`))),
        ),
    );
  }

  /** @param {Frame} frame */
  report(frame) {
    const { units, whole } = this;
    const place = (/** @type {number} */ at) =>
      at < units.length ? `${data.unit} ${at + 1}` : "the end";
    if (frame.failed) {
      const where =
        frame.at < units.length ? `${place(frame.at)}, “${glyph(units[frame.at])}”` : "the end";
      const verdict = whole ? "Rejected" : `The attempt from ${place(frame.start)} fails`;
      return `${verdict} at ${where}: ${this.expected(frame)}. Last live: ${this.states(frame)}`;
    }
    if (!frame.match && units.length === 0)
      return `Type a text to step through it. At the start: ${this.states(frame)}`;
    if (!frame.match) {
      const step = whole
        ? `Step ${frame.at} of ${units.length}`
        : `Attempt from ${place(frame.start)}, step ${frame.at - frame.start}`;
      return `${step}: ${this.states(frame)}`;
    }
    if (whole) return `Accepted. ${this.states(frame)}`;
    const extent =
      frame.at > frame.start
        ? `${data.unit}s ${frame.start + 1} to ${frame.at}`
        : `empty, at ${place(frame.at)}`;
    return `Match ${this.run.matches.indexOf(frame.match) + 1}: ${extent}. ${this.states(frame)}`;
  }

  /** @param {Frame} frame */
  expected(frame) {
    const labels = [...new Set(this.waiting(frame).map(({ label }) => label.text))];
    if (labels.length > MAX_EXPECTED) labels.splice(MAX_EXPECTED, Infinity, "others");
    if (frame.live.some((id) => this.nfa.states[id].accepting)) labels.push("the end of the text");
    return labels.length ? `expected ${labels.join(" or ")}` : "no text is accepted";
  }

  /** @param {Frame} frame */
  states({ live, dfa }) {
    const names = live.slice(0, MAX_NAMED).map((id) => nameOf(this.nfa, id));
    names.sort(new Intl.Collator("en", { numeric: true }).compare);
    const nfa = live.length > MAX_NAMED ? `${live.length} states` : `{${names.join(",")}}`;
    const state = data.automata.dfa?.states[dfa ?? -1];
    return state ? `NFA ${nfa}, DFA ${dfa}, minimal ${state.merged}.` : `NFA ${nfa}.`;
  }
}

/** A unit as something that can be seen. @param {Unit} unit */
function glyph({ text }) {
  const code = text.charCodeAt(0);
  const hex = `\\x${code.toString(16).toUpperCase().padStart(2, "0")}`;
  return { "\t": "⇥", "\n": "↵", " ": "␣" }[text] ?? (code < 32 || code === 127 ? hex : text);
}

if (data.automata.nfa) new Stepper(data.automata.nfa);
