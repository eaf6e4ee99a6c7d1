// Why no plan does better: a card for each overfull set of the certificate.

const MOST_CARDS = 200;
const MOST_LINKS_IN_A_CARD = 500;
const LONGEST_NAME_IN_A_CARD = 22;
// A star's spokes are this long, and the curves between them begin this far out.
const STAR = { centre: { x: 170, y: 130 }, spoke: 98, curve: 84 };
// With more spokes there is no room for the counts, or for any labels.
const MOST_SPOKES_WITH_COUNTS = 7;
const MOST_SPOKES_WITH_LABELS = 12;

function drawReasons() {
  const sets = plan.summary.sets.slice(0, MOST_CARDS);
  if (sets.length === 0) {
    return;
  }
  $("#reasons").hidden = false;
  $("#reasons-intro").textContent = introduction(sets);
  const turns = countTurns(sets);
  const findArc = arcFinder();
  for (const [index, set] of sets.entries()) {
    const figure = html($("#cards"), "figure", { class: "card" });
    const own = set.links
      .slice(0, MOST_LINKS_IN_A_CARD)
      .map(findArc)
      .filter((arc) => arc !== undefined);
    if (set.node === undefined) {
      drawAsOnMap(figure, own);
    } else {
      drawStar(figure, set, own, turns.get(nodeNamed.get(set.node)));
    }
    const caption = html(figure, "figcaption", {}, `${plan.summary.reasons[index]}. `);
    html(caption, "strong", {}, plan.consequences[index]);
  }
}

function introduction(sets) {
  if (sets.every((set) => set.links.length === 1)) {
    return plan.isFlexible
      ? "These links have fewer slots than their lightpaths take."
      : "These links have more lightpaths than channels.";
  }
  const sentences = [
    "A lightpath that passes between two links needs one wavelength on a fiber of each.",
    "Where the links have an odd number of fibers between them,",
    "one fiber on every wavelength has no partner.",
    "Orange curves count the lightpaths that pass.",
  ];
  const all = plan.summary.sets.length;
  if (all > sets.length) {
    sentences.push(`The first ${sets.length} of ${number(all)} sets are drawn.`);
  }
  return sentences.join(" ");
}

// A function from a link as a certificate names it, either way round, to its arc.
function arcFinder() {
  const key = (from, to, id) => JSON.stringify([from, to, id]);
  const arcNamed = new Map(arcs.map(({ link }, arc) => [key(link.from, link.to, link.id), arc]));
  return ({ from, to, id }) => arcNamed.get(key(from, to, id)) ?? arcNamed.get(key(to, from, id));
}

// For the node of each set, the lightpaths that turn there, counted by their two arcs.
function countTurns(sets) {
  const turns = new Map(sets.map((set) => [nodeNamed.get(set.node), new Map()]));
  for (const { hops } of paths) {
    for (let at = 1; at < hops.length; at++) {
      const counts = turns.get(tail(hops[at]));
      if (counts !== undefined) {
        const key = pairKey(arcOfHop(hops[at - 1]), arcOfHop(hops[at]));
        counts.set(key, (counts.get(key) ?? 0) + 1);
      }
    }
  }
  return turns;
}

function drawNodeInCard(drawing, { x, y }) {
  svg(drawing, "circle", {
    cx: x,
    cy: y,
    r: 5,
    fill: COLOURS.paper,
    stroke: COLOURS.ink,
    "stroke-width": 1.5,
  });
}

