// The points on a canvas. They are painted once for each change of view, and pointing only adds a ring.
class Chart {
  static REACH = 18;

  constructor(canvas) {
    Object.assign(this, { canvas, picture: element("canvas"), dots: [] });
  }

  // `axes` holds a column and a `log` flag for each direction. Rows that are not `kept` stay as faint dots.
  draw(rows, kept, axes, styleOf) {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const pen = clearedPen([this.canvas, this.picture]);
    const place = this.frame(pen, axes, width, height);
    const dots = rows.filter((row) => axes.every(({ column }) => row[column.place] !== null));
    const radius = dots.length > 2000 ? 2 : dots.length > 300 ? 3 : 4.5;
    const painted = new Set();
    const paint = ({ x, y }, { colour, hollow, size }) => {
      const key = `${Math.round(x)} ${Math.round(y)} ${colour} ${hollow}`;
      if (painted.has(key)) return;
      painted.add(key);
      Object.assign(pen, { fillStyle: hollow ? "#fff" : colour, strokeStyle: colour, lineWidth: 1.5 });
      pen.beginPath();
      pen.arc(x, y, size ?? radius, 0, 2 * Math.PI);
      pen.fill();
      if (hollow) pen.stroke();
    };
    const placed = dots.map(place);
    placed.filter((dot) => !kept.has(dot.row)).forEach((dot) => paint(dot, { colour: "#e4e7ea", size: 2 }));
    this.dots = placed.filter((dot) => kept.has(dot.row));
    this.dots.forEach((dot) => paint(dot, styleOf(dot.row)));
    this.ring(null);
  }

  // Draws the grid and labels, and returns what places a row among them.
  frame(pen, axes, width, height) {
    const scale = ({ column, log }, count) => makeScale([column.low, column.high], log, count);
    const widest = (ticks) => Math.max(0, ...ticks.map((tick) => pen.measureText(tick.label).width));
    pen.font = `14px ${getComputedStyle(this.canvas).fontFamily}`;
    const up = scale(axes[1], 8);
    const [left, top, right, bottom] = [widest(up.ticks) + 38, 8, width - 16, height - 48];
    const labelWidth = Math.max(60, widest(scale(axes[0], 10).ticks) + 24);
    const across = scale(axes[0], Math.max(3, Math.min(10, (right - left) / labelWidth)));
    const x = (position) => left + position * (right - left);
    const y = (position) => bottom - position * (bottom - top);

    Object.assign(pen, { fillStyle: "#e6e8eb", textBaseline: "middle", textAlign: "center", strokeStyle: "#222" });
    across.ticks.forEach((tick) => pen.fillRect(Math.round(x(tick.position)), top, 1, bottom - top));
    up.ticks.forEach((tick) => pen.fillRect(left, Math.round(y(tick.position)), right - left, 1));
    pen.strokeRect(Math.round(left) + 0.5, top + 0.5, Math.round(right - left), bottom - top);
    pen.fillStyle = "#222";
    const label = ({ column }, room) => {
      const short = shortened(heading(column), room / 9 - 12);
      return { minimize: `← better    ${short}`, maximize: `${short}    better →` }[column.sense] ?? short;
    };
    across.ticks.forEach((tick) => pen.fillText(tick.label, x(tick.position), bottom + 14));
    pen.fillText(label(axes[0], right - left), x(0.5), height - 10, right - left);
    pen.rotate(-Math.PI / 2);
    pen.fillText(label(axes[1], bottom - top), -y(0.5), 10, bottom - top);
    pen.rotate(Math.PI / 2);
    pen.textAlign = "right";
    up.ticks.forEach((tick) => pen.fillText(tick.label, left - 8, y(tick.position)));
    const [first, second] = axes.map((axis) => axis.column.place);
    return (row) => ({ row, x: x(across.position(row[first])), y: y(up.position(row[second])) });
  }

  // The nearest dot within reach. Of several in one place, the one on top.
  nearest(x, y) {
    let [best, least] = [null, Chart.REACH];
    for (const dot of this.dots) {
      const distance = Math.hypot(dot.x - x, dot.y - y);
      if (distance <= least) [best, least] = [dot, distance];
    }
    return best;
  }

  ring(dot) {
    const pen = restoredPen(this.canvas, this.picture);
    if (!dot) return;
    Object.assign(pen, { strokeStyle: "#222", lineWidth: 2 });
    pen.beginPath();
    pen.arc(dot.x, dot.y, 8, 0, 2 * Math.PI);
    pen.stroke();
  }
}

