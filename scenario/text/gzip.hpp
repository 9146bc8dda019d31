#pragma once

#include <functional>
#include <string_view>

#include "scenario/text/faults.hpp"

namespace dvmt {

inline bool is_gzip(std::string_view bytes) {
  return bytes.starts_with("\x1F\x8B");
}

/// Gives `take` all the members of a gzip file, end to end, a block at a time. Fails if it is damaged, or
/// holds more than `most_bytes`.
void gunzip(std::string_view bytes, std::size_t most_bytes, const Where& file, Faults& faults,
            const std::function<void(std::string_view)>& take);

}  // namespace dvmt
