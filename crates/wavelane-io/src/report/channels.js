// What channels are called. On a flexible grid, a channel is a block of `width` slots, known by the
// lowest of them.

// The ITU names such a channel by N, its steps from the anchor, and M, its width. All are in GHz.
const FLEXIBLE_GRID = { anchor: 193100, step: 6.25, slot: 12.5 };
// In nanometres times terahertz.
const LIGHT = 299792.458;

// What the figures of a link count.
const UNIT_OF_USE = plan.isFlexible ? "slots" : "channels";

function centreOf(first, width) {
  const [[, lowest], [, highest]] = [plan.channels[first - 1], plan.channels[first + width - 2]];
  return Number(((lowest + highest) / 2).toFixed(6));
}

// In GHz, or without a grid of frequencies in slots.
function widthInWords(width) {
  const step = plan.grid?.spacing_ghz;
  return step ? `${Number((width * step).toFixed(3))} GHz` : counted(width, "slot");
}

function isNamedByNumber() {
  return plan.channels === null || plan.naming === "number";
}

// A channel as the planner's files name channels.
function channelName(wavelength, width = 1) {
  if (width > 1) {
    const slots = `${wavelength}–${wavelength + width - 1}`;
    return isNamedByNumber() ? slots : `${centreOf(wavelength, width)} THz`;
  }
  if (isNamedByNumber()) {
    return `${wavelength}`;
  }
  const [itu, thz, nm] = plan.channels[wavelength - 1];
  if (plan.naming === "nm" || plan.grid.first_nm) {
    return `${nm} nm`;
  }
  return plan.naming === "itu" && itu !== null ? itu : `${thz} THz`;
}

// Its other names; none without a grid.
function otherNames(wavelength, width = 1) {
  if (plan.channels === null) {
    return [];
  }
  const [itu, thz, nm] = plan.channels[wavelength - 1];
  let names = plan.grid.first_nm ? [`${nm} nm`] : [itu, `${thz} THz`, `${nm} nm`];
  if (plan.isFlexible) {
    const centre = centreOf(wavelength, width);
    names = [`${centre} THz`, `${(LIGHT / centre).toFixed(2)} nm`, nAndM(wavelength, width)];
  }
  return names.filter((name) => name !== null && name !== channelName(wavelength, width));
}

// Null if the block does not lie on the ITU's grid.
function nAndM(first, width) {
  const n = (centreOf(first, width) * 1000 - FLEXIBLE_GRID.anchor) / FLEXIBLE_GRID.step;
  const m = (width * plan.grid.spacing_ghz) / FLEXIBLE_GRID.slot;
  const isWhole = (count) => Math.abs(count - Math.round(count)) < 1e-3;
  return isWhole(n) && isWhole(m) ? `N = ${Math.round(n)}, M = ${Math.round(m)}` : null;
}

// The name of some of a path's wavelengths, which are one a hop.
function channelsAlong(path, wavelengths) {
  return perHop(wavelengths, (wavelength) => channelName(wavelength, path.width));
}

function widestThatFits(arc) {
  return arc.widest_free === 0 ? "none" : widthInWords(arc.widest_free);
}
