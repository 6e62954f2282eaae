// @ts-check
// Collapsing. A node stays while some way leads to it from a root through no collapsed node.

/** The widest gap that stays open when a tree closes up. */
const WIDEST_GAP = 28;

class Folds {
  /** Each collapsed node, with its badge. @type {Map<Vertex, Element>} */
  #collapsed = new Map();
  /** Each hidden node, with the collapsed node that stands for it. @type {Map<Vertex, Vertex>} */
  #hidden = new Map();
  #roots = nodes.filter((node) => node.above.length === 0);
  /** The box around all that is not collapsed away, at the last step. */
  extent = paper;

  constructor() {
    // A cycle that nothing leads into needs a root too.
    const reached = spread(this.#roots, () => true);
    for (const node of nodes) {
      node.element.classList.toggle("parent", node.below.length > 0);
      if (reached.has(node)) continue;
      this.#roots.push(node);
      for (const next of spread([node], (other) => !reached.has(other))) reached.add(next);
    }
  }

  get isEmpty() {
    return this.#collapsed.size === 0;
  }

  /** @param {Vertex} node */
  has(node) {
    return this.#collapsed.has(node);
  }

  /** The node itself, or the collapsed one that hides it. @param {Vertex} node */
  standIn(node) {
    return this.#hidden.get(node) ?? node;
  }

  /** @param {Vertex} node */
  toggle(node) {
    this.#collapsed.get(node)?.remove();
    if (!this.#collapsed.delete(node)) this.#collapsed.set(node, node.element.appendChild(badgeUnder(node.box)));
    this.#apply();
  }

  clear() {
    for (const badge of this.#collapsed.values()) badge.remove();
    this.#collapsed.clear();
    this.#apply();
  }

  #apply() {
    const shown = spread(this.#roots, (node) => !this.has(node));
    this.#hidden.clear();
    for (const [owner, badge] of this.#collapsed) {
      if (!shown.has(owner)) continue;
      const under = [...spread([owner], (node) => node === owner || !shown.has(node))];
      const hidden = under.filter((node) => !shown.has(node));
      for (const node of hidden) this.#hidden.set(node, owner);
      part("text", SVGTextElement, badge).textContent = `+${hidden.length || ""}`;
    }
    const isOpen = (/** @type {Edge} */ { from }) => shown.has(from) && !this.has(from);
    for (const node of nodes) node.element.classList.toggle("folded", !shown.has(node));
    for (const edge of edges) edge.element.classList.toggle("folded", !isOpen(edge));
    for (const arc of arcs) arc.element.classList.toggle("folded", !arc.edges.every(isOpen));
    this.#closeUp([...[...shown].map((node) => node.box), ...edges.filter(isOpen).flatMap((edge) => edge.label ?? [])]);
  }

  /** @param {Box[]} boxes What is left to show. */
  #closeUp(boxes) {
    // An arc is drawn for the slopes of its edges, so a picture with arcs keeps its shape.
    const shiftAt = story.isTree && arcs.length === 0 && !this.isEmpty ? closing(boxes) : () => 0;
    moveSideways(shiftAt);
    this.extent = this.isEmpty ? paper : around(boxes.map((box) => ({ ...box, x: box.x + shiftAt(box.x) })));
  }
}

/** All that can be reached, going on only from open nodes. @param {Vertex[]} starts @param {(node: Vertex) => boolean} isOpen */
function spread(starts, isOpen) {
  const reached = new Set(starts);
  for (const node of reached) if (isOpen(node)) for (const edge of node.below) reached.add(edge.to);
  return reached;
}

/** @param {Box} box */
function badgeUnder({ x, y, width, height }) {
  const badge = document.createElementNS("http://www.w3.org/2000/svg", "g");
  badge.classList.add("more");
  badge.setAttribute("transform", `translate(${x + width / 2} ${y + height})`);
  badge.innerHTML = '<rect x="-22" y="-3" width="44" height="18" rx="9"/><text y="10"/>';
  return badge;
}

/** How far each x must move to close the empty columns between the boxes. @param {Box[]} boxes */
function closing(boxes) {
  /** @type {{start: number, width: number}[]} */
  const gaps = [];
  let end = boxes.sort((a, b) => a.x - b.x)[0].x;
  for (const { x, width } of boxes) {
    if (x > end + WIDEST_GAP) gaps.push({ start: end + WIDEST_GAP / 2, width: x - end - WIDEST_GAP });
    end = Math.max(end, x + width);
  }
  return (/** @type {number} */ x) => gaps.reduce((shift, gap) => shift - clamp(x - gap.start, 0, gap.width), 0);
}

/** @param {(x: number) => number} shiftAt */
function moveSideways(shiftAt) {
  const set = (/** @type {Element} */ element, /** @type {string} */ name, /** @type {string} */ value) => {
    if ((element.getAttribute(name) ?? "translate(0)") !== value) element.setAttribute(name, value);
  };
  for (const piece of pieces) {
    const { x, width } = piece.box;
    piece.place = { ...piece.box, x: x + shiftAt(x), width: width + shiftAt(x + width) - shiftAt(x) };
  }
  for (const { element, box } of nodes) set(element, "transform", `translate(${shiftAt(box.x)})`);
  for (const { element, path, label } of edges) {
    const shift = label ? shiftAt(label.x) : 0;
    const moved = path.replace(POINT, (_, x, y) => `${(+x + shiftAt(+x) - shift).toFixed(1)} ${y}`);
    set(element, "transform", `translate(${shift})`);
    set(part("path", SVGPathElement, element), "d", moved);
  }
}

