// Sliders, score bars, the swing-weighting form and the weights file.

const BARS = 8;

function useWeights(given, held) {
  if (typeof given === "string") Object.assign(choices, { set: given, points: null });
  else {
    const points = data.objectives.map(({ name }) => Number(given[name]) || 0);
    const shrink = Math.max(1, ...points.map((one) => one / 100));
    const stretch = Math.abs(sum(points) - 1) < 1e-9 ? 100 : 1; // shares, as weights() gives them
    holdPoints(points.map((one) => (Math.max(0, one) * stretch) / shrink));
  }
  weightsChanged(held);
}

function holdPoints(points) {
  choices.points = new Map(data.objectives.map(({ name }, column) => [name, points[column]]));
}

function slide(column, value) {
  const points = sliderPoints();
  points[column] = value;
  holdPoints(points);
  weightsChanged("priorities", drawWhileSliding);
}

function drawSliders() {
  const points = sliderPoints();
  const weights = sliderWeights();
  points.forEach((value, column) => {
    const share = percent(weights?.[column] ?? 0);
    const slider = find(`slider-${column}`);
    if (!slider) return;
    slider.value = value;
    slider.setAttribute("aria-valuetext", `${share} of the weight`);
    find(`share-${column}`).textContent = share;
  });
  if (find("no-weights")) find("no-weights").hidden = weights !== null;

  const { name, label } = namedSet();
  for (const button of all("[data-set]")) {
    button.setAttribute("aria-pressed", !choices.points && button.dataset.set === name);
  }
  for (const one of all(".weights-in-use")) {
    one.textContent = choices.points ? "the weights on the sliders" : label;
  }
  // Analyses that only Python makes stay with the last named set, and say so.
  for (const group of all(".by-set")) {
    const panels = [...group.querySelectorAll("[data-for-set]")];
    const shown = panels.find((panel) => panel.dataset.forSet === name) ?? panels[0];
    for (const panel of panels) panel.hidden = panel !== shown;
    group.querySelector(".not-sliders").hidden = !choices.points;
  }
}

function scoreBar(index, low, high) {
  const at = (score) => (100 * (score - low)) / (high - low);
  let [left, right] = [0, 0]; // an outcome worse than its scale's worst takes points away
  const segments = data.objectives.map((objective, column) => {
    const part = ranking.weights[column] * objective.values[index];
    const start = part < 0 ? (left += part) : (right += part) - part;
    const width = `${at(Math.abs(part)) - at(0)}%`;
    const box = { x: `${at(start)}%`, width, height: "100%", fill: `url(#fill-${column})` };
    return svg("rect", box, svg("title", {}, `${objective.label}: ${scoreText(part)}`));
  });
  return html(
    "li",
    { "data-name": data.names[index] },
    html("span", { class: "rank" }, counted(ranking.ranks[index])),
    html("span", { class: "name" }, labelOf(index), " ", statusQuoTag(index)),
    svg("svg", { class: "stack" }, segments),
    html("span", { class: "score" }, scoreText(ranking.scores[index])),
  );
}

function drawBars() {
  if (!find("bars")) return;
  const rows = firstFew(ranking.order, BARS, data.statusQuo);
  const parts = rows.map((index) =>
    data.objectives.map(({ values }, column) => ranking.weights[column] * values[index]),
  );
  const low = Math.min(...parts.map((row) => sum(row.filter((part) => part < 0))));
  const high = Math.max(1, ...parts.map((row) => sum(row.filter((part) => part > 0))));
  find("bars").replaceChildren(...rows.map((index) => scoreBar(index, low, high)));
  find("bar-count").textContent =
    rows.length < data.total ? `The ${BARS} leaders of ${counted(data.total)} are shown.` : "";
}

function swingProblem(ranks, points) {
  const labels = data.objectives.map(({ label }) => label);
  const bad = points.findIndex((one) => !(one >= 0 && one <= 100));
  if (bad >= 0) return [bad, `Give ${labels[bad]} from 0 to 100 points.`];
  if (!sum(points)) return [0, "Give at least one swing some points."];
  for (const [column, rank] of ranks.entries()) {
    const over = ranks.findIndex((other, at) => other > rank && points[at] > points[column]);
    if (over < 0) continue;
    return [over, `${labels[column]} is ranked ahead of ${labels[over]}, but has fewer points.`];
  }
  return null;
}

function useSwings() {
  const typed = (kind) => data.objectives.map((_, at) => find(`swing-${kind}-${at}`).valueAsNumber);
  const problem = swingProblem(typed("rank"), typed("points"));
  find("swing-problem").textContent = problem?.[1] ?? "";
  if (problem) return find(`swing-points-${problem[0]}`).focus();
  holdPoints(typed("points"));
  weightsChanged();
  find("priorities").scrollIntoView();
  find("slider-0").focus({ preventScroll: true });
}

// Excel runs a cell that starts like a formula, unless an apostrophe comes first.
function csvCell(text) {
  const harmless = /^ *[=+\-@\t\r\n]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(harmless) ? `"${harmless.replaceAll('"', '""')}"` : harmless;
}

function saveWeights() {
  const weights = sliderWeights();
  if (!weights) return find("slider-0").focus();
  const name = find("weights-name").value.trim() || "room";
  const rows = [
    ["weights", ...data.objectives.map((objective) => objective.name)].map(csvCell),
    [csvCell(name), ...weights.map((weight) => Number(weight.toFixed(15)))],
  ];
  const text = rows.map((row) => `${row.join(",")}\r\n`).join("");
  download("weights.csv", /[^\0-\x7f]/.test(text) ? `\ufeff${text}` : text, "text/csv");
}

function download(name, text, type) {
  const href = URL.createObjectURL(new Blob([text], { type: `${type};charset=utf-8` }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
