// Puts the page together.

import { Address } from './address.js';
import { controlChoices } from './choices.js';
import { controlClipping } from './clipping.js';
import { element, setText } from './dom.js';
import { controlFocus } from './focus.js';
import { listenForGestures } from './gestures.js';
import { showGuides } from './guides.js';
import { controlIsovalue } from './isovalue.js';
import { Picture, contextOf } from './picture.js';
import { Player } from './player.js';
import { Retrier, askForJson } from './server.js';
import { Session } from './session.js';
import { Status, tell } from './status.js';
import { controlToolbar } from './toolbar.js';

const NO_WEBGL = 'This browser has no WebGL 2, which the picture needs. ' +
  'Turn on its graphics acceleration, or try another browser.';
const LOST_CONTEXT = 'The browser has taken the graphics device from this page. ' +
  'The picture returns when it is given back.';
const SHORT_OF_MEMORY = 'The server is short of memory for this view, so the surface is coarser. ' +
  'A focus point or a closer view needs less.';
const TOO_MANY_TRIANGLES = 'This view has too many triangles for full detail. ' +
  'Zoom in, or set a focus point.';

const status = new Status();
/** @type {Session | undefined} */
let session;
/** @type {Picture | undefined} */
let picture;

function showProgress() {
  if (!session || !picture) return;
  const step = session.currentStep;
  const settled = step !== null && step.settled;
  picture.expectsMore = !settled;
  const isFinal = settled && picture.isCurrent;
  const isDone = settled && picture.isCurrent && (step.converged || !step.short_of_memory);
  const isCoarse = settled && isDone && !step.converged;
  if (isCoarse && !status.progress.isCoarse) tell(TOO_MANY_TRIANGLES);
  status.setProgress({
    state: !session.answer ? 'connecting' : isDone ? 'converged' : 'refining',
    isFinal,
    isCoarse,
    fraction: step ? step.progress : 0,
    triangles: picture.triangles,
    bytes: session.totalBytes,
  });
  const fallsShort = isFinal && !isDone;
  status.setProblem('memory', fallsShort ? { text: SHORT_OF_MEMORY, serious: true } : null);
}

function requestView() {
  if (!session || !picture) return;
  session.show(picture.model.view, picture.model.volume, picture.size);
  showProgress();
}

function startSession() {
  /** @type {Session} */
  const started = new Session({
    onScene: (staged) => picture && picture.update(staged),
    onProblem: (problem) =>
      status.setProblem('step', problem, () => started.order({ retry: true })),
    onAnswer: showProgress,
  });
  return started;
}

/** @returns {Promise<import('./server.js').Volume>} */
function fetchVolume() {
  /** @type {Retrier} */
  const retrier = new Retrier((problem) =>
    status.setProblem('volume', problem, () => retrier.retryNow()));
  return retrier.insist(() => askForJson('volume'));
}

/** @param {boolean} isLost */
function onContext(isLost) {
  if (!isLost && session) session.restage();
  showProgress();
  status.setProblem('context', isLost ? { text: LOST_CONTEXT, serious: true } : null,
    () => location.reload());
}

/** @param {WebGL2RenderingContext} gl */
async function start(gl) {
  session = startSession();
  const volume = await fetchVolume();
  document.title = `${volume.name} – IsoSight`;
  setText('name', element('name').title = volume.name);
  setText('samples', `${volume.samples.join(' × ')} samples`);

  const address = new Address(volume);
  const { model } = address;
  picture = new Picture(gl, model, { onResize: requestView, onDrawn: showProgress, onContext });
  model.watch(requestView);
  // Whoever reads the address of a finished picture gets its view.
  status.watchers.push((state) => state === 'converged' && address.write());
  listenForGestures(picture, controlFocus(picture));
  const player = new Player(model, status);
  // The server may have room for only one time step, so the histogram follows the surface.
  player.onPause = controlIsovalue(model, status, () =>
    player.isPlaying || session !== undefined && session.isBetweenTimeSteps);
  controlChoices(model);
  controlClipping(model);
  controlToolbar(picture, address, status);
  showGuides(model);
  element('panel').hidden = element('toolbar').hidden = false;
}

// For scripts.
Object.assign(window, {
  isosight: {
    stats: () => ({
      converged: status.state === 'converged' && !status.progress.isCoarse,
      triangles: picture ? picture.triangles : 0,
      bytes_received: 0,
      ...session && session.stats(),
    }),
    depths: () => picture && picture.depths(),
  },
});

/** @param {string} text */
const giveUp = (text) =>
  status.setProblem('page', { text, serious: true }, () => location.reload());

const context = contextOf(/** @type {HTMLCanvasElement} */ (element('picture')));
if (context) start(context).catch((error) => giveUp(`The page could not start. ${error}`));
else giveUp(NO_WEBGL);
