#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "scenario/text/value.hpp"

namespace dvmt {

/// The ids of the sensors, or of the nodes, by which other parts of a file refer to them.
struct IdList {
  /// "sensor" or "node".
  std::string_view noun;
  /// Rising.
  std::vector<std::int32_t> ids;
  /// False if an earlier fault may have lost some, so that a missing one is not worth reporting.
  bool complete = true;

  /// The places in `ids` of a conformed `ids` value, or of all for the word `all`. Rising, without repeats.
  std::vector<std::uint32_t> pick(const Value& chosen, Faults& faults) const;
  void report_missing(std::int32_t id, const Where& where, Faults& faults) const;
  /// The items of a list of {id, ...} in the order of their ids, which this takes on.
  std::vector<const Value*> take_from(const Value& list, Faults& faults);
};

/// "1-4, 7", cut short if long. The ids are rising.
std::string ids_text(const std::vector<std::int32_t>& ids);

}  // namespace dvmt
