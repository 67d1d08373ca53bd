// The stepper: moves through the steps of each attempt, says what happens, and lights the live states.
/* exported stepper */

/** The longest text that it takes. */
const MAX_UNITS = 10_000;

/** @type {Record<Verdict, string>} The class of the status. */
const TONES = {
  accepted: "accepted",
  matched: "accepted",
  succeeds: "accepted",
  done: "accepted",
  skipped: "",
  failed: "rejected",
};

class Stepper {
  /** @type {Walker | undefined} */
  walker;
  /** The engine's, in units. @type {Span[] | undefined} */
  matches;
  /** The unit that starts at each byte. @type {Map<number, number>} */
  unitAt = new Map();
  /** @type {Attempts | undefined} */
  attempts;
  /** The attempt at hand, its steps, and the one of those that is shown. */
  index = 0;
  /** @type {Step[]} */
  steps = [];
  step = 0;
  /** Whether the reader has asked for the whole text or a search, if either. @type {boolean | undefined} */
  chosen;

  constructor() {
    byId("first").onclick = () => this.open(0, 0);
    byId("back").onclick = () => this.move(-1);
    byId("forward").onclick = () => this.move(1);
    byId("last").onclick = () => this.open((this.attempts?.list.length ?? 0) - 1, Infinity);
    for (const mode of ["search", "whole"]) {
      byId(`mode-${mode}`).onclick = () => this.start((this.chosen = mode === "whole"), false);
    }
    document.addEventListener("keydown", (event) => {
      const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!by || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
      const { target } = event;
      if (!(target instanceof Element) || target.closest("form")) return;
      // In the text box the arrows move the caret as well. Whatever else can scroll keeps them.
      if (target.id !== "text") {
        if (target.matches(".picture, pre") && target.scrollWidth > target.clientWidth + 1) return;
        event.preventDefault();
      }
      this.move(by);
    });
  }

  /** Forgets the text. */
  clear() {
    this.walker = this.attempts = undefined;
    byId("tape").replaceChildren();
    this.stop("");
  }

  /**
   * Takes a new text.
   * @param {string} text
   * @param {Findings | undefined} findings The engine's, if it has searched that text.
   * @param {boolean} isTyped Whether to open on the verdict, and not on the first step.
   */
  load(text, findings, isTyped) {
    const { nfa } = data.automata;
    this.clear();
    byId("modes").hidden = !data.searchable;
    if (!nfa) return this.stop("There is no NFA to step through: it is too large, or not shown.");
    // A character is at most two of a string's units, so a huge text need not be cut up.
    const units = data.unit === "word" || text.length <= 2 * MAX_UNITS ? cutIntoUnits(text) : null;
    if (!units || units.length > MAX_UNITS) {
      return this.stop(`The stepper takes a text of up to ${MAX_UNITS} ${data.unit}s.`);
    }
    this.walker = new Walker(nfa, units);
    this.unitAt = new Map([[0, 0]]);
    let offset = 0;
    units.forEach((unit, at) => {
      this.unitAt.set((offset += unit.bytes), at + 1);
      create(byId("tape"), "span", { textContent: glyph(unit), onclick: () => this.pick(at) });
    });
    const isKnown = findings && !findings.error && findings.count === findings.matches.length;
    this.matches = isKnown
      ? findings.matches.map(([all]) => /** @type {Span} */ (all?.map((at) => this.unitAt.get(at))))
      : undefined;
    // A search has nothing to add if it matches all of the text.
    const isAll = units.length > 0 && String(this.matches?.[0]) === `0,${units.length}`;
    const habit = findings ? isAll : byId("mode-whole").ariaPressed === "true";
    this.start(!data.searchable || (this.chosen ?? habit), isTyped);
    if (findings?.count === 0 && !this.chosen) this.showFailure(findings.misses[0]?.attempt);
  }

  /**
   * Opens the attempt that is most worth seeing. One that fails opens on its failure.
   * @param {boolean} whole
   * @param {boolean} atVerdict
   */
  start(whole, atVerdict) {
    const { walker } = this;
    byId("mode-whole").ariaPressed = String(whole);
    byId("mode-search").ariaPressed = String(!whole);
    this.attempts = walker?.bounded(() => new Attempts(walker, whole, this.matches));
    if (!this.attempts) return walker && this.stop();
    this.open(this.attempts.best, Infinity);
    const verdict = this.steps.at(-1)?.verdict;
    if (!data.searchable && verdict) {
      byId("count").textContent = verdict === "accepted" ? "accepted" : "rejected";
    }
    if (!atVerdict && verdict !== "failed") this.show(0);
  }

