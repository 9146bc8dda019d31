#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "scenario/import/recording.hpp"
#include "scenario/import/times.hpp"
#include "scenario/limits.hpp"
#include "scenario/text/encoding.hpp"

namespace dvmt {
namespace {

/// The column_keys under which a column is recognized, the most telling first, with spaces around each.
struct ColumnKind {
  std::string_view option;
  std::string ImportOptions::* chosen;
  std::string_view usual;
};

enum RecordingColumn : std::uint8_t { of_id, of_time, of_date, of_latitude, of_longitude, of_x, of_y };

constexpr std::array<ColumnKind, 7> column_kinds{{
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

struct RawFix {
  std::size_t track = 0;
  Timestamp stamp;
  /// Longitude and latitude, where the recording has those.
  Metres place;
  int line = 0;
};

class RecordingReader {
 public:
  RecordingReader(std::string_view bytes, const Where& file, const ImportOptions& options, Faults& faults)
      : file_(file),
        options_(options),
        faults_(faults),
        csv_(bytes, file, options.csv, [&](const std::string& key) { return recognizes(key); }, faults) {}

  Recording read() && {
    choose_columns();
    while (csv_.next_row()) read_row();
    if (recording_.rows == 0) faults_.fail(file_, "the file has a header but no rows");
    if (raw_.size() <= recording_.drops[static_cast<int>(Drop::unreadable)].rows / 4 && first_flaw_) {
      faults_.fail(first_flaw_->first, first_flaw_->second + ", and most rows are like this one");
    }
    if (raw_.empty()) faults_.fail(file_, "no row has a position");
    if (first_flaw_) faults_.warn(first_flaw_->first, first_flaw_->second + "; such rows are dropped");
    const bool day_first = choose_date_order();
    check_for_serial_days();
    if (geographic()) recording_.projection = Projection(middle());
    for (const RawFix& fix : raw_) add_fix(fix, day_first ? fix.stamp.day_first : fix.stamp.month_first);
    std::erase_if(recording_.tracks, [](const RecordedTrack& track) { return track.fixes.empty(); });
    return std::move(recording_);
  }

 private:
  bool recognizes(const std::string& key) const {
    return !key.empty() && std::ranges::any_of(column_kinds, [&](const ColumnKind& kind) {
      return key == column_key(options_.*kind.chosen) ||
             kind.usual.find(' ' + key + ' ') != std::string_view::npos;
    });
  }

  bool geographic() const { return columns_[of_latitude].has_value(); }
  std::string_view cell(RecordingColumn column) const {
    return columns_[column] ? csv_.cell(*columns_[column]) : "";
  }

  std::optional<std::size_t> find_column(const ColumnKind& kind) const {
    if (const std::string& chosen = options_.*kind.chosen; !chosen.empty()) {
      const std::optional<std::size_t> column = csv_.column(column_key(chosen));
      if (!column)
        faults_.add(csv_.header_place(),
                    fmt::format("no column {} for --{}; {}", excerpt(chosen), kind.option, present()));
      return column;
    }
    for (std::string_view rest = kind.usual.substr(1); !rest.empty();
         rest.remove_prefix(rest.find(' ') + 1)) {
      if (const auto column = csv_.column(rest.substr(0, rest.find(' ')))) return column;
    }
    return std::nullopt;
  }

  std::string present() const {
    std::string names;
    for (const std::string& heading : csv_.headings()) {
      if (names.size() < 400) names += (names.empty() ? "" : ", ") + excerpt(heading);
    }
    return "the columns are " + names;
  }

  void choose_columns() {
    for (std::size_t i = 0; i < columns_.size(); ++i) columns_[i] = find_column(column_kinds[i]);
    faults_.raise();
    const bool planar =
        !options_.x.empty() || !options_.y.empty() || !columns_[of_latitude] || !columns_[of_longitude];
    columns_[planar ? of_latitude : of_x] = columns_[planar ? of_longitude : of_y] = std::nullopt;
    if (options_.detections) columns_[of_id].reset();
    if (columns_[of_date] == columns_[of_time]) columns_[of_date].reset();
    if (!columns_[of_time])
      faults_.add(csv_.header_place(), "found no column of times; name it with --time; " + present());
    if (planar && (!columns_[of_x] || !columns_[of_y])) {
      faults_.add(
          csv_.header_place(),
          "found no columns of positions; name them with --latitude and --longitude, or --x and --y; " +
              present());
    }
    faults_.raise();
    const std::vector<std::string> headings = csv_.headings();
    const std::string time_key = column_key(headings[*columns_[of_time]]);
    recording_.in_frames = time_key == "frame";
    time_unit_ = options_.time_unit;
    if (!time_unit_ && (time_key == "timems" || time_key == "timestampms")) time_unit_ = 1e-3;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (!columns_[i]) continue;
      recording_.columns += fmt::format("{}{} from {}", recording_.columns.empty() ? "" : ", ",
                                        column_kinds[i].option, excerpt(headings[*columns_[i]]));
    }
  }

  void unreadable(RecordingColumn column, std::string_view what) {
    const Where where = csv_.place_of(columns_[column].value_or(0));
    recording_.drop(Drop::unreadable, where.line);
    if (!first_flaw_) first_flaw_.emplace(where, fmt::format("{} {}", excerpt(cell(column)), what));
  }

  Timestamp read_time() {
    const std::string_view text = cell(of_time);
    if (columns_[of_date]) {
      const Timestamp joined = parse_timestamp(fmt::format("{} {}", cell(of_date), text));
      if (joined.day_first || joined.month_first || text.find(':') < 3) return joined;
    }
    // As a number of milliseconds, 20240102030405 would be centuries away.
    const bool packed = text.size() == 14 && (text.starts_with("19") || text.starts_with("20")) &&
                        !time_unit_ && std::ranges::all_of(text, is_digit);
    const std::optional<double> number = packed ? std::nullopt : csv_.number(*columns_[of_time]);
    if (!number) return parse_timestamp(text);
    times_are_numbers_ = true;
    const double size = std::abs(*number);
    double seconds = *number * time_unit_.value_or(size >= 1e17   ? 1e-9
                                                   : size >= 1e14 ? 1e-6
                                                   : size >= 1e11 ? 1e-3
                                                                  : 1);
    // Spreadsheets count days from 30 December 1899. Their few decimals leave a time just off its second.
    if (time_unit_ == 86400) seconds = std::round((seconds - 25569.0 * 86400) * 100) / 100;
    if (std::abs(seconds) > 1e11) return {};
    return {seconds, seconds, seconds > 1e8};
  }

  /// A number, or degrees that end in N, S, E or W.
  std::optional<double> read_coordinate(RecordingColumn column) {
    if (const auto number = csv_.number(*columns_[column], geographic()); number || !geographic())
      return number;
    std::string text = lower_case(cell(column));
    const std::size_t side = std::string_view(column == of_latitude ? "ns" : "ew").find(text.back());
    if (side != std::string_view::npos) text.pop_back();
    if (const std::size_t sign = text.find("°"); sign != std::string::npos) text.replace(sign, 2, " ");
    std::ranges::replace(text, ',', '.');
    const std::optional<double> degrees = parse_number(trimmed(text), DecimalMark::point);
    return degrees && side == 1 ? -*degrees : degrees;
  }

  void read_row() {
    ++recording_.rows;
    const int line = csv_.line();
    if (csv_.overflows()) return unreadable(of_time, "is in a row with more cells than the header");
    const RecordingColumn across = geographic() ? of_longitude : of_x;
    const RecordingColumn up = geographic() ? of_latitude : of_y;
    for (const RecordingColumn column : {across, up}) {
      const std::string text = lower_case(cell(column));
      if (text.empty() || text == "nan" || text == "null" || text == "na" || text == "n/a") {
        return recording_.drop(Drop::no_position, line);
      }
    }
    const std::optional<double> x = read_coordinate(across);
    const std::optional<double> y = read_coordinate(up);
    if (!x || !y)
      return unreadable(x ? up : across, geographic() ? "is not in decimal degrees" : "is not a number");
    // AIS says "not available" with 91 and 181, and receivers without a fix say 0, 0.
    if (geographic() && (*y == 91 || *x == 181 || (*x == 0 && *y == 0)))
      return recording_.drop(Drop::no_position, line);
    if (geographic() && std::abs(*y) > 90) return unreadable(up, "is not a latitude in degrees");
    if (geographic() && std::abs(*x) > 360) return unreadable(across, "is not a longitude in degrees");
    const Timestamp stamp = read_time();
    if (!stamp.day_first && !stamp.month_first) {
      return unreadable(of_time, "is not a time such as 2024-01-31T12:00:00Z or 1706702400");
    }
    const std::string_view id = columns_[of_id] ? cell(of_id) : "1";
    if (id.empty() || id.size() >= limits::name_bytes || !is_printable(id))
      return unreadable(of_id, "is not an id");
    const auto [entry, fresh] = tracks_.try_emplace(std::string(id), recording_.tracks.size());
    if (fresh) recording_.tracks.push_back({entry->first});
    raw_.push_back({entry->second, stamp, {*x, *y}, line});
  }

  bool choose_date_order() {
    const auto dated = std::ranges::count_if(raw_, [](const RawFix& fix) { return fix.stamp.has_date; });
    recording_.dated = 2 * dated > std::ssize(raw_);
    if (options_.day_first) return *options_.day_first;
    const auto days =
        std::ranges::count_if(raw_, [](const RawFix& fix) { return fix.stamp.day_first.has_value(); });
    const auto months =
        std::ranges::count_if(raw_, [](const RawFix& fix) { return fix.stamp.month_first.has_value(); });
    if (days != months) return days > months;
    const auto doubt = [](const RawFix& fix) {
      return std::round(fix.stamp.day_first.value_or(0) - fix.stamp.month_first.value_or(0));
    };
    const auto doubtful = std::ranges::find_if(raw_, [&](const RawFix& fix) { return doubt(fix) != 0; });
    if (doubtful == raw_.end()) return true;
    const Where where{file_.origin, doubtful->line};
    const std::string cause =
        "this date could have its day or its month first; say which with --date-order dmy or mdy";
    if (!std::ranges::all_of(raw_, [&](const RawFix& fix) { return doubt(fix) == doubt(*doubtful); })) {
      faults_.fail(where, cause);
    }
    // The frames are the same either way.
    faults_.warn(where, cause + ", or the environment has no start_time");
    recording_.dated = false;
    return true;
  }

  void check_for_serial_days() const {
    if (time_unit_ || recording_.dated || !times_are_numbers_) return;
    const auto [first, last] =
        std::ranges::minmax(raw_, {}, [](const RawFix& fix) { return fix.stamp.day_first; });
    const double start = first.stamp.day_first.value_or(0);
    if (start < 30000 || start > 60000 || last.stamp.day_first > start + 3) return;
    faults_.fail(
        {file_.origin, first.line},
        "these times could be seconds, or a spreadsheet's days; say which with --time-unit s or days");
  }

  /// The median direction from the globe's centre, which neither strays nor the date line disturb.
  LatLon middle() const {
    constexpr double radian = 180 / std::numbers::pi;
    std::array<std::vector<double>, 3> axes;
    for (const RawFix& fix : raw_) {
      axes[0].push_back(std::cos(fix.place.y / radian) * std::cos(fix.place.x / radian));
      axes[1].push_back(std::cos(fix.place.y / radian) * std::sin(fix.place.x / radian));
      axes[2].push_back(std::sin(fix.place.y / radian));
    }
    const double x = quantile_of(axes[0], 0.5);
    const double y = quantile_of(axes[1], 0.5);
    const auto in_degrees = [](double angle) { return std::round(angle * radian * 100) / 100 + 0.0; };
    return {in_degrees(std::atan2(quantile_of(axes[2], 0.5), std::hypot(x, y))),
            in_degrees(std::atan2(y, x))};
  }

  void add_fix(const RawFix& fix, std::optional<double> time) {
    const Metres place = geographic() ? recording_.projection->to_plane({fix.place.y, fix.place.x})
                                      : Metres{fix.place.x * options_.scale, fix.place.y * options_.scale};
    if (!time) return recording_.drop(Drop::unreadable, fix.line);
    if (std::max(std::abs(place.x), std::abs(place.y)) > max_coordinate)
      return recording_.drop(Drop::stray, fix.line);
    recording_.tracks[fix.track].fixes.push_back({*time, place, fix.line});
  }

  const Where& file_;
  const ImportOptions& options_;
  Faults& faults_;
  CsvFile csv_;
  std::array<std::optional<std::size_t>, column_kinds.size()> columns_;
  std::optional<double> time_unit_;
  bool times_are_numbers_ = false;
  std::map<std::string, std::size_t> tracks_;
  std::vector<RawFix> raw_;
  std::optional<std::pair<Where, std::string>> first_flaw_;
  Recording recording_;
};

}  // namespace

void Recording::drop(Drop why, int line) {
  DropCount& count = drops[static_cast<std::size_t>(why)];
  count.first_line = count.rows++ == 0 ? line : std::min(line, count.first_line);
}

Recording read_recording(std::string_view bytes, const Where& file, const ImportOptions& options,
                         Faults& faults) {
  return RecordingReader(bytes, file, options, faults).read();
}

}  // namespace dvmt
