// What each cut does, the worst first, and the circuits that the chosen one hits.

const cuts = cutStudy?.cuts ?? [];
const cutOfLink = new Map(cuts.filter((cut) => !cut.isRisk).map((cut) => [cut.links[0], cut]));

function drawCuts() {
  if (cutStudy === null) {
    $("#cuts-intro").textContent = "For a plan of this size, wavelane cuts lists them.";
    $("#cuts .controls").hidden = true;
    return;
  }
  drawList("#exposed", cutStudy.exposed);
  if (cuts.some((cut) => !cut.exact)) {
    $("#cuts-intro").append(" Where a figure is only a limit, wavelane cuts searches longer.");
  }
  const columns = [
    { title: "Cut", text: (cut) => cut.label, isProse: true },
    { title: "Hit", text: (cut) => number(cut.hit) },
    { title: "Switched", text: (cut) => number(cut.switched) },
    { title: "Restored", text: restoredBy },
    { title: "Lost", text: lostBy },
  ];
  new PagedTable($("#cuts"), { columns, perPage: 15, choice: cutSelection }).show(cuts);
  drawChosenCut();
}

function restoredBy(cut) {
  return `${cut.exact ? "" : "at least "}${number(cut.restored)}`;
}

function lostBy(cut) {
  return `${cut.exact ? "" : "at most "}${number(cut.lost)}`;
}

function drawChosenCut() {
  const section = $("#chosen-cut");
  const columns = [
    { title: "Circuit", text: ({ path }) => circuitName(path) },
    { title: "Fate", text: ({ fate, isBackupCut }) => fate + (isBackupCut ? ", backup cut too" : "") },
    { title: "New route", text: ({ route }) => route?.join(" › ") ?? "", isProse: true },
    {
      title: "New channel",
      text: ({ path, wavelength }) => (wavelength ? channelName(wavelength, path.width) : ""),
    },
  ];
  const table = new PagedTable(section, {
    columns,
    perPage: 10,
    choice: selection,
    chosenBy: ({ path }) => path,
  });
  cutSelection.onChange((cut) => {
    section.hidden = cut === null;
    if (cut === null) {
      return;
    }
    section.querySelector("strong").textContent =
      `If ${cut.label} is cut: ${number(cut.hit)} hit, ${number(cut.switched)} switched, ` +
      `${restoredBy(cut)} restored, ${lostBy(cut)} lost`;
    const hits = cut.circuits.map(([entry, fate, isBackupCut, route, wavelength]) => ({
      path: paths[entry],
      fate,
      isBackupCut,
      route,
      wavelength,
    }));
    table.show(hits);
  });
}
