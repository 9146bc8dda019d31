#include "scenario/resolve/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "scenario/limits.hpp"
#include "scenario/text/characters.hpp"
#include "scenario/text/csv.hpp"
#include "scenario/text/vehicle_id.hpp"

namespace dvmt {
namespace {

enum TableColumn : std::uint8_t {
  id_column,
  frame_column,
  x_column,
  y_column,
  class_column,
  strength_column,
  sensor_column
};
constexpr std::array<std::string_view, 7> table_headings{"id",    "frame",    "x",     "y",
                                                         "class", "strength", "sensor"};
constexpr std::size_t most_faults_in_a_table = 20;

/// Reads the checked cells of a table's rows.
class TableReader {
 public:
  /// `foreign` is the one column that this kind of table does not have.
  TableReader(const SpooledBytes& bytes, const Where& file, const Value& table, TableColumn foreign,
              Faults& faults)
      : faults_(faults),
        faults_before_(faults.count()),
        csv_(bytes, file, options_of(table), keys_of(table), faults) {
    find_columns(table["columns"], foreign);
  }

  bool next_row() {
    while (usable_ && csv_.next_row()) {
      if (faults_.count() >= faults_before_ + most_faults_in_a_table) {
        faults_.add(csv_.place_of(0), "the rows from here on were not checked");
        return false;
      }
      row_is_sound_ = true;
      if (!csv_.overflows()) return true;
      csv_.refuse_other_header();
      faults_.add(csv_.place_of(0),
                  "this row has more cells than the header; is a comma in a value unquoted?");
    }
    if (rounded_ > 0) {
      faults_.warn(first_rounded_,
                   fmt::format("places are whole numbers, so this is rounded ({} in all); use a "
                               "smaller unit if that loses too much",
                               count_of(rounded_, "value")));
    }
    return false;
  }

  int line() const { return csv_.line(); }
  bool row_is_sound() const { return row_is_sound_; }
  bool has(TableColumn column) const { return !text(column).empty(); }
  std::string_view text(TableColumn column) const {
    return columns_[column] ? csv_.cell(*columns_[column]) : "";
  }
  Where place_of(TableColumn column) const { return csv_.place_of(columns_[column].value_or(0)); }

  void refuse(TableColumn column, std::string_view expected) {
    csv_.refuse_other_header();
    row_is_sound_ = false;
    faults_.add(place_of(column), fmt::format("{} must be {}, not {}", table_headings[column], expected,
                                              has(column) ? excerpt(text(column)) : "empty"));
  }

  std::int32_t whole(TableColumn column, std::int64_t least, std::int64_t most) {
    std::optional<double> number = csv_.number(*columns_[column]);
    if (number && *number != std::floor(*number) && (column == x_column || column == y_column)) {
      if (rounded_++ == 0) first_rounded_ = place_of(column);
      number = std::round(*number);
    }
    if (number && *number == std::floor(*number) && *number >= static_cast<double>(least) &&
        *number <= static_cast<double>(most)) {
      return static_cast<std::int32_t>(*number);
    }
    refuse(column, fmt::format("a whole number from {} to {}", least, most));
    return 0;
  }

  Point point() {
    return {
        Frame(whole(frame_column, 1, limits::frames)),
        {whole(x_column, -max_coordinate, max_coordinate), whole(y_column, -max_coordinate, max_coordinate)}};
  }
  ClassId class_id() { return ClassId(has(class_column) ? whole(class_column, 1, limits::id) : 1); }
  Belief strength() {
    return has(strength_column) ? Belief(whole(strength_column, 0, certain.value)) : usual_strength;
  }

 private:
  static std::set<std::string> keys_of(const Value& table) {
    std::set<std::string> keys;
    for (const std::string_view heading : table_headings) {
      const Value& renamed = table["columns"][heading];
      keys.insert(column_key(renamed.given() ? renamed.text : heading));
    }
    keys.erase("");
    return keys;
  }

  static CsvOptions options_of(const Value& table) {
    return {table["encoding"].text, decimal_mark_named(table["decimal"].text)};
  }

  bool is_taken(std::size_t column) const { return std::ranges::find(columns_, column) != columns_.end(); }

