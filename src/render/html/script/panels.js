// @ts-check
// What stands around the drawing: the program, the caption and the bindings.

class Panels {
  #program = part("#program", HTMLElement);
  #caption = part("#caption", HTMLElement);
  /** For those who cannot see the ring around the current node. */
  #spoken = part("#spoken", HTMLElement);
  #bindings = part("#bindings", HTMLElement);
  #listings = [...this.#program.querySelectorAll("ol")].map((list) => [...list.querySelectorAll("li")]);
  /** @type {HTMLElement[]} */
  #lit = [];

  constructor() {
    const state = part("#state", HTMLElement);
    const rows = story.steps.reduce((most, step) => Math.max(most, step.bindings.length), 0);
    // With a row to spare, for a value that wraps.
    state.style.setProperty("--rows", String(rows + 1));
    state.hidden = rows === 0;
  }

  /** @param {number} index */
  show(index) {
    const { caption, focus, clause, bindings } = story.steps[index];
    this.#caption.textContent = caption;
    const lines = focus === null ? [] : [...nodes[focus].element.querySelectorAll(":scope > .label")];
    this.#spoken.textContent = lines.length ? `Current node: ${lines.map((line) => line.textContent).join(" ")}` : "";
    this.#light(clause ? this.#listings[clause[0]].slice(clause[1] - 1, clause[2]) : []);
    this.#list(bindings, new Map(story.steps[index - 1]?.bindings));
  }

  /** @param {HTMLElement[]} lines */
  #light(lines) {
    for (const line of this.#lit) line.removeAttribute("aria-current");
    for (const line of lines) line.setAttribute("aria-current", "step");
    this.#lit = lines;
    const [first, last] = [lines[0], lines.at(-1)];
    if (!last) return;
    const [top, bottom] = [first.offsetTop, last.offsetTop + last.offsetHeight];
    const { scrollTop, clientHeight } = this.#program;
    if (top < scrollTop || bottom > scrollTop + clientHeight) {
      this.#program.scrollTop = Math.min(top, (top + bottom - clientHeight) / 2);
    }
  }

  /** @param {Step["bindings"]} bindings @param {Map<string, string>} before */
  #list(bindings, before) {
    this.#bindings.replaceChildren();
    for (const [name, value] of bindings) {
      const [term, definition] = [document.createElement("dt"), document.createElement("dd")];
      term.textContent = name;
      definition.textContent = value;
      definition.classList.toggle("changed", before.get(name) !== value);
      this.#bindings.append(term, definition);
    }
  }
}

