#include "scenario/import/columns.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace dvmt {
namespace {

struct ColumnKind {
  std::string_view option;
  std::string ImportOptions::* chosen;
  /// The column_keys under which it is recognized, the most telling first, with spaces around each.
  std::string_view usual;
};

constexpr std::array<ColumnKind, recording_columns> column_kinds{{
    {"id", &ImportOptions::id,
     " icao24 icao hexident hex mmsi vehicleid trackid deviceid objectid targetid aircraftid flightid shipid"
     " vesselid busid taxiid unitid id vehicle device imo callsign flight name vesselname "},
    // OpenSky repeats an old position under a new `time`, and has the position's own time beside it.
    {"time", &ImportOptions::time,
     " lastposupdate timeposition timestamp basedatetime datetime time timeutc utctime timestamputc "
     "datetimeutc"
     " utc epoch unixtime gpstime postime recordedat times timems timestampms seconds ts t frame date "},
    {"date", &ImportOptions::date, " date dateutc "},
    {"latitude", &ImportOptions::latitude, " latitude lat latitudedeg latdeg latitudedegrees locationlat "},
    {"longitude", &ImportOptions::longitude,
     " longitude lon lng long longitudedeg londeg longitudedegrees locationlong "},
    {"x", &ImportOptions::x, " x xm easting east "},
    {"y", &ImportOptions::y, " y ym northing north "},
}};

std::vector<std::string_view> usual_keys(const ColumnKind& kind) {
  std::vector<std::string_view> keys;
  for (std::string_view rest = kind.usual.substr(1); !rest.empty(); rest.remove_prefix(rest.find(' ') + 1)) {
    keys.push_back(rest.substr(0, rest.find(' ')));
  }
  return keys;
}

void add_header_fault(const CsvFile& csv, std::string_view cause, Faults& faults) {
  std::string names;
  for (const std::string& heading : csv.headings()) {
    if (names.size() < 400) names += (names.empty() ? "" : ", ") + excerpt(heading);
  }
  faults.add(csv.header_place(), fmt::format("{}; the columns are {}", cause, names));
}

RecordingColumns chosen_columns(const CsvFile& csv, const ImportOptions& options, Faults& faults) {
  RecordingColumns columns;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const std::string& chosen = options.*column_kinds[i].chosen;
    if (chosen.empty()) continue;
    columns[i] = csv.chosen_column(chosen);
    if (columns[i]) continue;
    add_header_fault(csv, fmt::format("no column {} for --{}", excerpt(chosen), column_kinds[i].option),
                     faults);
  }
  faults.raise();
  return columns;
}

/// Unless the column is known already, takes the first with a usual name that serves no other purpose.
bool find_usual_column(const CsvFile& csv, RecordingColumn wanted, RecordingColumns& columns) {
  for (const std::string_view key : usual_keys(column_kinds[wanted])) {
    if (columns[wanted]) break;
    const std::optional<std::size_t> found = csv.column(key);
    if (std::ranges::find(columns, found) == columns.end()) columns[wanted] = found;
  }
  return columns[wanted].has_value();
}

bool find_position_columns(const CsvFile& csv, RecordingColumns& columns) {
  const auto find_pair = [&](RecordingColumn first, RecordingColumn second) {
    if (find_usual_column(csv, first, columns) && find_usual_column(csv, second, columns)) return true;
    columns[first] = columns[second] = std::nullopt;
    return false;
  };
  if (columns[of_x] || columns[of_y]) return find_pair(of_x, of_y);
  if (columns[of_latitude] || columns[of_longitude]) return find_pair(of_latitude, of_longitude);
  return find_pair(of_latitude, of_longitude) || find_pair(of_x, of_y);
}

}  // namespace

std::set<std::string> recording_keys(const ImportOptions& options) {
  std::set<std::string> keys;
  for (const ColumnKind& kind : column_kinds) {
    keys.insert(column_key(options.*kind.chosen));
    for (const std::string_view key : usual_keys(kind)) keys.emplace(key);
  }
  keys.erase("");
  return keys;
}

RecordingColumns choose_columns(const CsvFile& csv, const ImportOptions& options, Faults& faults) {
  RecordingColumns columns = chosen_columns(csv, options, faults);
  if (!options.detections) find_usual_column(csv, of_id, columns);
  if (!find_usual_column(csv, of_time, columns)) {
    add_header_fault(csv, "found no column of times; name it with --time", faults);
  }
  find_usual_column(csv, of_date, columns);
  if (columns[of_date] == columns[of_time]) columns[of_date].reset();
  if (!find_position_columns(csv, columns)) {
    add_header_fault(
        csv, "found no columns of positions; name them with --latitude and --longitude, or --x and --y",
        faults);
  }
  if (columns[of_latitude] && options.scale != 1) {
    add_header_fault(csv, "--scale applies to x and y, but the positions are latitudes and longitudes",
                     faults);
  }
  faults.raise();
  return columns;
}

std::string describe_columns(const RecordingColumns& columns, const CsvFile& csv) {
  const std::vector<std::string> headings = csv.headings();
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (columns[i])
      parts.push_back(fmt::format("{} from {}", column_kinds[i].option, excerpt(headings[*columns[i]])));
  }
  return comma_list(parts);
}

}  // namespace dvmt
