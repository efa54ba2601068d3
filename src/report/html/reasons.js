// What binds at a row's point, and what it costs.
function explain(data, row) {
  const [reasons, [index], [run]] = [row?.reasons, data.having("index"), data.having("run")];
  const note = (words) => element("p", { className: "note" }, words);
  const title = row ? `Why ${run ? `${row[run.place]}, ` : ""}row ${row[index.place]}?` : "Why this point?";
  const parts = [element("h3", {}, title)];
  if (!reasons) {
    const hasPoint = row && row[data.having("objective")[0].place] !== null;
    const words = "This page has prices for only a sample of its many points. “ratiofront pick” gives them for any.";
    return [...parts, note(hasPoint ? words : "Point at the chart or at a row to see what binds there.")];
  }
  const line = (tag, className, name, ...cells) =>
    element("tr", { className }, element(tag, { className: "text", title: name }, name), ...cells.map((cell) => element(tag, {}, cell)));
  const entry = (name, { slack, price, binds }) =>
    line("td", binds ? "binds" : "", name, binds ? "binds" : rounded(slack, 4), price === null ? "unknown" : rounded(price, 4));
  const named = ({ name, side }) => (side ? `${name} (as ${side} limit)` : name);
  const lines = [
    ...reasons.constraints.filter((limit) => limit.binds).map((limit) => entry(named(limit), limit)),
    ...reasons.bounds.map((limit) => entry(`${limit.name}, ${limit.side} bound`, limit)),
    ...reasons.constraints.filter((limit) => !limit.binds).map((limit) => entry(limit.name, limit)),
  ];
  if (lines.length === 0) return [...parts, note("No constraint or bound holds this point.")];
  const meaning = `A price is the change in ${reasons.price_of}, per unit that the limit is loosened.`;
  const scope = "It is local: it holds for small changes, with integers and choices fixed.";
  return [...parts, element("table", {}, line("th", "", "limit", "slack", "local price"), ...lines), note(`${meaning} ${scope}`)];
}

