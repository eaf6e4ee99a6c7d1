// What there is to do: the moves in their order, and the work at each site.

function drawSteps() {
  const moved = (plan.steps ?? []).map(({ entry }) => paths[entry]);
  $("#steps").hidden = moved.length === 0;
  const columns = [
    { title: "Step", text: stepInWords },
    { title: "Lightpath", text: titleOf },
    { title: "From channel", text: (path) => channelsAlong(path, path.was) },
    { title: "To channel", text: (path) => channelsAlong(path, path.wavelengths) },
    { title: "Route", text: (path) => namesOf(routeOf(path), " › "), isProse: true },
  ];
  new PagedTable($("#steps"), { columns, perPage: 40, choice: selection }).show(moved);
}

// For each node, its tasks: a new or moved path, and the node's place along it from 0.
function tasksByNode() {
  const tasks = nodes.map(() => []);
  const moved = (plan.steps ?? []).map(({ entry }) => paths[entry]);
  for (const path of [...moved, ...paths.filter(({ change }) => change === "new")]) {
    for (const [at, node] of routeOf(path).entries()) {
      tasks[node].push({ path, at, node });
    }
  }
  return tasks;
}

// Of a list with a value for each hop, those of the one or two hops that meet at a task's site.
function atSite(list, { at }) {
  return list.slice(Math.max(at - 1, 0), at + 1);
}

function actionOf(task) {
  const wavelengths = atSite(task.path.wavelengths, task);
  if (wavelengths.length === 1) {
    return "add/drop";
  }
  if (wavelengths[0] !== wavelengths[1]) {
    return "convert";
  }
  return task.path.regenerators.includes(task.node) ? "regenerate" : "pass through";
}

// The neighbours that its hops lead to, each with the link's id and the fiber.
function facing(task) {
  const { hops, fibers } = task.path;
  const sides = atSite([...hops.keys()], task).map((at) => {
    const hop = hops[at];
    const neighbour = nodes[at < task.at ? tail(hop) : head(hop)].name;
    const fiber = fibers && arcs[arcOfHop(hop)].fibers > 1 ? `fiber ${fibers[at]}` : null;
    const details = [links[linkOfHop(hop)].id, fiber].filter((detail) => detail !== null);
    return details.length > 0 ? `${neighbour} (${details.join(", ")})` : neighbour;
  });
  return sides.join(" and ");
}

function workColumns() {
  const hasMoves = plan.summary.changes.moved > 0 || plan.steps?.length > 0;
  const channels = (task, list) => channelsAlong(task.path, atSite(list, task));
  const otherNamesAt = (task) =>
    perHop(atSite(task.path.wavelengths, task), (own) => otherNames(own, task.path.width).join(", "));
  return wanted([
    { title: "Lightpath", text: ({ path }) => titleOf(path) },
    { title: "Change", text: ({ path }) => path.change },
    { title: "Action", text: actionOf },
    { title: "Facing", text: facing, isProse: true },
    { title: "Channel", text: (task) => channels(task, task.path.wavelengths) },
    { title: "Width", text: ({ path }) => widthInWords(path.width), isWanted: plan.isFlexible },
    { title: "Mode", text: ({ path }) => path.mode ?? "", isProse: true, isWanted: plan.hasModes },
    { title: "Also called", text: otherNamesAt, isWanted: otherNames(1).length > 0 },
    {
      title: "Was",
      text: (task) => (task.path.was ? channels(task, task.path.was) : ""),
      isWanted: hasMoves,
    },
    { title: "Step", text: ({ path }) => stepInWords(path) || "after the moves", isWanted: hasMoves },
  ]);
}

function drawWork() {
  const tasks = tasksByNode();
  const byName = (one, other) => nodes[one].name.localeCompare(nodes[other].name);
  const sites = [...nodes.keys()].filter((node) => tasks[node].length > 0).sort(byName);
  const section = $("#work");
  section.hidden = sites.length === 0;
  // Where nothing is in service, all is work, and the map says more.
  if (!paths.some(({ change }) => change === "kept" || change === "moved")) {
    $("#all").after(section);
  }
  const table = new PagedTable(section, {
    columns: workColumns(),
    perPage: 60,
    choice: selection,
    chosenBy: (task) => task.path,
    groupOf: ({ node }) => `${nodes[node].name}: ${counted(tasks[node].length, "task")}`,
  });
  const menu = $("#site");
  for (const node of sites) {
    html(menu, "option", { value: node }, nodes[node].name);
  }
  const all = sites.flatMap((node) => tasks[node]);
  menu.addEventListener("input", () => table.show(all, menu.value ? tasks[menu.value] : all));
  table.show(all);
}
