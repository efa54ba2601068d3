// A user's text reaches the page only through textContent and the canvas, and so never becomes markup.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const byId = (id) => document.getElementById(id);
const heading = (column) => (column.unit ? `${column.name} (${column.unit})` : column.name);

function shortened(name, most) {
  const [letters, half] = [[...name], Math.max(4, Math.floor(most / 2))];
  return letters.length > 2 * half + 1 ? [...letters.slice(0, half), "…", ...letters.slice(-half)].join("") : name;
}

// Clears a canvas and the picture behind it, and gives the pen of the picture.
function clearedPen([canvas, picture]) {
  const size = { width: canvas.clientWidth * devicePixelRatio, height: canvas.clientHeight * devicePixelRatio };
  for (const each of [canvas, picture]) Object.assign(each, size).getContext("2d").scale(devicePixelRatio, devicePixelRatio);
  return picture.getContext("2d");
}

// Puts the picture back on its canvas, and gives the pen of the canvas.
function restoredPen(canvas, picture) {
  const pen = canvas.getContext("2d");
  pen.clearRect(0, 0, canvas.clientWidth, canvas.clientHeight);
  if (picture.width > 0) pen.drawImage(picture, 0, 0, canvas.clientWidth, canvas.clientHeight);
  return pen;
}

function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (typeof value === "number") [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return [low, high];
}

function rounded(value, digits) {
  const near = Number(value.toPrecision(Math.min(Math.max(digits, 1), 17)));
  const plain = near === 0 || (Math.abs(near) >= 1e-4 && (Math.abs(near) < 1e7 || digits > 7) && Math.abs(near) < 1e17);
  return plain ? String(near) : near.toExponential().replace("e+", "e");
}

// Reads a table that the report embeds, and gives each column its extent and a way to show its cells.
function readTable(id) {
  const table = JSON.parse(byId(id).textContent);
  table.columns.forEach((column, place) => {
    const [low, high] = extent(table.rows.map((row) => row[place]));
    const ratio = Math.max(Math.abs(low), Math.abs(high)) / (high - low);
    let digits = ratio < 1e13 ? Math.max(6, Math.ceil(Math.log10(ratio)) + 3) : 6;
    if (column.role === "score") digits = 4;
    if (column.role === "proof" && column.name === "gap") digits = 2;
    const isPlain = (cell) => typeof cell === "string" || (Number.isInteger(cell) && Math.abs(cell) < 1e9);
    const show = (cell) => (cell === null ? "" : isPlain(cell) ? String(cell) : rounded(cell, digits));
    Object.assign(column, { place, low, high, show, isText: table.rows.some((row) => typeof row[place] === "string") });
  });
  table.having = (...roles) => table.columns.filter((column) => roles.includes(column.role));
  const [status] = table.having("status");
  table.isOpen = (row) => !/^(optimal|infeasible|proven)/.test(row[status.place]);
  table.reasons.forEach((reasons, place) => (table.rows[place].reasons = reasons));
  return table;
}

// An axis for values from low to high: where each lies from 0 to 1, and about `count` labelled ticks.
function makeScale([low, high], log, count) {
  if (!(low <= high)) [low, high] = [1, 1];
  const warp = log ? Math.log10 : (value) => value;
  const flat = high - low <= 1e-13 * Math.abs(high);
  const margin = flat ? Math.abs(warp(high)) / 10 || 1 : (warp(high) - warp(low)) / 20;
  const [start, end] = [warp(low) - margin, warp(high) + margin];
  const position = (value) => (warp(value) - start) / (end - start);
  const decades = log && end - start > 2;
  const [from, to] = log && !decades ? [10 ** start, 10 ** end] : [start, end];
  const unit = 10 ** Math.floor(Math.log10((to - from) / count));
  let step = unit * [1, 2, 5, 10, 20].find((multiple) => multiple * unit >= (to - from) / count);
  if (decades) step = Math.ceil(step);
  const digits = Math.floor(Math.log10(Math.max(Math.abs(from), Math.abs(to)))) - Math.floor(Math.log10(step)) + 1;
  const ticks = [];
  for (let place = Math.ceil(from / step); place * step <= to && ticks.length < 20; place++) {
    const value = decades ? 10 ** (place * step) : place * step;
    ticks.push({ position: position(value), label: rounded(value, decades ? 1 : digits).replace("-", "−") });
  }
  return { position, ticks };
}

