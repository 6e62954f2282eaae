// @ts-check
// What stands around the drawing: the program, the caption and the bindings.

class Panels {
  #program = part("#program", HTMLElement);
  #caption = part("#caption", HTMLElement);
  #bindings = part("#bindings", HTMLElement);
  #listings = [...this.#program.querySelectorAll("ol")].map((list) => [...list.querySelectorAll("li")]);
  /** @type {HTMLElement[]} */
  #lit = [];

  constructor() {
    if (story.steps.every((step) => step.bindings.length === 0)) part("#state", HTMLElement).remove();
  }

  /** @param {number} index */
  show(index) {
    const { caption, clause, bindings } = story.steps[index];
    this.#caption.textContent = caption;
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

