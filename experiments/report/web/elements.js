// Builds elements. Text only ever enters the page as text nodes, so no name can become markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined && value !== false) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (child || child === 0) element.append(child);
  }
  return element;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function replace(element, ...children) {
  element.replaceChildren();
  return fill(element, {}, children);
}

/** Turns {columns, rows} into one object a row. */
function records({columns, rows}) {
  return rows.map((row) => Object.fromEntries(columns.map((column, i) => [column, row[i]])));
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

const least = (numbers) => numbers.reduce((a, b) => Math.min(a, b), Infinity);
const greatest = (numbers) => numbers.reduce((a, b) => Math.max(a, b), -Infinity);
const total = (numbers) => numbers.reduce((a, b) => a + b, 0);
const clamp = (number, low, high) => Math.min(Math.max(number, low), high);

const wholeNumbers = new Intl.NumberFormat("en", {maximumFractionDigits: 0});
const fourDigits = new Intl.NumberFormat("en", {maximumSignificantDigits: 4});

function number(value) {
  if (value === null || value === undefined) return "–";
  return (Math.abs(value) >= 1000 ? wholeNumbers : fourDigits).format(value);
}

const percent = (share) => `${number(Math.round(share * 1000) / 10)}%`;
const counted = (count, one, many = `${one}s`) => `${number(count)} ${count === 1 ? one : many}`;
const shortened = (text, size) => (text.length > size ? `${text.slice(0, size - 1)}…` : text);

function heading(title, subtitle) {
  document.title = `${title} – dvmt report`;
  return html("header", {}, html("h1", {}, title), html("p", {class: "muted"}, subtitle));
}

/** Each tile is [label, value, tone]; one without a value is left out. */
function tiles(list) {
  return html("div", {class: "tiles"}, list.filter(([, value]) => value !== null).map(([label, value, tone = ""]) =>
    html("div", {class: `tile ${tone}`}, html("span", {class: "small"}, label),
         html("b", {}, typeof value === "number" ? number(value) : value))));
}

function notes(title, lines) {
  return lines.length > 0 &&
    html("aside", {class: "notes"}, html("h3", {}, title), html("ul", {}, lines.map((line) => html("li", {}, line))));
}

function table({columns, rows}) {
  const kinds = columns.map((_, i) => rows.some((row) => typeof row[i] === "number") && "number");
  return html("table", {},
    html("tr", {}, columns.map((column, i) => html("th", {class: kinds[i]}, column))),
    rows.map((row) => html("tr", {}, row.map((cell, i) =>
      html("td", {class: kinds[i]}, typeof cell === "number" || cell === null ? number(cell) : cell)))));
}

/** A folded card, whose contents are built when it is first opened. */
function folded(title, build) {
  const card = html("details", {class: "card", toggle: () => card.children.length > 1 || card.append(build())},
                    html("summary", {}, title));
  return card;
}

const foldedTable = (title, contents) => folded(title, () => html("div", {class: "scroll"}, table(contents)));

/** Each option is [value, label]. */
function choice(label, options, chosen, onChange) {
  const change = (event) => onChange(options[event.target.selectedIndex][0]);
  return html("label", {}, `${label} `, html("select", {change},
    options.map(([value, text]) => html("option", {selected: value === chosen}, text))));
}
