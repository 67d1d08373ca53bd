// The boxes that the reader types in, and keeping what is typed over a reload.
/* exported textBox, Memory */

/** A text area whose text may have CRs. The browser shows each as LF, and would hand back only that. */
class Box {
  text = "";
  /** Whether a new line ends in CRLF. */
  crlf = false;
  /** Called after the reader has changed the text. */
  changed = () => {};

  /** @param {string} id */
  constructor(id) {
    this.area = /** @type {HTMLTextAreaElement} */ (byId(id));
    this.area.addEventListener("input", () => {
      this.text = this.edited();
      this.changed();
    });
  }

  /** @param {string} text */
  set(text) {
    this.area.value = this.text = text;
    this.crlf = text.includes("\r\n");
  }

  /** The text with the one edit that the area shows, and all else as it was. */
  edited() {
    const [old, now] = [this.text.match(/\r\n|[^]/g) ?? [], this.area.value];
    /** @type {(a: number, b: number) => boolean} */
    const same = (a, b) => (old[a][0] === "\r" ? "\n" : old[a]) === now[b];
    const most = Math.min(old.length, now.length);
    let [head, tail] = [0, 0];
    // The caret is after the edit, which tells equal line ends apart.
    const after = Math.min(most, now.length - this.area.selectionEnd);
    while (tail < after && same(old.length - 1 - tail, now.length - 1 - tail)) tail++;
    while (head + tail < most && same(head, head)) head++;
    while (head + tail < most && same(old.length - 1 - tail, now.length - 1 - tail)) tail++;
    const typed = now.slice(head, now.length - tail).replaceAll("\n", this.crlf ? "\r\n" : "\n");
    return old.slice(0, head).join("") + typed + old.slice(old.length - tail).join("");
  }
}

/** The box of the text, with a switch for its line ends. */
class TextBox extends Box {
  constructor() {
    super("text");
    this.toggle = /** @type {HTMLInputElement} */ (byId("crlf"));
    this.area.addEventListener("input", () => this.showLineEnds());
    this.toggle.onchange = () => {
      this.set(this.text.replace(/\r?\n/g, this.toggle.checked ? "\r\n" : "\n"));
      this.changed();
    };
  }

  /** @param {string} text */
  set(text) {
    super.set(text);
    this.showLineEnds();
  }

  showLineEnds() {
    this.toggle.checked = this.crlf;
    byId("line-ends").hidden = !this.text.includes("\n");
  }
}

const textBox = new TextBox();

/**
 * What was typed on this page in this tab. A file that is made again with other contents starts afresh.
 * @template T
 */
class Memory {
  key = `starlift ${location.pathname}`;

  /** @param {string} page What tells this page from another at its address. */
  constructor(page) {
    this.page = page;
  }

  /** @returns {T | undefined} */
  recall() {
    try {
      const kept = JSON.parse(sessionStorage.getItem(this.key) ?? "null");
      return kept?.page === this.page ? kept.typed : undefined;
    } catch {
      return undefined;
    }
  }

  /** @param {T} typed */
  keep(typed) {
    try {
      sessionStorage.setItem(this.key, JSON.stringify({ page: this.page, typed }));
    } catch {
      // The browser may forbid storage, or have no room. The page works without it.
    }
  }
}