  void find_columns(const Value& renamed, TableColumn foreign) {
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (const Value& name = renamed[table_headings[i]]; name.given())
        columns_[i] = csv_.chosen_column(name.text);
    }
    std::vector<std::string> missing;
    std::vector<std::string_view> left_out;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (i == foreign) continue;
      const Value& name = renamed[table_headings[i]];
      // With `columns: {id: class}`, that column gives no classes.
      if (const auto own = name.given() ? std::nullopt : csv_.column(table_headings[i]);
          own && !is_taken(*own)) {
        columns_[i] = own;
      }
      if (columns_[i]) continue;
      if (i <= y_column || name.given()) {
        missing.push_back(excerpt(name.given() ? name.text : table_headings[i]));
      } else {
        left_out.push_back(table_headings[i]);
      }
    }
    warn_of_lookalikes(left_out);
    usable_ = missing.empty();
    if (usable_) return;
    faults_.add(
        csv_.header_place(),
        fmt::format("no column {} in the header {}; name the file's own with `columns:`, or convert a "
                    "recording of times and positions with `dvmt import`",
                    comma_list(missing), excerpt(comma_list(csv_.headings()))));
  }

  void warn_of_lookalikes(std::span<const std::string_view> names) {
    const std::vector<std::string> headings = csv_.headings();
    for (std::size_t i = 0; i < headings.size(); ++i) {
      const std::optional<std::string_view> meant = nearest_word(column_key(headings[i]), names);
      if (!meant || is_taken(i)) continue;
      faults_.warn(csv_.header_place(),
                   fmt::format("column {} is ignored; did you mean '{}'?", excerpt(headings[i]), *meant));
    }
  }

  Faults& faults_;
  std::size_t faults_before_;
  CsvFile csv_;
  std::array<std::optional<std::size_t>, table_headings.size()> columns_;
  bool usable_ = true;
  bool row_is_sound_ = true;
  std::size_t rounded_ = 0;
  Where first_rounded_;
};

/// A row of vehicles or ghosts, as the file has it.
struct RowOfId {
  Point point;
  /// At first the id's number in the order of the file, and then its mover's index.
  std::uint32_t id = 0;
  ClassId vehicle_class;
  Belief strength;
  int line = 0;
};

/// Adds a mover for each id, and returns the index of each id's. Where every id is a whole number, 8, 08 and
/// 8.0 are one vehicle.
std::vector<std::uint32_t> list_movers(std::unordered_map<std::string, std::uint32_t> numbers,
                                       const Where& file, std::vector<ListedMover>& movers) {
  const bool are_numbers =
      std::ranges::all_of(numbers, [](const auto& entry) { return id_as_number(entry.first).has_value(); });
  std::vector<std::pair<std::string, std::uint32_t>> ids;
  ids.reserve(numbers.size());
  for (const auto& [id, number] : std::exchange(numbers, {}))
    ids.emplace_back(are_numbers ? id_as_number(id).value_or(id) : id, number);
  std::ranges::sort(ids, {},
                    [](const auto& id) { return std::pair(id.first.size(), std::string_view(id.first)); });
  std::vector<std::uint32_t> indexes(ids.size());
  movers.reserve(ids.size());
  for (auto& [id, number] : ids) {
    if (movers.empty() || movers.back().name != id) movers.push_back({.name = std::move(id), .where = file});
    indexes[number] = static_cast<std::uint32_t>(movers.size() - 1);
  }
  return indexes;
}

/// Gives the movers their classes and frames, and checks their rows against each other.
class RowJoiner {
 public:
  explicit RowJoiner(std::vector<ListedMover>& movers) : movers_(movers) {}

  /// One frame's rows, by mover and then by line.
  void add(std::span<const RowOfId> rows) {
    const RowOfId* last = nullptr;
    for (const RowOfId& row : rows) {
      if (!faults_.contains(row.id)) join(row, last != nullptr && last->id == row.id ? last : nullptr);
      last = &row;
    }
  }

  std::size_t repeats() const { return repeats_; }

  FrameRows<MoverRow> finish(Faults& faults) {
    for (auto& [mover, fault] : faults_)
      faults.add({movers_[mover].where.origin, fault.first}, std::move(fault.second));
    return FrameRows<MoverRow>(joined_.finish());
  }

