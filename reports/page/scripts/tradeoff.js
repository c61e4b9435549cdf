// Two objectives against each other, with the frontier between them.

const NUMBERED = 5;
let plotted = []; // where each alternative is on the chart

// Those that nothing beats on both axes, from the best on the first axis to the best on the second.
function frontier(across, up) {
  const merit = (objective, index) => objective.sign * objective.means[index];
  const order = upTo(data.names.length).sort(
    (a, b) => merit(across, b) - merit(across, a) || merit(up, b) - merit(up, a),
  );
  let best = -Infinity;
  return order.filter((index) => {
    const isHigher = merit(up, index) > best;
    if (isHigher) best = merit(up, index);
    return isHigher;
  });
}

function dots(indexes, radius, kind) {
  const half = (way) => `a${radius} ${radius} 0 1 0 ${2 * way * radius} 0`;
  const arcs = `m${-radius} 0${half(1)}${half(-1)}`;
  return svg("path", { class: kind, d: indexes.map((at) => `M${plotted[at]}${arcs}`).join("") });
}

const apart = ([a, b], [c, d]) => Math.hypot(a - c, b - d);

// A leader's number goes beside its point, in the nearest place that is free.
function badgePlace([x, y], taken, width, height) {
  const places = [22, 40, 58].flatMap((reach) =>
    [-1, -3, 1, 3, -2, 0, 2, 4].map((eighth) => {
      const angle = (eighth * Math.PI) / 4;
      return [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
    }),
  );
  const inside = places.filter(([a, b]) => a < width - 12 && b > 12 && b < height - 38);
  const clear = (points, room) => (place) => points.every((one) => apart(one, place) > room);
  const free = inside.filter(clear(taken, 23));
  return free.slice(0, 8).find(clear(plotted, 16)) ?? free[0] ?? places[0];
}

function badges(leaders, width, height) {
  const taken = [];
  return leaders.map((index) => {
    const [x, y] = badgePlace(plotted[index], taken, width, height);
    taken.push([x, y]);
    return svg(
      "g",
      { class: "badge" },
      svg("path", { d: through([plotted[index], [x, y]]) }),
      svg("circle", { cx: x, cy: y, r: 10.5 }),
      svg("text", { x, y: y + 4.5, "text-anchor": "middle" }, String(ranking.ranks[index])),
    );
  });
}

function tradeoffAxes() {
  return ["across", "up"].map((id) => data.objectives.find(({ name }) => name === find(id).value));
}

function drawTradeoff() {
  const box = find("tradeoff");
  if (!box) return;
  const [across, up] = tradeoffAxes();
  const width = widthOf(box);
  const height = Math.min(430, Math.max(300, 0.62 * width));
  const { chart, x, y } = frame(
    width,
    height,
    axisOver(across.means, Math.max(5, width / 110), across),
    axisOver(up.means, 6, up),
    `${up.label} against ${across.label}, with a point for each alternative`,
    16,
  );
  const everyone = upTo(data.names.length);
  plotted = everyone.map((index) => [x(across.means[index]), y(up.means[index])]);
  const dominated = (index) => data.dominance.codes[index] === 1;
  const crowded = everyone.length > 300;
  const radius = crowded ? 3 : 5;
  const leaders = ranking.order.slice(0, NUMBERED);
  const front = frontier(across, up).map((index) => plotted[index]);
  const quo = plotted[data.statusQuo];
  chart.append(
    dots(everyone.filter(dominated), radius - 0.5, `dominated ${crowded ? "crowded" : ""}`),
    svg("path", { class: "frontier", d: through(front) }),
    dots(everyone.filter((index) => !dominated(index)), radius, "efficient"),
    quo ? svg("path", { class: "quo", d: `M${quo}m0-11l11 11-11 11-11-11z` }) : "",
    ...badges(leaders, width, height),
    svg("circle", { id: "pointed", r: 0 }),
  );
  box.replaceChildren(chart);

  const better = ({ sign }, more, less) => html("span", {}, `${sign > 0 ? more : less} better`);
  find("up-title").replaceChildren(headingOf(up), " ", better(up, "↑", "↓"));
  find("across-title").replaceChildren(headingOf(across), " ", better(across, "→", "←"));
  find("numbered").replaceChildren(
    ...leaders.map((index) =>
      html("li", {}, html("b", {}, String(ranking.ranks[index])), html("span", {}, labelOf(index))),
    ),
  );
}

function pointAt(event) {
  const chart = find("tradeoff").firstChild;
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(
    chart.getScreenCTM().inverse(),
  );
  const distance = (index) => apart(plotted[index], [x, y]);
  const index = ranking.order.reduce((best, one) => (distance(one) < distance(best) ? one : best));
  if (distance(index) > 30) return;
  const amounts = tradeoffAxes().map((one) => `${headingOf(one)}: ${wordAt(one.text, index)}`);
  filled(find("pointed"), { cx: plotted[index][0], cy: plotted[index][1], r: 9 }, []);
  find("pointed-at").replaceChildren(
    html("b", {}, labelOf(index)),
    ...[...amounts, `Rank: ${counted(ranking.ranks[index])}`].map((text) => html("div", {}, text)),
  );
}