// A hub with its overfull links as spokes, and between them the lightpaths that pass from one to
// another.
function drawStar(figure, set, own, counts) {
  const drawing = svg(figure, "svg", { viewBox: "0 0 340 250", role: "img" });
  const { centre } = STAR;
  const onSpoke = (spoke, radius) => {
    const angle = (2 * Math.PI * spoke) / own.length;
    return { x: centre.x + radius * Math.sin(angle), y: centre.y - radius * Math.cos(angle) };
  };
  // They are drawn last, so that they lie on top.
  const labels = [];
  for (const [spoke, arc] of own.entries()) {
    labels.push(...drawSpoke(drawing, onSpoke(spoke, STAR.spoke), arcs[arc], set.node));
    for (let earlier = 0; earlier < spoke; earlier++) {
      const count = counts.get(pairKey(arc, own[earlier]));
      if (count === undefined) {
        continue;
      }
      const label = drawPassage(
        drawing,
        onSpoke(spoke, STAR.curve),
        onSpoke(earlier, STAR.curve),
        count,
        set,
      );
      if (own.length <= MOST_SPOKES_WITH_COUNTS) {
        labels.push(label);
      }
    }
  }
  svg(drawing, "circle", {
    cx: centre.x,
    cy: centre.y,
    r: 8,
    fill: COLOURS.orange,
    stroke: COLOURS.paper,
    "stroke-width": 2,
  });
  if (own.length <= MOST_SPOKES_WITH_LABELS) {
    for (const label of labels) {
      centredLabel(drawing, label, label.text, { "font-weight": label.weight });
    }
  }
}

// Returns its two labels: the node at its far end, and its fibers.
function drawSpoke(drawing, end, { link, fibers }, hub) {
  const { centre } = STAR;
  const width = 2 + 2 * Math.min(fibers, 4);
  svg(drawing, "line", {
    x1: centre.x,
    y1: centre.y,
    x2: end.x,
    y2: end.y,
    stroke: COLOURS.blue,
    "stroke-width": width,
  });
  drawNodeInCard(drawing, end);
  const name = link.from === hub ? link.to : link.from;
  const isAbove = end.y < centre.y + 1;
  const y = isAbove ? end.y - 22 : end.y + 19;
  return [
    { x: end.x, y, text: shortened(name, LONGEST_NAME_IN_A_CARD), weight: 600 },
    { x: end.x, y: y + 13, text: counted(fibers, "fiber"), weight: 400 },
  ];
}

// A curve between two spokes, bent towards the hub. Returns its label.
function drawPassage(drawing, start, end, count, set) {
  const { centre } = STAR;
  // A point on the way from the hub to the middle between the two.
  const partWayOut = (part) => ({
    x: centre.x + part * ((start.x + end.x) / 2 - centre.x),
    y: centre.y + part * ((start.y + end.y) / 2 - centre.y),
  });
  const control = partWayOut(0.72);
  const apex = partWayOut(0.86);
  const d = `M${start.x},${start.y}Q${control.x},${control.y} ${end.x},${end.y}`;
  const width = 1.5 + (6 * count) / set.lightpaths;
  svg(drawing, "path", { d, stroke: COLOURS.orange, "stroke-width": width });
  return { x: apex.x, y: apex.y + 4, text: count, weight: 700 };
}

// Links that meet at no one node are drawn as they lie on the map.
function drawAsOnMap(figure, own) {
  const drawing = svg(figure, "svg", { viewBox: "0 0 340 190", role: "img" });
  const nodeOf = (name) => nodes[nodeNamed.get(name)];
  const ends = own.map((arc) => [nodeOf(arcs[arc].link.from), nodeOf(arcs[arc].link.to)]);
  const involved = new Set(ends.flat());
  const fit = fitInto(involved, { x: 170, y: 100 }, 240, 130);
  for (const pair of ends) {
    const [start, end] = pair.map(fit);
    const d = `M${start.x},${start.y}L${end.x},${end.y}`;
    svg(drawing, "path", { d, stroke: COLOURS.orange, "stroke-width": 4 });
  }
  for (const node of involved) {
    const { x, y } = fit(node);
    drawNodeInCard(drawing, { x, y });
    centredLabel(drawing, { x, y: y - 10 }, shortened(node.name, LONGEST_NAME_IN_A_CARD));
  }
}
