#include "knowledge_sources/plugin_loader.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cctype>
#include <cerrno>
#include <cstring>
#include <map>
#include <mutex>

#include "base/error.hpp"
#include "base/output_file.hpp"
#include "knowledge_sources/python_loader.hpp"

namespace dvmt {
namespace {

/// A library has one or both.
struct EntryPoints {
  void (*sources)(plugin::Registry&) = nullptr;
  void (*strategies)(strategy::Registry&) = nullptr;
};

[[noreturn]] void refuse_plugin(const Plugin& library, std::string_view cause) {
  throw InputError(fmt::format("{}: cannot use the plug-in {}: {}", library.where, library.name, cause));
}

/// Loads from memory, since the library may have come from another machine or from a database.
EntryPoints open_library(const Plugin& library) {
  const int file = memfd_create("dvmt-plugin", MFD_CLOEXEC);
  if (file < 0 || !try_to_write_all(file, *library.code)) refuse_plugin(library, std::strerror(errno));
  // The loader knows a library by its path, so once it has loaded one the descriptor must never be reused.
  const std::string path = fmt::format("/proc/self/fd/{}", file);
  void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (handle == nullptr) {
    close(file);
    std::string_view cause = dlerror();
    if (cause.starts_with(path + ": ")) cause.remove_prefix(path.size() + 2);
    refuse_plugin(library, cause);
  }
  const EntryPoints entries{
      reinterpret_cast<decltype(EntryPoints::sources)>(dlsym(handle, "dvmt_plugin_v1")),
      reinterpret_cast<decltype(EntryPoints::strategies)>(dlsym(handle, "dvmt_strategies_v1"))};
  if (entries.sources == nullptr && entries.strategies == nullptr)
    refuse_plugin(library, "it does not define dvmt_plugin_v1 or dvmt_strategies_v1");
  return entries;
}

/// Loaded libraries belong to the process, so the list of them does too: a sweep loads each only once.
EntryPoints entry_points_of(const Plugin& library) {
  static std::mutex mutex;
  static std::map<std::string, EntryPoints> loaded;
  const std::lock_guard lock(mutex);
  const auto known = loaded.find(*library.code);
  return known != loaded.end() ? known->second
                               : loaded.emplace(*library.code, open_library(library)).first->second;
}

class Collector final : public plugin::Registry, public strategy::Registry {
 public:
  void add(plugin::KnowledgeSource source) override { contents.sources.push_back(std::move(source)); }
  void add(plugin::RatingPolicy policy) override { contents.policies.push_back(std::move(policy)); }
  void add(strategy::StrategyType type) override { contents.strategies.push_back(std::move(type)); }

  PluginContents contents;
};

bool is_python(const Plugin& library) {
  return library.name.ends_with(".py");
}

void load_compiled(const Plugin& library, Collector& collector) {
  const EntryPoints entries = entry_points_of(library);
  try {
    if (entries.sources != nullptr) entries.sources(collector);
    if (entries.strategies != nullptr) entries.strategies(collector);
  } catch (const std::exception& error) {
    refuse_plugin(library, cause_of(error));
  }
}

/// The Python files among the libraries are loaded together, since they may import each other.
void load_python(std::span<const Plugin> libraries, std::span<Collector> collectors) {
  std::vector<python::File> files;
  std::vector<const Plugin*> origins;
  for (std::size_t i = 0; i < libraries.size(); ++i) {
    if (!is_python(libraries[i])) continue;
    files.push_back({libraries[i].name, *libraries[i].code, &collectors[i], &collectors[i]});
    origins.push_back(&libraries[i]);
  }
  if (files.empty()) return;
  std::size_t current = 0;
  try {
    python_entry_point()(files, current);
  } catch (const std::exception& error) {
    refuse_plugin(*origins.at(current), cause_of(error));
  }
}

void check_contents(const Plugin& library, const PluginContents& contents) {
  const auto check_name = [&](std::string_view name) {
    if (is_plain_name(name)) return;
    refuse_plugin(library, fmt::format("the name '{}' must consist of letters, digits and : - _ .", name));
  };
  for (const strategy::StrategyType& type : contents.strategies) {
    check_name(type.name);
    if (!type.make) refuse_plugin(library, fmt::format("the strategy '{}' has no `make`", type.name));
    if (type.hooks > strategy::StrategyType().hooks)
      refuse_plugin(library, fmt::format("the strategy '{}' was compiled for a newer dvmt", type.name));
  }
  for (const plugin::KnowledgeSource& source : contents.sources) {
    check_name(source.name);
    if (!source.precondition || !source.action || std::max(source.input, source.output) > plugin::Level::pt) {
      refuse_plugin(library, fmt::format("'{}' needs two levels, a precondition and an action", source.name));
    }
  }
  for (const plugin::RatingPolicy& policy : contents.policies) {
    if (!policy.rate) refuse_plugin(library, fmt::format("the policy '{}' has no function", policy.name));
  }
}

}  // namespace

bool is_plain_name(std::string_view name) {
  return !name.empty() && std::all_of(name.begin(), name.end(), [](unsigned char c) {
    return std::isalnum(c) != 0 || c == ':' || c == '-' || c == '_' || c == '.';
  });
}

std::vector<PluginContents> load_plugins(std::span<const Plugin> libraries) {
  std::vector<Collector> collectors(libraries.size());
  load_python(libraries, collectors);
  std::vector<PluginContents> all;
  for (std::size_t i = 0; i < libraries.size(); ++i) {
    if (!is_python(libraries[i])) load_compiled(libraries[i], collectors[i]);
    check_contents(libraries[i], collectors[i].contents);
    all.push_back(std::move(collectors[i].contents));
  }
  return all;
}

}  // namespace dvmt
