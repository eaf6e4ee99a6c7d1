// Gives every node an x and a y: by its coordinates, between its neighbours where a few lack them,
// or by a layout.

// Steps of this angle never point the same way twice, which keeps nodes from landing on each other.
const GOLDEN_ANGLE = 2.4;
// The rounds in which nodes without coordinates move between their neighbours.
const SETTLING_ROUNDS = 30;
// A layout looks at no more pairs of a node and a pivot than this, but has at least so many pivots.
const MOST_PAIRS = 150000;
const FEWEST_PIVOTS = 12;
// Its rate falls by this factor in each round, until it is this low.
const COOLING = 0.75;
const LAST_RATE = 0.02;

// Returns a remark on how it was done, for the legend.
function placeNodes() {
  const neighbours = nodes.map(() => []);
  for (const { from, to } of links) {
    neighbours[from].push(to);
    neighbours[to].push(from);
  }
  const known = nodes.filter((node) => node.lon !== null);
  const areAllAlike = known.every((node) => node.lon === known[0].lon && node.lat === known[0].lat);
  if (areAllAlike || 2 * known.length < nodes.length) {
    layOutByHops(neighbours);
    return "Laid out by hops, without coordinates.";
  }
  placeByCoordinates(known);
  const unknown = nodes.length - known.length;
  if (unknown === 0) {
    return "";
  }
  placeNearNeighbours(known, neighbours);
  return `${counted(unknown, "node")} without coordinates placed near neighbours.`;
}

function mean(items, valueOf) {
  let sum = 0;
  for (const item of items) {
    sum += valueOf(item);
  }
  return sum / items.length;
}

function middleOf(points) {
  return { x: mean(points, (point) => point.x), y: mean(points, (point) => point.y) };
}

function placeByCoordinates(known) {
  const isGeographic = known.every((node) => Math.abs(node.lat) <= 90 && Math.abs(node.lon) <= 180);
  const latitude = mean(known, (node) => node.lat);
  // Away from the equator a degree of longitude is shorter than one of latitude.
  const squeeze = isGeographic ? Math.cos((latitude * Math.PI) / 180) : 1;
  for (const node of known) {
    node.x = node.lon * squeeze;
    node.y = -node.lat;
  }
}

function placeNearNeighbours(known, neighbours) {
  const centre = middleOf(known);
  const spread = mean(known, (node) => Math.hypot(node.x - centre.x, node.y - centre.y));
  const nudge = spread / 10;
  const loose = [...nodes.keys()].filter((index) => nodes[index].lon === null);
  for (const index of loose) {
    Object.assign(nodes[index], centre);
  }
  for (let round = 0; round < SETTLING_ROUNDS; round++) {
    for (const index of loose) {
      const around = neighbours[index].map((other) => nodes[other]);
      const middle = around.length > 0 ? middleOf(around) : centre;
      nodes[index].x = middle.x + nudge * Math.cos(index * GOLDEN_ANGLE);
      nodes[index].y = middle.y + nudge * Math.sin(index * GOLDEN_ANGLE);
    }
  }
}

// Stress layout by stochastic descent (Zheng, Pawar and Goodman, 2018): pairs of nodes are pulled,
// ever more gently, to the distance in hops between them. With many nodes only the pairs with a few
// far-apart pivots count, so a round takes linear time.
function layOutByHops(neighbours) {
  const pivots = choosePivots(neighbours);
  // The first pivot is any node, and the next two lie at the edge of the network.
  const across = pivots[1].distances;
  const down = (pivots[2] ?? pivots[0]).distances;
  for (const [index, node] of nodes.entries()) {
    node.x = across[index] + Math.cos(index * GOLDEN_ANGLE);
    node.y = down[index] + Math.sin(index * GOLDEN_ANGLE);
  }
  const diameter = Math.max(1, across[indexOfLargest(across)]);
  for (let rate = diameter ** 2; rate > LAST_RATE; rate *= COOLING) {
    for (const pivot of pivots) {
      for (let index = 0; index < nodes.length; index++) {
        if (index !== pivot.node) {
          pull(nodes[index], nodes[pivot.node], pivot.distances[index], rate);
        }
      }
    }
    for (const { from, to } of links) {
      pull(nodes[from], nodes[to], 1, rate);
    }
  }
}

// Each pivot is the node that is farthest from those before it.
function choosePivots(neighbours) {
  const wanted = Math.min(nodes.length, Math.max(FEWEST_PIVOTS, MOST_PAIRS / nodes.length));
  const toNearestPivot = new Float64Array(nodes.length).fill(Infinity);
  const pivots = [];
  while (pivots.length < wanted) {
    const node = indexOfLargest(toNearestPivot);
    const distances = hopsFrom(node, neighbours);
    pivots.push({ node, distances });
    for (let index = 0; index < nodes.length; index++) {
      toNearestPivot[index] = Math.min(toNearestPivot[index], distances[index]);
    }
  }
  return pivots;
}

function indexOfLargest(values) {
  let largest = 0;
  for (let index = 1; index < values.length; index++) {
    if (values[index] > values[largest]) {
      largest = index;
    }
  }
  return largest;
}

// Nodes that cannot be reached count as a little farther than all others.
function hopsFrom(start, neighbours) {
  const hops = new Int32Array(nodes.length);
  const isReached = new Uint8Array(nodes.length);
  isReached[start] = 1;
  const queue = [start];
  for (const node of queue) {
    for (const next of neighbours[node]) {
      if (!isReached[next]) {
        isReached[next] = 1;
        hops[next] = hops[node] + 1;
        queue.push(next);
      }
    }
  }
  const beyondAll = hops[queue.at(-1)] + 2;
  return hops.map((count, node) => (isReached[node] ? count : beyondAll));
}

// Moves two nodes towards the distance that they should have. Those that should be far apart move
// less.
function pull(one, other, wanted, rate) {
  const dx = one.x - other.x;
  const dy = one.y - other.y;
  const distance = Math.hypot(dx, dy) || 1e-6;
  const strength = Math.min(rate / wanted ** 2, 1);
  const step = (strength * (1 - wanted / distance)) / 2;
  one.x -= dx * step;
  one.y -= dy * step;
  other.x += dx * step;
  other.y += dy * step;
}
