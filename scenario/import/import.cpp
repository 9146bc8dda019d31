#include "scenario/import/import.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "scenario/import/proposal.hpp"
#include "scenario/limits.hpp"
#include "scenario/text/vehicle_id.hpp"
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

std::string table_of(const Movers& movers, bool detections) {
  std::string table = detections ? "frame,x,y\n" : "id,frame,x,y\n";
  for (const Mover& mover : movers) {
    const std::string id = detections ? "" : vehicle_id_cell(mover.name) + ',';
    for (const Point& point : mover.path) {
      table += fmt::format("{}{},{},{}\n", id, point.frame.value, point.place.x, point.place.y);
    }
  }
  return table;
}

std::string world_section(const ProposedFigures& proposal, const Recording& recording, FrameClock clock) {
  const Area& area = proposal.area;
  std::string text = fmt::format(
      "world:\n  area: [{}, {}, {}, {}]\n  frames: {}\n  frame_interval: {:.0f}\n  max_speed: {:.0f}\n  "
      "max_acceleration: {:.0f}\n",
      area.low.x, area.low.y, area.high.x, area.high.y, proposal.frames, proposal.frame_interval,
      proposal.max_speed, proposal.max_acceleration);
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

std::string sensors_section(const ProposedFigures& proposal) {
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

std::vector<std::string> report_on(const Recording& recording, const Movers& movers,
                                   const ProposedFigures& proposal, FrameClock clock, bool detections) {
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

void check_import_options(const ImportOptions& options) {
  if (options.detections && !options.max_speed) {
    throw InputError("detections do not show how fast vehicles move, so --detections needs --max-speed");
  }
  if (options.detections && (!options.id.empty() || options.max_gap_seconds)) {
    throw InputError(
        "--id and --max-gap are for vehicles' own reports, and have no meaning with --detections");
  }
  if (!(options.latitude + options.longitude).empty() && !(options.x + options.y).empty()) {
    throw InputError("give --latitude and --longitude, or --x and --y, not both");
  }
}

}  // namespace

Imported import_recording(std::string_view bytes, const std::filesystem::path& file,
                          const ImportOptions& options, const std::string& name,
                          const std::string& table_name) {
  Faults faults;
  const Where where = Where::start_of(file);
  check_import_options(options);
  Recording recording = read_recording(bytes, where, options, faults);
  put_in_time_order(recording, options.detections);
  if (const DropCount clashes = recording.dropped(Drop::same_time);
      recording.tracks.size() == 1 && 3 * clashes.rows > recording.rows) {
    faults.fail(
        {where.origin, clashes.first_line},
        "many rows give one vehicle several positions at once; name the column that tells vehicles apart "
        "with --id, or give --detections if there is none");
  }
  const double error = options.detections ? 0 : drop_false_fixes(recording, options.max_speed);
  const FrameClock clock = choose_clock(recording, options, where, faults);
  const Movers movers = options.detections
                            ? at_nearest_frames(recording, clock)
                            : sample_tracks(recording, clock, options.max_gap_seconds, where, faults);
  if (std::ranges::none_of(movers, [](const Mover& mover) { return mover.path.size() > 1; })) {
    faults.fail(where, "no vehicle is present in two frames; check --id, --frame-seconds and --max-gap (" +
                           recording.columns + ")");
  }
  const ProposedFigures proposal = propose(movers, options, clock, error);
  doubt_proposal(proposal, recording, options, where, faults);

  Imported imported{"# Made by dvmt import. The figures are proposals: change what you know better.\n",
                    table_of(movers, options.detections),
                    report_on(recording, movers, proposal, clock, options.detections), faults.warnings()};
  if (imported.table.size() > limits::data_bytes) {
    refuse_as_too_long(fmt::format("{} MiB for its table", limits::data_bytes >> 20U), where, faults);
  }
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
