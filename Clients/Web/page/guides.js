// Outlines the clipping plane and the focus. They lie over the canvas, and so stay out of a saved
// picture.

import { projected } from './camera.js';
import { shape } from './dom.js';
import { cornersOf, dot, minus, plus, times } from './vectors.js';

/** @typedef {import('./vectors.js').Vector} Vector */

/**
 * Where a plane meets the faces of a box, as pairs of points.
 * @type {(plane: readonly number[], bounds: number[]) => Vector[][]}
 */
function section(plane, bounds) {
  const corners = cornersOf(bounds);
  const heights = corners.map((corner) => dot(minus(corner, plane), plane.slice(3)));
  return [[1, 2, 4], [2, 4, 1], [4, 1, 2]].flatMap(([u, v, w]) => [0, w].map((side) =>
    [0, u, u + v, v].flatMap((corner, i, around) => {
      const [a, b] = [side + corner, side + around[(i + 1) % 4]];
      if (heights[a] > 0 === heights[b] > 0) return [];
      const share = heights[a] / (heights[a] - heights[b]);
      return [plus(corners[a], times(minus(corners[b], corners[a]), share))];
    }))).filter((ends) => ends.length === 2);
}

/**
 * The overlay's units are those of an Offset, with y downward.
 * @param {import('./view.js').ViewModel} model
 */
export function showGuides(model) {
  model.watch(({ camera, plane, focus, radius }) => {
    const edges = (plane ? section(plane, model.volume.bounds) : [])
      .map((ends) => ends.map((end) => projected(camera, end)))
      .filter((ends) => ends.every(({ depth }) => depth > 0))
      .map((ends) => `M${ends.map(({ place: [x, y] }) => `${x} ${-y}`).join('L')}`);
    shape('plane-guide').setAttribute('d', edges.join(''));

    const centre = focus && projected(camera, focus);
    const shows = centre !== null && centre.depth > radius;
    shape('focus-guide').setAttribute('visibility', shows ? 'visible' : 'hidden');
    if (!shows) return;
    const size = radius * centre.scale / Math.sqrt(1 - (radius / centre.depth) ** 2);
    const [x, y] = centre.place;
    shape('focus-guide').setAttribute('transform', `translate(${x} ${-y})`);
    shape('focus-ring').setAttribute('r', String(size));
  });
}
