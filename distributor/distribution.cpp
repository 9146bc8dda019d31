#include "distributor/distribution.hpp"

#include <string_view>

namespace dvmt {

bool is_plain_name(const std::string& name) {
  constexpr std::string_view allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.";
  return !name.empty() && name.size() <= 64 && name.find_first_not_of(allowed) == std::string::npos &&
         name.front() != '-' && name.front() != '.' && !name.starts_with("buffer-");
}

}  // namespace dvmt
