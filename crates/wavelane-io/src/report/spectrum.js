// Arcs by wavelengths. Only the rows in view are drawn, so that any number of links scrolls
// smoothly. A slot is one wavelength, from 1, on one arc.

// In pixels: the room for the channel numbers, for the names of the links, and at the right, where
// a flexible grid has the widest channel that still fits.
const SPECTRUM = { top: 24, left: IS_PHONE ? 120 : 170, right: plan.isFlexible ? 66 : 10 };
// Rows are as high as fills the frame, within these limits.
const FRAME_HEIGHT = 556;
const ROW_HEIGHT = { least: 13, most: 26 };
// On paper it comes in pieces of this size, each of which fits a page.
const PRINTED = { width: 700, height: 850 };
// The names of channels come in the first of these steps that leaves room for each.
const NUMBER_STEPS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10000];
const NAME_GAP = 12;

const SLOT_STATES = {
  free: { colour: COLOURS.free, text: "free" },
  partlyUsed: { colour: COLOURS.lowUse, text: "on some fibers" },
  full: { colour: COLOURS.highUse, text: "on all fibers" },
  converted: { colour: COLOURS.orange, text: `at a ${CONVERTER}` },
  notCarried: { colour: COLOURS.grey, text: "not carried" },
};

function drawSpectrum() {
  const view = new SpectrumView($("#spectrum-frame"), $("#spectrum"));
  view.draw();
  const { notCarried, ...always } = SLOT_STATES;
  const entries = Object.values(always);
  if (links.some((link) => link.spectra || link.oneWay)) {
    entries.push(notCarried);
  }
  if (plan.isFlexible) {
    entries.push({ text: "At the right: the widest channel that still fits on the link." });
  }
  entries.push({ text: "Click a cell to choose its lightpath.", isHint: true });
  legend($("#spectrum-legend"), entries);
}

// The block of each hop of a path, by its lowest slot and its width; none if it is blocked.
function blocksOf({ wavelengths, hops, width }) {
  return (wavelengths ?? []).map((wavelength, at) => ({ arc: arcOfHop(hops[at]), wavelength, width }));
}

function indexOfSlot({ arc, wavelength }) {
  return arc * plan.wavelengths + wavelength - 1;
}

// Whether a fiber's spectrum, such as "1-16,25-40", has this wavelength.
function carries(spectrum, wavelength) {
  return spectrum.split(",").some((range) => {
    const [first, last = first] = range.split("-").map(Number);
    return first <= wavelength && wavelength <= last;
  });
}

function fibersOn({ arc, wavelength }) {
  const { spectra } = links[linkOfArc(arc)];
  // The way back of a one-way link has no fibers.
  if (!spectra || arcs[arc].fibers === 0) {
    return arcs[arc].fibers;
  }
  return spectra.filter((spectrum) => carries(spectrum, wavelength)).length;
}

// What the plan puts on each slot.
class Occupancy {
  constructor() {
    this.users = new Uint16Array(arcs.length * plan.wavelengths);
    this.hasConverter = new Uint8Array(arcs.length * plan.wavelengths);
    this.startsBlock = new Uint8Array(arcs.length * plan.wavelengths);
    this.endsBlock = new Uint8Array(arcs.length * plan.wavelengths);
    for (const path of paths) {
      for (const [at, block] of blocksOf(path).entries()) {
        this.add(block, convertsBefore(path, at) || convertsBefore(path, at + 1));
      }
    }
  }

  add(block, isAtConverter) {
    const first = indexOfSlot(block);
    const end = first + block.width;
    this.startsBlock[first] = 1;
    this.endsBlock[end - 1] = 1;
    for (let index = first; index < end; index++) {
      this.users[index] += 1;
    }
    if (isAtConverter) {
      this.hasConverter.fill(1, first, end);
    }
  }

  // Whether a slot is drawn in one piece with the next: on a flexible grid, within a block or a gap.
  goesOn(slot) {
    const next = { arc: slot.arc, wavelength: slot.wavelength + 1 };
    return (
      plan.isFlexible &&
      next.wavelength <= plan.wavelengths &&
      !this.endsBlock[indexOfSlot(slot)] &&
      !this.startsBlock[indexOfSlot(next)] &&
      this.stateOf(next) === this.stateOf(slot)
    );
  }

  stateOf(slot) {
    const users = this.users[indexOfSlot(slot)];
    const fibers = fibersOn(slot);
    if (this.hasConverter[indexOfSlot(slot)]) {
      return SLOT_STATES.converted;
    }
    if (fibers === 0) {
      return SLOT_STATES.notCarried;
    }
    if (users === 0) {
      return SLOT_STATES.free;
    }
    return users < fibers ? SLOT_STATES.partlyUsed : SLOT_STATES.full;
  }

