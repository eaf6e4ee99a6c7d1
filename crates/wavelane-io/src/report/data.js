// The plan, as mod.rs has embedded it, and the lightpath that the reader has chosen.
//
// Nodes and links are known by their positions. Link l has the hops 2l, from its `from` to its
// `to`, and 2l + 1. An arc is a link or, in a directed network, one direction of it.

const ROLES = [null, "working", "backup"];

const [plan, listedPaths] = JSON.parse($("#data").textContent);
const nodes = plan.nodes.map(([name, lon, lat]) => ({ name, lon, lat }));
const links = plan.links.map(([from, to, km, spectra, oneWay]) => ({
  from,
  to,
  km,
  spectra,
  oneWay,
}));
const arcs = plan.summary.links;
const nodeNamed = new Map(nodes.map((node, index) => [node.name, index]));
// A blocked path has null for its wavelengths.
const paths = listedPaths.map(([id, role, hops, wavelengths, fibers]) => ({
  id,
  role: ROLES[role],
  hops,
  wavelengths,
  fibers,
}));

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

// Whether a path converts just before its hop at this position.
function convertsBefore(path, at) {
  if (isBlocked(path) || at === 0 || at >= path.wavelengths.length) {
    return false;
  }
  return path.wavelengths[at] !== path.wavelengths[at - 1];
}

// The nodes at which a path converts.
function conversions(path) {
  return path.hops.filter((_, at) => convertsBefore(path, at)).map(tail);
}

// Each view shows the chosen lightpath, and may choose another.
const selection = {
  path: null,
  listeners: [],

  onChange(listener) {
    this.listeners.push(listener);
  },

  // Choosing the chosen one again, or null, chooses none.
  choose(path) {
    this.path = path === this.path ? null : path;
    for (const listener of this.listeners) {
      listener(this.path);
    }
  },
};
