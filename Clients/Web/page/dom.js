// Finds the page's elements, and writes numbers for people.

/** @type {<T extends Element>(id: string, type: new () => T) => T} */
function find(id, type) {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new Error(`the page has no ${type.name} "${id}"`);
}

/** @param {string} id */
export const element = (id) => find(id, HTMLElement);
/** @param {string} id */
export const input = (id) => find(id, HTMLInputElement);
/** @param {string} id */
export const select = (id) => find(id, HTMLSelectElement);
/** @param {string} id */
export const shape = (id) => find(id, SVGElement);

/**
 * Leaves unchanged text alone, which a screen reader would otherwise read out again.
 * @type {(id: string, text: string) => void}
 */
export function setText(id, text) {
  if (element(id).textContent !== text) element(id).textContent = text;
}

/** @type {(number: number, digits?: number) => string} */
export function brief(number, digits = 4) {
  const size = Math.abs(number);
  if (size >= 1e7 || size > 0 && size < 1e-4) return number.toExponential(2);
  return String(size >= 10 ** digits ? Math.round(number) : Number(number.toPrecision(digits)));
}

/**
 * With the digits that tell them apart, as those of a pressure need.
 * @type {(range: number[]) => string[]}
 */
export function briefEnds([low, high]) {
  const shared = Math.floor(Math.log10(Math.max(-low, high) / (high - low)));
  return [low, high].map((end) => shared >= 2 && low < high ?
    String(Number(end.toPrecision(Math.min(shared + 3, 17)))) : brief(end));
}

/**
 * As in "1.25 M", for a unit to follow.
 * @type {(count: number) => string}
 */
export function withPrefix(count) {
  const power = [999.5, 999.5e3, 999.5e6].filter((limit) => count >= limit).length;
  return `${brief(count / 1000 ** power, 3)} ${['', 'k', 'M', 'G'][power]}`;
}
