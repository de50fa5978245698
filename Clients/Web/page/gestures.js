// Moves the camera by mouse, wheel, touch and keyboard.

import { centredOn, homeCamera, isUsable, orbited, panned, rolled, zoomed } from './camera.js';
import { length, minus, plus, times } from './vectors.js';

/** @typedef {import('./camera.js').Camera} Camera */
/** @typedef {import('./camera.js').Offset} Offset */

const CLICK_PIXELS = 5;
const KEY_MOVE = 1 / 9;
const KEY_ROLL = Math.PI / 18;
const KEY_ZOOM = 1.25;

/** @type {Record<string, Offset | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/**
 * @param {import('./picture.js').Picture} picture
 * @param {(place: Offset) => void} onClick
 */
export function listenForGestures(picture, onClick) {
  const { canvas, model } = picture;
  /** @type {Map<number, Offset>} */
  const pointers = new Map();
  /** @type {PointerEvent | null} */
  let unmovedPress = null;

  /** @param {Camera} camera */
  function moveTo(camera) {
    if (isUsable(camera, model.volume)) model.change({ camera });
  }

  /** @type {(event: MouseEvent) => Offset} */
  function placeOf({ clientX, clientY }) {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    const fromCentre = [clientX - left - width / 2, top + height / 2 - clientY];
    return times(fromCentre, 2 / Math.min(width, height));
  }

  /**
   * One finger has moved while another stays: the picture follows both.
   * @type {(from: Offset, to: Offset, other: Offset) => Camera}
   */
  function pinched(from, to, other) {
    const [before, after] = [minus(from, other), minus(to, other)];
    const { camera } = model.view;
    if (length(before) === 0 || length(after) === 0) return camera;
    const twist = Math.atan2(after[1], after[0]) - Math.atan2(before[1], before[0]);
    const centred = panned(camera, times(plus(from, other), -0.5));
    const magnified = zoomed(centred, length(after) / length(before), [0, 0], model.volume);
    return panned(rolled(magnified, twist), times(plus(to, other), 0.5));
  }

  /**
   * The buttons are ParaView's.
   * @type {(event: PointerEvent, from: Offset, to: Offset) => Camera}
   */
  function dragged({ buttons, shiftKey, ctrlKey }, from, to) {
    const { camera } = model.view;
    const move = minus(to, from);
    if (buttons & 4 || shiftKey) return panned(camera, move);
    if (buttons & 2) return zoomed(camera, Math.exp(-1.5 * move[1]), [0, 0], model.volume);
    if (ctrlKey) return rolled(camera, Math.atan2(to[1], to[0]) - Math.atan2(from[1], from[0]));
    return orbited(camera, move);
  }

  canvas.addEventListener('pointerdown', (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, placeOf(event));
    unmovedPress = pointers.size === 1 && event.button === 0 ? event : null;
  });
  canvas.addEventListener('pointermove', (event) => {
    const from = pointers.get(event.pointerId);
    if (!from || unmovedPress && Math.hypot(
      event.clientX - unmovedPress.clientX, event.clientY - unmovedPress.clientY) < CLICK_PIXELS) {
      return;
    }
    unmovedPress = null;
    const to = placeOf(event);
    pointers.set(event.pointerId, to);
    const other = [...pointers].find(([id]) => id !== event.pointerId);
    moveTo(other ? pinched(from, to, other[1]) : dragged(event, from, to));
  });
  canvas.addEventListener('pointerup', (event) => {
    if (pointers.delete(event.pointerId) && unmovedPress) onClick(placeOf(event));
  });
  canvas.addEventListener('pointercancel', (event) => pointers.delete(event.pointerId));
  canvas.addEventListener('contextmenu', (event) => event.preventDefault());
  canvas.addEventListener('dblclick', (event) => {
    const point = picture.pick(placeOf(event));
    if (point) moveTo(centredOn(model.view.camera, point));
  });
  canvas.addEventListener('wheel', (event) => {
    event.preventDefault();
    // A pinch on a touchpad comes as small turns with the control key.
    const pixels = event.deltaY * [1, 30, 300][event.deltaMode] * (event.ctrlKey ? 5 : 1);
    moveTo(zoomed(model.view.camera, Math.exp(-pixels / 600), placeOf(event), model.volume));
  }, { passive: false });

  addEventListener('keydown', (event) => {
    if (event.target !== canvas && event.target !== document.body) return;
    const { key } = event;
    const { camera } = model.view;
    const arrow = ARROWS[key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (arrow) moveTo((event.shiftKey ? panned : orbited)(camera, times(arrow, KEY_MOVE)));
    else if (key === '+' || key === '=') moveTo(zoomed(camera, KEY_ZOOM, [0, 0], model.volume));
    else if (key === '-') moveTo(zoomed(camera, 1 / KEY_ZOOM, [0, 0], model.volume));
    else if (key === '[') moveTo(rolled(camera, KEY_ROLL));
    else if (key === ']') moveTo(rolled(camera, -KEY_ROLL));
    else if (key === 'Home') moveTo(homeCamera(model.volume));
    else if (key === 'Enter') onClick([0, 0]);
    else return;
    event.preventDefault();
  });
}
