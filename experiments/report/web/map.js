// The map: sensors, signals, the truth, the answer and the nodes' hypotheses, as of the chosen tick.

const MAP_WIDTH = 760;
const MAP_HEIGHT = 620;
const TRUTH = "#fbe6a2";
const SIGNAL = "#8b95a1";

/** Shows `area` of the world, north up and undistorted, in a picture of the given size. */
class Viewport {
  constructor([x0, y0, x1, y1], width, height, margin = 1.05) {
    Object.assign(this, {width, height, x: (x0 + x1) / 2, y: (y0 + y1) / 2});
    this.zoom = Math.min(width / (x1 - x0 || 1), height / (y1 - y0 || 1)) / margin;
  }

  project({x, y}) {
    return [this.width / 2 + (x - this.x) * this.zoom, this.height / 2 - (y - this.y) * this.zoom];
  }

  shows([x, y]) {
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  /** Path data for the lists of points that come into view. A lone point becomes a dot. */
  lines(lists) {
    return lists.map((points) => points.map((point) => this.project(point)))
      .filter((line) => line.some((point) => this.shows(point)))
      .map((line) => polyline(line) + (line.length === 1 ? "h0" : "")).join("");
  }

  dots(points) {
    return points.map((point) => this.project(point)).filter((point) => this.shows(point))
      .map((point) => `${polyline([point])}h0`).join("");
  }

  boxes(areas) {
    return areas.map(([x0, y0, x1, y1]) =>
      `${polyline([[x0, y0], [x1, y0], [x1, y1], [x0, y1]].map(([x, y]) => this.project({x, y})))}z`).join("");
  }
}

function boundsOf(areas) {
  return [least, least, greatest, greatest].map((bound, i) => bound(areas.map((area) => area[i])));
}

function distanceToLine([x, y], line) {
  return least(line.map(([x1, y1], i) => {
    const [x0, y0] = line[Math.max(0, i - 1)];
    const [dx, dy] = [x1 - x0, y1 - y0];
    const along = clamp(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1), 0, 1);
    return Math.hypot(x0 + along * dx - x, y0 + along * dy - y);
  }));
}

/** A node's current hypotheses: solid if they agree with the truth or there is none, else dashed. */
function hypothesisLines(replay, node, view, width) {
  const current = replay.current(node);
  const lines = (list) => view.lines(list.map(pointsOf));
  const isFalse = (hypothesis) => hypothesis.consistent === 0 && replay.vehicles.length > 0;
  const size = replay.level % 2 === 1 ? width : 2.4 * width;
  return [stroke(lines(current.filter(isFalse)), node.paint, 0.6 * size,
                 {"stroke-dasharray": `${1.5 * width} ${1.5 * width}`, opacity: 0.6}),
          stroke(lines(current.filter((hypothesis) => !isFalse(hypothesis))), node.paint, size, {class: "tracks"})];
}

class MapView {
  constructor(replay, sensorsOf) {
    Object.assign(this, {replay, sensorsOf});
    const {world} = replay;
    const traced = replay.hasHypotheses ? [...replay.nodes.keys()].flatMap((id) => sensorsOf.get(id) ?? []) : [];
    this.partial = traced.length > 0 && replay.nodes.size < sensorsOf.size;
    this.home = this.partial ? boundsOf(traced) : world.area;
    this.view = new Viewport(this.home, MAP_WIDTH, MAP_HEIGHT, this.partial ? 1.3 : 1.05);
    this.layers = {sensors: true, signals: true, truth: true, answer: this.partial || !replay.hasHypotheses,
                   hypotheses: replay.hasHypotheses};
    this.picture = drawing(MAP_WIDTH, MAP_HEIGHT + 26, (this.content = svg("g")));
    this.listen();
    replay.watch(() => this.draw());
  }

