// The page about a batch. Its data are the `columns` and `rows` of results.csv, and `notes`.

// Only one page of rows is in the document at a time, which keeps the table quick however long it is.
const PAGE_ROWS = 100;
const MAIN_COLUMNS = [
  "model", "status", "input_triangles", "tets", "poor_percent", "min_dihedral", "seconds", "peak_mb", "message",
];
const ANGLE_BINS = 12;
// Round widths for those bins, in degrees. The last spans all angles.
const BIN_WIDTHS = [0.25, 0.5, 1, 2, 2.5, 5, 10, 15];

const models = data.rows.map((row) => Object.fromEntries(data.columns.map((name, index) => [name, row[index]])));
const meshed = models.filter((model) => model.status === "ok");
const column = (name) => meshed.map((model) => model[name]).filter((value) => typeof value === "number");
const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (values) => sum(values) / values.length;
// `Math.min(...values)` would overflow the stack on a large batch.
const least = (values) => (values.length ? values.reduce((a, b) => Math.min(a, b)) : null);
const greatest = (values) => (values.length ? values.reduce((a, b) => Math.max(a, b)) : null);

function showCounts() {
  // Rounded down, so that one failure in many never shows as 100 %.
  const rate = models.length ? `${Math.floor((1e4 * meshed.length) / models.length) / 100} %` : "–";
  const count = (status) => [status, models.filter((model) => model.status === status).length];
  const counts = ["ok", "invalid", "limit", "failed"].map(count);
  const totals = [["tetrahedra", sum(column("tets"))], ["seconds", sum(models.map((model) => model.seconds))]];
  const sound = ["with no poor element", column("poor_percent").filter((percent) => percent === 0).length];
  byId("cards").append(...[["meshed", rate], ["models", models.length], ...counts, sound, ...totals].map(card));
  byId("notes").append(...data.notes.map(note));
}

// Each figure is that of a model: the one at this share of the way from the worst to the best.
function showSpread() {
  const shares = { Worst: 0, "5 %": 0.05, "25 %": 0.25, Median: 0.5, "75 %": 0.75, Best: 1 };
  const row = ([label, name]) => {
    const sorted = column(name).sort((a, b) => a - b);
    return [label, ...Object.values(shares).map((share) => sorted[Math.floor(share * (sorted.length - 1))] ?? null)];
  };
  const angles = [["Smallest dihedral angle", "min_dihedral"], ["Smallest face angle", "min_face_angle"]];
  byId("spread").append(table(["", ...Object.keys(shares)], angles.map(row)));
}

function showAverages() {
  const measures = [
    ["Tetrahedra", "tets"],
    ["Vertices", "vertices"],
    ["Smallest face angle", "min_face_angle"],
    ["Largest face angle", "max_face_angle"],
    ["Smallest dihedral angle", "min_dihedral"],
    ["Largest dihedral angle", "max_dihedral"],
    ["Smallest face angle in any model", "min_face_angle", least],
    ["Poor tetrahedra (%)", "poor_percent"],
  ];
  const prefixes = ["refine_", "cdt_", ""];
  const row = ([label, name, reduce = mean]) => [label, ...prefixes.map((prefix) => reduce(column(prefix + name)))];
  const costs = [
    ["Time (s)", null, null, mean(column("seconds"))],
    ["Memory (MB)", null, null, mean(column("peak_mb"))],
  ];
  byId("averages").append(table(["", "After refinement", "After the CDT", "Final"], [...measures.map(row), ...costs]));
}

// The angles of all the models, over the narrowest round range that holds them.
function angleHistogram([caption, name]) {
  const values = column(name);
  const low = least(values) ?? 0;
  const high = greatest(values) ?? 180;
  const width = BIN_WIDTHS.find((width) => (Math.floor(low / width) + ANGLE_BINS) * width >= high);
  const start = Math.min(Math.floor(low / width) * width, 180 - ANGLE_BINS * width);
  const bounds = Array.from({ length: ANGLE_BINS + 1 }, (_, bin) => start + bin * width);
  const counts = Array(ANGLE_BINS).fill(0);
  for (const value of values) counts[Math.min(Math.floor((value - start) / width), ANGLE_BINS - 1)] += 1;
  return histogram(caption, { bounds, counts });
}

