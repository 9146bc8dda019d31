// The page for one run.

/** Without a trace there is nothing to inspect, and `standIns` go beside the map. */
function replaySection(replay, sensorsOf, standIns) {
  const map = new MapView(replay, sensorsOf);
  const traced = replay.nodes.size > 0;
  const side = traced ? [replay.hasHypotheses && nodePicker(replay, map), inspector(replay)] : standIns;
  return html("section", {class: "replay"}, clockBar(replay), map.element(), html("div", {class: "side"}, side),
              traced && new Timeline(replay).element());
}

function buildPage(data) {
  const [run] = records(data.run);
  const {world} = data;
  const replay = new Replay({...data, run});
  const sensorsOf = new Map(world.nodes.map(([id, ...sensors]) => [id, sensors.map((i) => world.sensors[i].slice(1))]));
  const nodes = records(data.nodes);
  const tone = {solved: "good", failed: "bad", interrupted: "bad"}[run.outcome];
  const throughTime = [progressFigure(records(data.progress), replay.end),
                       processFigure(records(data.processes), records(data.spans))];
  return [
    heading(run.name, [counted(sensorsOf.size, "node"), counted(world.vehicle_count, "vehicle"),
                       counted(world.frames, "frame"), `seed ${run.seed}`].join(" · ")),
    tiles([["Outcome", run.outcome.replace("_", " "), tone], ["Solved at tick", run.solution_time],
           ["Ended at tick", run.end_time], ["Node executions", run.executions], ["Hypotheses", run.hypotheses],
           ["Messages", run.messages], ["GOSPA", run.gospa], ["IDF1", run.idf1]]),
    notes("Why the run failed", run.error ? [run.error] : []),
    notes("Left out of this report", data.left_out),
    replaySection(replay, sensorsOf, throughTime),
    nodes.length > 0 && html("h2", {}, "The whole run"),
    html("div", {class: "grid"},
      linkFigure(world, sensorsOf, nodes, records(data.links)), workFigure(nodes, world.vehicle_count > 0),
      sourceFigure(records(data.sources)), replay.nodes.size > 0 && throughTime),
    data.solutions.rows.length > 0 && foldedTable("When each vehicle was first found", data.solutions),
    nodes.length > 0 && foldedTable("Nodes", data.nodes),
    foldedTable("Settings", data.parameters),
    html("footer", {class: "small"}, `dvmt ${run.version}`, run.digest && ` · digest ${run.digest}`),
  ].filter(Boolean);
}
