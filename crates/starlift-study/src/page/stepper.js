// Walks the textbook DFA over the typed text, and lights the live states in each picture.
"use strict";
(() => {
  const byId = (id) => document.getElementById(id);
  if (!byId("automaton")) return;
  const automaton = JSON.parse(byId("automaton").textContent);
  let units = []; // the codes of the text's characters, or its bytes
  let path = []; // the DFA state after each of them; it ends with null if the text dies
  let at = 0;

  const symbolOf = (code) =>
    automaton.symbols.findIndex((ranges) => ranges.some(([lo, hi]) => lo <= code && code <= hi));

  function show(code) {
    const special = { 9: "⇥", 10: "↵", 32: "␣" }[code];
    const hidden = code < 32 || code === 127 || (automaton.bytes && code > 127);
    const hex = "\\x" + code.toString(16).toUpperCase().padStart(2, "0");
    return special ?? (hidden ? hex : String.fromCodePoint(code));
  }

  function load(text) {
    units = automaton.bytes
      ? [...new TextEncoder().encode(text)]
      : Array.from(text, (c) => c.codePointAt(0));
    path = [0];
    for (const code of units) {
      path.push(automaton.states[path.at(-1)].next[symbolOf(code)] ?? null);
      if (path.at(-1) === null) break;
    }
    const cells = document.createDocumentFragment();
    units.forEach((code, index) => {
      const cell = cells.appendChild(document.createElement("span"));
      cell.textContent = show(code);
      cell.onclick = () => go(index + 1);
    });
    byId("tape").replaceChildren(cells);
  }

  // Scrolls `box` alone, so that the page stays where the reader put it.
  function reveal(box, element) {
    if (!box || !element) return;
    const [outer, inner] = [box.getBoundingClientRect(), element.getBoundingClientRect()];
    if (inner.left < outer.left || inner.right > outer.right) {
      box.scrollLeft += inner.left - outer.left - (outer.width - inner.width) / 2;
    }
    if (inner.top < outer.top || inner.bottom > outer.bottom) {
      box.scrollTop += inner.top - outer.top - (outer.height - inner.height) / 2;
    }
  }

  function light(stage, live, from) {
    const section = byId(stage);
    for (const state of section.querySelectorAll(".state")) {
      state.classList.toggle("live", live.includes(+state.dataset.state));
    }
    for (const edge of section.querySelectorAll(".edge")) {
      edge.classList.toggle("live", +edge.dataset.from === from && +edge.dataset.to === live[0]);
    }
    reveal(section.querySelector(".picture"), [...section.querySelectorAll(".state.live")].at(-1));
  }

  function report(state, before) {
    if (!state) {
      const noun = automaton.bytes ? "byte" : "character";
      return ["rejected", `Rejected at ${noun} ${at}, ${show(units[at - 1])}: ${before.expected}.`];
    }
    const names = state.nfa.map((id) => automaton.names[id]);
    const nfa = names.length > 24 ? `${names.length} states` : `{${names.join(",")}}`;
    const live = `NFA ${nfa}, DFA ${path[at]}, minimal ${state.min}.`;
    if (at < units.length) return ["", `Step ${at} of ${units.length}: ${live}`];
    if (state.accepting) return ["accepted", `Accepted. ${live}`];
    return ["rejected", `Rejected at the end: ${state.expected}. ${live}`];
  }

  function go(step) {
    at = Math.max(0, Math.min(step, path.length - 1));
    const [state, before] = [automaton.states[path[at]], automaton.states[path[at - 1]]];
    light("nfa", state?.nfa ?? []);
    light("dfa", state ? [path[at]] : [], path[at - 1]);
    light("min", state ? [state.min] : [], before?.min);
    [...byId("tape").children].forEach((cell, index) => {
      const last = state ? "read last" : "dead";
      cell.className = index + 1 === at ? last : index < at ? "read" : "";
    });
    reveal(byId("tape"), byId("tape").children[Math.max(at - 1, 0)]);
    [byId("status").className, byId("status").textContent] = report(state, before);
  }

  const moves = { first: () => 0, back: () => at - 1, forward: () => at + 1, last: () => Infinity };
  for (const [id, move] of Object.entries(moves)) byId(id).onclick = () => go(move());
  byId("text").oninput = () => {
    load(byId("text").value);
    go(Infinity);
  };
  // In the text box the arrows move the caret as well.
  document.addEventListener("keydown", (event) => {
    const move = { ArrowLeft: moves.back, ArrowRight: moves.forward }[event.key];
    if (!move || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    if (event.target !== byId("text")) event.preventDefault();
    go(move());
  });
  byId("text").value = automaton.text;
  load(automaton.text);
  go(0);
})();
