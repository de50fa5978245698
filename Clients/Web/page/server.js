// Requests to the server, and what to do when they fail. docs/serve.md gives the protocol.

/**
 * @typedef {object} Volume
 * @property {string} name
 * @property {number[]} samples
 * @property {number[]} bounds
 * @property {number} cell the least edge of a cell
 * @property {number[]} times
 * @property {{name: string, components: number}[]} arrays
 * @property {number} array
 * @property {number} component
 * @property {number | null} value
 * @property {number} mostPixels
 */

/**
 * @typedef {object} Histogram
 * @property {number[]} range
 * @property {number[]} counts
 * @property {number} suggested
 * @property {boolean} integral
 */

/**
 * @typedef {object} Step
 * @property {boolean} settled
 * @property {boolean} converged
 * @property {boolean} whole
 * @property {number} progress
 * @property {number} level
 * @property {boolean} short_of_memory
 * @property {number} triangles_extracted
 * @property {number} visibility_queries
 * @property {number} bytes_read
 * @property {number} seconds
 * @property {number} bytes
 */

/**
 * What the user is told. While a problem is not serious, it may be gone before that is worth it.
 * @typedef {{text: string, serious: boolean}} Problem
 */

const SILENT_SECONDS = 60;
const LONGEST_WAIT_SECONDS = 4;
const QUIET_TRIES = 2;

export class Failure extends Error {
  /**
   * @param {string} text a sentence for the user
   * @param {'soon' | 'slowly' | 'never'} retry when the same request is worth making again
   */
  constructor(text, retry) {
    super(text);
    this.retry = retry;
  }
}

/** @type {(phrase: string) => string} */
export const sentence = (phrase) =>
  phrase.trim().replace(/^./, (first) => first.toUpperCase()).replace(/[^.]$/, '$&.');

/** @type {(status: number, text: string) => Failure} */
function refusal(status, text) {
  if (status === 403) {
    return new Failure('The server no longer accepts this address, so it has probably been ' +
      'restarted. Open the address that it printed.', 'never');
  }
  const reason = sentence(text.slice(0, 400)) || `The server answered with status ${status}.`;
  return new Failure(reason, status > 501 ? 'slowly' : 'never');
}

/**
 * Under the page's own referrer policy, a browser may withhold the origin that the server checks.
 * @type {(form: URLSearchParams) => RequestInit}
 */
const posting = (form) => ({ method: 'POST', body: form, referrerPolicy: 'same-origin' });

/**
 * Frees the viewer's memory. If this is lost, the server drops the viewer once it has been idle.
 * @param {string} viewer
 */
export function leave(viewer) {
  fetch('leave', { ...posting(new URLSearchParams({ viewer })), keepalive: true }).catch(() => {});
}

/**
 * A slow reply is waited for, as long as its bytes keep coming.
 * @param {string} path
 * @param {URLSearchParams} [form] makes it a POST
 * @returns {Promise<{headers: Headers, bytes: Uint8Array}>}
 * @throws {Failure}
 */
export async function ask(path, form) {
  const aborter = new AbortController();
  const watch = () => setTimeout(() => aborter.abort(), 1000 * SILENT_SECONDS);
  let timer = watch();
  let response;
  const chunks = [];
  try {
    response = await fetch(path, { ...form && posting(form), signal: aborter.signal });
    for (const reader = response.body && response.body.getReader(); reader;) {
      const { value } = await reader.read();
      if (!value) break;
      chunks.push(value);
      clearTimeout(timer);
      timer = watch();
    }
  } catch {
    throw new Failure('The connection to the server is lost.', 'soon');
  } finally {
    clearTimeout(timer);
  }
  const bytes = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let filled = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, filled);
    filled += chunk.length;
  }
  if (!response.ok) throw refusal(response.status, new TextDecoder().decode(bytes));
  return { headers: response.headers, bytes };
}

/** @type {(text: string | null) => any} */
export function parsed(text) {
  try {
    return JSON.parse(text || '');
  } catch {
    throw new Failure('The answer does not come from IsoSight\'s server.', 'slowly');
  }
}

/** @type {(path: string) => Promise<any>} */
export const askForJson = async (path) => parsed(new TextDecoder().decode((await ask(path)).bytes));

/** Repeats an attempt until it succeeds, and says why it has not. */
export class Retrier {
  /** @param {(problem: Problem | null) => void} report */
  constructor(report) {
    this.report = report;
    this.hasGivenUp = false;
    /** Ends the wait for the next attempt. */
    this.retryNow = () => {};
  }

  /** A request that was refused for good may be accepted now that it is another. */
  noteNewRequest() {
    if (this.hasGivenUp) this.retryNow();
  }

  /**
   * @template T
   * @param {() => Promise<T>} attempt
   * @returns {Promise<T>}
   */
  async insist(attempt) {
    for (let tries = 0; ; ++tries) {
      try {
        const result = await attempt();
        if (tries > 0) this.report(null);
        return result;
      } catch (error) {
        const failure = error instanceof Failure ? error : new Failure(`${error}`, 'never');
        await this.waitAfter(failure, tries);
      }
    }
  }

  /**
   * @param {Failure} failure
   * @param {number} tries
   */
  async waitAfter({ message, retry }, tries) {
    this.hasGivenUp = retry === 'never';
    this.report({
      text: this.hasGivenUp ? message : `${message} The page keeps trying.`,
      serious: retry !== 'soon' || tries >= QUIET_TRIES,
    });
    const seconds = Math.min(retry === 'soon' ? 2 ** tries / 8 : Infinity, LONGEST_WAIT_SECONDS);
    await new Promise((resolve) => {
      this.retryNow = () => resolve(null);
      if (!this.hasGivenUp) setTimeout(resolve, 1000 * seconds);
    });
    this.hasGivenUp = false;
  }
}
