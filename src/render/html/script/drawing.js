// @ts-check
// The drawing and its story, read once from the page.

/**
 * @typedef {object} Step
 * @property {string} caption
 * @property {number | null} focus
 * @property {[listing: number, first: number, last: number] | null} clause
 * @property {[name: string, value: string][]} bindings
 *
 * @typedef {object} Story
 * @property {boolean} isTree
 * @property {{edges: number[], counts: [step: number, count: number][]}[]} conjunctions
 * @property {Step[]} steps
 *
 * @typedef {{x: number, y: number, width: number, height: number}} Box
 *
 * @typedef {object} Piece
 * @property {SVGGElement} element
 * @property {number} step
 * @property {Box} box Where the layout put it.
 * @property {Box} place Where it is now, which differs when collapsing has made room.
 *
 * @typedef {Piece & {settled: number, above: Edge[], below: Edge[]}} Vertex
 * @typedef {Piece & {from: Vertex, to: Vertex, path: string, label: Box | null}} Edge
 * @typedef {Piece & {edges: Edge[], counts: [number, number][]}} Arc
 */

/** In the data of a path. */
const POINT = /([-\d.]+) ([-\d.]+)/g;

/**
 * An element that the page is known to hold.
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} parent
 */
function part(selector, type, parent = document) {
  const element = parent.querySelector(selector);
  if (element instanceof type) return element;
  throw new Error(`the page has no ${selector}`);
}

/** @param {SVGRectElement} rect @returns {Box} */
function boxOf({ x, y, width, height }) {
  return { x: x.baseVal.value, y: y.baseVal.value, width: width.baseVal.value, height: height.baseVal.value };
}

/** @param {Box[]} boxes */
function around(boxes) {
  return boxes.reduce((a, b) => {
    const [x, y] = [Math.min(a.x, b.x), Math.min(a.y, b.y)];
    const [right, bottom] = [Math.max(a.x + a.width, b.x + b.width), Math.max(a.y + a.height, b.y + b.height)];
    return { x, y, width: right - x, height: bottom - y };
  }, boxes[0] ?? paper);
}

/** @param {SVGGElement} element */
function pathOf(element) {
  return element.querySelector(":scope > path")?.getAttribute("d") ?? "";
}

/** Measured from attributes, since asking the browser would lay the drawing out. @param {SVGGElement} element @returns {Piece} */
function pieceOf(element) {
  const points = [...pathOf(element).matchAll(POINT)].map(([, x, y]) => ({ x: +x, y: +y, width: 0, height: 0 }));
  const box = around([...points, ...[...element.querySelectorAll("rect")].map(boxOf)]);
  return { element, step: Number(element.dataset.step), box, place: box };
}

/** @param {number} value @param {number} least @param {number} most */
function clamp(value, least, most) {
  return Math.max(least, Math.min(most, value));
}

/** @type {Story} */
const story = JSON.parse(part("#story", HTMLScriptElement).text);
const stage = part("#stage", HTMLElement);
const svg = part("svg", SVGSVGElement, stage);
const paper = boxOf(part(".paper", SVGRectElement, svg));
const groups = [...svg.querySelectorAll("g")];

/** @type {Vertex[]} */
const nodes = [];
for (const element of groups.filter((group) => group.dataset.node)) {
  const { node, settled } = element.dataset;
  nodes[Number(node)] = { ...pieceOf(element), settled: Number(settled), above: [], below: [] };
}

/** @type {Edge[]} */
const edges = [];
for (const element of groups.filter((group) => group.dataset.edge)) {
  const [from, to] = [nodes[Number(element.dataset.from)], nodes[Number(element.dataset.to)]];
  const frame = element.querySelector("rect");
  const edge = { ...pieceOf(element), from, to, path: pathOf(element), label: frame && boxOf(frame) };
  edges[Number(element.dataset.edge)] = edge;
  from.below.push(edge);
  to.above.push(edge);
}

/** @type {Arc[]} */
const arcs = groups.filter((group) => group.dataset.arc).map((element) => {
  const { edges: members, counts } = story.conjunctions[Number(element.dataset.arc)];
  const joined = members.map((index) => edges[index]);
  // An arc waits until it has two edges to join.
  const [first, second = first] = joined.map(({ step }) => step).sort((a, b) => a - b);
  return { ...pieceOf(element), step: second, edges: joined, counts };
});

const pieces = [...nodes, ...edges, ...arcs];

