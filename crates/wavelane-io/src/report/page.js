function drawHeader() {
  document.title = $("#title").textContent = plan.name ? `Wavelength plan for ${plan.name}` : "Wavelength plan";
  $("#headline").textContent = plan.summary.headline;
  const lines = plan.summary.proof.length ? plan.summary.proof : [plan.value ? "No bound above 0 is proved." : "No plan can have fewer than none."];
  const checked = plan.summary.bound_checked ? "An independent check has recounted the plan and derived its bound again." : "An independent check has recounted the plan, but not its bound.";
  html($("#proof"), "p", {}, [...lines, checked].join(" "));
  const [used, capacity] = ["used", "capacity"].map((field) => arcs.reduce((sum, arc) => sum + arc[field], 0));
  const figures = { Nodes: nodes.length, Links: links.length, Lightpaths: paths.length, Wavelengths: plan.wavelengths, "Channels in use": `${Math.round((100 * used) / (capacity || 1))}%`, [plan.summary.bound_checked ? "Lower bound" : "Claimed bound"]: plan.bound };
  for (const [name, value] of Object.entries(figures)) {
    const figure = html($("#figures"), "div");
    html(figure, "dt", {}, name);
    html(figure, "dd", {}, number(value));
  }
  $("#footer").textContent = `Made by Wavelane ${plan.version}. Anyone can check the plan${plan.summary.bound_checked ? " and its bound" : ""} with wavelane verify. Signal quality is not modelled.`;
}

function drawList(section, lines) {
  $(section).hidden = !lines.length;
  for (const line of lines.slice(0, 300)) html($(`${section} ul`), "li", {}, line);
  if (lines.length > 300) html($(`${section} ul`), "li", {}, `and ${number(lines.length - 300)} more`);
}

drawHeader();
drawList("#warnings", plan.summary.warnings ?? []);
drawMap();
drawSpectrum();
drawReasons();
drawList("#sites", plan.summary.converters.map(([name, count]) => `${name}: ${count}`));
drawList("#blocked", plan.summary.blocked.map(({ id, count, reason }) => `${id} (${count}): ${reason}`));
drawTable();
drawHistory();
