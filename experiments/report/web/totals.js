// The charts of a run that come from its database, and so need no trace.

const MOST_BARS = 20;
const IDLE = "#dfe3e8";

function linkMatrix(nodes, links) {
  const cell = Math.min(34, (CHART_WIDTH - 50) / nodes.length);
  const left = (CHART_WIDTH - cell * nodes.length) / 2 + 18;
  const index = new Map(nodes.map(({node}, i) => [node, i]));
  const most = greatest(links.map((link) => link.messages));
  const centred = {"text-anchor": "middle", "font-size": Math.min(11, 0.55 * cell)};
  const size = cell * nodes.length;
  return drawing(CHART_WIDTH, 36 + size,
    label(left + size / 2, 10, "receiver", {"text-anchor": "middle", fill: INK}),
    label(0, 0, "sender", {"text-anchor": "middle", fill: INK,
                           transform: `translate(${left - 28} ${32 + size / 2}) rotate(-90)`}),
    svg("rect", {x: left, y: 32, width: size, height: size, fill: "#f7f8fa"}),
    nodes.map(({node}, i) => [label(left + (i + 0.5) * cell, 27, node, centred),
                              label(left - 11, 36 + (i + 0.5) * cell, node, centred)]),
    links.map(({sender, receiver, messages, lost}) => {
      const [x, y] = [left + index.get(receiver) * cell, 32 + index.get(sender) * cell];
      const depth = 0.12 + (0.88 * messages) / most;
      return svg("g", {}, tooltip(`${sender} to ${receiver}: ${counted(messages, "message")}, ${number(lost)} lost`),
        svg("rect", {x: x + 0.5, y: y + 0.5, width: cell - 1, height: cell - 1, rx: 2,
                     fill: colour(0), opacity: depth}),
        textWidth(`${messages}`) < cell &&
          label(x + cell / 2, y + cell / 2 + 4, messages, {...centred, fill: depth > 0.6 ? "#fff" : INK}));
    }));
}

/** Nodes stand amid their sensors; one without any stands amid those that send to it. */
function linkMap(world, sensorsOf, links) {
  const centre = (areas) => ({x: total(areas.map((area) => area[0] + area[2])) / (2 * areas.length),
                              y: total(areas.map((area) => area[1] + area[3])) / (2 * areas.length)});
  const places = new Map([...sensorsOf].filter(([, areas]) => areas.length > 0)
    .map(([id, areas]) => [id, centre(areas)]));
  const incoming = groupBy(links, (link) => link.receiver);
  for (const id of sensorsOf.keys()) {
    if (places.has(id)) continue;
    const senders = (incoming.get(id) ?? []).map((link) => places.get(link.sender)).filter(Boolean);
    places.set(id, centre(senders.length > 0 ? senders.map(({x, y}) => [x, y, x, y]) : [world.area]));
  }
  const view = new Viewport(world.area, CHART_WIDTH, 330, 1.02);
  const most = greatest(links.map((link) => link.messages));
  const thickest = clamp(110 / Math.sqrt(places.size), 1, 7);
  const classes = groupBy(links, (link) => Math.ceil((8 * link.messages) / most));
  return drawing(CHART_WIDTH, 330,
    [...classes].sort(([a], [b]) => a - b).map(([eighths, members]) =>
      stroke(view.lines(members.map(({sender, receiver}) => [places.get(sender), places.get(receiver)])), colour(0),
             0.3 + (thickest * eighths) / 8, {opacity: 0.15 + eighths / 10})),
    stroke(view.dots([...places.values()]), INK, 0.6 * thickest));
}

function linkFigure(world, sensorsOf, nodes, links) {
  if (links.length === 0) return null;
  const small = nodes.length <= 32;
  const most = greatest(links.map((link) => link.messages));
  return figure("Who talks to whom", small ? linkMatrix(nodes, links) : linkMap(world, sensorsOf, links), {
    id: "links", caption: small ? "Messages sent on each link."
      : `Nodes at their sensors. The thickest line is ${counted(most, "message")}.`});
}

