"use strict";
// The page's parts: words, figures, tables and charts. report.js makes its sections of them.
const data = JSON.parse(document.getElementById("data").textContent);
const word = (key, values = {}) => data.words[key].replace(/{(\w+)}/g, (_, name) => values[name]);
const byId = (id) => document.getElementById(id);
const sum = (values) => values.flat(Infinity).reduce((a, b) => a + b, 0);
const number = (value, digits = 0, signDisplay = "negative") =>
  value?.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay }) ?? "–";
const signed = (value, digits = 1) => number(value, digits, "exceptZero");
// The charts read a few HTML tags in their labels, and a user's text must stay text.
const asText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

const BLUE = "#3d6fb4", RED = "#d1605e", GREY = "#9aa5b4", INK = "#1c2430";
const DASHES = { solid: "solid", dash: "dashed", dot: "dotted" };
const [PER_UNIT, UNIT] = document.documentElement.lang === "ja" ? [1e4, "in_ten_thousands"] : [1, "in_persons"];
let isPrinting = false;

function element(tag, text, parent) {
  const made = document.createElement(tag);
  made.textContent = text;
  parent.append(made);
  return made;
}

// A row is its name, and then its cells. The row named `chosen` stands out.
function drawTable(frame, caption, heads, rows, chosen) {
  frame.replaceChildren();
  frame.tabIndex = 0; // so that the keyboard reaches it, and scrolls it
  const table = element("table", "", frame), top = table.createTHead().insertRow(), body = table.createTBody();
  table.createCaption().textContent = caption;
  for (const head of heads) element("th", head, top).scope = "col";
  for (const [name, ...cells] of rows) {
    const row = body.insertRow();
    row.classList.toggle("chosen", name === chosen);
    element("th", name, row).scope = "row";
    for (const cell of cells) element("td", cell, row);
  }
}

// Plotly's own legend cuts long names short, and covers a narrow chart. This one wraps.
function drawLegend(list, traces) {
  list.replaceChildren();
  for (const { name, mode, line, marker, fillcolor } of traces) {
    const entry = element("li", "", list), key = element("i", "", entry).style;
    if (mode === "lines" && !fillcolor) key.borderTop = `${line.width ?? 2}px ${DASHES[line.dash ?? "solid"]} ${line.color}`;
    else Object.assign(key, { height: "11px", background: fillcolor ?? marker.color });
    if (mode === "markers") Object.assign(key, { width: "7px", height: "7px", borderRadius: "50%" });
    entry.append(name);
  }
}

// Draws into the element `id`, with a legend and a table of its figures. The table is folded, unless
// the page has a place for it, `id-figures`. Besides Plotly's own keys, a trace may have a `layer`
// (the highest is on top), and `columns` for the table: each a name, its labels and its values.
function chart(id, traces, layout = {}, { digits = 2, unit = "" } = {}) {
  const plot = byId(id);
  if (!plot.nextElementSibling?.matches(".legend")) {
    const fold = `<details class="figures"><summary>${word("show_figures")}</summary><div class="scroll" id="${id}-figures"></div></details>`;
    plot.insertAdjacentHTML("afterend", `<ul class="legend"></ul>${byId(`${id}-figures`) ? "" : fold}`);
  }
  // No script can measure the paper. So a chart is drawn for a column of A4, and scaled to what it gets.
  const isTall = plot.matches(".tall");
  const [width, height] = isPrinting ? [plot.closest("#backtest") ? 900 : 400, isTall ? 400 : 200] : [plot.clientWidth, isTall ? 520 : 320];
  const usual = {
    width,
    height,
    margin: { l: 20, r: 20, t: 10, b: 30 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 12 },
    showlegend: false,
    hoverlabel: { namelength: -1 },
    xaxis: { automargin: true, fixedrange: true, ...layout.xaxis },
    yaxis: { automargin: true, fixedrange: true, ...layout.yaxis },
  };
  const drawn = traces.map((trace) => ({ ...trace, name: asText(trace.name) })).sort((a, b) => (a.layer ?? 0) - (b.layer ?? 0));
  Plotly.react(plot, drawn, { ...layout, ...usual }, { displayModeBar: false });
  plot.querySelector("svg").setAttribute("viewBox", `0 0 ${width} ${height}`);
  drawLegend(plot.nextElementSibling, traces);

  const columns = traces.flatMap((trace) => trace.columns ?? [[trace.name, trace.x, trace.y]]);
  const labels = [...new Set(columns.flatMap(([, own]) => own))];
  if (labels.every(Number.isFinite)) labels.sort((a, b) => a - b);
  const rows = labels.map((label) => [label, ...columns.map(([, own, values]) => number(values[own.indexOf(label)], digits))]);
  drawTable(byId(`${id}-figures`), unit, ["", ...columns.map(([name]) => name)], rows);
}

function chartOfPercent(id, traces, layout = {}, digits = 1) {
  chart(id, traces, { ...layout, yaxis: { ticksuffix: "%", ...layout.yaxis } }, { digits, unit: word("in_percent") });
}

// The axis is in the language's unit. The pointer and the table show persons: `customdata`, if a trace has it.
function chartOfPeople(id, traces, layout = {}) {
  const [axis, other] = traces[0].orientation === "h" ? "xy" : "yx";
  const scaled = traces.map((trace) => ({
    customdata: trace[axis],
    columns: [[trace.name, trace[other], trace.customdata ?? trace[axis]]],
    ...trace,
    [axis]: trace[axis].map((count) => (count === null ? null : count / PER_UNIT)),
    hovertemplate: `%{${other}}: %{customdata:,.0f}`,
  }));
  if (!byId(id).previousElementSibling.matches(".unit")) byId(id).insertAdjacentHTML("beforebegin", `<p class="unit">${word(UNIT)}</p>`);
  const axes = { [`${axis}axis`]: { tickformat: ",~f", ...layout[`${axis}axis`] } };
  chart(id, scaled, { ...layout, ...axes }, { digits: 0, unit: word("in_persons") });
}

function line(series, name, color, more = {}) {
  return series ? [{ x: series[0], y: series[1], name, mode: "lines", line: { color }, ...more }] : [];
}

function dots(series, name, color) {
  return line(series, name, color, { mode: "markers", marker: { color, size: 6 }, layer: 2 });
}

// A fan is the projection, and then its ends from the lowest to the highest.
function bands(years, fan) {
  if (!fan) return [];
  return [["range_95", fan[1], fan[4], "#3d6fb42b"], ["range_80", fan[2], fan[3], "#3d6fb455"]].flatMap(
    ([key, lower, upper, fillcolor]) => {
      const known = (values) => values.filter((_, y) => lower[y] !== null);
      const outline = [[...known(years), ...known(years).reverse()], [...known(lower), ...known(upper).reverse()]];
      const columns = [[`${word(key)} ${word("lower")}`, years, lower], [`${word(key)} ${word("upper")}`, years, upper]];
      const shade = { fill: "toself", fillcolor, line: { width: 0 }, hoveron: "points", layer: -1, columns };
      return outline[0].length ? line(outline, word(key), BLUE, shade) : [];
    },
  );
}
