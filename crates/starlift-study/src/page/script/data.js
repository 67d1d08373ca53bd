// The tables that the compiler left in the page, and the helpers that every other file uses.
/* exported data, byId, create, nameOf, within */

/** @typedef {[start: number, end: number]} Span Bytes of the pattern. */

/**
 * @typedef {object} Label What an edge does. With neither `reads` nor `holds`, it is ε.
 * @property {string} text
 * @property {number[]} [reads] The symbols that it reads.
 * @property {boolean[][]} [holds] For an assertion: by the kinds of character before and after.
 */

/** @typedef {[label: number, to: number, ...slots: number[]]} Edge */

/**
 * @typedef {object} State
 * @property {Edge[]} edges In order of priority.
 * @property {string} [name]
 * @property {boolean} [accepting]
 * @property {boolean} [hopeless] No path leads from it to an accepting state.
 * @property {Span} [span] In the NFA: the part of the pattern that it came from.
 * @property {number} [merged] In the DFA: its state of the minimal DFA.
 */

/** @typedef {{labels: Label[], states: State[]}} Automaton State 0 is the start. */

/**
 * @typedef {object} Data
 * @property {string} text The text to start with.
 * @property {boolean} searchable Whether a search makes sense, as well as the whole text.
 * @property {Record<string, {name: string | null, span: Span}>} groups By number.
 * @property {"character" | "byte" | "word"} unit What the automata read.
 * @property {[number, number][][]} symbols For each symbol, its ranges of codes.
 * @property {number[]} kinds For each symbol, its kind of character.
 * @property {string[]} words For each symbol but the last, its word, if the unit is words.
 * @property {number[]} firstSlots The capture slots that are set before the NFA's start.
 * @property {Record<string, Automaton | undefined>} automata Those that were small enough.
 */

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");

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
