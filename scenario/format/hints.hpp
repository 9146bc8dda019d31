// The words in which a value that does not fit its shape is reported.
#pragma once

#include <string>
#include <string_view>

#include "scenario/format/shape.hpp"

namespace dvmt {

/// "a whole number from 1 to 9".
std::string describe_shape(const Shape& shape);

/// "a map", "empty", or the value as it was written.
std::string describe_value(const Value& value);

struct KeyHint {
  std::string text;
  /// The record's own key that was probably meant; empty for none.
  std::string_view meant;
};

/// For an entry whose key the record does not have. The key may belong elsewhere in `whole`.
KeyHint hint_at_key(const Value& entry, const Shape& record, const Shape& whole);

}  // namespace dvmt
