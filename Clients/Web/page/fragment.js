// The view as the fragment of an address, and back.

import { isUsable } from './camera.js';
import { length, minus, plus } from './vectors.js';
import { TRANSFERS, defaultView, defaultsOfArray } from './view.js';

/** @typedef {import('./view.js').View} View */
/** @typedef {import('./server.js').Volume} Volume */

/** @type {(volume: Volume, name: string) => number} */
const arrayNamed = (volume, name) => volume.arrays.findIndex((array) => array.name === name);

/**
 * Leaves out what a page that is given nothing would show anyway.
 * @type {(view: View, volume: Volume) => string}
 */
export function fragmentOf(view, volume) {
  const usual = defaultView(volume);
  const { name, components } = volume.arrays[view.array];
  const moved = JSON.stringify(view.camera) !== JSON.stringify(usual.camera);
  const fields = {
    value: view.value,
    array: volume.arrays.length === 1 ? null :
      arrayNamed(volume, name) === view.array ? name : view.array,
    component: components === 1 ? null : view.component < 0 ? 'magnitude' : view.component,
    step: view.step || null,
    ...moved ? view.camera : {},
    plane: view.plane,
    focus: view.focus,
    radius: view.focus && view.radius,
    transfer: view.transfer === usual.transfer ? null : view.transfer,
  };
  const pairs = Object.entries(fields).filter(([, value]) => value !== null);
  const query = new URLSearchParams(pairs.map(([key, value]) => [key, String(value)]));
  return `#${query}`.replace(/%2C/g, ',');
}

/** @type {(text: string, count: number) => number[] | null} */
function numbersIn(text, count) {
  // A typed "1e+3" arrives with a space.
  const numbers = text.split(',').map((part) => Number(part.trim().replace(/e /i, 'e') || NaN));
  return numbers.length === count && numbers.every(Number.isFinite) ? numbers : null;
}

/** @type {(text: string, count: number) => number | null} */
const indexIn = (text, count) => /^\d+$/.test(text) && Number(text) < count ? Number(text) : null;

/**
 * Takes what makes sense, and names the rest.
 * @type {(fragment: string, volume: Volume) => {view: View, ignored: string[]}}
 */
export function viewOf(fragment, volume) {
  const unused = new URLSearchParams(fragment.replace(/^#/, ''));

  /** @type {<T>(key: string, parse: (text: string) => T | null, usual: T) => T} */
  const take = (key, parse, usual) => {
    const text = unused.get(key);
    const parsed = text === null ? null : parse(text);
    if (parsed === null) return usual;
    unused.delete(key);
    return parsed;
  };
  /** @type {(text: string) => number | null} */
  const number = (text) => (numbersIn(text, 1) || [null])[0];
  /** @type {(text: string) => readonly number[] | null} */
  const vector = (text) => numbersIn(text, 3);

  const usual = defaultView(volume);
  const array = take('array', (text) => arrayNamed(volume, text) >= 0 ?
    arrayNamed(volume, text) : indexIn(text, volume.arrays.length), usual.array);
  const ofArray = defaultsOfArray(volume, array);
  const { components } = volume.arrays[array];
  const component = take('component', (text) => components > 1 && /^(magnitude|-1)$/.test(text) ?
    -1 : indexIn(text, components), ofArray.component);

  const at = take('at', vector, usual.camera.at);
  const beside = at === usual.camera.at ?
    usual.camera.eye : plus(at, minus(usual.camera.eye, usual.camera.at));
  const camera = { eye: take('eye', vector, beside), at, up: take('up', vector, usual.camera.up) };

  const view = {
    array,
    component,
    value: take('value', number, component === ofArray.component ? ofArray.value : null),
    step: take('step', (text) => indexIn(text, volume.times.length), 0),
    camera: isUsable(camera, volume) ? camera : usual.camera,
    plane: take('plane', (text) => {
      const plane = numbersIn(text, 6);
      return plane && length(plane.slice(3)) > 1e-30 && length(plane) < 1e30 ? plane : null;
    }, usual.plane),
    focus: take('focus', vector, null),
    radius: take('radius', (text) => Number(number(text)) > 0 ? number(text) : null, usual.radius),
    transfer: take('transfer', (text) => TRANSFERS.includes(text) ? text : null, usual.transfer),
  };
  if (view.camera !== camera) unused.set('camera', '');
  return { view, ignored: [...new Set(unused.keys())] };
}
