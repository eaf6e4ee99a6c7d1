// The map: links by their use, converters and regenerators at their sites, the chosen lightpath and the chosen cut.

// In the units of the drawing. The margins leave room for labels.
const WIDE_MAP = { width: 580, height: 560, marginX: 110, marginY: 60 };
const PHONE_MAP = { width: 360, height: 420, marginX: 70, marginY: 50 };
const MAP = IS_PHONE ? PHONE_MAP : WIDE_MAP;
const DEEPEST_ZOOM = 32;
// With more nodes in view, only the notable ones get a mark.
const MOST_MARKS = 300;
// A label's letters are about this wide, and reach so far above and below its line.
const LETTER = { width: 6.6, above: 10, below: 2 };
const LONGEST_LABEL = 48;
// Each further link between two nodes bows out by this share of its length more.
const BOW = 0.18;

const USES = [
  { below: 0.5, colour: COLOURS.lowUse, text: "under 50%" },
  { below: 0.8, colour: COLOURS.someUse, text: "50–80%" },
  { below: 1, colour: COLOURS.highUse, text: "80–99%" },
  { below: Infinity, colour: COLOURS.fullUse, text: "full" },
];

function drawMap() {
  const remark = placeNodes();
  const centre = { x: MAP.width / 2, y: MAP.height / 2 };
  const fit = fitInto(nodes, centre, MAP.width - MAP.marginX, MAP.height - MAP.marginY);
  for (const node of nodes) {
    Object.assign(node, fit(node));
  }
  const view = new MapView($("#map"));
  view.drawMarks();
  let help = "Double-click to zoom, with Shift to reset.";
  if (cutOfLink.size > 0) {
    help = `Click a link to cut it. ${help}`;
  }
  legend($("#map-legend"), [
    ...USES,
    { colour: COLOURS.orange, text: `${CONVERTER}s` },
    { text: `Wider lines have more fibers. ${remark}` },
    { text: help, isHint: true },
  ]);
}

// For each link, its path in SVG's notation. Parallel links bow out to either side in turn.
function linkCurves() {
  const drawnBetween = new Map();
  const curves = [];
  for (const { from, to } of links) {
    const key = pairKey(from, to);
    const earlier = drawnBetween.get(key) ?? 0;
    drawnBetween.set(key, earlier + 1);
    const side = earlier % 2 === 1 ? 1 : -1;
    const bow = BOW * Math.ceil(earlier / 2) * side;
    const start = nodes[Math.min(from, to)];
    const end = nodes[Math.max(from, to)];
    const x = (start.x + end.x) / 2 + bow * (start.y - end.y);
    const y = (start.y + end.y) / 2 + bow * (end.x - start.x);
    curves.push(`M${start.x} ${start.y}Q${x} ${y} ${end.x} ${end.y}`);
  }
  return curves;
}

function drawLink(parent, link, curve) {
  const own = arcsOfLink(link).map((arc) => arcs[arc]);
  const share = Math.max(...own.map((arc) => arc.used / (arc.capacity || 1)));
  const use = USES.find(({ below }) => share < below);
  // Large networks get thinner lines.
  const thinning = Math.min(1, Math.max(0.3, 12 / Math.sqrt(links.length)));
  const width = thinning * (1.5 + 1.3 * Math.min(own[0].fibers, 4));
  let line = svg(parent, "path", { d: curve, stroke: use.colour, "stroke-width": width });
  if (cutOfLink.has(link)) {
    // It is wider than the link, so that a finger finds it.
    line = svg(parent, "path", { d: curve, class: "target", "stroke-width": thinning * 16 });
    line.addEventListener("click", () => cutSelection.choose(cutOfLink.get(link)));
  }
  const describe = (arc) => {
    const text = `${arc.label}: ${arc.used} of ${arc.capacity} ${UNIT_OF_USE}, ${counted(arc.fibers, "fiber")}`;
    return plan.isFlexible ? `${text}; widest channel that still fits: ${widestThatFits(arc)}` : text;
  };
  svg(line, "title", {}, own.map(describe).join("\n"));
}

// The links move and grow with the view. Marks keep their size, so they are drawn again for each
// view.
class MapView {
  constructor(map) {
    this.map = map;
    this.offset = { x: 0, y: 0 };
    this.zoom = 1;
    this.converters = new Map(plan.summary.converters);
    this.curves = linkCurves();

    map.setAttribute("viewBox", `0 0 ${MAP.width} ${MAP.height}`);
    this.world = svg(map, "g");
    for (const [link, curve] of this.curves.entries()) {
      drawLink(this.world, link, curve);
    }
    this.highlight = svg(this.world, "g", { id: "map-highlight" });
    this.cut = svg(this.world, "g", { id: "map-cut" });
    this.marks = svg(map, "g");

    map.addEventListener("dblclick", (event) => this.zoomAt(event));
    map.addEventListener("pointermove", (event) => this.drag(event));
    selection.onChange((path) => this.showPath(path));
    cutSelection.onChange((cut) => this.showCut(cut));
  }

