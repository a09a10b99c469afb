// What both pages are built from. Text only ever enters the document as text nodes.

const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children) element.append(child);
  return element;
}
const html = (tag, attributes = {}, children = []) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, children = []) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// A value as the text of a cell or a label.
function format(value, digits = 4) {
  if (value === null || value === undefined || Number.isNaN(value)) return "";
  if (Array.isArray(value)) return `(${value.map((item) => format(item, digits)).join(", ")})`;
  if (typeof value !== "number") return value;
  // An angle just under 180° gets the digits that tell it from a flat one.
  if (value < 180 && Number(value.toPrecision(digits)) === 180) return format(value, digits + 1);
  const size = Math.abs(value);
  if (size >= 1e9 || (size < 1e-3 && size > 0)) return Number(value.toPrecision(digits)).toExponential();
  return size >= 1000 ? Math.round(value).toLocaleString("en") : String(Number(value.toPrecision(digits)));
}

function tableRow(values) {
  const cell = (value) => html("td", typeof value === "string" ? { class: "text", title: value } : {}, [format(value)]);
  return html("tr", {}, values.map(cell));
}

// A column with text in it is set to the left, and one of numbers to the right.
function table(headings, rows) {
  const hasText = (column) => rows.some((row) => typeof row[column] === "string");
  const heading = (text, column) => html("th", hasText(column) ? { class: "text" } : {}, [text]);
  return html("table", {}, [html("tr", {}, headings.map(heading)), ...rows.map(tableRow)]);
}

const card = ([label, value]) =>
  html("div", { class: "card" }, [html("b", {}, [format(value)]), html("span", {}, [label])]);
const note = (text) => html("p", { class: "note" }, [text]);

// The room around a plot for the labels of its ticks, in the units of its drawing.
const MARGIN = { left: 52, right: 22, top: 10, bottom: 22 };

// A plot whose marks and ticks are placed from 0 to 1 on each axis. A tick is a place and a label.
// `marks` gets the two functions that turn such places into coordinates, and returns what to draw.
function plot(caption, width, height, xTicks, yTicks, marks) {
  const x = (place) => MARGIN.left + place * (width - MARGIN.left - MARGIN.right);
  const y = (place) => height - MARGIN.bottom - place * (height - MARGIN.bottom - MARGIN.top);
  const axes = [
    ...yTicks.map(([place]) => svg("line", { x1: x(0), x2: x(1), y1: y(place), y2: y(place) })),
    ...yTicks.map(([place, label]) => svg("text", { x: x(0) - 5, y: y(place) + 4, "text-anchor": "end" }, [label])),
    ...xTicks.map(([place, label]) => svg("text", { x: x(place), y: height - 6, "text-anchor": "middle" }, [label])),
  ];
  const frame = { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": caption };
  return html("figure", {}, [html("figcaption", {}, [caption]), svg("svg", frame, axes.concat(marks(x, y)))]);
}

// The percentages at which a histogram's axis may end. Half of each is whole too, for the middle tick.
const AXIS_ENDS = [2, 4, 6, 10, 20, 30, 40, 60, 80, 100];
// The share of its bin that a bar fills, so that neighbours stand apart.
const BAR_WIDTH = 0.88;

// About five of the bounds, evenly spaced, with the last among them if the bins allow that.
function boundTicks(bounds) {
  const bins = bounds.length - 1;
  const parts = [4, 5, 3].find((parts) => bins % parts === 0);
  const stride = parts ? bins / parts : Math.ceil(bins / 4);
  const ticks = bounds.map((bound, bin) => [bin / bins, format(bound, bound >= 10 ? 5 : 3)]);
  return ticks.filter((_, bin) => bin % stride === 0);
}

// Bars of equal width, as percentages of all the values.
function histogram(caption, { bounds, counts }) {
  const total = counts.reduce((sum, count) => sum + count, 0) || 1;
  const shares = counts.map((count) => (100 * count) / total);
  const top = AXIS_ENDS.find((end) => end >= Math.max(...shares));
  const bins = counts.length;
  const yTicks = [0, 0.5, 1].map((place) => [place, `${place * top} %`]);
  return plot(caption, 300, 170, boundTicks(bounds), yTicks, (x, y) =>
    shares.map((share, bin) => {
      // One bad element in a million must still show.
      const height = share > 0 ? Math.max(y(0) - y(share / top), 1) : 0;
      const box = { x: x(bin / bins), y: y(0) - height, width: BAR_WIDTH * (x(1 / bins) - x(0)), height };
      const range = `${format(bounds[bin])} to ${format(bounds[bin + 1])}`;
      const tip = `${range}: ${format(counts[bin])} (${format(share, 3)} %)`;
      return svg("rect", { class: "mark", ...box }, [svg("title", {}, [tip])]);
    }),
  );
}
