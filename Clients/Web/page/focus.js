// The focus point of Engel, Westermann and Ertl (1999): full detail within a sphere, and less with
// the distance from it.

import { brief, element, input, setText } from './dom.js';
import { diagonalOf, rounded } from './vectors.js';

/**
 * @param {import('./picture.js').Picture} picture
 * @returns {(place: import('./camera.js').Offset) => void} takes a click on the picture
 */
export function controlFocus(picture) {
  const { model } = picture;
  const { cell, bounds } = model.volume;
  const [toggle, slider] = [input('focus'), input('radius')];
  // The slider runs from one cell to the whole volume, by equal factors.
  const span = Math.log(diagonalOf(bounds) / cell);

  /** @param {import('./vectors.js').Vector} point */
  const focusOn = (point) => model.change({ focus: rounded(point, cell / 10) });

  toggle.addEventListener('change', () => {
    if (toggle.checked) focusOn(picture.pick([0, 0]) || model.view.camera.at);
    else model.change({ focus: null });
  });
  slider.addEventListener('input', () => {
    model.change({ radius: Number((cell * Math.exp(slider.valueAsNumber * span)).toPrecision(3)) });
  });
  model.watch(({ focus, radius }) => {
    toggle.checked = focus !== null;
    element('focus-options').hidden = !focus;
    picture.canvas.classList.toggle('aiming', toggle.checked);
    slider.value = String(Math.log(radius / cell) / span);
    slider.setAttribute('aria-valuetext', brief(radius));
    setText('radius-text', brief(radius));
  });
  return (place) => {
    const point = model.view.focus && picture.pick(place);
    if (point) focusOn(point);
  };
}
