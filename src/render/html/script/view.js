// @ts-check
// Which part of the drawing the stage shows, and the gestures that change it.

/** The point of the drawing in the middle of the stage, and pixels per unit. @typedef {{x: number, y: number, scale: number}} Camera */

/** Pixels kept free around a fitted picture. */
const MARGIN = 12;
const LEAST_READABLE_SCALE = 0.2;
const GLIDE_MILLISECONDS = 260;
/** A press that moves by fewer pixels is a click. */
const SLIP = 4;

class View {
  /** @type {Camera} */
  #camera = { x: 0, y: 0, scale: 1 };
  /** Where the camera is, or is gliding to. */
  #goal = this.#camera;
  #frame = 0;
  /** @type {Map<number, {x: number, y: number}>} */
  #pointers = new Map();
  #travel = 0;
  /** @type {Set<Piece>} */
  #far = new Set();
  /** Whether the reader has chosen no view yet, so that a new size of window may. */
  #isAutomatic = true;
  #folds;
  /** Moving one group is much cheaper than changing the view box, which lays everything out again. */
  #sheet = document.createElementNS("http://www.w3.org/2000/svg", "g");

  /** @param {Folds} folds @param {() => void} onResize */
  constructor(folds, onResize) {
    this.#folds = folds;
    for (const name of ["width", "height", "viewBox"]) svg.removeAttribute(name);
    for (const group of groups) if (group.parentNode === svg) this.#sheet.append(group);
    svg.append(this.#sheet);
    stage.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    stage.addEventListener("pointerdown", (event) => this.#press(event));
    addEventListener("pointermove", (event) => this.#drag(event));
    addEventListener("pointerup", (event) => this.#pointers.delete(event.pointerId));
    addEventListener("pointercancel", (event) => this.#pointers.delete(event.pointerId));
    this.#jump(this.#opening());
    new ResizeObserver(() => {
      this.#jump(this.#isAutomatic ? this.#opening() : this.#goal);
      onResize();
    }).observe(stage);
  }

  get wasDragged() {
    return this.#travel > SLIP;
  }

  fit() {
    this.#isAutomatic = false;
    this.#glide(this.#fitting());
  }

  /** The point that is `dx` and `dy` pixels from the middle stays still. @param {number} factor */
  zoom(factor, dx = 0, dy = 0) {
    const { x, y, scale: old } = this.#goal;
    const scale = clamp(old * factor, Math.min(old, this.#fitting().scale / 2), 8 * textScale());
    this.#isAutomatic = false;
    this.#jump({ x: x + dx / old - dx / scale, y: y + dy / old - dy / scale, scale });
  }

  /** Moves the drawing by pixels. @param {number} dx @param {number} dy */
  pan(dx, dy) {
    const { x, y, scale } = this.#goal;
    this.#isAutomatic = false;
    this.#jump({ x: x - dx / scale, y: y - dy / scale, scale });
  }

  /** Keeps a node where it is on the stage while `change` moves it. @param {Vertex} node @param {() => void} change */
  hold(node, change) {
    const before = node.place.x;
    change();
    this.pan((before - node.place.x) * this.#goal.scale, 0);
  }

  /** Brings a box on stage with some of what is around it, if it is not there. @param {Box} box */
  reveal(box) {
    const { x, y, scale } = this.#goal;
    const whole = this.#folds.extent;
    const [width, height] = [stage.clientWidth / scale, stage.clientHeight / scale];
    const margin = MARGIN / scale;
    const goal = {
      x: centring(x, width, [box.x, box.x + box.width], [whole.x - margin, whole.x + whole.width + margin]),
      y: centring(y, height, [box.y, box.y + box.height], [whole.y - margin, whole.y + whole.height + margin]),
      scale,
    };
    if (Math.hypot(goal.x - x, goal.y - y) * scale > 1) this.#glide(goal);
  }

  /** The whole picture if it can then be read, and otherwise its top. */
  #opening() {
    const [fitting, scale] = [this.#fitting(), textScale()];
    if (fitting.scale >= 0.65 * scale) return fitting;
    return { x: fitting.x, y: this.#folds.extent.y + (stage.clientHeight / 2 - MARGIN) / scale, scale };
  }

  #fitting() {
    const { x, y, width, height } = this.#folds.extent;
    const across = Math.max(stage.clientWidth - 2 * MARGIN, 1) / width;
    const down = Math.max(stage.clientHeight - 2 * MARGIN, 1) / height;
    const scale = Math.min(across, down, 1.8 * textScale());
    return { x: x + width / 2, y: y + height / 2, scale };
  }

  /** @param {Camera} goal */
  #jump(goal) {
    cancelAnimationFrame(this.#frame);
    this.#show((this.#goal = goal));
  }

  /** @param {Camera} goal */
  #glide(goal) {
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) return this.#jump(goal);
    const [from, start] = [this.#camera, performance.now()];
    const advance = () => {
      const left = Math.max(1 - (performance.now() - start) / GLIDE_MILLISECONDS, 0) ** 3;
      const mix = (/** @type {number} */ first, /** @type {number} */ last) => last + (first - last) * left;
      this.#show({ x: mix(from.x, goal.x), y: mix(from.y, goal.y), scale: 1 / mix(1 / from.scale, 1 / goal.scale) });
      if (left > 0) this.#frame = requestAnimationFrame(advance);
    };
    cancelAnimationFrame(this.#frame);
    this.#goal = goal;
    this.#frame = requestAnimationFrame(advance);
  }

  /** @param {Camera} camera */
  #show(camera) {
    const { x, y, scale } = camera;
    const [left, top] = [stage.clientWidth / 2 - x * scale, stage.clientHeight / 2 - y * scale];
    this.#sheet.setAttribute("transform", `translate(${left} ${top}) scale(${scale})`);
    this.#camera = camera;
    stage.classList.toggle("distant", scale < LEAST_READABLE_SCALE);
    this.#cull();
  }

  /** Hides what is far from the stage, which the browser would otherwise go through for each frame. */
  #cull() {
    const { x, y, scale } = this.#camera;
    const [across, down] = [stage.clientWidth / scale, stage.clientHeight / scale];
    for (const piece of pieces) {
      const { x: left, y: top, width, height } = piece.place;
      const isFar = left > x + across || left + width < x - across || top > y + down || top + height < y - down;
      if (isFar === this.#far.has(piece)) continue;
      if (piece.element.classList.toggle("far", isFar)) this.#far.add(piece);
      else this.#far.delete(piece);
    }
  }

  /** @param {number} factor @param {{x: number, y: number}} point In the window. */
  #zoomAt(factor, { x, y }) {
    const { left, top, width, height } = stage.getBoundingClientRect();
    this.zoom(factor, x - left - width / 2, y - top - height / 2);
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    event.preventDefault();
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    const [dx, dy] = [event.deltaX * unit, event.deltaY * unit];
    if (Math.abs(dx) > Math.abs(dy)) return this.pan(-dx, 0);
    // A pinch on a touchpad arrives as small turns with Ctrl held.
    this.#zoomAt(Math.exp(-clamp(dy * (event.ctrlKey ? 0.01 : 0.002), -0.3, 0.3)), event);
  }

  /** @param {PointerEvent} event */
  #press({ button, pointerId, x, y }) {
    if (this.#pointers.size === 0) this.#travel = 0;
    if (button === 0) this.#pointers.set(pointerId, { x, y });
  }

  /** One pointer pans, and two also pinch. @param {PointerEvent} event */
  #drag({ pointerId, x, y }) {
    const last = this.#pointers.get(pointerId);
    if (!last) return;
    const other = [...this.#pointers.values()].find((point) => point !== last);
    this.#pointers.set(pointerId, { x, y });
    this.#travel += Math.hypot(x - last.x, y - last.y);
    if (!other) return this.pan(x - last.x, y - last.y);
    const apart = (/** @type {number} */ x, /** @type {number} */ y) => Math.hypot(x - other.x, y - other.y) || 1;
    this.#zoomAt(apart(x, y) / apart(last.x, last.y), other);
  }
}

/** The scale at which labels are as large as the text of the page. */
function textScale() {
  return parseFloat(getComputedStyle(document.documentElement).fontSize) / 14;
}

/**
 * Along one axis, where the middle of a window must be to show the target with room around it.
 * @param {number} middle
 * @param {number} size
 * @param {[number, number]} target
 * @param {[number, number]} whole Nothing beyond this needs to be shown.
 */
function centring(middle, size, [start, end], [least, most]) {
  const [from, to] = [Math.max(start - size / 5, least), Math.min(end + size / 5, most)];
  if (to - from > size) return (start + end) / 2;
  return clamp(middle, to - size / 2, from + size / 2);
}

