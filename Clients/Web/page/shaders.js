// The programs that draw the surface: lit by ParaView's default light kit, or as depths.

/**
 * vtkLightKit's lights, which move with the camera. The angles are in degrees.
 * @type {[elevation: number, azimuth: number, intensity: number, colour: number[]][]}
 */
const LIGHTS = [
  [50, 10, 0.75, [1, 0.972, 0.902]],
  [-75, -10, 0.75 / 3, [0.908, 0.933, 1]],
  [0, 110, 0.75 / 3.5, [1, 1, 1]],
  [0, -110, 0.75 / 3.5, [1, 1, 1]],
  [0, 0, 0.75 / 3, [1, 1, 1]],
];

const DIFFUSE = LIGHTS.map(([elevation, azimuth, intensity, colour]) => {
  const [up, around] = [elevation, azimuth].map((degrees) => degrees * Math.PI / 180);
  const toward = [Math.cos(up) * Math.sin(around), Math.sin(up), Math.cos(up) * Math.cos(around)];
  return `vec3(${colour.map((part) => part * intensity)}) * max(dot(n, vec3(${toward})), 0.0)`;
}).join(' + ');

const VERTEX = `#version 300 es
uniform mat4 toClip;
uniform mat3 toEye;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
out vec3 eyeNormal;
void main() {
  gl_Position = toClip * vec4(position, 1);
  eyeNormal = toEye * normal;
}`;

export const LIT = `#version 300 es
precision highp float;
in vec3 eyeNormal;
out vec4 colour;
void main() {
  float size = length(eyeNormal);
  vec3 n = size > 0.0 ? eyeNormal / (gl_FrontFacing ? size : -size) : vec3(0, 0, 1);
  colour = vec4(${DIFFUSE}, 1);
}`;

// WebGL cannot read a depth buffer, nor draw to floats without an extension.
export const DEPTH_BITS = `#version 300 es
precision highp float;
precision highp int;
out uint bits;
void main() {
  bits = floatBitsToUint(gl_FragCoord.z);
}`;

/** @type {(gl: WebGL2RenderingContext, fragment: string) => WebGLProgram} */
export function programOf(gl, fragment) {
  const program = /** @type {WebGLProgram} */ (gl.createProgram());
  for (const [type, source] of /** @type {const} */ ([
    [gl.VERTEX_SHADER, VERTEX], [gl.FRAGMENT_SHADER, fragment],
  ])) {
    const shader = /** @type {WebGLShader} */ (gl.createShader(type));
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS) && !gl.isContextLost()) {
    throw new Error(`WebGL refuses the page's shader: ${gl.getProgramInfoLog(program)}`);
  }
  return program;
}
