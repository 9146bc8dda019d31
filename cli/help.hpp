#pragma once

#include <string>

#include "cli/command.hpp"

namespace dvmt {

/// Such as "dvmt trace merge TRACE... -o OUT [options]". `path` is the words that lead to the command, its
/// own name included.
std::string usage_line(const Command& command, const std::string& path);

/// Such as "-n, --processes N" or "--sync updates|lockstep".
std::string option_label(const Option& option);

/// The option's help, with its default and whether it may be repeated.
std::string option_help(const Option& option);

std::string help_text(const Command& command, const std::string& path);

}  // namespace dvmt
