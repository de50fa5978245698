// The canvas: its size, when it is drawn, and the loss of its context.

import { depthRange, pointAt } from './camera.js';
import { Renderer } from './renderer.js';
import { clamp } from './vectors.js';

/** @typedef {import('./view.js').ViewModel} ViewModel */

/**
 * @typedef {object} Listener
 * @property {() => void} onResize
 * @property {() => void} onDrawn
 * @property {(isLost: boolean) => void} onContext
 */

// Finer pixels cannot be seen, and would cost bytes.
const MOST_PIXEL_RATIO = 2;

/**
 * The server sends what shows at the centres of the pixels, so multisampling would find holes.
 * @type {(canvas: HTMLCanvasElement) => WebGL2RenderingContext | null}
 */
export const contextOf = (canvas) =>
  canvas.getContext('webgl2', { antialias: false, alpha: false, preserveDrawingBuffer: true });

export class Picture {
  /**
   * @param {WebGL2RenderingContext} gl
   * @param {ViewModel} model
   * @param {Listener} listener
   */
  constructor(gl, model, listener) {
    this.gl = gl;
    this.canvas = /** @type {HTMLCanvasElement} */ (gl.canvas);
    this.model = model;
    this.listener = listener;
    /** @type {Renderer | null} */
    this.renderer = gl.isContextLost() ? null : new Renderer(gl);
    this.size = { width: 1, height: 1 };
    /** @type {import('./camera.js').Camera | null} */
    this.drawnCamera = null;
    this.hasNewScene = false;
    this.awaitsScene = true;
    this.triangles = 0;
    this.frame = 0;
    /** @type {{fence: WebGLSync | null, start: number} | null} */
    this.drawing = null;
    this.restsUntil = 0;
    /** Whether more of the scene is on its way, so that drawing should leave time for it. */
    this.expectsMore = false;

    this.fit();
    new ResizeObserver(() => this.resize()).observe(this.canvas);
    this.watchPixelRatio();
    model.watch(() => this.schedule());
    this.canvas.addEventListener('webglcontextlost', (event) => {
      event.preventDefault();
      this.renderer = this.drawing = null;
      listener.onContext(true);
    });
    this.canvas.addEventListener('webglcontextrestored', () => {
      this.renderer = new Renderer(gl);
      this.awaitsScene = true;
      this.resize();
      listener.onContext(false);
    });
  }

  /** Whether the canvas shows the latest camera and scene. */
  get isCurrent() {
    return this.renderer !== null && !this.awaitsScene && !this.hasNewScene &&
      this.drawnCamera === this.model.view.camera;
  }

  watchPixelRatio() {
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener('change', () => {
      this.resize();
      this.watchPixelRatio();
    }, { once: true });
  }

  fit() {
    const { canvas, gl } = this;
    if (!this.renderer) return;
    const sides = [canvas.clientWidth, canvas.clientHeight];
    const most = this.model.volume.mostPixels / Math.max(...sides);
    const ratio = Math.min(devicePixelRatio, MOST_PIXEL_RATIO, most);
    const [width, height] = sides.map((side) => Math.max(1, Math.round(side * ratio)));
    if (canvas.width !== width) canvas.width = width;
    if (canvas.height !== height) canvas.height = height;
    this.size = { width: gl.drawingBufferWidth, height: gl.drawingBufferHeight };
  }

  /** Draws at once, since a canvas of a new size is blank. */
  resize() {
    this.fit();
    this.listener.onResize();
    this.draw();
  }

  /** @param {import('./receiver.js').Staged} staged */
  update(staged) {
    if (!this.renderer) return;
    this.renderer.pages.update(staged);
    this.awaitsScene = false;
    this.hasNewScene = true;
    this.schedule();
  }

  schedule() {
    this.frame = this.frame || requestAnimationFrame(() => this.onFrame());
  }

  /** A moved camera is drawn at once. A growing scene gets at most half of the time. */
  onFrame() {
    const { gl, drawing } = this;
    const now = performance.now();
    this.frame = 0;
    if (!this.renderer) return;
    if (drawing && (!drawing.fence ||
        gl.getSyncParameter(drawing.fence, gl.SYNC_STATUS) !== gl.UNSIGNALED)) {
      gl.deleteSync(drawing.fence);
      this.drawing = null;
      this.restsUntil = now + Math.min(now - drawing.start, 2000);
    }
    const rests = this.expectsMore && (this.drawing || now < this.restsUntil);
    if (this.drawnCamera !== this.model.view.camera || this.hasNewScene && !rests) this.draw();
    if (this.drawing || this.hasNewScene) this.schedule();
  }

  draw() {
    const { gl, renderer } = this;
    if (!renderer) return;
    renderer.draw(this.model);
    if (this.drawing) gl.deleteSync(this.drawing.fence);
    const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    this.drawing = { fence, start: performance.now() };
    this.drawnCamera = this.model.view.camera;
    this.hasNewScene = false;
    this.triangles = renderer.pages.triangles;
    this.schedule();
    this.listener.onDrawn();
  }

  /**
   * How far before the eye the surface is in each pixel, from the bottom row up, or Infinity.
   * @param {[x: number, y: number, width: number, height: number]} rectangle
   */
  depths(rectangle = [0, 0, this.size.width, this.size.height]) {
    if (!this.renderer) return null;
    const [near, far] = depthRange(this.model.view.camera, this.model.volume);
    return this.renderer.depths(this.model, rectangle).map((depth) =>
      depth < 1 ? near * far / (far - depth * (far - near)) : Infinity);
  }

  /**
   * The point of the surface that shows at a place, if any does.
   * @param {import('./camera.js').Offset} place
   */
  pick(place) {
    const { width, height } = this.size;
    const [x, y] = [width, height].map((side, i) =>
      clamp(Math.floor((side + place[i] * Math.min(width, height)) / 2), 0, side - 1));
    const [depth] = this.depths([x, y, 1, 1]) || [Infinity];
    return depth < Infinity ? pointAt(this.model.view.camera, place, depth) : null;
  }
}