  describe(slot) {
    const users = this.users[indexOfSlot(slot)];
    const fibers = counted(fibersOn(slot), "fiber");
    if (plan.isFlexible) {
      const name = channelName(slot.wavelength);
      const widest = `widest channel that still fits: ${widestThatFits(arcs[slot.arc])}`;
      return `${arcs[slot.arc].label}, slot ${name}: ${users} of ${fibers}; ${widest}`;
    }
    const names = [channelName(slot.wavelength), ...otherNames(slot.wavelength)].join(" = ");
    return `${arcs[slot.arc].label}, channel ${names}: ${users} of ${fibers}`;
  }
}

class SpectrumView {
  constructor(frame, canvas) {
    this.frame = frame;
    this.canvas = canvas;
    this.occupancy = new Occupancy();
    const filling = Math.floor((FRAME_HEIGHT - SPECTRUM.top) / arcs.length);
    this.rowHeight = Math.max(ROW_HEIGHT.least, Math.min(ROW_HEIGHT.most, filling));
    this.fullHeight = SPECTRUM.top + arcs.length * this.rowHeight + 2;
    $("#spectrum-height").style.height = `${this.fullHeight}px`;

    canvas.addEventListener("pointermove", (event) => {
      const slot = this.slotUnder(event);
      canvas.title = slot === null ? "" : this.occupancy.describe(slot);
    });
    canvas.addEventListener("click", (event) => chooseNextUser(this.slotUnder(event)));
    selection.onChange((path) => this.showPath(path));
    frame.addEventListener("scroll", () => this.draw());
    addEventListener("resize", () => this.draw());
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.draw());
    printing.onChange(() => (printing.isOn ? this.drawPrinted() : this.draw()));
  }

  slotUnder(event) {
    const arc = Math.floor((event.offsetY + this.frame.scrollTop - SPECTRUM.top) / this.rowHeight);
    const cell = cellWidth(this.canvas.clientWidth);
    const wavelength = Math.floor((event.offsetX - SPECTRUM.left) / cell) + 1;
    const exists =
      arc >= 0 && arc < arcs.length && wavelength >= 1 && wavelength <= plan.wavelengths;
    return exists ? { arc, wavelength } : null;
  }

  // Scrolls to the path, unless some of it is in view.
  showPath(path) {
    const blocks = path === null ? [] : blocksOf(path);
    const rows = blocks.map(({ arc }) => arc * this.rowHeight - this.frame.scrollTop);
    const lastInView = this.frame.clientHeight - SPECTRUM.top - this.rowHeight;
    if (rows.length > 0 && !rows.some((y) => y >= 0 && y < lastInView)) {
      this.frame.scrollTop += Math.min(...rows) - this.rowHeight;
    }
    this.canvas.dataset.highlighted = blocks.length;
    this.draw();
  }

  draw() {
    const size = { width: this.canvas.clientWidth, height: this.frame.clientHeight };
    this.drawPart(this.canvas, this.frame.scrollTop, size);
  }

  drawPrinted() {
    const pieces = $("#spectrum-printed");
    pieces.replaceChildren();
    const rows = Math.floor((PRINTED.height - SPECTRUM.top) / this.rowHeight);
    const size = { width: PRINTED.width, height: SPECTRUM.top + rows * this.rowHeight };
    for (let arc = 0; arc < arcs.length; arc += rows) {
      this.drawPart(html(pieces, "canvas"), arc * this.rowHeight, size);
    }
  }

  // Draws as much of the whole as the size holds, from `scrolled` pixels down.
  drawPart(canvas, scrolled, { width, height }) {
    const pen = freshPen(canvas, width, Math.min(height, this.fullHeight - scrolled));
    const colours = currentColours();
    const cell = cellWidth(width);
    // Narrow cells have no room for a gap.
    const narrowest = plan.isFlexible ? 2 : 4;
    const withoutGap = (pixels) => (pixels > narrowest ? pixels - 1 : pixels);
    const boxOf = ({ arc, wavelength, width: slots = 1 }) => ({
      x: SPECTRUM.left + (wavelength - 1) * cell,
      y: SPECTRUM.top + arc * this.rowHeight - scrolled,
      width: withoutGap(slots * cell),
      height: this.rowHeight - 1,
    });
    const firstArc = Math.floor(scrolled / this.rowHeight);
    const endArc = Math.ceil((scrolled + height - SPECTRUM.top) / this.rowHeight);
    for (let arc = firstArc; arc < Math.min(endArc, arcs.length); arc++) {
      this.drawRow(pen, colours, arc, boxOf);
    }
    if (selection.chosen !== null) {
      for (const block of blocksOf(selection.chosen)) {
        drawHighlight(pen, colours, boxOf(block));
      }
    }
    drawChannelNames(pen, colours, width);
  }

  drawRow(pen, colours, arc, boxOf) {
    const baseline = boxOf({ arc, wavelength: 1 }).y + this.rowHeight / 2 + 3;
    pen.fillStyle = colours.get(COLOURS.ink);
    pen.fillText(shortened(arcs[arc].label, 30), SPECTRUM.left - 8, baseline, SPECTRUM.left - 12);
    if (plan.isFlexible) {
      const right = boxOf({ arc, wavelength: plan.wavelengths + 1 }).x + SPECTRUM.right - 2;
      pen.fillText(widestThatFits(arcs[arc]), right, baseline, SPECTRUM.right - 6);
    }
    let first = 1;
    for (let wavelength = 1; wavelength <= plan.wavelengths; wavelength++) {
      const slot = { arc, wavelength };
      if (this.occupancy.goesOn(slot)) {
        continue;
      }
      const { x, y, width, height } = boxOf({ arc, wavelength: first, width: wavelength + 1 - first });
      first = wavelength + 1;
      pen.fillStyle = colours.get(this.occupancy.stateOf(slot).colour);
      pen.fillRect(x, y, width, height);
    }
  }
}

