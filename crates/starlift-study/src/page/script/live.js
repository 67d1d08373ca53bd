// Starts a served page, which asks its server about each change. Until the answer comes, what it will
// replace is dimmed. A newer change calls the request off, and the server then stops working on it.

/**
 * @typedef {object} Typed
 * @property {string} source A pattern, or the text of an automaton.
 * @property {string[]} flags Those of `starlift explain`.
 * @property {string} text
 */

/**
 * @typedef {object} Answer To a POST of what is typed, with `wanted` beside it.
 * @property {string} [error]
 * @property {Findings | null} [findings] If `findings` or `contents` are wanted.
 * @property {{title: string, slots: Record<string, string>, data: Data}} [contents] With HTML by id.
 * @property {string} [page] The saved page, if `page` is wanted.
 */

/** In milliseconds: how long typing must pause before the server is asked. */
const PAUSE = 60;

class Editor {
  source = new Box("source");
  notation = /** @type {HTMLSelectElement} */ (byId("notation"));
  switches = [...byId("editor").querySelectorAll("input")];
  /** The subject whose stages are shown. */
  shown = "";
  pending = new AbortController();

  constructor() {
    const start = byId("start").textContent ?? "";
    /** @type {Memory<Typed>} */
    this.memory = new Memory(start);
    /** @type {Typed} */
    const { source, flags, text } = this.memory.recall() ?? JSON.parse(start);
    this.source.set(source);
    textBox.set(text);
    for (const option of this.notation.options) option.selected ||= flags.includes(option.value);
    for (const box of this.switches) box.checked = flags.includes(box.value);

    this.source.changed = textBox.changed = () => this.update(true);
    for (const control of [this.notation, ...this.switches]) control.onchange = textBox.changed;
    byId("editor").onsubmit = (event) => event.preventDefault();
    byId("save").onclick = () => this.save();
    this.update(false);
  }

  /** @returns {Typed} */
  typed() {
    const chosen = this.switches.filter((box) => box.checked && !box.disabled);
    const flags = [this.notation, ...chosen].map(({ value }) => value).filter(Boolean);
    return { source: this.source.text, flags, text: textBox.text };
  }

  /**
   * @param {Typed} typed
   * @param {"findings" | "contents" | "page"} wanted
   * @param {AbortSignal} [signal]
   * @returns {Promise<Answer>}
   */
  async ask(typed, wanted, signal) {
    try {
      const body = JSON.stringify({ ...typed, wanted });
      return await (await fetch("answer", { method: "POST", body, signal })).json();
    } catch {
      return { error: "there is no answer; is starlift explain --serve still running?" };
    }
  }

  /** @param {boolean} isTyped */
  async update(isTyped) {
    for (const box of this.switches) {
      box.disabled = "noFlags" in this.notation.selectedOptions[0].dataset;
    }
    const typed = this.typed();
    const subject = JSON.stringify([typed.source, typed.flags]);
    const wanted = subject === this.shown ? "findings" : "contents";
    this.memory.keep(typed);
    this.pending.abort();
    const { signal } = (this.pending = new AbortController());
    document.body.dataset.stale = wanted;
    await new Promise((resume) => setTimeout(resume, isTyped ? PAUSE : 0));
    const { error, contents, findings } = await this.ask(typed, wanted, signal);
    if (signal.aborted) return;

    this.complain(error);
    if (contents) this.replace(contents);
    if (contents) this.shown = subject;
    showFindings(typed.text, findings ?? undefined);
    if (error) stepper.clear();
    else stepper.load(typed.text, findings ?? undefined, isTyped);
    // After an error the last stages stay, dimmed, so that the page does not jump at each key.
    document.body.dataset.stale = error ? "error" : "";
  }

  /** Puts in new stages, and keeps the one that is in view where it is. @param {NonNullable<Answer["contents"]>} contents */
  replace({ title, slots, data }) {
    const top = (/** @type {string} */ id) =>
      document.getElementById(id)?.getBoundingClientRect().top ?? NaN;
    const sections = [...document.querySelectorAll("#machines section, #inside section")];
    const seen = sections.findLast(({ id }) => top(id) < innerHeight / 2)?.id ?? "";
    const before = top(seen);
    document.title = title;
    for (const [id, html] of Object.entries(slots)) byId(id).innerHTML = html;
    adopt(data);
    scrollBy(0, top(seen) - before || 0);
  }

  /** @param {string | undefined} error */
  complain(error) {
    Object.assign(byId("error"), { hidden: !error, textContent: error ?? "" });
  }

  async save() {
    const { error, page } = await this.ask(this.typed(), "page");
    this.complain(error);
    if (!page) return;
    const href = URL.createObjectURL(new Blob([page], { type: "text/html" }));
    Object.assign(document.createElement("a"), { href, download: "starlift.html" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}

new Editor();
