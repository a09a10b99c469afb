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

function format(value, digits = 4) {
  if (value === null || value === undefined || Number.isNaN(value)) return "";
  if (Array.isArray(value)) return `(${value.map((item) => format(item, digits)).join(", ")})`;
  if (typeof value !== "number") return value;
  const size = Math.abs(value);
  if (size >= 1e9 || (size < 1e-3 && size > 0)) return Number(value.toPrecision(digits)).toExponential();
  return size >= 1000 ? Math.round(value).toLocaleString("en") : String(Number(value.toPrecision(digits)));
}

function tableRow(values) {
  const cell = (value) => html("td", typeof value === "string" ? { class: "text", title: value } : {}, [format(value)]);
  return html("tr", {}, values.map(cell));
}

function table(headings, rows) {
  const heading = (text, index) => html("th", rows.some((row) => typeof row[index] === "string") ? { class: "text" } : {}, [text]);
  return html("table", {}, [html("tr", {}, headings.map(heading)), ...rows.map(tableRow)]);
}

const card = ([label, value]) => html("div", { class: "card" }, [html("b", {}, [format(value)]), html("span", {}, [label])]);
const note = (text) => html("p", { class: "note" }, [text]);

// A plot whose marks and ticks are placed from 0 to 1 on each axis. A tick is a place and a label.
function plot(caption, width, height, xTicks, yTicks, marks) {
  const x = (place) => 52 + place * (width - 74);
  const y = (place) => height - 22 - place * (height - 32);
  const axes = [
    ...yTicks.map(([place]) => svg("line", { x1: x(0), x2: x(1), y1: y(place), y2: y(place) })),
    ...yTicks.map(([place, label]) => svg("text", { x: x(0) - 5, y: y(place) + 4, "text-anchor": "end" }, [label])),
    ...xTicks.map(([place, label]) => svg("text", { x: x(place), y: height - 6, "text-anchor": "middle" }, [label])),
  ];
  const drawing = svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": caption }, axes.concat(marks(x, y)));
  return html("figure", {}, [html("figcaption", {}, [caption]), drawing]);
}

// Bars of equal width, as percentages of all the values.
function histogram(caption, { bounds, counts }) {
  const total = counts.reduce((sum, count) => sum + count, 0) || 1;
  const shares = counts.map((count) => (100 * count) / total);
  const top = [2, 4, 6, 10, 20, 30, 40, 60, 80, 100].find((share) => share >= Math.max(...shares));
  const bins = counts.length;
  const stride = bins / ([4, 5, 3].find((parts) => bins % parts === 0) ?? bins / Math.ceil(bins / 4));
  const xTicks = bounds.map((bound, bin) => [bin / bins, format(bound, bound >= 10 ? 5 : 3)]).filter((_, bin) => bin % Math.round(stride) === 0);
  const yTicks = [0, 0.5, 1].map((place) => [place, `${place * top} %`]);
  return plot(caption, 300, 170, xTicks, yTicks, (x, y) =>
    shares.map((share, bin) => {
      const height = share > 0 ? Math.max(y(0) - y(share / top), 1) : 0;
      const box = { x: x(bin / bins), y: y(0) - height, width: 0.88 * (x(1 / bins) - x(0)), height };
      const tip = `${format(bounds[bin])} to ${format(bounds[bin + 1])}: ${format(counts[bin])} (${format(share, 3)} %)`;
      return svg("rect", { class: "mark", ...box }, [svg("title", {}, [tip])]);
    }),
  );
}