function workFigure(nodes, hasTruth) {
  if (nodes.length === 0) return null;
  const shown = nodes.length <= MOST_BARS ? nodes : [...nodes].sort((a, b) => b.busy_time - a.busy_time)
    .filter((_, i) => i % Math.ceil(nodes.length / MOST_BARS) === 0);
  const parts = hasTruth ? [["true results", colour(2)], ["false ones", colour(1)], ["none", "#8fb4e8"]]
                         : [["busy", colour(0)]];
  const values = (node) =>
    (hasTruth ? [node.true_work, node.false_work, node.busy_time - node.true_work - node.false_work]
              : [node.busy_time]);
  return figure("How nodes spent their time",
    barChart(shown.map((node) => ({name: `node ${node.node}`, values: [...values(node), node.idle_time]})),
             [...parts, ["idle", IDLE]].map(([name, paint]) => ({name, paint})), "ticks of the local processor"),
    {id: "work", caption: shown !== nodes && `${shown.length} nodes, spread from the busiest to the least busy.`});
}

function progressFigure(progress, end) {
  if (progress.length === 0) return null;
  const marks = ticksWithin(0, end, 5, 1);
  const chart = plot({xRange: [0, end], xTicks: marks.map((tick) => [tick, number(tick)]), xTitle: "tick",
                      yTicks: ticks(0, 1, 5), yFormat: percent, yTitle: "sensed points covered"}, (x, y) => {
    const steps = progress.map(({time, share}) => `H${tenths(x(time))}V${tenths(y(share))}`).join("");
    const line = `M${x(0)} ${y(0)}${steps}H${x(end)}`;
    return [svg("path", {d: `${line}V${y(0)}z`, fill: colour(0), opacity: 0.1}), stroke(line, colour(0), 2)];
  });
  return figure("Progress toward the truth", chart,
                {id: "progress", caption: "By the longest true track of each vehicle on any one node."});
}

function sourceFigure(sources) {
  return sources.length > 0 && figure("Knowledge sources",
    barChart(sources.slice(0, MOST_BARS).map(({ks, invocations}) => ({name: ks, values: [invocations]})),
             [{name: "invocations", paint: colour(0)}], "invocations"), {id: "sources"});
}

/** When each process worked (the thesis's figure 6). A span that was only partly busy is drawn that much lower. */
function processFigure(processes, spans) {
  if (processes.length === 0) return null;
  const spansOf = groupBy(spans, (span) => span.process);
  const key = legend([{name: "busy", paint: colour(0)}, {name: "blocked", paint: "#f3cfa6"}], 4, 0, CHART_WIDTH);
  const end = Math.max(greatest(spans.map((span) => span.end)), 1e-6);
  const [unit, factor] = end < 1 ? ["milliseconds", 1000] : ["seconds", 1];
  const marks = ticksWithin(0, end * factor, 6);
  const x = scale(0, end, 14, CHART_WIDTH - 20);
  const step = clamp(190 / processes.length, 28, 56);
  const [top, height] = [key.height + 4, step - 20];
  const bottom = top + step * processes.length;
  const row = ({process, busy_seconds, blocked_seconds}, i) => {
    const base = top + (i + 1) * step - 4;
    const own = spansOf.get(process) ?? [];
    const bars = own.map(({start, end, busy}) =>
      `M${x(start)} ${base}v${-height * Math.min(1, busy / (end - start) || 1)}H${x(end)}V${base}z`);
    const first = own[0]?.start ?? 0;
    const share = busy_seconds / (busy_seconds + blocked_seconds) || 0;
    return [label(14, base - height - 4, `${shortened(process, 20)}: busy ${percent(share)}`, {fill: INK}),
            svg("rect", {x: x(first), y: base - height, width: x(end) - x(first), height, fill: "#f3cfa6"}),
            svg("path", {d: bars.join(""), fill: colour(0)})];
  };
  return figure("Processes, busy and blocked", drawing(CHART_WIDTH, bottom + 36, key.shapes,
    marks.map((mark) => [stroke(`M${x(mark / factor)} ${top}V${bottom}`, RULE, 1),
                         label(x(mark / factor), bottom + 14, number(mark), {"text-anchor": "middle"})]),
    label(CHART_WIDTH / 2, bottom + 31, unit, {"text-anchor": "middle", fill: INK}), processes.map(row)),
    {id: "processes", caption: "Real time in the simulator, which changes no result."});
}
