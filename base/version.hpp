#pragma once

#include <string_view>

namespace dvmt {

/// The release, such as "1.0.0". Within one version, equal digests mean equal runs.
std::string_view version();

}  // namespace dvmt
