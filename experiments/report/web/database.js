// The page for a database: each measure against each varied parameter. The statistics come ready made.

/** Each measure's title and unit. The first six are always on show. */
const MEASURES = new Map([
  ["solved", ["Share solved", "runs"]],
  ["solution_time", ["Solution time", "ticks"]],
  ["messages", ["Messages", "messages"]],
  ["executions", ["Node executions", "executions"]],
  ["gospa", ["GOSPA (lower is better)", "GOSPA"]],
  ["idf1", ["IDF1 (higher is better)", "IDF1"]],
  ["found_share", ["Vehicles found", "share of the vehicles"]],
  ["end_time", ["End time", "ticks"]],
  ["hypotheses", ["Hypotheses", "hypotheses"]],
  ["lost", ["Lost messages", "messages"]],
  ["useful_share", ["Messages of use", "share of those received"]],
  ["busy_time", ["Local work", "ticks, all nodes"]],
  ["true_work", ["Work on true hypotheses", "ticks, all nodes"]],
  ["false_work", ["Work on false hypotheses", "ticks, all nodes"]],
  ["repeated", ["Work repeated across nodes", "hypotheses"]],
  ["utilization", ["Utilization", "share of the time busy"]],
  ["max_queue", ["Longest queue", "pending KSIs"]],
  ["mean_queue", ["Mean queue", "pending KSIs"]],
]);
const MAIN_MEASURES = [...MEASURES.keys()].slice(0, 6);
const SHARES = ["solved", "found_share", "useful_share", "utilization"];

