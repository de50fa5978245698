// The isovalue: a slider over the histogram, and a field to type in.

import { briefEnds, element, input, setText, shape } from './dom.js';
import { Retrier, askForJson } from './server.js';
import { clamp, rounded } from './vectors.js';

/** @typedef {import('./server.js').Histogram} Histogram */

/**
 * The slider's stops are round numbers. For whole samples they are halves, which none equals.
 * @type {(histogram: Histogram) => {min: number, max: number, step: number}}
 */
function stopsOf({ range: [low, high], integral }) {
  const span = high - low || 1;
  const step = Number(`1e${Math.floor(Math.log10(span / 200))}`);
  if (integral && span >= 20) return { min: low + 0.5, max: high - 0.5, step: Math.max(step, 1) };
  return { min: Number((Math.ceil(low / step) * step).toPrecision(15)), max: high, step };
}

/** @type {(histogram: Histogram) => number} */
const suggestionOf = ({ range: [low, high], suggested, integral }) =>
  integral || high === low ? suggested : rounded([suggested], (high - low) / 1000)[0];

/**
 * An outline in a box of 1 by 1. Heights are logarithms, or the background would dwarf the rest.
 * @type {(histogram: Histogram) => string}
 */
function outlineOf({ range: [low, high], counts, integral }) {
  const tallest = Math.log1p(Math.max(...counts, 1));
  // With fewer whole values than bins, some bins can hold none.
  const spread = integral && high - low >= 20 ? Math.ceil(counts.length / (high - low)) : 1;
  const bars = counts.map((count, i) => {
    const shown = count || Math.max(...counts.slice(Math.max(i + 1 - spread, 0), i + 1));
    return `V${1 - Math.log1p(shown) / tallest}H${(i + 1) / counts.length}`;
  });
  return `M0 1${bars.join('')}V1Z`;
}

/**
 * @param {import('./view.js').ViewModel} model
 * @param {import('./status.js').Status} status
 * @param {() => boolean} isTimeMoving while it is, an outdated histogram stays
 * @returns {() => void} fetches the histogram if it is outdated
 */
export function controlIsovalue(model, status, isTimeMoving) {
  const [slider, field] = [input('value-slider'), input('value')];
  /** @type {Retrier} */
  const retrier = new Retrier((problem) =>
    status.setProblem('histogram', problem, () => retrier.retryNow()));
  /** @type {Histogram | null} */
  let histogram = null;
  let histogramPath = '';
  let isFetching = false;
  /** @type {number | null | undefined} */
  let shownValue;

  function wantedPath() {
    const { array, component, step } = model.view;
    return `histogram?array=${array}&component=${component}&step=${step}`;
  }

  function showValue() {
    const { value } = model.view;
    shownValue = value;
    field.value = value === null ? '' : String(value);
    if (value === null || !histogram) return;
    slider.value = String(value);
    const [min, max] = [Number(slider.min), Number(slider.max)];
    const share = clamp((value - min) / (max - min) || 0, 0, 1);
    element('histogram').style.setProperty('--share', `${100 * share}%`);
  }

  /** @param {Histogram} fetched */
  function showHistogram(fetched) {
    histogram = fetched;
    Object.assign(slider, stopsOf(fetched), { disabled: false });
    shape('bars').setAttribute('d', outlineOf(fetched));
    briefEnds(fetched.range).forEach((text, end) => setText(['lowest', 'highest'][end], text));
    showValue();
  }

  async function refresh() {
    const needsValue = model.view.value === null;
    if (isFetching) {
      if (histogramPath !== wantedPath()) retrier.noteNewRequest();
    } else if (histogramPath !== wantedPath() && (needsValue || !isTimeMoving())) {
      isFetching = true;
      showHistogram(await retrier.insist(() => askForJson(histogramPath = wantedPath())));
      isFetching = false;
      refresh();
    } else if (needsValue && histogram) {
      model.change({ value: suggestionOf(histogram) });
    }
  }

  slider.addEventListener('input', () => model.change({ value: slider.valueAsNumber }));
  field.addEventListener('change', () => {
    if (Number.isFinite(field.valueAsNumber)) model.change({ value: field.valueAsNumber });
    else showValue();
  });
  model.watch(({ value }) => {
    if (value !== shownValue) showValue();
    refresh();
  });
  status.watchers.push(refresh);
  return refresh;
}
