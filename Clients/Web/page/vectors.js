// Vectors of three numbers. None is changed in place.

/** @typedef {readonly number[]} Vector */

/** @type {(a: Vector, b: Vector) => Vector} */
export const plus = (a, b) => a.map((part, i) => part + b[i]);

/** @type {(a: Vector, b: Vector) => Vector} */
export const minus = (a, b) => a.map((part, i) => part - b[i]);

/** @type {(a: Vector, factor: number) => Vector} */
export const times = (a, factor) => a.map((part) => part * factor);

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** @type {(a: Vector) => number} */
export const length = (a) => Math.hypot(...a);

/** @type {(a: Vector) => Vector} */
export const unit = (a) => a.map((part) => part / length(a));

/**
 * Turns a vector anticlockwise about a unit axis.
 * @type {(a: Vector, axis: Vector, radians: number) => Vector}
 */
export function turned(a, axis, radians) {
  const along = times(axis, dot(a, axis));
  const across = plus(
    times(minus(a, along), Math.cos(radians)),
    times(cross(axis, a), Math.sin(radians)),
  );
  return plus(along, across);
}

/**
 * Drops the decimals that are worth less than the tolerance, which keeps an address short.
 * @type {(a: Vector, tolerance: number) => Vector}
 */
export function rounded(a, tolerance) {
  const decimals = Math.max(0, Math.ceil(-Math.log10(tolerance)));
  return a.map((part) => Number(part.toFixed(Math.min(decimals, 100))));
}

/** @type {(value: number, least: number, most: number) => number} */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/**
 * The corners of a box that is given as VTK's bounds. Bit i of a corner's index is its side along
 * axis i.
 * @type {(bounds: readonly number[]) => Vector[]}
 */
export const cornersOf = (bounds) =>
  Array.from({ length: 8 }, (_, i) => [0, 1, 2].map((axis) => bounds[2 * axis + (i >> axis & 1)]));

/** @type {(bounds: readonly number[]) => Vector} */
export const centreOf = (bounds) => [0, 2, 4].map((i) => (bounds[i] + bounds[i + 1]) / 2);

/** @type {(bounds: readonly number[]) => number} */
export const diagonalOf = (bounds) => length([0, 2, 4].map((i) => bounds[i + 1] - bounds[i]));
