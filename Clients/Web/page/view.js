// What the user has asked to see. Controls change it, and everything else follows it.

import { homeCamera } from './camera.js';
import { diagonalOf } from './vectors.js';

/** @typedef {import('./vectors.js').Vector} Vector */
/** @typedef {import('./server.js').Volume} Volume */

/**
 * @typedef {object} View
 * @property {number} array
 * @property {number} component -1 for the magnitude
 * @property {number} step
 * @property {number | null} value null until the histogram has suggested one
 * @property {import('./camera.js').Camera} camera
 * @property {readonly number[] | null} plane an origin, and a normal toward what is cut away
 * @property {Vector | null} focus
 * @property {number} radius of the focus
 * @property {string} transfer
 */

export const TRANSFERS = ['weights', 'samples', 'strips', 'triangles'];

/**
 * What to show of an array until the user says otherwise.
 * @type {(volume: Volume, array: number) => Pick<View, 'array' | 'component' | 'value'>}
 */
export function defaultsOfArray(volume, array) {
  if (array === volume.array) return { array, component: volume.component, value: volume.value };
  return { array, component: volume.arrays[array].components > 1 ? -1 : 0, value: null };
}

/** @type {(volume: Volume) => View} */
export const defaultView = (volume) => ({
  ...defaultsOfArray(volume, volume.array),
  step: 0,
  camera: homeCamera(volume),
  plane: null,
  focus: null,
  radius: Number((diagonalOf(volume.bounds) / 10).toPrecision(2)),
  transfer: TRANSFERS[0],
});

export class ViewModel {
  /**
   * @param {Volume} volume
   * @param {View} view
   */
  constructor(volume, view) {
    this.volume = volume;
    this.view = view;
    /** @type {((view: View) => void)[]} */
    this.watchers = [];
  }

  /**
   * Calls the watcher now, and after each change.
   * @param {(view: View) => void} watcher
   */
  watch(watcher) {
    this.watchers.push(watcher);
    watcher(this.view);
  }

  /** @param {Partial<View>} changes */
  change(changes) {
    const view = { ...this.view, ...changes };
    if (JSON.stringify(view) === JSON.stringify(this.view)) return;
    this.view = view;
    for (const watcher of this.watchers) watcher(this.view);
  }
}
