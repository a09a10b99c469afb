// The page about one mesh. Its data are a `title`, the JSON `report`, the `causes` of the worst elements in words, and
// the `scene`.

const { report } = data;
const { quality } = report;
// From 0° to 60°: red, orange, pale yellow, light blue, blue.
const QUALITY_COLOURS = [[0.8, 0.1, 0.1], [0.98, 0.55, 0.25], [0.99, 0.93, 0.65], [0.6, 0.8, 0.9], [0.25, 0.5, 0.8]];
const DEGREES_PER_COLOUR = 15;
const NO_PATCH = [0.85, 0.85, 0.85];
const HIGHLIGHT = [1, 0.1, 0.8];
const INK = [0.05, 0.05, 0.1];
// A jump to an element shows this many times its size, so that its neighbours are seen too.
const SURROUNDINGS = 3;

const css = (colour) => `rgb(${colour.map((value) => Math.round(255 * value)).join(" ")})`;

function qualityColour(degrees) {
  // Stopping just short of the last colour leaves one to blend towards.
  const place = Math.min(degrees / DEGREES_PER_COLOUR, 3.999);
  const [from, to] = QUALITY_COLOURS.slice(Math.floor(place));
  return from.map((value, channel) => value + (to[channel] - value) * (place % 1));
}

// Red, green and blue are waves a third of a turn apart. Groups are a golden angle apart, so no hue comes twice.
function groupColour(index) {
  const [goldenAngle, thirdOfATurn, firstHue] = [2.39996, 2.0944, 2.4];
  return [0, 1, 2].map((channel) => 0.66 + 0.3 * Math.cos(goldenAngle * index + thirdOfATurn * channel + firstHue));
}

function swatch(index) {
  const element = html("span", {}, ["■"]);
  element.style.color = css(groupColour(index));
  return element;
}

function showFigures() {
  document.title = byId("title").textContent = data.title;
  byId("notes").append(...report.warnings.map(note));
  const range = ({ min, max }) => `${format(min, 3)}° to ${format(max)}°`;
  const figures = [
    ["tetrahedra", quality.tetrahedra],
    ["vertices", quality.vertices],
    ["dihedral angles", range(quality.dihedral_angles)],
    ["face angles", range(quality.face_angles)],
    ["poor: outside 10° to 170°", `${format(quality.poor_percent, 3)} %`],
    ["volume", quality.volume],
  ];
  if (quality.curved) figures.push(["least scaled Jacobian", format(quality.curved.min_scaled_jacobian, 3)]);
  byId("cards").append(...figures.map(card));
  byId("histograms").append(
    histogram("dihedral angles", quality.dihedral_angles.histogram),
    histogram("face angles", quality.face_angles.histogram),
    histogram("radius ratio (1 is regular)", quality.radius_ratios),
    histogram("edge length", quality.edge_lengths),
  );
}

function showStages() {
  const stages = [
    ["After refinement", report.quality_after_refinement],
    ["After the CDT", report.quality_after_cdt],
    ["Final", quality],
  ];
  const angles = ({ min, max, mean_min, mean_max }) => [min, max, mean_min, mean_max];
  const headings = (kind) => [`${kind}: min`, "max", "mean min", "mean max"];
  const row = ([name, { tetrahedra, poor_percent, face_angles, dihedral_angles }]) =>
    [name, tetrahedra, poor_percent, ...angles(face_angles), ...angles(dihedral_angles)];
  const rows = stages.filter(([, figures]) => figures).map(row);
  byId("stages").append(table(["", "tetrahedra", "poor %", ...headings("face angle"), ...headings("dihedral")], rows));
}

function showWork() {
  const share = (kind) => [`of the area ${kind}`, `${format(report.coverage[`${kind}_percent`], 3)} %`];
  const { changes } = report;
  const shares = changes
    ? [["tetrahedra given", String(changes.given_tetrahedra)], ["of them unchanged", String(changes.unchanged_tetrahedra)]]
    : ["refined", "chamfered", "filtered"].map(share);
  // Reports of earlier releases lack these.
  const { refined_volume_percent, cut_percent, unfit_cuts } = report.coverage;
  if (refined_volume_percent != null) shares.push(["of the volume refined", `${format(refined_volume_percent, 3)} %`]);
  if (cut_percent != null) shares.push(["of the acute features cut", `${format(cut_percent, 3)} %`]);
  if (unfit_cuts) shares.push(["cuts did not fit", String(unfit_cuts)]);
  if (report.remeshing) shares.unshift(["from the input, at most", format(report.remeshing.distance, 3)]);
  if (report.curving) shares.push(["edges left straight", String(report.curving.straight_edges)]);
  const times = report.seconds.map(([stage, seconds]) => [stage, `${seconds.toFixed(3)} s`]);
  byId("work").append(...[...shares, ...times].map(card));
}

