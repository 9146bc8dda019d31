// SVG charts. All their styling is in attributes, so that a saved chart looks as it does on the page.

const INK = "#1d2733";
const MUTED = "#5f6b7a";
const RULE = "#e6e9ed";
const RED = "#d1342a";
const PALETTE = ["#2563c9", "#e8790c", "#1a9668", "#c8386b", "#7c52c7", "#0e9db5", "#a3731a", "#6b8e12",
                 "#d1342a", "#35456e", "#d35fc4"];
const colour = (index) => PALETTE[index % PALETTE.length];

function drawing(width, height, ...children) {
  return svg("svg", {width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "font-size": 11,
                     "font-family": "system-ui, sans-serif"},
             svg("rect", {width, height, fill: "#fff"}), children);
}

const label = (x, y, text, attributes = {}) => svg("text", {x, y, fill: MUTED, ...attributes}, text);
const tooltip = (text) => svg("title", {}, text);
const stroke = (d, paint, width, attributes = {}) =>
  svg("path", {d, fill: "none", stroke: paint, "stroke-width": width, "stroke-linecap": "round",
               "stroke-linejoin": "round", ...attributes});
const tenths = (value) => Math.round(value * 10) / 10;
const polyline = (points) => points.map(([x, y], i) => `${i ? "L" : "M"}${tenths(x)} ${tenths(y)}`).join("");
const textWidth = (text) => 6.5 * text.length;

function saveSvg(picture, title) {
  // XML cannot hold most control characters, which a name may have.
  const text = new XMLSerializer().serializeToString(picture).replace(/[\0-\x08\v\f\x0e-\x1f]/g, "\ufffd");
  const href = URL.createObjectURL(new Blob([text], {type: "image/svg+xml"}));
  html("a", {href, download: `${title.toLowerCase().replace(/\W+/g, "-")}.svg`}).click();
}

/** A card around `body`, with a button that saves the first SVG in it. */
function figure(title, body, {caption, buttons, ...attributes} = {}) {
  const click = () => saveSvg(card.querySelector("svg"), title);
  const card = html("figure", {class: "card", ...attributes},
    html("header", {}, html("h3", {}, title), buttons, html("button", {class: "save", click}, "Save SVG")),
    body, caption && html("figcaption", {class: "small"}, caption));
  return card;
}

/** Where a mouse event is, in the drawing's own units. */
function pointerIn(picture, event) {
  const {x, y} = new DOMPoint(event.clientX, event.clientY).matrixTransform(picture.getScreenCTM().inverse());
  return [x, y];
}

function scale(low, high, from, to) {
  return (value) => from + ((value - low) / (high - low || 1)) * (to - from);
}

