// The lightpaths that turn at each node of an overfull set, counted by their two links.
function countTurns(sets) {
  const turns = new Map(sets.map((set) => [nodeIndex.get(set.node), new Map()]));
  for (const { hops } of paths) {
    for (let at = 1; at < hops.length; at++) {
      const [counts, pair] = [turns.get(tail(hops[at])), [arcOf(hops[at - 1]), arcOf(hops[at])]];
      const key = counts && `${Math.min(...pair)} ${Math.max(...pair)}`;
      counts?.set(key, (counts.get(key) ?? 0) + 1);
    }
  }
  return turns;
}

// A hub with its overfull links as spokes, and between them the lightpaths that pass from one to another.
function drawStar(figure, set, own, counts) {
  const [drawing, centre] = [svg(figure, "svg", { viewBox: "0 0 340 250", role: "img" }), [170, 130]];
  const point = (at, radius) => [Math.sin, (angle) => -Math.cos(angle)].map((axis, index) => centre[index] + radius * axis((2 * Math.PI * at) / own.length));
  const labels = [];
  own.forEach((arc, at) => {
    const [[x, y], link] = [point(at, 98), arcs[arc].link];
    svg(drawing, "line", { x1: centre[0], y1: centre[1], x2: x, y2: y, stroke: COLOURS.blue, "stroke-width": 2 + 2 * Math.min(arcs[arc].fibers, 4) });
    svg(drawing, "circle", { cx: x, cy: y, r: 5, fill: "#fff", stroke: COLOURS.ink, "stroke-width": 1.5 });
    const above = y < centre[1] + 1;
    labels.push([x, y + (above ? -22 : 19), shortened(link.from === set.node ? link.to : link.from, 22), 600], [x, y + (above ? -9 : 32), counted(arcs[arc].fibers, "fiber"), 400]);
    own.slice(0, at).forEach((other, before) => {
      const count = counts.get(`${Math.min(arc, other)} ${Math.max(arc, other)}`);
      if (!count) return;
      const [a, b] = [point(at, 84), point(before, 84)];
      const [middle, bow] = [0.86, 0.72].map((part) => centre.map((mid, axis) => mid + part * ((a[axis] + b[axis]) / 2 - mid)));
      svg(drawing, "path", { d: `M${a}Q${bow} ${b}`, stroke: COLOURS.orange, "stroke-width": 1.5 + (6 * count) / set.lightpaths });
      if (own.length <= 7) labels.push([middle[0], middle[1] + 4, count, 700]);
    });
  });
  svg(drawing, "circle", { cx: centre[0], cy: centre[1], r: 8, fill: COLOURS.orange, stroke: "#fff", "stroke-width": 2 });
  for (const [x, y, text, weight] of own.length <= 12 ? labels : []) svg(drawing, "text", { x, y, "text-anchor": "middle", "font-weight": weight, class: "halo" }, text);
}

// Links that meet at no one node are drawn as they lie on the map.
function drawLinks(figure, own) {
  const ends = own.map((arc) => [arcs[arc].link.from, arcs[arc].link.to].map((name) => nodes[nodeIndex.get(name)]));
  const [xs, ys] = ["x", "y"].map((axis) => ends.flat().map((node) => node[axis]));
  const [left, right, top, bottom] = [xs, ys].flatMap((list) => [Math.min(...list), Math.max(...list)]);
  const scale = Math.min(240 / (right - left || 1e-9), 130 / (bottom - top || 1e-9));
  const place = (node) => [170 + (node.x - (left + right) / 2) * scale, 100 + (node.y - (top + bottom) / 2) * scale];
  const drawing = svg(figure, "svg", { viewBox: "0 0 340 190", role: "img" });
  for (const [a, b] of ends) svg(drawing, "path", { d: `M${place(a)}L${place(b)}`, stroke: COLOURS.orange, "stroke-width": 4 });
  for (const node of new Set(ends.flat())) {
    const [x, y] = place(node);
    svg(drawing, "circle", { cx: x, cy: y, r: 5, fill: "#fff", stroke: COLOURS.ink, "stroke-width": 1.5 });
    svg(drawing, "text", { x, y: y - 10, "text-anchor": "middle", class: "halo" }, shortened(node.name, 22));
  }
}

