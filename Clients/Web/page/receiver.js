// Core's receiver and link policy, in WebAssembly. ../wasm/exports.c is the other side.

import { Failure, sentence } from './server.js';

/**
 * How the GPU's pages change, in the structures of ../wasm/staging.h.
 * @typedef {object} Staged
 * @property {Uint8Array} vertices
 * @property {Uint16Array} indices
 * @property {Uint32Array} uploads
 * @property {Uint32Array} runs
 * @property {number[]} shift
 * @property {number} pageCount
 */

const OUT_OF_MEMORY = 2;

export class Receiver {
  /** @param {WebAssembly.Instance} instance */
  constructor({ exports }) {
    this.memory = /** @type {WebAssembly.Memory} */ (exports.memory);
    this.core = /** @type {Record<string, (...numbers: number[]) => number>} */ (exports);
    this.check(this.core.start());
  }

  /** @param {number} status an iso_status */
  check(status) {
    if (status === 0) return;
    const text = new Uint8Array(this.memory.buffer, this.core.status_text(status));
    const phrase = new TextDecoder().decode(text.subarray(0, text.indexOf(0)));
    throw status === OUT_OF_MEMORY ?
      new Failure(`In this browser ${phrase} for the surface. A focus point needs less.`, 'never') :
      new Failure(sentence(phrase), 'soon');
  }

  /**
   * @param {number} bytes on the link
   * @param {number} seconds less those that the server took
   */
  noteExchange(bytes, seconds) {
    this.core.note_exchange(bytes, seconds);
  }

  /** @param {number} seconds that a message should take on the link */
  messageBytes(seconds) {
    return this.core.message_bytes(seconds);
  }

  /** @param {Uint8Array} message */
  decode(message) {
    if (message.length === 0) return;
    const inbox = this.core.inbox_for(message.length) >>> 0;
    this.check(inbox ? 0 : OUT_OF_MEMORY);
    new Uint8Array(this.memory.buffer).set(message, inbox);
    this.check(this.core.decode(message.length));
  }

  forgetPages() {
    this.core.forget_pages();
  }

  /** @returns {Staged | null} null if the picture is as it was */
  stage() {
    if (this.core.is_staged()) return null;
    this.check(this.core.stage());
    const spans = new Uint32Array(this.memory.buffer, this.core.staged_spans(), 10);
    /** @type {(i: number) => ArrayBuffer} */
    const copy = (i) => this.memory.buffer.slice(spans[2 * i], spans[2 * i] + spans[2 * i + 1]);
    return {
      vertices: new Uint8Array(copy(0)),
      indices: new Uint16Array(copy(1)),
      uploads: new Uint32Array(copy(2)),
      runs: new Uint32Array(copy(3)),
      shift: [...new Float64Array(copy(4))],
      pageCount: this.core.page_count(),
    };
  }
}
