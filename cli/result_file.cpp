#include "cli/result_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <fstream>
#include <string>

#include "base/error.hpp"
#include "experiments/store/store.hpp"
#include "scenario/format/formats.hpp"
#include "scenario/format/layers.hpp"
#include "traces/compression.hpp"

namespace dvmt {
namespace {

std::string first_bytes_of(const std::filesystem::path& file, std::size_t count) {
  std::string bytes(count, '\0');
  std::ifstream stream(file, std::ios::binary);
  stream.read(bytes.data(), std::ssize(bytes));
  bytes.resize(static_cast<std::size_t>(stream.gcount()));
  return bytes;
}

/// Also of a trace that is damaged, newer, or saved again with spaces or in another encoding.
bool opens_a_trace(std::string start) {
  std::erase_if(start, [](unsigned char c) { return c != '\n' && (c <= ' ' || c > '~'); });
  start.erase(0, start.find_first_not_of('\n'));
  return start.starts_with('{') && start.find(R"("event":"header")") < start.find('\n');
}

/// A file that others extend may have no more than one of these keys.
bool is_environment_or_sweep(const std::filesystem::path& file, const std::string& start) {
  std::vector<std::string_view> keys{"environment"};
  for (const Field& field : environment_shape().fields) {
    // Any YAML file might have these two.
    if (field.key != "name" && field.key != "dvmt") keys.push_back(field.key);
  }
  try {
    Faults ignored;
    const Value document = read_document(file, ignored);
    return std::ranges::any_of(keys, [&](std::string_view key) { return document[key].given(); });
  } catch (const InputError&) {
    // One with a slip in its YAML is still somebody's work.
    const std::string lines = "\n" + start;
    return !start.starts_with('<') && std::ranges::any_of(keys, [&](std::string_view key) {
      return lines.find(fmt::format("\n{}:", key)) != std::string::npos;
    });
  }
}

[[noreturn]] void refuse_to_replace(const std::filesystem::path& file, std::string_view content) {
  throw InputError(fmt::format("{} is {}, which this command does not replace; choose another output",
                               file.string(), content));
}

}  // namespace

void refuse_to_replace_source(const std::filesystem::path& file, Writing writing) {
  std::error_code missing;
  if (!is_regular_file(file, missing)) return;
  const std::string start = first_bytes_of(file, std::size_t{64} << 10U);
  if (start.starts_with("SQLite format 3")) refuse_to_replace(file, "a database");
  // Traces are all that dvmt compresses, and one that is damaged may not open.
  if (starts_as_compressed(start) || opens_a_trace(start)) {
    if (writing != Writing::trace) refuse_to_replace(file, "a trace");
  } else if (is_environment_or_sweep(file, start)) {
    refuse_to_replace(file, "an environment or a sweep file");
  }
}

void refuse_to_replace_input(const std::filesystem::path& file, const Store& store) {
  std::error_code missing;
  const std::uintmax_t size = file_size(file, missing);
  if (missing) return;
  Statement inputs = store.database().prepare("SELECT hash FROM inputs WHERE length(content) = ?");
  if (!inputs.with(size).next()) return;
  const std::string hash = content_hash(SpooledBytes(first_bytes_of(file, size)));
  do {
    if (inputs.text(0) == hash) refuse_to_replace(file, "a file that a run read");
  } while (inputs.next());
}

}  // namespace dvmt
