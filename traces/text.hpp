// Text on its way to a terminal or a file.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace dvmt {

using TextSink = std::function<void(std::string_view text)>;

/// The text with control characters spelled out, so that a file cannot drive the terminal.
std::string printable(std::string_view text);

}  // namespace dvmt
