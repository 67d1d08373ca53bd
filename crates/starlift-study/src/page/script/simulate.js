// Steps the NFA over a text from one place, with all its live states at once. They have no priorities,
// as in a textbook. So a walk tells where the NFA accepts, and never which match a search would prefer.
/* exported cutIntoUnits, Walker */

/** @typedef {{symbol: number, text: string, bytes: number}} Unit A character, byte or word. */

/**
 * @typedef {object} Frame
 * @property {number} start The unit at which the walk began.
 * @property {number} at The first unit that is still to be read.
 * @property {number[]} live The NFA's live states.
 * @property {number[][]} edges The edges that led to them, each as its two states.
 * @property {boolean} accepts Whether one of them is accepting.
 * @property {number} [dfa] The DFA's state, and `dfaBefore` the one before it.
 * @property {number} [dfaBefore]
 */

/** The edges that one move of the stepper may follow. It keeps typing smooth. */
const BUDGET = 5_000_000;

/** The kind of character that stands for the edge of the text. */
const NOTHING = 5;

/** Thrown when the budget is spent. */
class TooLong extends Error {}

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
      return { symbol: byte, text: spellByte(byte), bytes: 1 };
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
  const [units, gap] = [/** @type {Unit[]} */ ([]), /[\p{White_Space},]|$/u];
  for (let rest = text; (rest = rest.replace(/^[\p{White_Space},]+/u, "")); ) {
    const fits = data.words.filter((w) => rest.startsWith(w) && !rest.slice(w.length).search(gap));
    const word = fits.sort((a, b) => b.length - a.length)[0] ?? rest.slice(0, rest.search(gap));
    const symbol = fits.length ? data.words.indexOf(word) : data.words.length;
    units.push({ symbol, text: word, bytes: word.length });
    rest = rest.slice(word.length);
  }
  return units;
}

/** The walks of one NFA over one text. */
class Walker {
  budget = BUDGET;
  /** The result of `everywhere` for each automaton. @type {Map<Automaton, boolean[]>} */
  known = new Map();

  /**
   * @param {Automaton} nfa
   * @param {Unit[]} units
   */
  constructor(nfa, units) {
    this.nfa = nfa;
    this.units = units;
    this.links = nfa.states.map(({ edges }) => edges);
  }

  /**
   * Does `work` on a new budget. `undefined` if that is too small.
   * @template T
   * @param {() => T} work
   */
  bounded(work, budget = BUDGET) {
    this.budget = budget;
    try {
      return work();
    } catch (error) {
      if (error instanceof TooLong) return undefined;
      throw error;
    }
  }

  /** @param {number} at */
  kindAt(at) {
    return data.kinds[this.units[at]?.symbol] ?? NOTHING;
  }

  /**
   * @param {number} question
   * @param {number} at
   * @returns {boolean}
   */
  answer(question, at) {
    const { body, behind } = data.questions[question];
    return this.everywhere(body, behind)[at];
  }

  /**
   * Whether an edge can be taken at `at` without reading.
   * @param {Label} label
   * @param {number} at
   */
  passes({ reads, holds, asks }, at) {
    if (asks) return this.answer(asks.question, at) !== asks.negated;
    return holds ? holds[this.kindAt(at - 1)][this.kindAt(at)] : !reads;
  }

  /**
   * The states that `from` lead to by edges that are `open`. `taken` gets those edges.
   * @param {Label[]} labels
   * @param {Edge[][]} links The edges of each state.
   * @param {Iterable<number>} from
   * @param {(label: Label) => boolean | undefined} open
   * @param {Set<number>} reached Gets the states. If it is `from` itself, they are followed further.
   * @param {number[][]} [taken]
   */
  follow(labels, links, from, open, reached, taken) {
    for (const id of from) {
      if ((this.budget -= 1 + links[id].length) < 0) throw new TooLong();
      for (const [label, to] of links[id]) {
        if (!open(labels[label])) continue;
        reached.add(to);
        taken?.push([id, to]);
      }
    }
    return reached;
  }

  /**
   * For each place, whether `automaton` accepts some text that starts there, or with `behind` ends there.
   * One pass finds them all, since it starts anew at each place: for the text ahead, it runs backward.
   * @param {Automaton} automaton
   * @param {boolean} behind
   */
  everywhere(automaton, behind) {
    const known = this.known.get(automaton);
    if (known) return known;
    const { labels, states } = automaton;
    const links = states.map(({ edges }) => (behind ? edges : []));
    for (const [id, { edges }] of behind ? [] : states.entries()) {
      for (const [label, to] of edges) links[to].push([label, id]);
    }
    const accepting = [...states.keys()].filter((id) => states[id].accepting);
    const [seeds, goals] = behind ? [[0], accepting] : [accepting, [0]];
    const answers = Array.from({ length: this.units.length + 1 }, () => false);
    let live = new Set(seeds);
    for (let at = behind ? 0 : this.units.length; at in answers; at += behind ? 1 : -1) {
      this.follow(labels, links, live, (label) => this.passes(label, at), live);
      answers[at] = goals.some((id) => live.has(id));
      const symbol = this.units[behind ? at : at - 1]?.symbol;
      live = this.follow(labels, links, live, (l) => l.reads?.includes(symbol), new Set(seeds));
    }
    this.known.set(automaton, answers);
    return answers;
  }

  /**
   * A frame for each place from `start`, until no state can go on or `end` is reached.
   * @param {number} start
   * @returns {Frame[]}
   */
  walk(start, end = this.units.length) {
    const [{ labels, states }, { dfa }] = [this.nfa, data.automata];
    const { links } = this;
    /** @type {Frame[]} */
    const frames = [];
    let [live, edges] = [new Set([0]), /** @type {number[][]} */ ([])];
    let state = dfa && this.startsAlike(start) ? 0 : undefined;
    for (let at = start; at <= end; at++) {
      this.follow(labels, links, live, (label) => this.passes(label, at), live, edges);
      const accepts = [...live].some((id) => states[id].accepting);
      const dfaBefore = frames.at(-1)?.dfa;
      const sorted = [...live].sort((a, b) => a - b);
      frames.push({ start, at, live: sorted, edges, accepts, dfa: state, dfaBefore });
      const reads = (/** @type {Label} */ label) => label.reads?.includes(this.units[at]?.symbol);
      live = this.follow(labels, links, live, reads, new Set(), (edges = []));
      state = dfa?.states[state ?? -1]?.edges.find(([label]) => reads(dfa.labels[label]))?.[1];
      if ([...live].every((id) => states[id].hopeless)) break;
    }
    return frames;
  }

  /**
   * The DFA's start state takes for granted that nothing comes before it. This is whether the assertions
   * that the NFA can reach before it reads cannot tell `start` from such a place.
   * @param {number} start
   */
  startsAlike(start) {
    const [before, after, reached] = [this.kindAt(start - 1), this.kindAt(start), new Set([0])];
    for (const id of reached) {
      for (const [label, to] of this.nfa.states[id].edges) {
        const { reads, holds } = this.nfa.labels[label];
        if (holds && holds[before][after] !== holds[NOTHING][after]) return false;
        if (!reads) reached.add(to);
      }
    }
    return true;
  }
}
