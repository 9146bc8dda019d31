// Which columns of a recording hold what.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <set>
#include <string>

#include "scenario/import/import.hpp"

namespace dvmt {

enum RecordingColumn : std::uint8_t { of_id, of_time, of_date, of_latitude, of_longitude, of_x, of_y };
inline constexpr std::size_t recording_columns = of_y + 1;

/// There is always a time, and either a latitude and a longitude or an x and a y.
using RecordingColumns = std::array<std::optional<std::size_t>, recording_columns>;

/// The column_keys by which the header is known.
std::set<std::string> recording_keys(const ImportOptions& options);

/// Those that the options name, and otherwise those with usual names. Throws InputError.
RecordingColumns choose_columns(const CsvFile& csv, const ImportOptions& options, Faults& faults);

/// "id from 'MMSI', time from ...".
std::string describe_columns(const RecordingColumns& columns, const CsvFile& csv);

}  // namespace dvmt
