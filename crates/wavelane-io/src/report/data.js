// The plan, as mod.rs has embedded it, and the lightpath and the cut that the reader has chosen.
//
// Nodes and links are known by their positions. Link l has the hops 2l, from its `from` to its
// `to`, and 2l + 1. An arc is a link or, in a directed network, one direction of it.

const ROLES = [null, "working", "backup"];
const CHANGES = ["kept", "new", "moved", "blocked"];

const [plan, listedPaths, cutStudy] = JSON.parse($("#data").textContent);
const nodes = plan.nodes.map(([name, lon, lat]) => ({ name, lon, lat }));
const links = plan.links.map(([from, to, km, spectra, oneWay, id]) => ({
  id,
  from,
  to,
  km,
  spectra,
  oneWay,
}));
// Where there are modes, each converter is a regenerator.
const CONVERTER = plan.hasModes ? "regenerator" : "converter";
const arcs = plan.summary.links;
const nodeNamed = new Map(nodes.map((node, index) => [node.name, index]));
// A blocked path has null for its wavelengths, and only a moved one has those that it `was` on.
const paths = listedPaths.map(pathOf);
for (const [index, { entry, hitless }] of (plan.steps ?? []).entries()) {
  paths[entry].step = { number: index + 1, hitless };
}

function pathOf([id, role, hops, wavelengths, fibers, copy, change, was, width, equipment]) {
  const [mode, regenerators, signal] = equipment ?? [];
  return {
    id,
    copy,
    role: ROLES[role],
    hops,
    wavelengths,
    fibers,
    change: CHANGES[change],
    was,
    width,
    mode,
    regenerators: (regenerators ?? []).map((name) => nodeNamed.get(name)),
    signal,
    step: null,
  };
}

// One name if all hops have the same.
function perHop(values, nameOf = String) {
  const areAlike = values.every((each) => each === values[0]);
  return areAlike ? nameOf(values[0]) : values.map(nameOf).join(" › ");
}

function circuitName(path) {
  return path.copy > 0 ? `${path.id}, copy ${path.copy}` : path.id;
}

function titleOf(path) {
  return path.role === null ? circuitName(path) : `${circuitName(path)} (${path.role})`;
}

function namesOf(list, separator) {
  return list.map((node) => nodes[node].name).join(separator);
}

function stepInWords({ step }) {
  return step === null ? "" : `${step.number} (${step.hitless ? "hitless" : "goes dark"})`;
}

function linkOfHop(hop) {
  return Math.floor(hop / 2);
}

function isBackwards(hop) {
  return hop % 2 === 1;
}

function tail(hop) {
  const link = links[linkOfHop(hop)];
  return isBackwards(hop) ? link.to : link.from;
}

function head(hop) {
  const link = links[linkOfHop(hop)];
  return isBackwards(hop) ? link.from : link.to;
}

function arcOfHop(hop) {
  return plan.directed ? hop : linkOfHop(hop);
}

function linkOfArc(arc) {
  return plan.directed ? linkOfHop(arc) : arc;
}

// The arcs of a link that have fibers.
function arcsOfLink(link) {
  if (!plan.directed) {
    return [link];
  }
  return links[link].oneWay ? [2 * link] : [2 * link, 2 * link + 1];
}

// The same text for two numbers, whichever comes first.
function pairKey(one, other) {
  return `${Math.min(one, other)} ${Math.max(one, other)}`;
}

function isBlocked(path) {
  return path.wavelengths === null;
}

// The nodes of a path. A blocked demand has none.
function routeOf(path) {
  if (path.hops.length === 0) {
    return [];
  }
  return [tail(path.hops[0]), ...path.hops.map(head)];
}

// Whether a path converts or is regenerated just before its hop at this position.
function convertsBefore(path, at) {
  if (isBlocked(path) || at === 0 || at >= path.wavelengths.length) {
    return false;
  }
  const isListed = path.regenerators.includes(tail(path.hops[at]));
  return isListed || path.wavelengths[at] !== path.wavelengths[at - 1];
}

// The nodes at which a path converts or is regenerated.
function conversions(path) {
  return path.hops.filter((_, at) => convertsBefore(path, at)).map(tail);
}

// Each view shows what is chosen, and may choose another.
class Choice {
  chosen = null;
  listeners = [];

  onChange(listener) {
    this.listeners.push(listener);
  }

  // Choosing the chosen one again, or null, chooses none.
  choose(item) {
    this.chosen = item === this.chosen ? null : item;
    for (const listener of this.listeners) {
      listener(this.chosen);
    }
  }

  chooseAndShow(item) {
    this.choose(item);
    if (this.chosen !== null) {
      $("#map").scrollIntoView({ behavior: "smooth", block: "center" });
    }
  }
}

const selection = new Choice();
const cutSelection = new Choice();
