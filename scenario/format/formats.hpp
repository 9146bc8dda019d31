// The three kinds of YAML file.
#pragma once

#include <string>

#include "scenario/format/shape.hpp"

namespace dvmt {

const Shape& environment_shape();
const Shape& distribution_shape();
const Shape& sweep_shape();

/// One JSON Schema that accepts all three, in their clean spelling.
std::string json_schema();

}  // namespace dvmt
