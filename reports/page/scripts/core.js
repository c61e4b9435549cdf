// The page's data, the reader's choices, and the weighted sum. Text enters only as text nodes.

const TIE = 1e-12; // scores this close differ only by rounding, as in decisions.arrays
const root = document.getElementById("report");
const find = (id) => root.querySelector(`#${id}`);
const all = (selector) => [...root.querySelectorAll(selector)];
const sum = (numbers) => numbers.reduce((total, one) => total + one, 0);
const upTo = (count) => Array.from({ length: count }, (_, index) => index);

let data; // made by payload.py. An alternative is an index into its lists.
let ranking; // { weights, scores, order, ranks } under the sliders

// Choices that no form control holds. They use names, so as to outlast a change of data.
const choices = {
  set: undefined,
  points: null, // by objective, once the sliders have left the named set
  reference: undefined, // undefined follows the status quo, and null is no comparison
  sort: { by: "score", reversed: false },
  rows: 0,
  fresh: new Set(),
};

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null && value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child !== null && child !== false));
  return node;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

const wordAt = (column, index) => column.words[column.codes[index]];
const levelsOf = (index) => data.actions.map((action) => wordAt(action, index));
const labelOf = (index) => (data.labels ? data.labels[index] : levelsOf(index).join("; "));
const headingOf = ({ label, unit }) => (unit ? `${label} (${unit})` : label);
const counted = (number) => number.toLocaleString("en-US");
const percent = (share) => (share > 0 && share < 0.005 ? "<1%" : `${Math.round(100 * share)}%`);
const tag = (text, kind) => html("span", { class: `tag ${kind}` }, text);

function statusQuoTag(index) {
  const isUnsaid = index === data.statusQuo && !/status quo/i.test(labelOf(index));
  return isUnsaid && tag("Status quo", "status-quo");
}

function scoreText(score) {
  const text = (score + TIE).toFixed(data.scorePlaces); // as in payload.py, a half goes up
  return Number(text) < 0 ? text : text.replace("-", "");
}

function namedSet() {
  return data.sets.find(({ name }) => name === choices.set) ?? data.sets[0];
}

function sliderPoints() {
  if (!choices.points) return namedSet().weights.map((weight) => 100 * weight);
  return data.objectives.map(({ name }) => choices.points.get(name) ?? 0);
}

function sliderWeights() {
  if (!choices.points) return namedSet().weights;
  const points = sliderPoints();
  const total = sum(points);
  return total > 0 ? points.map((one) => one / total) : null;
}

function rankUnder(weights) {
  const scores = new Float64Array(data.names.length);
  data.objectives.forEach(({ values }, column) => {
    values.forEach((value, index) => (scores[index] += weights[column] * value));
  });
  const order = upTo(scores.length).sort((a, b) => scores[b] - scores[a]);
  const ranks = new Int32Array(scores.length);
  order.forEach((index, place) => {
    const above = order[place - 1];
    ranks[index] = place && scores[above] - scores[index] <= TIE ? ranks[above] : place + 1;
  });
  order.sort((a, b) => ranks[a] - ranks[b] || a - b);
  return { weights, scores, order, ranks };
}

// Makes a change that may alter heights above an element, and keeps that element where it was.
function keepingInPlace(id, change) {
  const top = () => (id ? find(id)?.getBoundingClientRect().top : undefined);
  const before = top();
  change();
  scrollBy({ top: top() - before || 0, behavior: "instant" });
}

function sectionInView() {
  if (!scrollY) return undefined;
  return all("section").find((one) => one.getBoundingClientRect().bottom > 100)?.id;
}

// The first few of a list, and after them any of `wanted` that come later in it.
function firstFew(list, count, ...wanted) {
  return list.filter((index, place) => place < count || wanted.includes(index));
}
