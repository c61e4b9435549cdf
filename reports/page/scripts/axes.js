// A chart's frame. Charts are drawn at the size that they are shown, so their text never shrinks.

const LETTER = 7.4; // the width of a digit on an axis, in pixels
const PAPER = 680; // the width of a printed page
let printing = false;

function roundTicks(low, high, count, whole = false) {
  if (!(high - low > 1e-9 * Math.abs(high))) {
    const room = Math.abs(high) / 10 || 1;
    [low, high] = [low && low - room, high + room];
  }
  const rough = Math.max((high - low) / count, whole ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough * 0.999);
  const first = Math.floor(low / step + 1e-9);
  return upTo(Math.ceil(high / step - 1e-9) - first + 1).map((at) => (first + at) * step + 0);
}

function tickTexts(ticks) {
  const largest = Math.max(...ticks.map(Math.abs));
  let notation = largest >= 1e6 ? "compact" : "standard";
  if (largest >= 1e15 || largest < 1e-5) notation = "scientific";
  const options = { notation, compactDisplay: "long", maximumSignificantDigits: 11 };
  const format = new Intl.NumberFormat("en-US", options);
  return ticks.map((tick) => (tick ? format.format(tick).replace("-", "−") : "0"));
}

// An axis is { low, high, ticks, texts }. Categories stand for the outcomes 1, 2, 3...
function axisOver(numbers, count, { categories: words = [], isChance = false } = {}) {
  if (words.length) {
    const ticks = words.map((_, at) => at + 1);
    return { low: 0.5, high: words.length + 0.5, ticks, texts: words.map((one) => cut(one, 16)) };
  }
  const [low, high] = [Math.min(...numbers), Math.max(...numbers)];
  const ticks = roundTicks(low, high, count, numbers.every(Number.isInteger));
  const percents = () => tickTexts(ticks.map((tick) => 100 * tick)).map((text) => `${text}%`);
  const texts = isChance ? percents() : tickTexts(ticks);
  return { low: ticks[0], high: ticks.at(-1), ticks, texts };
}

function cut(text, length) {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}

function widthOf(box) {
  return printing ? PAPER * Number(box.dataset.paper) : box.clientWidth || 480;
}

// Returns the chart, with its grid drawn, and the functions that place a value on it.
function frame(width, height, across, up, description, inset = 0) {
  const widest = (axis) => LETTER * Math.max(...axis.texts.map((text) => text.length));
  const left = Math.max(widest(up) + 12, widest(across) / 2);
  const right = width - Math.max(10, widest(across) / 2 - inset);
  const [top, bottom] = [10, height - 26];
  const scale = ({ low, high }, from, to) => (value) =>
    Math.round(10 * (from + ((value - low) / (high - low)) * (to - from))) / 10;
  const x = scale(across, left + inset, right - inset);
  const y = scale(up, bottom - inset, top + inset);
  const every = Math.ceil(((widest(across) + 10) * (across.ticks.length - 1)) / (right - left));
  const chart = svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, class: "chart", role: "img", "aria-label": description },
    up.ticks.flatMap((tick, at) => [
      svg("path", { class: "grid", d: `M${left} ${y(tick)}H${right}` }),
      svg("text", { x: left - 8, y: y(tick) + 4, "text-anchor": "end" }, up.texts[at]),
    ]),
    across.ticks.flatMap((tick, at) => [
      svg("path", { class: "axis", d: `M${x(tick)} ${bottom}v5` }),
      at % (every || 1) === 0 &&
        svg("text", { x: x(tick), y: height - 6, "text-anchor": "middle" }, across.texts[at]),
    ]),
    svg("path", { class: "axis", d: `M${left} ${bottom}H${right}` }),
  );
  return { chart, x, y };
}

const through = (points) => `M${points.join("L")}`;
