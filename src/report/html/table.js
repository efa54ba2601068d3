// Browsers announce printing by an event, and a preview of the print style only by the media query.
function whenPrinting(prepare) {
  addEventListener("beforeprint", () => prepare(true));
  addEventListener("afterprint", () => prepare(matchMedia("print").matches));
  const query = matchMedia("print");
  query.addEventListener("change", () => prepare(query.matches));
  if (query.matches) setTimeout(() => prepare(true));
}

// A sortable table that builds only the rows in view, so that its cost does not grow with their number.
class Table {
  static ROW_HEIGHT = 26;
  static IN_VIEW = 24;
  // The characters across a printed page.
  static PRINTED_WIDTH = 108;

  constructor(frame, data) {
    Object.assign(this, { frame, data, rows: [], marked: new Set(), order: null, body: element("tbody") });
    this.headings = data.columns.map((column) => {
      const button = element("button", { type: "button", title: heading(column) }, heading(column));
      return element("th", { className: column.isText ? "text" : "", onclick: () => this.sortBy(column) }, button);
    });
    frame.append(element("table", {}, element("thead", {}, element("tr", {}, ...this.headings)), this.body));
    frame.addEventListener("scroll", () => this.firstInView() !== this.first && this.render());
    this.printed = element("div", { className: "printed" });
    frame.append(this.printed);
    whenPrinting((isPrinting) => this.printed.replaceChildren(...(isPrinting ? this.pages() : [])));
  }

  // Every row and column, in as many tables as it takes to fit the paper. Each repeats the columns that name a row.
  pages() {
    const keys = this.data.having("run", "index");
    const longest = (column) => this.rows.reduce((most, row) => Math.max(most, column.show(row[column.place]).length), 0);
    const width = (column) => Math.max(longest(column), Math.min(heading(column).length, 20)) + 2;
    const blocks = [];
    let room = 0;
    for (const column of this.data.columns.filter((column) => !keys.includes(column))) {
      if (width(column) > room) {
        blocks.push([...keys]);
        room = keys.reduce((left, key) => left - width(key), Table.PRINTED_WIDTH);
      }
      blocks.at(-1).push(column);
      room -= width(column);
    }
    const line = (tag, columns, text) =>
      element("tr", {}, ...columns.map((column) => element(tag, { className: column.isText ? "text" : "" }, text(column))));
    return blocks.map((columns) => {
      const body = element("tbody");
      this.rows.forEach((row) => body.append(line("td", columns, (column) => column.show(row[column.place]))));
      return element("table", {}, element("thead", {}, line("th", columns, heading)), body);
    });
  }

  // The rows as they are filtered and sorted, with every digit. No text is left for a spreadsheet to run as a formula.
  csv() {
    const quoted = (text) => `"${(/^\s*[-=+@\t\r]/.test(text) ? `'${text}` : text).replaceAll('"', '""')}"`;
    const cell = (value) => (typeof value === "string" && !/^\w[\w .-]*$/.test(value) ? quoted(value) : (value ?? ""));
    return [this.data.columns.map((column) => column.name), ...this.rows].map((row) => `${row.map(cell)}\n`).join("");
  }

  firstInView() {
    const first = Math.floor(this.frame.scrollTop / Table.ROW_HEIGHT) - 4;
    return Math.max(0, Math.min(first, this.rows.length - Table.IN_VIEW));
  }

  show(rows) {
    this.rows = rows.slice();
    if (this.order) {
      const { place, sign } = this.order;
      // Empty cells come last in either direction.
      const compare = (a, b) => (a === null) - (b === null) || sign * ((a > b) - (a < b));
      this.rows.sort((a, b) => compare(a[place], b[place]));
    }
    this.render();
  }

  sortBy({ place }) {
    this.order = { place, sign: this.order?.place === place ? -this.order.sign : 1 };
    this.headings.forEach((cell) => cell.removeAttribute("aria-sort"));
    this.headings[place].setAttribute("aria-sort", this.order.sign > 0 ? "ascending" : "descending");
    this.frame.scrollTop = 0;
    this.show(this.rows);
  }

  render() {
    this.first = this.firstInView();
    const rows = this.rows.slice(this.first, this.first + Table.IN_VIEW);
    const spacer = (count) => element("tr", { style: `height: ${count * Table.ROW_HEIGHT}px`, ariaHidden: "true" });
    const cell = (row, column) => element("td", { className: column.isText ? "text" : "" }, column.show(row[column.place]));
    this.lines = rows.map((row) => {
      const className = this.data.isOpen(row) ? "row open" : "row";
      return element("tr", { row, className }, ...this.data.columns.map((column) => cell(row, column)));
    });
    this.body.replaceChildren(spacer(this.first), ...this.lines, spacer(this.rows.length - this.first - rows.length));
    this.mark(this.marked);
    // Columns never narrow again, or they would jump about while scrolling.
    const widths = this.headings.map((cell) => cell.offsetWidth - 1);
    if (this.frame.scrollWidth > this.frame.clientWidth) {
      this.headings.forEach((cell, place) => (cell.style.minWidth = `${widths[place]}px`));
    }
  }

  mark(rows) {
    this.marked = new Set(rows);
    this.lines.forEach((line) => line.classList.toggle("marked", this.marked.has(line.row)));
  }

  // Scrolls the table, but never the page, to the first marked row.
  reveal() {
    const top = Table.ROW_HEIGHT * this.rows.findIndex((row) => this.marked.has(row));
    const { scrollTop, clientHeight } = this.frame;
    if (top >= 0 && (top < scrollTop || top + 2 * Table.ROW_HEIGHT > scrollTop + clientHeight)) {
      this.frame.scrollTop = top - 2 * Table.ROW_HEIGHT;
      this.render();
    }
  }
}

