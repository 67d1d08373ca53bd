// The tables that the compiler left in the page, and the helpers that every other file uses.
/* exported data, adopt, byId, create, nameOf, spellByte, within */

/** @typedef {[start: number, end: number]} Span Bytes, unless it says otherwise. */

/**
 * @typedef {object} Label What an edge does. With only a text, it is ε.
 * @property {string} text
 * @property {number[]} [reads] The symbols that it reads.
 * @property {boolean[][]} [holds] For an assertion: by the kinds of character before and after.
 * @property {{question: number, negated: boolean, words: string}} [asks] For look-around.
 */

/** @typedef {[label: number, to: number]} Edge */

/**
 * @typedef {object} State
 * @property {Edge[]} edges
 * @property {string} [name]
 * @property {boolean} [accepting]
 * @property {boolean} [hopeless] No path leads from it to an accepting state.
 * @property {Span} [span] In the NFA: the part of the pattern that it came from.
 * @property {number} [merged] In the DFA: its state of the minimal DFA.
 */

/** @typedef {{labels: Label[], states: State[]}} Automaton State 0 is the start. */

/**
 * @typedef {object} Data
 * @property {boolean} searchable Whether a search makes sense, as well as the whole text.
 * @property {boolean} keeps Whether the pattern has `\K`.
 * @property {Record<string, Span>} groups Their places in the pattern, by number.
 * @property {"character" | "byte" | "word"} unit What the automata read.
 * @property {[number, number][][]} symbols For each symbol, its ranges of codes.
 * @property {number[]} kinds For each symbol, its kind of character.
 * @property {string[]} words For each symbol but the last, its word, if the unit is words.
 * @property {Record<string, Automaton | undefined>} automata Those that were small enough.
 * @property {{behind: boolean, body: Automaton}[]} questions Whether `body` matches on that side.
 */

/**
 * @typedef {object} Findings What the engine found in one text.
 * @property {string} [error] Why it could not search.
 * @property {(string | null)[]} names Those of the groups, by number.
 * @property {number} count
 * @property {(Span | null)[][]} matches The first of them, each followed by its groups.
 * @property {Miss[]} misses For the first lines that have no match, or for the whole text.
 * @property {number} moreMisses
 */

/** @typedef {{place: string, cause: string, hint: string | null, attempt: number | null}} Miss */

/** @type {Data} */
let data;

/** Brings the page's stages to life, given their tables. @param {Data} tables */
function adopt(tables) {
  data = tables;
  makeFigures();
  colourGroups();
  forgetPart();
}

/** @param {number} byte */
function spellByte(byte) {
  return byte < 128 ? String.fromCharCode(byte) : `\\x${byte.toString(16).toUpperCase()}`;
}

/** @param {string} id */
function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/**
 * A new last child of `parent`.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {ParentNode} parent
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function create(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

/**
 * @param {Automaton} automaton
 * @param {number} id
 */
function nameOf(automaton, id) {
  return automaton.states[id].name ?? String(id);
}

/**
 * @param {Span} inner
 * @param {Span} outer
 */
function within(inner, outer) {
  return outer[0] <= inner[0] && inner[1] <= outer[1];
}
