// The clipping plane: across an axis or the view, at a place along its normal.

import { axesOf } from './camera.js';
import { element, input } from './dom.js';
import {
  centreOf, cornersOf, diagonalOf, dot, minus, plus, rounded, times, unit,
} from './vectors.js';

/** @typedef {import('./vectors.js').Vector} Vector */

const AXES = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] };

/** @param {import('./view.js').ViewModel} model */
export function controlClipping(model) {
  const { bounds } = model.volume;
  const centre = centreOf(bounds);
  const [toggle, slider] = [input('clip'), input('clip-depth')];
  const back = () => axesOf(model.view.camera)[2];
  /** The plane that shows, or that last did. */
  let latest = model.view.plane;

  /**
   * How far the volume reaches from its centre along a unit normal.
   * @type {(normal: Vector) => number}
   */
  const reach = (normal) =>
    Math.max(...cornersOf(bounds).map((corner) => dot(minus(corner, centre), normal)));

  /**
   * @param {Vector} normal
   * @param {number} depth from -1, which cuts nothing, to 1, which cuts everything
   */
  function cut(normal, depth) {
    const origin = plus(centre, times(unit(normal), -depth * reach(unit(normal))));
    const tolerance = 1e-5 * diagonalOf(bounds);
    model.change({ plane: [...rounded(origin, tolerance), ...rounded(unit(normal), 1e-5)] });
  }

  /**
   * Opens the side that faces the camera.
   * @param {Vector} axis
   */
  const cutAcross = (axis) => cut(dot(axis, back()) < 0 ? times(axis, -1) : axis, 0);

  toggle.addEventListener('change', () => {
    const facing = Object.values(AXES).sort((a, b) =>
      Math.abs(dot(b, back())) - Math.abs(dot(a, back())))[0];
    if (!toggle.checked) model.change({ plane: null });
    else if (latest) model.change({ plane: latest });
    else cutAcross(facing);
  });
  for (const [name, axis] of Object.entries(AXES)) {
    element(`clip-${name}`).addEventListener('click', () => cutAcross(axis));
  }
  element('clip-view').addEventListener('click', () => cutAcross(back()));
  element('clip-flip').addEventListener('click', () => {
    if (latest) model.change({ plane: latest.map((part, i) => i < 3 ? part : -part) });
  });
  slider.addEventListener('input', () => latest && cut(latest.slice(3), slider.valueAsNumber));

  model.watch(({ plane }) => {
    toggle.checked = plane !== null;
    element('clip-options').hidden = !plane;
    if (!plane) return;
    latest = plane;
    const normal = unit(plane.slice(3));
    slider.value = String(dot(minus(centre, plane.slice(0, 3)), normal) / reach(normal));
    for (const [name, axis] of Object.entries(AXES)) {
      element(`clip-${name}`).setAttribute('aria-pressed', `${Math.abs(dot(axis, normal)) === 1}`);
    }
  });
}