function showGroups() {
  const regionRow = ({ tag, name, tetrahedra, volume }, index) => [swatch(index), tag, name, tetrahedra, volume];
  byId("regions").append(table(["", "tag", "name", "tetrahedra", "volume"], quality.regions.map(regionRow)));

  // Rounding noise in a coordinate would only distract.
  const tidy = (vector, noise) => vector.map((value) => (Math.abs(value) < noise ? 0 : value));
  const heirs = new Map((report.joined_faces ?? []).map(({ face, patch }) => [face, `${face}, joined to ${patch}`]));
  const patchRow = ({ tag, name, triangles, area, centroid, normal }, index) =>
    [swatch(index), tag, heirs.get(name) ?? name, triangles, area, tidy(centroid, 1e-9 * Math.sqrt(area)), tidy(normal, 1e-6)];
  const headings = ["", "tag", "name", "triangles", "area", "centroid", "mean normal"];
  byId("patches").append(table(headings, quality.patches.map(patchRow)));
}

// Fills the table of a section that only some meshes need.
function showIfAny(id, headings, rows) {
  byId(id).append(table(headings, rows));
  byId(id).parentElement.hidden = rows.length === 0;
}

function showInterfacesAndSets() {
  const interfaces = quality.interfaces.map(({ regions, triangles, area }) => [...regions, triangles, area]);
  showIfAny("interfaces", ["region", "touches", "triangles", "area"], interfaces);
  const lines = quality.line_sets.map(({ tag, name, edges, length }) => [tag, name, null, edges, length]);
  const points = quality.point_sets.map(({ tag, name, vertices }) => [tag, name, vertices, null, null]);
  showIfAny("sets", ["tag", "name", "points", "edges", "length"], [...lines, ...points]);
}

// Adds a checkbox that shows the region, and returns it.
function addRegionSwitch({ name }, index) {
  const box = html("input", { type: "checkbox", checked: "" });
  byId("shown").append(html("label", {}, [box, swatch(index), ` ${name}`]));
  return box;
}

// `jump` gets the index in the scene of the tetrahedron to look at. It is null if there is no view.
function showWorst(jump) {
  const row = ({ tetrahedron, min_dihedral, max_dihedral, min_face_angle, radius_ratio, position }, rank) => {
    const button = html("button", jump ? {} : { disabled: "" }, ["Show"]);
    button.onclick = () => jump(data.scene.worst[rank]);
    const cause = data.causes[rank] ?? "";
    return [button, tetrahedron, min_dihedral, max_dihedral, min_face_angle, radius_ratio, position, cause];
  };
  const headings = ["", "index", "min dihedral", "max dihedral", "min face angle", "radius ratio", "position", "cause"];
  byId("worst").append(table(headings, quality.worst.map(row)));
}

// Shows the scene in the viewer as the controls ask: coloured, cut open, without some regions, and perhaps with one
// tetrahedron marked.
class Cutaway {
  constructor(viewer, scene) {
    Object.assign(this, { viewer, scene, marked: null });
    this.extents = [0, 1, 2].map((axis) => scene.extent(axis));
    this.switches = quality.regions.map(addRegionSwitch);
    byId("embedded").parentElement.hidden = scene.sheetSides.length + scene.lines.length + scene.dots.length === 0;
    const controls = ["colour", "axis", "cut", "flip", "embedded"].map(byId).concat(this.switches);
    for (const control of controls) control.oninput = () => this.update();
    byId("reset").onclick = () => this.reset();
    this.update();
  }

  // The way the cutting plane faces, and where it is with the slider at 0 and at 1.
  track() {
    const axis = Number(byId("axis").value);
    const [low, high] = this.extents[axis];
    return byId("flip").checked ? { axis, sign: -1, from: high, to: low } : { axis, sign: 1, from: low, to: high };
  }

