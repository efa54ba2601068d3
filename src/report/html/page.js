// Viridis, and Okabe and Ito's palette after a grey for the reference, as in the figures.
const VIRIDIS = [[68, 1, 84], [66, 62, 133], [47, 108, 142], [31, 152, 139], [78, 195, 107], [208, 225, 28]];
const VERMILION = "#d55e00";
const PALETTE = ["#0072b2", VERMILION, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000"];
const GREY = "#a3a9b0";
const MOST_VARIABLES_IN_TIP = 10;
const MOST_FILTERS = 12;

function shade(share) {
  const along = Math.round(share * 100) / 20;
  const stop = Math.min(Math.floor(along), VIRIDIS.length - 2);
  return `rgb(${VIRIDIS[stop].map((from, part) => Math.round(from + (VIRIDIS[stop + 1][part] - from) * (along - stop)))})`;
}

// Ties the chart, the table and the controls together.
class Explorer {
  constructor(data) {
    Object.assign(this, { data, pinned: null, chart: new Chart(byId("chart")), table: new Table(byId("points"), data) });
    const filled = (...roles) => data.having(...roles).filter((column) => column.low <= column.high);
    const [objectives, choices] = [filled("objective"), filled("objective", "definition", "variable", "weight", "cap")];
    [this.runColumn] = data.having("run");
    this.runs = new Map();
    for (const name of this.runColumn ? new Set(data.rows.map((row) => row[this.runColumn.place])) : []) {
      const place = data.runs.indexOf(name) - Number(data.has_reference);
      const colour = place < 0 ? GREY : PALETTE[place % PALETTE.length];
      this.runs.set(name, { colour, box: element("input", { type: "checkbox", checked: true, oninput: () => this.update() }) });
    }
    const others = [...filled("definition"), ...filled("variable")].filter((column) => column.low < column.high);
    const filtered = [...objectives, ...others].slice(0, Math.max(objectives.length, MOST_FILTERS));
    this.filters = filtered.map((column) => new RangeFilter(column, () => this.updateSoon()));
    const axes = this.filters.filter(({ column }) => column.low < column.high);
    this.parallel = new Parallel(byId("parallel"), axes);
    byId("parallel").hidden = axes.length < 2;
    byId("filters").append(...this.filters.map((filter) => filter.element));

    const offer = (id, columns, chosen) => {
      byId(id).append(...columns.map((column) => new Option(heading(column), column.place, false, column === chosen)));
    };
    const pair = objectives.length > 1 ? objectives : [filled("variable")[0], objectives[0]];
    offer("x-axis", choices, pair[0]);
    offer("y-axis", choices, pair[1]);
    byId("colour").append(new Option(this.runColumn ? "run" : "none", ""));
    offer("colour", choices, this.runColumn ? null : (objectives[2] ?? filled("weight")[0]));
    this.hasPoints = objectives.length > 0;
    document.querySelector(".explorer").hidden = !this.hasPoints;
    this.listen();
    this.update();
  }

  listen() {
    const [canvas, body] = [this.chart.canvas, this.table.body];
    const fromChart = (event) => this.chart.nearest(event.offsetX, event.offsetY)?.row;
    const fromTable = (event) => event.target.closest("tr")?.row;
    for (const [source, find] of [[canvas, fromChart], [body, fromTable]]) {
      const point = (row) => this.point(row ?? this.pinned, source === canvas);
      source.onpointermove = (event) => point(find(event));
      source.onpointerleave = () => point(null);
      source.onclick = (event) => point((this.pinned = find(event) === this.pinned ? null : find(event)));
    }
    canvas.onkeydown = (event) => {
      const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
      if (!step && event.key !== "Escape") return;
      event.preventDefault();
      const { rows } = this.table;
      this.pinned = step ? rows[Math.min(Math.max(rows.indexOf(this.pinned) + step, 0), rows.length - 1)] : null;
      this.point(this.pinned, true);
    };
    document.querySelector(".choices").oninput = () => this.update();
    document.querySelector(".controls").onsubmit = (event) => event.preventDefault();
    byId("reset").onclick = () => {
      this.filters.forEach((filter) => filter.set([NaN, NaN]));
      this.runs.forEach((run) => (run.box.checked = true));
      this.update();
    };
    byId("download").onclick = () => {
      const href = URL.createObjectURL(new Blob([this.table.csv()], { type: "text/csv;charset=utf-8" }));
      element("a", { href, download: "points.csv" }).click();
    };
    addEventListener("resize", () => this.updateSoon());
  }

  // Dragging a slider sends more events than there are frames to draw.
  updateSoon() {
    cancelAnimationFrame(this.pending);
    this.pending = requestAnimationFrame(() => this.update());
  }

  runOf(row) {
    return this.runs.get(row[this.runColumn?.place]);
  }

  update() {
    const { rows, columns, total } = this.data;
    const tests = this.filters.map((filter) => filter.test());
    const kept = rows.filter((row) => tests.every((test) => test(row)) && this.runOf(row)?.box.checked !== false);
    const sampled = total > rows.length ? `, an even sample of the ${total} in the CSV file` : "";
    byId("count").textContent = `${kept.length} of ${rows.length} rows${sampled}`;
    this.table.show(kept);
    if (!this.hasPoints) return;

    const axes = ["x", "y"].map((direction) => {
      const [column, box] = [columns[byId(`${direction}-axis`).value], byId(`${direction}-log`)];
      box.disabled = !(column.low > 0);
      box.parentElement.title = box.disabled ? "A logarithmic axis needs positive values." : "";
      return { column, log: box.checked && !box.disabled };
    });
    const keptSet = new Set(kept);
    const styleOf = this.explainColours(columns[byId("colour").value]);
    this.chart.draw(rows, keptSet, axes, styleOf);
    this.parallel.draw(rows, keptSet, styleOf);
    if (!keptSet.has(this.pinned)) this.pinned = null;
    this.point(this.pinned, false);
  }

  // Fills the legend, and returns what gives a row the style that it explains.
  explainColours(column) {
    const [pareto] = this.data.having("pareto");
    const isDominated = (row) => row[pareto?.place] === "no" && !this.data.isOpen(row);
    const [objective] = this.data.having("objective");
    const points = this.data.rows.filter((row) => row[objective.place] !== null);
    const entry = (sign, colour, name, ...before) =>
      element("label", {}, ...before, element("span", { style: `color: ${colour}` }, ` ${sign} `), name);
    const entries = [...this.runs].map(([name, run]) => entry(column ? "" : "●", run.colour, name, run.box));
    if (column) {
      const ramp = `background: linear-gradient(to right, ${VIRIDIS.map((stop) => `rgb(${stop})`)})`;
      const ends = [column.low, column.high].map((end) => element("span", {}, column.show(end)));
      entries.push(element("div", { className: "ramp", style: ramp }), element("div", { className: "ends" }, ...ends));
    }
    if (points.some(this.data.isOpen)) entries.push(entry("○", column ? VERMILION : "inherit", "not proven"));
    if (points.some(isDominated)) entries.push(entry("•", GREY, "dominated"));
    byId("legend").replaceChildren(...entries);

    return (row) => {
      let colour = this.runOf(row)?.colour ?? PALETTE[0];
      if (column) colour = row[column.place] === null ? GREY : shade((row[column.place] - column.low) / (column.high - column.low) || 0);
      if (column && this.data.isOpen(row)) colour = VERMILION;
      if (isDominated(row)) colour = GREY;
      return { colour, hollow: this.data.isOpen(row), size: colour === GREY ? 2 : undefined };
    };
  }

  // Rings a row's point, marks every row that has the same point, and shows their figures.
  point(row, reveal) {
    const dot = row && this.chart.dots.find((dot) => dot.row === row);
    const objectives = this.data.having("objective");
    const alike = (other) =>
      this.runOf(other) === this.runOf(row) &&
      objectives.every(({ place, low, high }) => Math.abs(other[place] - row[place]) <= 1e-6 * (high - low));
    const rows = dot ? this.chart.dots.map((dot) => dot.row).filter(alike) : [row];
    this.table.mark(rows);
    if (reveal) this.table.reveal();
    this.chart.ring(dot);
    this.parallel.highlight(dot?.row);
    byId("reasons").replaceChildren(...explain(this.data, row ?? this.usualRow()));
    byId("tip").hidden = !dot;
    if (dot) this.describe(dot, rows);
  }

  // The row that is explained while none is pointed at.
  usualRow() {
    const priced = this.table.rows.filter((row) => row.reasons);
    return priced[priced.length >> 1];
  }

  describe(dot, rows) {
    const variables = [...this.data.having("definition"), ...this.data.having("variable")];
    const lines = [];
    const line = (name, text, className) => lines.push(element("span", { className }, name), element("span", { className }, text));
    const add = (column) => {
      const [low, high] = extent(rows.map((row) => row[column.place])).map(column.show);
      let text = column.show(dot.row[column.place]);
      if (text === "") return;
      if (column.role === "status") text = [...new Set(rows.map((row) => row[column.place]))].join(", ");
      if (low !== high && ["index", "weight", "cap"].includes(column.role)) text = `${low} to ${high}`;
      if (low !== high && column.role === "proof") text = `at most ${high}`;
      if (rows.length > 1 && column.role === "index") line("rows", String(rows.length), "");
      else line(heading(column), text, column.role);
    };
    this.data.having("run", "index", "weight", "cap", "objective").forEach(add);
    variables.slice(0, MOST_VARIABLES_IN_TIP).forEach(add);
    if (variables.length > MOST_VARIABLES_IN_TIP) line("…", `${variables.length - MOST_VARIABLES_IN_TIP} more in the table`, "");
    [...this.data.having("proof").slice(-1), ...this.data.having("status")].forEach(add);

    const [tip, { clientWidth, clientHeight }] = [byId("tip"), this.chart.canvas];
    tip.replaceChildren(...lines);
    tip.style.left = "0";
    const [width, height] = [tip.offsetWidth, tip.offsetHeight];
    // Beside the point where there is room, and otherwise above or below it, even if that is past the chart.
    const beside = [dot.x + 16, dot.x - 16 - width].find((left) => left >= 0 && left + width <= clientWidth);
    const apart = dot.y - 16 - height >= 0 ? dot.y - 16 - height : dot.y + 16;
    tip.style.top = `${beside === undefined ? apart : Math.max(0, Math.min(dot.y + 12, clientHeight - height))}px`;
    tip.style.left = `${beside ?? Math.max(0, Math.min(dot.x - width / 2, clientWidth - width))}px`;
  }
}

for (const id of ["scores", "ranges"].filter((id) => byId(`${id}-data`))) {
  const data = readTable(`${id}-data`);
  new Table(byId(id), data).show(data.rows);
}
const explorer = byId("points-data") && new Explorer(readTable("points-data"));