  /** Opens the end of the search's attempt from this byte. @param {number | null | undefined} offset */
  showFailure(offset) {
    const start = this.unitAt.get(offset ?? -1);
    if (start === undefined || !this.walker) return;
    if (this.attempts?.whole) this.start(false, true);
    this.open(this.attempts?.holding(start) ?? -1, Infinity);
  }

  /** Goes to the step that reads the unit `at`. A match that holds it comes first. @param {number} at */
  pick(at) {
    const { attempts } = this;
    if (!attempts) return;
    const reads = (/** @type {Step} */ step) =>
      step.start <= at && step.at + Number(step.verdict === "failed") === at + 1;
    const index = attempts.holding(at);
    const isMatch = attempts.list[index]?.end !== undefined;
    if (isMatch || !this.steps.some(reads)) this.open(attempts.whole ? 0 : index, 0);
    const step = this.steps.findIndex(reads);
    this.show(step < 0 ? Infinity : step);
  }

  /** @param {number} by */
  move(by) {
    if (this.step + by in this.steps) this.show(this.step + by);
    else this.open(this.index + by, by < 0 ? Infinity : 0);
  }

  /**
   * @param {number} index Of an attempt. Nothing happens if there is none.
   * @param {number} step
   */
  open(index, step) {
    const { attempts } = this;
    if (!attempts?.list[index]) return;
    this.index = index;
    this.steps = attempts.walker.bounded(() => attempts.steps(index)) ?? [];
    if (this.steps.length) this.show(step);
    else this.stop();
  }

  /** Shows no step, and says why. */
  stop(cause = "This text keeps too many states live to step through here.") {
    this.steps = [];
    Object.assign(byId("status"), { className: "", textContent: cause });
    for (const name of ["nfa", "dfa", "min"]) figures[name]?.light([], [], false);
    for (const cell of byId("tape").children) cell.className = "";
  }

  /** @param {number} nth */
  show(nth) {
    const { attempts } = this;
    const step = this.steps[(this.step = Math.min(nth, this.steps.length - 1))];
    if (!attempts || !step) return;
    const [attempt, tape] = [attempts.list[this.index], byId("tape")];
    // Before anything is typed, nothing has failed.
    const isIdle = step.verdict === "failed" && attempts.walker.units.length === 0;
    const tone = step.verdict && !isIdle ? TONES[step.verdict] : "";
    const failed = tone === "rejected";
    Object.assign(byId("status"), { className: tone, textContent: report(attempts, attempt, step) });

    const merged = (/** @type {number | undefined} */ id) =>
      data.automata.dfa?.states[id ?? -1]?.merged;
    figures.nfa?.light(step.live, step.edges, failed);
    for (const [name, now, before] of /** @type {const} */ ([
      ["dfa", step.dfa, step.dfaBefore],
      ["min", merged(step.dfa), merged(step.dfaBefore)],
    ])) {
      figures[name]?.light(now === undefined ? [] : [now], [[before ?? -1, now ?? -1]], failed);
    }

    const cells = [...tape.children];
    const marks = cells.map(() => "");
    if (step.verdict !== "done") {
      marks.fill(step.verdict === "accepted" ? "matched" : "read", step.start, step.at);
    }
    const found = attempts.matches?.slice(0, attempt.before + Number(step.verdict === "matched"));
    for (const [start, end] of found ?? []) marks.fill("matched", start, end);
    if (tone !== "accepted") marks[step.at] = failed ? "dead" : "next";
    cells.forEach((cell, at) => cell.className !== marks[at] && (cell.className = marks[at]));
    reveal(tape, cells[Math.min(step.at, cells.length - 1)]);

    // The parts of the pattern that may come next are underlined.
    const edges = tone === "accepted" ? [] : waiting(attempts.walker, step);
    const spans = new Set(edges.map(({ id }) => attempts.walker.nfa.states[id].span?.join(" ")));
    for (const part of byId("echo").querySelectorAll("span")) {
      part.classList.toggle("next", spans.has(part.dataset.span));
    }
    reveal(byId("echo"), byId("echo").querySelector(".next"));
  }
}

const stepper = new Stepper();

// A link must not put its heading under what sticks to the top, whose height depends on the screen.
for (const bar of document.querySelectorAll("#editor, #stepper")) {
  new ResizeObserver(() => {
    const { height } = bar.getBoundingClientRect();
    document.documentElement.style.setProperty(`--${bar.id}-height`, `${height}px`);
  }).observe(bar);
}
