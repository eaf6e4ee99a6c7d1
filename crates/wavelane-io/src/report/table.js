// The lightpaths a page at a time, those that convert or are blocked first.
function drawTable() {
  const [body, PAGE] = [$("#lightpaths tbody"), 20];
  const isNotable = (path) => path.waves === null || path.waves.some((wave) => wave !== path.waves[0]);
  const ordered = [...paths.filter(isNotable), ...paths.filter((path) => !isNotable(path))];
  const names = (list) => list.map((node) => nodes[node].name);
  const perHop = (list) => (list.every((item) => item === list[0]) ? `${list[0]}` : list.join(" › "));
  const title = (path) => path.id + ["", " (working)", " (backup)"][path.role];
  const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const foldedNames = nodes.map((node) => folded(node.name));
  let [matches, first] = [ordered, 0];

  function draw() {
    body.replaceChildren();
    for (const path of matches.slice(first, first + PAGE)) {
      const row = html(body, "tr", { tabindex: 0, class: path === chosen ? "selected" : "", "aria-selected": path === chosen });
      const cells = [title(path), names(routeOf(path)).join(" › "), path.waves ? perHop(path.waves) : "blocked", path.fibers ? perHop(path.fibers) : ""];
      for (const text of [...cells, names(conversions(path)).join(", ")]) html(row, "td", {}, text);
      const pick = () => {
        choose(path);
        if (chosen) $("#map").scrollIntoView({ behavior: "smooth", block: "center" });
      };
      row.addEventListener("click", pick);
      row.addEventListener("keydown", (event) => event.key === "Enter" && pick());
    }
    $("#count").textContent = matches.length ? `${number(first + 1)}–${number(Math.min(first + PAGE, matches.length))} of ${number(matches.length)}` : "None found";
    $("#previous").disabled = first === 0;
    $("#next").disabled = first + PAGE >= matches.length;
  }
  function search() {
    const [words, onlyNotable] = [folded($("#search").value).split(/\s+/).filter(Boolean), $("#notable").checked];
    const has = (path, word) => (path.key ??= folded(path.id)).includes(word) || routeOf(path).some((node) => foldedNames[node].includes(word));
    [matches, first] = [ordered.filter((path) => (!onlyNotable || isNotable(path)) && words.every((word) => has(path, word))), 0];
    draw();
  }
  for (const control of ["#search", "#notable"]) $(control).addEventListener("input", search);
  for (const [button, step] of [["#previous", -PAGE], ["#next", PAGE]]) $(button).addEventListener("click", () => ((first += step), draw()));
  listeners.push((path) => {
    $("#chosen").hidden = !path;
    $("#chosen").replaceChildren();
    if (path) {
      html($("#chosen"), "strong", {}, `${title(path)}: `);
      const converts = conversions(path).length ? `, converted at ${names(conversions(path)).join(", ")}` : "";
      $("#chosen").append(`${names(routeOf(path)).join(" › ")}${path.waves ? ` on channel ${perHop(path.waves)}${converts}` : " blocked"}`);
    }
    draw();
  });
  draw();
}