/** A list or map reads better without its brackets. */
const valueLabel = (value) => (/^[[{]/.test(value) ? value.replace(/[[\]{}]/g, "") || "none" : value);

/** Numbers lie on a linear axis, unless that crowds them; all else is evenly spaced. */
function horizontalAxis(values) {
  const numbers = values.map((value) => (value.trim() === "" ? NaN : Number(value)));
  const ordered = numbers.every(Number.isFinite);
  const range = numbers.at(-1) - numbers[0];
  const closest = least(numbers.slice(1).map((value, i) => value - numbers[i]));
  const many = values.length > 10;
  const linear = ordered && range > 0 && (many || closest > range / 12);
  const positions = linear ? numbers : values.map((_, i) => i);
  const margin = linear ? range / 14 : 0.5;
  const every = Math.ceil(values.length / 14);
  const xTicks = linear && many
    ? ticksWithin(numbers[0], numbers.at(-1), 6).map((tick) => [tick, number(tick)])
    : values.map((value, i) => [positions[i], valueLabel(value)]).filter((_, i) => i % every === 0);
  return {ordered, positions, xTicks, xRange: [positions[0] - margin, positions.at(-1) + margin]};
}

function measureFigure(measure, points, factor, split) {
  const [title, yTitle] = MEASURES.get(measure) ?? [measure, measure];
  const share = SHARES.includes(measure);
  const format = share ? percent : number;
  const axis = horizontalAxis(factor.values);
  const series = [...groupBy(points, (point) => point.series)].sort(([a], [b]) => a - b);
  const low = least(points.map((point) => Math.max(point.low ?? point.mean, 0)));
  const high = greatest(points.map((point) => Math.min(point.high ?? point.mean, measure === "idf1" ? 1 : Infinity)));
  const yTicks = share ? ticks(0, 1, 5) : ticks(low < high / 2 ? 0 : low, high, 5);
  const keys = split ? split.values.map((value, i) => ({name: valueLabel(value), paint: colour(i)})) : [];
  const partial = (point) => point.n < point.runs;
  const describe = (point) =>
    `${[factor.values[point.x], split?.values[point.series]].filter(Boolean).join(", ")}: ${format(point.mean)}` +
    (point.low === null ? "" : ` (${format(point.low)} to ${format(point.high)})`) +
    `, from ${point.n} of ${counted(point.runs, "run")}`;

  const frame = {...axis, xTitle: factor.key, yTicks, yTitle, yFormat: format, keys, keyTitle: split?.key};
  const chart = plot(frame, (x, y) =>
    series.map(([index, members], rank) => {
      const paint = colour(index);
      const shift = (rank - (series.length - 1) / 2) * Math.min(axis.ordered ? 4 : 12, 50 / series.length);
      const across = (point) => x(axis.positions[point.x]) + shift;
      const up = (value) => y(clamp(value, yTicks[0], yTicks.at(-1)));
      members.sort((a, b) => a.x - b.x);
      return [
        axis.ordered && stroke(polyline(members.map((point) => [across(point), up(point.mean)])), paint, 1.8),
        members.map((point) => svg("g", {class: "mean"},
          tooltip(describe(point)),
          point.low !== null &&
            stroke(`M${across(point) - 3} ${up(point.low)}h6h-3V${up(point.high)}h-3h6`, paint, 1.1),
          svg("circle", {cx: across(point), cy: up(point.mean), r: 3.4, stroke: paint, "stroke-width": 1.6,
                         fill: partial(point) ? "#fff" : paint}))),
      ];
    }));
  const expected = factor.values.length * (split?.values.length ?? 1);
  return figure(title, chart, {"data-measure": measure, caption: [
    points.some(partial) && "Hollow: some runs have no value (unsolved or failed), and the mean is of the rest. ",
    points.length < expected && "A missing point has no run with a value.",
  ]});
}

function factorSection(factor, factors) {
  const body = html("div");
  const show = (view) => {
    const split = factors[view.split];
    const points = records(view.points);
    const rows = points.map((point) => [factor.values[point.x], ...(split ? [split.values[point.series]] : []),
                                        point.measure, point.runs, point.n, point.mean, point.low, point.high]);
    const pooled = factors.filter((other) => other !== factor && other !== split).map((other) => other.key);
    const byMeasure = groupBy(points, (point) => point.measure);
    const charts = (measures) => html("div", {class: "grid"}, measures.filter((measure) => byMeasure.has(measure))
      .map((measure) => measureFigure(measure, byMeasure.get(measure), factor, split)));
    const others = [...new Set([...MEASURES.keys(), ...byMeasure.keys()])].slice(MAIN_MEASURES.length);
    replace(body,
      pooled.length > 0 && html("p", {class: "small"}, `Each point pools all values of ${pooled.join(", ")}.`),
      charts(MAIN_MEASURES),
      folded("More measures", () => charts(others)),
      foldedTable("The numbers", {
        columns: [factor.key, ...(split ? [split.key] : []), "measure", "runs", "n", "mean", "low", "high"], rows}));
  };
  const options = factor.views.map((view) => [view, factors[view.split]?.key ?? "nothing"]);
  show(factor.views[0]);
  return html("section", {"data-key": factor.key}, html("h2", {}, `Against ${factor.key}`),
    options.length > 1 && html("div", {class: "controls"}, choice("Coloured by", options, factor.views[0], show)),
    body);
}

function buildPage({title, conditions, runs, seeds, solved, failed, factors, failures, parameters, left_out, caveats}) {
  const scope = conditions.length > 0 ? `Runs with ${conditions.join(", ")}. ` : "";
  const method = runs > 0 ? "Means, with 95% intervals from the variation between seeds." : "There are no runs.";
  return [
    heading(title, scope + method),
    tiles([["Runs", runs], ["Seeds", seeds], ["Solved", solved, "good"], ["Unsolved", runs - solved - failed],
           ["Failed", failed, failed > 0 ? "bad" : ""]]),
    notes("Take care", caveats),
    notes("Left out of this report", left_out),
    ...factors.map((factor) => factorSection(factor, factors)),
    failed > 0 && foldedTable("Why runs of this database failed", failures),
    foldedTable("Settings that all runs share", parameters),
  ].filter(Boolean);
}
