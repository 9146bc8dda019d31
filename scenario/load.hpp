// Reads an environment. Bad input throws InputError, with a "file:line:column: cause" line for each fault.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "scenario/bundle.hpp"
#include "scenario/environment.hpp"

namespace dvmt {

/// A setting by its dotted path. A number has its shortest exact form, a text has no quotes, and a list is
/// one line of YAML or, if long, a count and a hash.
struct Parameter {
  std::string key;
  std::string value;
  friend bool operator==(const Parameter&, const Parameter&) = default;
};

struct Scenario {
  Environment environment;
  Bundle bundle;
  /// Every setting, defaults included, in the order of their keys.
  std::vector<Parameter> parameters;
  /// What is legal but likely wrong, as lines to print: "file:line:column: warning: ...".
  std::vector<std::string> warnings;
  /// The files that were read from the disk, which no output may replace.
  std::vector<std::filesystem::path> sources;
};

/// Each override is the "KEY=VALUE" of a --set option.
Scenario load_scenario(const std::filesystem::path& file, std::span<const std::string> overrides = {});

/// Reads nothing from the disk, and leaves `warnings` empty.
Scenario load_scenario(const Bundle& bundle);

struct Explanation {
  Scenario scenario;
  /// The same environment as a whole file of kind `custom`, with every node's interest areas spelt out.
  std::string text;
};

/// Also throws InputError if that file would be past the limits on input.
Explanation explain_scenario(const std::filesystem::path& file, std::span<const std::string> overrides = {});

enum class FileKind : std::uint8_t { environment, distribution, sweep };

/// Tells what a YAML file is from its keys.
FileKind kind_of_file(const std::filesystem::path& file);

}  // namespace dvmt
