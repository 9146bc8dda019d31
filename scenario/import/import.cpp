#include "scenario/import/import.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "scenario/import/recording.hpp"
#include "scenario/limits.hpp"
#include "scenario/sensor_index.hpp"
#include "scenario/text/yaml.hpp"

namespace dvmt {
namespace {

constexpr std::array<std::string_view, std::tuple_size_v<decltype(Recording::drops)>> drop_reasons{
    "unreadable",
    "without a position",
    "repeated",
    "with a second position for the same time",
    "with a time far from all the others",
    "stale: an old position under a new time",
    "stray: too far from the fixes around them",
    "lone: in a run of reports that spans no frame",
};

/// The figures of an environment that fits a recording.
struct Proposal {
  Area area;
  int frames = 1;
  std::size_t points = 0;
  /// The most points in one frame.
  int crowd = 0;
  double max_speed = 1;
  double max_acceleration = 1;
  double detection_rate = 1;
  double position_error = 1;
  double clutter = 0;
  int columns = 1;
  int rows = 1;
};

/// Up to a whole number with two significant digits.
double rounded_up(double number) {
  double unit = 1;
  while (number > 100 * unit) unit *= 10;
  return std::clamp<double>(std::ceil(number / unit) * unit, 1, max_coordinate);
}

FrameClock choose_clock(const Recording& recording, const ImportOptions& options, const Where& file,
                        Faults& faults) {
  if (recording.tracks.empty()) faults.fail(file, "no usable row is left");
  const double seconds = options.frame_seconds.value_or(recording.in_frames ? 1 : usual_interval(recording));
  FrameClock clock{recording.tracks[0].fixes[0].time, seconds};
  double end = clock.start;
  double covered = 0;
  for (const RecordedTrack& track : recording.tracks) {
    clock.start = std::min(clock.start, track.fixes.front().time);
    end = std::max(end, track.fixes.back().time);
    covered +=
        std::min(track.fixes.back().time - track.fixes.front().time,
                 static_cast<double>(track.fixes.size()) * options.max_gap_seconds.value_or(100 * seconds));
  }
  if ((end - clock.start) / seconds > limits::frames - 1 || covered / seconds > limits::generated_points) {
    faults.fail(
        file, fmt::format("{:.0f} s in frames of {} s go past the limit of {} frames or {} points; cut the "
                          "recording, or give a longer --frame-seconds",
                          end - clock.start, number_text(seconds), limits::frames, limits::generated_points));
  }
  return clock;
}

Movers at_nearest_frames(const Recording& recording, FrameClock clock) {
  Mover all;
  for (const Fix& fix : recording.tracks[0].fixes) {
    const auto frame = static_cast<std::int32_t>(std::lround((fix.time - clock.start) / clock.seconds));
    all.path.push_back({Frame(frame + 1), place_near(fix.place.x, fix.place.y)});
  }
  return {all};
}

void propose_motion(const Movers& vehicles, Proposal& proposal) {
  constexpr int longest_miss = 10;
  double fastest = 0;
  double missed = 0;
  std::vector<double> swerves;
  for (const Mover& vehicle : vehicles) {
    const std::vector<Point>& path = vehicle.path;
    for (std::size_t i = 1; i < path.size(); ++i) {
      const int frames = (path[i].frame - path[i - 1].frame).value;
      fastest = std::max(fastest, std::sqrt(squared_distance(path[i - 1].place, path[i].place)) / frames);
      if (frames <= longest_miss) missed += frames - 1;
      if (i < 2 || (path[i].frame - path[i - 2].frame).value > 2) continue;
      swerves.push_back(std::hypot(path[i].place.x - 2.0 * path[i - 1].place.x + path[i - 2].place.x,
                                   path[i].place.y - 2.0 * path[i - 1].place.y + path[i - 2].place.y));
    }
  }
  proposal.max_speed = rounded_up(1.05 * fastest);
  proposal.max_acceleration = rounded_up(1.2 * quantile_of(std::move(swerves), 0.999));
  // Nodes bridge a gap only as far as missed detections explain it.
  const auto points = static_cast<double>(proposal.points);
  proposal.detection_rate =
      missed == 0 ? 1 : std::clamp(std::floor(100 * points / (points + missed)), 50.0, 95.0) / 100;
}

Proposal propose(const Movers& movers, const ImportOptions& options, FrameClock clock, double error) {
  Proposal proposal{{movers[0].path[0].place, movers[0].path[0].place}};
  std::map<Frame, int> crowds;
  for (const Mover& mover : movers) {
    proposal.points += mover.path.size();
    for (const Point& point : mover.path) {
      proposal.area = enclosing(proposal.area, {point.place, point.place});
      proposal.crowd = std::max(proposal.crowd, ++crowds[point.frame]);
    }
  }
  proposal.frames = crowds.rbegin()->first.value;
  if (options.detections) {
    proposal.max_speed = rounded_up(*options.max_speed * clock.seconds);
    proposal.max_acceleration = rounded_up(proposal.max_speed / 4);
    proposal.detection_rate = 0.9;
    error = proposal.max_speed / 30;
  } else {
    propose_motion(movers, proposal);
  }
  proposal.position_error = options.position_error.value_or(std::clamp(std::round(error), 1.0, 1e8));
  const Area tight = proposal.area;
  const double margin = proposal.max_speed;
  proposal.area = {place_near(tight.low.x - margin, tight.low.y - margin),
                   place_near(tight.high.x + margin, tight.high.y + margin)};

  // About five points a frame for each sensor, and sensors that are nearly square.
  const double width = proposal.area.high.x - proposal.area.low.x;
  const double height = proposal.area.high.y - proposal.area.low.y;
  const double sensors = std::clamp(proposal.crowd / 5.0, 4.0, 1024.0);
  proposal.columns =
      static_cast<int>(std::clamp(std::round(std::sqrt(sensors * width / height)), 1.0, sensors));
  proposal.rows = static_cast<int>(std::max(std::round(sensors / proposal.columns), 1.0));
  if (options.detections) {
    proposal.clutter = rounded_up(static_cast<double>(proposal.points) / proposal.frames / sensors / 2);
  }
  return proposal;
}

std::string csv_cell(const std::string& text) {
  // An apostrophe keeps a spreadsheet from taking the text for a formula; our reader takes it off.
  std::string cell = text.find_first_of("=+-@") == 0 ? "'" + text : text;
  if (cell.find_first_of(",\"") == std::string::npos) return cell;
  for (std::size_t quote = cell.find('"'); quote != std::string::npos; quote = cell.find('"', quote + 2)) {
    cell.insert(quote, "\"");
  }
  return '"' + cell + '"';
}

std::string table_of(const Movers& movers, bool detections) {
  std::string table = detections ? "frame,x,y\n" : "id,frame,x,y\n";
  for (const Mover& mover : movers) {
    const std::string id = detections ? "" : csv_cell(mover.name) + ',';
    for (const Point& point : mover.path) {
      table += fmt::format("{}{},{},{}\n", id, point.frame.value, point.place.x, point.place.y);
    }
  }
  return table;
}

std::string world_section(const Proposal& proposal, const Recording& recording, FrameClock clock) {
  const Area& area = proposal.area;
  // Long enough that a node can do a frame's work before the next one comes.
  const double interval =
      rounded_up(std::max(40.0 * proposal.crowd / (proposal.columns * proposal.rows), 40.0));
  std::string text = fmt::format(
      "world:\n  area: [{}, {}, {}, {}]\n  frames: {}\n  frame_interval: {:.0f}\n  max_speed: {:.0f}\n  "
      "max_acceleration: {:.0f}\n",
      area.low.x, area.low.y, area.high.x, area.high.y, proposal.frames, interval, proposal.max_speed,
      proposal.max_acceleration);
  if (recording.projection) {
    const LatLon origin = recording.projection->origin();
    text += fmt::format("  origin: {{latitude: {}, longitude: {}}}\n", number_text(origin.latitude),
                        number_text(origin.longitude));
  }
  if (recording.dated)
    text += fmt::format("  start_time: {}\n", number_text(std::round(clock.start * 1000) / 1000));
  if (!recording.in_frames) text += fmt::format("  frame_seconds: {}\n", number_text(clock.seconds));
  return text;
}

std::string sensors_section(const Proposal& proposal) {
  const Area& area = proposal.area;
  const int side =
      std::min((area.high.x - area.low.x) / proposal.columns, (area.high.y - area.low.y) / proposal.rows);
  return fmt::format(
      "sensors:\n  grid: {{columns: {}, rows: {}, overlap: {:.0f}}}\n  detection_rate: {}\n  position_error: "
      "{}\n  clutter: {}\n",
      proposal.columns, proposal.rows, std::min(2.5 * proposal.max_speed, side / 2.0),
      number_text(proposal.detection_rate), number_text(proposal.position_error),
      number_text(proposal.clutter));
}

std::vector<std::string> report_on(const Recording& recording, const Movers& movers, const Proposal& proposal,
                                   FrameClock clock, bool detections) {
  std::vector<std::string> lines{
      fmt::format("read     {}: {}", count_of(recording.rows, "row"), recording.columns)};
  for (std::size_t why = 0; why < drop_reasons.size(); ++why) {
    const DropCount& count = recording.drops[why];
    if (count.rows == 0) continue;
    lines.push_back(fmt::format("dropped  {} {} (first on line {})", count_of(count.rows, "row"),
                                drop_reasons[why], count.first_line));
  }
  if (lines.size() == 1) lines.emplace_back("dropped  nothing");
  lines.push_back(fmt::format(
      "made     {} in {}{}",
      detections
          ? count_of(proposal.points, "detection")
          : fmt::format("{} with {}", count_of(movers.size(), "vehicle"), count_of(proposal.points, "point")),
      count_of(proposal.frames, "frame"),
      recording.in_frames ? "" : fmt::format(" of {} s", number_text(clock.seconds))));
  lines.push_back(
      fmt::format("proposed {} x {}{} under {}, max_speed {:.0f} and max_acceleration {:.0f} a frame",
                  proposal.area.high.x - proposal.area.low.x, proposal.area.high.y - proposal.area.low.y,
                  recording.projection ? " m" : "", count_of(proposal.columns * proposal.rows, "sensor"),
                  proposal.max_speed, proposal.max_acceleration));
  return lines;
}

void doubt_proposal(const Proposal& proposal, const Recording& recording, const Where& file, Faults& faults) {
  if (proposal.max_speed < 5) {
    faults.warn(file, fmt::format("steps this small suffer from rounding to whole numbers; consider a longer "
                                  "--frame-seconds{}",
                                  recording.projection
                                      ? ""
                                      : ", a --scale, or --latitude and --longitude if these are degrees"));
  }
  const Area& area = proposal.area;
  if (recording.projection && std::max({-area.low.x, -area.low.y, area.high.x, area.high.y}) > 3'000'000) {
    faults.warn(
        file,
        "the recording reaches over 3,000 km from its middle, where distances are stretched by 5% or more");
  }
}

}  // namespace

Imported import_recording(std::string_view bytes, const std::filesystem::path& file,
                          const ImportOptions& options, const std::string& name,
                          const std::string& table_name) {
  Faults faults;
  const Where where = Where::start_of(file);
  if (options.detections && !options.max_speed) {
    faults.fail(where, "detections do not show how fast vehicles move, so --detections needs --max-speed");
  }
  Recording recording = read_recording(bytes, where, options, faults);
  put_in_time_order(recording, options.detections);
  if (const DropCount clashes = recording.drops[static_cast<int>(Drop::same_time)];
      recording.tracks.size() == 1 && 3 * clashes.rows > recording.rows) {
    faults.fail(
        {where.origin, clashes.first_line},
        "many rows give one vehicle several positions at once; name the column that tells vehicles apart "
        "with --id, or give --detections if there is none");
  }
  const double error = options.detections ? 0 : drop_false_fixes(recording, options.max_speed);
  const FrameClock clock = choose_clock(recording, options, where, faults);
  const Movers movers = options.detections ? at_nearest_frames(recording, clock)
                                           : sample_tracks(recording, clock, options.max_gap_seconds);
  if (std::ranges::none_of(movers, [](const Mover& mover) { return mover.path.size() > 1; })) {
    faults.fail(where, "no vehicle is present in two frames; check --id, --frame-seconds and --max-gap (" +
                           recording.columns + ")");
  }
  const Proposal proposal = propose(movers, options, clock, error);
  doubt_proposal(proposal, recording, where, faults);

  Imported imported{"# Made by dvmt import. The figures are proposals: change what you know better.\n",
                    table_of(movers, options.detections),
                    report_on(recording, movers, proposal, clock, options.detections), faults.warnings()};
  for (const std::string& line : imported.report) imported.environment += "#   " + line + '\n';
  imported.environment += fmt::format(
      "dvmt: 1\nname: {}\n\n{}\n{}: {{file: {}}}\n\n{}\norganization: {{kind: lateral}}\nstop: {{when: "
      "quiescent}}\n",
      yaml_line(Value::of(name)), world_section(proposal, recording, clock),
      options.detections ? "detections" : "vehicles", yaml_line(Value::of(table_name)),
      sensors_section(proposal));
  return imported;
}

}  // namespace dvmt