function cellWidth(canvasWidth) {
  return (canvasWidth - SPECTRUM.left - SPECTRUM.right) / plan.wavelengths;
}

// Clears a canvas. It has at least two dots for each pixel, so that it prints sharply.
function freshPen(canvas, width, height) {
  const dots = Math.max(2, devicePixelRatio);
  canvas.width = width * dots;
  canvas.height = height * dots;
  const pen = canvas.getContext("2d");
  pen.scale(dots, dots);
  pen.font = "11px system-ui, sans-serif";
  pen.textAlign = "right";
  return pen;
}

// They cover the rows that have scrolled under them.
function drawChannelNames(pen, colours, width) {
  const baseline = 16;
  const cell = cellWidth(width);
  const [, unit = plan.isFlexible ? "Slot" : "Channel"] = channelName(1).split(" ");
  // Slots have round figures at their edges, not at their centres.
  const namesEdges = plan.isFlexible && unit === "THz";
  const upperEdge = (slot) => Number((centreOf(slot, 1) + plan.grid.spacing_ghz / 2000).toFixed(6));
  const shortName = (own) => (namesEdges ? upperEdge(own) : channelName(own).split(" ")[0]);
  pen.fillStyle = colours.get(COLOURS.paper);
  pen.fillRect(0, 0, width, SPECTRUM.top - 1);
  pen.fillStyle = colours.get(COLOURS.soft);
  pen.fillText(unit, SPECTRUM.left - 8, baseline);
  if (plan.isFlexible) {
    pen.fillText("Still fits", width - 2, baseline);
  }
  pen.textAlign = "center";
  const right = plan.isFlexible ? width - SPECTRUM.right + NAME_GAP : width;
  const lastTwo = [plan.wavelengths, Math.max(1, plan.wavelengths - 1)];
  const widest = Math.max(...lastTwo.map((at) => pen.measureText(shortName(at)).width));
  const step = NUMBER_STEPS.find((each) => each * cell > widest + NAME_GAP) ?? NUMBER_STEPS.at(-1);
  for (let wavelength = step; wavelength <= plan.wavelengths; wavelength += step) {
    const x = SPECTRUM.left + (namesEdges ? wavelength : wavelength - 0.5) * cell;
    pen.fillText(shortName(wavelength), Math.min(x, right - widest / 2 - 1), baseline);
  }
}

function drawHighlight(pen, colours, { x, y, width, height }) {
  pen.fillStyle = colours.get(COLOURS.yellow);
  pen.strokeStyle = colours.get(COLOURS.ink);
  pen.lineWidth = 2;
  pen.strokeRect(x - 1, y, width + 2, height);
  pen.fillRect(x - 1, y, width + 2, height);
}

// Each click on a slot chooses its next lightpath, and after the last, none.
function chooseNextUser(slot) {
  if (slot === null) {
    selection.choose(null);
    return;
  }
  const isHere = ({ arc, wavelength, width }) =>
    arc === slot.arc && wavelength <= slot.wavelength && slot.wavelength < wavelength + width;
  const users = paths.filter((path) => blocksOf(path).some(isHere));
  const next = users.indexOf(selection.chosen) + 1;
  selection.choose(users[next] ?? null);
}
