// What the stepper says of a step.
/* exported glyph, report */

/** The most live states, expected labels and questions that it names. */
const MAX_NAMED = 16;
const MAX_EXPECTED = 5;
const MAX_ASKED = 4;

/**
 * @param {Attempts} attempts
 * @param {Attempt} attempt
 * @param {Step} step
 */
function report(attempts, attempt, step) {
  const { walker, whole, matches = [] } = attempts;
  const { nfa, units } = walker;
  const place = (/** @type {number} */ at) =>
    at < units.length ? `${data.unit} ${at + 1}` : "the end";
  const [from, states] = [place(step.start), spellStates(nfa, step)];
  const questions = spellQuestions(walker, step);
  switch (step.verdict) {
    case "accepted":
      return `Accepted. ${questions}${states}`;
    case "matched": {
      const [start, end] = matches[attempt.before];
      const extent =
        end > start ? `${data.unit}s ${start + 1} to ${end}` : `empty, at ${place(end)}`;
      return `Match ${attempt.before + 1}: ${extent}. ${questions}${states}`;
    }
    case "done":
      return `The search is over, with ${countMatches(matches.length)}.`;
    case "succeeds":
      return `The attempt from ${from} succeeds, so the text has a match. ${questions}${states}`;
    case "skipped":
      return `No match is reported from ${from}: an empty one does not count where the last ended.`;
    case "failed": {
      if (units.length === 0) break;
      const where = place(step.at) + (step.at in units ? `, “${glyph(units[step.at])}”` : "");
      const verdict = whole ? "Rejected" : `The attempt from ${from} fails`;
      return `${verdict} at ${where}${spellExpected(walker, step)}. ${questions}Last live: ${states}`;
    }
  }
  if (units.length === 0) return `Type a text to step through it. At the start: ${states}`;
  const title = whole
    ? `Step ${step.at} of ${units.length}`
    : `Attempt from ${from}, step ${step.at - step.start}`;
  return `${title}: ${questions}${states}`;
}

/**
 * The edges that the live states wait at: those that read, and conditions that fail.
 * @param {Walker} walker
 * @param {Step} step
 */
function waiting(walker, { live, at }) {
  const { states, labels } = walker.nfa;
  return live.flatMap((id) =>
    states[id].edges
      .filter(([label, to]) => !states[to].hopeless && !walker.passes(labels[label], at))
      .map(([label]) => ({ id, label: labels[label] })),
  );
}

/**
 * Each question that a live state asks, with its answer.
 * @param {Walker} walker
 * @param {Step} step
 */
function spellQuestions(walker, { live, at }) {
  const { states, labels } = walker.nfa;
  const asked = live.flatMap((id) => states[id].edges.flatMap(([l]) => labels[l].asks ?? []));
  const sentences = asked.map(({ words, question }) => {
    const answer = walker.answer(question, at) ? "Yes" : "No";
    return `${words[0].toUpperCase()}${words.slice(1)}? ${answer}. `;
  });
  return shortened([...new Set(sentences)], MAX_ASKED, (more) => `And ${more} more. `).join("");
}

/**
 * @param {Walker} walker
 * @param {Step} step
 */
function spellExpected(walker, step) {
  const labels = waiting(walker, step).map(({ label }) => label);
  const texts = [...new Set(labels.filter(({ asks }) => !asks).map(({ text }) => text))];
  const named = shortened(texts, MAX_EXPECTED, (more) => `${more} more`);
  if (step.accepts) named.push("the end of the text");
  if (named.length) return `: expected ${named.join(" or ")}`;
  return labels.length ? "" : ": no text is accepted";
}

/** @type {(items: string[], most: number, more: (count: number) => string) => string[]} */
function shortened(items, most, more) {
  return items.length > most ? [...items.slice(0, most), more(items.length - most)] : items;
}

/**
 * @param {Automaton} nfa
 * @param {Step} step
 */
function spellStates(nfa, { live, dfa }) {
  const names = live.slice(0, MAX_NAMED).map((id) => nameOf(nfa, id));
  names.sort(new Intl.Collator("en", { numeric: true }).compare);
  const set = live.length > MAX_NAMED ? `${live.length} states` : `{${names.join(",")}}`;
  const state = data.automata.dfa?.states[dfa ?? -1];
  return state ? `NFA ${set}, DFA ${dfa}, minimal ${state.merged}.` : `NFA ${set}.`;
}

/** A unit as something that can be seen. @param {{text: string}} unit */
function glyph({ text }) {
  const code = text.charCodeAt(0);
  const hex = `\\x${code.toString(16).toUpperCase().padStart(2, "0")}`;
  const signs = new Map(Object.entries({ "\t": "⇥", "\n": "↵", "\r": "\\r", " ": "␣" }));
  return signs.get(text) ?? (code < 32 || code === 127 ? hex : text);
}