  showCut(cut) {
    this.cut.replaceChildren();
    if (cut !== null) {
      const d = cut.links.map((link) => this.curves[link]).join("");
      svg(this.cut, "path", { d, stroke: COLOURS.paper, "stroke-width": 9 });
      svg(this.cut, "path", { d, stroke: COLOURS.cut, "stroke-width": 5, class: "broken" });
    }
  }

  zoomAt(event) {
    if (event.shiftKey || this.zoom >= DEEPEST_ZOOM) {
      this.offset = { x: 0, y: 0 };
      this.zoom = 1;
    } else {
      // The point under the pointer stays where it is.
      const toDrawing = this.map.getScreenCTM().inverse();
      const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(toDrawing);
      this.offset = { x: 2 * this.offset.x - at.x, y: 2 * this.offset.y - at.y };
      this.zoom *= 2;
    }
    this.drawMarks();
  }

  drag(event) {
    const isDragging = event.buttons === 1 && (event.movementX || event.movementY);
    if (!isDragging) {
      return;
    }
    const pixelsPerUnit = this.map.getScreenCTM().a;
    this.offset.x += event.movementX / pixelsPerUnit;
    this.offset.y += event.movementY / pixelsPerUnit;
    this.drawMarks();
  }

  showPath(path) {
    this.highlight.replaceChildren();
    if (path !== null && path.hops.length > 0) {
      const d = path.hops.map((hop) => this.curves[linkOfHop(hop)]).join("");
      svg(this.highlight, "path", { d, stroke: COLOURS.ink, "stroke-width": 10 });
      svg(this.highlight, "path", { d, stroke: COLOURS.yellow, "stroke-width": 6 });
    }
    this.drawMarks();
  }

  // The nodes to mark, the most important first: those on the chosen route, and then those with the
  // most converters.
  marksInView() {
    const onRoute = new Set(selection.chosen === null ? [] : routeOf(selection.chosen));
    let marks = [];
    for (const [index, node] of nodes.entries()) {
      const x = this.offset.x + node.x * this.zoom;
      const y = this.offset.y + node.y * this.zoom;
      if (x > 0 && x < MAP.width && y > 0 && y < MAP.height) {
        const converters = this.converters.get(node.name) ?? 0;
        const importance = onRoute.has(index) ? Number.MAX_SAFE_INTEGER : converters;
        marks.push({ name: node.name, x, y, converters, importance });
      }
    }
    marks.sort((one, other) => other.importance - one.importance);
    if (marks.length > MOST_MARKS) {
      marks = marks.filter((mark) => mark.importance > 0);
    }
    return marks.slice(0, MOST_MARKS);
  }

  drawMarks() {
    const { x, y } = this.offset;
    this.world.setAttribute("transform", `translate(${x} ${y}) scale(${this.zoom})`);
    this.marks.replaceChildren();
    const marks = this.marksInView();
    // What is drawn last lies on top.
    for (const mark of marks.toReversed()) {
      drawMark(this.marks, mark);
    }
    const taken = marks.map((mark) => ({
      left: mark.x - 4,
      right: mark.x + 4,
      top: mark.y - 4,
      bottom: mark.y + 4,
    }));
    for (const mark of marks) {
      drawLabelIfRoom(this.marks, mark, taken);
    }
  }
}

function drawMark(parent, { name, x, y, converters }) {
  let look = { r: 4, fill: COLOURS.paper, stroke: COLOURS.ink };
  if (converters > 0) {
    look = { r: converters > 99 ? 13 : 10, fill: COLOURS.orange, stroke: COLOURS.paper };
  }
  const circle = svg(parent, "circle", { cx: x, cy: y, ...look, "stroke-width": 1.5 });
  svg(circle, "title", {}, name);
  if (converters > 0) {
    svg(parent, "text", { x, y: y + 4, "text-anchor": "middle", class: "badge" }, converters);
  }
}

// Tries to the right, to the left, above and below. The box of a label that is drawn is added to
// those `taken`.
function drawLabelIfRoom(parent, { name, x, y, converters }, taken) {
  const text = shortened(name, LONGEST_LABEL);
  const width = LETTER.width * text.length;
  const gap = converters > 0 ? 14 : 7;
  const spots = [
    { anchor: "start", x: x + gap, y: y + 4, left: x + gap },
    { anchor: "end", x: x - gap, y: y + 4, left: x - gap - width },
    { anchor: "middle", x, y: y - gap - 2, left: x - width / 2 },
    { anchor: "middle", x, y: y + gap + 11, left: x - width / 2 },
  ];
  for (const spot of spots) {
    const box = {
      left: spot.left,
      right: spot.left + width,
      top: spot.y - LETTER.above,
      bottom: spot.y + LETTER.below,
    };
    const isOnMap = box.left > 0 && box.right < MAP.width;
    if (isOnMap && !taken.some((other) => overlap(box, other))) {
      taken.push(box);
      svg(
        parent,
        "text",
        { x: spot.x, y: spot.y, "text-anchor": spot.anchor, class: "halo" },
        text,
      );
      return;
    }
  }
}

function overlap(one, other) {
  return (
    one.left < other.right &&
    one.right > other.left &&
    one.top < other.bottom &&
    one.bottom > other.top
  );
}
