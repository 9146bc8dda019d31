#include "cli/printing.hpp"

#include <cerrno>
#include <cstdio>
#include <cstring>

#include "base/error.hpp"

namespace dvmt {

void print_result(std::string_view text) {
  if (text.empty() || std::fwrite(text.data(), 1, text.size(), stdout) == text.size()) return;
  const std::string cause = std::strerror(errno);
  std::clearerr(stdout);
  throw RunError("cannot write to standard output: " + cause);
}

Option format_option() {
  return {.name = "--format",
          .value = "FORMAT",
          .help = "A table for people, or every digit for programs",
          .choices = {"table", "csv", "json"},
          .fallback = "table"};
}

TableFormat format_of(const Arguments& arguments) {
  const std::string name = arguments.text("--format");
  return name == "csv" ? TableFormat::csv : name == "json" ? TableFormat::json : TableFormat::table;
}

Option where_option() {
  return {.name = "--where",
          .value = "KEY=VALUE",
          .help = "Take only the runs with this setting, or with any of those given for one key",
          .repeatable = true};
}

}  // namespace dvmt
