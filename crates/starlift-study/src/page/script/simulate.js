// Runs the NFA over a text, and keeps a frame for each step. A search makes one attempt after
// another, each from one place, as the matcher does. Within an attempt all threads advance together
// in order of priority, and a match ends the worse ones (Thompson and Pike).
/* exported cutIntoUnits, simulate */

/** @typedef {{symbol: number, text: string, bytes: number}} Unit A character, byte or word. */
/** @typedef {{state: number, slots: number[]}} Thread Slot 2g is where group g starts. */

/**
 * @typedef {object} Frame
 * @property {number} start The unit at which the attempt began.
 * @property {number} at The first unit that is still to be read.
 * @property {number[]} live The NFA's live states, best first.
 * @property {[from: number, to: number][]} edges The edges that led to them.
 * @property {number} [dfa] The DFA's state, and `dfaBefore` the one before it.
 * @property {number} [dfaBefore]
 * @property {number[]} [match] The slots of the match with which the attempt ends.
 * @property {boolean} [failed] The attempt ends here: the live states cannot go on.
 */

/** @typedef {{frames: Frame[], matches: number[][], finished: boolean}} Run */

/** The states that one run may visit, and the longest text. Both keep typing smooth. */
const BUDGET = 1_000_000;
const MAX_UNITS = 10_000;

/** The kind of character that stands for the edge of the text. */
const NOTHING = 5;

/**
 * @param {string} text
 * @returns {Unit[]}
 */
function cutIntoUnits(text) {
  const encoder = new TextEncoder();
  /** @param {number} code */
  const symbolOf = (code) =>
    data.symbols.findIndex((ranges) => ranges.some(([lo, hi]) => lo <= code && code <= hi));
  if (data.unit === "word") return cutIntoWords(text);
  if (data.unit === "byte") {
    return Array.from(encoder.encode(text), (byte) => {
      const shown =
        byte < 128 ? String.fromCharCode(byte) : `\\x${byte.toString(16).toUpperCase()}`;
      return { symbol: byte, text: shown, bytes: 1 };
    });
  }
  return Array.from(text, (c) => {
    return { symbol: symbolOf(c.codePointAt(0) ?? 0), text: c, bytes: encoder.encode(c).length };
  });
}

/**
 * Spaces and commas part the words, but a known word may have spaces of its own.
 * @param {string} text
 */
function cutIntoWords(text) {
  const units = [];
  for (let rest = text; (rest = rest.replace(/^[\s,]+/, ""));) {
    const fits = data.words.filter(
      (w) => rest.startsWith(w) && /^([\s,]|$)/.test(rest.slice(w.length)),
    );
    const word = fits.sort((a, b) => b.length - a.length)[0] ?? rest.split(/[\s,]/, 1)[0];
    const symbol = fits.length ? data.words.indexOf(word) : data.words.length;
    units.push({ symbol, text: word, bytes: word.length });
    rest = rest.slice(word.length);
  }
  return units;
}

/** The tables of the assertions that can be reached before anything is read. @param {Automaton} nfa */
function openingAssertions(nfa) {
  const [reached, tables] = [new Set([0]), /** @type {Set<boolean[][]>} */ (new Set())];
  for (const id of reached) {
    for (const [label, to] of nfa.states[id].edges) {
      const { reads, holds } = nfa.labels[label];
      if (!reads) reached.add(to);
      if (holds) tables.add(holds);
    }
  }
  return [...tables];
}

/**
 * @param {Automaton} nfa
 * @param {Unit[]} units
 * @param {boolean} whole Whether all of the text must match.
 * @returns {Run}
 */
