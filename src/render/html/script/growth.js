// @ts-check
// Shows the drawing as it stands at a step. A move touches only what changes on the way.

class Growth {
  /** For each step, how to bring what it changes up to date. @type {(() => void)[][]} */
  #changes = story.steps.map(() => []);
  /** For each step, the rules that it adds or counts down. @type {Arc[][]} */
  #rules = story.steps.map(() => []);
  /** @type {Set<Element>} */
  #active = new Set();
  /** @type {Vertex | undefined} */
  #focus;
  step = 0;

  constructor() {
    for (const { element, step } of pieces) this.#mark(element, "future", step);
    for (const { element, step, settled } of nodes) if (settled > step) this.#mark(element, "unsettled", settled);
    for (const arc of arcs) {
      const steps = arc.counts.map(([step]) => step);
      this.#watch(steps, () => this.#count(arc));
      for (const step of new Set([arc.step, ...steps])) if (step > 0) this.#rules[step]?.push(arc);
    }
  }

  /** @param {number} step */
  moveTo(step) {
    const crossed = this.#changes.slice(Math.min(step, this.step) + 1, Math.max(step, this.step) + 1);
    this.step = step;
    for (const update of crossed.flat()) update();
  }

  /** Lights a node, with its branch of a tree or the rules at work in a graph. @param {Vertex | undefined} focus */
  light(focus) {
    this.#focus?.element.classList.remove("focus");
    focus?.element.classList.add("focus");
    this.#focus = focus;
    const parts = story.isTree ? branchTo(focus) : this.#atWork(focus);
    /** @type {Set<Element>} */
    const active = new Set(parts.map(({ element }) => element));
    for (const element of this.#active) if (!active.has(element)) element.classList.remove("active");
    for (const element of active) if (!this.#active.has(element)) element.classList.add("active");
    this.#active = active;
  }

  /** @param {Vertex | undefined} focus */
  #atWork(focus) {
    const rules = this.#rules[this.step]?.flatMap((arc) => [arc, ...arc.edges]) ?? [];
    return [...rules, ...(focus?.below.filter((edge) => edge.step === this.step) ?? [])];
  }

  /** Gives the element a class before a step. @param {Element} element @param {string} name @param {number} until */
  #mark(element, name, until) {
    const step = Math.min(until, story.steps.length - 1);
    this.#watch([step], () => element.classList.toggle(name, this.step < step));
  }

  /** @param {number[]} steps @param {() => void} update */
  #watch(steps, update) {
    for (const step of steps) this.#changes[step]?.push(update);
    update();
  }

  /** @param {Arc} arc */
  #count({ element, counts }) {
    const current = counts.findLast(([step]) => step <= this.step) ?? counts[0];
    if (current) part(".count", SVGTextElement, element).textContent = String(current[1]);
  }
}

/** The edges from a node of a tree up to the root. @param {Vertex | undefined} node */
function branchTo(node) {
  const branch = [];
  for (let edge = node?.above[0]; edge; edge = edge.from.above[0]) branch.push(edge);
  return branch;
}

