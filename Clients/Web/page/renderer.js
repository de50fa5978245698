// Draws the pages. It owns all that is lost with a WebGL context.

import { axesOf, depthRange, toClip } from './camera.js';
import { Pages } from './pages.js';
import { DEPTH_BITS, LIT, programOf } from './shaders.js';

/** @typedef {import('./view.js').ViewModel} ViewModel */

const PARAVIEW_BACKGROUND = [0.32, 0.34, 0.43, 1];

export class Renderer {
  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.pages = new Pages(gl);
    this.lit = programOf(gl, LIT);
    /** @type {WebGLProgram | null} */
    this.depthBits = null;
    gl.enable(gl.DEPTH_TEST);
  }

  /**
   * @param {WebGLProgram} program
   * @param {ViewModel} model
   */
  drawWith(program, { view, volume }) {
    const { gl } = this;
    const size = { width: gl.drawingBufferWidth, height: gl.drawingBufferHeight };
    gl.viewport(0, 0, size.width, size.height);
    gl.clear(gl.DEPTH_BUFFER_BIT);
    gl.useProgram(program);
    // Any multiple of the matrix gives the same picture, but a GPU interpolates badly unless w is
    // near 1, whatever the unit of length.
    const [, far] = depthRange(view.camera, volume);
    gl.uniformMatrix4fv(gl.getUniformLocation(program, 'toClip'), true,
      toClip(view.camera, volume, size, this.pages.shift).map((entry) => entry / far));
    gl.uniformMatrix3fv(gl.getUniformLocation(program, 'toEye'), true, axesOf(view.camera).flat());
    this.pages.draw();
  }

  /** @param {ViewModel} model */
  draw(model) {
    this.gl.clearBufferfv(this.gl.COLOR, 0, PARAVIEW_BACKGROUND);
    this.drawWith(this.lit, model);
  }

  /**
   * The depths in a rectangle of pixels, from its bottom row up: 0 at the near plane, and 1 where
   * nothing is drawn.
   * @param {ViewModel} model
   * @param {[x: number, y: number, width: number, height: number]} rectangle
   */
  depths(model, rectangle) {
    const { gl } = this;
    const { drawingBufferWidth: width, drawingBufferHeight: height } = gl;
    this.depthBits = this.depthBits || programOf(gl, DEPTH_BITS);
    const target = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, target);
    const buffers = [
      [gl.R32UI, gl.COLOR_ATTACHMENT0], [gl.DEPTH_COMPONENT24, gl.DEPTH_ATTACHMENT],
    ].map(([format, attachment]) => {
      const buffer = gl.createRenderbuffer();
      gl.bindRenderbuffer(gl.RENDERBUFFER, buffer);
      gl.renderbufferStorage(gl.RENDERBUFFER, format, width, height);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, attachment, gl.RENDERBUFFER, buffer);
      return buffer;
    });
    gl.enable(gl.SCISSOR_TEST);
    gl.scissor(...rectangle);
    gl.clearBufferuiv(gl.COLOR, 0, new Uint32Array(Float32Array.of(1, 1, 1, 1).buffer));
    this.drawWith(this.depthBits, model);
    const texels = new Uint32Array(4 * rectangle[2] * rectangle[3]);
    gl.readPixels(...rectangle, gl.RGBA_INTEGER, gl.UNSIGNED_INT, texels);
    gl.disable(gl.SCISSOR_TEST);
    gl.deleteFramebuffer(target);
    for (const buffer of buffers) gl.deleteRenderbuffer(buffer);
    for (let i = 0; 4 * i < texels.length; ++i) texels[i] = texels[4 * i];
    return new Float32Array(texels.buffer, 0, texels.length / 4);
  }
}
