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
 * @typedef {object} Vertex
 * @property {SVGGElement} element
 * @property {Box} box Where the layout put it.
 * @property {number} shift How far it has moved sideways, into the room that collapsing left.
 * @property {number} step
 * @property {number} settled
 * @property {Edge[]} above
 * @property {Edge[]} below
 *
 * @typedef {{element: SVGGElement, from: Vertex, to: Vertex, step: number, path: string, label: Box | null}} Edge
 * @typedef {{element: SVGGElement, edges: Edge[], step: number, counts: [number, number][]}} Arc
 */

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
  const { node, step, settled } = element.dataset;
  const box = boxOf(part("rect", SVGRectElement, element));
  nodes[Number(node)] = { element, box, shift: 0, step: Number(step), settled: Number(settled), above: [], below: [] };
}

/** @type {Edge[]} */
const edges = [];
for (const element of groups.filter((group) => group.dataset.edge)) {
  const [from, to] = [nodes[Number(element.dataset.from)], nodes[Number(element.dataset.to)]];
  const path = part("path", SVGPathElement, element).getAttribute("d") ?? "";
  const frame = element.querySelector("rect");
  const edge = { element, from, to, step: Number(element.dataset.step), path, label: frame && boxOf(frame) };
  edges[Number(element.dataset.edge)] = edge;
  from.below.push(edge);
  to.above.push(edge);
}

/** @type {Arc[]} */
const arcs = groups.filter((group) => group.dataset.arc).map((element) => {
  const { edges: members, counts } = story.conjunctions[Number(element.dataset.arc)];
  return { element, edges: members.map((index) => edges[index]), step: Number(element.dataset.step), counts };
});

/** Where a node is now. @param {Vertex} node @returns {Box} */
function placeOf({ box, shift }) {
  return { ...box, x: box.x + shift };
}