function showAngles() {
  const angles = [
    ["smallest face angle", "min_face_angle"],
    ["largest face angle", "max_face_angle"],
    ["smallest dihedral angle", "min_dihedral"],
    ["largest dihedral angle", "max_dihedral"],
  ];
  byId("extremes").append(...angles.map(angleHistogram));
  byId("means").append(...angles.map(([caption, name]) => angleHistogram([`mean ${caption}`, `mean_${name}`])));
}

// An axis of whole decades that holds the values: its ticks, and the place of a value from 0 to 1.
function logAxis(values) {
  const logs = values.length ? values.map(Math.log10) : [0];
  const low = Math.floor(least(logs));
  const span = Math.max(Math.ceil(greatest(logs)) - low, 1);
  const label = (value) => value.toLocaleString("en", { notation: "compact" });
  const ticks = Array.from({ length: span + 1 }, (_, decade) => [decade / span, label(10 ** (low + decade))]);
  return { ticks, place: (value) => (Math.log10(value) - low) / span };
}

function timePlot([caption, size]) {
  const shown = meshed.filter((model) => model[size] > 0 && model.seconds > 0);
  const [across, up] = [size, "seconds"].map((name) => logAxis(shown.map((model) => model[name])));
  return plot(caption, 560, 260, across.ticks, up.ticks, (x, y) =>
    shown.map((model) => {
      const dot = { class: "mark", cx: x(across.place(model[size])), cy: y(up.place(model.seconds)), r: 2.5 };
      const tip = `${model.model}: ${format(model[size])}, ${format(model.seconds)} s`;
      return svg("circle", dot, [svg("title", {}, [tip])]);
    }),
  );
}

function showTimes() {
  const plots = [["seconds against input triangles", "input_triangles"], ["seconds against tetrahedra", "tets"]];
  byId("times").append(...plots.map(timePlot));
}

// Which rows of the table are shown. The direction is 1 or -1.
const view = { sort: "model", direction: 1, page: 0 };

// Empty cells come last in either direction.
function compare(first, second) {
  const [a, b] = [first[view.sort], second[view.sort]];
  if (a === null || b === null) return (a === null) - (b === null);
  return view.direction * ((a > b) - (a < b));
}

function heading(name) {
  const arrow = view.direction > 0 ? " ▲" : " ▼";
  const button = html("button", {}, [view.sort === name ? name + arrow : name]);
  button.onclick = () => showModels({ sort: name, direction: view.sort === name ? -view.direction : 1, page: 0 });
  return html("th", typeof models[0]?.[name] === "string" ? { class: "text" } : {}, [button]);
}

function passesFilters(model) {
  const status = byId("status").value;
  const hasText = `${model.model}\n${model.message}`.toLowerCase().includes(byId("filter").value.toLowerCase());
  return hasText && (!status || model.status === status);
}

function modelRow(model, names) {
  const row = tableRow(names.map((name) => model[name]));
  if (model.status !== "ok") row.className = "failure";
  return row;
}

// Changes some fields of `view`, and draws the table again.
function showModels(change) {
  Object.assign(view, change);
  const chosen = models.filter(passesFilters).sort(compare);
  const first = view.page * PAGE_ROWS;
  const page = chosen.slice(first, first + PAGE_ROWS);
  const names = byId("all-columns").checked ? data.columns : MAIN_COLUMNS;
  byId("models").replaceChildren(html("tr", {}, names.map(heading)), ...page.map((model) => modelRow(model, names)));
  byId("range").textContent = page.length ? `${first + 1} to ${first + page.length} of ${chosen.length}` : "no models";
  byId("previous").disabled = first === 0;
  byId("next").disabled = first + PAGE_ROWS >= chosen.length;
}

showCounts();
showSpread();
showAverages();
showAngles();
showTimes();
showModels({});
for (const id of ["filter", "status", "all-columns"]) byId(id).oninput = () => showModels({ page: 0 });
byId("previous").onclick = () => showModels({ page: view.page - 1 });
byId("next").onclick = () => showModels({ page: view.page + 1 });
