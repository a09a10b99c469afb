// Draws coloured triangles with their edges in WebGL 2, in a parallel projection that the mouse turns, moves and zooms.
//
// The model lies in a ball of radius 1. The view is of the ball of `radius` around `target`. Edges are not drawn as
// lines: each pixel knows its barycentric coordinates in its triangle, and is darkened where one of them is near 0.

// A position and a colour.
const FLOATS_PER_CORNER = 6;
// Closer than this, f32 coordinates have nothing more to show. Farther, the model is a speck.
const RADIUS_LIMITS = { least: 1e-6, greatest: 10 };
// These two set how quickly the view follows the mouse.
const PIXELS_PER_RADIAN = 150;
const ZOOM_PER_NOTCH = 1.15;
const DOT_PIXELS = 7;

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

const VERTEX_SHADER = `#version 300 es
  layout(location = 0) in vec3 position;
  layout(location = 1) in vec3 colour;
  uniform mat3 turn;
  uniform float dotSize;
  uniform vec3 target, scale;
  out vec3 seen, tint, corner;
  void main() {
    seen = (position - target) * turn;
    tint = colour;
    corner = vec3(equal(ivec3(gl_VertexID % 3), ivec3(0, 1, 2)));
    gl_Position = vec4(seen * scale, 1);
    gl_PointSize = dotSize;
  }`;

const FRAGMENT_SHADER = `#version 300 es
  precision highp float;
  in vec3 seen, tint, corner;
  uniform bool isThin;
  out vec4 pixel;
  void main() {
    // A line or a dot has no normal to light, and no edges.
    if (isThin) {
      pixel = vec4(tint, 1);
      return;
    }
    vec3 normal = normalize(cross(normalize(dFdx(seen)), normalize(dFdy(seen))));
    float light = 0.55 + 0.45 * abs(dot(normal, vec3(0.27, 0.45, 0.85)));
    vec3 perPixel = fwidth(corner), gaps = corner / max(perPixel, 1e-9);
    // Edges fade out on triangles of a few pixels, which would otherwise be all edge.
    float strength = 0.6 * smoothstep(2.0, 12.0, 1.0 / min(perPixel.x, min(perPixel.y, perPixel.z)));
    float edge = 1.0 - smoothstep(0.0, 1.1, min(gaps.x, min(gaps.y, gaps.z)));
    pixel = vec4(tint * light * (1.0 - strength * edge), 1);
  }`;

class Viewer {
  constructor(canvas, gl) {
    Object.assign(this, { canvas, gl, program: gl.createProgram(), counts: [0, 0, 0, 0] });
    this.compileShaders();
    this.describeCorners();
    gl.enable(gl.DEPTH_TEST);
    gl.clearColor(1, 1, 1, 1);
    this.reset();
    this.followMouse();
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  compileShaders() {
    const { gl, program } = this;
    for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    gl.useProgram(program);
  }

  // Tells WebGL where in the one buffer each corner has its position and its colour.
  describeCorners() {
    const { gl } = this;
    const bytes = Float32Array.BYTES_PER_ELEMENT;
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    for (const attribute of [0, 1]) {
      gl.enableVertexAttribArray(attribute);
      gl.vertexAttribPointer(attribute, 3, gl.FLOAT, false, FLOATS_PER_CORNER * bytes, 3 * attribute * bytes);
    }
  }

  followMouse() {
    const { canvas } = this;
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
    canvas.onpointermove = (event) => {
      if (event.buttons) this.drag(event);
    };
    canvas.addEventListener("wheel", (event) => this.zoom(event), { passive: false });
  }

  // From above and askew, so that three sides of a box show.
  reset() {
    Object.assign(this, { azimuth: -0.9, elevation: 0.5, target: [0, 0, 0], radius: 1 });
  }

  // The directions to the right, up and to the eye. The z axis is upright.
  axes() {
    const [c, s] = [Math.cos(this.azimuth), Math.sin(this.azimuth)];
    const [level, rise] = [Math.cos(this.elevation), Math.sin(this.elevation)];
    return [[-s, c, 0], [-c * rise, -s * rise, level], [c * level, s * level, rise]];
  }

  drag({ movementX, movementY, shiftKey, buttons }) {
    if (shiftKey || buttons > 1) {
      const [right, up] = this.axes();
      const step = (2 * this.radius) / this.canvas.clientHeight;
      this.target = this.target.map((value, axis) => value + step * (up[axis] * movementY - right[axis] * movementX));
    } else {
      this.azimuth -= movementX / PIXELS_PER_RADIAN;
      this.elevation = clamp(this.elevation + movementY / PIXELS_PER_RADIAN, -Math.PI / 2, Math.PI / 2);
    }
    this.draw();
  }

  zoom(event) {
    event.preventDefault();
    const wanted = this.radius * ZOOM_PER_NOTCH ** Math.sign(event.deltaY);
    this.radius = clamp(wanted, RADIUS_LIMITS.least, RADIUS_LIMITS.greatest);
    this.draw();
  }

  // `corners` holds a position and a colour for each corner. `counts` says how many of them are those of triangles, and
  // then of the triangles, the lines and the dots that show through these.
  show(corners, counts) {
    this.gl.bufferData(this.gl.ARRAY_BUFFER, corners, this.gl.DYNAMIC_DRAW);
    this.counts = counts;
    this.draw();
  }

  draw() {
    const { canvas, gl } = this;
    const width = Math.round(canvas.clientWidth * devicePixelRatio);
    const height = Math.round(canvas.clientHeight * devicePixelRatio);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const uniform = (name) => gl.getUniformLocation(this.program, name);
    // No part of the model is this far from the target, so none is clipped.
    const depth = 1.01 + Math.hypot(...this.target);
    gl.viewport(0, 0, width, height);
    gl.uniformMatrix3fv(uniform("turn"), false, this.axes().flat());
    gl.uniform3fv(uniform("target"), this.target);
    gl.uniform3f(uniform("scale"), height / width / this.radius, 1 / this.radius, -1 / depth);
    gl.uniform1f(uniform("dotSize"), DOT_PIXELS * devicePixelRatio);
    gl.clear(gl.COLOR_BUFFER_BIT);
    let first = 0;
    [gl.TRIANGLES, gl.TRIANGLES, gl.LINES, gl.POINTS].forEach((mode, layer) => {
      gl.clear(gl.DEPTH_BUFFER_BIT);
      gl.uniform1i(uniform("isThin"), mode !== gl.TRIANGLES);
      gl.drawArrays(mode, first, this.counts[layer]);
      first += this.counts[layer];
    });
  }
}

