#pragma once

#include <span>
#include <string>

#include "cli/command.hpp"

namespace dvmt {

struct Invocation {
  /// Within the program that was given to `parse_command_line`.
  const Command* command = nullptr;
  /// Such as "dvmt trace show".
  std::string path;
  bool wants_help = false;
  bool wants_version = false;
  /// Set if neither is wanted; the command then has a handler.
  Arguments arguments;
};

/// `words` are those after the program's name. Throws InputError.
Invocation parse_command_line(const Command& program, std::span<const std::string> words);

}  // namespace dvmt