function drawReasons() {
  const sets = plan.summary.sets.slice(0, 200);
  if (!sets.length) return;
  $("#reasons").hidden = false;
  $("#reasons-intro").textContent =
    "A lightpath that passes between two links needs one wavelength on a fiber of each. Where the links have an odd number of fibers between them, " +
    "one fiber on every wavelength has no partner. Orange curves count the lightpaths that pass." +
    (plan.summary.sets.length > sets.length ? ` The first ${sets.length} of ${number(plan.summary.sets.length)} sets are drawn.` : "");
  if (sets.every((set) => set.links.length === 1)) $("#reasons-intro").textContent = "These links have more lightpaths than channels.";
  const key = (link) => JSON.stringify([link.from, link.to, link.id]);
  const [turns, arcIndex] = [countTurns(sets), new Map(arcs.map((arc, index) => [key(arc.link), index]))];
  sets.forEach((set, index) => {
    const figure = html($("#cards"), "figure", { class: "card" });
    const own = set.links.slice(0, 500).map((link) => arcIndex.get(key(link)) ?? arcIndex.get(key({ ...link, from: link.to, to: link.from }))).filter((arc) => arc !== undefined);
    if (set.node === undefined) drawLinks(figure, own);
    else drawStar(figure, set, own, turns.get(nodeIndex.get(set.node)));
    const caption = html(figure, "figcaption", {}, `${plan.summary.reasons[index]}. `);
    const forced = { converters: `That forces ${counted(set.excess, "converter")}.`, blocking: `That blocks ${counted(set.excess, "lightpath")}.` };
    html(caption, "strong", {}, forced[plan.objective] ?? `That rules out ${counted(plan.bound - 1, "wavelength")}.`);
  });
}

function drawHistory() {
  if (!plan.history.length) return html($("#history"), "p", { class: "legend" }, "A saved plan holds no times. The report that comes with a run shows them.");
  const [drawing, last] = [svg($("#history"), "svg", { viewBox: "0 0 760 220", role: "img" }), plan.history.at(-1)[0] * 1.15 || 1e-6];
  const highest = plan.history.reduce((most, [, value, bound]) => Math.max(most, value ?? 0, bound), 1);
  const [x, y] = [(seconds) => 50 + (600 * seconds) / last, (value) => 185 - (170 * value) / highest];
  for (const value of new Set([0, Math.round(highest / 2), highest])) {
    svg(drawing, "line", { x1: 50, x2: 650, y1: y(value), y2: y(value), stroke: "#dbe2e9" });
    svg(drawing, "text", { x: 42, y: y(value) + 4, "text-anchor": "end" }, number(value));
  }
  for (const seconds of [0, last / 2, last]) svg(drawing, "text", { x: x(seconds), y: 207, "text-anchor": "middle" }, last < 1 ? `${(seconds * 1000).toFixed(1)} ms` : `${seconds.toFixed(1)} s`);
  for (const [column, stroke, name, shift, dashes] of [[1, COLOURS.orange, "plan", -4, "none"], [2, COLOURS.blue, "bound", 11, "6 5"]]) {
    const points = plan.history.filter((point) => point[column] !== null);
    if (!points.length) continue;
    const steps = points.map((point, at) => (at ? `H${x(point[0])}V${y(point[column])}` : `M${x(point[0])} ${y(point[column])}`));
    svg(drawing, "path", { d: `${steps.join("")}H650`, stroke, "stroke-width": 2.5, "stroke-dasharray": dashes });
    svg(drawing, "text", { x: 658, y: y(points.at(-1)[column]) + shift, "font-weight": 600 }, `${name} ${number(points.at(-1)[column])}`).style.fill = stroke;
  }
}
