#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "scenario/import/recording.hpp"
#include "scenario/import/time_column.hpp"
#include "scenario/text/characters.hpp"
#include "scenario/text/vehicle_id.hpp"

namespace dvmt {
namespace {

struct RawFix {
  std::size_t track = 0;
  /// Longitude and latitude, where the recording has those.
  Metres place;
  int line = 0;
};

/// The median direction from the globe's centre, which neither strays nor the date line disturb.
LatLon middle_of(const std::vector<RawFix>& fixes) {
  constexpr double radian = 180 / std::numbers::pi;
  std::array<std::vector<double>, 3> axes;
  for (const RawFix& fix : fixes) {
    axes[0].push_back(std::cos(fix.place.y / radian) * std::cos(fix.place.x / radian));
    axes[1].push_back(std::cos(fix.place.y / radian) * std::sin(fix.place.x / radian));
    axes[2].push_back(std::sin(fix.place.y / radian));
  }
  const double x = quantile_of(axes[0], 0.5);
  const double y = quantile_of(axes[1], 0.5);
  const auto in_degrees = [](double angle) { return std::round(angle * radian * 100) / 100 + 0.0; };
  return {in_degrees(std::atan2(quantile_of(axes[2], 0.5), std::hypot(x, y))), in_degrees(std::atan2(y, x))};
}

bool says_missing(std::string_view cell) {
  const std::string text = lower_case(cell);
  return text.empty() || text == "nan" || text == "null" || text == "na" || text == "n/a";
}

class RecordingReader {
 public:
  RecordingReader(std::string_view bytes, const Where& file, const ImportOptions& options, Faults& faults)
      : file_(file),
        options_(options),
        faults_(faults),
        csv_(bytes, file, options.csv, recording_keys(options), faults),
        columns_(choose_columns(csv_, options, faults)),
        times_(csv_, columns_, options, faults),
        north_or_south_(geographic() ? csv_.column("N/S") : std::nullopt),
        east_or_west_(geographic() ? csv_.column("E/W") : std::nullopt) {}

  Recording read() && {
    while (csv_.next_row()) read_row();
    if (recording_.rows == 0) faults_.fail(file_, "the file has a header but no rows");
    if (first_flaw_ && raw_.size() <= recording_.dropped(Drop::unreadable).rows / 4) {
      faults_.fail(first_flaw_->first, first_flaw_->second + ", and most rows are like this one");
    }
    if (raw_.empty()) faults_.fail(file_, "no row has a position");
    if (first_flaw_) faults_.warn(first_flaw_->first, first_flaw_->second + "; such rows are dropped");

    const SettledTimes times = times_.settle();
    recording_.columns = describe_columns(columns_, csv_);
    recording_.dated = times.dated;
    recording_.in_frames = times_.in_frames();
    if (geographic()) recording_.projection = Projection(middle_of(raw_));
    for (std::size_t i = 0; i < raw_.size(); ++i) add_fix(raw_[i], times.seconds[i]);
    std::erase_if(recording_.tracks, [](const RecordedTrack& track) { return track.fixes.empty(); });
    return std::move(recording_);
  }

 private:
  bool geographic() const { return columns_[of_latitude].has_value(); }
  std::string_view cell(RecordingColumn column) const { return csv_.cell(*columns_[column]); }

  void unreadable(RecordingColumn column, std::string_view what) {
    csv_.refuse_other_header();
    recording_.drop(Drop::unreadable, csv_.line());
    if (first_flaw_) return;
    first_flaw_.emplace(csv_.place_of(*columns_[column]), fmt::format("{} {}", excerpt(cell(column)), what));
  }

