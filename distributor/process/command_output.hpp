#pragma once

#include <string>
#include <vector>

namespace dvmt {

/// The standard output of a program that is given no input. Throws RunError if it fails or takes longer than
/// `seconds`.
std::string command_output(const std::vector<std::string>& words, double seconds);

}  // namespace dvmt
