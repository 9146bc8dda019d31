#include "experiments/run/run_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "experiments/checkpoint/checkpoint_folder.hpp"
#include "experiments/store/store.hpp"
#include "traces/compression.hpp"

namespace dvmt {
namespace {

std::string in_processes_folder(std::string_view name) {
  return fmt::format("{}/{}", processes_folder_name, name);
}

constexpr std::string_view earlier_logs_name = "earlier-logs.txt";

bool is_of_a_process(const std::string& name, std::string_view ending) {
  return name.starts_with(in_processes_folder("")) && name.ends_with(ending);
}

}  // namespace

std::string whole_trace_name(bool compressed) {
  return "trace.jsonl" + std::string(compressed ? compressed_suffix : "");
}

std::optional<std::filesystem::path> trace_in(const std::filesystem::path& folder) {
  for (const bool compressed : {false, true}) {
    if (std::error_code ignored; exists(folder / whole_trace_name(compressed), ignored))
      return folder / whole_trace_name(compressed);
  }
  return std::nullopt;
}

std::vector<std::string> traces_written(const Distribution& distribution, TraceDetail trace,
                                        bool compressed) {
  if (trace == TraceDetail::none) return {};
  if (distribution.in_process()) return {whole_trace_name(compressed)};
  std::vector<std::string> files;
  files.reserve(distribution.processes.size());
  for (const ProcessPlan& process : distribution.processes)
    files.push_back(in_processes_folder(process.name + "." + whole_trace_name(compressed)));
  return files;
}

std::vector<std::string> files_of_run(const Distribution& distribution, TraceDetail trace, bool compressed,
                                      bool checkpoints) {
  std::vector<std::string> files{std::string(results_name), std::string(results_name) + "-journal"};
  if (trace != TraceDetail::none) files.push_back(whole_trace_name(compressed));
  if (checkpoints) files.emplace_back(checkpoint_folder_name);
  if (distribution.in_process()) return files;
  for (std::string& name : traces_written(distribution, trace, compressed)) files.push_back(std::move(name));
  for (const ProcessPlan& process : distribution.processes)
    files.push_back(in_processes_folder(process.name + ".log"));
  for (const Machine& machine : distribution.machines)
    files.push_back(in_processes_folder("buffer-" + machine.name + ".log"));
  if (checkpoints) files.push_back(in_processes_folder(earlier_logs_name));
  return files;
}

void set_logs_aside(const RunFolder& folder) {
  for (const std::string& name : folder.files()) {
    if (!is_of_a_process(name, ".log")) continue;
    const std::ifstream log(folder.path() / name);
    if (!log) continue;
    std::ofstream(folder.path() / in_processes_folder(earlier_logs_name), std::ios::app)
        << "==> " << name << " <==\n"
        << log.rdbuf();
    std::filesystem::remove(folder.path() / name);
  }
}

void remove_traces_but(const RunFolder& folder, std::span<const std::string> kept) {
  for (const std::string& name : folder.files()) {
    for (const bool compressed : {false, true}) {
      const std::string whole = whole_trace_name(compressed);
      if ((name == whole || is_of_a_process(name, "." + whole)) && std::ranges::count(kept, name) == 0)
        std::filesystem::remove(folder.path() / name);
    }
  }
}

}  // namespace dvmt