function simulate(nfa, units, whole) {
  /** @type {Run} */
  const run = { frames: [], matches: [], finished: units.length <= MAX_UNITS };
  let budget = BUDGET;
  const opening = openingAssertions(nfa);
  const kindAt = (/** @type {number} */ at) => data.kinds[units[at]?.symbol] ?? NOTHING;

  /**
   * @param {number[]} slots
   * @param {number[]} which
   * @param {number} at
   */
  function setting(slots, which, at) {
    const copy = which.length ? [...slots] : slots;
    for (const slot of which) copy[slot] = at;
    return copy;
  }

  /**
   * All the threads that `seeds` become without reading, depth first, so best first.
   * @param {Thread[]} seeds
   * @param {Frame} frame Gets their states and edges.
   */
  function close(seeds, frame) {
    const [before, after] = [kindAt(frame.at - 1), kindAt(frame.at)];
    const [threads, seen] = [/** @type {Thread[]} */ ([]), new Set()];
    for (let thread, pending = [...seeds].reverse(); (thread = pending.pop()); budget--) {
      if (seen.has(thread.state)) continue;
      seen.add(thread.state);
      threads.push(thread);
      for (const [label, to, ...slots] of [...nfa.states[thread.state].edges].reverse()) {
        const { reads, holds } = nfa.labels[label];
        if (reads || (holds && !holds[before][after])) continue;
        pending.push({ state: to, slots: setting(thread.slots, slots, frame.at) });
        frame.edges.push([thread.state, to]);
      }
    }
    frame.live = threads.map((thread) => thread.state);
    return threads;
  }

  /**
   * The threads that read the next unit, and the frame after it.
   * @param {Thread[]} threads
   * @param {Frame} frame
   * @returns {[Thread[], Frame]}
   */
  function step(threads, { start, at, dfa }) {
    /** @param {Automaton} automaton @param {number} id */
    const reading = (automaton, id) =>
      automaton.states[id].edges.filter(([label]) =>
        automaton.labels[label].reads?.includes(units[at]?.symbol),
      );
    /** @type {Frame} */
    const next = { start, at: at + 1, live: [], edges: [], dfaBefore: dfa };
    if (data.automata.dfa && dfa !== undefined) next.dfa = reading(data.automata.dfa, dfa)[0]?.[1];
    const seeds = threads.flatMap((thread) =>
      reading(nfa, thread.state).map(([, to, ...slots]) => {
        next.edges.push([thread.state, to]);
        return { state: to, slots: setting(thread.slots, slots, at + 1) };
      }),
    );
    return [seeds, next];
  }

  /**
   * @param {number} start
   * @returns {Frame[]} The last has `match` or `failed`.
   */
  function attempt(start) {
    // The DFA's start state takes for granted that nothing comes before, which an assertion may tell.
    const [before, after] = [kindAt(start - 1), kindAt(start)];
    const dfa = opening.every((holds) => holds[before][after] === holds[NOTHING][after])
      ? 0
      : undefined;
    /** @type {Frame} */
    let frame = { start, at: start, live: [], edges: [], dfa };
    let seeds = [{ state: 0, slots: setting([start], data.firstSlots, start) }];
    /** @type {Frame[]} */
    const frames = [];
    /** @type {Frame | undefined} */
    let best;
    do {
      const threads = close(seeds, frame);
      frames.push(frame);
      const winner = threads.findIndex((thread) => nfa.states[thread.state].accepting);
      if (winner >= 0 && (!whole || frame.at === units.length)) {
        best = { ...frame, match: setting(threads[winner].slots, [1], frame.at) };
        threads.length = winner;
      }
      [seeds, frame] = step(threads, frame);
    } while (budget > 0 && seeds.some((seed) => !nfa.states[seed.state].hopeless));
    const last = frames[frames.length - 1];
    // The verdict takes the place of a step that would show the same.
    if (best ? best.at === last.at : last.at === units.length || (!whole && last.at === start))
      frames.pop();
    return [...frames, best ?? { ...last, failed: true }];
  }

  for (let start = 0; run.finished && start <= (whole ? 0 : units.length);) {
    const frames = attempt(start);
    if (budget <= 0) return { ...run, finished: false };
    const { match } = frames[frames.length - 1];
    // As in `find_iter`, an empty match does not count where the match before it ended.
    if (!match || match[1] !== run.matches.at(-1)?.[1]) {
      for (const frame of frames) run.frames.push(frame);
      if (match) run.matches.push(match);
    }
    start = Math.max(start + 1, match?.[1] ?? 0);
  }
  return run;
}
