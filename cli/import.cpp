#include "scenario/import/import.hpp"
#include "base/notice.hpp"

#include <fmt/format.h>

#include "base/output_file.hpp"
#include "cli/commands.hpp"
#include "cli/new_file.hpp"
#include "scenario/limits.hpp"
#include "scenario/text/characters.hpp"
#include "scenario/text/encoding.hpp"

namespace dvmt {
namespace {

std::vector<std::string> names_between_commas(std::string_view list) {
  std::vector<std::string> names;
  while (!list.empty()) {
    const std::string_view name = list.substr(0, list.find(','));
    names.emplace_back(trimmed(name));
    list.remove_prefix(std::min(name.size() + 1, list.size()));
  }
  return names;
}

ImportOptions import_options(const Arguments& arguments) {
  const auto number = [&](std::string_view name, double least) {
    return arguments.has(name) ? std::optional(arguments.number(name, least, 1e8)) : std::nullopt;
  };
  ImportOptions options{
      .id = arguments.text("--id"),
      .time = arguments.text("--time"),
      .date = arguments.text("--date"),
      .latitude = arguments.text("--latitude"),
      .longitude = arguments.text("--longitude"),
      .x = arguments.text("--x"),
      .y = arguments.text("--y"),
      .headings = names_between_commas(arguments.text("--columns")),
      .csv = {arguments.text("--encoding"), decimal_mark_named(arguments.text("--decimal"))},
      .scale = number("--scale", 1e-6),
      .detections = arguments.has("--detections"),
      .frame_seconds = number("--frame-seconds", 0.001),
      .max_gap_seconds = number("--max-gap", 0),
      .max_speed = number("--max-speed", 0.001),
      .position_error = number("--position-error", 0)};
  if (arguments.has("--date-order")) options.day_first = arguments.text("--date-order") == "dmy";
  if (arguments.has("--time-unit")) {
    const std::map<std::string, double> units{
        {"s", 1}, {"ms", 1e-3}, {"us", 1e-6}, {"ns", 1e-9}, {"days", 86400}};
    options.time_unit = units.at(arguments.text("--time-unit"));
  }
  return options;
}

ExitStatus import_file(const Arguments& arguments) {
  const std::filesystem::path recording = arguments.text("RECORDING");
  const ImportOptions options = import_options(arguments);
  const std::filesystem::path unpacked =
      lower_case(recording.extension().string()) == ".gz" ? recording.stem() : recording;
  const std::filesystem::path environment =
      arguments.has("--out") ? arguments.text("--out") : unpacked.stem().string() + ".yaml";
  // YAML drops the spaces around a name, so the table's must have none.
  const std::string name(trimmed(environment.stem().string()));
  if (name.empty() || name.size() > limits::name_bytes || !is_printable(name)) {
    throw InputError("--out must name a file, such as flights.yaml");
  }
  refuse_unless_forced(environment, arguments);

  const Imported imported =
      import_recording(read_input(recording, limits::data_bytes), recording, options, name);
  const std::filesystem::path table = environment.parent_path() / imported.table_name;
  refuse_unless_forced(table, arguments);
  OutputFile table_file(table, std::span(&recording, 1));
  OutputFile environment_file(environment, std::span(&recording, 1));
  table_file.write(imported.table);
  environment_file.write(imported.environment);
  table_file.commit();
  environment_file.commit();
  for (const std::string& warning : imported.warnings) print_notice("{}\n", warning);
  for (const std::string& line : imported.report) fmt::print("{}\n", line);
  fmt::print("wrote    {} and {}\n", environment.string(), table.string());
  return ExitStatus::done;
}

}  // namespace

Command import_command() {
  return {
      .name = "import",
      .summary = "Make an environment from a recording, such as an ADS-B, AIS or GPS log",
      .description =
          "Reads a CSV or GPX file of times and positions, drops repeated and stray reports, and writes an "
          "environment with a table of frames and places beside it. Columns are found by their headings and "
          "values; an option names one, or gives its number from 1. Figures that are not given follow from "
          "the recording.",
      .positionals = {{.name = "RECORDING", .help = "The CSV or GPX file, which may be packed with gzip"}},
      .options =
          {
              {.name = "--out",
               .letter = 'o',
               .value = "FILE",
               .help = "The environment to write; by default named after the recording",
               .completion = Completion::file},
              {.name = "--force", .help = "Replace files of an earlier import"},
              {.name = "--id", .value = "COLUMN", .help = "The column that tells vehicles apart"},
              {.name = "--time", .value = "COLUMN", .help = "The column of times"},
              {.name = "--date", .value = "COLUMN", .help = "The column of dates, if apart from the times"},
              {.name = "--latitude", .value = "COLUMN", .help = "The column of degrees north"},
              {.name = "--longitude", .value = "COLUMN", .help = "The column of degrees east"},
              {.name = "--x", .value = "COLUMN", .help = "The column of x, for positions in a plane"},
              {.name = "--y", .value = "COLUMN", .help = "The column of y"},
              {.name = "--columns",
               .value = "NAMES",
               .help = "Headings for a file without any, such as frame,id,x,y"},
              {.name = "--scale",
               .value = "FACTOR",
               .help = "Multiply x and y by this before rounding; by default chosen to fit"},
              {.name = "--detections",
               .help = "The rows are a sensor's detections, and not vehicles' own reports"},
              {.name = "--frame-seconds", .value = "SECONDS", .help = "The time between frames"},
              {.name = "--max-gap", .value = "SECONDS", .help = "The longest silence to interpolate across"},
              {.name = "--max-speed",
               .value = "SPEED",
               .help = "Metres, or units of x and y, a second; a fix that needs more is a stray"},
              {.name = "--position-error", .value = "METRES", .help = "The sensors' error on each axis"},
              {.name = "--time-unit",
               .value = "UNIT",
               .help = "The unit of times that are numbers",
               .choices = {"s", "ms", "us", "ns", "days"}},
              {.name = "--date-order",
               .value = "ORDER",
               .help = "How to read 01/02/2024",
               .choices = {"dmy", "mdy"}},
              {.name = "--decimal",
               .value = "MARK",
               .help = "The decimal mark",
               .choices = {"point", "comma"}},
              {.name = "--encoding", .value = "NAME", .help = "The code page of a file that is not Unicode"},
          },
      .examples = {"dvmt import flights.csv",
                   "dvmt import buses.csv -o buses.yaml --id fleet_number --frame-seconds 15",
                   "dvmt import walk.txt --time 1 --id 2 --x 3 --y 4"},
      .handler = import_file,
  };
}

}  // namespace dvmt
