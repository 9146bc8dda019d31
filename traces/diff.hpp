#pragma once

#include <filesystem>
#include <string>

namespace dvmt {

struct TraceDifference {
  bool equal = false;
  /// For people: the first difference in context, then a summary.
  std::string text;
};

/// Throws InputError if either trace cannot be read to its end.
TraceDifference diff_traces(const std::filesystem::path& a, const std::filesystem::path& b);

}  // namespace dvmt
