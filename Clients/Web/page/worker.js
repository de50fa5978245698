// Steps the server toward the latest view and decodes its messages, away from the camera's thread.

import { Receiver } from './receiver.js';
import { Retrier, ask, parsed } from './server.js';

/**
 * A view as the server takes it. Serials rise.
 * @typedef {{serial: number, form: Record<string, string>}} Request
 */

/**
 * From the page. A new generation says that the GPU's pages are gone.
 * @typedef {{request?: Request, generation?: number, retry?: boolean}} Order
 */

/**
 * The server's answer to a request, and when it was decoded, by Date.now.
 * @typedef {{serial: number, step: import('./server.js').Step, time: number}} Answer
 */

/**
 * To the page.
 * @typedef {object} Report
 * @property {Answer} [answer]
 * @property {import('./receiver.js').Staged | null} [staged]
 * @property {number} [generation] of the pages that are staged for
 * @property {import('./server.js').Problem | null} [problem]
 */

// A newer view waits for at most one message.
const MESSAGE_SECONDS = 0.22;

/** @type {Request | null} */
let request = null;
let settledSerial = 0;
let generation = 0;
let stagedGeneration = 0;
let restart = true;
let wake = () => {};

/** @param {Report} report */
function post(report) {
  const { staged } = report;
  postMessage(report, { transfer: staged ? [staged.vertices.buffer, staged.indices.buffer] : [] });
}

const retrier = new Retrier((problem) => post({ problem }));
const now = () => performance.now() / 1000;

/** @type {(receiver: Receiver, answer: Omit<Answer, 'time'> | undefined) => void} */
function postScene(receiver, answer) {
  if (stagedGeneration !== generation) receiver.forgetPages();
  stagedGeneration = generation;
  const staged = receiver.stage();
  post({ staged, generation, answer: answer && { ...answer, time: Date.now() } });
}

/** @param {Receiver} receiver */
async function takeStep(receiver) {
  if (stagedGeneration !== generation) postScene(receiver, undefined);
  if (!request || request.serial === settledSerial) return;
  const { serial } = request;
  const form = new URLSearchParams(request.form);
  form.set('bytes', String(receiver.messageBytes(MESSAGE_SECONDS)));
  if (restart) form.set('restart', '1');
  // Until this message is applied, the server's record of the receiver may be wrong.
  restart = true;
  const start = now();
  const { headers, bytes } = await ask('step', form);
  /** @type {import('./server.js').Step} */
  const step = parsed(headers.get('IsoSight-Step'));
  receiver.noteExchange(step.bytes, now() - start - step.seconds);
  receiver.decode(bytes);
  restart = false;
  postScene(receiver, { serial, step });
  if (step.settled) settledSerial = serial;
}

async function connect() {
  const { instance } = await WebAssembly.instantiate((await ask('receiver.wasm')).bytes);
  const receiver = new Receiver(instance);
  const start = now();
  await ask('volume');
  receiver.noteExchange(0, now() - start);
  return receiver;
}

async function run() {
  const receiver = await retrier.insist(connect);
  for (;;) {
    if (stagedGeneration !== generation || request && request.serial !== settledSerial) {
      await retrier.insist(() => takeStep(receiver));
    } else {
      await new Promise((resolve) => { wake = () => resolve(null); });
    }
  }
}

addEventListener('message', (/** @type {MessageEvent<Order>} */ { data }) => {
  request = data.request || request;
  generation = data.generation || generation;
  if (data.retry || data.generation) retrier.retryNow();
  else retrier.noteNewRequest();
  wake();
});
run();
