// The buttons that act on the whole view: reset, save, copy the link, help, and folding the panel.

import { homeCamera } from './camera.js';
import { element } from './dom.js';
import { tell } from './status.js';

/** @typedef {import('./picture.js').Picture} Picture */

/**
 * @param {string} button
 * @param {string} target shown and hidden by the button
 */
function controlFolding(button, target) {
  element(button).addEventListener('click', () => {
    element(target).hidden = !element(target).hidden;
    element(button).setAttribute('aria-expanded', String(!element(target).hidden));
  });
}

/** @param {Picture} picture */
function download({ canvas, model }) {
  const stem = model.volume.name.replace(/(\.[a-z]\w*)+$/i, '') || 'isosurface';
  const name = `${stem}-${model.view.value}.png`;
  canvas.toBlob((blob) => {
    tell(blob ? `Saved as ${name}` : 'The browser could not make a PNG.');
    if (!blob) return;
    const href = URL.createObjectURL(blob);
    Object.assign(document.createElement('a'), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60e3);
  });
}

/** @param {string} link */
async function copy(link) {
  try {
    await navigator.clipboard.writeText(link);
    tell('The link is copied. Whoever has it can see this volume.');
  } catch {
    // Only a page from this machine, or an encrypted one, has a clipboard.
    prompt('Copy this link:', link);
  }
}

/**
 * @param {Picture} picture
 * @param {import('./address.js').Address} address
 * @param {import('./status.js').Status} status
 */
export function controlToolbar(picture, address, status) {
  const { model } = picture;
  let wantsPicture = false;

  // A preview is saved only if nothing better can come.
  function saveIfReady() {
    if (!wantsPicture || status.state !== 'converged' && status.state !== 'failed') return;
    wantsPicture = false;
    download(picture);
  }

  status.watchers.push(saveIfReady);
  element('save').addEventListener('click', () => {
    wantsPicture = true;
    tell('The picture will be saved once it is complete.');
    saveIfReady();
  });
  element('reset').addEventListener('click', () =>
    model.change({ camera: homeCamera(model.volume) }));
  element('link').addEventListener('click', () => copy(address.link));
  controlFolding('fold', 'controls');
  controlFolding('help', 'gestures');
  addEventListener('keydown', ({ key }) => {
    if (key === 'Escape' && !element('gestures').hidden) element('help').click();
  });
}