 private:
  /// `other` is the mover's last row so far in the same frame, if any.
  void join(const RowOfId& row, const RowOfId* other) {
    ListedMover& mover = movers_[row.id];
    if (mover.frames.first == Frame()) {
      mover.frames.first = row.point.frame;
      mover.vehicle_class = row.vehicle_class;
      mover.where.line = row.line;
    }
    mover.frames.last = row.point.frame;
    if (row.vehicle_class != mover.vehicle_class) {
      faults_[row.id] = {
          row.line, fmt::format("{} is of class {} here, but of class {} on line {}", excerpt(mover.name),
                                row.vehicle_class.value, mover.vehicle_class.value, mover.where.line)};
    } else if (other == nullptr) {
      const MoverRow kept{row.point, row.id, row.strength};
      append_rows(joined_, std::span(&kept, 1));
    } else if (other->point == row.point && other->strength == row.strength) {
      ++repeats_;
    } else {
      faults_[row.id] = {row.line, fmt::format("{} has another row for frame {}, on line {}",
                                               excerpt(mover.name), row.point.frame.value, other->line)};
    }
  }

  std::vector<ListedMover>& movers_;
  Spool joined_;
  std::size_t repeats_ = 0;
  /// By mover, the line and cause of its first.
  std::map<std::uint32_t, std::pair<int, std::string>> faults_;
};

void warn_of_lookalike_ids(std::span<const ListedMover> movers, Faults& faults) {
  std::unordered_map<std::string, const ListedMover*> seen;
  for (const ListedMover& mover : movers) {
    if (const auto [first, fresh] = seen.emplace(lookalike_key(mover.name), &mover); !fresh) {
      return faults.warn(mover.where, fmt::format("{} and {} count as two vehicles", excerpt(mover.name),
                                                  excerpt(first->second->name)));
    }
  }
}

void warn_of_repeats(std::size_t repeats, const Where& file, Faults& faults) {
  if (repeats > 0) faults.warn(file, count_of(repeats, "repeated row") + " dropped");
}

}  // namespace

MoverTable parse_movers(const SpooledBytes& bytes, const Where& file, const Value& table, Faults& faults) {
  const std::size_t faults_before = faults.count();
  TableReader reader(bytes, file, table, sensor_column, faults);
  std::unordered_map<std::string, std::uint32_t> numbers;
  FrameSorter<RowOfId> sorter;
  while (reader.next_row()) {
    const std::optional<std::string> id = vehicle_id_in(reader.text(id_column));
    if (!id) reader.refuse(id_column, "a name or a number");
    RowOfId row{reader.point(), 0, reader.class_id(), reader.strength(), reader.line()};
    if (!id || !reader.row_is_sound()) continue;
    row.id = numbers.try_emplace(*id, static_cast<std::uint32_t>(numbers.size())).first->second;
    sorter.add(row);
  }
  if (numbers.empty() && faults.count() == faults_before)
    faults.add(file, "the file has a header but no rows");

  MoverTable parsed;
  const std::vector<std::uint32_t> indexes = list_movers(std::move(numbers), file, parsed.movers);
  RowJoiner joiner(parsed.movers);
  sorter.each_frame([&](std::vector<RowOfId>& rows) {
    for (RowOfId& row : rows) row.id = indexes[row.id];
    std::ranges::sort(rows, {}, [](const RowOfId& row) { return std::pair(row.id, row.line); });
    joiner.add(rows);
  });
  parsed.rows = joiner.finish(faults);
  warn_of_repeats(joiner.repeats(), file, faults);
  warn_of_lookalike_ids(parsed.movers, faults);
  return parsed;
}

RecordedSignals parse_detections(const SpooledBytes& bytes, const Where& file, const Value& table,
                                 Faults& faults) {
  TableReader reader(bytes, file, table, id_column, faults);
  RecordedSignals detections;
  FrameSorter<RecordedSignal> sorter;
  while (reader.next_row()) {
    RecordedSignal row{reader.point(), reader.class_id(), reader.strength()};
    if (reader.has(sensor_column)) row.sensor = SensorId(reader.whole(sensor_column, 0, limits::id));
    if (!reader.row_is_sound()) continue;
    if (!detections.classes.contains(row.signal_class)) {
      detections.classes[row.signal_class] = reader.place_of(class_column);
    }
    if (row.sensor && !detections.sensors.contains(*row.sensor)) {
      detections.sensors[*row.sensor] = reader.place_of(sensor_column);
    }
    sorter.add(row);
  }
  Spool sorted;
  std::size_t repeats = 0;
  sorter.each_frame([&](std::vector<RecordedSignal>& rows) {
    std::ranges::sort(rows);
    const std::size_t repeated = std::ranges::unique(rows).size();
    append_rows<RecordedSignal>(sorted, std::span(rows).first(rows.size() - repeated));
    repeats += repeated;
  });
  detections.rows = FrameRows<RecordedSignal>(sorted.finish());
  warn_of_repeats(repeats, file, faults);
  return detections;
}

}  // namespace dvmt