  // The function that gives a side its colour.
  paint() {
    const { angles, sidePatches, regions } = this.scene;
    const paints = {
      quality: (side) => qualityColour(angles[side >> 2]),
      patch: (side) => (sidePatches[side] < 0 ? NO_PATCH : groupColour(sidePatches[side])),
      region: (side) => groupColour(regions[side >> 2]),
    };
    return paints[byId("colour").value];
  }

  update() {
    const { axis, sign, from, to } = this.track();
    const share = Number(byId("cut").value);
    // At the slider's end, rounding must not cut off the last tetrahedron.
    const place = share < 1 ? from + share * (to - from) : to;
    const withEmbedded = byId("embedded").checked;
    const visible = this.scene.visibleSides(axis, sign, place, this.switches.map((box) => box.checked), withEmbedded);
    const [lines, dots] = withEmbedded ? [this.scene.lines, this.scene.dots] : [[], []];
    const marked = this.marked === null ? [] : [0, 1, 2, 3].map((corner) => 4 * this.marked + corner);
    const counts = [3 * visible.length, 3 * marked.length, lines.length, dots.length];
    this.viewer.show(this.corners(visible, marked, [...lines, ...dots]), counts);
    byId("scale").hidden = byId("colour").value !== "quality";
    byId("drawn").textContent = `${format(visible.length)} faces are drawn.`;
  }

  // The viewer's buffer for two lists of sides, and then the vertices of lines and dots.
  corners(visible, marked, inked) {
    const corners = new Float32Array(FLOATS_PER_CORNER * (3 * (visible.length + marked.length) + inked.length));
    let filledTo = 0;
    const addVertex = (vertex, colour) => {
      corners.set(this.scene.point(vertex), filledTo);
      corners.set(colour, filledTo + 3);
      filledTo += FLOATS_PER_CORNER;
    };
    const add = (side, colour) => {
      for (let corner = 0; corner < 3; corner++) addVertex(this.scene.vertex(side, corner), colour);
    };
    const paint = this.paint();
    for (const side of visible) add(side, paint(side));
    for (const side of marked) add(side, HIGHLIGHT);
    for (const vertex of inked) addVertex(vertex, INK);
    return corners;
  }

  reset() {
    this.marked = null;
    byId("cut").value = 1;
    for (const box of [byId("embedded"), ...this.switches]) box.checked = true;
    this.viewer.reset();
    this.update();
  }

  jumpTo(tetrahedron) {
    const { centre, radius } = this.scene.ball(tetrahedron);
    this.marked = tetrahedron;
    this.viewer.target = centre;
    this.viewer.radius = clamp(SURROUNDINGS * radius, RADIUS_LIMITS.least, 1);
    this.cutOpenAt(centre);
    this.update();
    this.viewer.canvas.scrollIntoView({ block: "nearest" });
  }

  // Sets the controls to cut away what lies between the eye and a point, along the axis nearest the line of sight.
  cutOpenAt(point) {
    const [, , toEye] = this.viewer.axes();
    const sizes = toEye.map(Math.abs);
    const axis = sizes.indexOf(Math.max(...sizes));
    byId("axis").value = axis;
    byId("flip").checked = toEye[axis] < 0;
    const { from, to } = this.track();
    byId("cut").value = from === to ? 1 : (point[axis] - from) / (to - from);
  }
}

showFigures();
showStages();
showWork();
showGroups();
showInterfacesAndSets();
const gradient = `linear-gradient(to right, ${QUALITY_COLOURS.map(css).join(", ")})`;
byId("scale").firstElementChild.style.background = gradient;
const context = byId("view").getContext("webgl2", { preserveDrawingBuffer: true });
if (context) {
  const scene = new Scene(data.scene);
  if (scene.angles.length < quality.tetrahedra) {
    const text = "The mesh is large, so the view holds only the tetrahedra at the surface and the poor ones.";
    byId("notes").append(note(text));
  }
  const cutaway = new Cutaway(new Viewer(byId("view"), context), scene);
  showWorst((tetrahedron) => cutaway.jumpTo(tetrahedron));
} else {
  byId("view").replaceWith(note("This browser has no WebGL 2, which the view of the mesh needs."));
  showWorst(null);
}
