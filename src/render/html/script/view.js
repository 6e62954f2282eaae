// @ts-check
// Which part of the drawing the stage shows, and the gestures that change it.

/** The point of the drawing in the middle of the stage, and pixels per unit. @typedef {{x: number, y: number, scale: number}} Camera */

/** Pixels kept free around a fitted picture; the tools lie in those on top. */
const MARGIN = { side: 24, top: 60, bottom: 28 };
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
  /** Whether the reader has chosen no view yet, so that a new size of window may. */
  #isAutomatic = true;
  #folds;

  /** @param {Folds} folds @param {() => void} onResize */
  constructor(folds, onResize) {
    this.#folds = folds;
    for (const name of ["width", "height"]) svg.removeAttribute(name);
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
    const before = node.shift;
    change();
    this.pan((before - node.shift) * this.#goal.scale, 0);
  }

  /** Brings a box on stage with some of what is around it, if it is not there. @param {Box} box */
  reveal(box) {
    const { x, y, scale } = this.#goal;
    const whole = this.#folds.extent;
    const [width, height] = [stage.clientWidth / scale, stage.clientHeight / scale];
    const [side, top, bottom] = [MARGIN.side / scale, MARGIN.top / scale, MARGIN.bottom / scale];
    const goal = {
      x: centring(x, width, [box.x, box.x + box.width], [whole.x - side, whole.x + whole.width + side]),
      y: centring(y, height, [box.y, box.y + box.height], [whole.y - top, whole.y + whole.height + bottom]),
      scale,
    };
    if (Math.hypot(goal.x - x, goal.y - y) * scale > 1) this.#glide(goal);
  }

  /** The whole picture if it can then be read, and otherwise its top. */
  #opening() {
    const [fitting, scale] = [this.#fitting(), textScale()];
    if (fitting.scale >= 0.65 * scale) return fitting;
    return { x: fitting.x, y: this.#folds.extent.y + (stage.clientHeight / 2 - MARGIN.top) / scale, scale };
  }

  #fitting() {
    const { x, y, width, height } = this.#folds.extent;
    const across = Math.max(stage.clientWidth - 2 * MARGIN.side, 1) / width;
    const down = Math.max(stage.clientHeight - MARGIN.top - MARGIN.bottom, 1) / height;
    const scale = Math.min(across, down, 1.8 * textScale());
    return { x: x + width / 2, y: y + height / 2 - (MARGIN.top - MARGIN.bottom) / 2 / scale, scale };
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
    const [width, height] = [stage.clientWidth / camera.scale, stage.clientHeight / camera.scale];
    svg.setAttribute("viewBox", `${camera.x - width / 2} ${camera.y - height / 2} ${width} ${height}`);
    this.#camera = camera;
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

