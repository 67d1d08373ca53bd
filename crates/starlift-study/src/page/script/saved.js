// Starts a saved page, which has the engine's findings for one text and steps through any.

{
  /** @type {{data: Data, text: string, findings: Findings | null}} */
  const start = JSON.parse(byId("start").textContent ?? "");
  /** @type {Memory<string>} */
  const memory = new Memory(byId("command").textContent ?? "");

  /** @param {boolean} isTyped */
  const show = (isTyped) => {
    const { text } = textBox;
    const findings = (text === start.text && start.findings) || undefined;
    byId("unsearched").hidden = !data.searchable || !!findings;
    showFindings(text, findings);
    stepper.load(text, findings, isTyped);
  };
  textBox.changed = () => {
    memory.keep(textBox.text);
    show(true);
  };
  byId("restore").onclick = () => {
    textBox.set(start.text);
    textBox.changed();
  };
  adopt(start.data);
  textBox.set(memory.recall() ?? start.text);
  show(textBox.text !== start.text);
}
