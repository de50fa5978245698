// The choices of array, component and transfer.

import { element, select } from './dom.js';
import { defaultsOfArray } from './view.js';

/** @param {import('./view.js').ViewModel} model */
export function controlChoices(model) {
  const { arrays } = model.volume;
  const [array, component, transfer] = ['array', 'component', 'transfer'].map(select);
  let listed = 0;

  /** @param {number} count */
  function listComponents(count) {
    const names = Array.from({ length: count }, (_, i) => count <= 3 ? 'XYZ'[i] : String(i));
    component.replaceChildren(
      ...['Magnitude', ...names].map((name, i) => new Option(name, `${i - 1}`)));
    element('component-row').hidden = count === 1;
    listed = count;
  }

  array.append(...arrays.map(({ name }, i) => new Option(name || `Array ${i + 1}`, String(i))));
  element('array-row').hidden = arrays.length === 1;
  array.addEventListener('change', () =>
    model.change(defaultsOfArray(model.volume, array.selectedIndex)));
  component.addEventListener('change', () =>
    model.change({ component: Number(component.value), value: null }));
  transfer.addEventListener('change', () => model.change({ transfer: transfer.value }));
  model.watch((view) => {
    if (listed !== arrays[view.array].components) listComponents(arrays[view.array].components);
    array.selectedIndex = view.array;
    component.value = String(view.component);
    transfer.value = view.transfer;
  });
}