  element() {
    const {replay} = this;
    const button = (text, title, action) => html("button", {title, click: () => this.draw(action())}, text);
    const toggle = (layer) => html("label", {}, html("input", {
      type: "checkbox", checked: this.layers[layer],
      change: (event) => this.draw((this.layers[layer] = event.target.checked))}), layer);
    const levels = LEVELS.map((name, level) => [level, `${LEVEL_NAMES[level]}s (${name})`]);
    return figure("Map", [
      this.picture,
      html("div", {class: "controls"},
        Object.keys(this.layers).filter((layer) => layer !== "hypotheses" || replay.hasHypotheses).map(toggle),
        replay.hasHypotheses && choice("at level", levels, replay.level, (level) => replay.change({level}))),
    ], {id: "map", buttons: [
      button("+", "Zoom in", () => (this.view.zoom *= 1.6)),
      button("−", "Zoom out", () => (this.view.zoom /= 1.6)),
      button("Whole world", "Fit the world",
             () => (this.view = new Viewport(replay.world.area, MAP_WIDTH, MAP_HEIGHT))),
    ]});
  }

  /** A drag pans; a press that does not move selects. */
  listen() {
    let press = null;
    fill(this.picture, {
      pointerdown: (event) => (press = {at: pointerIn(this.picture, event), moved: false}),
      pointermove: (event) => {
        if (!press || event.buttons !== 1) return;
        const at = pointerIn(this.picture, event);
        const [dx, dy] = [at[0] - press.at[0], at[1] - press.at[1]];
        if (!press.moved && Math.hypot(dx, dy) < 4) return;
        press = {at, moved: true};
        this.view.x -= dx / this.view.zoom;
        this.view.y += dy / this.view.zoom;
        this.draw();
      },
      click: (event) => press?.moved || this.replay.change({selected: this.nearest(pointerIn(this.picture, event))}),
    }, []);
  }

  /** Of the hypotheses that pass as near as any, the one with the most evidence. */
  nearest(at) {
    const {replay, view} = this;
    const near = (this.layers.hypotheses ? replay.shownNodes : []).flatMap((node) => replay.current(node))
      .map((hypothesis) => [hypothesis, distanceToLine(at, pointsOf(hypothesis).map((point) => view.project(point)))])
      .filter(([, distance]) => distance < 12);
    const closest = least(near.map(([, distance]) => distance));
    return near.filter(([, distance]) => distance < closest + 1).map(([hypothesis]) => hypothesis)
      .sort(byEvidence)[0] ?? null;
  }

  draw() {
    const {replay, view, layers} = this;
    const sofar = (paths) => view.lines(paths.map((points) => points.filter(({frame}) => frame <= replay.frame)));
    // Lines thin out as the view takes in more vehicles.
    const paths = replay.vehicles.length > 0 ? replay.vehicles : replay.answer;
    const inView = paths.filter((points) => points.length > 0 && view.shows(view.project(points[0]))).length;
    const width = clamp(14 / Math.sqrt(inView + 10), 0.5, 3);
    const hypotheses = (layers.hypotheses ? replay.shownNodes : [])
      .map((node) => hypothesisLines(replay, node, view, width));
    replace(this.content,
      layers.sensors && this.sensors(),
      layers.truth && stroke(sofar(replay.vehicles), TRUTH, 3.6 * width, {class: "truth"}),
      layers.signals && this.signals(),
      layers.answer &&
        stroke(sofar(replay.answer), INK, 0.55 * width, {class: "answer", opacity: layers.hypotheses ? 0.45 : 0.9}),
      hypotheses.map(([dashed]) => dashed), hypotheses.map(([, solid]) => solid),
      this.selection(), this.key());
  }

  sensors() {
    const {replay, view} = this;
    const areas = replay.world.sensors.map(([, ...area]) => area);
    const labels = replay.world.sensors.flatMap(([id, x0, , x1, y1]) => {
      const [x, y] = view.project({x: (x0 + x1) / 2, y: y1});
      const room = (x1 - x0) * view.zoom;
      return room > 60 && view.shows([x, y])
        ? [label(x, y + 15, areas.length <= 12 ? `sensor ${id}` : id, {"text-anchor": "middle", fill: "#97a2b0"})] : [];
    });
    const {node} = replay;
    return [stroke(view.boxes(areas), "#c9d3df", 0.8, {fill: "#f4f7fb"}),
            node && stroke(view.boxes(this.sensorsOf.get(node.id) ?? []), node.paint, 1.2,
                           {fill: node.paint, "fill-opacity": 0.07}),
            labels];
  }

