"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const word = (key) => data.words[key];
const byId = (id) => document.getElementById(id);
const sum = (values) => values.flat(Infinity).reduce((a, b) => a + b, 0);
const number = (value, digits = 0) =>
  value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
const signed = (value) => (value > 0 ? "+" : "") + number(value, 1);
const filled = (key, values) => word(key).replace(/{(\w+)}/g, (_, name) => values[name]);
// The charts read a few HTML tags in their labels, and a user's text must stay text.
const asText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

// Each prefecture's tile, in the order of their codes, as column and row.
const TILES = (
  "13,1 12,2 13,3 13,4 12,3 12,4 12,5 13,6 12,6 11,6 11,7 13,8 12,7 12,8 11,5 10,5 9,5 9,6 11,8 10,6 " +
  "9,7 10,8 9,8 8,9 8,7 7,7 7,8 6,7 8,8 7,9 5,7 4,7 5,8 4,8 3,8 5,11 5,10 4,10 4,11 2,8 1,8 1,9 1,10 " +
  "2,9 2,10 1,11 1,12"
).split(" ");
const STEPS = [-40, -30, -20, -10, -2, 2, 10];
const FILLS = ["#7f2704", "#c24a0a", "#ee8433", "#fdbb7d", "#fee6ce", "#eceff3", "#a9cce6", "#3d7fc0"];
const BLUE = "#3d6fb4", RED = "#d1605e", GREY = "#9aa5b4", INK = "#1c2430";
// Scenarios keep their line whichever is selected. Okabe and Ito's colours suit colour-blind readers.
const COLOURS = [BLUE, "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];
const DASHES = { solid: "solid", dash: "dashed", dot: "dotted" };
const [PER_UNIT, UNIT] = document.documentElement.lang === "ja" ? [1e4, "in_ten_thousands"] : [1, "in_persons"];

function element(tag, text, parent) {
  const made = document.createElement(tag);
  made.textContent = text;
  parent.append(made);
  return made;
}

function paint(target, step) {
  target.style.background = FILLS[step];
  target.style.color = step < 2 || step > 6 ? "white" : INK;
}

// Plotly's own legend cuts long names short, and covers a narrow chart. This one wraps.
function drawLegend(plot, traces) {
  if (!plot.nextElementSibling?.matches(".legend")) plot.insertAdjacentHTML("afterend", '<ul class="legend"></ul>');
  plot.nextElementSibling.replaceChildren();
  for (const { name, mode, line, marker, fillcolor } of traces) {
    const entry = element("li", "", plot.nextElementSibling), key = element("i", "", entry).style;
    if (mode === "lines" && !fillcolor) key.borderTop = `${line.width ?? 2}px ${DASHES[line.dash ?? "solid"]} ${line.color}`;
    else Object.assign(key, { height: "11px", background: fillcolor ?? marker.color });
    if (mode === "markers") Object.assign(key, { width: "7px", height: "7px", borderRadius: "50%" });
    entry.append(name.trim());
  }
}

function chart(id, traces, layout = {}) {
  const usual = {
    margin: { l: 20, r: 20, t: 10, b: 30 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 12 },
    showlegend: false,
    hoverlabel: { namelength: -1 },
    xaxis: { automargin: true, fixedrange: true, ...layout.xaxis },
    yaxis: { automargin: true, fixedrange: true, ...layout.yaxis },
  };
  const named = traces.map((trace) => ({ ...trace, name: asText(trace.name) }));
  Plotly.react(id, named, { ...layout, ...usual }, { displayModeBar: false, responsive: true });
  drawLegend(byId(id), traces);
}

// The axis is in the language's unit, and the pointer shows persons.
function chartOfPeople(id, traces, layout = {}) {
  const [axis, other] = traces[0].orientation === "h" ? "xy" : "yx";
  const scaled = traces.map((trace) => ({
    customdata: trace[axis],
    ...trace,
    [axis]: trace[axis].map((count) => (count === null ? null : count / PER_UNIT)),
    hovertemplate: trace.hoverinfo ? "" : `%{${other}}: %{customdata:,.0f}`,
  }));
  if (!byId(id).previousElementSibling.matches(".unit")) byId(id).insertAdjacentHTML("beforebegin", '<p class="unit"></p>');
  byId(id).previousElementSibling.textContent = word(UNIT);
  chart(id, scaled, { ...layout, [`${axis}axis`]: { tickformat: ",~f", ...layout[`${axis}axis`] } });
}

function line(series, name, color, more = {}) {
  return series ? [{ x: series[0], y: series[1], name, mode: "lines", line: { color }, ...more }] : [];
}

function dots(series, name, color) {
  return line(series, name, color, { mode: "markers", marker: { color, size: 6 } });
}

function drawHeadline({ people, now, base }) {
  const old = sum(people.map((each) => each.map((ages) => ages.filter((_, a) => data.firstAges[a] >= 65))));
  const figures = [
    ["sheet_population", number(now)],
    ["change_since_base", signed(100 * (now / base - 1)) + "%"],
    ["percent_65", number((100 * old) / now, 1)],
  ];
  if (people.length > 1) figures.push(["sheet_foreigners", number(sum(people[1]))]);
  byId("headline").replaceChildren();
  for (const [key, value] of figures) {
    const box = element("div", "", byId("headline"));
    element("span", word(key), box);
    element("b", value, box);
  }
}

function drawMap({ scenario, r, y }) {
  byId("map").replaceChildren();
  data.regions.forEach(([code, name], i) => {
    if (i === 0) return;
    const change = 100 * (sum(scenario.people[i][y]) / sum(scenario.people[i][0]) - 1);
    const short = name.replace(/[都府県]$/, "");
    const tile = element("button", `${short}\n${signed(change)}`, byId("map"));
    tile.style.setProperty("--place", TILES[Number(code) - 1].split(",").reverse().join(" / "));
    tile.title = `${name} ${signed(change)}%`;
    tile.setAttribute("aria-pressed", i === r);
    paint(tile, STEPS.filter((step) => change >= step).length);
    tile.onclick = () => {
      byId("region").value = code;
      draw();
    };
  });
}

function drawPyramid({ scenario, r, people }) {
  const colours = [[BLUE, RED], ["#a9cce6", "#f3bdb4"]];
  const traces = people.flatMap((sexes, n) =>
    sexes.map((ages, s) => ({
      type: "bar",
      orientation: "h",
      y: data.ages,
      x: ages.map((count) => (s ? count : -count)),
      customdata: ages,
      name: `${word(data.nationalities[n])} ${word(["male", "female"][s])}`,
      marker: { color: colours[n][s] },
    })),
  );
  // One scale for all years, so that shrinking shows.
  const bars = scenario.people[r].flatMap((year) =>
    [0, 1].flatMap((s) => data.ages.map((_, a) => sum(year.map((each) => each[s][a])))),
  );
  const reach = Math.max(...bars) / PER_UNIT, unit = Number((reach / 2.2).toPrecision(1));
  const ticks = [-2, -1, 0, 1, 2].map((i) => i * unit);
  const xaxis = { range: [-1.03 * reach, 1.03 * reach], tickvals: ticks, ticktext: ticks.map((t) => Math.abs(t).toLocaleString("en-US", { notation: PER_UNIT > 1 ? "standard" : "compact" })) };
  chartOfPeople("pyramid", traces, { barmode: "relative", bargap: 0.08, xaxis, yaxis: { type: "category" } });
}

// A fan is the projection, and then its ends from the lowest to the highest.
function bands(years, fan) {
  if (!fan) return [];
  return [["range_95", fan[1], fan[4], "#3d6fb42b"], ["range_80", fan[2], fan[3], "#3d6fb455"]].flatMap(
    ([key, lower, upper, fillcolor]) => {
      const known = (values) => values.filter((_, y) => lower[y] !== null);
      const outline = [[...known(years), ...known(years).reverse()], [...known(lower), ...known(upper).reverse()]];
      const shade = { fill: "toself", fillcolor, line: { width: 0 }, hoverinfo: "skip" };
      return outline[0].length ? line(outline, word(key), BLUE, shade) : [];
    },
  );
}

function drawFans({ scenario, r }) {
  const groups = ["0-14", "15-64", "65+", "percent_65+"];
  const shown = groups.filter((group) => scenario.fans[group]?.[r][2].some((end) => end !== null));
  byId("fans").hidden = !shown.length;
  byId("fans-note").textContent = scenario.intervalNote;
  groups.forEach((group, i) => {
    byId(`fan-${i}`).parentNode.hidden = !shown.includes(group);
    byId(`fan-${i}`).parentNode.firstChild.textContent = word(group);
  });
  for (const group of shown) {
    const fan = scenario.fans[group][r];
    const traces = [...bands(scenario.years, fan), ...line([scenario.years, fan[0]], scenario.name, BLUE)];
    const id = `fan-${groups.indexOf(group)}`;
    if (group === "percent_65+") chart(id, traces, { yaxis: { ticksuffix: "%" } });
    else chartOfPeople(id, traces);
  }
}

function drawLeans() {
  data.leans.forEach(({ title, labels, series }, i) => {
    element("h3", title, byId("leans"));
    const frame = Object.assign(element("div", "", byId("leans")), { className: "scroll" });
    Object.assign(element("div", "", frame), { id: `lean-${i}`, className: "chart" }).style.minWidth = `${18 * labels.length}px`;
    const colours = ["#7fb069", BLUE, "#e39b3b", RED];
    const traces = series.map(([name, y], s) => ({ type: "bar", x: labels, y, name, marker: { color: colours[s] } }));
    chart(`lean-${i}`, traces, { xaxis: { type: "category", dtick: 1 }, yaxis: { ticksuffix: "%" } });
  });
}

function drawTrend({ scenario, r, code, year }) {
  const traces = [
    ...bands(scenario.years, scenario.fans.total?.[r]),
    ...data.scenarios.flatMap((each, i) => {
      const color = COLOURS[i % COLOURS.length], dash = Object.keys(DASHES)[Math.floor(i / COLOURS.length) % 3];
      const look = { line: { color, dash, width: each === scenario ? 4 : 2 }, zorder: each === scenario ? 1 : 2 };
      return line([each.years, each.people[r].map(sum)], each.name, color, look);
    }),
    ...dots(data.censuses[code], word("census"), INK),
  ];
  const mark = { type: "line", x0: year, x1: year, yref: "paper", y0: 0, y1: 1, line: { color: GREY, dash: "dot", width: 1 } };
  chartOfPeople("trend", traces, { shapes: [mark] });
  byId("interval-note").textContent = scenario.intervalNote;
}

function drawComponents({ scenario, r }) {
  const colours = { "births": "#7fb069", "deaths": GREY, "net_internal": BLUE, "net_international": "#e39b3b", "adjustment": RED };
  const traces = Object.entries(colours).map(([key, color]) => ({
    type: "bar",
    x: scenario.periods,
    y: scenario.flows[key][r].map((count) => (key === "deaths" ? -count : count)),
    name: word(key),
    marker: { color },
  }));
  chartOfPeople("components", traces, { barmode: "relative", xaxis: { type: "category" } });
}

function drawAssumptions({ scenario, code }) {
  byId("assumptions").replaceChildren();
  for (const [topic, text] of scenario.assumptions) {
    element("dt", topic, byId("assumptions"));
    element("dd", text, byId("assumptions"));
  }
  const both = (key, colour, of = "") => [
    ...dots(data.observed[key][code], `${of} ${word("observed")}`, colour),
    ...line(scenario.indicators[key][code], `${of} ${word("assumed")}`, colour),
  ];
  chart("fertility", both("tfr", BLUE));
  chart("mortality", [...both("male", BLUE, word("male")), ...both("female", RED, word("female"))]);
}

function drawChecks({ scenario, code }) {
  const [years, total, cell] = scenario.adjustment[code];
  const traces = [...line([years, total], word("sheet_population"), BLUE), ...line([years, cell], word("largest_cell"), GREY)];
  chart("adjustment", traces, { yaxis: { tickformat: ".3~f", ticksuffix: "%" } });
  byId("checks").replaceChildren();
  for (const text of scenario.checks) element("li", text, byId("checks"));
}

// A long list of anything but warnings starts folded, so that it does not bury the figures.
function drawCaveats({ scenario }) {
  byId("caveats").replaceChildren();
  for (const [heading, entries] of scenario.caveats) {
    const fold = element("details", "", byId("caveats"));
    fold.open = heading === word("warnings") || entries.length <= 10;
    element("summary", `${heading} (${entries.length})`, fold);
    const list = element("ul", "", fold);
    for (const [name, text] of entries) element("li", name ? `${text} [${name}]` : text, list);
  }
}

function drawWorkbooks({ scenario }) {
  const books = data.workbooks.filter(({ of }) => of === null || of === scenario.folder), list = byId("workbooks").lastChild;
  byId("workbooks").hidden = !books.length;
  list.replaceChildren();
  for (const { text, href } of books) element("a", text, element("li", "", list)).href = href;
}

function drawScale() {
  FILLS.forEach((_, i) => {
    const key = i === 0 ? "scale_below" : i === STEPS.length ? "scale_above" : "scale_between";
    const text = filled(key, { start: STEPS[i - 1], end: STEPS[i] }).replaceAll("-", "−");
    paint(element("span", text, byId("scale")), i);
  });
}

function draw() {
  const scenario = data.scenarios[byId("scenario").selectedIndex];
  const wanted = Number(byId("year").value);
  const year = scenario.years.includes(wanted) ? wanted : scenario.years.at(-1);
  byId("year").replaceChildren(...scenario.years.map((each) => new Option(each, each, false, each === year)));
  const r = byId("region").selectedIndex, y = scenario.years.indexOf(year);
  const [code, name] = data.regions[r], people = scenario.people[r][y];
  const titles = {
    map: `${word("change_since_base")} (%), ${scenario.years[0]}–${year}`,
    pyramid: `${name} ${year}: ${word("pyramid")}`,
    trend: `${name}: ${word("trend")}`,
    fans: `${name}: ${word("title_fans")}`,
    components: `${name}: ${word("components")}`,
    fertility: `${name}: ${word("tfr_vital")}`,
    mortality: `${name}: ${word("life_expectancy")}`,
    adjustment: `${name}: ${word("adjustment_size")}`,
  };
  for (const [id, title] of Object.entries(titles)) byId(`${id}-title`).textContent = title;
  const view = { scenario, r, y, code, year, people, now: sum(people), base: sum(scenario.people[r][0]) };
  for (const part of [drawHeadline, drawCaveats, drawWorkbooks, drawMap, drawPyramid, drawTrend, drawFans, drawComponents, drawAssumptions, drawChecks]) part(view);
}

// Words that are chosen by the data: "japanese", "foreign", "total".
for (const each of document.querySelectorAll("[data-word]")) each.textContent = word(each.dataset.word);
drawScale();
byId("region").append(...data.regions.map(([code, name]) => new Option(name, code)));
byId("scenario").append(...data.scenarios.map(({ name, folder }) => new Option(name, folder)));
for (const id of ["region", "year", "scenario"]) byId(id).onchange = draw;
draw();
drawLeans();
