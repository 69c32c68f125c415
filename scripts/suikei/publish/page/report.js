// The page is drawn from one choice of area, year and scenario, which its address holds.
// To add a section, give it a place in report.html, and a function in SECTIONS.

// Each prefecture's tile, in the order of their codes, as column and row.
const TILES = (
  "13,1 12,2 13,3 13,4 12,3 12,4 12,5 13,6 12,6 11,6 11,7 13,8 12,7 12,8 11,5 10,5 9,5 9,6 11,8 10,6 " +
  "9,7 10,8 9,8 8,9 8,7 7,7 7,8 6,7 8,8 7,9 5,7 4,7 5,8 4,8 3,8 5,11 5,10 4,10 4,11 2,8 1,8 1,9 1,10 " +
  "2,9 2,10 1,11 1,12"
).split(" ");
const LOSSES = ["#fee6ce", "#fdc692", "#fd9f55", "#e8701a", "#b84404", "#7f2704"];
const GAINS = ["#cfe3f3", "#a9cce6", "#7db4dc", "#529bd0", "#2670b3", "#0b4a8f"];
// Scenarios keep their line whichever is selected. Okabe and Ito's colours suit colour-blind readers.
const COLOURS = [BLUE, "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];
const GROUPS = ["0-14", "15-64", "65+", "percent_65+"];
const unfolded = new Map(); // what the reader has opened or closed, by heading

function entitle(id, ...parts) {
  byId(`${id}-title`).textContent = parts.join(" ");
}

function drawSelectors({ scenario, code, year, unknown }) {
  byId("region").value = code;
  byId("scenario").value = scenario.folder;
  if ([...byId("year").options].map((each) => each.value).join() !== scenario.years.join())
    byId("year").replaceChildren(...scenario.years.map((each) => new Option(each)));
  byId("year").value = year;
  byId("unknown").textContent = unknown.length ? word("unknown_choice", { choice: unknown.join(", ") }) : "";
}

function drawHeadline({ scenario, r, name, year, people }) {
  const old = sum(people.map((each) => each.map((ages) => ages.filter((_, a) => data.firstAges[a] >= 65))));
  const now = sum(people), figures = [
    ["sheet_population", number(now)],
    ["change_since_base", signed(100 * (now / sum(scenario.people[r][0]) - 1)) + "%"],
    ["percent_65", number((100 * old) / now, 1)],
  ];
  if (people.length > 1) figures.push(["sheet_foreigners", number(sum(people[1]))]);
  byId("headline").replaceChildren();
  const chosen = element("h2", word("chosen_view", { area: name, year, scenario: scenario.name }), byId("headline"));
  document.title = `${chosen.textContent} | ${document.querySelector("h1").textContent}`;
  for (const [key, value] of figures) {
    const box = element("div", "", byId("headline"));
    element("span", word(key), box);
    element("b", value, box);
  }
}

// The map's classes, from the greatest loss to the greatest gain. They hold about as many areas each,
// and none holds both losses and gains.
function classesOf(changes) {
  const side = (sign, fills, kind) => {
    const sizes = changes.map((change) => sign * change).filter((size) => size > 0).sort((a, b) => a - b);
    const count = Math.ceil((fills.length * sizes.length) / changes.length), digits = sizes.at(-1) - sizes[0] > 20 ? 0 : 1;
    const cuts = Array.from({ length: count }, (_, i) => Number(sizes[Math.floor((i * sizes.length) / count)].toFixed(digits)));
    const starts = count ? [0, ...new Set(cuts.slice(1).filter((cut) => cut > sizes[0] && cut <= sizes.at(-1)))] : [];
    return starts.map((start, i) => {
      const end = starts[i + 1], key = start ? (end ? "scale_between" : "scale_above") : end && "scale_below";
      const holds = (change) => sign * change > 0 && sign * change >= start && sign * change < (end ?? Infinity);
      return { holds, text: key ? word(key, { start, end, kind }) : kind, background: fills[i], color: i > 3 ? "white" : INK };
    });
  };
  const level = { holds: (change) => change === 0, text: word("scale_level"), background: "#eceff3", color: INK };
  const classes = [...side(-1, LOSSES, word("scale_loss")).reverse(), level, ...side(1, GAINS, word("scale_gain"))];
  return classes.filter(({ holds }) => changes.some(holds));
}

// The tiles stay in place, so that one of them can keep the focus.
function drawMap({ scenario, code, year, y }) {
  entitle("map", `${word("change_since_base")} (%), ${scenario.years[0]}–${year}`, `(${scenario.name})`);
  const changes = scenario.people.slice(1).map((years) => Number((100 * (sum(years[y]) / sum(years[0]) - 1)).toFixed(1)));
  const classes = classesOf(changes);
  data.regions.slice(1).forEach(([own, name], i) => {
    const tile = byId("map").children[i] ?? element("button", "", byId("map"));
    const { background, color } = classes.find(({ holds }) => holds(changes[i])) ?? {};
    tile.textContent = `${name.replace(/[都府県]$/, "")}\n${signed(changes[i])}`;
    tile.title = `${name} ${signed(changes[i])}%`;
    tile.onclick = () => choose({ region: own });
    tile.setAttribute("aria-pressed", own === code);
    tile.style.setProperty("--place", TILES[Number(own) - 1].split(",").reverse().join(" / "));
    Object.assign(tile.style, { background, color });
  });
  drawLegend(byId("scale"), classes.map(({ text, background }) => ({ name: text, fillcolor: background })));
}

function drawPyramid({ scenario, r, year, people, about }) {
  entitle("pyramid", about, year, word("pyramid"));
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
  chartOfPeople("pyramid", traces, { barmode: "relative", bargap: 0.08, xaxis, yaxis: { type: "category", dtick: Math.ceil(data.ages.length / 25) } });
}

// A line for each scenario, with the chosen one on top.
function linesOfScenarios(chosen, valuesOf) {
  return data.scenarios.flatMap((each, i) => {
    const color = COLOURS[i % COLOURS.length], dash = Object.keys(DASHES)[Math.floor(i / COLOURS.length) % 3];
    const look = { line: { color, dash, width: each === chosen ? 3.5 : 1.5 }, layer: Number(each === chosen) };
    return line([each.years, valuesOf(each)], each.name, color, look);
  });
}

function markOf(year) {
  return { shapes: [{ type: "line", layer: "below", x0: year, x1: year, yref: "paper", y0: 0, y1: 1, line: { color: GREY, dash: "dot", width: 1 } }] };
}

function drawTrend({ scenario, r, code, year, about }) {
  entitle("trend", about, word("trend"));
  const traces = [
    ...bands(scenario.years, scenario.fans.total?.[r]),
    ...linesOfScenarios(scenario, (each) => each.people[r].map(sum)),
    ...dots(data.censuses[code], word("census"), INK),
  ];
  chartOfPeople("trend", traces, markOf(year));
}

// Beside the trend itself, scenarios differ too little to see. So this sets each against the first.
function drawGaps({ scenario, r, name, year }) {
  byId("gaps").parentNode.hidden = data.scenarios.length < 2;
  if (data.scenarios.length < 2) return;
  const [first] = data.scenarios, title = word("gap_from", { scenario: first.name });
  const total = (each, at) => (each.years.includes(at) ? sum(each.people[r][each.years.indexOf(at)]) : null);
  const gap = (each, at) => (total(each, at) && total(first, at) ? total(each, at) - total(first, at) : null);
  const percent = (each, at) => gap(each, at) && (100 * gap(each, at)) / total(first, at);
  entitle("gaps", `${name}:`, word("sheet_population"), title);
  chartOfPercent("gaps", linesOfScenarios(scenario, (each) => each.years.map((at) => percent(each, at))), markOf(year));
  const rows = data.scenarios.map((each) => [each.name, number(total(each, year)), signed(gap(each, year), 0), signed(percent(each, year))]);
  drawTable(byId("gaps-table"), `${year} ${word("in_persons")}`, [word("scenario"), word("sheet_population"), title, "%"], rows, scenario.name);
}

function drawRanges({ scenario, r, y, year, about }) {
  const groupsOf = (each) => ["total", ...GROUPS].filter((group) => each.fans[group]?.[r][2].some((end) => end !== null));
  const groups = groupsOf(scenario), others = data.scenarios.filter((each) => groupsOf(each).length).map(({ name }) => name);
  const elsewhere = !groups.length && others.length ? word("ranges_elsewhere", { scenarios: others.join(", ") }) : "";
  entitle("ranges", about, year, word("ranges_of_view"));
  byId("ranges-note").textContent = `${scenario.intervalNote} ${elsewhere}`.trim();
  byId("ranges").parentNode.hidden = !groups.length && !byId("ranges-note").textContent;
  byId("ranges").hidden = byId("ranges-meaning").hidden = !groups.length;
  const rows = groups.map((group) => {
    const isShare = group === "percent_65+", ends = scenario.fans[group][r].map((values) => values[y]);
    const [middle, ...shown] = ends.map((end) => number(end, Number(isShare)));
    const range = (low, high) => (ends[low + 1] === null ? "–" : word("from_to", { first: shown[low], last: shown[high] }));
    return [word(isShare ? "percent_65" : group === "total" ? "sheet_population" : group), middle, range(1, 2), range(0, 3)];
  });
  drawTable(byId("ranges"), word("in_persons"), ["", word("projected_value"), word("range_80"), word("range_95")], rows);
  GROUPS.forEach((group, i) => {
    byId(`fan-${i}`).parentNode.hidden = !groups.includes(group);
    if (!groups.includes(group)) return;
    const fan = scenario.fans[group][r], plot = group === "percent_65+" ? chartOfPercent : chartOfPeople;
    entitle(`fan-${i}`, about, word(group));
    plot(`fan-${i}`, [...bands(scenario.years, fan), ...line([scenario.years, fan[0]], scenario.name, BLUE)], markOf(year));
  });
}

function drawLeans() {
  data.leans.forEach(({ title, labels, series }, i) => {
    if (!byId(`lean-${i}`)) {
      const frame = Object.assign(element("div", "", byId("leans")), { className: "scroll" });
      element("h3", title, frame);
      Object.assign(element("div", "", frame), { id: `lean-${i}`, className: "chart" }).style.minWidth = `${18 * labels.length}px`;
    }
    const colours = ["#7fb069", BLUE, "#e39b3b", RED];
    const traces = series.map(([name, y], s) => ({ type: "bar", x: labels, y, name, marker: { color: colours[s] } }));
    chartOfPercent(`lean-${i}`, traces, { xaxis: { type: "category", dtick: 1 } }, 2);
  });
}

function drawComponents({ scenario, r, about }) {
  entitle("components", about, word("components"));
  const colours = { "births": "#7fb069", "deaths": GREY, "net_internal": BLUE, "net_international": "#e39b3b", "adjustment": RED };
  const traces = Object.entries(colours).map(([key, color]) => ({
    type: "bar",
    x: scenario.periods,
    y: scenario.flows[key][r].map((count) => (key === "deaths" ? -count : count)),
    customdata: scenario.flows[key][r],
    name: word(key),
    marker: { color },
  }));
  chartOfPeople("components", traces, { barmode: "relative", xaxis: { type: "category" } });
}

function drawHouseholds({ scenario, code, year, about }) {
  const own = scenario.households[code];
  byId("households").parentNode.hidden = byId("homes").parentNode.hidden = !own;
  if (!own) return;
  const { years, official: [officialYears, ...official] } = own;
  const measures = ["households", "one_person", "one_person_65", "one_person_75"];
  const names = ["sheet_households", "sheet_one_person", "sheet_one_person_65", "sheet_one_person_75"].map((key) => word(key));
  entitle("households", about, word("title_households"));
  entitle("homes", about, word("vision_title_households"));
  const traces = [
    ...measures.flatMap((key, m) => line([years, own[key]], names[m], COLOURS[m])),
    ...official.flatMap((counts, m) => dots([officialYears, counts], word("households_ipss", { measure: names[m] }), COLOURS[m])),
  ];
  chart("households", traces, { ...(years.includes(year) && markOf(year)), yaxis: { tickformat: ",d", rangemode: "tozero" } }, { digits: 0, unit: word("in_households") });
  byId("households-official").hidden = !official.length;
  const rows = years.map((at, y) => [at, ...measures.map((key) => number(own[key][y])), number(own.mean_size[y], 2)]);
  drawTable(byId("homes"), word("vision_in_households"), ["", ...names, word("sheet_household_members")], rows, year);
  const causes = [own.change_by_people, own.change_by_ages, own.change_by_rates];
  const heads = ["household_change_all", "household_change_people", "household_change_ages", "household_change_rates"].map((key) => word(key));
  const changes = years.map((at, y) => [at, ...[own.households[y] - own.households[0], ...causes.map((each) => each[y])].map((count) => signed(count, 0))]);
  drawTable(byId("homes-causes"), word("title_household_change", { first: years[0], last: years.at(-1) }), ["", ...heads], changes.slice(1), year);
  byId("homes-note").textContent = own.note;
}

function drawAssumptions({ scenario, code, about }) {
  entitle("assumptions", word("assumptions"), `(${scenario.name})`);
  entitle("fertility", about, word("tfr_vital"));
  entitle("mortality", about, word("life_expectancy"));
  byId("assumptions").replaceChildren();
  for (const [topic, text] of scenario.assumptions) {
    element("dt", topic, byId("assumptions"));
    element("dd", text, byId("assumptions"));
  }
  const both = (key, colour, of = "") => [
    ...dots(data.observed[key][code], `${of} ${word("observed")}`.trim(), colour),
    ...line(scenario.indicators[key][code], `${of} ${word("assumed")}`.trim(), colour),
  ];
  chart("fertility", both("tfr", BLUE));
  chart("mortality", [...both("male", BLUE, word("male")), ...both("female", RED, word("female"))]);
}

function drawChecks({ scenario, code, about }) {
  entitle("adjustment", about, word("adjustment_size"));
  const [years, total, cell] = scenario.adjustment[code];
  const traces = [...line([years, total], word("sheet_population"), BLUE), ...line([years, cell], word("largest_cell"), GREY)];
  chartOfPercent("adjustment", traces, { yaxis: { tickformat: ".3~f" } }, 3);
  byId("checks").replaceChildren();
  for (const text of scenario.checks) element("li", text, byId("checks"));
}

// A long list of anything but warnings starts folded, so that it does not bury the figures.
function drawCaveats({ scenario }) {
  byId("caveats").replaceChildren();
  for (const [heading, entries] of scenario.caveats) {
    const fold = element("details", "", byId("caveats"));
    fold.open = isPrinting || (unfolded.get(heading) ?? (heading === word("warnings") || entries.length <= 10));
    element("summary", `${heading} (${entries.length})`, fold).onclick = () => void unfolded.set(heading, !fold.open);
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

const SECTIONS = [
  drawSelectors, drawHeadline, drawCaveats, drawWorkbooks, drawMap, drawPyramid, drawTrend, drawRanges, drawGaps,
  drawComponents, drawHouseholds, drawAssumptions, drawChecks, drawLeans,
];

// What the address asks for. `r` and `y` are the places of the area and the year in a scenario's arrays,
// and `unknown` is what this report does not have.
function view() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const scenario = data.scenarios.find(({ folder }) => folder === asked.get("scenario")) ?? data.scenarios[0];
  const r = Math.max(0, data.regions.findIndex(([code]) => code === asked.get("region"))), [code, name] = data.regions[r];
  const year = scenario.years.find((each) => String(each) === asked.get("year")) ?? scenario.years.at(-1);
  const y = scenario.years.indexOf(year), choice = { region: code, year: String(year), scenario: scenario.folder };
  const unknown = [...asked].filter(([key, value]) => choice[key] !== value).map((pair) => pair.join("="));
  return { choice, unknown, scenario, r, code, name, y, year, people: scenario.people[r][y], about: `${name} (${scenario.name}):` };
}

function draw() {
  const shown = view();
  for (const section of SECTIONS) section(shown);
}

function choose(change) {
  const address = `#${new URLSearchParams({ ...view().choice, ...change })}`;
  if (address !== location.hash) history.pushState(null, "", address);
  draw();
}

// Words that are chosen by the data: "japanese", "foreign", "total".
for (const each of document.querySelectorAll("[data-word]")) each.textContent = word(each.dataset.word);
byId("region").append(...data.regions.map(([code, name]) => new Option(name, code)));
byId("scenario").append(...data.scenarios.map(({ name, folder }) => new Option(name, folder)));
for (const id of ["region", "year", "scenario"]) byId(id).onchange = () => choose({ [id]: byId(id).value });
onhashchange = draw;
onbeforeprint = onafterprint = ({ type }) => {
  isPrinting = type === "beforeprint";
  draw();
};
let drawnWidth = document.body.clientWidth;
new ResizeObserver(() => {
  if (drawnWidth !== document.body.clientWidth) requestAnimationFrame(draw);
  drawnWidth = document.body.clientWidth;
}).observe(document.body);
draw();
