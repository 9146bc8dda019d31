// Every key of every file. docs/environments.md is the same for people; a test keeps the two together.
#include "scenario/format/formats.hpp"

#include "base/geometry.hpp"
#include "scenario/limits.hpp"

namespace dvmt {
namespace shapes {
namespace {

Shape id() {
  return whole(0, limits::id);
}
Shape class_id() {
  return whole(1, limits::id);
}
Shape name() {
  return text(limits::name_bytes);
}
Shape path() {
  return text(4096).described("a file's path");
}
Shape chance() {
  return number(0, 1);
}
Shape weight() {
  return number(0, 10);
}
Shape belief() {
  return whole(0, certain.value);
}
Shape frame() {
  return whole(1, limits::frames);
}
Shape tick() {
  return whole(0, limits::tick);
}
Shape ticks(int least) {
  return whole(least, limits::duration);
}
Shape distance() {
  return number(0, max_coordinate);
}
Shape coordinate() {
  return whole(-max_coordinate, max_coordinate);
}
Shape place() {
  return list(coordinate(), 2, 2).described("[x, y]");
}
Shape area() {
  return bounds(coordinate(), 2);
}
Shape level() {
  return word({"sl", "st", "gl", "gt", "vl", "vt", "pl", "pt"});
}
Shape policy() {
  return word({"all", "complete", "first_and_last"});
}
Shape capacity() {
  return either(word({"unlimited"}), number(0.001, 1e9));
}
Shape seed() {
  return whole(0, INT64_MAX).described("a whole number from 0 to 9223372036854775807");
}

Shape delay() {
  return ticks(1).described("a whole number of ticks from 1 to 1000000000 (no message arrives at once)");
}

Field version() {
  return usually("dvmt", "1", whole(1, limits::format_version), "the version of the file's format");
}

Shape world() {
  return record({
      needed("area", area(), "the world's corners, as [x0, y0, x1, y1]"),
      needed("frames", frame(), "how many times the world is sensed"),
      usually("frame_interval", "4", ticks(0), "ticks between frames"),
      needed("max_speed", number(0.001, max_coordinate), "the farthest that a vehicle moves in a frame"),
      needed("max_acceleration", distance(), "the most that a vehicle's step changes from frame to frame"),
      maybe("origin",
            record({needed("latitude", number(-90, 90), "degrees north"),
                    needed("longitude", number(-180, 180), "degrees east")}),
            "where [0, 0] is on the globe; places are then metres east and north of it"),
      maybe("start_time", number(-1e12, 1e12), "when frame 1 was, in seconds since 1970 (UTC)"),
      maybe("frame_seconds", number(1e-6, 1e9), "real seconds between frames"),
      maybe(
          "recording",
          record({usually("scale", "1", number(1e-6, 1e12), "places in one unit of the recording's x and y"),
                  usually("first_frame", "1", whole(-limits::tick, limits::tick),
                          "the recording's number for frame 1"),
                  usually("frame_step", "1", whole(1, limits::frames),
                          "the recording's frames in one of the world's")}),
          "how places and frames follow from a recording's own, in which the answer is exported"),
  });
}

Shape grammar() {
  const Shape part = record({needed("vehicle", class_id(), "a vehicle class"),
                             usually("offset", "[0, 0]", place(), "its place relative to the pattern's")});
  return record({
      maybe("groups", table(class_id(), set(class_id())), "each group class's signal classes"),
      maybe("vehicles", table(class_id(), set(class_id())), "each vehicle class's group classes"),
      maybe("patterns", table(class_id(), one_or_more(part)), "each pattern class's vehicles"),
  });
}

Shape csv_file(std::initializer_list<std::string_view> columns) {
  return record({
      needed("file", path(), "a CSV file"),
      maybe("columns", table(word(columns), name()), "the file's own names for these columns"),
      maybe("decimal", word({"point", "comma"}), "the decimal mark, where the file does not show it"),
      maybe("encoding", name(), "the code page, such as windows-1250, of a file that is not Unicode"),
  });
}

Shape movers() {
  const Shape mover = record({
      maybe("name", name(), "what traces and results call it"),
      usually("class", "1", class_id(), "a class of grammar.vehicles"),
      usually("first_frame", "1", frame(), "the frame of the path's first point"),
      needed("path", list(place(), 1), "its place in each frame, as [[x, y], ...]"),
      usually("strength", "9000", either(belief(), list(belief(), 1)), "one strength, or one for each point"),
  });
  return either(list(mover), csv_file({"id", "frame", "x", "y", "class", "strength"}))
      .described("a list of {name, path}, or {file: CSV}");
}

Shape traffic() {
  return record({
      needed("count", whole(0, limits::traffic), "how many vehicles"),
      maybe("frames", bounds(frame()), "the fewest and most frames that one lasts"),
      maybe("speed", bounds(distance()), "the least and greatest distance a frame"),
      usually("turn", "0", number(0, 180), "the most degrees that one turns in a frame"),
      usually("class", "1", set(class_id()), "a vehicle class, or several to draw from"),
      usually("strength", "9000", belief(), "the strength of their signals"),
  });
}

Shape reflections() {
  return record({
      needed("rate", chance(), "the chance, for each vehicle and frame, that it throws a new ghost"),
      usually("frames", "[3, 6]", bounds(frame()), "the fewest and most frames that such a ghost lasts"),
      maybe("distance", bounds(distance()), "the least and greatest distance from its vehicle"),
      usually("strength", "4000", belief(), "the strength of its signals"),
  });
}

Shape fading() {
  return record({
      needed("rate", chance(), "the chance, for each vehicle and frame, that a weak stretch begins"),
      usually("frames", "[2, 3]", bounds(frame()), "the fewest and most frames that such a stretch lasts"),
      usually("strength", "2000", belief(), "the most strength that its signals have"),
  });
}

Shape sensors() {
  const std::vector<Field> figures{
      usually("detection_rate", "1", chance(), "the chance of sensing each signal"),
      usually("position_error", "0", number(0, 1e8), "the standard deviation of a sensed place on each axis"),
      usually("clutter", "0", number(0, 1e6), "mean false signals for each sensor and scan"),
      usually("confusion", "0", chance(), "the chance that a signal is reported as another class"),
      usually("range_error", "0", number(0, 1e8), "a further standard deviation along the line of sight"),
      usually("bearing_error", "0", number(0, 30), "a further standard deviation across it, in degrees"),
      maybe("miss_run", number(1, 1000),
            "the mean length of a run of misses, in scans; by default they are independent"),
      usually("period", "1", whole(1, 1000), "frames from one scan to the next"),
      usually("phase", "0", whole(0, 999), "frames before the first scan"),
  };
  std::vector<Field> own{
      needed("id", id(), "the sensor's number"),
      maybe("area", area(), "what it covers, as [x0, y0, x1, y1]; with a range, by default the world"),
      maybe("position", place(), "where it stands; by default the middle of its area"),
      maybe("range", number(1, max_coordinate), "how far it sees"),
      maybe("sector", list(number(-360, 360), 2, 2).described("[from, to]"),
            "the bearings between which it sees, in degrees clockwise from north (+y)"),
      maybe("path", list(place(), 1, limits::frames),
            "its place in each frame, as [[x, y], ...], if it moves")};
  for (const Field& figure : figures) own.push_back(maybe(figure.key, figure.shape, figure.help));
  std::vector<Field> all{
      maybe("list", list(record(own), 1, limits::sensors), "the sensors, one by one"),
      maybe("grid",
            record({needed("columns", whole(1, limits::sensors), "sensors along x"),
                    needed("rows", whole(1, limits::sensors), "sensors along y"),
                    usually("overlap", "0", whole(0, max_coordinate), "the width that neighbours share")}),
            "equal sensors that cover the world"),
  };
  all.insert(all.end(), figures.begin(), figures.end());
  return record(all);
}

Shape interest_areas(std::initializer_list<Field> more) {
  std::vector<Field> fields{
      maybe("levels", set(level()), "the levels of interest; by default all"),
      maybe("classes", set(class_id()), "the classes of interest; by default all"),
      maybe("area", either(word({"own", "theirs"}), area()), "where; by default everywhere"),
      usually("reach", "0", distance(), "how far beyond the area"),
      maybe("frames", bounds(frame()), "the first and last frame of interest"),
      usually("weight", "1", weight(), "the factor on ratings: credibility or authority, when receiving"),
      usually("threshold", "0", belief(), "the least belief or rating of interest"),
  };
  fields.insert(fields.end(), more);
  return list(record(fields));
}

Shape interests() {
  const Shape peers = ids({"all", "neighbours"});
  const Field to = needed("to", peers, "the addressees: node ids, all or neighbours");
  const Shape receiving = interest_areas({maybe("from", peers, "the senders; by default any")});
  return record({
      maybe("local", interest_areas({}), "what the node works to make"),
      maybe("send_hypotheses",
            interest_areas({to, maybe("policy", policy(), "which tracks go out"),
                            usually("relay", "false", flag(), "pass on received ones too")}),
            "the hypotheses that it sends unasked"),
      maybe("receive_hypotheses", receiving, "the hypotheses that it takes in"),
      maybe("send_goals", interest_areas({to}), "the goals that it sends"),
      maybe("receive_goals", receiving, "the goals and requests that it takes in"),
      maybe("request", interest_areas({needed("from", peers, "whom to ask: node ids, all or neighbours")}),
            "the hypotheses that it asks for"),
  });
}

Field strategy() {
  return maybe("strategy",
               either(name(), table(name(), Shape(Shape::Kind::anything)))
                   .described("a strategy's name, or {name, ...} with its parameters"),
               "how nodes coordinate; by default interest_areas");
}

Shape with_duties(std::vector<Field> fields, const Shape& interest_shape) {
  fields.push_back(maybe("speed", number(0.001, 1000), "the node's costs are divided by this"));
  fields.push_back(maybe("knowledge_sources", list(name()), "its local sources, with * for any text"));
  fields.push_back(maybe("interests", interest_shape, "interest areas, by activity"));
  fields.push_back(strategy());
  fields.push_back(
      maybe("standby_sensors", ids({"neighbours"}), "the sensors that its strategy may take up"));
  return record(std::move(fields));
}

Shape organization() {
  return record({
      usually("kind", "lateral", word({"lateral", "hierarchical", "central", "none", "custom"}),
              "who talks to whom"),
      maybe("fan_out", whole(0, limits::nodes), "the most children of a node in a hierarchy, 2 or more"),
      maybe("neighbour_gap", whole(0, max_coordinate),
            "how far apart two nodes' sensors may be for them to be neighbours"),
      maybe("reach", either(word({"all", "max_speed"}), distance()),
            "how near a peer's sensors a track must come"),
      usually("communication", "voluntary", word({"voluntary", "requested", "mixed"}),
              "whether hypotheses are sent unasked"),
      usually("direction", "local", word({"local", "external"}),
              "whether received goals rank below or above a node's own"),
      usually("send_policy", "all", policy(), "which tracks go out"),
      strategy(),
  });
}

Shape network() {
  const Field from = needed("from", ids({"all"}), "the sending node, or several");
  const Field to = needed("to", ids({"all"}), "the receiving node, or several");
  const Shape link = record({
      from,
      to,
      maybe("delay", delay(), "ticks on the way"),
      maybe("loss", chance(), "the chance that a message is lost"),
      maybe("capacity", capacity(), "points sent in a tick"),
  });
  return record({
      maybe("delay", delay(), "ticks on the way"),
      usually("loss", "0", chance(), "the chance that a message is lost"),
      usually("capacity", "unlimited", capacity(), "points sent in a tick"),
      usually("window", "1", ticks(1), "arrivals are put off to the next multiple of this many ticks"),
      usually("plan_loss", "0", chance(), "a further chance that a message of node plans is lost"),
      usually("links", "[]", list(link), "values for single links, one way"),
      maybe("topology",
            either(word({"neighbours", "all"}), list(record({from, to})))
                .described("neighbours, all, or a list of {from, to}"),
            "links beyond those of the interest areas"),
  });
}

Shape timing() {
  const Shape cost = record({
      needed("source", name(), "a knowledge source's name, with * for any text"),
      needed("ticks", ticks(0), "its fixed cost"),
      usually("per_point", "0", number(0, 1e6), "more ticks for each point of its input"),
  });
  return record({
      usually("preset", "none", word({"none", "network_cycle"}), "a ready-made set of costs and delay"),
      maybe("local", ticks(1), "ticks for a local knowledge source"),
      maybe("send", ticks(0), "ticks to send"),
      maybe("receive", ticks(0), "ticks to receive"),
      usually("plan", "1", ticks(0), "ticks for one round of planning"),
      usually("per_candidate", "0", number(0, 1e6),
              "more ticks for each candidate that a KSI's search weighed"),
      usually("costs", "[]", list(cost), "costs of single knowledge sources"),
      usually("sleep_ms", "0", number(0, 60000), "real time that each local source sleeps"),
  });
}

Shape planner() {
  const Shape power = record({needed("source", name(), "a knowledge source's name, with * for any text"),
                              needed("power", chance(), "how far it moves beliefs toward the truth")});
  return record({
      usually("kind", "reactive", word({"reactive", "incremental", "partial_global"}),
              "whether nodes plan, and whether they share their plans"),
      usually("meta_organization", "broadcast", word({"broadcast", "central", "ring"}),
              "who gets node plans"),
      maybe("time_cushion", ticks(0), "how far predicted times may move before a plan is sent again"),
      usually("horizon", "unlimited", either(word({"unlimited"}), whole(4, limits::frames)),
              "how many of the latest frames nodes work on; older ones are final"),
      maybe("goal_processing", flag(),
            "whether equal goals merge, satisfied ones close and received ones cause work"),
      usually("weights", "{gl: 0.1, vl: 0.2, vt: 0.5, pt: 1}", table(level(), weight()),
              "the levels that nodes work to fill, each with its interest weight"),
      usually("goal_share", "0.8", chance(), "the goal's share in a KSI's rating"),
      usually("subgoal_weight", "1", weight(), "a subgoal's rating relative to its goal's; 0 for none"),
      usually("rivals", "3", whole(1, 1000), "rival tracks kept through one place"),
      maybe("rating_policy", name(), "a plug-in's rating policy"),
      usually("resolving_power", "[]", list(power), "knowledge sources that consult the truth"),
  });
}

Shape failure() {
  return record({
      maybe("node", ids(), "the node that fails, or several"),
      maybe("from", ids({"all"}), "the sending end of the links that fail"),
      maybe("to", ids({"all"}), "their receiving end"),
      needed("at", tick(), "the tick at which it fails"),
      maybe("until", tick(), "the tick at which it works again"),
  });
}

Shape stop() {
  return record({
      maybe("when", word({"solved", "quiescent"}), "what ends the run"),
      maybe("max_time", tick(), "no execution starts at or after this tick"),
      usually("min_belief", "1", belief(), "the belief that a solution needs"),
      usually("coverage", "1", chance(), "the share of a vehicle's reported frames that a solution needs"),
      maybe("tolerance", distance(), "how far a solution's points may be from the vehicle"),
  });
}

Shape scoring() {
  return record({
      maybe("cutoff", number(0.001, max_coordinate), "of GOSPA and IDF1"),
      usually("live", "true", flag(), "whether a picture of each frame is taken"),
      maybe("deadline", ticks(0), "ticks from a frame's arrival to its picture"),
      usually("viewpoint", "network", ids({"network", "top"}),
              "whose knowledge is scored: network, top or node ids"),
  });
}

Shape environment() {
  const Shape areas = interests();
  const Field nodes = needed("nodes", ids({"all"}), "the nodes that it applies to: ids, or all");
  const Shape node = with_duties(
      {needed("id", id(), "the node's number"), usually("sensors", "[]", ids(), "the sensors that it reads")},
      areas);
  const Shape change = record({needed("at", tick(), "the tick from which it holds"), nodes,
                               needed("interests", areas, "the activities whose areas are replaced")});
  return record({
      version(),
      maybe("extends", path(), "a file to start from"),
      maybe("name", name(), "what results call this environment"),
      usually("seed", "1", seed(), "the key of all random draws"),
      needed("world", world(), "its area, frames, max_speed and max_acceleration"),
      usually("grammar", "{}", grammar(), "each class's parts at the level below"),
      usually("vehicles", "[]", movers(), "the truth"),
      usually("ghosts", "[]", movers(), "sensed like vehicles, but no part of the truth"),
      maybe("traffic", traffic(), "more vehicles, drawn at random"),
      maybe("reflections", reflections(), "ghosts thrown by real vehicles"),
      maybe("fading", fading(), "stretches in which a vehicle's signals are weak"),
      maybe("detections", csv_file({"frame", "x", "y", "class", "strength", "sensor"}),
            "recorded signals, in place of simulated ones"),
      needed("sensors", sensors(), "a list or a grid of sensors"),
      maybe("nodes", list(node, 1, limits::nodes), "the nodes; by default one for each sensor"),
      usually("organization", "{}", organization(), "a ready-made set of interest areas"),
      usually("roles", "[]", list(with_duties({nodes}, areas)), "settings for groups of nodes"),
      usually("changes", "[]", list(change), "new interest areas from a set tick"),
      usually("network", "{}", network(), "the links between nodes"),
      usually("timing", "{}", timing(), "what work costs"),
      usually("planner", "{}", planner(), "how nodes rate their work"),
      usually("failures", "[]", list(failure()), "nodes and links that go down"),
      usually("stop", "{}", stop(), "when the run ends, and what counts as a solution"),
      usually("scoring", "{}", scoring(), "how the live pictures and the answer are scored"),
      usually("plugins", "[]", list(path()),
              "shared libraries and .py files to load; they run with your rights"),
  });
}

Shape distribution() {
  const Shape port = whole(1, 65535);
  const Shape machine = record({
      maybe("host", text(255), "what ssh or srun is told to reach"),
      maybe("address", text(255), "where the other machines reach it, if not at its host"),
      maybe("launcher", word({"local", "ssh", "slurm", "command"}), "how dvmt is started there"),
      maybe("command", list(text(4096), 1), "the words before dvmt"),
      maybe("options", list(text(4096)), "further arguments of ssh or srun"),
      maybe("dvmt", path(), "the program's path there"),
      maybe("ports", either(bounds(port), text(20)).described("a port, or a range such as 5000-5010"),
            "where it may listen"),
      usually("speed", "1", number(0.001, 1000), "relative to the other machines, for placement"),
  });
  const Shape process = record({maybe("name", name(), "what its log and trace are called"),
                                maybe("machine", name(), "one of machines"),
                                needed("nodes", ids(), "the nodes that it runs, such as [1, 4-7]")});
  return record({
      version(),
      maybe("machines", table(name(), machine), "the machines, by name"),
      maybe("processes", list(process, 1), "the processes; by default nodes are placed automatically"),
      usually(
          "sync", "{}",
          record({usually("protocol", "updates", word({"updates", "lockstep"}), "how processes keep in step"),
                  maybe("max_lead", tick(), "how many ticks a node may run past global time"),
                  usually("timeout", "30", number(0.1, 1e6), "seconds of silence that fail the run")}),
          "synchronization"),
  });
}

Shape sweep() {
  const Shape settings = table(text(1000), Shape(Shape::Kind::anything));
  return record({
      version(),
      needed("environment", one_or_more(path()), "an environment file, or a list of them"),
      maybe("set", settings, "values for every run, by dotted path"),
      maybe("vary", settings, "a list of values for each dotted path; every combination is run"),
      maybe("seeds", either(whole(1, limits::sweep_runs), list(seed(), 1)), "N for seeds 1 to N, or a list"),
  });
}

}  // namespace
}  // namespace shapes

const Shape& environment_shape() {
  static const Shape shape = shapes::environment();
  return shape;
}

const Shape& distribution_shape() {
  static const Shape shape = shapes::distribution();
  return shape;
}

const Shape& sweep_shape() {
  static const Shape shape = shapes::sweep();
  return shape;
}

}  // namespace dvmt