/** About `count` round numbers that reach from `low` or below to `high` or above. */
function ticks(low, high, count, leastStep = 0) {
  const rough = Math.max((high - low || Math.abs(high) || 1) / count, leastStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(low / step + 1e-9);
  const steps = Math.max(1, Math.ceil(high / step - 1e-9) - first);
  return Array.from({length: steps + 1}, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

/** Those of the round numbers that lie from `low` to `high`. */
function ticksWithin(low, high, count, leastStep = 0) {
  return ticks(low, high, count, leastStep).filter((tick) => tick >= low && tick <= high);
}

/** Lays out entries of {name, paint, mark} in rows. `mark(x, y)` draws a key other than a square. */
function legend(entries, left, top, width) {
  let [x, y] = [left, top];
  const shapes = entries.map(({name, paint, mark}) => {
    const text = shortened(name, 44);
    const indent = mark ? 22 : 14;
    if (x > left && x + indent + textWidth(text) > left + width) [x, y] = [left, y + 16];
    const key = mark ? mark(x, y + 7) : svg("rect", {x, y: y + 2, width: 10, height: 10, rx: 2, fill: paint});
    const entry = svg("g", {}, tooltip(name), key, label(x + indent, y + 11, text, {fill: INK}));
    x += indent + textWidth(text) + 12;
    return entry;
  });
  return {shapes, height: entries.length > 0 ? y + 18 - top : 0};
}

const CHART_WIDTH = 370;

/** The frame of a chart: `xTicks` are [value, label], and `draw(x, y)` makes what lies inside. */
function plot({xRange, xTicks, xTitle, yTicks, yTitle, yFormat = number, keys = [], keyTitle = ""}, draw) {
  const keyTop = keyTitle ? 15 : 0;
  const key = legend(keys, 4, keyTop, CHART_WIDTH - 8);
  const left = 26 + greatest(yTicks.map((tick) => textWidth(yFormat(tick))));
  const [right, top] = [CHART_WIDTH - 22, keyTop + key.height + 10];
  const x = scale(...xRange, left, right);
  const room = (right - left) / xTicks.length;
  const slanted = xTicks.some(([, text]) => textWidth(text) > room);
  const bottom = top + 180;
  const longest = greatest(xTicks.map(([, text]) => textWidth(shortened(text, 26))));
  const height = bottom + 38 + (slanted ? Math.round(0.7 * longest) : 0);
  const y = scale(yTicks[0], yTicks.at(-1), bottom, top);
  return drawing(CHART_WIDTH, height, label(4, 10, keyTitle), key.shapes,
    yTicks.map((tick) => [stroke(`M${left} ${y(tick)}H${right}`, RULE, 1),
                          label(left - 6, y(tick) + 4, yFormat(tick), {"text-anchor": "end"})]),
    stroke(`M${left} ${bottom}H${right}` + xTicks.map(([tick]) => `M${x(tick)} ${bottom}v4`).join(""), "#9aa3ae", 1),
    xTicks.map(([tick, text]) => svg("g", {}, tooltip(text), slanted
      ? label(x(tick), bottom + 14, shortened(text, 26),
              {"text-anchor": "end", transform: `rotate(-50 ${x(tick)} ${bottom + 14})`})
      : label(x(tick), bottom + 16, text, {"text-anchor": "middle"}))),
    label((left + right) / 2, height - 5, xTitle, {"text-anchor": "middle", fill: INK}),
    label(0, 0, yTitle, {"text-anchor": "middle", fill: INK,
                         transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)`}),
    draw(x, y));
}

/** Stacked bars, one for each row of {name, values}; `parts` are the {name, paint} of the values. */
function barChart(rows, parts, unit) {
  const key = legend(parts.length > 1 ? parts : [], 4, 0, CHART_WIDTH - 8);
  const names = rows.map((row) => shortened(row.name, 20));
  const left = 10 + greatest(names.map(textWidth));
  const step = clamp(290 / rows.length, 14, 30);
  const top = key.height + 4;
  const bottom = top + step * rows.length;
  const longest = greatest(rows.map((row) => total(row.values)));
  const marks = ticksWithin(0, longest, 4, 1);
  const x = scale(0, longest, left, CHART_WIDTH - 30);
  return drawing(CHART_WIDTH, bottom + 36, key.shapes,
    marks.map((mark) => [stroke(`M${x(mark)} ${top}V${bottom}`, RULE, 1),
                         label(x(mark), bottom + 14, number(mark), {"text-anchor": "middle"})]),
    label((left + CHART_WIDTH - 30) / 2, bottom + 31, unit, {"text-anchor": "middle", fill: INK}),
    rows.map(({name, values}, row) => [
      label(left - 6, top + (row + 0.5) * step + 4, names[row], {"text-anchor": "end"}),
      values.map((value, part) =>
        svg("rect", {x: x(total(values.slice(0, part))), y: top + (row + 0.14) * step, height: 0.72 * step,
                     width: Math.max(0, x(value) - left), fill: parts[part].paint},
            tooltip(`${name}, ${parts[part].name}: ${number(value)}`)))]));
}
