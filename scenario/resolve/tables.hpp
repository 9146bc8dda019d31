// The CSV files of `vehicles`, `ghosts` and `detections`. `table` is the {file: ...} map that names one.
#pragma once

#include "scenario/scene.hpp"
#include "scenario/text/value.hpp"

namespace dvmt {

/// In the order of their ids, shorter ones first, so that the order of the rows changes nothing.
MoverTable parse_movers(const SpooledBytes& bytes, const Where& file, const Value& table, Faults& faults);

RecordedSignals parse_detections(const SpooledBytes& bytes, const Where& file, const Value& table,
                                 Faults& faults);

}  // namespace dvmt
