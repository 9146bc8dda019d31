// A recording in CSV. Times and positions are read first, since they show which column holds the ids.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "scenario/import/id_column.hpp"
#include "scenario/import/position_columns.hpp"
#include "scenario/import/time_column.hpp"
#include "scenario/text/vehicle_id.hpp"

namespace dvmt {
namespace {

class RecordingReader {
 public:
  RecordingReader(DataText text, const Where& file, const ImportOptions& options, Faults& faults)
      : file_(file),
        options_(options),
        faults_(faults),
        csv_(SpooledBytes(std::move(text.text)), file, options.csv.decimal, recording_keys(options), faults),
        layout_(choose_layout(csv_, options, faults)),
        times_(csv_, layout_, options, faults),
        positions_(csv_, layout_) {}

  Recording read() && {
    while (csv_.next_row()) read_row();
    if (recording_.rows == 0) faults_.fail(file_, "the file has a header but no rows");
    refuse_if_mostly_unreadable(fixes_.size());
    if (fixes_.empty()) {
      faults_.fail(file_, recording_.dropped(Drop::set_aside).rows > 0
                              ? fmt::format("read as {}, every row is marked to be ignored", layout_.format)
                              : fmt::format("no row has a position ({})", describe_columns(layout_, csv_)));
    }
    settle_times();
    if (positions_.geographic()) choose_projection(recording_, fixes_);
    put_in_plane(recording_, fixes_, options_, file_, faults_);
    if (!layout_.detections && !layout_.one_vehicle) {
      IdChoice choice = choose_id_column(csv_, layout_, fixes_, faults_);
      layout_.columns[of_id] = choice.column;
      recording_.id_note = std::move(choice.note);
    }
    if (layout_.columns[of_id]) {
      sort_into_tracks();
    } else if (!fixes_.empty()) {
      recording_.tracks.push_back({"1", std::move(fixes_)});
    }
    if (first_flaw_) faults_.warn(first_flaw_->first, first_flaw_->second + "; such rows are dropped");
    recording_.format = layout_.format;
    recording_.columns = describe_columns(layout_, csv_);
    recording_.has_ids = layout_.columns[of_id] || layout_.one_vehicle;
    recording_.detections = layout_.detections;
    recording_.of_video = layout_.of_video;
    return std::move(recording_);
  }

 private:
  void unreadable(std::size_t column, std::string_view what) {
    csv_.refuse_other_header();
    recording_.drop(Drop::unreadable, csv_.line());
    if (first_flaw_) return;
    first_flaw_.emplace(csv_.place_of(column), fmt::format("{} {}", excerpt(csv_.cell(column)), what));
  }

  void refuse_if_mostly_unreadable(std::size_t readable) {
    if (!first_flaw_ || readable > recording_.dropped(Drop::unreadable).rows / 4) return;
    faults_.fail(first_flaw_->first, first_flaw_->second + ", and most rows are like this one");
  }

  void read_row() {
    ++recording_.rows;
    if (csv_.overflows()) {
      return unreadable(*layout_.columns[of_time], layout_.format.empty() && csv_.has_header()
                                                       ? "is in a row with more cells than the header"
                                                       : "is in a row with more cells than the others");
    }
    if (layout_.filter && !layout_.filter->keeps(csv_.cell(layout_.filter->column))) {
      return recording_.drop(Drop::set_aside, csv_.line());
    }
    const RowPosition position = positions_.read();
    if (!position.flaw.empty()) return unreadable(position.column, position.flaw);
    if (!position.place) return recording_.drop(Drop::no_position, csv_.line());
    if (const std::optional<RecordingColumn> flawed = times_.keep_row()) {
      return unreadable(*layout_.columns[*flawed],
                        flawed == of_date ? "is not a date such as 2024-01-31"
                                          : "is not a time such as 2024-01-31T12:00:00Z or 1706702400");
    }
    fixes_.push_back({0, *position.place, csv_.line()});
  }

  void settle_times() {
    const SettledTimes times = times_.settle();
    recording_.dated = times.dated;
    recording_.numbered_frame = times_.numbered_frame();
    recording_.in_frames = recording_.numbered_frame && !options_.frame_seconds;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < fixes_.size(); ++i) {
      if (times.seconds[i]) {
        fixes_[kept++] = {*times.seconds[i], fixes_[i].place, fixes_[i].line};
      } else {
        recording_.drop(Drop::unreadable, fixes_[i].line);
      }
    }
    fixes_.resize(kept);
  }

  /// 8, 08 and 8.0 are one track, under the shortest of the names that it has.
  RecordedTrack& track_of(const std::string& id) {
    const std::string qualifier(layout_.id_qualifier ? csv_.cell(*layout_.id_qualifier) : "");
    const auto [entry, fresh] =
        tracks_.try_emplace({id_as_number(id).value_or(id), id_as_number(qualifier).value_or(qualifier)},
                            recording_.tracks.size());
    if (fresh) recording_.tracks.push_back({id});
    RecordedTrack& track = recording_.tracks[entry->second];
    if (id.size() < track.id.size()) track.id = id;
    return track;
  }

  void sort_into_tracks() {
    const std::size_t column = *layout_.columns[of_id];
    // The last id, or before there is one the first.
    std::optional<std::string> id;
    if (layout_.id_may_lapse) {
      csv_.look_down(column, [&](std::string_view cell) {
        id = vehicle_id_in(cell);
        return !id;
      });
    }
    std::size_t readable = 0;
    visit_rows_of(csv_, fixes_, [&](const Fix& fix) {
      if (!layout_.id_may_lapse || !csv_.cell(column).empty()) id = vehicle_id_in(csv_.cell(column));
      if (!id) return unreadable(column, "is not an id");
      track_of(*id).fixes.push_back(fix);
      ++readable;
    });
    refuse_if_mostly_unreadable(readable);
    if (layout_.id_qualifier) make_ids_unique(recording_.tracks);
    warn_of_lookalike_tracks();
  }

  void warn_of_lookalike_tracks() {
    std::map<std::string, std::string_view> seen;
    for (const RecordedTrack& track : recording_.tracks) {
      if (const auto [first, fresh] = seen.emplace(lookalike_key(track.id), track.id); !fresh) {
        return faults_.warn(
            {file_.origin, track.fixes[0].line},
            fmt::format("{} and {} count as two vehicles", excerpt(track.id), excerpt(first->second)));
      }
    }
  }

  const Where& file_;
  const ImportOptions& options_;
  Faults& faults_;
  CsvFile csv_;
  RecordingLayout layout_;
  TimeColumn times_;
  PositionColumns positions_;
  /// In the order of the file. Until the times are settled, one for each row that `times_` has kept.
  std::vector<Fix> fixes_;
  /// By id and qualifier.
  std::map<std::pair<std::string, std::string>, std::size_t> tracks_;
  std::optional<std::pair<Where, std::string>> first_flaw_;
  Recording recording_;
};

}  // namespace

Recording read_table(DataText text, const Where& file, const ImportOptions& options, Faults& faults) {
  return RecordingReader(std::move(text), file, options, faults).read();
}

}  // namespace dvmt
