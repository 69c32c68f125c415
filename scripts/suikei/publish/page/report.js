"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const word = (key) => data.words[key];
const byId = (id) => document.getElementById(id);
const sum = (values) => values.flat(Infinity).reduce((a, b) => a + b, 0);
const number = (value, digits = 0) =>
  value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });
const signed = (value) => (value > 0 ? "+" : "") + number(value, 1);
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

function chart(id, traces, layout = {}) {
  const usual = {
    margin: { l: 20, r: 10, t: 10, b: 30 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 12 },
    legend: layout.legend ?? { orientation: "h", y: -0.14 },
    xaxis: { automargin: true, fixedrange: true, ...layout.xaxis },
    yaxis: { automargin: true, fixedrange: true, ...layout.yaxis },
  };
  Plotly.react(id, traces, { ...layout, ...usual }, { displayModeBar: false, responsive: true });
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
    const short = /^[A-Z]/.test(name) ? name.slice(0, 6) : name.replace(/[都府県]$/, "");
    const tile = element("button", `${short}\n${signed(change)}`, byId("map"));
    [tile.style.gridColumn, tile.style.gridRow] = TILES[Number(code) - 1].split(",");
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
      hovertemplate: "%{y}: %{customdata:,}",
      name: `${word(data.nationalities[n])} ${word(["male", "female"][s])}`,
      marker: { color: colours[n][s] },
    })),
  );
  // One scale for all years, so that shrinking shows.
  const bars = scenario.people[r].flatMap((year) =>
    [0, 1].flatMap((s) => data.ages.map((_, a) => sum(year.map((each) => each[s][a])))),
  );
  const reach = Math.max(...bars), unit = Number((reach / 2.2).toPrecision(1));
  const ticks = [-2, -1, 0, 1, 2].map((i) => i * unit);
  const xaxis = { range: [-1.03 * reach, 1.03 * reach], tickvals: ticks, ticktext: ticks.map((t) => number(Math.abs(t))) };
  chart("pyramid", traces, { barmode: "relative", bargap: 0.08, xaxis, yaxis: { type: "category" } });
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
    byId(`fan-${i}`).previousElementSibling.textContent = word(group);
  });
  for (const group of shown) {
    const fan = scenario.fans[group][r];
    const traces = [...bands(scenario.years, fan), ...line([scenario.years, fan[0]], asText(scenario.name), BLUE)];
    chart(`fan-${groups.indexOf(group)}`, traces, { yaxis: group === "percent_65+" ? { ticksuffix: "%" } : { tickformat: "," } });
  }
}

function drawLeans() {
  data.leans.forEach(({ title, labels, series }, i) => {
    element("h3", title, byId("leans"));
    Object.assign(element("div", "", byId("leans")), { id: `lean-${i}`, className: "chart" });
    const colours = ["#7fb069", BLUE, "#e39b3b", RED];
    const traces = series.map(([name, y], s) => ({ type: "bar", x: labels, y, name, marker: { color: colours[s] } }));
    const legend = { orientation: "h", y: 1.12 };
    chart(`lean-${i}`, traces, { xaxis: { type: "category", dtick: 1 }, yaxis: { ticksuffix: "%" }, legend });
  });
}

function drawTrend({ scenario, r, code, year }) {
  const traces = [
    ...bands(scenario.years, scenario.fans.total?.[r]),
    ...data.scenarios.flatMap((each) =>
      line([each.years, each.people[r].map(sum)], asText(each.name), each === scenario ? BLUE : GREY, {
        showlegend: each === scenario,
        zorder: each === scenario ? 2 : 1,
      }),
    ),
    ...dots(data.censuses[code], word("census"), INK),
  ];
  const mark = { type: "line", x0: year, x1: year, yref: "paper", y0: 0, y1: 1, line: { color: GREY, dash: "dot", width: 1 } };
  chart("trend", traces, { yaxis: { tickformat: ",", rangemode: "tozero" }, shapes: [mark] });
  byId("interval-note").textContent = scenario.intervalNote;
}

function drawComponents({ scenario, r }) {
  const colours = { "births": "#7fb069", "deaths": GREY, "net_internal": BLUE, "net_international": "#e39b3b", "adjustment": RED };
  const traces = Object.entries(colours).map(([key, color]) => ({
    type: "bar",
    x: scenario.periods.map((period) => period.slice(4)),
    y: scenario.flows[key][r].map((count) => (key === "deaths" ? -count : count)),
    name: word(key),
    marker: { color },
  }));
  chart("components", traces, { barmode: "relative", xaxis: { type: "category" }, yaxis: { tickformat: "," } });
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
  chart("adjustment", traces, { yaxis: { ticksuffix: "%" } });
  byId("doubts").replaceChildren();
  for (const [heading, entries] of scenario.doubts) {
    element("h2", heading, byId("doubts"));
    const list = element("ul", "", byId("doubts"));
    for (const [name, text] of entries) element("li", name ? `${text} [${name}]` : text, list);
  }
  byId("checks").replaceChildren();
  for (const [text, gap] of scenario.checks) {
    element("li", `${text} (${word("largest_gap")} ${gap ? gap.toExponential(0) : 0})`, byId("checks"));
  }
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
  for (const part of [drawHeadline, drawMap, drawPyramid, drawTrend, drawFans, drawComponents, drawAssumptions, drawChecks]) part(view);
}

// Words that are chosen by the data: "japanese", "foreign", "total".
for (const each of document.querySelectorAll("[data-word]")) each.textContent = word(each.dataset.word);
FILLS.forEach((_, i) => paint(element("span", i ? `${STEPS[i - 1]}…` : `…${STEPS[0]}`, byId("scale")), i));
byId("region").append(...data.regions.map(([code, name]) => new Option(name, code)));
byId("scenario").append(...data.scenarios.map(({ name }) => new Option(name, name)));
for (const id of ["region", "year", "scenario"]) byId(id).onchange = draw;
draw();
drawLeans();
