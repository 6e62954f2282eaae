// @ts-check
// The buttons, the keys and the slider.

/** Pixels that a key pans by, and the factor that it zooms by. */
const [PAN, ZOOM] = [80, 1.3];

if (story.steps.length === 0) {
  story.steps.push({ caption: document.title, focus: null, clause: null, bindings: [] });
}
const lastStep = story.steps.length - 1;
const slider = part("#slider", HTMLInputElement);
const pace = part("#pace", HTMLSelectElement);
const growth = new Growth();
const folds = new Folds();
const panels = new Panels();
const view = new View(folds, follow);
let timer = 0;

/** @param {string} id */
function button(id) {
  return part(`#${id}`, HTMLButtonElement);
}

/** @param {string} id */
function isPressed(id) {
  return button(id).getAttribute("aria-pressed") === "true";
}

/** @param {string} id @param {boolean} value */
function setPressed(id, value) {
  button(id).setAttribute("aria-pressed", String(value));
}

/** Unlike `disabled`, this leaves the keyboard's focus on the button. @param {string} id @param {boolean} value */
function setIdle(id, value) {
  button(id).setAttribute("aria-disabled", String(value));
}

/** The node of this step, or the collapsed one that hides it. */
function currentNode() {
  const { focus } = story.steps[growth.step];
  return focus === null ? undefined : folds.standIn(nodes[focus]);
}

function follow() {
  const node = currentNode() ?? (growth.step === 0 ? nodes.find(({ step }) => step === 0) : undefined);
  if (node && isPressed("follow")) view.reveal(folds.standIn(node).place);
}

function showFocus() {
  const node = currentNode();
  growth.light(node);
  button("fold").textContent = node && folds.has(node) ? "Expand" : "Collapse";
  setIdle("fold", !node?.below.length);
  setIdle("unfold", folds.isEmpty);
}

/** @param {number} wanted */
function show(wanted) {
  const step = clamp(wanted, 0, lastStep);
  growth.moveTo(step);
  panels.show(step);
  showFocus();
  follow();
  slider.valueAsNumber = step + 1;
  slider.setAttribute("aria-valuetext", `${step + 1} of ${slider.max}`);
  part("#position", HTMLElement).textContent = `${slider.value.padStart(slider.max.length)} / ${slider.max}`;
  for (const id of ["first", "back"]) setIdle(id, step === 0);
  for (const id of ["next", "last"]) setIdle(id, step === lastStep);
}

/** A move by the reader, which ends play. @param {number} step */
function go(step) {
  pause();
  show(step);
}

function pause() {
  clearTimeout(timer);
  setPressed("play", false);
}

/** @param {number} step */
function playFrom(step) {
  show(step);
  setPressed("play", step < lastStep);
  if (step < lastStep) timer = setTimeout(() => playFrom(step + 1), Number(pace.value));
}

/** @param {Vertex | undefined} node */
function fold(node) {
  if (!node?.below.length) return;
  view.hold(node, () => folds.toggle(node));
  showFocus();
}

/** The step that `#12` or `#end` in the address asks for. */
function addressedStep() {
  return location.hash === "#end" ? lastStep : (parseInt(location.hash.slice(1)) || 1) - 1;
}

/** By the id of each button: its keys, and what it does. @type {Record<string, [string[], () => void]>} */
const commands = {
  first: [["Home"], () => go(0)],
  back: [["ArrowLeft", "PageUp"], () => go(growth.step - 1)],
  next: [["ArrowRight", "PageDown"], () => go(growth.step + 1)],
  last: [["End"], () => go(lastStep)],
  play: [[" "], () => (isPressed("play") ? pause() : playFrom(growth.step < lastStep ? growth.step + 1 : 0))],
  fold: [["c"], () => fold(currentNode())],
  unfold: [["e"], () => {
    if (folds.isEmpty) return;
    view.hold(currentNode() ?? nodes[0], () => folds.clear());
    showFocus();
    follow();
  }],
  follow: [["l"], () => {
    setPressed("follow", !isPressed("follow"));
    follow();
  }],
  fit: [["f", "0"], () => view.fit()],
  larger: [["+", "="], () => {
    view.zoom(ZOOM);
    follow();
  }],
  smaller: [["-"], () => view.zoom(1 / ZOOM)],
  theme: [["d"], () => {
    const { dataset } = document.documentElement;
    const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    dataset.theme = isDark ? "light" : "dark";
  }],
};

/** @type {Map<string, () => void>} */
const keys = new Map([
  ["?", () => button("help").click()],
  ["Shift+ArrowLeft", () => view.pan(PAN, 0)],
  ["Shift+ArrowRight", () => view.pan(-PAN, 0)],
  ["Shift+ArrowUp", () => view.pan(0, PAN)],
  ["Shift+ArrowDown", () => view.pan(0, -PAN)],
]);
for (const [id, [names, action]] of Object.entries(commands)) {
  button(id).addEventListener("click", (event) => {
    action();
    // After a click with the mouse, Space should play and not press this button again.
    if (event.detail > 0) button(id).blur();
  });
  for (const name of names) keys.set(name, action);
}

addEventListener("keydown", (event) => {
  const { key, target } = event;
  const isTaken = target === pace || (key === " " && target instanceof HTMLButtonElement);
  const action = keys.get(key.length === 1 ? key.toLowerCase() : (event.shiftKey ? "Shift+" : "") + key);
  if (!action || isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});

stage.addEventListener("click", ({ target, shiftKey }) => {
  const group = target instanceof Element ? target.closest(".node") : null;
  if (!(group instanceof SVGGElement) || view.wasDragged) return;
  const node = nodes[Number(group.dataset.node)];
  if (shiftKey) go(story.isTree ? node.step : node.settled);
  else fold(node);
});

slider.max = String(lastStep + 1);
slider.addEventListener("input", () => go(slider.valueAsNumber - 1));
addEventListener("hashchange", () => go(addressedStep()));
show(addressedStep());
document.documentElement.classList.remove("loading");
