#pragma once

#include <vector>

#include "dvmt/plugin.hpp"
#include "scenario/environment.hpp"

namespace dvmt {

struct PluginContents {
  std::vector<plugin::KnowledgeSource> sources;
  std::vector<plugin::RatingPolicy> policies;
};

/// Runs a shared library's entry point. The library stays loaded until the process ends. Throws InputError.
PluginContents load_plugin(const Plugin& library);

}  // namespace dvmt
