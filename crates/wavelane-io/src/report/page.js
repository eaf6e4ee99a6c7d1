// The head and the foot of the page, its plain lists, and the order in which all is drawn.

const LONGEST_LIST = 300;

function drawHeader() {
  const { headline, proof, bound_checked: isBoundChecked } = plan.summary;
  const title = plan.name ? `Wavelength plan for ${plan.name}` : "Wavelength plan";
  document.title = title;
  $("#title").textContent = title;
  // A line never breaks between a count and its word.
  for (const part of plan.toDo.split(/(?<=,) /)) {
    html($("#to-do"), "span", {}, part);
    $("#to-do").append(" ");
  }
  $("#headline").textContent = headline;

  const sentences = [...proof];
  if (sentences.length === 0) {
    sentences.push(
      plan.value > 0 ? "No bound above 0 is proved." : "No plan can have fewer than none.",
    );
  }
  sentences.push(
    isBoundChecked
      ? "An independent check has recounted the plan and derived its bound again."
      : "An independent check has recounted the plan, but not its bound.",
  );
  html($("#proof"), "p", {}, sentences.join(" "));
}

function drawFigures() {
  let used = 0;
  let capacity = 0;
  for (const arc of arcs) {
    used += arc.used;
    capacity += arc.capacity;
  }
  const percent = Math.round((100 * used) / (capacity || 1));
  drawFigure("Nodes", number(nodes.length));
  drawFigure("Links", number(links.length));
  drawFigure("Lightpaths", number(paths.length));
  drawFigure(plan.isFlexible ? "Slots" : "Wavelengths", number(plan.wavelengths));
  drawFigure(plan.isFlexible ? "Slots in use" : "Channels in use", `${percent}%`);
  drawFigure(plan.summary.bound_checked ? "Lower bound" : "Claimed bound", number(plan.bound));
}

function drawFigure(name, text) {
  const figure = html($("#figures"), "div");
  html(figure, "dt", {}, name);
  html(figure, "dd", {}, text);
}

function signalInWords() {
  if (plan.hasSignal) {
    return "Signal quality is by the figures in the instance.";
  }
  return plan.hasModes ? "Signal quality is modelled only as reach." : "Signal quality is not modelled.";
}

function drawFooter() {
  const checkable = plan.summary.bound_checked ? "the plan and its bound" : "the plan";
  $("#footer").textContent = [
    `Made by Wavelane ${plan.version}.`,
    `Anyone can check ${checkable} with wavelane verify.`,
    signalInWords(),
  ].join(" ");
}

// A section without lines stays hidden. Only on paper is a long list whole.
function drawList(section, lines) {
  $(section).hidden = lines.length === 0;
  const list = $(`${section} ul`);
  const draw = () => {
    const shown = printing.isOn ? lines : lines.slice(0, LONGEST_LIST);
    list.replaceChildren();
    for (const line of shown) {
      html(list, "li", {}, line);
    }
    if (shown.length < lines.length) {
      html(list, "li", {}, `and ${number(lines.length - shown.length)} more`);
    }
  };
  draw();
  printing.onChange(draw);
}

function drawPage() {
  const { warnings, converters, blocked } = plan.summary;
  drawHeader();
  drawFigures();
  drawFooter();
  drawList("#warnings", warnings);
  // The map places the nodes, which the reasons need.
  drawMap();
  drawSpectrum();
  drawReasons();
  drawList(
    "#sites",
    plan.summary.materials ? [] : converters.map(([name, count]) => `${name}: ${count}`),
  );
  drawMaterials();
  drawList(
    "#blocked",
    blocked.map(({ id, count, reason }) => `${id} (${counted(count, "path")}): ${reason}`),
  );
  drawSteps();
  drawWork();
  drawLightpaths();
  drawCuts();
  drawHistory();
}

drawPage();
