// This viewer's dealings with the server, through the worker: what was asked, and what has come.

import { toClip } from './camera.js';
import { leave } from './server.js';

/** @typedef {import('./view.js').View} View */
/** @typedef {import('./worker.js').Report} Report */

/**
 * @typedef {object} Listener
 * @property {(staged: import('./receiver.js').Staged) => void} onScene
 * @property {(problem: import('./server.js').Problem | null) => void} onProblem
 * @property {() => void} onAnswer
 */

/**
 * Counts from the latest change of array, isovalue or time step.
 * @param {string} name
 * @param {number} firstSerial
 */
const newSurface = (name, firstSerial) => ({
  name,
  firstSerial,
  start: Date.now(),
  bytes: 0,
  /** @type {number | null} */
  secondsToWhole: null,
  /** @type {number | null} */
  secondsToConverge: null,
});

export class Session {
  /** @param {Listener} listener */
  constructor(listener) {
    this.listener = listener;
    this.viewer = [...crypto.getRandomValues(new Uint8Array(16))]
      .map((byte) => byte.toString(16).padStart(2, '0')).join('');
    this.serial = 0;
    this.asked = '';
    this.generation = 0;
    /** @type {Report['answer']} */
    this.answer = undefined;
    this.surface = newSurface('', 0);
    this.timeStep = { number: 0, firstSerial: 0 };
    this.totalBytes = 0;

    this.worker = new Worker('worker.js', { type: 'module' });
    this.worker.onmessage = ({ data }) => this.receive(data);
    this.worker.onerror = () => listener.onProblem({
      text: 'The page\'s decoder did not start. Load the page again, or try a newer browser.',
      serious: true,
    });
    addEventListener('pagehide', ({ persisted }) => {
      // A further step would make the viewer anew.
      if (!persisted) this.worker.terminate();
      leave(this.viewer);
    });
  }

  /** The latest step, if it was for the view that is wanted now. */
  get currentStep() {
    return this.answer && this.answer.serial === this.serial ? this.answer.step : null;
  }

  /** Whether the server may still hold an earlier time step for this viewer. */
  get isBetweenTimeSteps() {
    return this.answer !== undefined && this.answer.serial < this.timeStep.firstSerial;
  }

  /** @param {import('./worker.js').Order} order */
  order(order) {
    this.worker.postMessage(order);
  }

  /**
   * @param {View} view
   * @param {import('./server.js').Volume} volume
   * @param {import('./camera.js').Size} size
   */
  show(view, volume, size) {
    const { array, component, step, value, transfer, plane, focus, radius } = view;
    const fields = {
      viewer: this.viewer, array, component, step, value, transfer, ...size,
      camera: toClip(view.camera, volume, size, [0, 0, 0]),
      ...plane && { plane },
      ...focus && { focus, radius },
    };
    if (JSON.stringify(fields) === this.asked) return;
    this.asked = JSON.stringify(fields);
    ++this.serial;
    const name = String([array, component, step, value]);
    if (name !== this.surface.name) this.surface = newSurface(name, this.serial);
    if (step !== this.timeStep.number) this.timeStep = { number: step, firstSerial: this.serial };
    if (value === null) return;
    const form = Object.fromEntries(Object.entries(fields).map(([key, is]) => [key, String(is)]));
    this.order({ request: { serial: this.serial, form } });
  }

  /** Has the drawn patches staged again, for a GPU that has lost them. */
  restage() {
    this.order({ generation: ++this.generation });
  }

  /** @param {Report} report */
  receive({ problem, staged, generation, answer }) {
    if (problem !== undefined) this.listener.onProblem(problem);
    if (staged && generation === this.generation) this.listener.onScene(staged);
    if (!answer) return;
    this.answer = answer;
    this.totalBytes += answer.step.bytes;
    const { surface } = this;
    if (answer.serial >= surface.firstSerial) {
      const seconds = (answer.time - surface.start) / 1000;
      const { bytes, whole, settled } = answer.step;
      surface.bytes += bytes;
      if (whole && surface.secondsToWhole === null) surface.secondsToWhole = seconds;
      if (settled && surface.secondsToConverge === null) surface.secondsToConverge = seconds;
    }
    this.listener.onAnswer();
  }

  stats() {
    const step = this.answer && this.answer.step;
    return {
      triangles_extracted: step ? step.triangles_extracted : 0,
      visibility_queries: step ? step.visibility_queries : 0,
      bytes_read: step ? step.bytes_read : 0,
      bytes_received: this.surface.bytes,
      total_bytes_received: this.totalBytes,
      seconds_to_whole: this.surface.secondsToWhole,
      seconds_to_converge: this.surface.secondsToConverge,
    };
  }
}
