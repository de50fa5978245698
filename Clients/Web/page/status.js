// Tells the user how far the picture is, and what has gone wrong.

import { element, setText, withPrefix } from './dom.js';

/** @typedef {import('./server.js').Problem} Problem */
/** @typedef {'connecting' | 'refining' | 'converged' | 'failed'} State */

/**
 * @typedef {object} Progress
 * @property {State} state
 * @property {boolean} isFinal the picture will get no better, though it may lack detail
 * @property {boolean} isCoarse it is final, with all the triangles that a page is given
 * @property {number} fraction
 * @property {number} triangles
 * @property {number} bytes
 */

const NOTICE_MILLISECONDS = 6000;
let noticeTimer = 0;

/**
 * Shows a passing notice.
 * @param {string} text
 */
export function tell(text) {
  setText('notice', text);
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => setText('notice', ''), NOTICE_MILLISECONDS);
}

export class Status {
  constructor() {
    /** @type {Map<string, {problem: Problem, retry?: () => void}>} */
    this.problems = new Map();
    /** @type {Progress} */
    this.progress = {
      state: 'connecting', isFinal: false, isCoarse: false, fraction: 0, triangles: 0, bytes: 0,
    };
    /** @type {((state: State) => void)[]} */
    this.watchers = [];
    element('retry').addEventListener('click', () => {
      for (const { retry } of this.problems.values()) if (retry) retry();
    });
  }

  /** @returns {State} */
  get state() {
    if (this.seriousProblem) return 'failed';
    return this.problems.size > 0 ? 'connecting' : this.progress.state;
  }

  get seriousProblem() {
    return [...this.problems.values()].find(({ problem }) => problem.serious);
  }

  /**
   * @param {string} source has at most one problem at a time
   * @param {Problem | null} problem
   * @param {() => void} [retry] what the user's "Try again" does
   */
  setProblem(source, problem, retry) {
    if (problem) this.problems.set(source, { problem, retry });
    else if (!this.problems.delete(source)) return;
    this.show();
  }

  /** @param {Progress} progress */
  setProgress(progress) {
    this.progress = progress;
    this.show();
  }

  show() {
    const { state, seriousProblem, progress: { isCoarse, fraction, triangles, bytes } } = this;
    element('problem').hidden = !seriousProblem;
    element('retry').hidden = !seriousProblem || !seriousProblem.retry;
    setText('problem-text', seriousProblem ? seriousProblem.problem.text : '');

    const percent = state === 'converged' ? 100 : Math.min(Math.floor(100 * fraction), 99);
    element('progress').setAttribute('aria-valuenow', String(percent));
    element('progress').style.setProperty('--done', `${percent}%`);
    setText('state', {
      connecting: 'Connecting',
      refining: `Refining ${percent}%`,
      converged: isCoarse ? 'Reduced detail' : triangles > 0 ? 'Complete' : 'No surface in view',
      failed: 'Stopped',
    }[state]);
    setText('triangles', triangles > 0 ? `${withPrefix(triangles).trim()} triangles` : '');
    setText('bytes', bytes > 0 ? `${withPrefix(bytes)}B` : '');
    document.body.dataset.state = state;
    for (const watcher of this.watchers) watcher(state);
  }
}
