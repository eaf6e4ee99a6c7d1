// The bill of materials: the transceivers and regenerators at each site, the dearest site first.

function drawMaterials() {
  const sites = [...(plan.summary.materials ?? [])].sort((one, other) => other.cost - one.cost);
  const section = $("#materials");
  section.hidden = sites.length === 0;
  const lines = sites.flatMap((site) => site.transceivers.map((own) => ({ site, ...own })));
  const total = (list, field) => list.reduce((sum, item) => sum + item[field], 0);
  $("#materials-total").textContent = [
    `${counted(total(lines, "count"), "transceiver")} cost ${number(total(lines, "cost"))} in all.`,
    `That includes ${counted(total(sites, "regenerators"), "regenerator")},`,
    "each of which is two transceivers for each carrier.",
  ].join(" ");
  const columns = wanted([
    { title: "Mode", text: ({ mode }) => mode ?? "no mode", isProse: true },
    { title: "Transceivers", text: ({ count }) => number(count) },
    {
      title: "New",
      text: (line) => number(line.new),
      isWanted: lines.some((line) => line.new < line.count),
    },
    { title: "In regenerators", text: ({ regenerating }) => number(regenerating) },
    { title: "Cost", text: ({ cost }) => number(cost) },
  ]);
  const groupOf = ({ site }) =>
    `${site.node}: cost ${number(site.cost)}, ${counted(site.regenerators, "regenerator")}`;
  new PagedTable(section, { columns, perPage: 30, choice: new Choice(), groupOf }).show(lines);
}
