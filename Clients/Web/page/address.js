// Keeps the browser's address and the view alike.

import { fragmentOf, viewOf } from './fragment.js';
import { tell } from './status.js';
import { ViewModel } from './view.js';

/** @typedef {import('./server.js').Volume} Volume */

const QUIET_MILLISECONDS = 300;
// Chromium ignores a page that changes its address more than 200 times in ten seconds.
const MOST_WRITES = 100;
const WRITES_MILLISECONDS = 10e3;

/** @type {(address: string, volume: Volume) => import('./view.js').View} */
function read(address, volume) {
  const { view, ignored } = viewOf(new URL(address).hash, volume);
  if (ignored.length > 0) {
    tell(`Part of the address makes no sense here, and is ignored: ${ignored.join(', ')}`);
  }
  return view;
}

export class Address {
  /** @param {Volume} volume */
  constructor(volume) {
    this.model = new ViewModel(volume, read(location.href, volume));
    /** @type {number[]} the times of the latest */
    this.writes = [];
    this.timer = 0;
    this.model.watch(() => this.writeSoon());
    addEventListener('hashchange', (event) => {
      this.model.change(read(event.newURL, volume));
      this.writeSoon();
    });
  }

  /** The address of the view as it is now. */
  get link() {
    return new URL(fragmentOf(this.model.view, this.model.volume), location.href).href;
  }

  writeSoon() {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.write(), QUIET_MILLISECONDS);
  }

  write() {
    clearTimeout(this.timer);
    if (this.link === location.href) return;
    this.writes = this.writes.filter((time) => time > performance.now() - WRITES_MILLISECONDS);
    if (this.writes.length >= MOST_WRITES) {
      this.writeSoon();
      return;
    }
    try {
      history.replaceState(null, '', this.link);
      this.writes.push(performance.now());
    } catch {
      // Safari's limit is lower.
      this.writeSoon();
    }
  }
}
