// The time step, and playing through the steps.

import { brief, element, input, setText } from './dom.js';

const SHORTEST_FRAME_MILLISECONDS = 100;

export class Player {
  /**
   * @param {import('./view.js').ViewModel} model
   * @param {import('./status.js').Status} status
   */
  constructor(model, status) {
    this.model = model;
    this.status = status;
    this.isPlaying = false;
    this.onPause = () => {};
    this.advanced = 0;
    this.timer = 0;

    const { times } = model.volume;
    const slider = input('step');
    slider.max = String(times.length - 1);
    element('time-group').hidden = times.length === 1;
    slider.addEventListener('input', () => {
      model.change({ step: slider.valueAsNumber });
      this.play(false);
    });
    element('play').addEventListener('click', () => this.play(!this.isPlaying));
    model.watch(({ step }) => {
      const text = `${brief(times[step], 6)} · frame ${step + 1} of ${times.length}`;
      slider.value = String(step);
      slider.setAttribute('aria-valuetext', text);
      setText('time', text);
    });
    status.watchers.push(() => this.advance());
  }

  /** @param {boolean} isPlaying */
  play(isPlaying) {
    this.isPlaying = isPlaying;
    element('play').setAttribute('aria-pressed', String(isPlaying));
    if (isPlaying) this.advance();
    else this.onPause();
  }

  /** Every step is shown at its best, however long that takes. */
  advance() {
    clearTimeout(this.timer);
    if (!this.isPlaying || !this.status.progress.isFinal) return;
    this.timer = setTimeout(() => {
      if (!this.isPlaying) return;
      this.advanced = performance.now();
      this.model.change({ step: (this.model.view.step + 1) % this.model.volume.times.length });
    }, this.advanced + SHORTEST_FRAME_MILLISECONDS - performance.now());
  }
}
