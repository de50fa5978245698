// A perspective camera that moves like ParaView's. Its view angle spans the picture's shorter side,
// so that a link shows as much on a phone as on a desk.

import {
  centreOf, clamp, cornersOf, cross, diagonalOf, dot, length, minus, plus, rounded, times, turned,
  unit,
} from './vectors.js';

/** @typedef {import('./vectors.js').Vector} Vector */
/** @typedef {import('./server.js').Volume} Volume */
/** @typedef {{eye: Vector, at: Vector, up: Vector}} Camera */
/** @typedef {{width: number, height: number}} Size */

/**
 * A place or a move in the picture: rightward and upward from its centre, in halves of its shorter
 * side.
 * @typedef {readonly number[]} Offset
 */

const SLOPE = Math.tan(Math.PI / 12);
const FARTHEST_DIAGONALS = 100;

/**
 * The camera's right, up and backward directions.
 * @type {(camera: Camera) => Vector[]}
 */
export function axesOf({ eye, at, up }) {
  const back = unit(minus(eye, at));
  const right = unit(cross(up, back));
  return [right, cross(back, right), back];
}

/** @type {(camera: Camera) => number} */
const distanceOf = ({ eye, at }) => length(minus(eye, at));

/**
 * Rounds far below a pixel, so that the address holds the camera exactly.
 * @type {(camera: Camera) => Camera}
 */
function tidied(camera) {
  const tolerance = 1e-5 * distanceOf(camera);
  return {
    eye: rounded(camera.eye, tolerance),
    at: rounded(camera.at, tolerance),
    up: rounded(axesOf(camera)[1], 1e-5),
  };
}

/**
 * Whether a picture can be taken with it, of something that is not lost in the distance.
 * @type {(camera: Camera, volume: Volume) => boolean}
 */
export function isUsable(camera, { bounds, cell }) {
  const reach = 2 * FARTHEST_DIAGONALS * diagonalOf(bounds);
  return distanceOf(camera) > cell / 4 &&
    length(cross(unit(camera.up), unit(minus(camera.eye, camera.at)))) > 1e-3 &&
    [camera.eye, camera.at].every((point) => length(minus(point, centreOf(bounds))) < reach);
}

/**
 * Shows the whole volume from above one corner.
 * @type {(volume: Volume) => Camera}
 */
export function homeCamera({ bounds }) {
  const [right, up, back] = axesOf({ eye: [1, 0.7, 0.45], at: [0, 0, 0], up: [0, 0, 1] });
  const at = centreOf(bounds);
  const distances = cornersOf(bounds).map((corner) => minus(corner, at)).map((to) =>
    dot(to, back) + Math.max(Math.abs(dot(to, right)), Math.abs(dot(to, up))) / SLOPE);
  return tidied({ eye: plus(at, times(back, Math.max(...distances))), at, up });
}

/**
 * Turns the scene so that its near side follows the move.
 * @type {(camera: Camera, move: Offset) => Camera}
 */
export function orbited(camera, [x, y]) {
  const [right, up] = axesOf(camera);
  const spin = minus(times(right, y), times(up, x));
  return spun(camera, spin, Math.hypot(x, y) * Math.PI / 2);
}

/**
 * Turns the picture anticlockwise.
 * @type {(camera: Camera, radians: number) => Camera}
 */
export const rolled = (camera, radians) => spun(camera, axesOf(camera)[2], -radians);

/** @type {(camera: Camera, axis: Vector, radians: number) => Camera} */
function spun(camera, axis, radians) {
  if (radians === 0) return camera;
  const { eye, at, up } = camera;
  const arm = turned(minus(eye, at), unit(axis), radians);
  return tidied({ eye: plus(at, arm), at, up: turned(up, unit(axis), radians) });
}

/**
 * The point that shows at a place in the picture, at that depth before the eye.
 * @type {(camera: Camera, place: Offset, depth: number) => Vector}
 */
export function pointAt(camera, [x, y], depth) {
  const [right, up, back] = axesOf(camera);
  const ray = minus(plus(times(right, x * SLOPE), times(up, y * SLOPE)), back);
  return plus(camera.eye, times(ray, depth));
}

/**
 * Where a point shows, its depth, and the size in the picture of one world unit there.
 * @type {(camera: Camera, point: Vector) => {place: Offset, depth: number, scale: number}}
 */
export function projected(camera, point) {
  const [x, y, z] = axesOf(camera).map((axis) => dot(axis, minus(point, camera.eye)));
  const scale = 1 / (-z * SLOPE);
  return { place: [x * scale, y * scale], depth: -z, scale };
}

/**
 * Looks at another point, from the same direction and distance.
 * @type {(camera: Camera, at: Vector) => Camera}
 */
export const centredOn = (camera, at) =>
  tidied({ eye: plus(at, minus(camera.eye, camera.at)), at, up: camera.up });

/** @type {(camera: Camera, move: Offset) => Camera} */
export const panned = (camera, [x, y]) =>
  centredOn(camera, pointAt(camera, [-x, -y], distanceOf(camera)));

/**
 * Magnifies about a place in the picture, which stays where it is.
 * @type {(camera: Camera, factor: number, place: Offset, volume: Volume) => Camera}
 */
export function zoomed(camera, factor, place, { bounds, cell }) {
  const distance = distanceOf(camera);
  const share = clamp(distance / factor, cell, FARTHEST_DIAGONALS * diagonalOf(bounds)) / distance;
  const fixed = pointAt(camera, place, distance);
  const [eye, at] = [camera.eye, camera.at].map((from) =>
    plus(fixed, times(minus(from, fixed), share)));
  return tidied({ eye, at, up: camera.up });
}

/**
 * The depths of the near and far planes, which enclose the volume.
 * @type {(camera: Camera, volume: Volume) => number[]}
 */
export function depthRange(camera, { bounds }) {
  const depths = cornersOf(bounds).map((corner) => projected(camera, corner).depth);
  const margin = 0.01 * diagonalOf(bounds);
  const far = Math.max(...depths, margin) + margin;
  const nearest = Math.min(far / 1000, distanceOf(camera) / 4);
  return [Math.max(Math.min(...depths) - margin, nearest), far];
}

/**
 * The matrix, row by row, for points that are given relative to an origin.
 * @type {(camera: Camera, volume: Volume, size: Size, origin: Vector) => number[]}
 */
export function toClip(camera, volume, { width, height }, origin) {
  const eye = minus(camera.eye, origin);
  const [x, y, z] = axesOf(camera).map((axis) => [...axis, -dot(axis, eye)]);
  const [near, far] = depthRange(camera, volume);
  const zoom = Math.min(width, height) / SLOPE;
  const depth = plus(times(z, far + near), [0, 0, 0, 2 * far * near]);
  return [
    ...times(x, zoom / width),
    ...times(y, zoom / height),
    ...times(depth, 1 / (near - far)),
    ...times(z, -1),
  ];
}