  /// With a sign, or with N, S, E or W before it, after it, or in a column of its own.
  std::optional<double> read_degrees(RecordingColumn column) {
    const std::string_view sides = column == of_latitude ? "ns" : "ew";
    const std::optional<std::size_t> side_column = column == of_latitude ? north_or_south_ : east_or_west_;
    std::string side = side_column ? lower_case(csv_.cell(*side_column)) : "";
    std::optional<double> degrees = csv_.number(*columns_[column], true);
    if (!degrees) {
      std::string text = lower_case(cell(column));
      if (const std::size_t letter = text.find_first_of(sides); letter == 0 || letter == text.size() - 1) {
        side = text.substr(letter, 1);
        text.erase(letter, 1);
      }
      std::ranges::replace(text, ',', '.');
      std::string_view number = trimmed(text);
      if (constexpr std::string_view sign = "°"; number.ends_with(sign)) number.remove_suffix(sign.size());
      degrees = parse_number(trimmed(number), DecimalMark::point);
    }
    return degrees && side == sides.substr(1) ? -std::abs(*degrees) : degrees;
  }

  /// None, after counting the row as dropped, if it has no usable position.
  std::optional<Metres> read_place() {
    const RecordingColumn across = geographic() ? of_longitude : of_x;
    const RecordingColumn up = geographic() ? of_latitude : of_y;
    if (says_missing(cell(across)) || says_missing(cell(up))) {
      recording_.drop(Drop::no_position, csv_.line());
      return std::nullopt;
    }
    const std::optional<double> x = geographic() ? read_degrees(across) : csv_.number(*columns_[across]);
    const std::optional<double> y = geographic() ? read_degrees(up) : csv_.number(*columns_[up]);
    if (!x || !y) {
      unreadable(x ? up : across, geographic() ? "is not in decimal degrees" : "is not a number");
    } else if (geographic() && (*y == 91 || *x == 181 || (*x == 0 && *y == 0))) {
      // AIS says "not available" with 91 and 181, and receivers without a fix say 0, 0.
      recording_.drop(Drop::no_position, csv_.line());
    } else if (geographic() && std::abs(*y) > 90) {
      unreadable(up, "is not a latitude in degrees");
    } else if (geographic() && std::abs(*x) > 360) {
      unreadable(across, "is not a longitude in degrees");
    } else {
      return Metres{*x, *y};
    }
    return std::nullopt;
  }

  /// 8, 08 and 8.0 are one track, under the shortest of the names that it has.
  std::size_t track_of(const std::string& id) {
    const auto [entry, fresh] = tracks_.try_emplace(id_as_number(id).value_or(id), recording_.tracks.size());
    if (fresh) recording_.tracks.push_back({id});
    std::string& name = recording_.tracks[entry->second].id;
    if (id.size() < name.size()) name = id;
    return entry->second;
  }

  void read_row() {
    ++recording_.rows;
    if (csv_.overflows()) return unreadable(of_time, "is in a row with more cells than the header");
    const std::optional<Metres> place = read_place();
    if (!place) return;
    const std::optional<std::string> id = vehicle_id_in(columns_[of_id] ? cell(of_id) : "1");
    if (!id) return unreadable(of_id, "is not an id");
    if (const std::optional<RecordingColumn> flawed = times_.keep_row()) {
      return unreadable(*flawed, flawed == of_date
                                     ? "is not a date such as 2024-01-31"
                                     : "is not a time such as 2024-01-31T12:00:00Z or 1706702400");
    }
    raw_.push_back({track_of(*id), *place, csv_.line()});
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
  RecordingColumns columns_;
  TimeColumn times_;
  std::optional<std::size_t> north_or_south_;
  std::optional<std::size_t> east_or_west_;
  std::map<std::string, std::size_t> tracks_;
  /// One for each row that `times_` has kept.
  std::vector<RawFix> raw_;
  std::optional<std::pair<Where, std::string>> first_flaw_;
  Recording recording_;
};

}  // namespace

Recording read_recording(std::string_view bytes, const Where& file, const ImportOptions& options,
                         Faults& faults) {
  return RecordingReader(bytes, file, options, faults).read();
}

}  // namespace dvmt
