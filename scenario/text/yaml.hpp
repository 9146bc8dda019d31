#pragma once

#include <string>
#include <string_view>

#include "scenario/text/value.hpp"

namespace dvmt {

/// Reads one document from decoded text, expanding aliases and `<<`.
Value parse_yaml(std::string_view text, const Where& source, Faults& faults);

/// A map as a document. Inside lists, keys that have their default are left out.
std::string yaml_document(const Value& map);

/// How many values `yaml_document` writes.
std::size_t written_values(const Value& value, bool in_list = false);

/// Any value on one line.
std::string yaml_line(const Value& value);

}  // namespace dvmt
