// Standard error may be full or gone. News that cannot be told is no reason to give up the work, so these
// neither throw, as fmt::print would, nor raise SIGPIPE.
#pragma once

#include <fmt/core.h>

#include <string_view>
#include <utility>

namespace dvmt {

void write_notice(std::string_view text);

template <class... Values>
void print_notice(fmt::format_string<Values...> format, Values&&... values) {
  write_notice(fmt::format(format, std::forward<Values>(values)...));
}

}  // namespace dvmt
