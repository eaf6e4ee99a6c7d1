// The lightpaths a page at a time, those that convert or are blocked first, and a line on the
// chosen one.

const ROWS_PER_PAGE = 20;

function drawTable() {
  const table = new PathTable();
  table.draw();
  selection.onChange(describeChosen);
  selection.onChange(() => table.draw());
}

function isNotable(path) {
  return (
    isBlocked(path) || path.wavelengths.some((wavelength) => wavelength !== path.wavelengths[0])
  );
}

function titleOf(path) {
  return path.role === null ? path.id : `${path.id} (${path.role})`;
}

function namesOf(list, separator) {
  return list.map((node) => nodes[node].name).join(separator);
}

// One number if all hops have the same.
function perHop(numbers) {
  const areAlike = numbers.every((each) => each === numbers[0]);
  return areAlike ? `${numbers[0]}` : numbers.join(" › ");
}

// Without accents and capitals, for searching.
function folded(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

class PathTable {
  constructor() {
    this.all = [...paths.filter(isNotable), ...paths.filter((path) => !isNotable(path))];
    this.matches = this.all;
    this.first = 0;
    this.foldedNames = nodes.map((node) => folded(node.name));
    $("#search").addEventListener("input", () => this.search());
    $("#notable").addEventListener("input", () => this.search());
    $("#previous").addEventListener("click", () => this.turnPages(-1));
    $("#next").addEventListener("click", () => this.turnPages(1));
  }

  turnPages(pages) {
    this.first += pages * ROWS_PER_PAGE;
    this.draw();
  }

  search() {
    const words = folded($("#search").value).match(/\S+/g) ?? [];
    const candidates = $("#notable").checked ? this.all.filter(isNotable) : this.all;
    this.matches = candidates.filter((path) => words.every((word) => this.mentions(path, word)));
    this.first = 0;
    this.draw();
  }

  mentions(path, word) {
    // Folding every id would slow the opening of a large report, so it waits for the first search.
    path.foldedId ??= folded(path.id);
    return (
      path.foldedId.includes(word) ||
      routeOf(path).some((node) => this.foldedNames[node].includes(word))
    );
  }

  draw() {
    const total = this.matches.length;
    const end = Math.min(this.first + ROWS_PER_PAGE, total);
    const body = $("#lightpaths tbody");
    body.replaceChildren();
    for (const path of this.matches.slice(this.first, end)) {
      drawPathRow(body, path);
    }
    const range = `${number(this.first + 1)}–${number(end)} of ${number(total)}`;
    $("#count").textContent = total > 0 ? range : "None found";
    $("#previous").disabled = this.first === 0;
    $("#next").disabled = end === total;
  }
}

function drawPathRow(body, path) {
  const isChosen = path === selection.path;
  const row = html(body, "tr", {
    tabindex: 0,
    class: isChosen ? "selected" : "",
    "aria-selected": isChosen,
  });
  const cells = [
    titleOf(path),
    namesOf(routeOf(path), " › "),
    isBlocked(path) ? "blocked" : perHop(path.wavelengths),
    path.fibers ? perHop(path.fibers) : "",
    namesOf(conversions(path), ", "),
  ];
  for (const text of cells) {
    html(row, "td", {}, text);
  }
  row.addEventListener("click", () => chooseAndShow(path));
  row.addEventListener("keydown", (event) => {
    if (event.key === "Enter") {
      chooseAndShow(path);
    }
  });
}

function chooseAndShow(path) {
  selection.choose(path);
  if (selection.path !== null) {
    $("#map").scrollIntoView({ behavior: "smooth", block: "center" });
  }
}

function describeChosen(path) {
  const line = $("#chosen");
  line.hidden = path === null;
  line.replaceChildren();
  if (path === null) {
    return;
  }
  let text = namesOf(routeOf(path), " › ");
  text += isBlocked(path) ? " blocked" : ` on channel ${perHop(path.wavelengths)}`;
  const sites = conversions(path);
  if (sites.length > 0) {
    text += `, converted at ${namesOf(sites, ", ")}`;
  }
  html(line, "strong", {}, `${titleOf(path)}: `);
  line.append(text);
}