  /** The present frame's signals stand out; where there are many, old ones are not drawn. */
  signals() {
    const {replay, view} = this;
    const seen = replay.signals.filter((point) => point.frame <= replay.frame && view.shows(view.project(point)));
    const recent = seen.slice(-4000);
    const size = clamp(90 / Math.sqrt(recent.length + 100), 1.8, 7);
    return [stroke(view.dots(recent), SIGNAL, size, {class: "signals", opacity: 0.55}),
            stroke(view.dots(seen.filter(({frame}) => frame === replay.frame)), "#4a5563", 1.4 * size)];
  }

  selection() {
    const {selected} = this.replay;
    const lists = (selected ? selected.made ?? [selected] : []).map(pointsOf);
    const [line, dots] = [this.view.lines(lists), this.view.dots(lists.flat())];
    const size = lists.flat().length > 40 ? 0.55 : 1;
    return selected && [stroke(line, "#fff", 7 * size), stroke(line, selected.node.paint, 4 * size),
                        stroke(dots, INK, 10 * size), stroke(dots, "#fff", 6.5 * size)];
  }

  key() {
    const {layers, replay, view} = this;
    const line = (paint, width, attributes) => (x, y) => stroke(`M${x + 2} ${y}h14`, paint, width, attributes);
    const paint = replay.node?.paint ?? colour(0);
    const truth = replay.vehicles.length > 0;
    const keys = [
      layers.signals && {name: "signal", mark: (x, y) => stroke(`M${x + 12} ${y}h0`, SIGNAL, 6)},
      layers.truth && truth && {name: "truth", mark: line(TRUTH, 7)},
      layers.answer && {name: "network's answer", mark: line(INK, 1.2)},
      layers.hypotheses && {name: "hypothesis, coloured by node", mark: line(paint, 2.5)},
      layers.hypotheses && truth && {name: "false", mark: line(paint, 1.5, {"stroke-dasharray": "3 4"})},
    ];
    const length = ticks(0, 45 / view.zoom, 1)[1];
    const [end, y] = [MAP_WIDTH - 4, MAP_HEIGHT + 14];
    return [svg("rect", {y: MAP_HEIGHT, width: MAP_WIDTH, height: 26, fill: "#fff"}),
            legend(keys.filter(Boolean), 4, MAP_HEIGHT + 7, MAP_WIDTH).shapes,
            stroke(`M${end} ${y - 3}v6v-3h${-length * view.zoom}v3v-6`, MUTED, 1),
            label(end - length * view.zoom - 6, y + 4, number(length), {"text-anchor": "end"})];
  }
}

/** A small map for each node, which also picks the node to show. */
function nodePicker(replay, map) {
  const nodes = [...replay.nodes.values()];
  const pick = (node) => replay.change({node, selected: null});
  const card = (hint, body) => html("section", {class: "card", id: "nodes"},
    html("header", {}, html("h3", {}, "What each node holds"), html("span", {class: "small"}, hint)), body);
  if (nodes.length > 20) {
    const options = [[null, "all nodes"], ...nodes.map((node) => [node, `node ${node.id}`])];
    return card("", choice("Show", options, null, pick));
  }
  const view = new Viewport(map.home, 70, 64, 1.15);
  const thumbnail = (node) => {
    const button = html("button", {title: `Node ${node.id}`, click: () => pick(replay.node === node ? null : node)});
    replay.watch(() => {
      button.setAttribute("aria-pressed", replay.node === node);
      replace(button, drawing(70, 64,
        svg("path", {d: view.boxes(map.sensorsOf.get(node.id) ?? []), fill: node.paint, opacity: 0.13}),
        hypothesisLines(replay, node, view, replay.current(node).length > 20 ? 0.6 : 1.6),
        label(4, 12, node.id, {fill: node.paint, "font-weight": "bold",
                               stroke: "#fff", "stroke-width": 3, "paint-order": "stroke"})));
    });
    return button;
  };
  return card("click to show one alone",
              html("div", {class: nodes.length > 10 ? "thumbnails many" : "thumbnails"}, nodes.map(thumbnail)));
}
