// All lightpaths, those with something to do first, and a line on the chosen one.

const CHANGE_ORDER = ["moved", "blocked", "new", "kept"];

function drawLightpaths() {
  const table = new PagedTable($("#all"), {
    columns: lightpathColumns(),
    perPage: 20,
    choice: selection,
  });
  const all = CHANGE_ORDER.flatMap((change) => {
    const own = paths.filter((path) => path.change === change);
    return [...own.filter(converts), ...own.filter((path) => !converts(path))];
  });
  const foldedNames = nodes.map((node) => folded(node.name));
  const mentions = (path, word) => {
    // Folding every id would slow the opening of a large report, so it waits for the first search.
    path.foldedId ??= folded(path.id);
    return (
      path.foldedId.includes(word) || routeOf(path).some((node) => foldedNames[node].includes(word))
    );
  };
  const search = () => {
    const words = folded($("#search").value).match(/\S+/g) ?? [];
    const candidates = $("#notable").checked ? all.filter(isNotable) : all;
    const matches = candidates.filter((path) => words.every((word) => mentions(path, word)));
    table.show(all, matches);
  };
  $("#search").addEventListener("input", search);
  $("#notable").addEventListener("input", search);
  table.show(all);
  selection.onChange(describeChosen);
}

function lightpathColumns() {
  const reasons = new Map(plan.summary.blocked.map(({ id, reason }) => [id, reason]));
  return wanted([
    { title: "Lightpath", text: titleOf },
    { title: "Change", text: (path) => path.change },
    { title: "Route", text: (path) => namesOf(routeOf(path), " › "), isProse: true },
    { title: "km", text: lengthOf, isWanted: links.some((link) => link.km !== null) },
    { title: "Channel", text: channelsOf },
    { title: "Width", text: widthOf, isWanted: plan.isFlexible },
    { title: "Mode", text: (path) => path.mode ?? "", isProse: true, isWanted: plan.hasModes },
    { title: "Margin (dB)", text: marginsOf, isWanted: plan.hasSignal },
    {
      title: "Fiber",
      text: (path) => (path.fibers ? perHop(path.fibers) : ""),
      isWanted: arcs.some((arc) => arc.fibers > 1),
    },
    {
      title: plan.hasModes ? "Regenerated at" : "Converts at",
      text: (path) => namesOf(conversions(path), ", "),
      isWanted: plan.summary.converters.length > 0,
    },
    {
      title: "Why blocked",
      text: (path) => (isBlocked(path) ? (reasons.get(path.id) ?? "") : ""),
      isProse: true,
      isWanted: reasons.size > 0,
    },
  ]);
}

function converts(path) {
  return path.hops.some((_, at) => convertsBefore(path, at));
}

// Where there are modes, only a carried path has a width for certain.
function widthOf(path) {
  return plan.hasModes && isBlocked(path) ? "" : widthInWords(path.width);
}

// One for each stretch.
function marginsOf(path) {
  return (path.signal ?? []).map(({ margin_db: db }) => db.toFixed(2)).join(" › ");
}

function isNotable(path) {
  return isBlocked(path) || path.change === "moved" || converts(path);
}

function lengthOf({ hops }) {
  const lengths = hops.map((hop) => links[linkOfHop(hop)].km);
  if (hops.length === 0 || lengths.includes(null)) {
    return "";
  }
  return number(lengths.reduce((sum, km) => sum + km));
}

function channelsOf(path) {
  if (isBlocked(path)) {
    return "";
  }
  const now = channelsAlong(path, path.wavelengths);
  return path.was === null ? now : `${now} (was ${channelsAlong(path, path.was)})`;
}

function describeChosen(path) {
  const line = $("#chosen");
  line.hidden = path === null;
  line.replaceChildren();
  if (path === null) {
    return;
  }
  let text = namesOf(routeOf(path), " › ");
  text += isBlocked(path) ? " blocked" : ` on channel ${channelsOf(path)}`;
  if (plan.isFlexible && widthOf(path) !== "") {
    text += `, ${widthOf(path)} wide`;
  }
  if (path.mode) {
    text += `, in ${path.mode}`;
  }
  const sites = conversions(path);
  if (sites.length > 0) {
    text += `, ${plan.hasModes ? "regenerated" : "converted"} at ${namesOf(sites, ", ")}`;
  }
  if (path.signal) {
    text += `, with a margin of ${marginsOf(path)} dB`;
  }
  html(line, "strong", {}, `${titleOf(path)}: `);
  line.append(text);
}
