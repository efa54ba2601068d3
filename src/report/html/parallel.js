// Parallel coordinates. Dragging along an axis sets that column's filter, and a click on the axis clears it.
class Parallel {
  static TOP = 40;
  static BOTTOM = 22;
  static LEAST_PITCH = 84;
  static MOST_LINES = 2000;

  constructor(canvas, filters) {
    Object.assign(this, { canvas, filters, shown: [], picture: element("canvas") });
    canvas.onpointerdown = (event) => {
      const place = Math.floor((event.offsetX / canvas.clientWidth) * this.shown.length);
      this.drag = { filter: this.shown[place], start: event.offsetY };
      canvas.setPointerCapture(event.pointerId);
    };
    const brush = (event) => {
      if (!this.drag) return;
      const { filter, start } = this.drag;
      const ends = [Math.max(start, event.offsetY), Math.min(start, event.offsetY)].map((y) => this.valueAt(filter.column, y));
      filter.set(Math.abs(event.offsetY - start) < 4 ? [NaN, NaN] : ends);
    };
    canvas.onpointermove = brush;
    canvas.onpointerup = (event) => {
      brush(event);
      this.drag = null;
    };
    canvas.onpointercancel = () => (this.drag = null);
  }

  get length() {
    return this.canvas.clientHeight - Parallel.TOP - Parallel.BOTTOM;
  }

  x(place) {
    return ((place + 0.5) * this.canvas.clientWidth) / this.shown.length;
  }

  y({ low, high }, value) {
    return Parallel.TOP + (this.length * (high - value)) / (high - low);
  }

  valueAt({ low, high }, y) {
    return high - ((y - Parallel.TOP) / this.length) * (high - low);
  }

  trace(pen, row) {
    pen.beginPath();
    this.shown.forEach(({ column }, place) => {
      if (row[column.place] !== null) pen.lineTo(this.x(place), this.y(column, row[column.place]));
    });
    pen.stroke();
  }

  draw(rows, kept, styleOf) {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const objectives = this.filters.filter((filter) => filter.column.role === "objective").length;
    this.shown = this.filters.slice(0, Math.max(objectives, Math.floor(width / Parallel.LEAST_PITCH)));
    const pen = clearedPen([this.canvas, this.picture]);
    const sample = (rows) => rows.filter((_, place) => place % Math.ceil(rows.length / Parallel.MOST_LINES) === 0);
    pen.strokeStyle = "#e9ebee";
    sample(rows.filter((row) => !kept.has(row))).forEach((row) => this.trace(pen, row));
    pen.globalAlpha = kept.size > 60 ? 0.45 : 0.85;
    for (const row of sample([...kept])) {
      pen.strokeStyle = styleOf(row).colour;
      this.trace(pen, row);
    }
    Object.assign(pen, { globalAlpha: 1, textAlign: "center", textBaseline: "middle" });
    pen.font = `12px ${getComputedStyle(this.canvas).fontFamily}`;
    const room = width / this.shown.length - 6;
    this.shown.forEach((filter, place) => {
      const [{ column }, x, [least, most]] = [filter, this.x(place), filter.limits()];
      if (!Number.isNaN(least) || !Number.isNaN(most)) {
        const within = (value, end) => this.y(column, Math.min(Math.max(Number.isNaN(value) ? end : value, column.low), column.high));
        const [top, bottom] = [within(most, column.high), within(least, column.low)];
        pen.fillStyle = "#0072b240";
        pen.fillRect(x - 9, top, 18, Math.max(1, bottom - top));
      }
      pen.fillStyle = "#222";
      pen.fillRect(x - 0.5, Parallel.TOP, 1, this.length);
      const arrow = { minimize: "↓ ", maximize: "↑ " }[column.sense] ?? "";
      pen.fillText(arrow + shortened(column.name, room / 6), x, 9, room);
      pen.fillStyle = "#5f666d";
      pen.fillText(column.show(column.high), x, Parallel.TOP - 10, room);
      pen.fillText(column.show(column.low), x, height - 10, room);
    });
  }

  highlight(row) {
    const pen = restoredPen(this.canvas, this.picture);
    Object.assign(pen, { strokeStyle: "#222", lineWidth: 2.5 });
    if (row) this.trace(pen, row);
  }
}

