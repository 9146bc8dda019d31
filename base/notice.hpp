#pragma once

#include <fmt/core.h>

#include <cstdio>
#include <string>
#include <utility>

namespace dvmt {

/// Prints to standard error. Unlike fmt::print it does not throw if that is full or gone, since news that
/// cannot be told is no reason to give up the work.
template <class... Values>
void print_notice(fmt::format_string<Values...> format, Values&&... values) {
  const std::string text = fmt::format(format, std::forward<Values>(values)...);
  std::fwrite(text.data(), 1, text.size(), stderr);
}

}  // namespace dvmt
