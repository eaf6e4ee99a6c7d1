// Helpers for drawing. They only ever put names into the page as text.

const COLOURS = {
  ink: "#17212b",
  soft: "#55626f",
  rule: "#dbe2e9",
  paper: "#fff",
  orange: "#d55e00",
  yellow: "#ffd92e",
  blue: "#0b5394",
  paleBlue: "#b7d3ea",
  lightBlue: "#6fa8d6",
  midBlue: "#2b7bba",
  darkBlue: "#08306b",
  free: "#eef2f6",
  grey: "#9aa3ab",
};

function $(selector) {
  return document.querySelector(selector);
}

function append(parent, element, attributes, text) {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, value);
  }
  if (text !== undefined) {
    element.textContent = text;
  }
  return parent.appendChild(element);
}

function html(parent, tag, attributes = {}, text = undefined) {
  return append(parent, document.createElement(tag), attributes, text);
}

function svg(parent, tag, attributes = {}, text = undefined) {
  const element = document.createElementNS($("#map").namespaceURI, tag);
  return append(parent, element, attributes, text);
}

// Text in a drawing, centred on x, with a white edge that keeps it legible over lines.
function centredLabel(drawing, { x, y }, text, attributes = {}) {
  svg(drawing, "text", { x, y, "text-anchor": "middle", ...attributes, class: "halo" }, text);
}

// Each entry has a text, and may have a colour.
function legend(parent, entries) {
  for (const { colour, text } of entries) {
    const entry = html(parent, "span");
    if (colour) {
      html(entry, "i").style.background = colour;
    }
    entry.append(text);
  }
}

function number(value) {
  return value.toLocaleString("en");
}

function counted(count, noun) {
  return `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
}

function shortened(text, most) {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

// A function that moves and scales points alike in both directions, so that all of `points` lie in
// a box of this size around `centre`.
function fitInto(points, centre, width, height) {
  let left = Infinity;
  let right = -Infinity;
  let top = Infinity;
  let bottom = -Infinity;
  for (const { x, y } of points) {
    left = Math.min(left, x);
    right = Math.max(right, x);
    top = Math.min(top, y);
    bottom = Math.max(bottom, y);
  }
  // Points on one line have no extent across it.
  const TINY = 1e-9;
  const scale = Math.min(width / (right - left || TINY), height / (bottom - top || TINY));
  return ({ x, y }) => ({
    x: centre.x + (x - (left + right) / 2) * scale,
    y: centre.y + (y - (top + bottom) / 2) * scale,
  });
}
