// The GPU's copy of the patches, in the pages that ../wasm/staging.h lays out.

const PAGE_VERTICES = 65535;
const PAGE_INDICES = 6 * PAGE_VERTICES;
const VERTEX_BYTES = 16;
const NORMAL_OFFSET = 12;
const INDEX_BYTES = 2;

/**
 * @typedef {object} Page
 * @property {WebGLVertexArrayObject | null} layout
 * @property {WebGLBuffer | null} vertices
 * @property {WebGLBuffer | null} indices
 * @property {number[]} counts of the runs to draw
 * @property {number[]} offsets of those runs, in bytes
 */

export class Pages {
  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.multiDraw = gl.getExtension('WEBGL_multi_draw');
    /** @type {Page[]} */
    this.pages = [];
    /** @type {readonly number[]} */
    this.shift = [0, 0, 0];
    this.triangles = 0;
  }

  /** @returns {Page} */
  newPage() {
    const { gl } = this;
    const layout = gl.createVertexArray();
    const [vertices, indices] = [gl.createBuffer(), gl.createBuffer()];
    gl.bindVertexArray(layout);
    gl.bindBuffer(gl.ARRAY_BUFFER, vertices);
    gl.bufferData(gl.ARRAY_BUFFER, PAGE_VERTICES * VERTEX_BYTES, gl.STATIC_DRAW);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, indices);
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, PAGE_INDICES * INDEX_BYTES, gl.STATIC_DRAW);
    gl.enableVertexAttribArray(0);
    gl.vertexAttribPointer(0, 3, gl.FLOAT, false, VERTEX_BYTES, 0);
    gl.enableVertexAttribArray(1);
    gl.vertexAttribPointer(1, 4, gl.BYTE, true, VERTEX_BYTES, NORMAL_OFFSET);
    return { layout, vertices, indices, counts: [], offsets: [] };
  }

  /** @param {import('./receiver.js').Staged} staged */
  update({ vertices, indices, uploads, runs, shift, pageCount }) {
    const { gl, pages } = this;
    for (const page of pages.splice(pageCount)) {
      gl.deleteVertexArray(page.layout);
      gl.deleteBuffer(page.vertices);
      gl.deleteBuffer(page.indices);
    }
    while (pages.length < pageCount) pages.push(this.newPage());

    for (let i = 0, vertex = 0, index = 0; i < uploads.length; i += 5) {
      const [page, firstIndex, indexCount, firstVertex, vertexCount] = uploads.subarray(i, i + 5);
      gl.bindVertexArray(pages[page].layout);
      gl.bindBuffer(gl.ARRAY_BUFFER, pages[page].vertices);
      gl.bufferSubData(gl.ARRAY_BUFFER, firstVertex * VERTEX_BYTES,
        vertices.subarray(vertex * VERTEX_BYTES, (vertex + vertexCount) * VERTEX_BYTES));
      gl.bufferSubData(gl.ELEMENT_ARRAY_BUFFER, firstIndex * INDEX_BYTES,
        indices.subarray(index, index + indexCount));
      vertex += vertexCount;
      index += indexCount;
    }

    this.shift = shift;
    this.triangles = 0;
    for (const page of pages) page.counts.length = page.offsets.length = 0;
    for (let i = 0; i < runs.length; i += 3) {
      pages[runs[i]].offsets.push(runs[i + 1] * INDEX_BYTES);
      pages[runs[i]].counts.push(runs[i + 2]);
      this.triangles += runs[i + 2] / 3;
    }
  }

  draw() {
    const { gl, multiDraw } = this;
    for (const { layout, counts, offsets } of this.pages) {
      if (counts.length === 0) continue;
      gl.bindVertexArray(layout);
      if (multiDraw) {
        multiDraw.multiDrawElementsWEBGL(
          gl.TRIANGLES, counts, 0, gl.UNSIGNED_SHORT, offsets, 0, counts.length);
      } else {
        counts.forEach((count, i) =>
          gl.drawElements(gl.TRIANGLES, count, gl.UNSIGNED_SHORT, offsets[i]));
      }
    }
  }
}
